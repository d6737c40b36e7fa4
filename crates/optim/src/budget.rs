//! The iterations and the time that a whole solve may take, and the record of its progress.

use std::time::{Duration, Instant};

use crate::analysis::MOST_INFEASIBILITY;
use crate::local::Local;
use crate::standard::Standard;
use crate::{Iteration, Options};

pub(crate) struct Budget<'a> {
    options: &'a Options,
    began: Instant,
    limit: usize,
    pub iterations: usize,
    /// The number of the start in hand.
    pub start: usize,
    /// Whether the iterates are those of the search for a feasible point.
    pub is_restoring: bool,
    /// An objective, signed to be least, that the present descent must beat to be worth finishing.
    pub rival: f64,
    /// Kept only under a limit of the caller's, since it costs a copy in each iteration.
    best: Option<Visited>,
}

struct Visited {
    /// The violation beyond the tolerance, and then the objective.
    rank: (f64, f64),
    x: Vec<f64>,
}

impl<'a> Budget<'a> {
    pub fn new(options: &'a Options, default_limit: usize) -> Self {
        let iterations = options.spent_iterations;
        Self {
            options,
            began: Instant::now(),
            limit: options.max_iterations.unwrap_or(default_limit.saturating_add(iterations)),
            iterations,
            start: 0,
            is_restoring: false,
            rival: f64::INFINITY,
            best: None,
        }
    }

    pub fn elapsed(&self) -> Duration {
        self.options.spent_time.saturating_add(self.began.elapsed())
    }

    pub fn iterations_left(&self) -> usize {
        self.limit.saturating_sub(self.iterations)
    }

    pub fn time_left(&self) -> Option<Duration> {
        self.options.time_limit.map(|limit| limit.saturating_sub(self.elapsed()))
    }

    /// The limit that has been reached, if one has.
    pub fn exhausted(&self) -> Option<String> {
        crate::interrupt::checkpoint();
        if self.iterations_left() == 0 {
            let plural = if self.limit == 1 { "" } else { "s" };
            return Some(format!("the limit of {} iteration{plural} was reached", self.limit));
        }
        let time = self.options.time_limit.filter(|limit| self.elapsed() >= *limit)?;
        Some(format!("the time limit of {} s was reached", time.as_secs_f64()))
    }

    /// Whether a limit that the caller set has been reached.
    pub fn is_at_callers_limit(&self) -> bool {
        self.options.is_spent_by(self.iterations, self.elapsed())
    }

    /// Counts iterations, and shows the observer where they led.
    pub fn spend(&mut self, iterations: usize, form: &Standard, local: &Local) {
        self.iterations += iterations;
        self.visit(form, local);
        if let Some(observer) = &self.options.observer {
            observer(&Iteration {
                count: self.iterations,
                start: self.start,
                seeks_feasibility: self.is_restoring,
                objective: form.layout.sense().sign() * local.values[0],
                infeasibility: local.infeasibility(form),
                seconds: self.elapsed().as_secs_f64(),
            });
        }
    }

    /// Remembers the point if it is the best so far.
    pub fn visit(&mut self, form: &Standard, local: &Local) {
        let is_limited = self.options.max_iterations.is_some() || self.options.time_limit.is_some();
        if !is_limited || self.is_restoring || !crate::standard::all_finite(&local.values) {
            return;
        }
        let rank = (local.infeasibility(form).max(MOST_INFEASIBILITY), local.values[0]);
        if self.best.as_ref().is_none_or(|best| rank < best.rank) {
            self.best = Some(Visited { rank, x: local.x.clone() });
        }
    }

    /// The lowest feasible point visited, or else the one that is nearest to feasible.
    pub fn take_best(&mut self) -> Option<Vec<f64>> {
        self.best.take().map(|best| best.x)
    }
}
