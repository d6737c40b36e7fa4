//! Exact methods for problems with binary variables. No relaxation is ever rounded into an answer,
//! and no verdict rests on arithmetic of unknown error.

mod back_end;
mod basis;
mod bound;
mod branching;
mod choice;
mod conflict;
mod domain;
mod enumeration;
mod fixed;
mod gap;
mod inside;
mod inverse;
mod linear;
mod locks;
mod milp;
mod nonlinear;
mod number;
mod pruned;
mod reading;
mod relaxed;
mod simplex;
mod slopes;
mod units;

use std::time::{Duration, Instant};

use choice::Worth;
pub use fixed::Fixed;
use linear::Linear;
use reading::Reading;

use crate::{Options, Problem, ProblemError, Solution, Solver, Status};

const TIME_LIMIT: Duration = Duration::from_secs(60);

/// Why a search ended.
enum Outcome {
    /// Every choice was judged, or ruled out.
    Exhausted,
    Unbounded,
    /// With the limit that was reached.
    Stopped(String),
}

/// A point that has been shown to be feasible.
struct Point {
    x: Vec<f64>,
    /// The objective, signed so that less is better, with the digits that a double would drop.
    cost: Reading,
    objective: f64,
    /// For a linear problem, a bound on the rounding there of the objective and of each row.
    rounding: Vec<f64>,
}

/// Compares durations and never adds one to an instant, so that any limit may be given.
struct Clock {
    began: Instant,
    limit: Duration,
}

/// What the methods share: the problem, the clock, and what has been found.
struct Search<'a> {
    problem: &'a dyn Problem,
    clock: Clock,
    /// The branches visited, or the choices tried.
    steps: usize,
    best: Option<Point>,
    is_unbounded: bool,
    /// Whether rounding has taken the digits of some coefficient.
    is_spoilt: bool,
    /// Why some choice could not be judged.
    doubt: Option<&'static str>,
    conflict: Vec<String>,
}

pub(crate) fn solve(
    solver: Solver,
    problem: &dyn Problem,
    options: &Options,
) -> Result<Solution, ProblemError> {
    let mut search = Search {
        problem,
        clock: Clock::new(options.time_limit.unwrap_or(TIME_LIMIT)),
        steps: 0,
        best: None,
        is_unbounded: false,
        is_spoilt: false,
        doubt: None,
        conflict: Vec::new(),
    };
    let outcome = if solver == Solver::Milp { search.milp()? } else { search.enumerate()? };
    Ok(search.solution(outcome))
}

impl Search<'_> {
    /// The problem's coefficients. No verdict is given if one of them is not known.
    fn linear(&mut self) -> Result<Linear, ProblemError> {
        let linear = Linear::of(self.problem)?;
        self.is_spoilt = linear.is_spoilt;
        Ok(linear)
    }

    /// Takes note of a choice, and returns its point if that is the best so far.
    fn consider(&mut self, worth: Worth) -> Option<&Point> {
        match worth {
            Worth::Feasible(point)
                if self.best.as_ref().is_none_or(|it| point.cost.is_below(&it.cost)) =>
            {
                return Some(self.best.insert(point));
            }
            Worth::Feasible(_) | Worth::Infeasible => {}
            Worth::Unbounded => self.is_unbounded = true,
            Worth::Unknown(reason) => self.doubt = Some(reason),
        }
        None
    }

    /// Why the search need not or may not go on.
    fn early_end(&self) -> Option<Outcome> {
        if self.is_unbounded {
            return Some(Outcome::Unbounded);
        }
        let seconds = self.clock.limit.as_secs_f64();
        let reason = || format!("no point was shown to be the best within {seconds} s");
        self.clock.is_over().then(|| Outcome::Stopped(reason()))
    }

    fn solution(mut self, outcome: Outcome) -> Solution {
        let interrupted = matches!(outcome, Outcome::Stopped(_)) && self.best.is_some();
        let (status, reason) = match (outcome, self.doubt) {
            (Outcome::Stopped(reason), _) => (Status::NotConverged, Some(reason)),
            _ if self.is_spoilt => {
                let reason = "a coefficient is lost in the rounding of huge terms that cancel";
                (Status::NotConverged, Some(reason.to_owned()))
            }
            (Outcome::Unbounded, _) => {
                self.best = None;
                let reason = "the objective improves without end along feasible points";
                (Status::Unbounded, Some(reason.to_owned()))
            }
            (Outcome::Exhausted, Some(doubt)) => {
                let reason = format!("for one choice of the binary variables, {doubt}");
                (Status::NotConverged, Some(reason))
            }
            (Outcome::Exhausted, None) if self.best.is_some() => (Status::Optimal, None),
            (Outcome::Exhausted, None) => {
                let reason = "no choice of the binary variables meets every constraint";
                (Status::Infeasible, Some(reason.to_owned()))
            }
        };
        let layout = self.problem.layout();
        Solution {
            status,
            reason,
            interrupted,
            better: None,
            is_shown_infeasible: status == Status::Infeasible,
            objective: self.best.as_ref().map_or(f64::NAN, |it| it.objective),
            x: self.best.map_or_else(|| vec![f64::NAN; layout.variable_count()], |it| it.x),
            multipliers: vec![f64::NAN; layout.constraint_count()],
            residual: f64::NAN,
            conflict: if status == Status::Infeasible { self.conflict } else { Vec::new() },
            iterations: self.steps,
            starts: 0,
            seconds: self.clock.began.elapsed().as_secs_f64(),
        }
    }
}

impl Clock {
    fn new(limit: Duration) -> Self {
        Self { began: Instant::now(), limit }
    }

    fn left(&self) -> Duration {
        self.limit.saturating_sub(self.began.elapsed())
    }

    fn is_over(&self) -> bool {
        crate::interrupt::checkpoint();
        self.left().is_zero()
    }
}
