//! The value of a linear function at a choice, read in two ways.

use dashu_ratio::RBig;

use super::number::Number;

/// The exact sum of the coefficients keeps a small term beside a huge one. The problem's own value
/// keeps what a coefficient has lost, as the 0.3 in `0.3 + 1e18*(1 - x)`.
pub(super) struct Reading {
    sum: RBig,
    own: RBig,
    /// A bound on the rounding of `own`.
    error: RBig,
}

impl Reading {
    /// `own` and `error` are finite.
    pub fn new(terms: impl Iterator<Item = f64>, own: f64, error: f64) -> Self {
        let sum = terms.fold(RBig::ZERO, |sum, term| sum + RBig::of(term));
        Self { sum, own: RBig::of(own), error: RBig::of(error) }
    }

    /// With what the problem's own value has `lost`, and the `error` that is left.
    pub fn refined(self, lost: f64, error: f64) -> Self {
        Self { own: self.own + RBig::of(lost), error: RBig::of(error), ..self }
    }

    /// The sum, as far as the rounding of the problem's own value allows.
    pub fn value(&self) -> RBig {
        self.sum.clone().clamp(&self.own - &self.error, &self.own + &self.error)
    }

    pub fn plus(&self, term: &RBig) -> Self {
        Self { sum: &self.sum + term, own: &self.own + term, error: self.error.clone() }
    }

    /// Judged by the difference, from which the rounding of a shared constant drops out.
    pub fn is_below(&self, other: &Self) -> bool {
        let (sum, own) = (&self.sum - &other.sum, &self.own - &other.own);
        Self { sum, own, error: &self.error + &other.error }.value() < RBig::ZERO
    }
}
