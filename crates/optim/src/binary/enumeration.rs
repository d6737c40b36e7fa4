//! Trying every choice of the binary variables, with no back end and no relaxation.

use super::choice::Choices;
use super::domain::Domain;
use super::units::units;
use super::{Outcome, Search};
use crate::ProblemError;

/// The most binary variables when a choice costs one evaluation, and when it costs a solve.
const MOST_ALONE: usize = 20;
const MOST_MIXED: usize = 8;
/// The most when a bound rules choices out, and the most coefficients with their zeros.
const MOST_PRUNED: (usize, usize) = (2000, 4_000_000);
/// So few are taken with any number of rows.
const FEW: usize = 14;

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
            return Ok(self.nonlinear());
        }
        let linear = self.linear()?;
        let mut domain = Domain::new(&linear);
        if linear.has_crossed_bounds() || !domain.propagate(&linear, None) {
            return Ok(Outcome::Exhausted);
        }
        let mut choices = Choices::new(problem, &linear, &units(&linear, &domain));
        Ok(match linear.is_all_binary() {
            true => self.pruned(&linear, &domain, &mut choices),
            false => self.try_each(|search, x| {
                search.consider(choices.worth(x, &search.clock));
            }),
        })
    }

    pub(super) fn try_each(&mut self, mut judge: impl FnMut(&mut Self, &[f64])) -> Outcome {
        let layout = self.problem.layout();
        let (binaries, mut x) = (layout.binaries(), vec![0.0; layout.variable_count()]);
        for choice in 0..1_u32 << binaries.len() {
            binaries.iter().enumerate().for_each(|(bit, &i)| x[i] = f64::from(choice >> bit & 1));
            self.steps += 1;
            judge(self, &x);
            if let Some(end) = self.early_end() {
                return end;
            }
        }
        Outcome::Exhausted
    }
}
