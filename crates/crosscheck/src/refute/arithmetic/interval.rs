//! Intervals of binary floats, rounded outward. An infinite end means "no limit on this side".
//!
//! Each function encloses its values at those points of the interval that lie in its domain.

use std::cmp::Ordering;

use dashu_float::round::mode::{Down, HalfEven};
use dashu_float::{Context, FBig, FpResult, Repr};
use dashu_int::ops::BitTest;
use dashu_int::{IBig, Sign, UBig};
use dashu_ratio::RBig;

type End = Repr<2>;

/// Ends beyond 2 to the power of plus or minus this are moved outward, which keeps all work small.
const FARTHEST: isize = 1 << 15;
/// Likewise for the argument of `exp`, `sin` and `cos`.
const FARTHEST_ARGUMENT: isize = 15;

#[derive(Clone, Debug)]
pub struct Interval {
    low: End,
    high: End,
}

fn sign(end: &End) -> Ordering {
    match end.sign() {
        _ if end.is_finite() && end.significand().is_zero() => Ordering::Equal,
        Sign::Positive => Ordering::Greater,
        Sign::Negative => Ordering::Less,
    }
}

fn negated(end: &End) -> End {
    match sign(end) {
        Ordering::Equal => End::zero(),
        Ordering::Greater if end.is_infinite() => End::neg_infinity(),
        Ordering::Less if end.is_infinite() => End::infinity(),
        _ => -end.clone(),
    }
}

fn power_of_two(exponent: isize) -> End {
    End::new(IBig::ONE, exponent)
}

/// The base-2 logarithm of the size, to within one.
fn magnitude(end: &End) -> isize {
    match sign(end) {
        Ordering::Equal => -2 * FARTHEST,
        _ if end.is_infinite() => 2 * FARTHEST,
        _ => end.exponent() + end.significand().bit_len() as isize,
    }
}

/// A lower end from a result that was rounded down. Upper ends are found by negation.
fn lower(result: FpResult<FBig<Down, 2>>) -> End {
    let Ok(end) = result.map(|it| it.value().into_repr()) else { return End::neg_infinity() };
    match (sign(&end), magnitude(&end)) {
        (Ordering::Equal, _) => End::zero(),
        (Ordering::Greater, size) if size > FARTHEST => power_of_two(FARTHEST - 1),
        (Ordering::Greater, size) if size < -FARTHEST => End::zero(),
        (Ordering::Less, size) if size > FARTHEST => End::neg_infinity(),
        (Ordering::Less, size) if size < -FARTHEST => -power_of_two(-FARTHEST),
        _ => end,
    }
}

fn sum_below(a: &End, b: &End, bits: usize) -> End {
    lower(Context::new(bits).add(a, b))
}

fn product_below(a: &End, b: &End, bits: usize) -> End {
    match (sign(a), sign(b)) {
        (Ordering::Equal, _) | (_, Ordering::Equal) => End::zero(),
        (first, second) if first == second && (a.is_infinite() || b.is_infinite()) => {
            End::infinity()
        }
        _ => lower(Context::new(bits).mul(a, b)),
    }
}

fn product_above(a: &End, b: &End, bits: usize) -> End {
    negated(&product_below(&negated(a), b, bits))
}

fn reciprocal_below(end: &End, bits: usize) -> End {
    match sign(end) {
        Ordering::Equal => End::neg_infinity(),
        _ if end.is_infinite() => End::zero(),
        _ => lower(Context::new(bits).div(&End::one(), end)),
    }
}

fn rational(end: &End) -> Option<RBig> {
    let (digits, shift) = (end.significand().clone(), end.exponent().unsigned_abs());
    end.is_finite().then(|| match end.exponent() {
        0.. => RBig::from(digits << shift),
        _ => RBig::from_parts(digits, UBig::ONE << shift),
    })
}

impl Interval {
    pub fn whole() -> Self {
        Self { low: End::neg_infinity(), high: End::infinity() }
    }

    fn point(end: End) -> Self {
        Self { low: end.clone(), high: end }
    }

    pub fn around(number: &RBig, bits: usize) -> Self {
        let top = End::new(number.numerator().clone(), 0);
        let bottom = End::new(number.denominator().clone().into(), 0);
        let below = |top: &End| lower(Context::new(bits).div(top, &bottom));
        Self { low: below(&top), high: negated(&below(&negated(&top))) }
    }

    pub fn ends(&self) -> [Option<RBig>; 2] {
        [rational(&self.low), rational(&self.high)]
    }

    pub fn signs(&self) -> [Ordering; 2] {
        [sign(&self.low), sign(&self.high)]
    }

    /// The base-2 logarithm of the largest size within it, to within one.
    pub fn magnitude(&self) -> isize {
        magnitude(&self.low).max(magnitude(&self.high))
    }

    /// One finite point of it.
    pub fn sample(&self) -> Self {
        let end = [&self.low, &self.high].into_iter().find(|end| end.is_finite());
        Self::point(end.cloned().unwrap_or(End::zero()))
    }

    /// From the lower end of `low` to the upper end of `high`, where there are any.
    pub fn spanning(low: Option<Self>, high: Option<Self>) -> Self {
        Self {
            low: low.map_or(End::neg_infinity(), |it| it.low),
            high: high.map_or(End::infinity(), |it| it.high),
        }
    }

    pub fn hull(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    pub fn max(self, other: Self) -> Self {
        Self { low: self.low.max(other.low), high: self.high.max(other.high) }
    }

    pub fn is_inside(&self, other: &Self) -> bool {
        other.low < self.low && self.high < other.high
    }

    pub fn negated(&self) -> Self {
        Self { low: negated(&self.high), high: negated(&self.low) }
    }

    pub fn abs(&self) -> Self {
        self.negated().max(self.clone()).max(Self::point(End::zero()))
    }

    pub fn plus(&self, other: &Self, bits: usize) -> Self {
        Self {
            low: sum_below(&self.low, &other.low, bits),
            high: negated(&sum_below(&negated(&self.high), &negated(&other.high), bits)),
        }
    }

    pub fn times(&self, other: &Self, bits: usize) -> Self {
        let ((a, b), (c, d)) = ((&self.low, &self.high), (&other.low, &other.high));
        let below = |a, b| product_below(a, b, bits);
        let above = |a, b| product_above(a, b, bits);
        if sign(a).is_ge() && sign(c).is_ge() {
            return Self { low: below(a, c), high: above(b, d) };
        }
        Self {
            low: below(a, c).min(below(a, d)).min(below(b, c)).min(below(b, d)),
            high: above(a, c).max(above(a, d)).max(above(b, c)).max(above(b, d)),
        }
    }

    /// It reaches plus infinity wherever the interval holds zero, as 1/0 does under `min` and `max`.
    pub fn reciprocal(&self, bits: usize) -> Self {
        if sign(&self.low).is_lt() && sign(&self.high).is_ge() {
            return Self::whole();
        }
        Self {
            low: reciprocal_below(&self.high, bits),
            high: negated(&reciprocal_below(&negated(&self.low), bits)),
        }
    }

    pub fn power(&self, exponent: u32, bits: usize) -> Self {
        if exponent == 0 {
            return Self::point(End::one());
        }
        if exponent == 1 {
            return self.clone();
        }
        let half = self.abs().power(exponent / 2, bits);
        let square = half.times(&half, bits);
        if exponent.is_multiple_of(2) { square } else { square.times(self, bits) }
    }

    pub fn sqrt(&self, bits: usize) -> Self {
        let at = |end: &End| match sign(end) {
            Ordering::Greater => Self::nearly(bits, |context| context.sqrt(end)),
            _ => Self::point(End::zero()),
        };
        Self { low: at(&self.low).low, high: at(&self.high).high }
    }

    pub fn log(&self, bits: usize) -> Self {
        let at = |end: &End| match sign(end) {
            Ordering::Greater => Self::nearly(bits, |context| context.ln(end, None)),
            _ => Self::whole(),
        };
        Self { low: at(&self.low).low, high: at(&self.high).high }
    }

    pub fn exp(&self, bits: usize) -> Self {
        let at = |end: &End| match sign(end) {
            _ if magnitude(end) < -(bits as isize) => Self::unit_within(bits, 2),
            _ if magnitude(end) <= FARTHEST_ARGUMENT => {
                Self::nearly(bits, |context| context.exp(end, None))
            }
            Ordering::Less => Self { low: End::zero(), high: power_of_two(-FARTHEST) },
            _ => Self { low: power_of_two(FARTHEST - 1), high: End::infinity() },
        };
        Self { low: at(&self.low).low, high: at(&self.high).high }
    }

    /// The sine or the cosine, from its value at one point and a slope of at most one.
    pub fn wave(&self, cosine: bool, bits: usize) -> Self {
        let limits = Self { low: End::neg_one(), high: End::one() };
        if self.magnitude() > 4 * FARTHEST_ARGUMENT {
            return limits;
        }
        let tiny = magnitude(&self.low) < -(bits as isize);
        let start = if tiny { End::zero() } else { self.low.clone() };
        let there = Self::nearly(bits, |context| match cosine {
            true => context.cos(&start, None),
            false => context.sin(&start, None),
        });
        let reach = self.plus(&Self::point(negated(&start)), bits);
        let values = there.plus(&reach.negated().hull(reach), bits);
        Self { low: values.low.max(limits.low), high: values.high.min(limits.high) }
    }

    /// One, give or take 2 to the power of `lost - bits`.
    fn unit_within(bits: usize, lost: isize) -> Self {
        let error = power_of_two(lost - bits as isize);
        Self::point(End::one()).plus(&Self { low: negated(&error), high: error }, bits)
    }

    /// Widens a value that was rounded to nearest. Unlike directed rounding, this never has the
    /// library raise its precision at length for a value that is very close to a float.
    fn nearly(
        bits: usize,
        value: impl FnOnce(Context<HalfEven>) -> FpResult<FBig<HalfEven, 2>>,
    ) -> Self {
        value(Context::new(bits)).map_or(Self::whole(), |it| {
            Self::point(it.value().into_repr()).times(&Self::unit_within(bits, 3), bits)
        })
    }
}
