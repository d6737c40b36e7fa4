//! Solving by the closed form where one applies, and otherwise numerically.

use std::time::Instant;

use aircomp_crosscheck::{Appraisal, show_infeasibility};
use aircomp_optim::{ClosedForm, NoCandidate, Options, Problem, ProblemError, Solver, Status};

use crate::Answer;

/// How to solve a problem that may have a closed form.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The closed form where it applies and gives a local optimum, and otherwise the solver that
    /// [suits the problem](Solver::suited_to).
    #[default]
    Automatic,
    /// The closed form alone.
    ClosedForm,
    /// This solver, which never sees the closed form.
    Solver(Solver),
}

/// Solves by [`Method::Automatic`], with the default options.
pub fn solve(problem: &dyn Problem, closed_form: &dyn ClosedForm) -> Result<Answer, ProblemError> {
    Method::Automatic.solve(problem, closed_form, &Options::default())
}

impl Method {
    /// Seeks a local optimum. A closed form is only a claim, so its point must pass the same test as
    /// a solver's before it is called optimal.
    pub fn solve(
        self,
        problem: &dyn Problem,
        closed_form: &dyn ClosedForm,
        options: &Options,
    ) -> Result<Answer, ProblemError> {
        let numerically = |solver: Solver| {
            let found = show_infeasibility(problem, solver.solve_with(problem, options)?);
            Ok(Answer::of_solver(solver, found))
        };
        if let Self::Solver(solver) = self {
            return numerically(solver);
        }
        let (claimed, excused) = evaluate(problem, closed_form)?;
        if self == Self::ClosedForm || claimed.status == Status::Optimal {
            return Ok(claimed);
        }
        let mut answer = numerically(Solver::suited_to(problem))?;
        if (answer.solver, answer.status) == (Some(Solver::Milp), Status::NotConverged) {
            let second = numerically(Solver::Enumeration).ok();
            answer = second.filter(|it| it.status != Status::NotConverged).unwrap_or(answer);
        }
        // No formula can give the optimum of a problem that has none.
        Ok(if excused || matches!(answer.status, Status::Infeasible | Status::Unbounded) {
            Answer { note: claimed.reason, ..answer }
        } else {
            Answer { warning: claimed.reason, ..answer }
        })
    }
}

/// The closed form's answer, and whether a failure is known to be no fault of the formula.
fn evaluate(
    problem: &dyn Problem,
    closed_form: &dyn ClosedForm,
) -> Result<(Answer, bool), ProblemError> {
    let began = Instant::now();
    let candidate = closed_form.candidate();
    let seconds = began.elapsed().as_secs_f64();
    let candidate = match candidate {
        Ok(candidate) => candidate,
        Err(none) => {
            let excused = !matches!(none, NoCandidate::Undefined(_));
            return Ok((Answer::without_point(Some(none.to_string()), seconds), excused));
        }
    };
    let Appraisal { analysis, objection, is_excused, misstatement, .. } =
        Appraisal::of(problem, &candidate)?;
    let answer = Answer::of_point(candidate.x, analysis, objection, seconds);
    Ok((Answer { warning: misstatement, ..answer }, is_excused))
}
