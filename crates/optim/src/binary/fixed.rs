//! The continuous problem that is left once the binary variables have their values.

use crate::{Derivatives, Layout, Problem};

/// A problem with each binary variable held at one value.
pub struct Fixed<'a> {
    problem: &'a dyn Problem,
    layout: Layout,
}

impl<'a> Fixed<'a> {
    /// Holds the binary variables at their values in `x`, which has an entry for every variable.
    pub fn new(problem: &'a dyn Problem, x: &[f64]) -> Self {
        let mut fixed = Self::relaxed(problem);
        for &i in problem.layout().binaries() {
            (fixed.layout.lower_mut()[i], fixed.layout.upper_mut()[i]) = (x[i], x[i]);
        }
        fixed
    }

    /// Lets them range from 0 to 1, which gives bounds and never answers.
    pub(super) fn relaxed(problem: &'a dyn Problem) -> Self {
        Self { problem, layout: problem.layout().relaxed() }
    }
}

impl Problem for Fixed<'_> {
    fn layout(&self) -> &Layout {
        &self.layout
    }

    fn objective(&self, x: &[f64]) -> f64 {
        self.problem.objective(x)
    }

    fn constraints(&self, x: &[f64], values: &mut [f64]) {
        self.problem.constraints(x, values);
    }

    fn term_sizes(&self, x: &[f64], sizes: &mut [f64]) {
        self.problem.term_sizes(x, sizes);
    }

    fn gradient(&self, function: usize, x: &[f64], gradient: &mut [f64]) -> bool {
        self.problem.gradient(function, x, gradient)
    }

    fn derivatives(&self) -> Option<&dyn Derivatives> {
        self.problem.derivatives()
    }
}
