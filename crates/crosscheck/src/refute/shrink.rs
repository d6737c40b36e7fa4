//! Makes a counterexample easier to read: smaller sizes first, then rounder numbers.

use std::ops::Range;

use super::plan::{Plan, count, offset, subscripts};
use super::sample::{Sample, round, rounded};

const ROUNDS: usize = 3;

/// `accept` tries simpler data, and keeps them if they are still a counterexample.
pub fn shrink(plan: &Plan, mut sample: Sample, accept: &mut dyn FnMut(&Sample) -> Option<bool>) {
    let mut attempt = |sample: &mut Sample, simpler: Sample| {
        let is_kept = accept(&simpler)?;
        if is_kept {
            *sample = simpler;
        }
        Some(is_kept)
    };
    // Each change can make room for one that was refused before.
    for _ in 0..ROUNDS {
        let before = sample.clone();
        let done = level_arrays(plan, &mut sample, &mut attempt)
            .and_then(|()| shrink_sizes(plan, &mut sample, &mut attempt))
            .and_then(|()| shrink_numbers(plan, &mut sample, &mut attempt));
        if done.is_none() || sample == before {
            break;
        }
    }
}

/// Gives nothing once the work has run out.
type Attempt<'a> = dyn FnMut(&mut Sample, Sample) -> Option<bool> + 'a;

fn shrink_sizes(plan: &Plan, sample: &mut Sample, attempt: &mut Attempt) -> Option<()> {
    for at in 0..sample.sizes.len() {
        let mut too_small = 0;
        while too_small + 1 < sample.sizes[at] {
            let size =
                if too_small < 2 { too_small + 1 } else { (too_small + sample.sizes[at]) / 2 };
            let dropped = sample.sizes[at] - size;
            let (head, tail) =
                (cut(plan, sample, at, size, 0), cut(plan, sample, at, size, dropped));
            if !attempt(sample, head)? && !attempt(sample, tail)? {
                too_small = size;
            }
        }
    }
    Some(())
}

/// Keeps `size` entries along one named size, from `first` on.
fn cut(plan: &Plan, sample: &Sample, at: usize, size: usize, first: usize) -> Sample {
    let mut sizes = sample.sizes.clone();
    sizes[at] = size;
    let values = plan.all().params.iter().zip(&sample.values).map(|(param, values)| {
        let [old, new] = [&sample.sizes, &sizes].map(|it| plan.shape(&param.symbol.indices, it));
        let entry = |entry: usize| {
            let mut place = subscripts(&new, entry);
            (0..place.len()).filter(|&it| old[it] != new[it]).for_each(|it| place[it] += first);
            values[offset(&old, &place)]
        };
        (0..count(&new)).map(entry).collect()
    });
    Sample { values: values.collect(), sizes }
}

/// Gives all entries of each parameter the same round number.
fn level_arrays(plan: &Plan, sample: &mut Sample, attempt: &mut Attempt) -> Option<()> {
    for (at, parameter) in plan.model.parameters().iter().enumerate() {
        let entries = 0..sample.values[at].len();
        replace(sample, at, entries, round(parameter).into_iter().take(2), attempt)?;
    }
    Some(())
}

fn shrink_numbers(plan: &Plan, sample: &mut Sample, attempt: &mut Attempt) -> Option<()> {
    for (at, parameter) in plan.model.parameters().iter().enumerate() {
        for entry in 0..sample.values[at].len() {
            let shorter = [1, 2, 4].map(|digits| rounded(sample.values[at][entry], digits));
            let choices = round(parameter).into_iter().chain(shorter);
            replace(sample, at, entry..entry + 1, choices, attempt)?;
        }
    }
    Some(())
}

/// Fills some entries of a parameter with the first of `choices` that will do.
fn replace(
    sample: &mut Sample,
    at: usize,
    entries: Range<usize>,
    choices: impl Iterator<Item = f64>,
    attempt: &mut Attempt,
) -> Option<()> {
    for value in choices {
        let mut simpler = sample.clone();
        simpler.values[at][entries.clone()].fill(value);
        if simpler == *sample || attempt(sample, simpler)? {
            break;
        }
    }
    Some(())
}
