//! What a solver needs to know of a problem.

use std::any::Any;

use crate::Layout;

/// A smooth constrained optimization problem.
///
/// Only [`layout`](Self::layout), [`objective`](Self::objective) and, if the layout has any,
/// [`constraints`](Self::constraints) are needed. A function that is undefined at a point returns
/// NaN there, and the point counts as not feasible.
pub trait Problem {
    /// The variables, the constraints and the sense of the objective.
    fn layout(&self) -> &Layout;

    /// The objective as stated, whether it is to be minimized or maximized.
    fn objective(&self, x: &[f64]) -> f64;

    /// Writes the left side less the right side of each constraint, in the order of the layout.
    ///
    /// The default writes NaN, so a problem that declares constraints and forgets this method is
    /// never solved as if it had none.
    fn constraints(&self, _x: &[f64], values: &mut [f64]) {
        values.fill(f64::NAN);
    }

    /// Writes the sum of the absolute values of the terms that add up to each function: the
    /// objective first, then each constraint. For `a - b <= c` that is |a| + |b| + |c|.
    ///
    /// Violations and rounding are measured against these sizes. Zero, the default, means unknown;
    /// the solvers then estimate a size from the function's value and gradient.
    fn term_sizes(&self, _x: &[f64], sizes: &mut [f64]) {
        sizes.fill(0.0);
    }

    /// Writes the size of the constants and data in each function, in the order of
    /// [`term_sizes`](Self::term_sizes). By default these are its terms at the point within the bounds
    /// that is nearest to the origin. One that is not finite is unknown.
    #[doc(hidden)]
    fn constant_sizes(&self, sizes: &mut [f64]) {
        let x = self.layout().nearest_to_origin();
        let mut values = vec![self.objective(&x); sizes.len()];
        self.constraints(&x, &mut values[1..]);
        self.term_sizes(&x, sizes);
        for (size, value) in sizes.iter_mut().zip(values) {
            *size = if value.is_finite() { size.max(value.abs()) } else { f64::NAN };
        }
    }

    /// Writes a bound on the rounding error of each function's value at `x`, in the order of
    /// [`term_sizes`](Self::term_sizes). Zero, the default, leaves it to be judged from those sizes.
    ///
    /// That is too little where digits are lost within a term, as in `(1.0 + x).ln()` for a small
    /// `x`. A check could then take rounding for a better point.
    fn rounding(&self, _x: &[f64], errors: &mut [f64]) {
        errors.fill(0.0);
    }

    /// The part of [`rounding`](Self::rounding) that is about the constraints.
    #[doc(hidden)]
    fn constraint_rounding(&self, x: &[f64], errors: &mut [f64]) {
        let mut all = vec![0.0; 1 + errors.len()];
        self.rounding(x, &mut all);
        errors.copy_from_slice(&all[1..]);
    }

    /// Writes what rounding has taken from each function's value at `x` and returns true, or
    /// returns false to leave it to [`rounding`](Self::rounding).
    #[doc(hidden)]
    fn remainders(&self, _x: &[f64], _remainders: &mut [Remainder]) -> bool {
        false
    }

    /// Writes the dense gradient of one function and returns true, or returns false to leave it to
    /// finite differences. Function 0 is the objective, and 1 to m are the constraints.
    fn gradient(&self, _function: usize, _x: &[f64], _gradient: &mut [f64]) -> bool {
        false
    }

    /// Whether the objective and every constraint are known to be linear in the variables, a
    /// constant apart. The methods for binary variables take this on trust.
    fn is_linear(&self) -> bool {
        false
    }

    /// Whether a function that has no finite value at `x` owes that to overflow or rounding, and none
    /// is certainly undefined there.
    #[doc(hidden)]
    fn may_be_defined(&self, _x: &[f64]) -> bool {
        false
    }

    /// Itself, if a check may look for formulas in it.
    #[doc(hidden)]
    fn as_any(&self) -> Option<&dyn Any> {
        None
    }

    /// The problem's own sparse derivatives, which take the place of [`gradient`](Self::gradient)
    /// and of finite differences. Time and memory are linear in the size only with these.
    fn derivatives(&self) -> Option<&dyn Derivatives> {
        None
    }
}

/// What a number that was computed in doubles lacks.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, Default)]
pub struct Remainder {
    /// The exact result for the data as doubles, less the number.
    pub lost: f64,
    /// A bound on the error of `lost`.
    pub error: f64,
    /// How far the result may move with the rounding of the data that are not whole numbers.
    pub doubt: f64,
}

/// Sparse derivatives of a [`Problem`], at the positions that its [`Sparsity`] lists.
pub trait Derivatives {
    /// Where the derivatives may be other than zero. It does not depend on the point.
    fn sparsity(&self) -> &Sparsity;

    /// Writes one value for each entry of [`Sparsity::jacobian`].
    fn jacobian(&self, x: &[f64], values: &mut [f64]);

    /// Writes what rounding has taken from each entry of [`jacobian`](Self::jacobian).
    #[doc(hidden)]
    fn jacobian_remainders(&self, _x: &[f64], remainders: &mut [Remainder]) {
        remainders.fill(Remainder::default());
    }

    /// Writes one value for each entry of [`Sparsity::hessian`]: the second derivatives of the sum
    /// of all rows, each multiplied by its entry of `weights`.
    fn hessian(&self, x: &[f64], weights: &[f64], values: &mut [f64]);
}

/// The positions of the first and second derivatives of a problem with n variables and m
/// constraints.
///
/// Row 0 is the objective and rows 1 to m are the constraints. Columns 0 to n − 1 are the
/// variables. A position may be listed more than once; its values then add up.
///
/// A sum inside a nonlinear function would fill the Hessian, so it can be declared an
/// *intermediate*. Intermediate j has column n + j, in which other rows give their partial
/// derivatives with respect to it, and row 1 + m + j, which holds its own derivatives with respect
/// to the variables and to earlier intermediates. The solvers apply the chain rule.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sparsity {
    /// The (row, column) of each first derivative.
    pub jacobian: Vec<(u32, u32)>,
    /// The two columns of each second derivative. An entry off the diagonal stands for its mirror
    /// image too, so list only one of the two.
    pub hessian: Vec<(u32, u32)>,
    /// The number of intermediates.
    pub intermediates: usize,
}

impl Sparsity {
    /// A pattern with no intermediates.
    pub fn new(jacobian: Vec<(u32, u32)>, hessian: Vec<(u32, u32)>) -> Self {
        Self { jacobian, hessian, intermediates: 0 }
    }

    /// Declares that the pattern refers to `count` intermediates.
    #[must_use]
    pub fn with_intermediates(mut self, count: usize) -> Self {
        self.intermediates = count;
        self
    }
}
