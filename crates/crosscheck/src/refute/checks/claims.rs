//! That a claim is false or undefined where its conditions hold.

use crate::figures::exact;
use aircomp_model::syntax::{Assertion, Claim, Comparison, Expr, Symbol};

use super::{broken, contrast};
use crate::refute::arithmetic::Real;
use crate::refute::frame::{Frame, Place, at_place, name_at};
use crate::refute::plan::Meaning;
use crate::refute::sample::rounded;

/// Shares of a parameter by which it is moved: a long step reads well, and a short one sees a dip.
const STEPS: [f64; 6] = [1.0, -0.5, 0.1, -0.1, 1e-6, -1e-6];
/// Of a longer array, only this many entries are moved.
const MOST_ENTRIES: usize = 3;

pub fn false_claim(frame: &Frame, claim: &Claim) -> Option<String> {
    let places = frame.places_of(&claim.symbol).take_while(|_| frame.meter.spend(1).is_ok());
    let mut places = places.filter(|at| claim.conditions.iter().all(|it| frame.meets(it, at)));
    match &claim.assertion {
        Assertion::Comparison(comparison) => places.find_map(|at| broken(frame, comparison, &at)),
        Assertion::Monotone { value, increasing, parameter } => {
            let Meaning::Param(param) = frame.plan.meaning(&parameter.name.text)? else {
                return None;
            };
            let mut readings = Vec::new();
            for place in places {
                match frame.value(value, &place) {
                    Ok(reading) => readings.push((place, reading)),
                    Err(gap) => {
                        let (at, cause) = (at_place(&place), gap.cause()?);
                        return Some(format!("`{value}` is undefined{at}: {cause}"));
                    }
                }
            }
            Trend { frame, claim, value, increasing: *increasing, parameter, param, readings }
                .reversal()
        }
    }
}

struct Trend<'a> {
    frame: &'a Frame<'a>,
    claim: &'a Claim,
    value: &'a Expr,
    increasing: bool,
    parameter: &'a Symbol,
    param: usize,
    /// The value at each place of the claim where its conditions hold.
    readings: Vec<(Place<'a>, Real)>,
}

impl Trend<'_> {
    fn reversal(&self) -> Option<String> {
        let entries = self.frame.places_of(self.parameter).take(MOST_ENTRIES).enumerate();
        entries.take_while(|_| !self.readings.is_empty()).find_map(|(offset, entry)| {
            let from = self.frame.scene.sample.values[self.param][offset];
            let scale = if from == 0.0 { 1.0 } else { from.abs() };
            let mut targets = STEPS.into_iter().map(|step| rounded(from + step * scale, 12));
            targets.find_map(|to| self.reversal_towards(offset, &entry, to))
        })
    }

    fn reversal_towards(&self, offset: usize, entry: &Place, to: f64) -> Option<String> {
        let Frame { plan, scene, meter, .. } = *self.frame;
        if !plan.model.parameters()[self.param].admits(to) || meter.is_spent() {
            return None;
        }
        let (start, end) =
            (&scene.values[self.param][offset].value, Real::printed(to, scene.bits)?);
        let rises = (&end - start).sign().filter(|it| it.is_ne())?.is_gt();
        let moved = scene.with_entry(plan, self.param, offset, end.clone());
        let there = Frame::new(plan, &moved, meter);
        // An index that the parameter shares with the claim names the same entry in both.
        let is_concerned = |place: &Place| {
            entry.iter().all(|(index, at)| place.iter().all(|it| it.0 != *index || it.1 == *at))
        };
        self.readings.iter().filter(|it| is_concerned(&it.0)).find_map(|(place, here)| {
            let other = there.value(self.value, place).ok()?;
            let (before, after) = if rises { (here, &other) } else { (&other, here) };
            let goes_up = (after - before).sign().filter(|it| it.is_ne())?.is_gt();
            let is_reversed = goes_up != self.increasing
                && self.applies_along(offset, start.hull(&end), place)
                && (0..plan.all().roots.len()).all(|at| !there.census(at, true).is_several());
            is_reversed.then(|| {
                let from = scene.sample.values[self.param][offset];
                format!(
                    "`{}`{} {} from {} as `{}` rises from {} to {}",
                    self.value,
                    at_place(place),
                    if goes_up { "rises" } else { "falls" },
                    contrast(before, after, " to "),
                    name_at(self.parameter, entry),
                    exact(from.min(to)),
                    exact(from.max(to)),
                )
            })
        })
    }

    /// A claim says nothing across a gap in its hypotheses, so they must hold all the way.
    fn applies_along(&self, offset: usize, span: Real, place: &Place) -> bool {
        let Frame { plan, scene, meter, .. } = *self.frame;
        let moves =
            |it: &&Comparison| plan.reach(&it.difference()).contains(&Meaning::Param(self.param));
        let along = scene.with_entry(plan, self.param, offset, span);
        let assumptions: Vec<_> = plan.all().assumptions.iter().filter(moves).collect();
        let frame = Frame::new(plan, &along, meter);
        along.is_in_range(plan, meter)
            && along.meets(plan, &assumptions, meter)
            && self.claim.conditions.iter().filter(moves).all(|it| frame.meets(it, place))
    }
}
