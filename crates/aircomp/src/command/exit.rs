//! The exit codes, and what ends a command early.

use aircomp::{Report, Status, Verdict, prover};

pub const HELP: &str = "Exit codes: 0 solved, agreed or proved; 1 a disagreement, a refutation, a rejected\n\
certificate, a changed snapshot, or an infeasible or unbounded problem; 2 bad input;\n\
3 undecided.";

/// How a command ends. The greatest of several results decides.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exit {
    #[default]
    Yes,
    Undecided,
    No,
    BadInput,
}

impl Exit {
    pub fn code(self) -> u8 {
        match self {
            Self::Yes => 0,
            Self::No => 1,
            Self::BadInput => 2,
            Self::Undecided => 3,
        }
    }
}

impl From<Status> for Exit {
    fn from(status: Status) -> Self {
        match status {
            Status::Optimal => Self::Yes,
            Status::Infeasible | Status::Unbounded => Self::No,
            _ => Self::Undecided,
        }
    }
}

impl From<Verdict> for Exit {
    fn from(verdict: Verdict) -> Self {
        match verdict {
            Verdict::Agree => Self::Yes,
            Verdict::Disagree => Self::No,
            _ => Self::Undecided,
        }
    }
}

impl From<prover::Verdict> for Exit {
    fn from(verdict: prover::Verdict) -> Self {
        match verdict {
            prover::Verdict::Proved => Self::Yes,
            prover::Verdict::Refuted => Self::No,
            _ => Self::Undecided,
        }
    }
}

impl From<&Report> for Exit {
    fn from(report: &Report) -> Self {
        if report.is_infeasible_or_unbounded() { Self::No } else { report.verdict.into() }
    }
}

/// Why a command stops before its work is done.
#[derive(Debug)]
pub enum Failure {
    /// Bad input or usage, with its place and cause.
    Input(String),
    /// The reader of standard output has gone.
    ClosedPipe,
}

/// Every error of the library is one of input, so `?` turns it into exit code 2.
impl<E: std::error::Error> From<E> for Failure {
    fn from(error: E) -> Self {
        Self::Input(error.to_string())
    }
}
