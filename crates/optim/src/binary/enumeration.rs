//! Trying every choice of the binary variables, with no back end and no relaxation.

use super::choice::{Choices, Worth};
use super::domain::Domain;
use super::linear::{DATA_ROUNDING, Linear};
use super::reading::Reading;
use super::units::units;
use super::{Outcome, Point, Search};
use crate::ProblemError;

/// The most binary variables when a choice costs one evaluation, and when it costs a solve.
const MOST_ALONE: usize = 20;
const MOST_MIXED: usize = 8;
/// The most when a bound rules choices out, and the most coefficients with their zeros.
const MOST_PRUNED: (usize, usize) = (2000, 4_000_000);
/// So few are taken with any number of rows.
const FEW: usize = 14;
/// The most by which a nonlinear constraint may be broken, relative to its terms. The least
/// violation may buy a whole step of the objective, so only rounding is allowed for.
const MOST_VIOLATION: f64 = 1e-13;

impl Search<'_> {
    pub(super) fn enumerate(&mut self) -> Result<Outcome, ProblemError> {
        let (problem, layout) = (self.problem, self.problem.layout());
        let count = layout.binaries().len();
        let pruned = MOST_PRUNED.0.min(MOST_PRUNED.1 / (1 + 2 * layout.constraint_count()));
        let (kind, limit) = match (count == layout.variable_count(), problem.is_linear()) {
            (true, true) => ("a linear problem", pruned.max(FEW)),
            (true, false) => ("a nonlinear problem", MOST_ALONE),
            (false, true) => ("a problem that also has continuous ones", MOST_MIXED),
            (false, false) => return Err(ProblemError::MixedNonlinear),
        };
        if count > limit {
            return Err(ProblemError::TooManyChoices { count, kind, limit });
        }
        if !problem.is_linear() {
            return Ok(self.try_each(|search, x| search.evaluate(x)));
        }
        let linear = Linear::of(problem)?;
        let mut domain = Domain::new(&linear);
        if linear.has_crossed_bounds() || !domain.propagate(&linear, None) {
            return Ok(Outcome::Exhausted);
        }
        let mut choices = Choices::new(problem, &linear, &units(&linear, &domain));
        Ok(match linear.is_all_binary() {
            true => self.pruned(&linear, &domain, &mut choices),
            false => self.try_each(|search, x| choices.worth(x, &search.clock)),
        })
    }

    fn try_each(&mut self, mut worth: impl FnMut(&Self, &[f64]) -> Worth) -> Outcome {
        let layout = self.problem.layout();
        let (binaries, mut x) = (layout.binaries(), vec![0.0; layout.variable_count()]);
        for choice in 0..1_u32 << binaries.len() {
            binaries.iter().enumerate().for_each(|(bit, &i)| x[i] = f64::from(choice >> bit & 1));
            self.steps += 1;
            self.consider(worth(self, &x));
            if let Some(end) = self.early_end() {
                return end;
            }
        }
        Outcome::Exhausted
    }

    /// A choice of a nonlinear problem, by the problem's own values. One that cannot beat the best
    /// so far is passed over as if it were infeasible.
    fn evaluate(&self, x: &[f64]) -> Worth {
        let (layout, objective) = (self.problem.layout(), self.problem.objective(x));
        let sign = layout.sense().sign();
        let is_better = self.best.as_ref().is_none_or(|it| sign * objective < sign * it.objective);
        let is_within = |i: usize| layout.lower()[i] <= x[i] && x[i] <= layout.upper()[i];
        if !(objective.is_finite() && is_better && (0..x.len()).all(is_within) && self.holds(x)) {
            return Worth::Infeasible;
        }
        let cost = Reading::new([sign * objective].into_iter(), sign * objective, 0.0);
        Worth::Feasible(Point { x: x.to_vec(), cost, objective, rounding: Vec::new() })
    }

    /// Whether every constraint has a value at `x`, and is broken by no more than its rounding.
    fn holds(&self, x: &[f64]) -> bool {
        let relations = self.problem.layout().relations();
        let mut values = vec![0.0; relations.len()];
        let (mut sizes, mut errors) = (vec![0.0; 1 + values.len()], vec![0.0; 1 + values.len()]);
        self.problem.constraints(x, &mut values);
        self.problem.term_sizes(x, &mut sizes);
        let is_within = |j: usize, most: f64| {
            values[j].is_finite() && relations[j].violation(values[j]) <= most
        };
        if !(0..values.len()).all(|j| is_within(j, MOST_VIOLATION * sizes[1 + j])) {
            return false;
        }
        self.problem.rounding(x, &mut errors);
        let mut known = (0..values.len()).filter(|&j| errors[1 + j] > 0.0);
        known.all(|j| is_within(j, errors[1 + j] + DATA_ROUNDING * sizes[1 + j]))
    }
}
