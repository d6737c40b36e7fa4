//! What the closed forms return.

use num_complex::Complex64;

use crate::NoOptimum;

/// The result for one instance of a batch.
pub type Outcome = Result<Optimum, NoOptimum>;

/// The scalars of an optimum. The default is all zeros, to fill a buffer with.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Optimum {
    /// The receiver's gain.
    pub g: f64,
    /// The error; for [`MinPower`](crate::MinPower), the sum power.
    pub objective: f64,
    /// How fast the objective falls as the limit is relaxed: the sum of the multipliers.
    pub multiplier: f64,
}

impl Optimum {
    /// Nothing is sent, and nothing is received.
    pub(crate) fn silence(objective: f64, b: Option<&mut [f64]>) -> Self {
        if let Some(b) = b {
            b.fill(0.0);
        }
        Self { g: 0.0, objective, multiplier: 0.0 }
    }

    /// Refuses an optimum that is not silent, yet has lost its digits to overflow or underflow.
    pub(crate) fn in_range(self) -> Outcome {
        let sound = self.g.is_normal() && self.objective.is_normal() && self.multiplier.is_finite();
        if sound { Ok(self) } else { Err(NoOptimum::OutOfRange) }
    }
}

/// An optimum with every sensor's setting.
///
/// The default holds no sensors, and is a buffer for [`solve_into`](crate::Policy::solve_into).
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Solution {
    pub(crate) optimum: Optimum,
    pub(crate) b: Vec<f64>,
    pub(crate) multipliers: Vec<f64>,
    /// Empty where no sensor needs a phase.
    pub(crate) phases: Vec<f64>,
}

impl Solution {
    /// The receiver's gain.
    pub fn g(&self) -> f64 {
        self.optimum.g
    }

    /// The amplitude |bₖ| with which each sensor sends.
    pub fn b(&self) -> &[f64] {
        &self.b
    }

    /// The phase with which each sensor must send, −arg hₖ. `None` when all are zero.
    pub fn phases(&self) -> Option<&[f64]> {
        (!self.phases.is_empty()).then_some(&self.phases)
    }

    /// Each bₖ with its phase, so that hₖ bₖ is real and not negative.
    pub fn complex_b(&self) -> impl ExactSizeIterator<Item = Complex64> {
        let phase = |k: usize| self.phases.get(k).copied().unwrap_or(0.0);
        self.b.iter().enumerate().map(move |(k, &b)| Complex64::from_polar(b, phase(k)))
    }

    /// The error; for [`MinPower`](crate::MinPower), the sum power.
    pub fn objective(&self) -> f64 {
        self.optimum.objective
    }

    /// The Lagrange multipliers: one, or for [`PeakPower`](crate::PeakPower) one for each sensor.
    pub fn multipliers(&self) -> &[f64] {
        &self.multipliers
    }

    pub(crate) fn clear(&mut self) {
        self.optimum = Optimum::default();
        self.b.clear();
        self.multipliers.clear();
        self.phases.clear();
    }
}
