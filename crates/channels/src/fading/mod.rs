//! Random channels.

mod error;
mod math;
mod multipath;
mod path_loss;
mod stream;

pub use error::FadingError;
pub use path_loss::PathLoss;

use std::fmt;
use std::sync::Arc;

use num_complex::Complex64;
use pulp::{Arch, Simd, WithSimd};

use error::{not_negative, positive, setting};
use multipath::Multipath;
use stream::Place;

/// A distribution of channels: small-scale fading, times any path loss, times any shadowing.
///
/// The three factors are independent, as are the draws. A draw is a function of the seed, its number
/// and the count of sensors, so draws can be made in any order and in batches of any size.
/// Instruction sets differ only in rounding.
///
/// It displays as a text that tells it from every other distribution.
///
/// ```
/// use aircomp_channels::{Fading, PathLoss};
///
/// let cell = PathLoss::in_ring(10.0, 100.0, 3.0, 30.0)?;
/// let fading = Fading::rayleigh(1.0)?.with_path_loss(cell)?.with_shadowing(8.0)?;
/// let (mut ten_draws, mut last) = ([0.0; 40], [0.0; 4]);
/// fading.power_gains(7, 0, 4, &mut ten_draws);
/// fading.power_gains(7, 9, 4, &mut last);
/// assert_eq!(ten_draws[36..], last);
/// # Ok::<(), aircomp_channels::FadingError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Fading {
    multipath: Multipath,
    path_loss: Option<PathLoss>,
    shadowing_db: f64,
    /// How many gains in a row belong to one sensor, and share its path loss and shadowing.
    paths: usize,
}

const MEAN: &str = "the mean power gain";

impl Fading {
    /// No small-scale fading: every sensor has this power gain, before path loss and shadowing.
    pub fn steady(gain: f64) -> Result<Self, FadingError> {
        Ok(Self::of(Multipath::Steady { mean: positive(MEAN, gain)? }))
    }

    /// Rayleigh fading: |h|² is exponential. Fades reach down to 3e-20 of the mean.
    pub fn rayleigh(mean_gain: f64) -> Result<Self, FadingError> {
        Ok(Self::of(Multipath::Rayleigh { mean: positive(MEAN, mean_gain)? }))
    }

    /// Rician fading. The K-factor is the direct power over the scattered power, not in decibels.
    pub fn rician(k_factor: f64, mean_gain: f64) -> Result<Self, FadingError> {
        let factor = not_negative("the Rician K-factor", k_factor)?;
        Ok(Self::of(Multipath::Rician { factor, mean: positive(MEAN, mean_gain)? }))
    }

    /// Nakagami fading: |h|² has a gamma distribution of shape m, from ½ to 1e9.
    pub fn nakagami(m: f64, mean_gain: f64) -> Result<Self, FadingError> {
        // The sampler's test of acceptance has an error of about m times the rounding unit.
        let m = setting("the Nakagami m", m, (0.5..=1e9).contains(&m), "from 0.5 to 1e9")?;
        Ok(Self::of(Multipath::Nakagami { m, mean: positive(MEAN, mean_gain)? }))
    }

    /// Each sensor takes one of these power gains at random, with replacement.
    pub fn resample(power_gains: &[f64]) -> Result<Self, FadingError> {
        Ok(Self::of(Multipath::Gains(pool(power_gains)?)))
    }

    /// Each draw takes one whole instance at random, with replacement, which keeps the differences
    /// and correlations between sensors. `power_gains` holds the instances one after another.
    pub fn resample_instances(power_gains: &[f64], sensors: usize) -> Result<Self, FadingError> {
        let gains = pool(power_gains)?;
        if !gains.len().is_multiple_of(sensors) {
            return Err(FadingError::Ragged { gains: gains.len(), sensors });
        }
        Ok(Self::of(Multipath::Instances { gains, sensors }))
    }

    fn of(multipath: Multipath) -> Self {
        Self { multipath, path_loss: None, shadowing_db: 0.0, paths: 1 }
    }

    /// The same with this path loss, in place of any earlier one.
    pub fn with_path_loss(self, path_loss: PathLoss) -> Result<Self, FadingError> {
        match (&self.multipath, path_loss.sensors()) {
            (&Multipath::Instances { sensors, .. }, Some(distances)) if sensors != distances => {
                Err(FadingError::Sensors { distances, sensors })
            }
            _ => Ok(Self { path_loss: Some(path_loss), ..self }),
        }
    }

    /// The same with log-normal shadowing of this standard deviation, drawn anew for each sensor in
    /// each draw. Its mean is 0 dB, so it raises the mean power gain.
    pub fn with_shadowing(self, deviation_db: f64) -> Result<Self, FadingError> {
        let shadowing_db = not_negative("the deviation of the shadowing", deviation_db)?;
        Ok(Self { shadowing_db, ..self })
    }

    /// The same for an array whose first index is the sensor's. Each entry fades by itself, and
    /// those of one sensor share its path loss and shadowing. Other methods then count each entry as
    /// a sensor.
    pub fn for_array(&self, shape: &[usize]) -> Self {
        Self { paths: shape.iter().skip(1).product::<usize>().max(1), ..self.clone() }
    }

    /// The number of sensors, if distances or resampled instances fix it.
    pub fn sensors(&self) -> Option<usize> {
        match self.multipath {
            Multipath::Instances { sensors, .. } => Some(sensors),
            _ => Some(self.path_loss.as_ref()?.sensors()? * self.paths),
        }
    }

    /// Fills `out` with |h|² for whole draws, one after another from number `first_draw` on.
    ///
    /// # Panics
    ///
    /// If `out` does not hold whole draws, or `sensors` is not the number that
    /// [`sensors`](Self::sensors) requires.
    pub fn power_gains(&self, seed: u64, first_draw: u64, sensors: usize, out: &mut [f64]) {
        assert!(out.len().is_multiple_of(sensors), "the buffer must hold whole draws");
        assert_eq!(sensors, self.sensors().unwrap_or(sensors), "this fading fixes the sensors");
        Arch::new().dispatch(Fill { fading: self, seed, first_draw, sensors, out });
    }

    /// The coefficients h of one draw, whose |h|² are its [`power_gains`](Self::power_gains).
    ///
    /// Phases are uniform, except that steady channels and the direct part of Rician ones have
    /// phase 0.
    ///
    /// # Panics
    ///
    /// If `sensors` is not the number that [`sensors`](Self::sensors) requires.
    pub fn coefficients(&self, seed: u64, draw: u64, sensors: usize) -> Vec<Complex64> {
        let mut gains = vec![0.0; sensors];
        self.power_gains(seed, draw, sensors, &mut gains);
        let phases = self.multipath.phases(start_of(seed, draw, sensors));
        gains.iter().zip(phases).map(|(gain, at)| Complex64::from_polar(gain.sqrt(), at)).collect()
    }
}

fn pool(gains: &[f64]) -> Result<Arc<[f64]>, FadingError> {
    if gains.is_empty() {
        return Err(FadingError::Empty("gains to resample"));
    }
    gains.iter().map(|&gain| not_negative("a power gain", gain)).collect()
}

fn start_of(seed: u64, draw: u64, sensors: usize) -> Place {
    Place::new(seed, sensors, draw.wrapping_mul(sensors as u64))
}

struct Fill<'a> {
    fading: &'a Fading,
    seed: u64,
    first_draw: u64,
    sensors: usize,
    out: &'a mut [f64],
}

impl WithSimd for Fill<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        let Self { fading, seed, first_draw, sensors, out } = self;
        let place = start_of(seed, first_draw, sensors);
        fading.multipath.fill::<S>(place, Place::new(seed, sensors, first_draw), out);
        if fading.paths == 1 {
            return fading.attenuate::<S>(place, out);
        }
        if fading.path_loss.is_some() || fading.shadowing_db > 0.0 {
            let mut shared = vec![1.0; out.len() / fading.paths];
            fading.attenuate::<S>(start_of(seed, first_draw, sensors / fading.paths), &mut shared);
            for (gains, factor) in out.chunks_mut(fading.paths).zip(shared) {
                gains.iter_mut().for_each(|gain| *gain *= factor);
            }
        }
    }
}

impl Fading {
    /// Applies the path loss and the shadowing to one gain for each sensor.
    #[inline(always)]
    fn attenuate<S: Simd>(&self, place: Place, out: &mut [f64]) {
        if let Some(path_loss) = &self.path_loss {
            path_loss.apply::<S>(place, out);
        }
        if self.shadowing_db > 0.0 {
            path_loss::shadow::<S>(self.shadowing_db, place, out);
        }
    }
}

impl fmt::Display for Fading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.multipath.fmt(f)?;
        if let Some(path_loss) = &self.path_loss {
            write!(f, " * {path_loss}")?;
        }
        if self.shadowing_db > 0.0 {
            write!(f, " * shadowing({:?} dB)", self.shadowing_db)?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn instruction_sets_differ_only_in_rounding() -> Result<(), FadingError> {
        let mut sets = vec![Arch::new()];
        #[cfg(target_arch = "x86_64")]
        sets.extend(pulp::x86::V3::try_new().map(Arch::V3));
        let cell = PathLoss::in_ring(0.0, 50.0, 3.5, 30.0)?;
        let shadowed = Fading::rayleigh(1.0)?.with_path_loss(cell)?.with_shadowing(8.0)?;
        for fading in &[shadowed, Fading::rician(3.0, 1.0)?, Fading::nakagami(0.7, 1.0)?] {
            let gains = |arch: Arch| {
                let mut out = vec![0.0; 7 * 301];
                arch.dispatch(Fill { fading, seed: 1, first_draw: 5, sensors: 7, out: &mut out });
                out
            };
            for &arch in &sets {
                for (found, expected) in gains(arch).into_iter().zip(gains(Arch::Scalar)) {
                    assert!((found / expected - 1.0).abs() < 1e-12, "{fading}: {found} {expected}");
                }
            }
        }
        Ok(())
    }
}
