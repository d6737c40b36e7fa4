//! What the prover reports.

use std::fmt;

use aircomp_kernel::Certificate;
use aircomp_kernel::step::Obligation;
use aircomp_model::Model;

use crate::Counterexample;

/// The answer for one obligation, or for a whole model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// It holds for every size and all admissible data, and the kernel has checked why.
    Proved,
    /// It fails on data that were confirmed in exact or outward-rounded arithmetic.
    Refuted,
    /// Neither a proof nor a counterexample was found.
    Unknown,
}

#[derive(Clone, Debug)]
pub(crate) enum Finding {
    Proved,
    Refuted(Counterexample),
    Unknown(String),
}

/// How one obligation was settled.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub(crate) obligation: Obligation,
    pub(crate) statement: String,
    pub(crate) finding: Finding,
    pub(crate) notes: Vec<String>,
}

/// The outcome of each obligation of a model, and a certificate if all are proved.
#[derive(Clone, Debug)]
pub struct Proof {
    pub(crate) model: Model,
    pub(crate) obligations: Vec<Outcome>,
    pub(crate) certificate: Option<Certificate>,
    pub(crate) sizes_stuck_at_one: Vec<String>,
    pub(crate) seconds: f64,
}

impl Outcome {
    /// `defined`, `feasible`, `value`, `kkt`, `global`, or the name of a claim.
    pub fn name(&self) -> &str {
        self.obligation.name()
    }

    /// Whether it is a claim, which may have any name, `global` included.
    pub fn is_claim(&self) -> bool {
        matches!(self.obligation, Obligation::Claim(_))
    }

    /// Its name, after the word `claim` if a claim would otherwise pass for another obligation.
    #[doc(hidden)]
    pub fn label(&self) -> String {
        self.obligation.label()
    }

    /// Ways in which the verdict may say less than it seems to.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// What had to be shown.
    pub fn statement(&self) -> &str {
        &self.statement
    }

    /// Whether it holds.
    pub fn verdict(&self) -> Verdict {
        match self.finding {
            Finding::Proved => Verdict::Proved,
            Finding::Refuted(_) => Verdict::Refuted,
            Finding::Unknown(_) => Verdict::Unknown,
        }
    }

    /// Present if it is refuted.
    pub fn counterexample(&self) -> Option<&Counterexample> {
        match &self.finding {
            Finding::Refuted(counterexample) => Some(counterexample),
            _ => None,
        }
    }

    /// Where the search stuck. Present if the verdict is unknown.
    pub fn reason(&self) -> Option<&str> {
        match &self.finding {
            Finding::Unknown(reason) => Some(reason),
            _ => None,
        }
    }
}

impl Proof {
    /// Proved if every obligation is, refuted if any is, and otherwise unknown.
    pub fn verdict(&self) -> Verdict {
        match &self.certificate {
            Some(_) => Verdict::Proved,
            None if self.obligations.iter().any(|it| it.verdict() == Verdict::Refuted) => {
                Verdict::Refuted
            }
            None => Verdict::Unknown,
        }
    }

    /// The model that it is about.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Those of the closed form, then the claims.
    pub fn obligations(&self) -> &[Outcome] {
        &self.obligations
    }

    /// Present if the model is proved. Its text has been replayed by the kernel.
    pub fn certificate(&self) -> Option<&Certificate> {
        self.certificate.as_ref()
    }

    /// The sizes that are 1 in all data found that meet the assumptions. What is proved may then say
    /// nothing of larger ones.
    pub fn sizes_stuck_at_one(&self) -> &[String] {
        &self.sizes_stuck_at_one
    }

    /// The time taken.
    pub fn seconds(&self) -> f64 {
        self.seconds
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Proved => "proved",
            Self::Refuted => "refuted",
            Self::Unknown => "unknown",
        })
    }
}
