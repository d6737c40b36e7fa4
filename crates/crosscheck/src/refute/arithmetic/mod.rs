//! Arithmetic whose every answer is certain: exact where it can be, and otherwise an enclosure.

mod dual;
mod interval;
mod real;
mod system;

pub(super) use dual::{Domain, Dual};
pub use real::Real;
pub(super) use system::{eliminate, enclose_solution};

/// Why there is no number.
#[derive(Clone, Debug)]
pub(super) enum Gap {
    /// There certainly is none.
    Undefined(String),
    /// There is none, unless a `min` or `max` takes it for an infinity, perhaps of a known sign.
    Pole(String, Option<std::cmp::Ordering>),
    /// The precision or the work ran out before that was settled.
    Unsure,
}

pub(super) type Outcome<T> = Result<T, Gap>;

impl Gap {
    /// The cause, if a whole expression with this gap certainly has no value.
    pub fn cause(self) -> Option<String> {
        match self {
            Self::Undefined(cause) | Self::Pole(cause, _) => Some(cause),
            Self::Unsure => None,
        }
    }

    /// The gap of an expression that has a part with this one.
    pub fn passed_on(self) -> Self {
        match self {
            Self::Pole(cause, _) => Self::Pole(cause, None),
            other => other,
        }
    }
}
