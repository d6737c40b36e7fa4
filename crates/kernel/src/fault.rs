//! Why a step or an expression is not accepted.
#![allow(missing_docs)]

use crate::algebra::{Ratio, Sign};

#[derive(Clone, Debug, thiserror::Error)]
pub enum Fault {
    /// A side condition or a goal is not among the known facts.
    #[error("it is not known that {what} {sign}")]
    Needs {
        what: String,
        value: Ratio,
        sign: Sign,
        /// The condition holds wherever the expression has a value at all.
        necessary: bool,
    },
    #[error("{0}")]
    Invalid(String),
    /// A claim is about no data, or no two of them.
    #[error("{0}")]
    Empty(String),
    #[error("{0} is beyond the kernel")]
    Unsupported(String),
    #[error("this is too large for the kernel to work out")]
    TooLarge,
}

pub type Checked<T> = Result<T, Fault>;

pub(crate) fn invalid<T>(reason: impl Into<String>) -> Checked<T> {
    Err(Fault::Invalid(reason.into()))
}

pub(crate) fn unsupported<T>(what: impl Into<String>) -> Checked<T> {
    Err(Fault::Unsupported(what.into()))
}
