//! Problems stated with plain closures.

use std::ops::{Bound, RangeBounds};

use crate::{Layout, Problem, ProblemError, Relation, Sense};

type Function<'a> = Box<dyn Fn(&[f64]) -> f64 + Send + Sync + 'a>;
type Gradient<'a> = Box<dyn Fn(&[f64], &mut [f64]) + Send + Sync + 'a>;

/// A [`Problem`] made of closures over all the variables, in the order of their declaration.
///
/// ```
/// use aircomp_optim::{ClosureProblem, Solver};
///
/// let problem = ClosureProblem::maximize(|x| (1.0 + x[0]).ln() + (1.0 + 0.1 * x[1]).ln())
///     .variables("p", 2, 0.0..)
///     .at_most("budget", |x| x[0] + x[1], 1.0)
///     .build()?;
/// let solution = Solver::Kkt.solve(&problem)?;
/// assert!((solution.x[0] - 1.0).abs() < 1e-9 && solution.x[1] == 0.0);
/// # Ok::<(), aircomp_optim::ProblemError>(())
/// ```
pub struct ClosureProblem<'a> {
    layout: Layout,
    /// The objective, then the left side of each constraint.
    functions: Vec<Function<'a>>,
    gradients: Vec<Option<Gradient<'a>>>,
    limits: Vec<f64>,
}

/// A [`ClosureProblem`] under construction. Faults are reported by [`build`](Self::build).
#[must_use]
pub struct ClosureBuilder<'a> {
    problem: ClosureProblem<'a>,
    start: Option<Vec<f64>>,
}

impl<'a> ClosureProblem<'a> {
    /// Begins a problem that seeks the least value of `objective`.
    pub fn minimize(objective: impl Fn(&[f64]) -> f64 + Send + Sync + 'a) -> ClosureBuilder<'a> {
        Self::begin(Sense::Minimize, Box::new(objective))
    }

    /// Begins a problem that seeks the greatest value of `objective`.
    pub fn maximize(objective: impl Fn(&[f64]) -> f64 + Send + Sync + 'a) -> ClosureBuilder<'a> {
        Self::begin(Sense::Maximize, Box::new(objective))
    }

    fn begin(sense: Sense, objective: Function<'a>) -> ClosureBuilder<'a> {
        let (functions, gradients) = (vec![objective], vec![None]);
        let problem = Self { layout: Layout::new(sense), functions, gradients, limits: Vec::new() };
        ClosureBuilder { problem, start: None }
    }
}

impl<'a> ClosureBuilder<'a> {
    /// Declares one variable, with bounds such as `0.0..`, `-1.0..=4.0` or `..`. Both ends count
    /// as included.
    pub fn variable(self, name: &str, bounds: impl RangeBounds<f64>) -> Self {
        self.block(name, &[], bounds)
    }

    /// Declares `count` variables of one kind, with the same bounds.
    pub fn variables(self, name: &str, count: usize, bounds: impl RangeBounds<f64>) -> Self {
        self.block(name, &[count], bounds)
    }

    /// Gives a start for every variable. Without one, the solvers search for their own.
    pub fn start(mut self, x: impl Into<Vec<f64>>) -> Self {
        self.start = Some(x.into());
        self
    }

    /// Adds the constraint `left(x) <= limit`.
    pub fn at_most(
        self,
        name: &str,
        left: impl Fn(&[f64]) -> f64 + Send + Sync + 'a,
        limit: f64,
    ) -> Self {
        self.constraint(name, Box::new(left), Relation::AtMost, limit)
    }

    /// Adds the constraint `left(x) >= limit`.
    pub fn at_least(
        self,
        name: &str,
        left: impl Fn(&[f64]) -> f64 + Send + Sync + 'a,
        limit: f64,
    ) -> Self {
        self.constraint(name, Box::new(left), Relation::AtLeast, limit)
    }

    /// Adds the constraint `left(x) == value`.
    pub fn equal(
        self,
        name: &str,
        left: impl Fn(&[f64]) -> f64 + Send + Sync + 'a,
        value: f64,
    ) -> Self {
        self.constraint(name, Box::new(left), Relation::Equal, value)
    }

    /// Supplies the gradient of the constraint added last, or of the objective if there is none
    /// yet. The slice to be written starts as zeros.
    pub fn gradient(mut self, gradient: impl Fn(&[f64], &mut [f64]) + Send + Sync + 'a) -> Self {
        if let Some(last) = self.problem.gradients.last_mut() {
            *last = Some(Box::new(gradient));
        }
        self
    }

    /// The finished problem.
    pub fn build(self) -> Result<ClosureProblem<'a>, ProblemError> {
        let Self { mut problem, start } = self;
        for blocks in [problem.layout.variables(), problem.layout.constraints()] {
            let mut seen = std::collections::HashSet::new();
            if let Some(twice) = blocks.iter().find(|block| !seen.insert(block.name())) {
                return Err(ProblemError::DuplicateName(twice.name().to_owned()));
            }
        }
        if let Some(start) = start {
            problem.layout.check_length("the start", &start)?;
            for (hint, value) in problem.layout.start_mut().iter_mut().zip(start) {
                *hint = Some(value);
            }
        }
        Ok(problem)
    }

    fn block(mut self, name: &str, shape: &[usize], bounds: impl RangeBounds<f64>) -> Self {
        let end = |bound: Bound<&f64>, open: f64| match bound {
            Bound::Included(&value) | Bound::Excluded(&value) => value,
            Bound::Unbounded => open,
        };
        let layout = &mut self.problem.layout;
        let range = layout.add_variables(name, shape);
        layout.lower_mut()[range.clone()].fill(end(bounds.start_bound(), f64::NEG_INFINITY));
        layout.upper_mut()[range].fill(end(bounds.end_bound(), f64::INFINITY));
        self
    }

    fn constraint(
        mut self,
        name: &str,
        left: Function<'a>,
        relation: Relation,
        limit: f64,
    ) -> Self {
        self.problem.layout.add_constraints(name, &[], relation);
        self.problem.functions.push(left);
        self.problem.gradients.push(None);
        self.problem.limits.push(limit);
        self
    }
}

impl Problem for ClosureProblem<'_> {
    fn layout(&self) -> &Layout {
        &self.layout
    }

    fn objective(&self, x: &[f64]) -> f64 {
        self.functions[0](x)
    }

    fn constraints(&self, x: &[f64], values: &mut [f64]) {
        for ((value, left), limit) in values.iter_mut().zip(&self.functions[1..]).zip(&self.limits)
        {
            *value = left(x) - limit;
        }
    }

    fn term_sizes(&self, x: &[f64], sizes: &mut [f64]) {
        let limits = std::iter::once(&0.0).chain(&self.limits);
        for ((size, left), limit) in sizes.iter_mut().zip(&self.functions).zip(limits) {
            *size = left(x).abs() + limit.abs();
        }
    }

    fn gradient(&self, function: usize, x: &[f64], gradient: &mut [f64]) -> bool {
        let Some(Some(supplied)) = self.gradients.get(function) else { return false };
        gradient.fill(0.0);
        supplied(x, gradient);
        true
    }
}
