//! Finds the one root of a scalar equation, at any magnitude.
//!
//! A scan of the whole range in plain arithmetic finds the changes of sign. Each is narrowed to
//! neighbouring doubles, and counts only if the error bounds confirm a sign on either side of it.

use std::sync::LazyLock;

use aircomp_optim::NoCandidate;

use crate::error::number;
use crate::program::Ball;
use crate::syntax::Root;

/// A point to each decade where data is usual, and to each twelfth decade beyond.
static COARSE: LazyLock<Vec<f64>> = LazyLock::new(|| {
    (-300..=300).filter(|e: &i32| e.abs() <= 24 || e % 12 == 0).map(|e| 10f64.powi(e)).collect()
});
/// For a second look, before the equation is said to have no root.
static FINE: LazyLock<Vec<f64>> = LazyLock::new(|| {
    (-2400..=2400)
        .filter(|e: &i32| e.abs() <= 240 || e % 8 == 0)
        .map(|e| 10f64.powf(f64::from(e) / 8.0))
        .collect()
});
/// Outside these magnitudes a residual that overflows or underflows says nothing against the scan.
const MODERATE: std::ops::RangeInclusive<f64> = 1e-60..=1e60;

#[derive(Clone, Copy)]
pub(super) struct End {
    pub value: Ball,
    pub strict: bool,
}

pub(super) enum Failure {
    None,
    Several(f64, f64),
    /// The residual is undefined wherever it was tried.
    Undefined(String),
    Unclear,
}

impl Failure {
    pub fn explain(self, root: &Root) -> NoCandidate {
        let name = &root.name;
        let range = if root.range.limits().next().is_some() {
            format!(" with {name}{}", root.range)
        } else {
            String::new()
        };
        NoCandidate::Undefined(match self {
            Self::None => format!("the equation for `{name}` has no root{range}"),
            Self::Several(a, b) => format!(
                "the equation for `{name}` has several roots{range}: {} and {}",
                number(a),
                number(b)
            ),
            Self::Undefined(fault) => format!("the equation for `{name}` has a term that {fault}"),
            Self::Unclear => {
                return NoCandidate::Rounding(format!(
                    "it is unclear whether `{name}` has a root{range}"
                ));
            }
        })
    }
}

pub(super) struct Equation<'a> {
    pub residual: &'a mut dyn FnMut(f64) -> f64,
    pub enclosure: &'a mut dyn FnMut(f64) -> Ball,
}

/// A point and the residual there.
type Sample = (f64, f64);

enum Crossing {
    Root(Ball),
    /// A pole or a jump.
    Break,
    Unclear,
}

impl Equation<'_> {
    pub fn solve(&mut self, lower: Option<End>, upper: Option<End>) -> Result<Ball, Failure> {
        let inside = |end: End, step: fn(f64) -> f64| {
            if end.strict { step(end.value.mid()) } else { end.value.mid() }
        };
        let range = (
            lower.map_or(-f64::MAX, |end| inside(end, f64::next_up)),
            upper.map_or(f64::MAX, |end| inside(end, f64::next_down)),
        );
        let closed_ends: Vec<f64> = [lower, upper]
            .iter()
            .flatten()
            .filter(|end| !end.strict)
            .map(|end| end.value.mid())
            .collect();

        let samples = self.scan(&grid(&COARSE, lower, upper, range));
        if let (Some(root), _) = self.only_root(&samples, &closed_ends, range)? {
            return Ok(root);
        }
        let mut samples = self.scan(&grid(&FINE, lower, upper, range));
        self.look_between(&mut samples);
        match self.only_root(&samples, &closed_ends, range)? {
            (Some(root), _) => Ok(root),
            (None, breaks) => Err(self.why_none(&samples, &breaks)),
        }
    }

    fn scan(&mut self, points: &[f64]) -> Vec<Sample> {
        points.iter().map(|&x| (x, (self.residual)(x))).collect()
    }

    /// The root, if the samples show exactly one; and the places of the poles and jumps.
    fn only_root(
        &mut self,
        samples: &[Sample],
        closed_ends: &[f64],
        range: (f64, f64),
    ) -> Result<(Option<Ball>, Vec<f64>), Failure> {
        let (mut roots, mut breaks, mut unclear) = (Vec::new(), Vec::new(), false);
        let mut previous: Option<Sample> = None;
        for &(x, value) in samples {
            if value == 0.0 {
                // At an end of the range or of the domain, no change of sign would show it.
                if (closed_ends.contains(&x) || previous.is_none()) && (self.enclosure)(x).is_zero()
                {
                    roots.push(Ball::new(x, 0.0));
                }
                continue;
            }
            // The sign carries across an undefined stretch, which may be just one point of 0/0.
            if value.is_nan() {
                continue;
            }
            if let Some(before) =
                previous.replace((x, value)).filter(|before| (before.1 > 0.0) != (value > 0.0))
            {
                let place = self.narrow(before, (x, value));
                match self.confirm(place, x - before.0, range) {
                    Crossing::Root(root) => roots.push(root),
                    Crossing::Break => breaks.push(place),
                    Crossing::Unclear => unclear = true,
                }
            }
        }
        let Some(&first) = roots.first() else {
            return if unclear { Err(Failure::Unclear) } else { Ok((None, breaks)) };
        };
        match roots
            .iter()
            .find(|other| (other.mid() - first.mid()).abs() > other.radius() + first.radius())
        {
            Some(other) => Err(Failure::Several(first.mid(), other.mid())),
            None => Ok((Some(first), breaks)),
        }
    }

    /// Narrows a change of sign to the last bit, by the Anderson–Björck rule guarded by bisection.
    fn narrow(&mut self, mut old: Sample, mut new: Sample) -> f64 {
        let mut weight = 1.0;
        let mut target = u64::MAX;
        for step in 0.. {
            let (low, high) = (old.0.min(new.0), old.0.max(new.0));
            let gap = rank(high).abs_diff(rank(low));
            if gap <= 1 {
                break;
            }
            let secant = new.0 - (new.0 - old.0) * (new.1 / (new.1 - weight * old.1));
            let is_slow = step % 4 == 3 && gap > std::mem::replace(&mut target, gap / 4);
            let is_wide = gap > 4 << 52;
            let x = if is_slow || is_wide || !secant.is_finite() {
                between(low, high)
            } else {
                secant.clamp(low.next_up(), high.next_down())
            };
            let value = (self.residual)(x);
            if value == 0.0 || value.is_nan() {
                return x;
            }
            if (value > 0.0) == (new.1 > 0.0) {
                let shrink = 1.0 - value / new.1;
                weight *= if is_wide {
                    1.0
                } else if shrink > 0.0 {
                    shrink
                } else {
                    0.5
                };
            } else {
                (old, weight) = (new, 1.0);
            }
            new = (x, value);
        }
        if old.1.abs() < new.1.abs() { old.0 } else { new.0 }
    }

    /// Widens an interval about `x` until the signs at its ends are certain and opposite.
    fn confirm(&mut self, x: f64, bracket: f64, (low, high): (f64, f64)) -> Crossing {
        let mut radius = (2.0 * f64::EPSILON * x.abs()).max(f64::MIN_POSITIVE);
        let mut faults = 0;
        for step in 0.. {
            let (left, right) =
                ((self.enclosure)((x - radius).max(low)), (self.enclosure)((x + radius).min(high)));
            if left.sign().zip(right.sign()).is_some_and(|(left, right)| left != right) {
                // Away from a root the residual grows; away from a pole or a jump it does not.
                let far = (self.residual)((x + 64.0 * radius).min(high))
                    - (self.residual)((x - 64.0 * radius).max(low));
                let is_break = far.abs() <= 1.5 * (right.mid() - left.mid()).abs();
                return if is_break {
                    Crossing::Break
                } else {
                    Crossing::Root(Ball::new(x, radius + f64::EPSILON * x.abs()))
                };
            }
            faults += usize::from(left.fault().is_some() || right.fault().is_some());
            if faults > 1 {
                return Crossing::Break;
            }
            radius *= if step < 8 { 4.0 } else { 64.0 };
            if radius > 1024.0 * bracket || radius.is_infinite() {
                break;
            }
        }
        Crossing::Unclear
    }

    /// Adds samples where a root could hide: at the edges of the domain, and where the residual dips.
    fn look_between(&mut self, samples: &mut Vec<Sample>) {
        const MOST: usize = 16;
        let edges = samples.array_windows().filter(|[a, b]| a.1.is_nan() != b.1.is_nan());
        let mut found: Vec<f64> = edges
            .take(MOST)
            .map(|&[a, b]| if a.1.is_nan() { self.edge(b.0, a.0) } else { self.edge(a.0, b.0) })
            .collect();
        let dips = samples.array_windows().filter(|[a, b, c]| {
            let (left, right) = (a.1 / b.1, c.1 / b.1);
            left >= 1.0 && right >= 1.0 && left.max(right) > 1.0 + 1e-6
        });
        found.extend(dips.take(MOST).map(|[a, b, c]| self.deepest(a.0, c.0, b.1.signum())));
        samples.extend(self.scan(&found));
        samples.sort_by(|a, b| a.0.total_cmp(&b.0));
    }

    fn edge(&mut self, mut defined: f64, mut undefined: f64) -> f64 {
        while rank(defined).abs_diff(rank(undefined)) > 1 {
            let x = between(defined, undefined);
            *(if (self.residual)(x).is_nan() { &mut undefined } else { &mut defined }) = x;
        }
        defined
    }

    fn deepest(&mut self, low: f64, high: f64, sign: f64) -> f64 {
        let (mut low, mut high) = (rank(low), rank(high));
        while high.abs_diff(low) > 2 {
            let third = (high.abs_diff(low) / 3) as i64;
            if sign * (self.residual)(unrank(low + third))
                < sign * (self.residual)(unrank(high - third))
            {
                high -= third;
            } else {
                low += third;
            }
        }
        unrank(low.midpoint(high))
    }

    /// There is surely no root only if the residual's sign is certain at each moderate sample.
    fn why_none(&mut self, samples: &[Sample], breaks: &[f64]) -> Failure {
        let (mut fault, mut has_sign, mut is_lost) = (None, false, false);
        for (at, &(x, _)) in samples.iter().enumerate() {
            let at_break = breaks.iter().any(|&place| (x - place).abs() <= 1e-9 * place.abs());
            if at_break || !(x == 0.0 || MODERATE.contains(&x.abs())) {
                continue;
            }
            let value = (self.enclosure)(x);
            // An unknown value beside an undefined one is the edge of the domain, or a pole.
            let at_edge =
                samples[at.saturating_sub(1)..].iter().take(3).any(|sample| sample.1.is_nan());
            match value.fault() {
                Some(cause) => fault = fault.or(Some(cause)),
                None if value.sign().is_some() => has_sign = true,
                None if value.is_known() => return Failure::Unclear,
                None => is_lost |= !at_edge || samples[at].1.is_nan(),
            }
        }
        match fault {
            _ if is_lost || is_still_closing(samples) => Failure::Unclear,
            Some(fault) if !has_sign => Failure::Undefined(fault),
            _ if has_sign || samples.is_empty() => Failure::None,
            _ => Failure::Unclear,
        }
    }
}

/// Whether the residual still creeps towards zero where the doubles end, as a logarithm does, so that
/// a root may lie beyond. One that falls by a steady factor only touches zero at the end of the range.
fn is_still_closing(samples: &[Sample]) -> bool {
    let finite: Vec<&Sample> = samples.iter().filter(|it| it.1.is_finite()).collect();
    let closes = |last: &Sample, before: &Sample| {
        last.0 != 0.0
            && !MODERATE.contains(&last.0.abs())
            && (0.9..1.0 - 1e-9).contains(&(last.1 / before.1))
    };
    matches!(finite[..], [last, before, ..] if closes(last, before))
        || matches!(finite[..], [.., before, last] if closes(last, before))
}

/// Points at each of the `magnitudes` from zero and from each end, within `range`, in order.
fn grid(magnitudes: &[f64], lower: Option<End>, upper: Option<End>, range: (f64, f64)) -> Vec<f64> {
    let within = |x: &f64| (range.0..=range.1).contains(x);
    let mut points: Vec<f64> = Vec::with_capacity(2 * magnitudes.len());
    points.extend(
        magnitudes
            .iter()
            .rev()
            .map(|x| -x)
            .chain([0.0])
            .chain(magnitudes.iter().copied())
            .filter(within),
    );
    for (end, inward) in [(lower, 1.0), (upper, -1.0)] {
        let Some(End { value, strict }) = end else { continue };
        points.extend(Some(value.mid()).filter(|x| !strict && within(x)));
        if value.mid() != 0.0 {
            // Closer than its own rounding, a point may be on the far side of a pole at the end.
            let clear = magnitudes.iter().filter(|&&step| step > 4.0 * value.radius());
            points.extend(clear.map(|step| value.mid() + inward * step).filter(within));
        }
    }
    points.sort_by(f64::total_cmp);
    points.dedup();
    points
}

/// The place of a double among all doubles.
fn rank(x: f64) -> i64 {
    let magnitude = x.abs().to_bits() as i64;
    if x < 0.0 { -magnitude } else { magnitude }
}

fn unrank(rank: i64) -> f64 {
    f64::from_bits(rank.unsigned_abs()).copysign(rank as f64)
}

/// The double with as many doubles on one side as on the other.
pub(super) fn between(a: f64, b: f64) -> f64 {
    unrank(rank(a).midpoint(rank(b)))
}
