//! Whether rounding could explain the faults of a user's function or candidate, whose arithmetic
//! cannot be seen, and which tolerance would then pass it.

use aircomp_optim::{Candidate, Problem, ProblemError};

use super::Check;
use crate::determined::largest;
use crate::{Fault, Report, Verdict};

/// The relative error of a few operations in single precision.
const SINGLE: f64 = 1e-6;
/// That of a few operations in double precision.
const DOUBLE: f64 = 16.0 * f64::EPSILON;
/// Beyond this share, an error in the variables is not put down to cancellation without a measure.
const MOST_GUESSED: f64 = 1e-2;

/// Bounds on the errors in a candidate's variables, and in the value that it states.
pub(crate) struct Excuse {
    pub x: Vec<f64>,
    pub objective: f64,
}

impl Excuse {
    /// What single precision loses, or a formula that subtracts numbers as large as the objective
    /// at the origin: at a high SNR in the value, and at a low one in the variables.
    fn usual(problem: &dyn Problem, candidate: &Candidate) -> Self {
        let (layout, value) = (problem.layout(), problem.objective(&candidate.x));
        let at_origin = Some(problem.objective(&layout.nearest_to_origin()))
            .filter(|it| it.is_finite())
            .unwrap_or(0.0);
        let cancelled = (DOUBLE * (value / (value - at_origin)).abs()).min(MOST_GUESSED);
        let share = if value == at_origin { SINGLE } else { SINGLE + cancelled };
        let block = |block: &aircomp_optim::Block| {
            vec![share * largest(&candidate.x[block.range()]); block.range().len()]
        };
        let x = layout.declared_variables().iter().flat_map(block).collect();
        Self { x, objective: SINGLE * value.abs() + DOUBLE * at_origin.abs() }
    }
}

/// The powers of ten above the check's own tolerance.
pub(crate) fn looser_tolerances(check: &Check) -> impl Iterator<Item = f64> {
    let powers = (1..=15).rev().filter_map(|digits| format!("1e-{digits}").parse().ok());
    powers.filter(|&it| it > check.objective)
}

impl Check {
    /// Whether the faults vanish once the candidate is allowed these errors.
    pub(crate) fn is_excused(
        &self,
        problem: &dyn Problem,
        report: &Report,
        excuse: &Excuse,
    ) -> Result<bool, ProblemError> {
        let Ok(examined) = &report.closed_form else { return Ok(false) };
        let (own, mut report) = (&examined.candidate, report.clone());
        let x =
            excuse.x.iter().enumerate().map(|(i, it)| it + own.x_rounding.get(i).unwrap_or(&0.0));
        let blurred =
            own.clone().with_rounding(x.collect(), own.objective_rounding + excuse.objective);
        self.judge_again(problem, blurred, &mut report)?;
        Ok(report.faults.is_empty())
    }

    /// Whether the usual rounding could explain a disagreement, or else that which `measure` finds.
    pub(crate) fn may_be_rounding(
        &self,
        problem: &dyn Problem,
        report: &Report,
        measure: impl FnOnce() -> Option<Excuse>,
    ) -> Result<bool, ProblemError> {
        let Ok(examined) = &report.closed_form else { return Ok(false) };
        let candidate = &examined.candidate;
        // The faults of a model's own closed form are confirmed without rounding.
        if report.verdict != Verdict::Disagree
            || report.is_stated
            || !examined.analysis.objective.is_finite()
        {
            return Ok(false);
        }
        let mut usual = Excuse::usual(problem, candidate);
        // A point that passes as it is has no such error, to lend to a wrong value.
        if report.faults.iter().all(|it| matches!(it, Fault::WrongValue { .. })) {
            usual.x.fill(0.0);
        }
        if self.is_excused(problem, report, &usual)? {
            return Ok(true);
        }
        measure().map_or(Ok(false), |excuse| self.is_excused(problem, report, &excuse))
    }

    /// Says in the report if rounding could explain it, and which tolerance would pass the candidate.
    pub(crate) fn excuse(
        &self,
        problem: &dyn Problem,
        report: &mut Report,
        measure: impl FnOnce() -> Option<Excuse>,
    ) -> Result<(), ProblemError> {
        if self.may_be_rounding(problem, report, measure)?
            && let Ok(examined) = &report.closed_form
        {
            let candidate = examined.candidate.clone();
            let passing = self.passing_tolerance(|check| check.examine(problem, &candidate))?;
            report.put_down_to_rounding("in the function's own arithmetic", passing);
        }
        Ok(())
    }

    /// The least tolerance above this one at which `run` agrees.
    pub(crate) fn passing_tolerance<E>(
        &self,
        run: impl Fn(&Self) -> Result<Report, E>,
    ) -> Result<Option<f64>, E> {
        for tolerance in looser_tolerances(self) {
            if run(&self.clone().tolerance(tolerance))?.verdict == Verdict::Agree {
                return Ok(Some(tolerance));
            }
        }
        Ok(None)
    }
}
