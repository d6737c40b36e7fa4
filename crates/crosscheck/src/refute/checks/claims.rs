//! That a claim is false or undefined where its conditions hold.

use crate::figures::exact;
use aircomp_kernel::algebra::{Atom, Kind};
use aircomp_kernel::proof::Proof;
use aircomp_model::syntax::{Assertion, Claim, Comparator, Comparison, Expr, Symbol};

use super::{Flaw, broken, contrast};
use crate::refute::arithmetic::{Dual, Real};
use crate::refute::frame::{Frame, Place, at_place, name_at};
use crate::refute::plan::Meaning;
use crate::refute::sample::rounded;

/// Shares of a parameter by which it is moved: a long step reads well, and a short one sees a dip.
const STEPS: [f64; 6] = [1.0, -0.5, 0.1, -0.1, 1e-6, -1e-6];
/// Of a longer array, only this many entries are moved.
const MOST_ENTRIES: usize = 3;
/// How often a move is halved, to show that the hypotheses hold along it.
const HALVINGS: usize = 5;

pub fn false_claim(frame: &Frame, claim: &Claim) -> Option<Flaw> {
    match &claim.assertion {
        Assertion::Comparison(comparison) => {
            places(frame, claim).find_map(|at| broken(frame, comparison, &at))
        }
        Assertion::Monotone { .. } => {
            Trend::read(frame, claim)?.map_or_else(Some, |it| it.reversal())
        }
    }
}

/// Whether a trend goes the wrong way as this entry of its parameter moves `to` a value.
pub fn is_reversed_by(frame: &Frame, claim: &Claim, offset: usize, to: f64) -> bool {
    let Some(Ok(trend)) = Trend::read(frame, claim) else { return false };
    let entry = frame.places_of(trend.parameter).nth(offset);
    entry.and_then(|entry| trend.reversal_towards(offset, &entry, to)).is_some()
}

/// The places of a claim at which its conditions hold.
fn places<'a>(frame: &'a Frame, claim: &'a Claim) -> impl Iterator<Item = Place<'a>> {
    let places = frame.places_of(&claim.symbol).take_while(|_| frame.meter.spend(1).is_ok());
    places.filter(|at| claim.conditions.iter().all(|it| frame.meets(it, at)))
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

impl<'a> Trend<'a> {
    /// The trend where it sets out, or the flaw that it has no value there.
    fn read(frame: &'a Frame<'a>, claim: &'a Claim) -> Option<Result<Self, Flaw>> {
        let Assertion::Monotone { value, increasing, parameter } = &claim.assertion else {
            return None;
        };
        let Meaning::Param(param) = frame.plan.meaning(&parameter.name.text)? else { return None };
        let mut readings = Vec::new();
        for place in places(frame, claim) {
            match frame.value(value, &place) {
                Ok(reading) => readings.push((place, reading)),
                Err(gap) => {
                    let (at, cause) = (at_place(&place), gap.cause()?);
                    return Some(Err(Flaw::gross(format!("`{value}` is undefined{at}: {cause}"))));
                }
            }
        }
        Some(Ok(Self { frame, claim, value, increasing: *increasing, parameter, param, readings }))
    }

    fn reversal(&self) -> Option<Flaw> {
        let entries = self.frame.places_of(self.parameter).take(MOST_ENTRIES).enumerate();
        entries.take_while(|_| !self.readings.is_empty()).find_map(|(offset, entry)| {
            let from = self.frame.scene.sample.values[self.param][offset];
            let scale = if from == 0.0 { 1.0 } else { from.abs() };
            let mut targets = STEPS.into_iter().map(|step| rounded(from + step * scale, 12));
            targets.find_map(|to| self.reversal_towards(offset, &entry, to))
        })
    }

    fn reversal_towards(&self, offset: usize, entry: &Place, to: f64) -> Option<Flaw> {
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
                && self.applies_between(offset, [start, &end], place, HALVINGS)
                && (0..plan.all().roots.len()).all(|at| !there.census(at, true).is_several());
            is_reversed.then(|| {
                let from = scene.sample.values[self.param][offset];
                let reason = format!(
                    "`{}`{} {} from {} as `{}` rises from {} to {}",
                    self.value,
                    at_place(place),
                    if goes_up { "rises" } else { "falls" },
                    contrast(before, after, " to "),
                    name_at(self.parameter, entry),
                    exact(from.min(to)),
                    exact(from.max(to)),
                );
                Flaw::between(reason, before, after)
            })
        })
    }

    /// A claim says nothing across a gap in its hypotheses, so they must hold all the way.
    /// Intervals overestimate less on shorter pieces.
    fn applies_between(
        &self,
        offset: usize,
        [a, b]: [&Real; 2],
        place: &Place,
        halvings: usize,
    ) -> bool {
        if self.applies_along(offset, a.hull(b), place) {
            return true;
        }
        let middle = (a + b).over(&Real::integer(2));
        let applies = |half| self.applies_between(offset, half, place, halvings - 1);
        halvings > 0 && [[a, &middle], [&middle, b]].into_iter().all(applies)
    }

    fn applies_along(&self, offset: usize, span: Real, place: &Place) -> bool {
        let Frame { plan, scene, meter, .. } = *self.frame;
        let moves =
            |it: &&Comparison| plan.reach(&it.difference()).contains(&Meaning::Param(self.param));
        let along = scene.with_entry(plan, self.param, offset, span.clone());
        let frame = Frame::new(plan, &along, meter);
        let stays_met = |it, place: &Place| self.is_unaffected(it, offset, &span, place);
        let mut assumptions = plan.all().assumptions.iter().filter(moves);
        let mut conditions = self.claim.conditions.iter().filter(moves);
        along.is_in_range(plan, meter)
            && assumptions.all(|it| along.meets(plan, &[it], meter) || stays_met(it, &Vec::new()))
            && conditions.all(|it| frame.meets(it, place) || stays_met(it, place))
    }

    /// Whether a hypothesis that holds at one end of `span` holds all along it, because the parameter
    /// cancels. An interval for the value cannot show that of `P*Q == P`.
    fn is_unaffected(
        &self,
        hypothesis: &Comparison,
        offset: usize,
        span: &Real,
        place: &Place,
    ) -> bool {
        let Frame { plan, scene, meter, .. } = *self.frame;
        let difference = hypothesis.difference();
        // A root carries no slopes in the data.
        if matches!(hypothesis.comparator, Comparator::Less | Comparator::Greater)
            || plan.reach(&difference).iter().any(|it| matches!(it, Meaning::Root(_)))
        {
            return false;
        }
        let mut along = scene.with_entry(plan, self.param, offset, span.clone());
        along.values[self.param][offset] = Dual::unknown(span.clone(), 0);
        let Ok(rows) = Frame::new(plan, &along, meter).differences(hypothesis, place) else {
            return false;
        };
        rows.iter().all(|it| it.slope(0).is_zero())
            || (hypothesis.comparator == Comparator::Equal
                && !rows.iter().any(|it| it.slope(0).is_nonzero())
                && self.only_scales(&difference))
    }

    /// Whether the parameter is only in factors of `expr` that the ranges keep from zero.
    fn only_scales(&self, expr: &Expr) -> bool {
        let Ok(proof) = Proof::new(&self.frame.plan.model) else { return false };
        let Ok(value) = proof.context().value(expr) else { return false };
        let is_parameter = |atom: &Atom| matches!(atom.kind(), Kind::Symbol(name, _) if *name == self.parameter.name.text);
        let (moving, _) = value
            .ratio
            .partition(|factor, _| factor.atoms().iter().any(|it| it.involves(&is_parameter)));
        proof.context().sign(&moving).is_ok_and(|sign| sign.is_strict())
    }
}
