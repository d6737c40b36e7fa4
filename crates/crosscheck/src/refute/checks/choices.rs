//! What is particular to binary variables: a fraction, and a better choice nearby.

use aircomp_kernel::proof::cost;

use super::better::{at, outdone};
use super::{Entry, Flaw, closed_form_point};
use crate::refute::arithmetic::Real;
use crate::refute::frame::{Frame, name_at};

/// The place in the point, and the name, of each binary entry.
fn binaries(frame: &Frame) -> Vec<(usize, String)> {
    let entries = frame.plan.all().vars.iter().flat_map(|var| {
        frame
            .places_of(&var.symbol)
            .map(|place| var.is_binary.then(|| name_at(&var.symbol, &place)))
    });
    entries.enumerate().filter_map(|(i, name)| Some((i, name?))).collect()
}

fn flipped(choice: &Real) -> Real {
    &Real::integer(1) - choice
}

/// That a binary entry of the point is neither 0 nor 1.
pub fn fraction(frame: &Frame, point: &[Real]) -> Option<Flaw> {
    frame.plan.model.has_binaries().then_some(())?;
    binaries(frame).into_iter().find_map(|(i, name)| {
        let x = &point[i];
        let (nearest, distance) =
            if x.approximate() > 0.5 { (1, flipped(x)) } else { (0, x.clone()) };
        (x.is_nonzero() && flipped(x).is_nonzero()).then(|| {
            let reason = format!("`{name}` is binary, but lies {} from {nearest}", distance.abs());
            Flaw::of(reason, &distance, &Real::integer(1))
        })
    })
}

/// That flipping one choice, or two, gives a feasible point that is better. The continuous
/// variables stay as they are.
pub fn better_choice(frame: &Frame) -> Option<Flaw> {
    let (own, cost) = (closed_form_point(frame).ok()?, cost(frame.plan.all()).ok()?);
    let to_beat = frame.value(&cost, &Vec::new()).ok()?;
    let choices: Vec<usize> = binaries(frame).into_iter().map(|it| it.0).collect();
    // Otherwise the rival would be a point of the relaxation, which refutes nothing.
    choices.iter().all(|&i| own[i].is_zero() || flipped(&own[i]).is_zero()).then_some(())?;
    let singles = choices.iter().map(|&i| vec![i]);
    let pairs = (0..choices.len()).flat_map(|j| (0..j).map(move |i| (i, j)));
    let flips = singles.chain(pairs.map(|(i, j)| vec![choices[i], choices[j]]));
    flips.take_while(|_| frame.meter.spend(own.len()).is_ok()).find_map(|flips| {
        let mut point = own.clone();
        flips.into_iter().for_each(|i| point[i] = flipped(&own[i]));
        let there = at(frame, &point);
        let reached = there.value(&cost, &Vec::new()).ok()?;
        let flaw = outdone(frame, &point, &reached, &to_beat)?;
        let is_met = |entry: Entry| {
            entry.excess(&there).is_ok_and(|it| entry.is_met(&it.value) == Some(true))
        };
        Entry::all(frame).all(is_met).then_some(flaw)
    })
}
