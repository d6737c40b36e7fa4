//! The result of a simulation.

use aircomp_crosscheck::figures::significant;
use aircomp_simulate::Tally;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::shard::Origin;
use super::sources::{CLOSED_FORM, Sources};
use super::{Miss, Outage, Shard};

/// The statistics of one model's optimal objective, at one value of a sweep.
///
/// The mean, its interval and the quantiles are of the draws that have an optimum. A statistic that
/// does not exist is NaN. Read [`warnings`](Self::warnings) before any of them.
#[derive(Clone, Debug)]
pub struct Estimate {
    pub(super) setup: Setup,
    pub(super) tally: Tally,
    pub(super) sources: Sources,
    pub(super) seconds: f64,
    pub(super) origin: Option<Origin>,
}

/// What was simulated. It is stored in a shard.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Setup {
    pub model: String,
    pub parameters: Map<String, Value>,
    pub over: Option<(String, f64)>,
    pub fading: String,
    pub seed: u64,
    /// Those of all shards together.
    pub draws: u64,
    pub confidence: f64,
    pub quantiles: Vec<f64>,
    pub solver: String,
    pub doubts: Vec<String>,
}

impl Estimate {
    /// The model's name.
    pub fn model(&self) -> &str {
        &self.setup.model
    }

    /// The sizes and the parameters, but for the channel, in the form of `--data`.
    pub fn parameters(&self) -> &Map<String, Value> {
        &self.setup.parameters
    }

    /// The swept name, and its value here.
    pub fn over(&self) -> Option<(&str, f64)> {
        self.setup.over.as_ref().map(|(name, value)| (name.as_str(), *value))
    }

    /// The fading, as text.
    pub fn fading(&self) -> &str {
        &self.setup.fading
    }

    /// The seed of the draws.
    pub fn seed(&self) -> u64 {
        self.setup.seed
    }

    /// The part of the draws that it covers, if not all.
    pub fn shard(&self) -> Option<Shard> {
        self.origin.as_ref().map(Origin::shard)
    }

    /// What is tried first on each draw: `closed-form`, `kkt` or `argmin`.
    pub fn solver(&self) -> &str {
        &self.setup.solver
    }

    /// Who gave the values: `closed-form` and each solver that gave any, with their number.
    pub fn values_by(&self) -> Vec<(&str, u64)> {
        let own = (CLOSED_FORM, self.draws() - self.failed() - self.sources.total());
        let solvers = self.sources.solvers.iter().map(|(name, &count)| (name.as_str(), count));
        [own].into_iter().chain(solvers).filter(|&(_, count)| count > 0).collect()
    }

    /// The names of [`values_by`](Self::values_by) as one word, such as `kkt` or `closed-form+kkt`.
    pub fn values_from(&self) -> String {
        match &self.values_by()[..] {
            [] => self.solver().to_owned(),
            all => all.iter().map(|&(name, _)| name).collect::<Vec<_>>().join("+"),
        }
    }

    /// The values that are not the closed form's, though it was tried first.
    pub fn stand_ins(&self) -> u64 {
        if self.solver() == CLOSED_FORM { self.sources.total() } else { 0 }
    }

    /// The draws that were solved one by one, for want of a value from the closed form's objective.
    pub fn solved_singly(&self) -> u64 {
        self.tally.careful()
    }

    /// The draws that were made, the failed ones included.
    pub fn draws(&self) -> u64 {
        self.tally.draws()
    }

    /// The draws that were to be made.
    pub fn planned(&self) -> u64 {
        let all = self.setup.draws;
        let draws = self.shard().map_or(0..all, |shard| shard.draws(all));
        draws.end - draws.start
    }

    /// Whether the run was stopped before its last draw.
    pub fn is_partial(&self) -> bool {
        self.draws() < self.planned()
    }

    /// The draws that have no optimum, for any reason.
    pub fn failed(&self) -> u64 {
        self.tally.failed()
    }

    /// The draws that have no optimum for this reason.
    pub fn missed(&self, miss: Miss) -> u64 {
        self.tally.missed(miss)
    }

    /// The mean of the optimal objective.
    pub fn mean(&self) -> f64 {
        self.tally.mean()
    }

    /// The standard error of the mean.
    pub fn standard_error(&self) -> f64 {
        self.tally.standard_error()
    }

    /// The confidence of the intervals.
    pub fn confidence(&self) -> f64 {
        self.setup.confidence
    }

    /// Student's interval for the mean. It is false if there is a [`heavy_tail`](Self::heavy_tail).
    pub fn interval(&self) -> [f64; 2] {
        self.tally.interval(self.confidence())
    }

    /// The sample's quantile at any level, within [`QUANTILE_ERROR`](super::QUANTILE_ERROR).
    pub fn quantile(&self, level: f64) -> f64 {
        self.tally.quantile(level)
    }

    /// Each level that was asked for, with its quantile.
    pub fn quantiles(&self) -> Vec<(f64, f64)> {
        self.setup.quantiles.iter().map(|&level| (level, self.quantile(level))).collect()
    }

    /// The outage at each threshold that was asked for.
    pub fn outages(&self) -> Vec<Outage> {
        self.tally.outages(self.confidence())
    }

    /// The estimated α of a tail that falls as x^−α, if it is too heavy for the interval to hold.
    pub fn heavy_tail(&self) -> Option<f64> {
        self.tally.heavy_tail()
    }

    /// The time that it took; for merged shards, the sum of theirs.
    pub fn seconds(&self) -> f64 {
        self.seconds
    }

    /// All that a reader must know before trusting the numbers.
    pub fn warnings(&self) -> Vec<String> {
        let (draws, planned) = (self.draws(), self.planned());
        let partial = self.is_partial();
        let partial = partial.then(|| format!("partial: stopped after {draws} of {planned} draws"));
        let missed = |(miss, word)| {
            let (first, reason) = self.tally.first_missed(miss)?;
            Some(format!(
                "{} of {draws} draws are {word}, and the mean and the quantiles leave them out; \
                 the first is draw {}: {reason}",
                self.missed(miss),
                first.saturating_add(1)
            ))
        };
        let tail = self.heavy_tail().map(|index| {
            let index = format!(" (tail index about {})", significant(index, 2));
            format!(
                "heavy tail{}: a few draws decide the mean, which may be infinite, and its interval \
                 cannot be trusted; use the quantiles or an outage",
                if self.heavy_tail() > Some(0.0) { &index } else { "" }
            )
        });
        let few = (draws > self.failed() && !self.tally.shows_tails())
            .then(|| "too few draws to tell whether the tail is too heavy for the interval".into());
        let corrected = (self.sources.corrected > 0).then(|| {
            format!(
                "the closed form is not optimal on {} of {draws} draws, whose values are a \
                 solver's optimum and not the formula's",
                self.sources.corrected
            )
        });
        let doubts = self.setup.doubts.iter().cloned().chain(corrected);
        let misses = MISSES.into_iter().filter_map(missed);
        partial.into_iter().chain(doubts).chain(misses).chain(tail).chain(few).collect()
    }
}

pub(super) const MISSES: [(Miss, &str); 3] = [
    (Miss::Infeasible, "infeasible"),
    (Miss::Unbounded, "unbounded"),
    (Miss::Undecided, "undecided"),
];
