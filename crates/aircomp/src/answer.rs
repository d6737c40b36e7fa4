//! One result, from a closed form or from a solver.

use aircomp_crosscheck::{Fault, Global, Report, Verdict, objection};
use aircomp_optim::{Analysis, NoCandidate, Solution, Solver, Status};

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
    /// For `Infeasible`, whether it is shown that no point is feasible. Otherwise none was found.
    pub is_shown_infeasible: bool,
    /// The objective at `x`, whatever a closed form states; NaN without a point.
    pub objective: f64,
    /// Every variable, in the order of the layout: an optimum, the best point that a solver
    /// reached without converging, or what a closed form gave, right or wrong. It is empty where
    /// the problem is infeasible or unbounded, or where there is no point to give.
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
    /// Beside a local optimum, a better feasible point at which a later start stalled.
    pub better: Option<Vec<f64>>,
    pub(crate) is_interrupted: bool,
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

    /// `closed-form`, or the solver's name.
    pub fn solver_name(&self) -> &'static str {
        self.solver.map_or("closed-form", Solver::name)
    }

    /// Whether a limit stopped a solver short of an optimum, at the point `x`.
    pub fn is_interrupted(&self) -> bool {
        self.is_interrupted
    }

    pub(crate) fn without_point(reason: Option<String>, seconds: f64) -> Self {
        Self {
            status: Status::NotConverged,
            solver: None,
            reason,
            conflict: Vec::new(),
            is_shown_infeasible: false,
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
            better: None,
            is_interrupted: false,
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
            is_shown_infeasible: found.is_shown_infeasible,
            better: found.better,
            is_interrupted: found.interrupted,
            ..Self::without_point(found.reason, found.seconds)
        };
        if status == Status::Optimal {
            Self { x, objective, multipliers, residual, ..answer }
        } else if found.interrupted || (status == Status::NotConverged && objective.is_finite()) {
            Self { x, objective, residual, ..answer }
        } else {
            answer
        }
    }
}
