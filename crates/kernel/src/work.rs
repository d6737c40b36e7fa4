//! A bound on the work that a step may cause, and so on its time and memory.
//!
//! The count is kept for the thread, since comparisons of atoms must add to it too. A unit is
//! roughly one such comparison.

use std::cell::Cell;

use crate::fault::{Checked, Fault};

pub(crate) const FOR_A_STEP: u64 = 30_000_000;
pub(crate) const FOR_A_CERTIFICATE: u64 = 300_000_000;

thread_local!(static LEFT: Cell<u64> = const { Cell::new(u64::MAX) });

/// Runs `task`, and fails if it takes more than `most` or than an enclosing bound leaves.
pub(crate) fn bounded<T>(most: u64, task: impl FnOnce() -> Checked<T>) -> Checked<T> {
    let _allowance = Allowance::take(most);
    let outcome = task();
    spend(0).and(outcome)
}

/// Holds a bound in force until it is dropped.
pub(crate) struct Allowance {
    held_back: u64,
}

impl Allowance {
    pub(crate) fn take(most: u64) -> Self {
        let held_back = LEFT.get().saturating_sub(most);
        LEFT.set(LEFT.get() - held_back);
        Self { held_back }
    }
}

impl Drop for Allowance {
    fn drop(&mut self) {
        LEFT.set(LEFT.get() + self.held_back);
    }
}

/// Counts work where no error can be returned. The next [`spend`] reports it.
pub(crate) fn count(units: u64) {
    LEFT.set(LEFT.get().saturating_sub(units));
}

pub(crate) fn spend(units: u64) -> Checked<()> {
    count(units);
    if LEFT.get() == 0 { Err(Fault::TooLarge) } else { Ok(()) }
}
