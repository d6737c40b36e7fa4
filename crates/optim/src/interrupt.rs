//! Abandoning work that nobody waits for, as after Ctrl-C in a program that embeds this one.
//!
//! A [`checkpoint`] unwinds, so that work cut short can never pass for a verdict.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

thread_local! {
    static WATCHED: RefCell<Option<Interrupt>> = const { RefCell::new(None) };
}

/// A flag that one thread raises and others watch.
#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// The one that this thread watches, if any.
    pub fn watched() -> Option<Self> {
        WATCHED.with_borrow(Clone::clone)
    }

    /// Has this thread watch it from now on.
    pub fn watch(&self) {
        WATCHED.set(Some(self.clone()));
    }

    /// Ends the work of its watchers, at their next checkpoint.
    pub fn raise(&self) {
        self.0.store(true, Relaxed);
    }

    /// Whether it has been raised.
    pub fn is_raised(&self) -> bool {
        self.0.load(Relaxed)
    }
}

/// Unwinds, without a message, if this thread's interrupt has been raised.
pub fn checkpoint() {
    if WATCHED.with_borrow(|watched| watched.as_ref().is_some_and(Interrupt::is_raised)) {
        abandon();
    }
}

/// Unwinds without a message.
pub fn abandon() -> ! {
    std::panic::resume_unwind(Box::new("interrupted"))
}
