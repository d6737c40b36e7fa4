//! Settings that describe no distribution.

/// Why a [`Fading`](super::Fading) or a [`PathLoss`](super::PathLoss) cannot be made.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum FadingError {
    /// A number is not finite, or is outside its range.
    #[error("{name} must be {range}, but is {value}")]
    #[non_exhaustive]
    Setting {
        /// What the number stands for.
        name: &'static str,
        /// Its range, in words.
        range: &'static str,
        /// The number.
        value: f64,
    },
    /// A list is empty.
    #[error("there are no {0}; give at least one")]
    Empty(&'static str),
    /// The gains to resample do not divide into whole instances.
    #[error("{gains} gains do not make whole instances of {sensors} sensors")]
    #[non_exhaustive]
    Ragged {
        /// The number of gains.
        gains: usize,
        /// The number of sensors in an instance.
        sensors: usize,
    },
    /// A path loss overflows or underflows.
    #[error("the path loss at distance {0} is beyond the range of double precision")]
    OutOfRange(f64),
    /// The distances and the resampled instances disagree on the number of sensors.
    #[error("there are distances for {distances} sensors, but the instances have {sensors}")]
    #[non_exhaustive]
    Sensors {
        /// The number of distances.
        distances: usize,
        /// The number of sensors in an instance.
        sensors: usize,
    },
}

/// `value`, if it is finite and `admitted`. A zero loses its sign, so that it has one spelling.
pub(super) fn setting(
    name: &'static str,
    value: f64,
    admitted: bool,
    range: &'static str,
) -> Result<f64, FadingError> {
    let sound = admitted && value.is_finite();
    if sound { Ok(value + 0.0) } else { Err(FadingError::Setting { name, range, value }) }
}

pub(super) fn positive(name: &'static str, value: f64) -> Result<f64, FadingError> {
    setting(name, value, value > 0.0, "positive and finite")
}

pub(super) fn not_negative(name: &'static str, value: f64) -> Result<f64, FadingError> {
    setting(name, value, value >= 0.0, "finite and not negative")
}
