//! Watching a run, and stopping it, from another thread.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

/// The progress of a simulation, and the means to stop it. Clones share one state.
#[derive(Clone, Debug, Default)]
pub struct Control(Arc<State>);

#[derive(Debug, Default)]
struct State {
    done: AtomicU64,
    planned: AtomicU64,
    is_stopped: AtomicBool,
}

impl Control {
    /// Nothing done yet, and not stopped.
    pub fn new() -> Self {
        Self::default()
    }

    /// Ends the simulation soon, with the draws made so far. It cannot be undone.
    pub fn stop(&self) {
        self.0.is_stopped.store(true, Relaxed);
    }

    /// Whether [`stop`](Self::stop) was called.
    pub fn is_stopped(&self) -> bool {
        self.0.is_stopped.load(Relaxed)
    }

    /// The draws made so far.
    pub fn done(&self) -> u64 {
        self.0.done.load(Relaxed)
    }

    /// The draws of every simulation that has started under this control.
    pub fn planned(&self) -> u64 {
        self.0.planned.load(Relaxed)
    }

    /// Announces more draws.
    #[doc(hidden)]
    pub fn plan(&self, draws: u64) {
        self.0.planned.fetch_add(draws, Relaxed);
    }

    pub(crate) fn advance(&self, draws: u64) {
        self.0.done.fetch_add(draws, Relaxed);
    }
}
