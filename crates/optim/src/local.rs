//! A problem seen from one point: its derivatives there, and the sizes that make them free of units.

use crate::linear::dot;
use crate::standard::{Standard, signed};

pub(crate) struct Local {
    pub x: Vec<f64>,
    /// The objective, then the constraints.
    pub values: Vec<f64>,
    pub jacobian: Vec<f64>,
    /// The Hessian of the Lagrangian.
    pub hessian: Vec<f64>,
    /// The gradient of the Lagrangian, without the bounds.
    pub gradient: Vec<f64>,
    /// For each column, the sum of the absolute values of what `gradient` adds up.
    pub gradient_terms: Vec<f64>,
    /// |H| |x|: the terms that cancel inside each partial derivative.
    pub inner_terms: Vec<f64>,
    /// The absolute value of the Hessian's diagonal.
    pub diagonal: Vec<f64>,
    /// For each row, the sum of the absolute values of its terms.
    pub terms: Vec<f64>,
    /// For each row, |J| |x|: how far it moves when each variable changes by its own size.
    pub sensitivity: Vec<f64>,
    /// The size of each column: the variable's own, or where that is less, the least change in it
    /// that any function would notice fully.
    pub scale: Vec<f64>,
    /// The size of each row, without any constant part that the variables cannot move.
    pub row_scale: Vec<f64>,
    /// The size against which an error in the objective is judged. Unlike its entry of `row_scale`
    /// it may be zero.
    pub objective_size: f64,
    /// |x|ᵀ |H| |x|
    pub bending: f64,
    magnitudes: Vec<f64>,
    weights: Vec<f64>,
}

impl Local {
    pub fn new(form: &Standard) -> Self {
        let (columns, rows) = (vec![0.0; form.columns()], vec![0.0; form.rows()]);
        Self {
            x: vec![0.0; form.n],
            values: vec![0.0; 1 + form.m],
            jacobian: vec![0.0; form.sparsity().jacobian.len()],
            hessian: vec![0.0; form.sparsity().hessian.len()],
            gradient: columns.clone(),
            gradient_terms: columns.clone(),
            inner_terms: columns.clone(),
            diagonal: columns.clone(),
            terms: vec![0.0; 1 + form.m],
            sensitivity: rows.clone(),
            scale: columns.clone(),
            row_scale: rows.clone(),
            objective_size: 0.0,
            bending: 0.0,
            magnitudes: columns,
            weights: rows,
        }
    }

    /// Moves to `x` and takes the first derivatives. False if anything is undefined there.
    pub fn move_to(&mut self, form: &Standard, x: &[f64]) -> bool {
        self.x.copy_from_slice(x);
        form.values(x, &mut self.values) && self.differentiate(form)
    }

    /// Takes the first derivatives at `self.x`, whose `values` are already known.
    pub fn differentiate(&mut self, form: &Standard) -> bool {
        let finite = form.jacobian(&self.x, &mut self.jacobian);
        form.problem.term_sizes(&self.x, &mut self.terms);
        for (terms, value) in self.terms.iter_mut().zip(&self.values) {
            *terms = if terms.is_finite() { terms.max(value.abs()) } else { value.abs() };
        }
        self.magnitudes.iter_mut().zip(&self.x).for_each(|(size, x)| *size = x.abs());
        form.extend(&self.jacobian, &mut self.magnitudes, f64::abs);
        form.forward(&self.jacobian, &self.magnitudes, &mut self.sensitivity, f64::abs);
        finite
    }

    /// The same, with zero for a slope that is not finite. That says nothing of the sizes nearby.
    pub fn differentiate_where_finite(&mut self, form: &Standard) {
        self.differentiate(form);
        for values in [&mut self.jacobian, &mut self.sensitivity] {
            values.iter_mut().filter(|value| !value.is_finite()).for_each(|value| *value = 0.0);
        }
    }

    /// Forms the Lagrangian with these multipliers, and every size that depends on it.
    pub fn weigh(&mut self, form: &Standard, multipliers: &[f64]) {
        self.weigh_with(form, multipliers, &[]);
    }

    /// As [`weigh`](Self::weigh). If `sums` is not empty, it gives the weight of each intermediate in
    /// the Hessian, in place of the Lagrangian's slope along it.
    pub fn weigh_with(&mut self, form: &Standard, multipliers: &[f64], sums: &[f64]) {
        let (n, direct) = (form.n, 1 + form.m);
        self.weights[0] = 1.0;
        self.weights[1..direct]
            .iter_mut()
            .zip(multipliers)
            .for_each(|(weight, y)| *weight = y.abs());
        form.backward(&self.jacobian, &self.weights[..direct], &mut self.gradient_terms, f64::abs);
        self.weights[1..direct].copy_from_slice(multipliers);
        form.backward(&self.jacobian, &self.weights[..direct], &mut self.gradient, signed);
        self.weights[direct..].copy_from_slice(if sums.is_empty() {
            &self.gradient[n..]
        } else {
            sums
        });
        form.hessian(&self.x, &self.weights, &mut self.hessian);
        self.measure_curvature(form);
        self.measure_rows(form);
        self.measure_columns(form);
    }

    fn measure_curvature(&mut self, form: &Standard) {
        self.inner_terms.fill(0.0);
        self.diagonal.fill(0.0);
        // x^1.5 at its bound of zero has a slope but no second derivative.
        self.hessian.iter_mut().for_each(|it| *it = if it.is_finite() { *it } else { 0.0 });
        let Self { hessian, magnitudes, inner_terms, diagonal, .. } = self;
        for stretch in &form.curvatures {
            stretch.multiply(hessian, magnitudes, inner_terms, f64::abs);
            if stretch.rows.first() == stretch.columns.first() {
                stretch.spread(hessian, 1.0, diagonal, f64::abs);
            } else {
                stretch.transposed().multiply(hessian, magnitudes, inner_terms, f64::abs);
            }
        }
        self.bending = dot(inner_terms, magnitudes, signed);
        form.pull_back(&self.jacobian, &mut self.inner_terms, f64::abs);
    }

    fn measure_rows(&mut self, form: &Standard) {
        let (terms, slope) = (self.terms[0], self.sensitivity[0]);
        let movable = first_positive([slope + self.bending, terms, 0.0]);
        self.objective_size = movable.min(terms + 1e-3 * slope);
        self.row_scale[0] = first_positive([movable.min(terms.max(slope)), movable, 1.0]);
        for row in 1..=form.m {
            let reach = self.values[row].abs() + self.sensitivity[row];
            self.row_scale[row] = first_positive([reach, self.terms[row], 1.0]);
        }
    }

    fn measure_columns(&mut self, form: &Standard) {
        let per_objective = 1.0 / self.row_scale[0];
        let influence = &mut self.scale;
        for (influence, diagonal) in influence.iter_mut().zip(&self.diagonal) {
            *influence = (diagonal * per_objective).sqrt();
        }
        let per_row = &mut self.weights[..=form.m];
        per_row.iter_mut().zip(&self.row_scale).for_each(|(weight, size)| *weight = 1.0 / size);
        form.add_backward(&self.jacobian, per_row, influence, f64::abs);
        let (lower, upper) = (form.layout.lower(), form.layout.upper());
        let variables = lower.iter().zip(upper).zip(&self.magnitudes);
        for (scale, ((lower, upper), &own)) in self.scale.iter_mut().zip(variables) {
            let noticed = (1.0 / *scale).min(upper - lower);
            *scale = first_positive([noticed.max(own), own, 1.0]);
        }
        form.extend(&self.jacobian, &mut self.scale, f64::abs);
        for row in form.m + 1..form.rows() {
            let column = form.column_of(row);
            self.scale[column] = first_positive([self.scale[column], 1.0]);
            self.row_scale[row] = self.scale[column];
        }
    }

    /// The size against which a constraint's violation is judged.
    pub fn constraint_size(&self, constraint: usize) -> f64 {
        self.terms[1 + constraint] + self.sensitivity[1 + constraint]
    }

    /// For the objective and each constraint, how much its constants count here. Far out, that of
    /// p/(q + 1) fades, and so does the change in the function as all the variables shrink together.
    pub fn felt_constants(&self, form: &Standard) -> Vec<f64> {
        let (mut ray, mut felt) = (self.x.clone(), vec![0.0; form.rows()]);
        ray.resize(form.columns(), 0.0);
        form.extend(&self.jacobian, &mut ray, signed);
        form.forward(&self.jacobian, &ray, &mut felt, signed);
        felt.truncate(1 + form.m);
        for (row, (felt, &own)) in felt.iter_mut().zip(form.constants()).enumerate() {
            // At the origin, and at a root of all its terms, a function is level without being far out.
            let vanishes = own.is_finite() && self.terms[row] + self.sensitivity[row] < 1e-6 * own;
            let is_near = vanishes || self.terms[row] == own;
            // Beside a pole, the slope promises far more than the terms hold.
            let most = if self.values[row] == 0.0 { own } else { own.min(self.terms[row]) };
            *felt = if is_near { own } else { most.min(felt.abs().max(f64::MIN_POSITIVE)) };
        }
        felt
    }

    /// The largest violation of a constraint, relative to its size.
    pub fn infeasibility(&self, form: &Standard) -> f64 {
        let relative =
            |j: usize| ratio(form.violation(j, self.values[1 + j]), self.constraint_size(j));
        (0..form.m).map(relative).fold(0.0, f64::max)
    }

    /// How far rounding may move the Lagrangian's value near this point.
    pub fn noise(&self, form: &Standard, multipliers: &[f64]) -> f64 {
        let constraints: f64 =
            multipliers.iter().enumerate().map(|(j, y)| y.abs() * self.constraint_size(j)).sum();
        let linear = f64::EPSILON * (self.terms[0] + self.sensitivity[0] + constraints);
        4.0 * linear + (8.0 * form.accuracy).powi(2) * self.bending
    }
}

/// The first of several estimates of a size that can be divided by, or else the last.
#[expect(clippy::manual_range_contains, reason = "`contains` would branch")]
fn first_positive<const N: usize>(sizes: [f64; N]) -> f64 {
    // From the back and without branches, so that a loop around it runs in SIMD.
    let serves = |size: f64| (size >= 1e-290) & (size < 1e290);
    sizes.into_iter().rfold(sizes[N - 1], |later, size| if serves(size) { size } else { later })
}

/// A relative error, which is zero when the error is zero whatever the size.
pub(crate) fn ratio(error: f64, size: f64) -> f64 {
    if error == 0.0 { 0.0 } else { error / size }
}
