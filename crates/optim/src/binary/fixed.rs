//! The continuous problem that is left once the binary variables have their values.

use super::MOST_VIOLATION;
use super::linear::{Linear, Row, Terms};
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

    /// Makes a bound of each row in which one variable is left free. A switch such as `p <= P*on`
    /// otherwise leaves no interior when it is off, and the interior-point method stalls.
    pub(super) fn tighten(&mut self, linear: &Linear) {
        for Row { terms, limit } in &linear.rows {
            let (lower, upper) = (self.layout.lower(), self.layout.upper());
            let (held, free): (Terms, Terms) =
                terms.iter().partition(|it| lower[it.0] == upper[it.0]);
            let [(i, slope)] = free[..] else { continue };
            let left = limit - held.iter().map(|&(i, slope)| slope * lower[i]).sum::<f64>();
            // The row itself stays, and is still broken if it reaches beyond the other bound.
            let end = (left / slope).min(upper[i]).max(lower[i]) + 0.0;
            let ends = if slope > 0.0 { self.layout.upper_mut() } else { self.layout.lower_mut() };
            ends[i] = end;
        }
    }

    /// Whether some row cannot hold anywhere within the bounds.
    pub(super) fn is_hopeless(&self, linear: &Linear) -> bool {
        let (lower, upper) = (self.layout.lower(), self.layout.upper());
        linear.rows.iter().any(|Row { terms, limit }| {
            let least = terms.iter().map(|&(i, slope)| (slope * lower[i]).min(slope * upper[i]));
            let size = limit.abs() + least.clone().map(f64::abs).sum::<f64>();
            least.sum::<f64>() > limit + MOST_VIOLATION * size
        })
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
