//! Work on many instances, on every core, with the results in order.
//!
//! One thread reads the file, the pool solves a batch, and the caller's thread writes the batch
//! before. The queues between them are short, so a file of any length takes little memory.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::time::{Duration, Instant};
use std::{borrow::Cow, iter, thread};

use aircomp::Model;
use aircomp::channels::{ChannelFile, Instance};
use aircomp::optim::ProblemError;
use rayon::prelude::*;

use super::data::{Case, Inputs};
use super::exit::Failure;
use super::output::Output;
use super::rows::TAIL;

/// The most instances, and about the most gains, that each thread gets between two writes.
const SHARE: usize = 256;
const SHARE_OF_GAINS: usize = 1 << 15;
/// Batches start small, and grow for as long as one takes less than this.
const BATCH_TIME: Duration = Duration::from_millis(250);
/// How soon a wait for input ends, once nobody wants the results.
const PATIENCE: Duration = Duration::from_millis(20);

/// What the reader of a file hands over: an instance, or at the end its warnings or its fault.
enum Read<'a> {
    Row(Cow<'a, Instance>),
    End(Result<Vec<String>, Failure>),
}

/// Results in order, and after the last of them the end of the file.
struct Batch<T> {
    results: Vec<Result<(Case, T), Failure>>,
    end: Option<Result<Vec<String>, Failure>>,
}

/// Does `work` on each instance of `model`, and hands each result to `take`, in order.
pub fn each_case<T: Send>(
    inputs: &Inputs,
    model: &Model,
    out: &mut Output,
    work: impl Fn(&Case) -> Result<T, ProblemError> + Sync,
    mut take: impl FnMut(&mut Output, Case, T) -> Result<(), Failure>,
) -> Result<(), Failure> {
    if let Some(host) = out.host() {
        host.outcome.is_batch = inputs.is_stacked() || inputs.count(model) > 1;
    }
    if inputs.is_stacked() {
        inputs.stack_doubts(&inputs.case(model, 0)?).iter().for_each(|doubt| out.warn(doubt));
    }
    let one = |case: Result<Case, Failure>| {
        let case = case?;
        let result = work(&case).map_err(|cause| {
            let place = case.place.as_ref().map(|place| format!(" on {place}"));
            Failure::Input(format!("{}{}: {cause}", model.name(), place.unwrap_or_default()))
        })?;
        Ok((case, result))
    };
    let mut write = |Batch { results, end }: Batch<T>| {
        let count = results.len();
        for (index, result) in results.into_iter().enumerate() {
            let (mut case, result) = result?;
            case.may_be_last = index + TAIL >= count;
            case.instance.warnings().iter().for_each(|warning| out.warn(warning));
            take(out, case, result)?;
        }
        out.flush()?;
        end.transpose()?.iter().flatten().for_each(|warning| out.warn(warning));
        Ok(())
    };
    if inputs.count(model) == 1 {
        return write(Batch { results: vec![one(inputs.case(model, 0))], end: None });
    }

    let largest = |gains: usize| {
        (SHARE_OF_GAINS / gains.max(1)).clamp(1, SHARE) * rayon::current_num_threads()
    };
    if inputs.is_stacked() {
        let (count, size) =
            (inputs.count(model), largest(inputs.case(model, 0)?.layout().lower().len()));
        return (0..count).step_by(size).try_for_each(|start| {
            let indices = (start..count.min(start + size)).into_par_iter();
            write(Batch {
                results: indices.map(|at| one(inputs.case(model, at))).collect(),
                end: None,
            })
        });
    }

    let (held, rest) = inputs.rows();
    let largest = largest(held[0].channels().sensors());
    let rest = rest.map(|file| read_ahead(file, largest));
    let is_unwanted = AtomicBool::new(false);
    let (sender, batches) = mpsc::sync_channel(0);
    rayon::in_place_scope(|scope| {
        scope.spawn(|_| {
            let feed = Feed { held, rest, is_unwanted: &is_unwanted };
            feed.solve(largest, |row| one(inputs.case_with(model, row)), sender);
        });
        let outcome = batches.into_iter().try_for_each(&mut write);
        is_unwanted.store(true, Relaxed);
        outcome
    })
}

/// Reads up to `ahead` instances before they are wanted. Nothing waits for the thread to end,
/// since it may be waiting for input that never comes.
fn read_ahead(mut file: ChannelFile, ahead: usize) -> Receiver<Read<'static>> {
    let (sender, receiver) = mpsc::sync_channel(ahead);
    thread::spawn(move || {
        let known = file.warnings().len();
        let end = loop {
            match file.next() {
                Some(Ok(row)) => sender.send(Read::Row(Cow::Owned(row))).ok()?,
                Some(Err(error)) => break Err(error.into()),
                None => break Ok(file.warnings()[known..].to_vec()),
            }
        };
        sender.send(Read::End(end)).ok()
    });
    receiver
}

/// The instances of a file: those held, and then those still to be read.
struct Feed<'a> {
    held: &'a [Instance],
    rest: Option<Receiver<Read<'static>>>,
    is_unwanted: &'a AtomicBool,
}

impl<'a> Feed<'a> {
    fn solve<T: Send>(
        mut self,
        largest: usize,
        one: impl Fn(&Instance) -> Result<(Case, T), Failure> + Sync,
        batches: SyncSender<Batch<T>>,
    ) {
        let (is_unwanted, mut size) = (self.is_unwanted, rayon::current_num_threads());
        loop {
            let (mut rows, mut end) = (Vec::with_capacity(size), None);
            for read in self.next(size) {
                match read {
                    Read::Row(row) => rows.push(row),
                    Read::End(outcome) => end = Some(outcome),
                }
            }
            let start = Instant::now();
            let results =
                (rows.par_iter().with_max_len(size.div_ceil(32)))
                    .map(|row| {
                        if is_unwanted.load(Relaxed) { Err(Failure::ClosedPipe) } else { one(row) }
                    })
                    .collect();
            if start.elapsed() < BATCH_TIME {
                size = largest.min(2 * size);
            }
            let is_last = end.is_some();
            if batches.send(Batch { results, end }).is_err() || is_last {
                return;
            }
        }
    }

    /// Up to `most` of what has been read. It waits only for the first.
    fn next(&mut self, most: usize) -> Vec<Read<'a>> {
        let (now, later) = self.held.split_at(most.min(self.held.len()));
        self.held = later;
        if !now.is_empty() {
            return now.iter().map(|row| Read::Row(Cow::Borrowed(row))).collect();
        }
        let Some(rest) = &self.rest else { return vec![Read::End(Ok(Vec::new()))] };
        let failure = loop {
            match rest.recv_timeout(PATIENCE) {
                Ok(first) => return iter::once(first).chain(rest.try_iter()).take(most).collect(),
                Err(RecvTimeoutError::Timeout) if !self.is_unwanted.load(Relaxed) => {}
                Err(RecvTimeoutError::Timeout) => break Failure::ClosedPipe,
                Err(RecvTimeoutError::Disconnected) => {
                    break Failure::Input(
                        "the channel file could not be read to its end".to_owned(),
                    );
                }
            }
        };
        vec![Read::End(Err(failure))]
    }
}
