//! Whose values a simulation holds: the closed form's, or a solver's.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::Answer;

pub(super) const CLOSED_FORM: &str = "closed-form";
/// Stands for either, in a shard that was written without this record.
pub(super) const UNRECORDED: &str = "unrecorded";

/// The values that are not the closed form's. It is stored in a shard.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Sources {
    /// How many each solver gave.
    pub solvers: BTreeMap<String, u64>,
    /// Those among them on whose draws the closed form applies, and is wrong.
    pub corrected: u64,
}

impl Sources {
    /// Counts an optimum.
    pub fn add(&mut self, answer: &Answer) {
        if let Some(solver) = answer.solver {
            *self.solvers.entry(solver.name().to_owned()).or_default() += 1;
            self.corrected += u64::from(answer.warning.is_some());
        }
    }

    pub fn merge(&mut self, other: &Self) {
        for (solver, count) in &other.solvers {
            *self.solvers.entry(solver.clone()).or_default() += count;
        }
        self.corrected += other.corrected;
    }

    pub fn total(&self) -> u64 {
        self.solvers.values().fold(0, |sum, &count| sum.saturating_add(count))
    }
}
