//! A problem in the one form that the algorithms use: minimize f subject to c ≤ 0 and c = 0.
//!
//! A vector over *rows* holds the objective, then the constraints, then the intermediates. A vector
//! over *columns* holds the variables, then the intermediates.

use std::cell::OnceCell;

use crate::differences::Differences;
use crate::linear::Stretch;
use crate::{Derivatives, Layout, Problem, ProblemError, Relation, Sparsity};

/// Second differences take a number of evaluations that is the square of this.
const MOST_FOR_DIFFERENCES: usize = 2000;

enum Source<'a> {
    Own(&'a dyn Derivatives),
    Differences(Differences<'a>),
}

pub(crate) struct Standard<'a> {
    pub problem: &'a dyn Problem,
    pub layout: &'a Layout,
    source: Source<'a>,
    /// The number of variables.
    pub n: usize,
    /// The number of constraints.
    pub m: usize,
    /// The relative error of the first derivatives.
    pub accuracy: f64,
    /// For each row, −1 where the problem's function is negated and otherwise 1.
    signs: Vec<f64>,
    /// The Jacobian's pattern. No stretch holds rows of two kinds.
    pub slopes: Vec<Stretch>,
    /// The Hessian's pattern. A stretch is all on the diagonal, or all off it.
    pub curvatures: Vec<Stretch>,
    /// The Jacobian's entries in the row of each intermediate, earliest intermediate first.
    chain: Vec<Stretch>,
    constants: OnceCell<Vec<f64>>,
}

impl<'a> Standard<'a> {
    pub fn new(problem: &'a dyn Problem) -> Result<Self, ProblemError> {
        let layout = problem.layout();
        check_numbers(layout)?;
        if let Some(&first) = layout.binaries().first() {
            return Err(ProblemError::Binary(layout.variable_name(first)));
        }
        let (n, m) = (layout.variable_count(), layout.constraint_count());
        let (source, accuracy) = match problem.derivatives() {
            Some(own) => (Source::Own(own), f64::EPSILON),
            None if n + m > MOST_FOR_DIFFERENCES => {
                let method =
                    "finite differences (state the problem as a model, or implement `Derivatives`)";
                return Err(ProblemError::TooLarge {
                    method,
                    size: n + m,
                    limit: MOST_FOR_DIFFERENCES,
                });
            }
            None => (Source::Differences(Differences::new(problem)), 1e-12),
        };
        let mut form = Self {
            problem,
            layout,
            source,
            n,
            m,
            accuracy,
            signs: Vec::new(),
            slopes: Vec::new(),
            curvatures: Vec::new(),
            chain: Vec::new(),
            constants: OnceCell::new(),
        };
        let flipped = |relation: &Relation| if *relation == Relation::AtLeast { -1.0 } else { 1.0 };
        form.signs.push(layout.sense().sign());
        form.signs.extend(layout.relations().iter().map(flipped));
        form.signs.resize(form.rows(), 1.0);
        form.chain = form.checked_chain()?;
        let kind = |row: u32, _| u32::from(row > 0) + u32::from(row as usize > m);
        form.slopes = Stretch::cover(form.sparsity().jacobian.iter().copied().enumerate(), kind);
        let hessian = form.sparsity().hessian.iter().copied().enumerate();
        form.curvatures = Stretch::cover(hessian, |i, k| u32::from(i == k));
        Ok(form)
    }

    fn checked_chain(&self) -> Result<Vec<Stretch>, ProblemError> {
        let (sparsity, rows, columns) = (self.sparsity(), self.rows(), self.columns());
        let mut chain = Vec::new();
        for (entry, &(row, column)) in sparsity.jacobian.iter().enumerate() {
            let defines = row as usize > self.m;
            let end = if defines { self.column_of(row as usize) } else { columns };
            if row as usize >= rows || column as usize >= end {
                return Err(ProblemError::BadSparsity(row, column));
            }
            if defines {
                chain.push(entry);
            }
        }
        if let Some(&(i, k)) = sparsity.hessian.iter().find(|(i, k)| *i.max(k) as usize >= columns)
        {
            return Err(ProblemError::BadSparsity(i, k));
        }
        chain.sort_by_key(|&entry| sparsity.jacobian[entry].0);
        let entries = chain.into_iter().map(|entry| (entry, sparsity.jacobian[entry]));
        Ok(Stretch::cover(entries, |row, _| row))
    }

    fn derivatives(&self) -> &dyn Derivatives {
        match &self.source {
            Source::Own(own) => *own,
            Source::Differences(differences) => differences,
        }
    }

    pub fn sparsity(&self) -> &Sparsity {
        self.derivatives().sparsity()
    }

    /// The size of the constants and data in the objective, and then in each constraint. It is
    /// infinite for a function that has no value at the origin.
    pub fn constants(&self) -> &[f64] {
        self.constants.get_or_init(|| {
            let mut sizes = vec![0.0; 1 + self.m];
            self.problem.constant_sizes(&mut sizes);
            sizes.iter_mut().filter(|size| size.is_nan()).for_each(|size| *size = f64::INFINITY);
            sizes
        })
    }

    pub fn rows(&self) -> usize {
        1 + self.m + self.sparsity().intermediates
    }

    pub fn columns(&self) -> usize {
        self.n + self.sparsity().intermediates
    }

    /// The column of the intermediate that `row` defines.
    pub fn column_of(&self, row: usize) -> usize {
        self.n + row - 1 - self.m
    }

    pub fn is_equality(&self, constraint: usize) -> bool {
        self.layout.relations()[constraint] == Relation::Equal
    }

    pub fn is_fixed(&self, variable: usize) -> bool {
        self.layout.lower()[variable] == self.layout.upper()[variable]
    }

    /// By how much a constraint with this value is broken.
    pub fn violation(&self, constraint: usize, value: f64) -> f64 {
        if self.is_equality(constraint) { value.abs() } else { value.max(0.0) }
    }

    pub fn within_bounds(&self, x: &[f64]) -> bool {
        x.iter()
            .zip(self.layout.lower())
            .zip(self.layout.upper())
            .all(|((x, lower), upper)| lower <= x && x <= upper)
    }

    pub fn clamp(&self, x: &mut [f64]) {
        for ((x, lower), upper) in x.iter_mut().zip(self.layout.lower()).zip(self.layout.upper()) {
            *x = x.max(*lower).min(*upper);
        }
    }

    /// Writes the objective and the constraints, and tells whether all are defined.
    pub fn values(&self, x: &[f64], values: &mut [f64]) -> bool {
        values[0] = self.problem.objective(x);
        self.problem.constraints(x, &mut values[1..]);
        values.iter_mut().zip(&self.signs).for_each(|(value, sign)| *value *= sign);
        all_finite(values)
    }

    /// Writes the Jacobian, and tells whether it is finite.
    pub fn jacobian(&self, x: &[f64], jacobian: &mut [f64]) -> bool {
        self.derivatives().jacobian(x, jacobian);
        if self.signs.iter().any(|sign| *sign < 0.0) {
            self.slopes
                .iter()
                .for_each(|it| it.rows.scale(&mut jacobian[it.entries()], &self.signs));
        }
        all_finite(jacobian)
    }

    /// Writes the Hessian of the weighted sum of the rows.
    pub fn hessian(&self, x: &[f64], weights: &[f64], hessian: &mut [f64]) {
        let signed: Vec<f64> =
            weights.iter().zip(&self.signs).map(|(weight, sign)| weight * sign).collect();
        self.derivatives().hessian(x, &signed, hessian);
    }

    /// Fills in the intermediates' share of a step over the columns. `entry` is applied to each
    /// entry of the Jacobian, so that [`f64::abs`] gives a product in which nothing cancels.
    pub fn extend(&self, jacobian: &[f64], step: &mut [f64], entry: impl Fn(f64) -> f64) {
        step[self.n..].fill(0.0);
        for link in &self.chain {
            let (earlier, own) = step.split_at_mut(self.column_of(link.rows.first()));
            link.add_products(jacobian, earlier, own, &entry);
        }
    }

    /// Passes the intermediates' share of a gradient on to what they depend on.
    pub fn pull_back(&self, jacobian: &[f64], gradient: &mut [f64], entry: impl Fn(f64) -> f64) {
        for link in self.chain.iter().rev() {
            let own = gradient[self.column_of(link.rows.first())];
            link.spread(jacobian, own, gradient, &entry);
        }
    }

    /// The change in each row along a step that is already extended.
    pub fn forward(
        &self,
        jacobian: &[f64],
        step: &[f64],
        change: &mut [f64],
        entry: impl Fn(f64) -> f64,
    ) {
        change.fill(0.0);
        self.slopes.iter().for_each(|it| it.multiply(jacobian, step, change, &entry));
    }

    /// The gradient of the objective and the constraints, each times its weight. Rows past the end
    /// of `weights` count for nothing.
    pub fn backward(
        &self,
        jacobian: &[f64],
        weights: &[f64],
        gradient: &mut [f64],
        entry: impl Fn(f64) -> f64,
    ) {
        gradient.fill(0.0);
        self.add_backward(jacobian, weights, gradient, entry);
    }

    /// As [`backward`](Self::backward), on top of what `gradient` holds.
    pub fn add_backward(
        &self,
        jacobian: &[f64],
        weights: &[f64],
        gradient: &mut [f64],
        entry: impl Fn(f64) -> f64,
    ) {
        for stretch in self.slopes.iter().filter_map(|it| it.in_first_rows(weights.len())) {
            stretch.transposed().multiply(jacobian, weights, gradient, &entry);
        }
        self.pull_back(jacobian, gradient, entry);
    }
}

/// Leaves an entry of the Jacobian as it is.
pub(crate) fn signed(entry: f64) -> f64 {
    entry
}

pub(crate) fn all_finite(values: &[f64]) -> bool {
    values.iter().fold(true, |finite, value| finite & value.is_finite())
}

fn check_numbers(layout: &Layout) -> Result<(), ProblemError> {
    for i in 0..layout.variable_count() {
        let what = if layout.lower()[i].is_nan() || layout.lower()[i] == f64::INFINITY {
            "lower bound"
        } else if layout.upper()[i].is_nan() || layout.upper()[i] == f64::NEG_INFINITY {
            "upper bound"
        } else if layout.start()[i].is_some_and(|start| !start.is_finite()) {
            "start"
        } else {
            continue;
        };
        return Err(ProblemError::NotANumber { what, variable: layout.variable_name(i) });
    }
    Ok(())
}
