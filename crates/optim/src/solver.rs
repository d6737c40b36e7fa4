//! The solvers, their options, and what they return.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use crate::{Problem, ProblemError};

/// A general numerical solver: two for continuous variables, and two exact ones for binary
/// variables. The two of a pair take no step in common, so each is a second opinion on the other.
/// They share the test that an answer must pass, and the first pair the search for a start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Solver {
    /// A primal-dual interior-point method on the KKT conditions: the faster and the more accurate.
    Kkt,
    /// An augmented Lagrangian around argmin's L-BFGS.
    Argmin,
    /// Branch and bound for linear problems: good_lp's search, and a proof of known error.
    Milp,
    /// Every choice of the binary variables in turn, less those that a bound rules out.
    Enumeration,
}

impl Solver {
    /// The name used in reports and on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Kkt => "kkt",
            Self::Argmin => "argmin",
            Self::Milp => "milp",
            Self::Enumeration => "enumeration",
        }
    }

    /// The solver to try first: `Kkt`, or with binary variables `Milp` if the problem is linear and
    /// `Enumeration` if not.
    pub fn suited_to(problem: &dyn Problem) -> Self {
        match problem.layout().binaries() {
            [] => Self::Kkt,
            _ if problem.is_linear() => Self::Milp,
            _ => Self::Enumeration,
        }
    }

    /// Whether its optimum is global and its `Infeasible` final. Such a solver has no starts, and
    /// its multipliers and residual are NaN.
    pub fn is_exact(self) -> bool {
        matches!(self, Self::Milp | Self::Enumeration)
    }

    /// Seeks a local optimum with the default options.
    pub fn solve(self, problem: &dyn Problem) -> Result<Solution, ProblemError> {
        self.solve_with(problem, &Options::default())
    }

    /// Seeks a local optimum.
    pub fn solve_with(
        self,
        problem: &dyn Problem,
        options: &Options,
    ) -> Result<Solution, ProblemError> {
        if self.is_exact() {
            return crate::binary::solve(self, problem, options);
        }
        crate::driver::solve(self, problem, options)
    }
}

type Observer = Arc<dyn Fn(&Iteration) + Send + Sync>;

/// Limits and starts for a solve.
#[derive(Clone, Default)]
#[must_use]
pub struct Options {
    pub(crate) max_iterations: Option<usize>,
    pub(crate) time_limit: Option<Duration>,
    pub(crate) restarts: usize,
    pub(crate) seed: u64,
    pub(crate) start: Option<Vec<f64>>,
    pub(crate) observer: Option<Observer>,
    pub(crate) spent_iterations: usize,
    pub(crate) spent_time: Duration,
}

impl Options {
    /// Limits the iterations, counted over all starts.
    pub fn max_iterations(mut self, limit: usize) -> Self {
        self.max_iterations = Some(limit);
        self
    }

    /// Limits the time, counted over all starts. The clock is read between iterations.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.time_limit = Some(limit);
        self
    }

    /// Also solves from this many random starts, and keeps the best optimum.
    pub fn restarts(mut self, count: usize) -> Self {
        self.restarts = count;
        self
    }

    /// Seeds the random starts.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Begins at this point, in place of the problem's own hints.
    pub fn start(mut self, x: impl Into<Vec<f64>>) -> Self {
        self.start = Some(x.into());
        self
    }

    /// Calls `observer` after each iteration of `kkt`, and after each run of L-BFGS in `argmin`.
    pub fn observer(mut self, observer: impl Fn(&Iteration) + Send + Sync + 'static) -> Self {
        self.observer = Some(Arc::new(observer));
        self
    }

    /// The options for a solve that shares its limits with earlier work, if that left anything.
    #[doc(hidden)]
    pub fn after(self, iterations: usize, time: Duration) -> Option<Self> {
        let rest = Self { spent_iterations: iterations, spent_time: time, ..self };
        (!rest.is_spent_by(iterations, time)).then_some(rest)
    }

    pub(crate) fn is_spent_by(&self, iterations: usize, time: Duration) -> bool {
        self.max_iterations.is_some_and(|limit| iterations >= limit)
            || self.time_limit.is_some_and(|limit| time >= limit)
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("max_iterations", &self.max_iterations)
            .field("time_limit", &self.time_limit)
            .field("restarts", &self.restarts)
            .field("seed", &self.seed)
            .finish_non_exhaustive()
    }
}

/// A solver's progress.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Iteration {
    /// The iterations so far.
    pub count: usize,
    /// Which start is being followed, from 1.
    pub start: usize,
    /// Whether the solver has set the objective aside to find a feasible point. The two figures
    /// below are then those of that search, whose objective is the squared violation.
    pub seeks_feasibility: bool,
    /// The objective.
    pub objective: f64,
    /// The largest relative violation of a constraint.
    pub infeasibility: f64,
    /// The time so far.
    pub seconds: f64,
}

/// How a solve ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The point meets the KKT conditions and is no saddle. It may be only a local optimum.
    Optimal,
    /// No start of either solver led to a feasible point, and the violation has a local minimum above zero.
    Infeasible,
    /// The objective improves without end along feasible points.
    Unbounded,
    /// None of the above was shown.
    NotConverged,
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Optimal => "optimal",
            Self::Infeasible => "infeasible",
            Self::Unbounded => "unbounded",
            Self::NotConverged => "not-converged",
        })
    }
}

/// The outcome of a solve. Whatever the status, it holds the best point reached.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// How the solve ended.
    pub status: Status,
    /// Why the status is not `Optimal`.
    pub reason: Option<String>,
    /// Whether a limit of the [`Options`] stopped the solver as `NotConverged`. `x` is then the
    /// lowest feasible point visited, or else the one that is nearest to feasible.
    pub interrupted: bool,
    /// Every variable, in the order of the layout. The bounds hold exactly.
    pub x: Vec<f64>,
    /// Beside a local optimum, a better feasible point at which a later start stalled.
    pub better: Option<Vec<f64>>,
    /// The objective at `x`.
    pub objective: f64,
    /// One for each constraint, and never negative for an inequality. [`crate::Layout::price`]
    /// turns one into the change of the objective for a unit of the limit. For `Infeasible`, they
    /// weigh the constraints in the conflict.
    pub multipliers: Vec<f64>,
    /// The largest relative residual of the KKT conditions at `x`.
    pub residual: f64,
    /// For `Infeasible`, the constraints and bounds that cannot hold together.
    pub conflict: Vec<String>,
    /// For `Infeasible`, whether it is shown that no point is feasible. Otherwise none was found.
    pub is_shown_infeasible: bool,
    /// The iterations, over all starts.
    pub iterations: usize,
    /// The number of starts tried.
    pub starts: usize,
    /// The time taken.
    pub seconds: f64,
}
