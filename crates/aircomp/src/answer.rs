//! One result, from a closed form or from a solver.

use aircomp_crosscheck::figures::magnitude;
use aircomp_crosscheck::{Fault, Global, Report, Verdict};
use aircomp_optim::{Analysis, Curvature, NoCandidate, Solution, Solver, Status};

/// The outcome of solving a problem, whichever way it was solved.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Answer {
    /// How it ended. A closed form that gives no local optimum is `NotConverged`.
    pub status: Status,
    /// The solver that gave the answer, or none for the closed form.
    pub solver: Option<Solver>,
    /// Why the status is not `Optimal`.
    pub reason: Option<String>,
    /// For `Infeasible`, the constraints and bounds that cannot hold together.
    pub conflict: Vec<String>,
    /// The objective at `x`, whatever a closed form states; NaN without a point.
    pub objective: f64,
    /// Every variable, in the order of the layout: an optimum, or what a closed form gave, right or
    /// wrong. It is empty where a solver found no optimum, or a closed form gave no point.
    pub x: Vec<f64>,
    /// One for each constraint at an optimum, and otherwise empty.
    pub multipliers: Vec<f64>,
    /// The largest relative residual of the KKT conditions at `x`; NaN without a point.
    pub residual: f64,
    /// Why the optimum is global, if [`Method::solve_instance`](crate::Method::solve_instance)
    /// found a reason.
    pub global: Option<Global>,
    /// The iterations, over all starts.
    pub iterations: usize,
    /// The number of starts tried.
    pub starts: usize,
    /// The time spent on solving: for a closed form, on evaluating it.
    pub seconds: f64,
    /// Why a solver stood in for the closed form, where that is no fault of the formula.
    pub note: Option<String>,
    /// What seems to be wrong with the closed form.
    pub warning: Option<String>,
}

impl Answer {
    /// The results of a cross-check: the closed form's, if one applies, and then each solver's.
    pub fn all_in(report: &Report) -> Vec<Self> {
        let closed_form = match &report.closed_form {
            Ok(examined) => {
                let of_point = |fault: &&Fault| !matches!(fault, Fault::WrongValue { .. });
                let reason = match report.faults.iter().find(of_point) {
                    Some(fault) => Some(fault.to_string()),
                    None if report.verdict == Verdict::Agree => None,
                    None => objection(&examined.analysis),
                };
                let (x, analysis) = (examined.candidate.x.clone(), examined.analysis.clone());
                Some(Self::of_point(x, analysis, reason, examined.seconds))
            }
            Err(NoCandidate::Absent | NoCandidate::NotApplicable(_)) => None,
            Err(none) => Some(Self::without_point(Some(none.to_string()), f64::NAN)),
        };
        let solved = |(solver, found): &(Solver, Solution)| Self::of_solver(*solver, found.clone());
        closed_form.into_iter().chain(report.solutions.iter().map(solved)).collect()
    }

    /// `closed-form`, `kkt` or `argmin`.
    pub fn solver_name(&self) -> &'static str {
        self.solver.map_or("closed-form", Solver::name)
    }

    pub(crate) fn without_point(reason: Option<String>, seconds: f64) -> Self {
        Self {
            status: Status::NotConverged,
            solver: None,
            reason,
            conflict: Vec::new(),
            objective: f64::NAN,
            x: Vec::new(),
            multipliers: Vec::new(),
            residual: f64::NAN,
            global: None,
            iterations: 0,
            starts: 0,
            seconds,
            note: None,
            warning: None,
        }
    }

    /// A closed form's point, which is optimal unless there is a `reason` against it.
    pub(crate) fn of_point(
        x: Vec<f64>,
        analysis: Analysis,
        reason: Option<String>,
        seconds: f64,
    ) -> Self {
        let (objective, residual) = (analysis.objective, analysis.residual());
        let answer = Self { x, objective, residual, ..Self::without_point(reason, seconds) };
        if answer.reason.is_some() {
            return answer;
        }
        Self { status: Status::Optimal, multipliers: analysis.multipliers, ..answer }
    }

    pub(crate) fn of_solver(solver: Solver, found: Solution) -> Self {
        let Solution { status, x, objective, multipliers, residual, .. } = found;
        let answer = Self {
            status,
            solver: Some(solver),
            conflict: found.conflict,
            iterations: found.iterations,
            starts: found.starts,
            ..Self::without_point(found.reason, found.seconds)
        };
        if status == Status::Optimal {
            Self { x, objective, multipliers, residual, ..answer }
        } else {
            answer
        }
    }
}

/// Why a closed form's point fails the test that a solver's optimum must pass, if it does.
pub(crate) fn objection(analysis: &Analysis) -> Option<String> {
    let (residual, violation) = (analysis.residual(), analysis.infeasibility);
    let cause = if analysis.is_optimum() {
        return None;
    } else if matches!(analysis.curvature, Curvature::Negative { .. }) {
        "is a saddle or a maximum".to_owned()
    } else if violation.is_finite() && violation > 1e-9 {
        format!("is not feasible: the relative violation is {}", magnitude(violation))
    } else if !analysis.objective.is_finite() || !residual.is_finite() {
        "lies where a function or its derivative is undefined".to_owned()
    } else if residual > 1e-6 {
        format!("fails the KKT conditions: the residual is {}", magnitude(residual))
    } else {
        "nearly meets the KKT conditions, but is not confirmed as an optimum".to_owned()
    };
    Some(format!("the closed form's point {cause}"))
}
