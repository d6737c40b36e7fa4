//! The Newton system of the KKT conditions, scaled so that its entries have no units:
//!
//! ```text
//! [ H + stiffness      Jᵀ     ] [ dx ]
//! [      J        −compliance ] [ dy ]
//! ```
//!
//! Its unknowns are the columns, then the rows without the objective.

use crate::linear::Factors;
use crate::local::Local;
use crate::standard::Standard;

/// The least compliance of a constraint, which lets redundant ones be solved for.
const LEAST_COMPLIANCE: f64 = 1e-13;

pub(crate) struct NewtonSystem {
    factors: Factors,
    values: Vec<f64>,
    /// What each unknown is multiplied by. Zero takes it out of the system.
    scaling: Vec<f64>,
    diagonal: Vec<f64>,
    shifted: Vec<f64>,
    /// What each variable's bounds add to the diagonal. Infinity holds the variable still.
    pub stiffness: Vec<f64>,
    /// How far each constraint gives way to its multiplier. Infinity drops the constraint.
    pub compliance: Vec<f64>,
    /// The right-hand side, and after [`solve`](Self::solve) the solution.
    vector: Vec<f64>,
    n: usize,
    columns: usize,
}

impl NewtonSystem {
    pub fn new(form: &Standard) -> Self {
        let (sparsity, columns) = (form.sparsity(), form.columns());
        let node = |row: usize| (columns + row - 1) as u32;
        let mut entries = sparsity.hessian.clone();
        let constraints = sparsity.jacobian.iter().filter(|(row, _)| *row > 0);
        entries.extend(constraints.map(|&(row, column)| (node(row as usize), column)));
        entries
            .extend((form.m + 1..form.rows()).map(|row| (node(row), form.column_of(row) as u32)));
        let mut hollow: Vec<bool> = (0..columns).map(|column| column >= form.n).collect();
        hollow.extend((0..form.rows() - 1).map(|j| j >= form.m || form.is_equality(j)));
        let zeros = vec![0.0; hollow.len()];
        Self {
            factors: Factors::new(&entries, &hollow),
            values: Vec::with_capacity(entries.len()),
            scaling: zeros.clone(),
            diagonal: zeros.clone(),
            shifted: zeros.clone(),
            stiffness: vec![0.0; form.n],
            compliance: vec![0.0; form.m],
            vector: zeros,
            n: form.n,
            columns,
        }
    }

    /// Takes in the derivatives at a point, with the present `stiffness` and `compliance`.
    pub fn load(&mut self, form: &Standard, local: &Local) {
        let root = local.row_scale[0].sqrt();
        let (of_columns, of_rows) = self.scaling.split_at_mut(self.columns);
        of_columns.iter_mut().zip(&local.scale).for_each(|(factor, scale)| *factor = scale / root);
        of_rows
            .iter_mut()
            .zip(&local.row_scale[1..])
            .for_each(|(factor, scale)| *factor = root / scale);
        self.fill(form, local, 1.0);
    }

    /// Factors the system without the Hessian. Its multipliers then minimize the sum of the squared
    /// slopes, each divided by its variable's `stiffness`.
    pub fn load_least_squares(&mut self, form: &Standard, local: &Local) -> bool {
        let (of_columns, of_rows) = self.scaling.split_at_mut(self.columns);
        of_columns
            .iter_mut()
            .zip(&self.stiffness)
            .for_each(|(factor, weight)| *factor = 1.0 / weight.sqrt());
        form.extend(&local.jacobian, of_columns, f64::abs);
        let mut reach = vec![0.0; form.rows()];
        form.forward(&local.jacobian, of_columns, &mut reach, f64::abs);
        for (factor, &reach) in of_rows.iter_mut().zip(&reach[1..]) {
            *factor = if reach.is_normal() { 1.0 / reach } else { 0.0 };
        }
        self.fill(form, local, 0.0);
        self.factor(0.0)
    }

    fn fill(&mut self, form: &Standard, local: &Local, hessian_weight: f64) {
        let (n, columns) = (self.n, self.columns);
        for (range, extras, sign) in
            [(0..n, &self.stiffness, 1.0), (columns..columns + form.m, &self.compliance, -1.0)]
        {
            let unknowns = self.scaling[range.clone()].iter_mut().zip(&mut self.diagonal[range]);
            for ((factor, diagonal), extra) in unknowns.zip(extras) {
                let scaled = extra * *factor * *factor;
                (*factor, *diagonal) = if *factor > 0.0 && scaled < 1e250 {
                    (*factor, sign * scaled)
                } else {
                    (0.0, sign)
                };
            }
        }
        let Self { values, scaling, .. } = self;
        values.clear();
        values.extend(local.hessian.iter().map(|value| hessian_weight * value));
        for stretch in &form.curvatures {
            stretch.rows.scale(&mut values[stretch.entries()], scaling);
            stretch.columns.scale(&mut values[stretch.entries()], scaling);
        }
        for stretch in form.slopes.iter().filter(|it| it.rows.first() > 0) {
            let start = values.len();
            values.extend_from_slice(&local.jacobian[stretch.entries()]);
            stretch.rows.scale(&mut values[start..], &scaling[columns - 1..]);
            stretch.columns.scale(&mut values[start..], scaling);
        }
        // An intermediate and the row that defines it have the same size, so −1 stays −1.
        self.values.extend((n..columns).map(|_| -1.0));
    }

    /// Factors with `shift` added to the scaled Hessian, and tells whether that is then positive
    /// definite along the constraints.
    pub fn factor(&mut self, shift: f64) -> bool {
        let (rows, constraints) = (self.vector.len() - self.columns, self.compliance.len());
        // Too few negative eigenvalues mean that rounding has hidden dependent constraints.
        for least in [LEAST_COMPLIANCE, 1e-9, 1e-5] {
            self.shifted.copy_from_slice(&self.diagonal);
            for (diagonal, &factor) in self.shifted[..self.n].iter_mut().zip(&self.scaling) {
                *diagonal += if factor == 0.0 { 0.0 } else { shift };
            }
            self.shifted[self.columns..][..constraints]
                .iter_mut()
                .for_each(|diagonal| *diagonal -= least);
            match self.factors.factor(&self.values, &self.shifted) {
                Some(negative) if negative < rows => continue,
                outcome => return outcome == Some(rows),
            }
        }
        false
    }

    /// Factors with the first shift that serves among `first`, ten times that, and so on.
    pub fn factor_from(&mut self, first: f64) -> Option<f64> {
        let shifts = std::iter::successors(Some(first), |shift| Some(shift * 10.0));
        shifts.take_while(|&shift| shift < 1e40).find(|&shift| self.factor(shift))
    }

    /// Solves for a right-hand side given for each variable and each constraint, and returns the
    /// steps of the variables and of the multipliers.
    pub fn solve(
        &mut self,
        variables: impl Fn(usize) -> f64,
        constraints: impl Fn(usize) -> f64,
    ) -> (&[f64], &[f64]) {
        let rows = self.columns..self.columns + self.compliance.len();
        let scaled = |factor: f64, value: f64| if factor == 0.0 { 0.0 } else { factor * value };
        let (vector, scaling) = (&mut self.vector[..], &self.scaling[..]);
        vector[self.n..].fill(0.0);
        for (i, (value, &factor)) in vector[..self.n].iter_mut().zip(scaling).enumerate() {
            *value = scaled(factor, variables(i));
        }
        let of_rows = vector[rows.clone()].iter_mut().zip(&scaling[rows.clone()]);
        of_rows
            .enumerate()
            .for_each(|(j, (value, &factor))| *value = scaled(factor, constraints(j)));
        self.factors.solve(&mut self.vector);
        self.vector.iter_mut().zip(&self.scaling).for_each(|(value, factor)| *value *= factor);
        (&self.vector[..self.n], &self.vector[rows])
    }

    /// By how much the last solution changes the slope of the Lagrangian along each intermediate.
    pub fn intermediate_slopes(&self) -> &[f64] {
        &self.vector[self.columns + self.compliance.len()..]
    }
}
