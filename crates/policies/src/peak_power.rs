//! The least error with a power limit on each sensor.
//!
//! With aₖ = hₖ √Pmax / σ, the level t = σg solves Σ a max(0, 1 − ta) = t. Sensors with ta < 1 send
//! at full power, and the others invert their channels.

use pulp::Simd;

use crate::{
    NoOptimum, Optimum, Outcome, Policy, SettingError,
    abreast::Abreast,
    error::positive,
    lanes::Lanes,
    pass::{self, Kernel},
    policy::Formula,
};

/// A dominant sensor holds ta within rounding of 1. Were it kept, the steps would stall there.
const FULL_POWER: f64 = 1.0 - 5e-13;

/// The least error with each |bₖ|² ≤ Pmax: the model `peak-power`.
///
/// What a sensor with h = 0 sends makes no difference; as in the model, it gets √Pmax.
/// A multiplier is accurate to about 1e-15 / Pmax, so at a high SNR it has fewer digits than g and b.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PeakPower {
    peak: f64,
    sigma: f64,
}

impl PeakPower {
    /// The limit Pmax and the noise power σ², in the same unit.
    pub fn new(power_limit: f64, noise_power: f64) -> Result<Self, SettingError> {
        let peak = positive("Pmax", power_limit)?.sqrt();
        Ok(Self { peak, sigma: positive("sigma2", noise_power)?.sqrt() })
    }

    /// t, by Newton's method from 0, which needs no sort. The equation is convex and piecewise
    /// linear, so each step rises and drops a sensor, until the last lands on the root.
    fn level(&self, h: &[f64]) -> Result<f64, NoOptimum> {
        let (scale, mut level) = (self.peak / self.sigma, 0.0);
        loop {
            let [sum, squares] = pass::sum(h, &AtFullPower { scale, below: FULL_POWER / level });
            if !squares.is_finite() {
                return Err(NoOptimum::OutOfRange);
            }
            let next = sum / (1.0 + squares);
            if next <= level {
                return Ok(level);
            }
            level = next;
        }
    }
}

impl Policy for PeakPower {}

impl Formula for PeakPower {
    fn optimum(&self, h: &[f64], b: Option<&mut [f64]>) -> Outcome {
        let level = self.level(h)?;
        let g = level / self.sigma;
        let reach = g * self.peak;
        let [misfit, price] = pass::sum(h, &Shortfall { reach });
        if let Some(b) = b {
            pass::write(h, b, &Amplitude { reach, peak: self.peak });
        }
        let multiplier = price / self.peak.powi(2);
        let optimum = Optimum { g, objective: misfit + level * level, multiplier };
        if h.iter().all(|&h| h == 0.0) { Ok(optimum) } else { optimum.in_range() }
    }

    fn multipliers(&self, h: &[f64], optimum: Optimum, multipliers: &mut Vec<f64>) {
        pass::set_length(multipliers, h.len());
        let shortfall = Shortfall { reach: optimum.g * self.peak };
        pass::write(h, multipliers, &Multiplier { shortfall, per_power: self.peak.powi(-2) });
    }
}

/// The steps of [`PeakPower::level`].
impl Abreast for PeakPower {
    #[inline(always)]
    fn objective<S: Simd>(&self, simd: S, gains: &mut [S::f64s]) -> Lanes<S> {
        let zero = Lanes::zero(simd);
        for gain in &mut *gains {
            *gain = (zero.with(*gain).sqrt() * (self.peak / self.sigma)).values;
        }
        let (reaches, mut level) = (&*gains, zero);
        loop {
            let (below, mut sum, mut squares) = (zero.splat(FULL_POWER) / level, zero, zero);
            for &a in reaches {
                let a = zero.with(a).if_less(below, zero.with(a), zero);
                (sum, squares) = (sum + a, squares + a * a);
            }
            let next = sum / (squares + 1.0);
            if level.if_less(next, zero.splat(1.0), zero).sum() == 0.0 {
                break;
            }
            level = level.if_less(next, next, level);
        }
        let mut error = level * level;
        for &a in reaches {
            let x = zero.with(a) * level;
            let shortfall = x.if_below(1.0, zero.splat(1.0) - x, zero);
            error = error + shortfall * shortfall;
        }
        // An overflow leaves the level at 0.
        level.if_below(f64::MIN_POSITIVE, zero, error)
    }
}

/// a and a², for the sensors whose a is below a bound.
struct AtFullPower {
    scale: f64,
    below: f64,
}

impl Kernel<2> for AtFullPower {
    #[inline(always)]
    fn terms<S: Simd>(&self, h: Lanes<S>) -> [Lanes<S>; 2] {
        let a = h * self.scale;
        // Multiplying, unlike selecting, turns an overflow into NaN.
        let a = a * a.if_below(self.below, h.splat(1.0), h.splat(0.0));
        [a, a * a]
    }
}

/// With x = min(1, g h √Pmax): the sensor's error (1 − x)², and x(1 − x).
struct Shortfall {
    reach: f64,
}

impl Kernel<2> for Shortfall {
    #[inline(always)]
    fn terms<S: Simd>(&self, h: Lanes<S>) -> [Lanes<S>; 2] {
        let x = h * self.reach;
        let shortfall = x.if_below(1.0, h.splat(1.0) - x, h.splat(0.0));
        [shortfall * shortfall, x * shortfall]
    }
}

/// x(1 − x) / Pmax.
struct Multiplier {
    shortfall: Shortfall,
    per_power: f64,
}

impl Kernel<1> for Multiplier {
    #[inline(always)]
    fn terms<S: Simd>(&self, h: Lanes<S>) -> [Lanes<S>; 1] {
        [self.shortfall.terms(h)[1] * self.per_power]
    }
}

/// b = min(√Pmax, 1 / (g h)).
struct Amplitude {
    reach: f64,
    peak: f64,
}

impl Kernel<1> for Amplitude {
    #[inline(always)]
    fn terms<S: Simd>(&self, h: Lanes<S>) -> [Lanes<S>; 1] {
        let x = h * self.reach;
        [h.splat(self.peak) / x.if_below(1.0, h.splat(1.0), x)]
    }
}
