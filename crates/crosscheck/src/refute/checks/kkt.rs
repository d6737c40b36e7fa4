//! That no multipliers make the closed form a KKT point.
//!
//! It is shown only where the gradients of the limits that may be active are independent. The
//! multipliers are then unique, and a point without any is not even a local optimum.

use aircomp_kernel::proof::cost;

use super::{Entry, Flaw, closed_form_point};
use crate::refute::arithmetic::{Dual, Real, eliminate};
use crate::refute::frame::{Frame, at_place, name_at};

pub fn no_multipliers(frame: &Frame) -> Option<Flaw> {
    let (all, point) = (frame.plan.all(), closed_form_point(frame).ok()?);
    let count = point.len();
    let largest = point.iter().fold(Real::integer(0), |most, it| most.max(&it.abs()));
    let reach = if largest.is_nonzero() { largest } else { Real::integer(1) };
    let nearby =
        frame.at_point(point.into_iter().zip(0..).map(|(x, at)| Dual::unknown(x, at)).collect());
    let cost = nearby.dual(&cost(all).ok()?, &Vec::new()).ok()?;

    let flaw = |reason: String, slope: &Real| Flaw::of(reason, &(slope * &reach), &cost.value);

    // For each variable, the slope of the Lagrangian as a function of the multipliers.
    let mut balances: Vec<Dual> = (0..count).map(|at| cost.slope(at).into()).collect();
    let mut active = Vec::new();
    for entry in Entry::all(frame) {
        let excess = entry.excess(&nearby).ok()?;
        if entry.is_met(&excess.value) == Some(false) {
            return None;
        }
        if !excess.value.is_nonzero() {
            for (variable, slope) in excess.slopes {
                balances[variable].slopes.push((active.len(), slope));
            }
            active.push(entry);
        }
    }
    let pivots = eliminate(&mut balances, frame.meter).ok()?;
    if pivots.iter().flatten().count() < active.len() {
        return None;
    }

    let symbols = all.vars.iter().map(|var| &var.symbol);
    let names = symbols.flat_map(|it| frame.places_of(it).map(|place| name_at(it, &place)));
    let solved: Vec<_> = names.zip(&balances).zip(pivots).collect();
    let unbalanced =
        solved.iter().find(|((_, it), pivot)| pivot.is_none() && it.value.is_nonzero());
    if let Some(((name, balance), _)) = unbalanced {
        let slope = &balance.value;
        let reason = match active.len() {
            0 => format!(
                "no limit is active at the closed form, yet the objective has a slope of {} along `{name}`",
                if all.objective.as_ref()?.sense.sign() > 0.0 { slope.clone() } else { -slope }
            ),
            _ => format!(
                "no multipliers fit the closed form: those that the other variables need leave the Lagrangian a slope of {slope} along `{name}`"
            ),
        };
        return Some(flaw(reason, slope));
    }
    solved.iter().find_map(|((_, balance), pivot)| {
        let (entry, multiplier) = (&active[(*pivot)?], -&balance.value);
        (!entry.row.is_equality() && multiplier.signs()[1].is_lt()).then(|| {
            let (limit, at) = (&entry.row.comparison, at_place(&entry.place));
            let reason = format!(
                "the multiplier of `{limit}`{at} would have to be {multiplier}, which is negative"
            );
            flaw(reason, &multiplier)
        })
    })
}
