//! Small-scale fading: the distributions of the power gain about its mean.

use std::f64::consts::PI;
use std::fmt;
use std::sync::Arc;

use num_complex::Complex64;
use pulp::{Scalar, Simd};

use super::math::{
    exp, exponential, exponential_quantile, ln, normal, quarter_sine, signed_uniform, uniform,
};
use super::stream::{Place, Purpose, digest};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Multipath {
    Steady { mean: f64 },
    Rayleigh { mean: f64 },
    Rician { factor: f64, mean: f64 },
    Nakagami { m: f64, mean: f64 },
    Gains(Arc<[f64]>),
    Instances { gains: Arc<[f64]>, sensors: usize },
}

impl Multipath {
    /// Writes the power gains from `place` on. `draws` is the same place, counted in draws.
    #[inline(always)]
    pub fn fill<S: Simd>(&self, place: Place, draws: Place, out: &mut [f64]) {
        let mut magnitudes = place.stream(Purpose::Magnitude);
        match *self {
            Self::Steady { mean } => out.fill(mean),
            Self::Rayleigh { mean } => {
                // Two short loops overlap their iterations better than one long one.
                for gain in &mut *out {
                    *gain = uniform(magnitudes.bits());
                }
                for gain in out {
                    *gain = mean * exponential_quantile::<S>(*gain);
                }
            }
            Self::Rician { factor, mean } => {
                let mut angles = place.stream(Purpose::ScatterAngle);
                let (direct, scattered_power) = (factor.sqrt(), mean / (1.0 + factor));
                for gain in out {
                    let scattered = exponential::<S>(magnitudes.bits()).sqrt();
                    let sine = quarter_sine::<S>(signed_uniform(angles.bits()));
                    // |direct − scattered·exp(iθ)|² as two squares, which cannot cancel in a fade.
                    let gap = direct - scattered;
                    *gain = scattered_power * (gap * gap + 4.0 * direct * scattered * sine * sine);
                }
            }
            Self::Nakagami { m, mean } if m >= 1.0 => gamma::<S>(m, mean / m, place, out),
            Self::Nakagami { m, mean } => {
                // Γ(m) is distributed as Γ(m + 1) U^(1/m).
                gamma::<S>(m + 1.0, mean / m, place, out);
                let (mut boosts, power) = (place.stream(Purpose::Boost), m.recip());
                for gain in out {
                    *gain *= exp::<S>(power * ln::<S>(uniform(boosts.bits())));
                }
            }
            Self::Gains(ref gains) => out.fill_with(|| gains[magnitudes.below(gains.len())]),
            Self::Instances { ref gains, sensors } => {
                let mut choices = draws.stream(Purpose::Magnitude);
                for draw in out.chunks_exact_mut(sensors) {
                    let first = choices.below(gains.len() / sensors) * sensors;
                    draw.copy_from_slice(&gains[first..][..sensors]);
                }
            }
        }
    }

    /// The phases that go with the gains from `place` on.
    pub fn phases(&self, place: Place) -> impl Iterator<Item = f64> {
        let [mut phases, mut magnitudes, mut angles] =
            [Purpose::Phase, Purpose::Magnitude, Purpose::ScatterAngle].map(|it| place.stream(it));
        std::iter::repeat_with(move || match *self {
            Self::Steady { .. } => 0.0,
            Self::Rician { factor, .. } => {
                let scattered = exponential::<Scalar>(magnitudes.bits()).sqrt();
                let angle = PI * signed_uniform(angles.bits());
                (factor.sqrt() - Complex64::from_polar(scattered, angle)).arg()
            }
            _ => PI * signed_uniform(phases.bits()),
        })
    }
}

/// Gamma numbers of a shape of at least 1, by the method of Marsaglia and Tsang.
///
/// Every number gets one attempt in SIMD. The few that are rejected, under 5%, try again alone.
#[inline(always)]
fn gamma<S: Simd>(shape: f64, scale: f64, place: Place, out: &mut [f64]) {
    attempt_gamma::<S>(shape, place, out);
    for (offset, value) in out.iter_mut().enumerate() {
        if value.is_nan() {
            let mut again = place.retry(offset);
            while value.is_nan() {
                attempt_gamma::<S>(shape, again, std::slice::from_mut(value));
                again = again.retry(0);
            }
        }
        *value *= scale;
    }
}

/// Writes NaN for a rejection.
#[inline(always)]
fn attempt_gamma<S: Simd>(shape: f64, place: Place, out: &mut [f64]) {
    let mut radii = place.stream(Purpose::Magnitude);
    let mut angles = place.stream(Purpose::ScatterAngle);
    let mut trials = place.stream(Purpose::Acceptance);
    let d = shape - 1.0 / 3.0;
    let c = 1.0 / (3.0 * d.sqrt());
    for value in out {
        let x = normal::<S>(radii.bits(), angles.bits());
        let root = 1.0 + c * x;
        let v = root * root * root;
        let log_chance = 0.5 * x * x + d * (1.0 - v + ln::<S>(v));
        let accepted = (v > 0.0) & (exponential::<S>(trials.bits()) > -log_chance);
        *value = if accepted { d * v } else { f64::NAN };
    }
}

impl fmt::Display for Multipath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Steady { mean } => write!(f, "steady(gain={mean:?})"),
            Self::Rayleigh { mean } => write!(f, "rayleigh(mean={mean:?})"),
            Self::Rician { factor, mean } => write!(f, "rician(factor={factor:?}, mean={mean:?})"),
            Self::Nakagami { m, mean } => write!(f, "nakagami(m={m:?}, mean={mean:?})"),
            Self::Gains(gains) => {
                write!(f, "resampled(gains={}, digest={:016x})", gains.len(), digest(gains))
            }
            Self::Instances { gains, sensors } => {
                let (count, digest) = (gains.len() / sensors, digest(gains));
                write!(f, "resampled(instances={count}, sensors={sensors}, digest={digest:016x})")
            }
        }
    }
}
