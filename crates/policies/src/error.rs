//! Bad input, and instances that have no answer.

/// A budget, limit or noise power that is not a positive finite number.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[error("{name} must be positive and finite, but is {value}")]
pub struct SettingError {
    name: &'static str,
    value: f64,
}

pub(crate) fn positive(name: &'static str, value: f64) -> Result<f64, SettingError> {
    if value > 0.0 && value.is_finite() { Ok(value) } else { Err(SettingError { name, value }) }
}

/// Why a closed form gives no optimum for an instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NoOptimum {
    /// No power meets the error limit, since each sensor with h = 0 adds 1 to the error.
    #[error("infeasible: eps must exceed the number of zero gains, which is {zero_gains}")]
    Infeasible {
        /// The number of sensors with h = 0.
        zero_gains: usize,
    },
    /// A signal-to-noise ratio or a result overflows or underflows.
    #[error("the data or the optimum is beyond the range of double precision")]
    OutOfRange,
    /// An instance of a batch holds an amplitude that is negative or not finite.
    #[error("the amplitude of sensor {} is negative or not finite", index + 1)]
    BadAmplitude {
        /// Its position in the instance, counted from 0. The message counts from 1.
        index: usize,
    },
}

/// Buffers whose lengths do not make a batch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BatchError {
    /// K is zero.
    #[error("an instance needs at least one sensor")]
    NoSensors,
    /// A buffer does not hold K numbers for each outcome.
    #[error("`{buffer}` holds {found} numbers, not {sensors} for each of {instances} outcomes")]
    #[non_exhaustive]
    Length {
        /// The argument at fault.
        buffer: &'static str,
        /// Its length.
        found: usize,
        /// K.
        sensors: usize,
        /// The number of outcomes.
        instances: usize,
    },
}
