//! Hypotheses that leave a trend's parameter one value, once the other data are fixed.
//!
//! The trend then compares no two points, and an `eliminate` may have changed its derivative at will.
//! Every hypothesis of the statement counts, whether or not the proof uses it. A pin that is not
//! seen here lets through a trend that is empty, but never one that is false.

use std::collections::BTreeSet;

use aircomp_model::syntax::{Comparison, Symbol};

use super::obligations::atom_of;
use super::{Proof, within};
use crate::algebra::{Atom, Poly, Ratio, Role, Sign};
use crate::context::Context;
use crate::fault::{Checked, Fault};
use crate::names::mention;
use crate::work;

/// A hypothesis that is not strict. Strict ones always leave room.
struct Wall {
    comparison: Comparison,
    /// What it keeps from being negative.
    room: Ratio,
    /// The derivative of that in the parameter, which no rewrite has touched.
    slope: Ratio,
}

impl Proof {
    /// Fails if the ranges, the assumptions and `conditions` are seen to pin `parameter`.
    pub(super) fn require_movable(
        &self,
        parameter: &Symbol,
        conditions: &[Comparison],
    ) -> Checked<()> {
        let by = atom_of(&self.ranges, parameter)?;
        // What is beyond this search is no fault of the proof.
        let pins = work::bounded(work::FOR_A_STEP / 4, || self.pins(&by, conditions));
        let causes = Vec::from_iter(pins.iter().flatten().map(|it| format!("`{it}`")));
        if causes.is_empty() {
            return Ok(());
        }
        Err(Fault::Empty(format!(
            "the trend is empty: under {}, `{parameter}` cannot move while the other data stay fixed",
            causes.join(" and ")
        )))
    }

    fn pins(&self, by: &Atom, conditions: &[Comparison]) -> Checked<Vec<Comparison>> {
        let model = self.model.statements();
        let plain = self.with_every_hypothesis(&self.ranges, conditions)?;
        let limits = model.params.iter().flat_map(|it| within(&mention(&it.symbol), &it.range));
        let hypotheses = limits.chain(model.assumptions.iter().chain(conditions).cloned());
        let walls = Vec::from_iter(hypotheses.filter_map(|it| Wall::new(it, &plain, by)));
        let moves = |wall: &&Wall| wall.slope != Ratio::integer(0);
        if !walls.iter().any(|wall| moves(&wall)) {
            return Ok(Vec::new());
        }
        let known = self.with_every_hypothesis(&self.context, conditions)?;
        let mut tight = BTreeSet::new();
        // The sums can multiply, and those that were reached in time still count.
        work::bounded(work::FOR_A_STEP / 10, || find_tight(&walls, &plain, &known, by, &mut tight))
            .ok();
        let mut pins = Vec::from_iter(tight.into_iter().map(|at| &walls[at]).filter(moves));
        pins.retain(|it| [&it.room, &it.slope].iter().any(|it| is_seldom_zero(&known, it, by)));
        if pins.is_empty() && is_tied(&self.context, by)? {
            pins.extend(walls.iter().filter(moves));
        }
        Ok(pins.into_iter().map(|wall| wall.comparison.clone()).collect())
    }

    /// Leaves out the hypotheses that the kernel cannot read.
    fn with_every_hypothesis(
        &self,
        start: &Context,
        conditions: &[Comparison],
    ) -> Checked<Context> {
        let mut context = start.clone();
        for assumption in &self.model.statements().assumptions {
            context.suppose(assumption).ok();
        }
        for condition in conditions {
            if !condition.difference().free_indices().is_empty() {
                context.fix_indices()?;
            }
            context.suppose(condition).ok();
        }
        Ok(context)
    }
}

impl Wall {
    fn new(comparison: Comparison, plain: &Context, by: &Atom) -> Option<Self> {
        let sign = Some(Sign::stated_by(comparison.comparator)).filter(|it| !it.is_strict())?;
        let difference = plain.value(&comparison.difference()).ok()?.ratio;
        let room = if sign == Sign::NONPOSITIVE { difference.negated() } else { difference };
        let (slope, _) = plain.derivative(&room, by, false).ok()?;
        Some(Self { comparison, room, slope })
    }
}

/// Finds the walls that hold with equality, by Fourier–Motzkin elimination with slopes for
/// coefficients. If a sum of rooms with positive weights is not positive, each of them is zero.
fn find_tight(
    walls: &[Wall],
    plain: &Context,
    known: &Context,
    by: &Atom,
    tight: &mut BTreeSet<usize>,
) -> Checked<()> {
    let mut sums = Vec::new();
    for (at, wall) in walls.iter().enumerate() {
        sums.push((wall.room.clone(), vec![at]));
        if Sign::stated_by(wall.comparison.comparator) == Sign::ZERO
            || sign(known, &wall.room)?.implies(Sign::NONPOSITIVE)
        {
            tight.insert(at);
            sums.push((wall.room.negated(), vec![at]));
        }
    }
    let others = walls.iter().flat_map(|wall| wall.room.atoms()).filter(|atom| atom != by);
    for atom in [by].into_iter().chain(&BTreeSet::from_iter(others)) {
        let (mut rising, mut falling) = (Vec::new(), Vec::new());
        for (sum, parts) in std::mem::take(&mut sums) {
            // A positive factor says nothing, and would keep the rest from cancelling.
            let (_, sum) = sum.partition(|factor, _| {
                plain.factor_sign(factor).is_ok_and(|sign| sign == Sign::POSITIVE)
            });
            let (slope, _) = plain.derivative(&sum, atom, false)?;
            match sign(known, &slope)? {
                Sign::POSITIVE => rising.push((sum.over(&slope)?, parts)),
                Sign::NEGATIVE => falling.push((sum.over(&slope)?.negated(), parts)),
                _ => sums.push((sum, parts)),
            }
        }
        for (first, own) in &rising {
            for (second, others) in &falling {
                let (sum, parts) = (first.plus(second)?, [&own[..], others].concat());
                work::spend(100 + parts.len() as u64)?;
                if sign(known, &sum)?.implies(Sign::NONPOSITIVE) {
                    tight.extend(&parts);
                }
                sums.push((sum, parts));
            }
        }
    }
    Ok(())
}

/// Whether `value` cannot vanish all along a stretch of `by`, as `max(0, P - Q)` and `a*P` can.
/// Each factor must be nonzero, or a polynomial in `by` with a coefficient that is.
fn is_seldom_zero(known: &Context, value: &Ratio, by: &Atom) -> bool {
    let is_nonzero = |value: &Ratio| sign(known, value).is_ok_and(|it| it.implies(Sign::NONZERO));
    let is_seldom_zero = |factor: &Poly| {
        let groups = factor.collect(&|atom| atom.involves(&|own| own == by));
        let is_polynomial = groups.keys().flatten().all(|(atom, _)| atom == by);
        let mut parts = groups.into_values().filter(|_| is_polynomial).chain([factor.clone()]);
        parts.any(|part| Ratio::from_poly(part).is_ok_and(|it| is_nonzero(&it)))
    };
    is_nonzero(value) || value.factors().all(|(factor, _)| is_seldom_zero(factor))
}

fn sign(context: &Context, value: &Ratio) -> Checked<Sign> {
    context.sign(&context.refresh(value)?)
}

/// Whether a rewrite or a known equation ties `by` to the other data. A root's equation does not,
/// since the root moves with the data.
fn is_tied(context: &Context, by: &Atom) -> Checked<bool> {
    let concerns = |zero: &Ratio| {
        zero.involves(&|atom| atom == by) && !zero.involves(&|atom| atom.has_role(Role::Root))
    };
    let has_slope = |zero: &Ratio| -> Checked<bool> {
        let (slope, radicands) = context.derivative(zero, by, false)?;
        context.require_smooth(&radicands)?;
        Ok(sign(context, &slope)?.implies(Sign::NONZERO))
    };
    for (atom, value) in context.rewrites() {
        let zero = Ratio::atom(atom).minus(value)?;
        // A datum that is written through `by` would move with it in a derivative.
        if concerns(&zero) && (atom.has_role(Role::Data) || has_slope(&zero).unwrap_or(false)) {
            return Ok(true);
        }
    }
    for (fact, _) in context.facts().filter(|(_, sign)| *sign == Sign::ZERO) {
        let zero = Ratio::from_poly(fact.clone())?;
        if concerns(&zero) && has_slope(&zero).unwrap_or(false) {
            return Ok(true);
        }
    }
    Ok(false)
}
