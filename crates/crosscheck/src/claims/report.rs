//! What the instances showed of one claim.

use std::fmt;

use aircomp_model::Data;

/// How a claim fared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Standing {
    /// It held wherever it could be decided. That is evidence, not proof.
    Holds,
    /// There is a counterexample.
    False,
    /// It could never be decided, or it is strict and its sides were equal on ordinary data.
    Unclear,
    /// No instance with a confirmed optimum met its `where`.
    Untested,
}

impl fmt::Display for Standing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Holds => "holds",
            Self::False => "false",
            Self::Unclear => "unclear",
            Self::Untested => "untested",
        })
    }
}

/// The numerical test of one claim. It displays as a line of a report.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ClaimReport {
    /// The claim's name.
    pub name: String,
    /// How it fared.
    pub standing: Standing,
    /// On how many instances it held.
    pub held: usize,
    /// The numbers that refute it, or why it is unclear or untested.
    pub reason: Option<String>,
    /// Every size and parameter of an instance on which it is false.
    pub counterexample: Option<Data>,
    /// The tolerance at which a check of that instance shows it, if the default is too wide.
    pub tolerance: Option<f64>,
}

impl fmt::Display for ClaimReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { name, standing, held, .. } = self;
        match &self.reason {
            Some(reason) => write!(f, "claim {name} is {standing}: {reason}"),
            None if *held == 1 => write!(f, "claim {name} holds"),
            None => write!(f, "claim {name} holds on {held} instances"),
        }
    }
}
