//! Solving by the closed form where one applies, and otherwise numerically.

use std::time::Instant;

use aircomp_crosscheck::figures::significant;
use aircomp_optim::{
    Candidate, ClosedForm, NoCandidate, Options, Problem, ProblemError, Resolution, Solver, Status,
    analyze,
};

use crate::Answer;
use crate::answer::objection;

/// By how much, relatively, a stated value may miss the value reached: the default of a check.
const MOST_MISSTATEMENT: f64 = 1e-6;

/// How to solve a problem that may have a closed form.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The closed form where it applies and gives a local optimum, and otherwise `kkt`.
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
        let numerically =
            |solver: Solver| Ok(Answer::of_solver(solver, solver.solve_with(problem, options)?));
        if let Self::Solver(solver) = self {
            return numerically(solver);
        }
        let (claimed, excused) = evaluate(problem, closed_form)?;
        if self == Self::ClosedForm || claimed.status == Status::Optimal {
            return Ok(claimed);
        }
        let answer = numerically(Solver::Kkt)?;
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
    let analysis = analyze(problem, &candidate.x)?;
    let resolution =
        || Resolution::at(problem, &candidate.x, &candidate.x_rounding, &analysis.multipliers);
    let (mut reason, mut warning, mut excused) = (objection(&analysis), None, false);
    if let Some(reason) = &mut reason {
        let residual = analysis.residual();
        excused = residual > 1e-9 && residual < 1.0 && residual <= 10.0 * resolution()?.residual;
        if excused {
            reason.push_str(", which rounding can explain");
        }
    } else if misstates(&candidate, analysis.objective, 0.0)
        && misstates(&candidate, analysis.objective, resolution()?.noise[0])
    {
        let [stated, reached] = [candidate.objective.unwrap_or(f64::NAN), analysis.objective]
            .map(|value| significant(value, 9));
        warning = Some(format!("the closed form states {stated}, but its point reaches {reached}"));
    }
    Ok((Answer { warning, ..Answer::of_point(candidate.x, analysis, reason, seconds) }, excused))
}

fn misstates(candidate: &Candidate, reached: f64, noise: f64) -> bool {
    let allowed = MOST_MISSTATEMENT * reached.abs() + 2.0 * (noise + candidate.objective_rounding);
    candidate.objective.is_some_and(|stated| stated.is_nan() || (stated - reached).abs() > allowed)
}
