//! Counts and encloses the solutions of a `root`, by splitting its range into pieces.
//!
//! A piece holds a solution if the equation is continuous on it and changes sign. It holds none if
//! the equation's enclosure misses zero, or if the equation is monotone and keeps its sign.

use std::cmp::Ordering;
use std::collections::VecDeque;

use aircomp_model::syntax::{Comparator, Expr, Limit, Operator};
use dashu_int::ops::BitTest;
use dashu_ratio::RBig;

use super::arithmetic::{Domain, Dual, Gap, Outcome, Real};
use super::frame::Frame;

const MOST_PIECES: usize = 150;
const MOST_STEPS: usize = 120;
/// Pieces are not split beyond 2 to the power of plus or minus this.
const FARTHEST: isize = 2048;

#[derive(Clone, Default)]
pub struct Census {
    /// Enclosures of different solutions. The search ends at the second.
    found: Vec<Real>,
    /// Whether there certainly is no other.
    is_complete: bool,
    /// Whether the search went on after the first.
    is_thorough: bool,
}

impl Census {
    pub fn is_single(&self) -> bool {
        self.is_complete && self.found.len() == 1
    }

    pub fn is_several(&self) -> bool {
        self.found.len() > 1
    }
}

impl Frame<'_> {
    /// A solution. Only a thorough census tells whether it is the only one.
    pub fn root(&self, at: usize) -> Outcome<Real> {
        let (census, root) = (self.census(at, false), &self.plan.all().roots[at]);
        let undefined = |count: String| {
            let range = match root.range.limits().next() {
                Some(_) => format!(" with {}{}", root.name, root.range),
                None => String::new(),
            };
            Err(Gap::Undefined(format!("the equation for `{}` has {count}{range}", root.name)))
        };
        match &census.found[..] {
            [] if census.is_complete => undefined("no root".to_owned()),
            [] => Err(Gap::Unsure),
            [only] => Ok(only.clone()),
            [a, b, ..] => undefined(format!("both {a} and {b} as roots")),
        }
    }

    pub fn census(&self, at: usize, thorough: bool) -> Census {
        let known = self.scene.roots.borrow()[at].clone();
        if let Some(known) = known.filter(|known| known.is_thorough || !thorough) {
            return known;
        }
        // The range cannot then lead back to the root without end.
        self.scene.roots.borrow_mut()[at] = Some(Census::default());
        let census = Search::new(self, at).map_or(Census::default(), |it| it.run(thorough));
        self.scene.roots.borrow_mut()[at] = (!self.meter.is_spent()).then(|| census.clone());
        census
    }
}

/// An end of a piece, with the sign of the equation there. An infinite end has neither.
#[derive(Clone, Default)]
struct Post {
    at: Option<Real>,
    sign: Option<Ordering>,
}

struct Search<'a> {
    frame: &'a Frame<'a>,
    root: usize,
    equation: Expr,
    /// Each end of the range, and how a solution must compare with it.
    limits: [Option<(Real, Comparator)>; 2],
    bits: usize,
    census: Census,
}

impl<'a> Search<'a> {
    fn new(frame: &'a Frame<'a>, at: usize) -> Outcome<Self> {
        let root = &frame.plan.all().roots[at];
        let plain = Frame::new(frame.plan, frame.scene, frame.meter);
        let limit = |limit: &Option<Limit>, strict, loose| {
            let Some(limit) = limit else { return Ok(None) };
            let value = plain.value(&limit.value, &Vec::new())?;
            Ok::<_, Gap>(Some((value, if limit.strict { strict } else { loose })))
        };
        Ok(Self {
            frame,
            root: at,
            equation: Expr::binary(Operator::Sub, root.left.clone(), root.right.clone()),
            limits: [
                limit(&root.range.lower, Comparator::Greater, Comparator::AtLeast)?,
                limit(&root.range.upper, Comparator::Less, Comparator::AtMost)?,
            ],
            bits: frame.scene.bits,
            census: Census { is_complete: true, ..Census::default() },
        })
    }

    fn residual(&self, x: Dual, domain: Domain) -> Outcome<Dual> {
        self.frame.trying(self.root, x, domain).dual(&self.equation, &Vec::new())
    }

    fn sign_at(&self, x: &Real) -> Option<Ordering> {
        self.residual(x.clone().into(), Domain::Whole).ok()?.value.sign()
    }

    fn post(&mut self, at: Real) -> Post {
        let sign = self.sign_at(&at);
        if sign == Some(Ordering::Equal) {
            self.note(at.clone());
        }
        Post { at: Some(at), sign }
    }

    fn note(&mut self, solution: Real) {
        let limits = self.limits.iter().flatten();
        let inside: Vec<_> = limits.map(|(end, side)| (&solution - end).compares(*side)).collect();
        if inside.contains(&None) && !inside.contains(&Some(false)) {
            self.census.is_complete = false;
        } else if !inside.contains(&Some(false)) {
            match self.census.found.iter().all(|other| (&solution - other).is_nonzero()) {
                true => self.census.found.push(solution),
                false => self.census.is_complete = false,
            }
        }
    }

    fn run(mut self, thorough: bool) -> Census {
        let [low, high] = [0, 1].map(|side| {
            let end = self.limits[side].as_ref().and_then(|it| it.0.ends()[side].clone());
            end.map_or(Post::default(), |end| self.post(Real::rational(end, self.bits)))
        });
        let is_empty =
            low.at.as_ref().zip(high.at.as_ref()).is_some_and(|(a, b)| (a - b).signs()[0].is_gt());
        let mut pieces: VecDeque<_> = (!is_empty).then_some((low, high)).into_iter().collect();
        for _ in 0..MOST_PIECES {
            if self.census.found.len() > usize::from(thorough) || self.frame.meter.is_spent() {
                break;
            }
            let Some((low, high)) = pieces.pop_front() else { break };
            pieces.extend(self.examine(low, high));
        }
        self.census.is_complete &= pieces.is_empty();
        self.census.is_thorough = thorough || pieces.is_empty();
        self.census
    }

    /// Notes a solution strictly within a piece, and gives the parts that may hold more.
    fn examine(&mut self, low: Post, high: Post) -> Vec<(Post, Post)> {
        let span = Real::between(low.at.as_ref(), high.at.as_ref(), self.bits);
        let smooth = self.residual(Dual::unknown(span.clone(), 0), Domain::Whole);
        let whole = smooth.clone().or_else(|_| self.residual(span.clone().into(), Domain::Whole));
        match whole.clone().or_else(|_| self.residual(span.into(), Domain::Part)) {
            Ok(values) if values.value.is_nonzero() => return Vec::new(),
            Err(Gap::Undefined(_) | Gap::Pole(..)) => return Vec::new(),
            _ => {}
        }
        let trend = smooth.ok().and_then(|it| it.slope(0).sign()).filter(|it| it.is_ne());
        let leaves_zero = trend.is_some_and(|trend| {
            low.sign.is_some_and(|it| it != trend.reverse())
                || high.sign.is_some_and(|it| it != trend)
        });
        if leaves_zero {
            return Vec::new();
        }
        if let (Some(a), Some(b), Some(first), Some(last)) =
            (&low.at, &high.at, low.sign, high.sign)
            && whole.is_ok()
            && first.is_ne()
            && last == first.reverse()
        {
            let solution = self.narrow(a.clone(), b.clone(), first);
            self.note(solution.clone());
            return if trend.is_some() { Vec::new() } else { self.beside(solution, low, high) };
        }
        let Some(middle) = split(low.at.as_ref(), high.at.as_ref(), self.bits) else {
            self.census.is_complete = false;
            return Vec::new();
        };
        // A post too close to a solution to have a sign would hide the crossing from both sides.
        let middle = match self.post(middle) {
            Post { at: Some(at), sign: None } => {
                split(Some(&at), high.at.as_ref(), self.bits).map(|it| self.post(it))
            }
            post => Some(post),
        };
        self.census.is_complete &= middle.is_some();
        middle.map_or(Vec::new(), |middle| vec![(low, middle.clone()), (middle, high)])
    }

    /// The parts of a piece on either side of a solution.
    fn beside(&mut self, solution: Real, low: Post, high: Post) -> Vec<(Post, Post)> {
        let slope = self.residual(Dual::unknown(solution.clone(), 0), Domain::Whole);
        self.census.is_complete &= slope.is_ok_and(|it| it.slope(0).is_nonzero());
        let [below, above] = solution.ends().map(|end| {
            let at = end.map(|end| Real::rational(end, self.bits));
            Post { sign: at.as_ref().and_then(|at| self.sign_at(at)), at }
        });
        vec![(low, below), (above, high)]
    }

    /// Narrows a change of sign, by Newton's method where that behaves and else by splitting.
    fn narrow(&self, mut low: Real, mut high: Real, first: Ordering) -> Real {
        let (mut next, mut stride) = (None, isize::MAX);
        for _ in 0..MOST_STEPS {
            let Some(x) = next.take().or_else(|| split(Some(&low), Some(&high), self.bits)) else {
                break;
            };
            let there = self.residual(Dual::unknown(x.clone(), 0), Domain::Whole);
            let Ok(there) = there.or_else(|_| self.residual(x.clone().into(), Domain::Whole))
            else {
                break;
            };
            match there.value.sign() {
                Some(Ordering::Equal) => return x,
                None => return self.pinch(&x, low, high, first),
                Some(sign) if sign == first => low = x.clone(),
                Some(_) => high = x.clone(),
            }
            let Some(slope) = Some(there.slope(0)).filter(Real::is_nonzero) else { continue };
            let step = there.value.sample().over(&slope.sample());
            let target = (&x - &step).sample();
            if step.magnitude() < target.magnitude() - 2 * self.bits as isize / 3 {
                return self.pinch(&target, low, high, first);
            }
            let last = std::mem::replace(&mut stride, step.magnitude());
            next = (stride < last && is_between(&low, &target, &high)).then_some(target);
        }
        low.hull(&high)
    }

    /// The tightest change of sign that can be confirmed around a close guess.
    fn pinch(&self, guess: &Real, low: Real, high: Real, first: Ordering) -> Real {
        let bits = self.bits as isize;
        for kept in [bits - 16, 3 * bits / 4, bits / 2, bits / 4, 30, 10] {
            let radius = Real::power_of_two(guess.magnitude().max(-FARTHEST) - kept, self.bits);
            let (a, b) = ((guess - &radius).sample(), (guess + &radius).sample());
            let a = if is_between(&low, &a, &high) { a } else { low.clone() };
            let b = if is_between(&a, &b, &high) { b } else { high.clone() };
            if self.sign_at(&a) == Some(first) && self.sign_at(&b) == Some(first.reverse()) {
                let enclosure = a.hull(&b);
                return self.rational_in(&enclosure).unwrap_or(enclosure);
            }
        }
        low.hull(&high)
    }

    /// A solution that is known exactly can show that something else is exactly zero.
    fn rational_in(&self, enclosure: &Real) -> Option<Real> {
        let [low, high] = enclosure.ends();
        let simplest = RBig::simplest_in(low?, high?);
        let is_short = simplest.denominator().bit_len() <= 32;
        let simplest = Real::rational(simplest, self.bits);
        (is_short && self.sign_at(&simplest) == Some(Ordering::Equal)).then_some(simplest)
    }
}

fn is_between(low: &Real, x: &Real, high: &Real) -> bool {
    (x - low).signs()[0].is_gt() && (high - x).signs()[0].is_gt()
}

/// A point strictly between two ends: halfway in magnitude while they differ in that.
fn split(low: Option<&Real>, high: Option<&Real>, bits: usize) -> Option<Real> {
    if low.is_none_or(|it| it.signs()[0].is_lt()) {
        if high.is_none_or(|it| it.signs()[0].is_gt()) {
            return Some(Real::rational(RBig::ZERO, bits));
        }
        let (low, high) = (high.map(|it| -it)?, low.map(|it| -it));
        return split_positive(&low, high.as_ref(), bits).map(|it| -&it);
    }
    split_positive(low?, high, bits)
}

fn split_positive(low: &Real, high: Option<&Real>, bits: usize) -> Option<Real> {
    let sizes = (low.is_nonzero().then(|| low.magnitude()), high.map(Real::magnitude));
    let exponent = match (sizes, high) {
        ((None, None), _) => 0,
        ((None, Some(high)), _) => (2 * high - 4).min(0),
        ((Some(low), None), _) => (2 * low).max(0),
        ((Some(low), Some(high)), _) if high - low > 2 => (low + high - 1).div_euclid(2),
        (_, high) => {
            let middle = (low + high?).over(&Real::integer(2)).sample();
            return is_between(low, &middle, high?).then_some(middle);
        }
    };
    (exponent.abs() <= FARTHEST).then(|| Real::power_of_two(exponent, bits))
}
