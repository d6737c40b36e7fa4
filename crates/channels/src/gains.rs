//! The channels of one instance.

use num_complex::Complex64;

use crate::Unit;

/// The channels from K ≥ 1 sensors to the receiver: finite amplitudes |h| ≥ 0, and their phases.
#[derive(Clone, Debug, PartialEq)]
pub struct Channels {
    amplitudes: Vec<f64>,
    phases: Option<Vec<f64>>,
    /// The numbers as they were given, where there are phases.
    coefficients: Option<Vec<Complex64>>,
}

impl Channels {
    /// From real coefficients h. A negative one is a channel with phase π.
    pub fn from_amplitudes(h: impl AsRef<[f64]>) -> Result<Self, GainError> {
        Self::from_unit(h, Unit::Amplitude)
    }

    /// From power gains |h|².
    pub fn from_power_gains(gains: impl AsRef<[f64]>) -> Result<Self, GainError> {
        Self::from_unit(gains, Unit::Power)
    }

    /// From gains in decibels, 10 log₁₀ |h|².
    pub fn from_db(gains: impl AsRef<[f64]>) -> Result<Self, GainError> {
        Self::from_unit(gains, Unit::Db)
    }

    /// From path losses in decibels, −10 log₁₀ |h|².
    pub fn from_loss_db(losses: impl AsRef<[f64]>) -> Result<Self, GainError> {
        Self::from_unit(losses, Unit::LossDb)
    }

    /// From complex coefficients h.
    pub fn from_complex(h: impl AsRef<[Complex64]>) -> Result<Self, GainError> {
        Self::convert(h.as_ref().iter().copied(), Unit::Amplitude)
    }

    /// From real numbers in a unit that is known only at run time.
    pub fn from_unit(values: impl AsRef<[f64]>, unit: Unit) -> Result<Self, GainError> {
        Self::convert(values.as_ref().iter().map(Complex64::from), unit)
    }

    pub(crate) fn convert(
        values: impl Iterator<Item = Complex64> + Clone,
        unit: Unit,
    ) -> Result<Self, GainError> {
        let mut amplitudes = Vec::with_capacity(values.size_hint().0);
        for (index, value) in values.clone().enumerate() {
            amplitudes
                .push(amplitude(value, unit).map_err(|fault| GainError::Value { index, fault })?);
        }
        if amplitudes.is_empty() {
            return Err(GainError::Empty);
        }
        let rotated = unit == Unit::Amplitude && values.clone().any(|h| h.im != 0.0 || h.re < 0.0);
        let phases = rotated.then(|| values.clone().map(undoing_phase).collect());
        Ok(Self { amplitudes, phases, coefficients: rotated.then(|| values.collect()) })
    }

    /// The number of sensors, K.
    pub fn sensors(&self) -> usize {
        self.amplitudes.len()
    }

    /// |h| for each sensor.
    pub fn amplitudes(&self) -> &[f64] {
        &self.amplitudes
    }

    /// h itself for each sensor.
    pub fn coefficients(&self) -> Vec<Complex64> {
        let real = || self.amplitudes.iter().map(Complex64::from).collect();
        self.coefficients.clone().unwrap_or_else(real)
    }

    /// A warning, if these numbers, which were given as amplitudes, look like decibels.
    #[doc(hidden)]
    pub fn doubt(&self) -> Option<String> {
        crate::text::doubt(self.coefficients(), Unit::Amplitude, false)
    }

    /// The phase that each sensor must use, −arg h, in radians from −π to π.
    ///
    /// `None` when every channel is real and not negative.
    pub fn phases(&self) -> Option<&[f64]> {
        self.phases.as_deref()
    }
}

/// |h| for one number in `unit`.
pub(crate) fn amplitude(value: Complex64, unit: Unit) -> Result<f64, GainFault> {
    if !value.is_finite() {
        return Err(GainFault::NotFinite);
    }
    let h = match unit {
        Unit::Amplitude if value.im == 0.0 => value.re.abs(),
        Unit::Amplitude => value.norm(),
        _ if value.im != 0.0 => return Err(GainFault::Complex(unit)),
        Unit::Power if value.re < 0.0 => return Err(GainFault::NegativePower),
        Unit::Power => value.re.abs().sqrt(),
        Unit::Db => 10f64.powf(value.re / 20.0),
        Unit::LossDb => 10f64.powf(-value.re / 20.0),
    };
    let underflowed = h == 0.0 && value.re != 0.0;
    if h.is_infinite() || underflowed { Err(GainFault::OutOfRange) } else { Ok(h) }
}

/// −arg h. Real channels are set apart so that the sign of a zero never picks −π or −0.
fn undoing_phase(h: Complex64) -> f64 {
    if h.im != 0.0 {
        -h.arg()
    } else if h.re < 0.0 {
        std::f64::consts::PI
    } else {
        0.0
    }
}

/// Why some numbers are not the channels of an instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum GainError {
    /// There are no numbers.
    #[error("there are no gains; an instance needs at least one sensor")]
    Empty,
    /// One of the numbers is at fault.
    #[error("gain {} {fault}", index + 1)]
    Value {
        /// Its position, counted from 0. The message counts from 1.
        index: usize,
        /// What is wrong with it.
        fault: GainFault,
    },
}

/// Why one number is not a gain.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum GainFault {
    /// NaN or an infinity.
    #[error("is not a finite number")]
    NotFinite,
    /// A power gain below zero.
    #[error("is negative, which a power gain cannot be; is it in decibels?")]
    NegativePower,
    /// A complex number in a unit that has no phase.
    #[error("is complex, which a gain in the unit `{0}` cannot be")]
    Complex(Unit),
    /// The amplitude overflows or underflows.
    #[error("gives an amplitude beyond the range of double precision")]
    OutOfRange,
}
