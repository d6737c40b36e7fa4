//! One run of a method from one start, and what the two methods have in common about ending it.

use std::time::Instant;

use crate::local::Local;
use crate::standard::Standard;
use crate::{Iteration, Options};

/// Where a method stopped. Whether that is an optimum is for the analysis to say.
pub(crate) struct Descent {
    pub x: Vec<f64>,
    pub multipliers: Vec<f64>,
    pub ending: Ending,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    /// The method's own test is met, or the target is reached.
    Settled,
    /// The objective has shrunk by so many decades that its optimum may be an exact zero.
    Vanishing,
    /// The point or the objective has grown by so many decades that there may be no optimum.
    Diverging,
    Stalled,
    Undefined,
    OutOfBudget,
}

/// The iterations and the time that a whole solve may take.
pub(crate) struct Budget<'a> {
    options: &'a Options,
    began: Instant,
    limit: usize,
    pub iterations: usize,
}

impl<'a> Budget<'a> {
    pub fn new(options: &'a Options, default_limit: usize) -> Self {
        let limit = options.max_iterations.unwrap_or(default_limit);
        Self { options, began: Instant::now(), limit, iterations: 0 }
    }

    pub fn seconds(&self) -> f64 {
        self.began.elapsed().as_secs_f64()
    }

    pub fn iterations_left(&self) -> usize {
        self.limit.saturating_sub(self.iterations)
    }

    /// The limit that has been reached, if one has.
    pub fn exhausted(&self) -> Option<String> {
        if self.iterations_left() == 0 {
            return Some(format!("the limit of {} iterations was reached", self.limit));
        }
        let time = self.options.time_limit.filter(|limit| self.began.elapsed() >= *limit)?;
        Some(format!("the time limit of {} s was reached", time.as_secs_f64()))
    }

    /// Counts iterations, and shows the observer where they led.
    pub fn spend(&mut self, iterations: usize, form: &Standard, local: &Local) {
        self.iterations += iterations;
        if let Some(observer) = &self.options.observer {
            let objective = form.layout.sense().sign() * local.values[0];
            observer(&Iteration {
                count: self.iterations,
                objective,
                infeasibility: local.infeasibility(form),
            });
        }
    }
}

/// Notices when a run leaves the range of sizes in which it began.
pub(crate) struct Horizon {
    objective: f64,
    size: f64,
    largest_size: f64,
    scale: Vec<f64>,
    target: f64,
}

impl Horizon {
    /// An objective of `target` or less ends the run.
    pub fn new(local: &Local, target: f64) -> Self {
        let size = local.row_scale[0];
        Self {
            objective: local.values[0],
            size,
            largest_size: size,
            scale: local.scale.clone(),
            target,
        }
    }

    pub fn crossed(&mut self, local: &Local) -> Option<Ending> {
        self.largest_size = self.largest_size.max(local.row_scale[0]);
        let far = local
            .x
            .iter()
            .zip(&self.scale)
            .fold(false, |far, (x, scale)| far | (x.abs() > 1e20 * scale));
        if local.values[0] <= self.target {
            Some(Ending::Settled)
        } else if far || local.values[0] < self.objective - 1e20 * self.size {
            Some(Ending::Diverging)
        } else {
            (local.row_scale[0] < 1e-24 * self.largest_size).then_some(Ending::Vanishing)
        }
    }
}
