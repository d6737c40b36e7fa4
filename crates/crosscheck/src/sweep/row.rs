//! A row from a solver's answer, or from a closed form.

use std::time::Instant;

use aircomp_optim::{
    Analysis, Candidate, ClosedForm, Curvature, Layout, NoCandidate, Problem, ProblemError,
    Resolution, Solution, Solver, Status, analyze,
};

use super::Row;
use crate::report::told_apart;

// What a solver's optimum must meet, and the default of a `Check`.
const MOST_VIOLATION: f64 = 1e-9;
const MOST_RESIDUAL: f64 = 1e-6;
const MOST_MISSTATEMENT: f64 = 1e-6;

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
                let analysis = analyze(problem, &candidate.x)?;
                let Candidate { x, x_rounding, .. } = &candidate;
                let resolution = Resolution::at(problem, x, x_rounding, &analysis.multipliers)?;
                row.reason = objection(&candidate, &analysis, &resolution);
                row.residual = analysis.residual();
                let is_blurred =
                    row.residual > MOST_VIOLATION && row.residual < resolution.residual.min(1.0);
                if !analysis.is_optimum() && (row.reason.is_none() || is_blurred) {
                    let cause = "its point is not confirmed as an optimum".to_owned();
                    return Ok(Err(NoCandidate::Rounding(cause)));
                }
                row.status = if row.reason.is_none() { Status::Optimal } else { row.status };
                (row.objective, row.multipliers) = (analysis.objective, analysis.multipliers);
                row.x = candidate.x;
            }
            // With no feasible point there is nothing for a formula to give.
            Err(none @ NoCandidate::Undefined(_))
                if Solver::Kkt.solve(problem)?.status == Status::Infeasible =>
            {
                return Ok(Err(none));
            }
            Err(none @ NoCandidate::Undefined(_)) => row.reason = Some(none.to_string()),
            Err(none) => return Ok(Err(none)),
        }
        Ok(Ok(row))
    }
}

/// Why the closed form's point may not be called optimal.
fn objection(
    candidate: &Candidate,
    analysis: &Analysis,
    resolution: &Resolution,
) -> Option<String> {
    let (reached, stated) = (analysis.objective, candidate.objective.unwrap_or(analysis.objective));
    let allowed = MOST_MISSTATEMENT * reached.abs()
        + 2.0 * (resolution.noise[0] + candidate.objective_rounding);
    let fault = if !reached.is_finite() {
        "leaves the objective undefined".to_owned()
    } else if analysis.infeasibility > MOST_VIOLATION {
        "is not feasible".to_owned()
    } else if analysis.residual() > MOST_RESIDUAL {
        "fails the KKT conditions".to_owned()
    } else if matches!(analysis.curvature, Curvature::Negative { .. }) {
        "is a saddle".to_owned()
    } else if stated.is_nan() || (stated - reached).abs() > allowed {
        let (stated, reached) = told_apart(stated, reached);
        format!("states {stated}, but its point reaches {reached}")
    } else {
        return None;
    };
    Some(format!("the closed form {fault}"))
}
