//! One run of a method from one start, and what the two methods have in common about ending it.

use crate::local::Local;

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
    /// It is close to an optimum that cannot beat the [rival](crate::budget::Budget::rival).
    Outclassed,
    Stalled,
    Undefined,
    OutOfBudget,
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
