//! Limits work by counting operations, so that a busy machine finds the same counterexamples.

use std::cell::Cell;
use std::time::{Duration, Instant};

use super::arithmetic::{Gap, Outcome};

/// Operations between two looks at the clock.
const STRIDE: usize = 128;

pub struct Meter {
    spent: Cell<usize>,
    limit: Cell<usize>,
    deadline: Instant,
    is_late: Cell<bool>,
}

impl Meter {
    pub fn new(limit: usize, deadline: Instant) -> Self {
        let is_late = Cell::new(Instant::now() >= deadline);
        Self { spent: Cell::new(0), limit: Cell::new(limit), deadline, is_late }
    }

    /// Counts operations alone, so that the outcome never depends on the clock.
    pub fn untimed(limit: usize) -> Self {
        Self::new(limit, Instant::now() + Duration::from_secs(365 * 24 * 3600))
    }

    pub fn deadline(&self) -> Instant {
        self.deadline
    }

    pub fn is_spent(&self) -> bool {
        self.is_late.get() || self.spent.get() > self.limit.get()
    }

    pub fn spend(&self, operations: usize) -> Outcome<()> {
        let before = self.spent.replace(self.spent.get().saturating_add(operations));
        if before / STRIDE != self.spent.get() / STRIDE {
            aircomp_optim::interrupt::checkpoint();
            self.is_late.set(Instant::now() >= self.deadline);
        }
        if self.is_spent() { Err(Gap::Unsure) } else { Ok(()) }
    }

    /// Runs `task` with an allowance of its own, whatever is left of the present one.
    pub fn allowing<T>(&self, operations: usize, task: impl FnOnce() -> T) -> T {
        let limit = self.limit.replace(self.spent.get().saturating_add(operations));
        let result = task();
        self.limit.set(limit);
        result
    }
}
