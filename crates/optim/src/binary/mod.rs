//! Exact methods for problems with binary variables. No relaxation is ever rounded into an answer.

mod enumeration;
mod fixed;
mod linear;
mod milp;
mod pruned;
mod scaled;

use std::time::{Duration, Instant};

pub use fixed::Fixed;

use crate::{Options, Problem, ProblemError, Solution, Solver, Status};

const TIME_LIMIT: Duration = Duration::from_secs(60);
/// How far a point may break a constraint, relative to its terms. With binary variables alone the
/// least violation may buy a whole step of the objective, so only rounding is allowed for.
const MOST_VIOLATION: f64 = 1e-9;
const MOST_VIOLATION_OF_CHOICES: f64 = 1e-13;

enum Outcome {
    Optimal(Point),
    /// With the constraints that conflict, where they are known.
    Infeasible(Vec<String>),
    Unbounded,
    Unsettled(String),
}

/// A point that the problem itself has shown to be feasible.
struct Point {
    x: Vec<f64>,
    /// The objective, signed so that less is better.
    cost: f64,
}

/// What the methods share: the problem, the test of a point, and the clock.
struct Search<'a> {
    problem: &'a dyn Problem,
    began: Instant,
    limit: Duration,
    /// The programs solved, or the choices tried.
    steps: usize,
}

pub(crate) fn solve(
    solver: Solver,
    problem: &dyn Problem,
    options: &Options,
) -> Result<Solution, ProblemError> {
    let (layout, limit) = (problem.layout(), options.time_limit.unwrap_or(TIME_LIMIT));
    let mut search = Search { problem, began: Instant::now(), limit, steps: 0 };
    let outcome = if solver == Solver::Milp { search.milp()? } else { search.enumerate()? };
    let nowhere = vec![f64::NAN; layout.variable_count()];
    let (status, reason, x, conflict) = match outcome {
        Outcome::Optimal(point) => (Status::Optimal, None, point.x, Vec::new()),
        Outcome::Infeasible(conflict) => {
            let reason = "no choice of the binary variables meets every constraint".to_owned();
            (Status::Infeasible, Some(reason), nowhere, conflict)
        }
        Outcome::Unbounded => {
            let reason = "the objective improves without end along feasible points".to_owned();
            (Status::Unbounded, Some(reason), nowhere, Vec::new())
        }
        Outcome::Unsettled(reason) => (Status::NotConverged, Some(reason), nowhere, Vec::new()),
    };
    Ok(Solution {
        status,
        reason,
        interrupted: false,
        better: None,
        objective: if status == Status::Optimal { problem.objective(&x) } else { f64::NAN },
        x,
        multipliers: vec![f64::NAN; layout.constraint_count()],
        residual: f64::NAN,
        conflict,
        iterations: search.steps,
        starts: 0,
        seconds: search.began.elapsed().as_secs_f64(),
    })
}

impl Search<'_> {
    fn is_all_binary(&self) -> bool {
        let layout = self.problem.layout();
        layout.binaries().len() == layout.variable_count()
    }

    fn cost(&self, x: &[f64]) -> f64 {
        self.problem.layout().sense().sign() * self.problem.objective(x)
    }

    /// `x` as a point, if every function has a value there, and every bound and constraint holds.
    fn feasible(&self, x: &[f64]) -> Option<Point> {
        let layout = self.problem.layout();
        let mut values = vec![0.0; layout.constraint_count()];
        let mut sizes = vec![0.0; 1 + values.len()];
        self.problem.constraints(x, &mut values);
        self.problem.term_sizes(x, &mut sizes);
        let tolerance =
            if self.is_all_binary() { MOST_VIOLATION_OF_CHOICES } else { MOST_VIOLATION };
        let holds = |(j, &value): (usize, &f64)| {
            value.is_finite() && layout.relations()[j].violation(value) <= tolerance * sizes[1 + j]
        };
        let is_within = |i: usize| layout.lower()[i] <= x[i] && x[i] <= layout.upper()[i];
        let is_feasible = values.iter().enumerate().all(holds) && (0..x.len()).all(is_within);
        let cost = is_feasible.then(|| self.cost(x)).filter(|cost| cost.is_finite())?;
        Some(Point { x: x.to_vec(), cost })
    }

    /// The best values of the continuous variables of a linear problem, for the choices in `x`.
    fn complete(&self, x: &[f64]) -> Result<Outcome, ProblemError> {
        let (mut fixed, linear) = (Fixed::new(self.problem, x), linear::Linear::of(self.problem)?);
        fixed.tighten(&linear);
        if fixed.is_hopeless(&linear) {
            return Ok(Outcome::Infeasible(Vec::new()));
        }
        let found = Solver::Kkt.solve(&fixed)?;
        Ok(match found.status {
            Status::Optimal => Outcome::Optimal(Point { cost: self.cost(&found.x), x: found.x }),
            Status::Infeasible => Outcome::Infeasible(Vec::new()),
            Status::Unbounded => Outcome::Unbounded,
            Status::NotConverged => Outcome::Unsettled(format!(
                "for one choice of the binary variables, {}",
                found.reason.unwrap_or_default()
            )),
        })
    }

    fn time_left(&self) -> Duration {
        self.limit.saturating_sub(self.began.elapsed())
    }

    fn out_of_time(&self) -> Outcome {
        let seconds = self.limit.as_secs_f64();
        Outcome::Unsettled(format!("no point was shown to be the best within {seconds} s"))
    }
}

impl Point {
    fn keep_if_best(self, best: &mut Option<Self>) {
        if best.as_ref().is_none_or(|best| self.cost < best.cost) {
            *best = Some(self);
        }
    }
}

impl Outcome {
    /// The end of a search that has left nothing out.
    fn exhausted(best: Option<Point>) -> Self {
        best.map_or(Self::Infeasible(Vec::new()), Self::Optimal)
    }
}
