//! The hypotheses and the goal of a claim.
//!
//! A monotone claim follows from the sign of a derivative only along an interval. So each hypothesis
//! that its proof may use must hold between any two values of the parameter at which it holds.
//! The interval must also be more than a point, which `pins` sees to.

use aircomp_model::syntax::{Assertion, Claim, Comparison, Symbol};

use super::obligations::atom_of;
use super::{Goal, Proof};
use crate::algebra::{Atom, Kind, Sign};
use crate::fault::{Checked, Fault, invalid, unsupported};

impl Proof {
    fn claim(&self, name: &str) -> Checked<Claim> {
        self.model
            .claims()
            .iter()
            .find(|claim| claim.name() == name)
            .cloned()
            .map_or_else(|| invalid(format!("there is no claim `{name}`")), Ok)
    }

    pub(super) fn open_claim(&mut self, name: &str) -> Checked<()> {
        let Claim { symbol, assertion, mut conditions } = self.claim(name)?;
        let mut own: Vec<&str> = symbol.indices.iter().map(|index| &*index.text).collect();
        if let Assertion::Monotone { parameter, .. } = &assertion {
            own.extend(parameter.indices.iter().map(|index| &*index.text));
            let assumptions = &self.model.statements().assumptions;
            if let Some(&at) =
                self.given.iter().find(|&&at| !self.is_interval(&assumptions[at], parameter))
            {
                return unsupported(format!(
                    "monotonicity in `{parameter}` under `assume {}`, which may leave gaps in it,",
                    assumptions[at]
                ));
            }
            conditions.retain(|condition| self.is_interval(condition, parameter));
        }
        self.context.names.distinct_dims(own.iter().copied())?;
        let is_particular = |condition: &&Comparison| {
            condition.difference().free_indices().iter().any(|index| own.contains(index))
        };
        let (particular, general): (Vec<_>, Vec<_>) = conditions.iter().partition(is_particular);
        general.into_iter().try_for_each(|condition| self.context.suppose(condition))?;
        for condition in particular {
            self.context.fix_indices()?;
            self.context.suppose(condition)?;
        }
        self.require_substance(name)
    }

    /// Fails if the open claim is a trend whose parameter is seen to be pinned.
    pub(super) fn require_substance(&self, name: &str) -> Checked<()> {
        let Claim { assertion, conditions, .. } = self.claim(name)?;
        let Assertion::Monotone { parameter, .. } = &assertion else { return Ok(()) };
        self.require_movable(parameter, &conditions)
    }

    /// Whether the values of `parameter` that meet `condition` form an interval, judged from the
    /// declared ranges alone: its two sides differ by something linear or monotone in the parameter.
    fn is_interval(&self, condition: &Comparison, parameter: &Symbol) -> bool {
        let judge = || -> Result<bool, Fault> {
            let (ranges, by) = (&self.ranges, atom_of(&self.ranges, parameter)?);
            let value = ranges.value(&condition.difference())?.ratio;
            let moves = |atom: &Atom| atom.involves(&|own| *own == by);
            // Through a sum, one entry would also move the condition at every other index.
            if value.dims() & by.dims() != 0
                && value.involves(&|atom| matches!(atom.kind(), Kind::Sum(..)) && moves(atom))
            {
                return Ok(false);
            }
            let (slope, radicands) = ranges.derivative(&value, &by, false)?;
            ranges.require_smooth(&radicands)?;
            let sign = ranges.sign(&slope)?;
            Ok(sign.implies(Sign::NONNEGATIVE)
                || sign.implies(Sign::NONPOSITIVE)
                || !slope.involves(&|atom| *atom == by))
        };
        judge().unwrap_or(false)
    }

    pub(super) fn claim_goals(&self, name: &str) -> Checked<Vec<Goal>> {
        let context = &self.context;
        match self.claim(name)?.assertion {
            Assertion::Comparison(comparison) => Ok(vec![context.goal(&comparison)?]),
            Assertion::Monotone { value, increasing, parameter } => {
                let (slope, radicands) = context.derivative(
                    &context.value(&value)?.ratio,
                    &atom_of(context, &parameter)?,
                    true,
                )?;
                context.require_smooth(&radicands)?;
                let (what, sign) = (
                    format!("the slope of `{value}` in `{parameter}`"),
                    if increasing { Sign::NONNEGATIVE } else { Sign::NONPOSITIVE },
                );
                Ok(vec![Goal { what, value: context.signed(context.refresh(&slope)?)?, sign }])
            }
        }
    }
}
