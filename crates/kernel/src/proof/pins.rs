//! Hypotheses that leave a trend's parameter one value, once the other data are fixed.
//!
//! The trend then compares no two points, and an `eliminate` may have changed its derivative at will.
//! As with a contradiction, the kernel does not search for a pin. It rejects those that the hypotheses
//! show, or that the steps have brought out.

use aircomp_model::syntax::{Comparison, Symbol};

use super::obligations::atom_of;
use super::{Proof, within};
use crate::algebra::{Atom, Ratio, Role, Sign};
use crate::context::Context;
use crate::fault::{Checked, Fault};
use crate::names::mention;

/// A hypothesis that is not strict and moves with the parameter. Strict ones always leave room.
struct Wall {
    comparison: Comparison,
    /// What it keeps from being negative.
    room: Ratio,
    /// The derivative of that, by the declared ranges alone, so that no rewrite has touched it.
    slope: Ratio,
}

impl Proof {
    /// Fails if the hypotheses in force, `conditions` among them, are seen to pin `parameter`.
    pub(super) fn require_movable(
        &self,
        parameter: &Symbol,
        conditions: &[Comparison],
    ) -> Checked<()> {
        let (context, by) = (&self.context, atom_of(&self.ranges, parameter)?);
        let walls = self.walls(parameter, &by, conditions)?;
        let pinned = |causes: &[&Wall]| {
            let causes: Vec<_> = causes.iter().map(|it| format!("`{}`", it.comparison)).collect();
            Err(Fault::Empty(format!(
                "the trend is empty: under {}, `{parameter}` cannot move while the other data stay fixed",
                causes.join(" and ")
            )))
        };
        let mut touched = Vec::new();
        for wall in &walls {
            touched.extend(wall.pins(context, &by)?.then_some(wall));
        }
        if !touched.is_empty() {
            return pinned(&touched);
        }
        for (at, first) in walls.iter().enumerate() {
            for second in &walls[..at] {
                if first.meets(second, context)? {
                    return pinned(&[second, first]);
                }
            }
        }
        if !walls.is_empty() && is_tied(context, &by)? {
            return pinned(&Vec::from_iter(&walls));
        }
        Ok(())
    }

    fn walls(
        &self,
        parameter: &Symbol,
        by: &Atom,
        conditions: &[Comparison],
    ) -> Checked<Vec<Wall>> {
        let model = self.model.statements();
        let declared = model.params.iter().filter(|it| it.symbol.name == parameter.name);
        let limits = declared.flat_map(|it| within(&mention(&it.symbol), &it.range));
        let given = self.given.iter().map(|&at| &model.assumptions[at]);
        let mut walls = Vec::new();
        for comparison in limits.chain(given.chain(conditions).cloned()) {
            let sign = Sign::stated_by(comparison.comparator);
            if sign.is_strict() {
                continue;
            }
            let difference = self.ranges.value(&comparison.difference())?.ratio;
            let room = if sign == Sign::NONPOSITIVE { difference.negated() } else { difference };
            let (slope, _) = self.ranges.derivative(&room, by, false)?;
            if !slope.is_zero()? {
                walls.push(Wall { comparison, room, slope });
            }
        }
        Ok(walls)
    }
}

impl Wall {
    /// Whether it is known to hold with equality, and has no flat stretch on which it could.
    fn pins(&self, context: &Context, by: &Atom) -> Checked<bool> {
        if sign(context, &self.room)? != Sign::ZERO {
            return Ok(false);
        }
        let moves = |atom: &Atom| atom.involves(&|own| own == by);
        // As in `max(0, P - Q) == 0`, which only says that P is at most Q.
        if self.slope.involves(&|atom| atom.is_switch() && moves(atom)) {
            return Ok(sign(context, &self.slope)?.implies(Sign::NONZERO));
        }
        // The other factors may vanish because of the pin, as in `(P - Q)^3 == 0`.
        let (_, coefficient) = self.slope.partition(|factor, _| factor.atoms().iter().any(moves));
        Ok(sign(context, &coefficient)? != Sign::ZERO)
    }

    /// Whether the two face each other with no room between them.
    fn meets(&self, other: &Self, context: &Context) -> Checked<bool> {
        let (own, others) = (sign(context, &self.slope)?, sign(context, &other.slope)?);
        if own.times(others) != Sign::NEGATIVE {
            return Ok(false);
        }
        // For linear ones, this is the difference of their two limits on the parameter.
        let gap = self.room.over(&self.slope)?.minus(&other.room.over(&other.slope)?)?;
        Ok(sign(context, &gap)?.times(own).implies(Sign::NONPOSITIVE))
    }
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
