//! Solving an instance of a model, with a reason why the optimum is global or else with restarts.

use aircomp_crosscheck::figures::significant;
use aircomp_crosscheck::{Global, Row, default_restarts, global, has_convex_constraints};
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
        if instance.model().has_binaries() || matches!(self, Self::Solver(it) if it.is_exact()) {
            let answer = self.solve(instance, instance, &Options::default())?;
            let is_optimal = answer.status == Status::Optimal;
            let global = is_optimal.then(|| Global::by_search(answer.objective));
            return Ok(Answer { global, ..answer });
        }
        let attempt = |method: Self, restarts: usize| {
            let options = Options::default().restarts(restarts).seed(seed);
            let mut answer = method.solve(instance, instance, &options)?;
            if answer.status == Status::Optimal {
                answer.global = global(instance, &answer.x);
            }
            Ok(answer)
        };
        let is_hopeless = |answer: &Answer| {
            answer.status == Status::Infeasible
                && (answer.starts == 0 || has_convex_constraints(instance))
        };
        let mut answer = attempt(self, 0)?;
        let restarts = restarts.unwrap_or_else(|| default_restarts(instance));
        let is_final =
            answer.global.is_some() || answer.status == Status::Unbounded || is_hopeless(&answer);
        if !is_final && restarts > 0 && self != Self::ClosedForm {
            answer = match answer.solver {
                Some(_) => attempt(self, restarts)?,
                None => better(instance, answer, attempt(Self::Solver(Solver::Kkt), restarts)?),
            };
        }
        if answer.status == Status::Infeasible {
            let lead = if is_hopeless(&answer) {
                "no point is feasible".to_owned()
            } else {
                format!(
                    "no feasible point was found from {} starts, though one may exist",
                    answer.starts
                )
            };
            answer.reason = answer.reason.map(|conflict| format!("{lead}: {conflict}"));
        }
        Ok(answer)
    }
}

/// A closed form's local optimum stands unless a solver does clearly better.
fn better(instance: &Instance, claimed: Answer, found: Answer) -> Answer {
    let gain = instance.layout().sense().sign() * (claimed.objective - found.objective);
    let mut terms = vec![0.0; 1 + instance.layout().constraint_count()];
    instance.term_sizes(&claimed.x, &mut terms);
    if found.status == Status::Unbounded || gain > LEAST_GAIN * terms[0] {
        let value = significant(claimed.objective, 9);
        let warning = format!("the closed form gives only a local optimum, of {value}");
        return Answer { warning: Some(warning), ..found };
    }
    Answer { starts: found.starts, ..claimed }
}

impl From<&Row> for Answer {
    fn from(row: &Row) -> Self {
        let mut answer = Self {
            status: row.status,
            solver: row.solver,
            conflict: row.conflict.clone(),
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
