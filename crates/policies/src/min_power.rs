//! Theorem 2: the least sum power under a limit on the error.
//!
//! It is Theorem 1 at the budget σ²M, where M solves Στ = ε with τₖ = 1 / (1 + M hₖ²).

use pulp::Simd;

use crate::{
    NoOptimum, Optimum, Outcome, Policy, SettingError, SumPower,
    abreast::Abreast,
    error::positive,
    lanes::Lanes,
    pass::{self, Kernel},
    policy::Formula,
};

/// The error left after a step of Newton's method is at most about the square of the step.
const LAST_STEP: f64 = 1e-8;

/// The least Σ|bₖ|² with an error of at most ε: the model `min-power`.
///
/// For ε ≥ K the optimum is silence. Otherwise ε must exceed the number of zero gains.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MinPower {
    error_limit: f64,
    noise_power: f64,
}

impl MinPower {
    /// The limit ε and the noise power σ².
    pub fn new(error_limit: f64, noise_power: f64) -> Result<Self, SettingError> {
        let error_limit = positive("eps", error_limit)?;
        Ok(Self { error_limit, noise_power: positive("sigma2", noise_power)? })
    }

    /// The least sum power, without the settings that reach it.
    pub(crate) fn power(&self, h: &[f64]) -> Result<f64, NoOptimum> {
        if self.error_limit >= h.len() as f64 {
            return Ok(0.0);
        }
        let power = self.noise_power * self.root(h)?;
        if power.is_normal() { Ok(power) } else { Err(NoOptimum::OutOfRange) }
    }

    /// M, by Newton's method on 1/Στ over the sensors in reach. That is concave in M, so the steps
    /// rise from M = 0 to the root and never pass it.
    fn root(&self, h: &[f64]) -> Result<f64, NoOptimum> {
        // Far from the root a step adds half to M or more, so this many cross the range of an f64.
        const MOST_STEPS: usize = 4000;

        let (sensors, eps) = (h.len() as f64, self.error_limit);
        let [zero_gains, total_gain] = pass::sum(h, &ZerosAndGain);
        let target = eps - zero_gains;
        if target <= 0.0 {
            return Err(NoOptimum::Infeasible { zero_gains: zero_gains as usize });
        }
        let mut m = (sensors - eps) / target * (sensors - zero_gains) / total_gain;
        for _ in 0..MOST_STEPS {
            let [weak, fractions, slack] = pass::sum(h, &Residual { scale: m.sqrt() });
            let excess = (weak - eps) + fractions;
            let step = excess / slack * (1.0 + excess / target);
            m += m * step;
            if !m.is_normal() {
                break;
            }
            if step.abs() <= LAST_STEP {
                return Ok(m);
            }
        }
        Err(NoOptimum::OutOfRange)
    }
}

impl Policy for MinPower {}

impl Formula for MinPower {
    fn optimum(&self, h: &[f64], b: Option<&mut [f64]>) -> Outcome {
        if self.error_limit >= h.len() as f64 {
            return Ok(Optimum::silence(0.0, b));
        }
        let power = self.power(h)?;
        let dual = SumPower::new(power, self.noise_power).map_err(|_| NoOptimum::OutOfRange)?;
        let Optimum { g, multiplier, .. } = dual.optimum(h, b)?;
        Optimum { g, objective: power, multiplier: multiplier.recip() }.in_range()
    }
}

/// The steps of [`MinPower::root`], over all the sensors. On an infeasible instance they never settle.
impl Abreast for MinPower {
    #[inline(always)]
    fn objective<S: Simd>(&self, simd: S, gains: &mut [S::f64s]) -> Lanes<S> {
        const MOST_STEPS: usize = 30;
        let (sensors, eps, zero) = (gains.len() as f64, self.error_limit, Lanes::zero(simd));
        if eps >= sensors {
            return zero;
        }
        let mut total_gain = zero;
        for &gain in &*gains {
            total_gain = total_gain + zero.with(gain);
        }
        let mut m = zero.splat((sensors - eps) / eps * sensors) / total_gain;
        // 1 in the lanes that still move, and 0 in the rest.
        let mut moving = zero.splat(1.0);
        for _ in 0..MOST_STEPS {
            let [mut weak, mut fractions, mut slack] = [zero; 3];
            for &gain in &*gains {
                let terms = residual(m * zero.with(gain));
                [weak, fractions, slack] =
                    [weak + terms[0], fractions + terms[1], slack + terms[2]];
            }
            let excess = (weak - eps) + fractions;
            let step = moving.if_below(1.0, zero, excess / slack * (excess / eps + 1.0));
            m = m + m * step;
            moving = step.abs().if_below(LAST_STEP, zero, moving);
            if moving.sum() == 0.0 {
                break;
            }
        }
        moving.if_below(1.0, m.if_below(f64::MIN_POSITIVE, zero, m * self.noise_power), zero)
    }
}

/// Whether h = 0, and h².
struct ZerosAndGain;

impl Kernel<2> for ZerosAndGain {
    #[inline(always)]
    fn terms<S: Simd>(&self, h: Lanes<S>) -> [Lanes<S>; 2] {
        const LEAST_POSITIVE: f64 = f64::from_bits(1);
        [h.if_below(LEAST_POSITIVE, h.splat(1.0), h.splat(0.0)), h * h]
    }
}

/// τ as a whole part and a fraction from −½ to ½, and τ(1 − τ), which is −M dτ/dM.
///
/// The whole parts sum exactly, so Στ − ε keeps its digits as ε nears K or any count of weak sensors.
struct Residual {
    scale: f64,
}

impl Kernel<3> for Residual {
    #[inline(always)]
    fn terms<S: Simd>(&self, h: Lanes<S>) -> [Lanes<S>; 3] {
        let a = h * self.scale;
        residual(a * a)
    }
}

#[inline(always)]
fn residual<S: Simd>(snr: Lanes<S>) -> [Lanes<S>; 3] {
    let tau = (snr + 1.0).recip();
    let (complement, zero) = (snr * tau, snr.splat(0.0));
    let whole = snr.if_below(1.0, snr.splat(1.0), zero);
    [whole, snr.if_below(1.0, zero - complement, tau), complement * tau]
}
