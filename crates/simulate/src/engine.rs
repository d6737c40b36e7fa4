//! Shares a range of draws among threads.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use crate::moments::Moments;
use crate::{Control, Miss, Tally, Threshold};

/// The most draws that a thread takes at once. Their values stay in the first-level cache.
const LONGEST_TASK: u64 = 2048;
/// A short run is still cut this finely, since each of its draws may need a solver.
const LEAST_TASKS: u64 = 256;

/// The value of a draw, or the kind and the cause of its failure.
pub type Draw = Result<f64, (Miss, String)>;

/// A random quantity whose value depends on the number of the draw alone. Each thread has its own.
pub trait Sampler {
    /// The most draws to ask of [`quick`](Self::quick) at once.
    fn block(&self) -> usize;

    /// Writes the values of the draws from `first` on, and NaN for each that it leaves open.
    fn quick(&mut self, first: u64, values: &mut [f64]);

    /// Settles a draw that was left open. It may be slow.
    fn careful(&mut self, draw: u64) -> Draw;
}

/// Tallies `draws` on rayon's current pool, or as many as are made before `control` is stopped.
///
/// The statistics of a whole run are the same to the bit whatever the number of threads.
pub fn run<S: Sampler>(
    draws: Range<u64>,
    thresholds: &[Threshold],
    control: &Control,
    sampler: impl Fn() -> S + Sync,
) -> Tally {
    let count = draws.end.saturating_sub(draws.start);
    let length = (count / LEAST_TASKS).clamp(1, LONGEST_TASK);
    let (tasks, next) = (count.div_ceil(length), AtomicU64::new(0));
    let moments = Mutex::new(InOrder::default());
    let work = |_| {
        let mut worker =
            Worker { sampler: sampler(), tally: Tally::new(thresholds), values: Vec::new() };
        loop {
            let task = next.fetch_add(1, Ordering::Relaxed);
            if task >= tasks || control.is_stopped() {
                return worker.tally;
            }
            let first = draws.start + task * length;
            let found = worker.take(first, length.min(draws.end - first) as usize, control);
            moments.lock().unwrap_or_else(PoisonError::into_inner).add(task, found);
        }
    };
    let workers = (rayon::current_num_threads() as u64).min(tasks) as usize;
    let parts: Vec<_> = (0..workers).into_par_iter().with_max_len(1).map(work).collect();
    let mut tally = Tally::new(thresholds);
    parts.iter().for_each(|part| tally.merge(part));
    tally.moments = moments.into_inner().unwrap_or_else(PoisonError::into_inner).finish();
    tally
}

struct Worker<S> {
    sampler: S,
    tally: Tally,
    values: Vec<f64>,
}

impl<S: Sampler> Worker<S> {
    fn take(&mut self, first: u64, count: usize, control: &Control) -> Moments {
        self.values.resize(count, 0.0);
        let (block, mut done) = (self.sampler.block().max(1), 0);
        while done < count && !control.is_stopped() {
            let end = count.min(done.saturating_add(block));
            self.sampler.quick(first + done as u64, &mut self.values[done..end]);
            done = end;
        }
        self.values.truncate(done);
        let open = self.values.iter().filter(|value| !value.is_finite()).count();
        if open > 0 {
            self.settle(first, control);
        } else {
            control.advance(done as u64);
        }
        self.tally.count(&self.values);
        Moments::of(&self.values)
    }

    /// Leaves only finite values. A stop drops all later draws, lest the easy ones bias the mean.
    fn settle(&mut self, first: u64, control: &Control) {
        let (mut kept, mut reported, mut done) = (0, 0, 0);
        while let Some(&value) = self.values.get(done) {
            let draw = first + done as u64;
            let outcome = if value.is_finite() {
                Ok(value)
            } else if control.is_stopped() {
                break;
            } else {
                control.advance((done - reported) as u64);
                reported = done;
                self.tally.careful += 1;
                self.sampler.careful(draw)
            };
            match outcome {
                Ok(value) if value.is_finite() => {
                    self.values[kept] = value;
                    kept += 1;
                }
                Ok(value) => self.tally.miss(Miss::Undecided, draw, format!("it gives {value}")),
                Err((miss, reason)) => self.tally.miss(miss, draw, reason),
            }
            done += 1;
        }
        control.advance((done - reported) as u64);
        self.values.truncate(kept);
    }
}

/// Merges the tasks' moments in the order of the tasks, so that their rounding is always the same.
#[derive(Default)]
struct InOrder {
    merged: Moments,
    next: u64,
    early: BTreeMap<u64, Moments>,
}

impl InOrder {
    fn add(&mut self, task: u64, moments: Moments) {
        self.early.insert(task, moments);
        while let Some(moments) = self.early.remove(&self.next) {
            self.merged.merge(moments);
            self.next += 1;
        }
    }

    fn finish(mut self) -> Moments {
        self.early.into_values().for_each(|moments| self.merged.merge(moments));
        self.merged
    }
}
