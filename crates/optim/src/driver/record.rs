//! The best outcome of the starts so far.

use super::attempt::Outcome;
use crate::Status;
use crate::standard::Standard;

pub(super) struct Record {
    pub best: Outcome,
    /// The best optimum, where `best` is a better feasible point that is not confirmed as one.
    pub beaten: Option<Outcome>,
    sign: f64,
}

impl Record {
    pub fn new(first: Outcome, form: &Standard) -> Self {
        Self { best: first, beaten: None, sign: form.layout.sense().sign() }
    }

    pub fn add(&mut self, outcome: Outcome) {
        if self.beats(&outcome, &self.best) {
            let former = std::mem::replace(&mut self.best, outcome);
            if self.best.status != Status::NotConverged {
                self.beaten = None;
            } else if former.status == Status::Optimal {
                self.beaten = Some(former);
            }
        } else if outcome.status == Status::Optimal
            && self.beaten.as_ref().is_some_and(|beaten| self.beats(&outcome, beaten))
        {
            self.beaten = Some(outcome);
        }
    }

    pub fn has_optimum(&self) -> bool {
        self.best.status == Status::Optimal || self.beaten.is_some()
    }

    /// The objective to beat, signed to be least.
    pub fn objective(&self) -> f64 {
        self.sign * self.best.analysis.objective
    }

    fn beats(&self, new: &Outcome, old: &Outcome) -> bool {
        // A feasible point, however poor, overrules a local minimum of the violation.
        let rank = |outcome: &Outcome| match outcome.status {
            Status::Unbounded => 0,
            Status::Optimal => 1,
            Status::NotConverged if outcome.analysis.is_feasible() => 2,
            Status::Infeasible => 3,
            Status::NotConverged => 4,
        };
        let is_below = |a: f64, b: f64, share: f64| a < b - share * b.abs();
        let [objective, held] = [new, old].map(|it| self.sign * it.analysis.objective);
        match (rank(new), rank(old)) {
            (1, 1) => is_below(objective, held, 1e-9),
            (2, 1) => is_below(new.attained, held, 1e-7),
            (1, 2) => !is_below(old.attained, objective, 1e-7),
            (2, 2) => (new.attained, objective) < (old.attained, held),
            (4, 4) => new.analysis.infeasibility < old.analysis.infeasibility,
            (new, old) => new < old,
        }
    }
}
