//! The two arithmetics of the simplex method: doubles, which propose, and fractions, which decide.

use dashu_ratio::RBig;

/// A difference of doubles below this share of them is taken for the rounding of earlier steps.
const CANCELLED: f64 = 1e-11;

pub(super) trait Number: Clone + PartialOrd {
    const ZERO: Self;
    const IS_EXACT: bool;

    /// From a finite double.
    fn of(value: f64) -> Self;
    fn magnitude(&self) -> f64;
    fn is_zero(&self) -> bool;
    fn negated(&self) -> Self;
    fn minus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    fn over(&self, other: &Self) -> Self;
    /// What is left of `self` after each product is taken from it.
    fn less_products<'a>(&self, factors: impl Iterator<Item = (&'a Self, &'a Self)>) -> Self
    where
        Self: 'a;
}

/// Cancellation gives an exact zero, so the method needs no tolerance that depends on the units.
impl Number for f64 {
    const ZERO: Self = 0.0;
    const IS_EXACT: bool = false;

    fn of(value: f64) -> Self {
        value
    }

    fn magnitude(&self) -> f64 {
        self.abs()
    }

    fn is_zero(&self) -> bool {
        *self == 0.0
    }

    fn negated(&self) -> Self {
        -self
    }

    fn minus(&self, other: &Self) -> Self {
        let difference = self - other;
        if difference.abs() < CANCELLED * self.abs() { 0.0 } else { difference }
    }

    fn times(&self, other: &Self) -> Self {
        self * other
    }

    fn over(&self, other: &Self) -> Self {
        self / other
    }

    /// These are data, with no earlier steps, so far less is taken for rounding.
    fn less_products<'a>(&self, factors: impl Iterator<Item = (&'a Self, &'a Self)>) -> Self {
        let mut sum = Sum::default();
        sum.add(*self);
        factors.for_each(|(a, b)| sum.add(-a * b));
        if sum.value().abs() < 2.0 * sum.error() { 0.0 } else { sum.value() }
    }
}

impl Number for RBig {
    const ZERO: Self = RBig::ZERO;
    const IS_EXACT: bool = true;

    fn of(value: f64) -> Self {
        Self::try_from(value).expect("only finite numbers become fractions")
    }

    fn magnitude(&self) -> f64 {
        self.to_f64_fast().abs()
    }

    fn is_zero(&self) -> bool {
        RBig::is_zero(self)
    }

    fn negated(&self) -> Self {
        -self
    }

    fn minus(&self, other: &Self) -> Self {
        self - other
    }

    fn times(&self, other: &Self) -> Self {
        self * other
    }

    fn over(&self, other: &Self) -> Self {
        self / other
    }

    fn less_products<'a>(&self, factors: impl Iterator<Item = (&'a Self, &'a Self)>) -> Self {
        factors.filter(|it| !it.1.is_zero()).fold(self.clone(), |left, (a, b)| left - a * b)
    }
}

/// A compensated sum, whose error does not grow with the number of its terms.
#[derive(Default)]
pub(super) struct Sum {
    high: f64,
    low: f64,
    size: f64,
}

impl Sum {
    pub fn add(&mut self, term: f64) {
        let high = self.high + term;
        let taken = high - self.high;
        self.low += (self.high - (high - taken)) + (term - taken);
        (self.high, self.size) = (high, self.size + term.abs());
    }

    /// NaN if a term is not finite.
    pub fn value(&self) -> f64 {
        self.high + self.low
    }

    /// A bound on the error of the value, with two roundings in each term, for up to 1e7 terms.
    pub fn error(&self) -> f64 {
        2.0 * f64::EPSILON * self.size
    }
}
