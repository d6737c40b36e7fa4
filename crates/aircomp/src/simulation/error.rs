//! Why a simulation cannot start.

use aircomp_model::DataError;

/// Settings or data that do not make a simulation. A draw that fails is counted, and is no error.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SimulationError {
    /// A setting is out of range, or does not suit the model.
    #[error("{0}")]
    Setting(String),
    /// The data does not fit the model.
    #[error("{place}: {cause}")]
    #[non_exhaustive]
    Data {
        /// The model, and the swept value if there is one.
        place: String,
        /// What is wrong.
        cause: DataError,
    },
    /// The system gave no threads.
    #[error("cannot start the threads: {0}")]
    Threads(String),
}

pub(super) fn require(holds: bool, cause: impl FnOnce() -> String) -> Result<(), SimulationError> {
    if holds { Ok(()) } else { Err(SimulationError::Setting(cause())) }
}
