//! That the closed form is undefined, is not feasible, or misses the stated value.

use aircomp_kernel::names::scalar;

use super::choices::fraction;
use super::{Entry, Flaw, broken, closed_form_point, contrast};
use crate::refute::frame::{Frame, name_at};

pub fn undefined(frame: &Frame) -> Option<String> {
    let all = frame.plan.all();
    for at in 0..all.roots.len() {
        frame.census(at, true);
        if let Some(cause) = frame.root(at).err().and_then(|gap| gap.cause()) {
            return Some(cause);
        }
    }
    let objective = scalar("objective");
    all.vars.iter().map(|var| &var.symbol).chain([&objective]).find_map(|symbol| {
        frame.places_of(symbol).take_while(|_| !frame.meter.is_spent()).find_map(|place| {
            let cause = frame.symbol(symbol, &place).err()?.cause()?;
            Some(format!("`{}` is undefined: {cause}", name_at(symbol, &place)))
        })
    })
}

pub fn infeasible(frame: &Frame) -> Option<Flaw> {
    if let Some(flaw) = fraction(frame, &closed_form_point(frame).ok()?) {
        return Some(flaw);
    }
    let objective = &frame.plan.all().objective.as_ref()?.value;
    if let Err(gap) = frame.value(objective, &Vec::new()) {
        let reason = format!("the objective is undefined at the closed form: {}", gap.cause()?);
        return Some(Flaw::gross(reason));
    }
    let fails = |entry: &Entry| match entry.excess(frame) {
        Ok(excess) => entry.is_met(&excess.value) == Some(false),
        Err(gap) => gap.cause().is_some(),
    };
    let entry = Entry::all(frame).take_while(|_| !frame.meter.is_spent()).find(fails)?;
    let flaw = broken(frame, &entry.row.comparison, &entry.place)?;
    Some(Flaw { reason: format!("at the closed form, {}", flaw.reason), ..flaw })
}

pub fn wrong_value(frame: &Frame) -> Option<Flaw> {
    let stated = frame.value(frame.plan.solution("objective")?, &Vec::new()).ok()?;
    let reached = frame.value(&frame.plan.all().objective.as_ref()?.value, &Vec::new()).ok()?;
    (&reached - &stated).is_nonzero().then(|| {
        let values = contrast(&reached, &stated, ", not the stated ");
        Flaw::between(format!("the closed form reaches {values}"), &reached, &stated)
    })
}
