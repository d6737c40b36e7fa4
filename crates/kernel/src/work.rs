//! A bound on the work that a step may cause, and so on its time and memory.
//!
//! The count is kept for the thread, since comparisons of atoms must add to it too. A unit is
//! roughly one such comparison.

use std::cell::{Cell, RefCell};

use crate::fault::{Checked, Fault};

pub(crate) const FOR_A_STEP: u64 = 30_000_000;
pub(crate) const FOR_A_CERTIFICATE: u64 = 300_000_000;

/// The work between two calls of [`stoppable`]'s `must_stop`: about a millisecond.
const STRIDE: u64 = 100_000;

thread_local! {
    static LEFT: Cell<u64> = const { Cell::new(u64::MAX) };
    static UNWATCHED: Cell<u64> = const { Cell::new(0) };
    static MUST_STOP: RefCell<Option<Box<dyn Fn() -> bool>>> = const { RefCell::new(None) };
}

/// Runs `task`, in which all algebra fails as too large for as long as `must_stop` says so. One
/// operation on a polynomial of high degree can outlast a search's whole time limit.
pub fn stoppable<T>(must_stop: impl Fn() -> bool + 'static, task: impl FnOnce() -> T) -> T {
    struct Restore(Option<Box<dyn Fn() -> bool>>);
    impl Drop for Restore {
        fn drop(&mut self) {
            MUST_STOP.set(self.0.take());
        }
    }
    let _restore = Restore(MUST_STOP.replace(Some(Box::new(must_stop))));
    task()
}

fn must_stop() -> bool {
    if UNWATCHED.get() < STRIDE {
        return false;
    }
    let must_stop = MUST_STOP.with_borrow(|it| it.as_ref().is_some_and(|it| it()));
    if !must_stop {
        UNWATCHED.set(0);
    }
    must_stop
}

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
    UNWATCHED.set(UNWATCHED.get().saturating_add(units));
}

pub(crate) fn spend(units: u64) -> Checked<()> {
    count(units);
    if LEFT.get() == 0 || must_stop() { Err(Fault::TooLarge) } else { Ok(()) }
}
