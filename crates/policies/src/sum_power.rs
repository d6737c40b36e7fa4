//! Theorem 1: the least error under a sum-power budget.
//!
//! In terms of aₖ = hₖ √P / σ, which has no unit, and τₖ = 1 / (1 + aₖ²), the optimum is
//! MSE = Στ, g = √Σ(aτ)² / σ, and b in proportion to aτ.

use pulp::Simd;

use crate::{
    NoOptimum, Optimum, Outcome, Policy, SettingError,
    error::positive,
    lanes::Lanes,
    pass::{self, Kernel},
    policy::Formula,
};

/// The least error with Σ|bₖ|² ≤ P: the model `sum-power`.
///
/// A sensor with h = 0 stays silent, and adds 1 to the error.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SumPower {
    root_budget: f64,
    sigma: f64,
}

impl SumPower {
    /// The budget P and the noise power σ², in the same unit.
    pub fn new(budget: f64, noise_power: f64) -> Result<Self, SettingError> {
        let root_budget = positive("P", budget)?.sqrt();
        Ok(Self { root_budget, sigma: positive("sigma2", noise_power)?.sqrt() })
    }

    /// The least error, from valid power gains |h|².
    #[inline]
    pub(crate) fn error(&self, gains: &[f64]) -> Result<f64, NoOptimum> {
        let snr = (self.root_budget / self.sigma).powi(2);
        let [error] = pass::sum(gains, &Error { snr });
        // A term that overflows counts as 0, which must not show in the sum.
        let sound = snr.is_finite() && error >= f64::MIN_POSITIVE / f64::EPSILON;
        if sound { Ok(error) } else { Err(NoOptimum::OutOfRange) }
    }
}

impl Policy for SumPower {}

impl Formula for SumPower {
    fn optimum(&self, h: &[f64], b: Option<&mut [f64]>) -> Outcome {
        let scale = self.root_budget / self.sigma;
        let [error, slack] = pass::sum(h, &ErrorAndSlack { scale });
        // Terms below the normal range have lost digits, which must not show in the sum.
        if slack.is_nan() || slack < f64::MIN_POSITIVE / f64::EPSILON {
            let unreachable = h.iter().all(|&h| h == 0.0);
            let silence = unreachable.then(|| Optimum::silence(h.len() as f64, b));
            return silence.ok_or(NoOptimum::OutOfRange);
        }
        let norm = slack.sqrt();
        let gain = self.root_budget / norm;
        if let Some(b) = b {
            pass::write(h, b, &Amplitude { scale, gain });
        }
        Optimum { g: norm / self.sigma, objective: error, multiplier: gain.powi(-2) }.in_range()
    }
}

/// τ, from a power gain.
struct Error {
    snr: f64,
}

impl Kernel<1> for Error {
    #[inline(always)]
    fn terms<S: Simd>(&self, gain: Lanes<S>) -> [Lanes<S>; 1] {
        [(gain * self.snr + 1.0).recip()]
    }
}

/// τ, and (aτ)² = τ(1 − τ).
struct ErrorAndSlack {
    scale: f64,
}

impl Kernel<2> for ErrorAndSlack {
    #[inline(always)]
    fn terms<S: Simd>(&self, h: Lanes<S>) -> [Lanes<S>; 2] {
        let a = h * self.scale;
        let snr = a * a;
        let tau = (snr + 1.0).recip();
        // In this order an overflow gives NaN, and not a sensor that is silent by mistake.
        [tau, snr * tau * tau]
    }
}

/// b = gain · aτ.
struct Amplitude {
    scale: f64,
    gain: f64,
}

impl Kernel<1> for Amplitude {
    #[inline(always)]
    fn terms<S: Simd>(&self, h: Lanes<S>) -> [Lanes<S>; 1] {
        let a = h * self.scale;
        [a / (a * a + 1.0) * self.gain]
    }
}
