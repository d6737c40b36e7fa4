//! Trying every choice of the binary variables, with no linear-programming back end.

use super::linear::Linear;
use super::{Outcome, Search};
use crate::ProblemError;

/// The most binary variables when a choice costs one evaluation, and when it costs a solve.
const MOST_ALONE: usize = 20;
const MOST_MIXED: usize = 8;
/// Beyond this many, a linear problem passes over the choices that a bound rules out.
const MOST_UNPRUNED: usize = 14;
/// The most binary variables of such a search, and the most coefficients with their zeros.
const MOST_PRUNED: (usize, usize) = (2000, 4_000_000);

impl Search<'_> {
    pub(super) fn enumerate(&mut self) -> Result<Outcome, ProblemError> {
        let layout = self.problem.layout();
        let (binaries, is_linear) = (layout.binaries(), self.problem.is_linear());
        let pruned = MOST_PRUNED.0.min(MOST_PRUNED.1 / (1 + 2 * layout.constraint_count()));
        let (kind, limit) = match (self.is_all_binary(), is_linear) {
            (true, true) => ("a linear problem", pruned.max(MOST_UNPRUNED)),
            (true, false) => ("a nonlinear problem", MOST_ALONE),
            (false, true) => ("a problem that also has continuous ones", MOST_MIXED),
            (false, false) => return Err(ProblemError::MixedNonlinear),
        };
        if binaries.len() > limit {
            return Err(ProblemError::TooManyChoices { count: binaries.len(), kind, limit });
        }
        if is_linear && binaries.len() > MOST_UNPRUNED {
            return Ok(self.pruned(&Linear::of(self.problem)?));
        }
        let (mut x, mut best) = (vec![0.0; layout.variable_count()], None);
        for choice in 0..1_u32 << binaries.len() {
            binaries.iter().enumerate().for_each(|(bit, &i)| x[i] = f64::from(choice >> bit & 1));
            self.steps += 1;
            if (choice % 1024 == 0 || !self.is_all_binary()) && self.time_left().is_zero() {
                return Ok(self.out_of_time());
            }
            if !self.is_all_binary() {
                match self.complete(&x)? {
                    Outcome::Optimal(point) => point.keep_if_best(&mut best),
                    Outcome::Infeasible(_) => {}
                    end => return Ok(end),
                }
            } else if best.as_ref().is_none_or(|best| self.cost(&x) < best.cost)
                && let Some(point) = self.feasible(&x)
            {
                best = Some(point);
            }
        }
        Ok(Outcome::exhausted(best))
    }
}
