//! A row from a solver's answer, or from a closed form.

use std::time::Instant;

use aircomp_optim::{
    ClosedForm, Layout, NoCandidate, Problem, ProblemError, Solution, Solver, Status,
};

use super::Row;
use crate::Appraisal;

impl Row {
    pub(super) fn of_solution(
        value: f64,
        layout: &Layout,
        solver: Solver,
        found: Solution,
    ) -> Self {
        let hedged = |reason| match (found.status, found.starts) {
            (Status::Infeasible, starts @ 1..) => {
                format!("no feasible point was found from {starts} starts: {reason}")
            }
            _ => reason,
        };
        Self {
            value,
            status: found.status,
            reason: found.reason.map(hedged),
            conflict: found.conflict,
            is_shown_infeasible: found.is_shown_infeasible,
            solver: Some(solver),
            objective: found.objective,
            x: found.x,
            multipliers: found.multipliers,
            residual: found.residual,
            iterations: found.iterations,
            starts: found.starts,
            seconds: found.seconds,
            layout: layout.clone(),
        }
    }

    /// A formula that is undefined gives a row too: to fall back on a solver would hide the slip.
    pub(super) fn of_closed_form(
        value: f64,
        problem: &dyn Problem,
        formula: Option<&dyn ClosedForm>,
    ) -> Result<Result<Self, NoCandidate>, ProblemError> {
        let began = Instant::now();
        let candidate = formula.map_or(Err(NoCandidate::Absent), ClosedForm::candidate);
        let mut row = Self {
            value,
            status: Status::NotConverged,
            reason: None,
            conflict: Vec::new(),
            is_shown_infeasible: false,
            solver: None,
            objective: f64::NAN,
            x: Vec::new(),
            multipliers: Vec::new(),
            residual: f64::NAN,
            iterations: 0,
            starts: 0,
            seconds: began.elapsed().as_secs_f64(),
            layout: problem.layout().clone(),
        };
        match candidate {
            Ok(candidate) => {
                let Appraisal { analysis, objection, is_excused, misstatement } =
                    Appraisal::of(problem, &candidate)?;
                if is_excused {
                    let cause = "its point is not confirmed as an optimum".to_owned();
                    return Ok(Err(NoCandidate::Rounding(cause)));
                }
                (row.reason, row.residual) = (objection.or(misstatement), analysis.residual());
                row.status = if row.reason.is_none() { Status::Optimal } else { row.status };
                (row.objective, row.multipliers) = (analysis.objective, analysis.multipliers);
                row.x = candidate.x;
            }
            // With no feasible point there is nothing for a formula to give.
            Err(none @ NoCandidate::Undefined(_))
                if Solver::suited_to(problem).solve(problem)?.status == Status::Infeasible =>
            {
                return Ok(Err(none));
            }
            Err(none @ NoCandidate::Undefined(_)) => row.reason = Some(none.to_string()),
            Err(none) => return Ok(Err(none)),
        }
        Ok(Ok(row))
    }
}
