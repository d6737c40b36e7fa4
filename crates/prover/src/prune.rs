//! Drops the steps without which a finished proof still stands.

use std::time::Instant;

use aircomp_kernel::proof::Proof;
use aircomp_kernel::step::Step;
use aircomp_model::Model;

/// The work grows with the square of the length, so a longer proof is left as it is.
const MOST_STEPS: usize = 120;

pub fn pruned(model: &Model, mut steps: Vec<Step>, deadline: Instant) -> Vec<Step> {
    let Some(start) = Proof::new(model).ok().filter(|_| steps.len() <= MOST_STEPS) else {
        return steps;
    };
    let mut before = vec![start];
    for step in &steps {
        before.extend(before.last().and_then(|proof| proof.after(step).ok()));
    }
    for (at, proof) in before.iter().enumerate().take(steps.len()).rev() {
        let Some(end) = end_of_unit(&steps, at).filter(|_| Instant::now() < deadline) else {
            continue;
        };
        let rest = &steps[end..end_of_reach(&steps, at)];
        if rest.iter().try_fold(proof.clone(), |proof, step| proof.after(step)).is_ok() {
            steps.drain(at..end);
        }
    }
    steps
}

/// Where the step ends, with the block that it opens, if it is one that a proof might do without.
fn end_of_unit(steps: &[Step], at: usize) -> Option<usize> {
    match steps[at] {
        Step::Cases(_) => closing(steps, at),
        // The bound by the optimal value is the heart of a proof, even where a lemma implies it.
        Step::Have { ref fact, since: Some(_), over: None }
            if fact.right.children().next().is_some() =>
        {
            None
        }
        Step::Given(_) | Step::Let(..) | Step::Switch(..) | Step::Have { .. } | Step::Law(..) => {
            Some(at + 1)
        }
        Step::Part(_) | Step::Support(_) | Step::Eliminate(..) => Some(at + 1),
        _ => None,
    }
}

/// The end of the innermost block around a step that keeps its facts to itself.
fn end_of_reach(steps: &[Step], at: usize) -> usize {
    use aircomp_kernel::step::Obligation::{Claim, Global};
    let is_closed = |step: &Step| {
        matches!(step, Step::Cases(_) | Step::Near { .. } | Step::Show(Global | Claim(_)))
    };
    let ends = (0..at)
        .rev()
        .filter(|open| is_closed(&steps[*open]))
        .filter_map(|open| closing(steps, open));
    ends.into_iter().find(|end| *end > at).unwrap_or(steps.len())
}

/// The place after the `qed` of a block in which only cases are nested.
fn closing(steps: &[Step], open: usize) -> Option<usize> {
    let mut depth = 1;
    let closes = |step: &Step| {
        depth += i32::from(matches!(step, Step::Cases(_))) - i32::from(*step == Step::Qed);
        depth == 0
    };
    steps[open + 1..].iter().position(closes).map(|offset| open + offset + 2)
}
