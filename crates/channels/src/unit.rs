//! What a number says about a channel.

use std::{fmt, str::FromStr};

use crate::ParseError;

/// The unit in which gains are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Unit {
    /// `amplitude`: the coefficient h, real or complex.
    #[default]
    Amplitude,
    /// `power`: |h|².
    Power,
    /// `db`: 10 log₁₀ |h|².
    Db,
    /// `loss-db`: −10 log₁₀ |h|².
    LossDb,
}

impl Unit {
    pub(crate) fn in_words(self) -> &'static str {
        match self {
            Self::Amplitude => "amplitudes",
            Self::Power => "power gains",
            Self::Db => "gains in dB",
            Self::LossDb => "losses in dB",
        }
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Amplitude => "amplitude",
            Self::Power => "power",
            Self::Db => "db",
            Self::LossDb => "loss-db",
        })
    }
}

impl FromStr for Unit {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let name = text.trim().to_lowercase().replace('_', "-");
        [Self::Amplitude, Self::Power, Self::Db, Self::LossDb]
            .into_iter()
            .find(|unit| unit.to_string() == name)
            .ok_or_else(|| {
                ParseError::new(text, "is not a unit; use amplitude, power, db or loss-db")
            })
    }
}
