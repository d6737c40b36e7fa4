//! Solving an instance of a model, with a reason why the optimum is global or else with restarts.

use std::time::Instant;

use aircomp_crosscheck::figures::significant;
use aircomp_crosscheck::{Global, Row, default_restarts, global};
use aircomp_crosscheck::{better_vertex, solve_from_vertex};
use aircomp_model::Instance;
use aircomp_optim::{Options, Problem, ProblemError, Solver, Status};

use crate::{Answer, Method};

/// By how much, relatively, a solver must beat the closed form to take its place.
const LEAST_GAIN: f64 = 1e-6;

impl Method {
    /// Like [`solve`](Self::solve), and fills in [`Answer::global`]. Unless the first answer is
    /// shown to be final, `restarts` random starts follow: by default, as many as in a check.
    pub fn solve_instance(
        self,
        instance: &Instance,
        restarts: Option<usize>,
        seed: u64,
    ) -> Result<Answer, ProblemError> {
        self.solve_instance_with(instance, restarts, &Options::default().seed(seed))
    }

    /// Like [`solve_instance`](Self::solve_instance), with the seed, the observer and the limits of
    /// `options`. The limits cover the first answer and the restarts together.
    pub fn solve_instance_with(
        self,
        instance: &Instance,
        restarts: Option<usize>,
        options: &Options,
    ) -> Result<Answer, ProblemError> {
        if instance.model().has_binaries() || matches!(self, Self::Solver(it) if it.is_exact()) {
            let answer = self.solve(instance, instance, options)?;
            let is_optimal = answer.status == Status::Optimal;
            let global = is_optimal.then(|| Global::by_search(answer.objective));
            return Ok(Answer { global, ..answer });
        }
        let began = Instant::now();
        let attempt = |method: Self, options: &Options| {
            let mut answer = method.solve(instance, instance, options)?;
            if answer.status == Status::Optimal {
                answer.global = global(instance, &answer.x);
            }
            Ok(answer)
        };
        let mut answer = attempt(self, &options.clone().restarts(0))?;
        let restarts = restarts.unwrap_or_else(|| default_restarts(instance));
        let is_final = answer.global.is_some()
            || answer.status == Status::Unbounded
            || answer.is_shown_infeasible;
        let rest = options.clone().restarts(restarts).after(answer.iterations, began.elapsed());
        if let Some(rest) = rest.filter(|_| !is_final && restarts > 0 && self != Self::ClosedForm) {
            answer = match answer.solver {
                Some(_) => unless_stalled(attempt(self, &rest)?, answer),
                None => better(instance, answer, attempt(Self::Solver(Solver::Kkt), &rest)?),
            };
        }
        if restarts > 0 && self != Self::ClosedForm {
            answer = at_best_vertex(instance, answer, options, began)?;
        }
        if answer.status == Status::Infeasible {
            let lead = if answer.is_shown_infeasible {
                "no point is feasible".to_owned()
            } else {
                format!(
                    "no feasible point was found from {} starts of both solvers, though one may exist",
                    answer.starts
                )
            };
            answer.reason = answer.reason.map(|conflict| format!("{lead}: {conflict}"));
        }
        Ok(answer)
    }
}

/// An optimum that is not shown to be global gives way to a better one at a vertex.
fn at_best_vertex(
    instance: &Instance,
    answer: Answer,
    options: &Options,
    began: Instant,
) -> Result<Answer, ProblemError> {
    let is_local = answer.status == Status::Optimal && answer.global.is_none();
    let rest = options.clone().after(answer.iterations, began.elapsed()).filter(|_| is_local);
    let Some((rest, vertex)) = rest.and_then(|it| Some((it, better_vertex(instance, &answer.x)?)))
    else {
        return Ok(answer);
    };
    let solver = answer.solver.unwrap_or(Solver::Kkt);
    let mut found = Answer::of_solver(solver, solve_from_vertex(instance, solver, &vertex, &rest)?);
    if found.status != Status::Optimal {
        return Ok(answer);
    }
    (found.global, found.starts) = (global(instance, &found.x), answer.starts + found.starts);
    found.seconds = began.elapsed().as_secs_f64();
    Ok(match answer.solver {
        Some(_) => Answer { note: answer.note, warning: answer.warning, ..found },
        None => better(instance, answer, found),
    })
}

/// An optimum in hand outlasts restarts that end in none, as when a limit cuts them short.
fn unless_stalled(again: Answer, first: Answer) -> Answer {
    if again.status == Status::NotConverged && first.status == Status::Optimal {
        return Answer { iterations: again.iterations, seconds: again.seconds, ..first };
    }
    again
}

/// A closed form's local optimum stands unless a solver does clearly better.
fn better(instance: &Instance, claimed: Answer, found: Answer) -> Answer {
    let gain = |value: f64| instance.layout().sense().sign() * (claimed.objective - value);
    let mut terms = vec![0.0; 1 + instance.layout().constraint_count()];
    instance.term_sizes(&claimed.x, &mut terms);
    if found.status == Status::Unbounded
        || (found.status == Status::Optimal && gain(found.objective) > LEAST_GAIN * terms[0])
    {
        let value = significant(claimed.objective, 9);
        let warning = format!("the closed form gives only a local optimum, of {value}");
        return Answer { warning: Some(warning), ..found };
    }
    let is_better = |x: &Vec<f64>| gain(instance.objective(x)) > LEAST_GAIN * terms[0];
    let better = found.better.filter(is_better);
    Answer { starts: found.starts, better, ..claimed }
}

impl From<&Row> for Answer {
    fn from(row: &Row) -> Self {
        let mut answer = Self {
            status: row.status,
            solver: row.solver,
            conflict: row.conflict.clone(),
            is_shown_infeasible: row.is_shown_infeasible,
            iterations: row.iterations,
            starts: row.starts,
            ..Self::without_point(row.reason.clone(), row.seconds)
        };
        if row.has_point() {
            (answer.objective, answer.x, answer.residual) =
                (row.objective, row.x.clone(), row.residual);
        }
        if row.status == Status::Optimal {
            answer.multipliers.clone_from(&row.multipliers);
        }
        answer
    }
}
