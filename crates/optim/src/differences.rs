//! Dense derivatives by finite differences, with steps that do not depend on the units.

use std::cell::RefCell;

use crate::{Derivatives, Problem, Sparsity};

/// The step as a share of a variable's size: near the best for a formula of fourth order.
const RELATIVE_STEP: f64 = 1e-3;
/// The ratio of one trial step to the one before.
const RUNG: f64 = 300.0;

pub(crate) struct Differences<'a> {
    problem: &'a dyn Problem,
    sparsity: Sparsity,
    /// The step that last suited each variable, which the second derivatives use too.
    steps: RefCell<Vec<f64>>,
}

/// One function's slope along one variable, from one step.
#[derive(Clone, Copy)]
struct Slope {
    value: f64,
    error: f64,
    step: f64,
    /// No larger step can do better.
    settled: bool,
}

impl<'a> Differences<'a> {
    pub fn new(problem: &'a dyn Problem) -> Self {
        let n = problem.layout().variable_count() as u32;
        let rows = problem.layout().constraint_count() as u32 + 1;
        let jacobian = (0..rows).flat_map(|row| (0..n).map(move |i| (row, i))).collect();
        let hessian = (0..n).flat_map(|i| (0..=i).map(move |k| (i, k))).collect();
        let steps = RefCell::new(vec![RELATIVE_STEP; n as usize]);
        Self { problem, sparsity: Sparsity::new(jacobian, hessian), steps }
    }

    fn values(&self, x: &[f64]) -> Vec<f64> {
        let mut values = vec![0.0; 1 + self.problem.layout().constraint_count()];
        values[0] = self.problem.objective(x);
        self.problem.constraints(x, &mut values[1..]);
        values
    }

    /// Each function's slope along variable `i`, from points that stay within the bounds.
    fn slopes(
        &self,
        x: &mut [f64],
        i: usize,
        step: f64,
        centre: &[f64],
        sizes: &[f64],
    ) -> Vec<Slope> {
        let (origin, layout) = (x[i], self.problem.layout());
        let (below, above) = (origin - layout.lower()[i], layout.upper()[i] - origin);
        let central = below.min(above) >= 2.0 * step;
        let step = if central { step } else { step.min(below.max(above) / 4.0) };
        let h = if central || above >= below { step } else { -step };
        let offsets = if central { [1.0, -1.0, 2.0, -2.0] } else { [1.0, 2.0, 3.0, 4.0] };
        let samples = offsets.map(|offset| {
            x[i] = (origin + offset * h).clamp(layout.lower()[i], layout.upper()[i]);
            self.values(x)
        });
        x[i] = origin;
        let slope = |row: usize| {
            let [a, b, c, d] = [0, 1, 2, 3].map(|k| samples[k][row] - centre[row]);
            let (fine, coarse) = if central {
                ((8.0 * (a - b) - (c - d)) / 12.0, (a - b) / 2.0)
            } else {
                ((48.0 * a - 36.0 * b + 16.0 * c - 3.0 * d) / 12.0, (4.0 * a - b) / 2.0)
            };
            let change = a.abs() + b.abs() + c.abs() + d.abs();
            let noise = f64::EPSILON * (centre[row].abs().max(sizes[row]) + change);
            let truncation = (fine - coarse).abs();
            // A step that changes nothing may be too small to show, so it tells nothing.
            let error = if change == 0.0 { f64::MAX } else { (noise + truncation) / step };
            let settled = noise < 1e-11 * change && truncation < 1e-4 * change;
            Slope { value: if step > 0.0 { fine / h } else { 0.0 }, error, step, settled }
        };
        (0..centre.len()).map(slope).collect()
    }

    /// Climbs from a step that suits the variable's own size, since a variable near zero says
    /// nothing of the scale on which the functions change.
    fn best_slopes(&self, x: &mut [f64], i: usize, centre: &[f64], sizes: &[f64]) -> Vec<Slope> {
        let largest = x.iter().fold(1.0_f64, |largest, value| largest.max(value.abs()));
        let (mut size, top) =
            if x[i] == 0.0 { (1e-15, 1e12 * largest) } else { (x[i].abs(), largest) };
        let mut best = self.slopes(x, i, RELATIVE_STEP * size, centre, sizes);
        for _ in 0..4 {
            if best.iter().all(|slope| slope.value.is_finite()) {
                break;
            }
            size /= RUNG;
            best = self.slopes(x, i, RELATIVE_STEP * size, centre, sizes);
        }
        while size < top / 10.0 && best.iter().any(|slope| !slope.settled) {
            size = (size * RUNG).max(top * 1e-30);
            let trial = self.slopes(x, i, RELATIVE_STEP * size, centre, sizes);
            for (best, trial) in best.iter_mut().zip(trial).filter(|(best, _)| !best.settled) {
                // Far beyond a function's own scale, a slope and its error are both falsely small.
                let consistent =
                    (trial.value - best.value).abs() <= 10.0 * (best.error + trial.error);
                if consistent && trial.error <= best.error {
                    *best = trial;
                } else if trial.error.is_nan() || trial.error > 1e3 * best.error {
                    best.settled = true;
                }
            }
        }
        best
    }

    /// Each function's slope along variable `i`, and a bound on its error. `sizes` are those of
    /// the terms whose rounding the functions carry.
    pub fn estimates(&self, x: &[f64], i: usize, sizes: &[f64]) -> Vec<(f64, f64)> {
        let slopes = self.best_slopes(&mut x.to_vec(), i, &self.values(x), sizes);
        let estimate = |(slope, size): (&Slope, &f64)| {
            let unseen = f64::EPSILON * size / slope.step;
            (slope.value, if slope.error == f64::MAX { unseen } else { slope.error })
        };
        slopes.iter().zip(sizes).map(estimate).collect()
    }

    /// The point nearest `x` from which a step to either side stays within the bounds.
    fn centred(&self, x: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let (layout, mut steps, mut x) =
            (self.problem.layout(), self.steps.borrow().clone(), x.to_vec());
        for (i, step) in steps.iter_mut().enumerate() {
            let (lower, upper) = (layout.lower()[i], layout.upper()[i]);
            *step = (0.2 * *step).min((upper - lower) / 4.0);
            x[i] = x[i].max(lower + 1.001 * *step).min(upper - 1.001 * *step);
        }
        (x, steps)
    }

    /// The gradient of the weighted sum of the functions, if each one that counts is supplied.
    fn supplied_gradient(&self, x: &[f64], weights: &[f64]) -> Option<Vec<f64>> {
        let (mut total, mut one) = (vec![0.0; x.len()], vec![0.0; x.len()]);
        for (row, weight) in weights.iter().enumerate().filter(|(_, weight)| **weight != 0.0) {
            self.problem.gradient(row, x, &mut one).then_some(())?;
            total.iter_mut().zip(&one).for_each(|(total, one)| *total += weight * one);
        }
        Some(total)
    }

    fn hessian_from_gradients(&self, x: &[f64], weights: &[f64], values: &mut [f64]) -> Option<()> {
        let (mut x, steps) = self.centred(x);
        for (i, &step) in steps.iter().enumerate() {
            let origin = x[i];
            x[i] = origin + step;
            let ahead = self.supplied_gradient(&x, weights)?;
            x[i] = origin - step;
            let behind = self.supplied_gradient(&x, weights)?;
            x[i] = origin;
            for k in 0..=i {
                values[i * (i + 1) / 2 + k] = quotient(ahead[k] - behind[k], 2.0 * step);
            }
        }
        Some(())
    }

    fn hessian_from_values(&self, x: &[f64], weights: &[f64], values: &mut [f64]) {
        let (mut x, steps) = self.centred(x);
        let centre = self.values(&x);
        let mut bend = |moved: &[usize]| -> f64 {
            let origin = [x[moved[0]], x[moved[moved.len() - 1]]];
            let mut total = 0.0;
            for sign in [1.0, -1.0] {
                moved.iter().zip(origin).for_each(|(&i, at)| x[i] = at + sign * steps[i]);
                let rows = self.values(&x).into_iter().zip(&centre).zip(weights);
                total +=
                    rows.map(|((value, centre), weight)| weight * (value - centre)).sum::<f64>();
            }
            moved.iter().zip(origin).for_each(|(&i, at)| x[i] = at);
            total
        };
        let along: Vec<f64> = (0..steps.len()).map(|i| bend(&[i])).collect();
        for (value, &(i, k)) in values.iter_mut().zip(&self.sparsity.hessian) {
            let (i, k) = (i as usize, k as usize);
            let bent = if i == k { along[i] } else { (bend(&[i, k]) - along[i] - along[k]) / 2.0 };
            *value = quotient(bent, steps[i] * steps[k]);
        }
    }
}

/// A variable whose bounds meet has no step, and no derivative that matters.
fn quotient(change: f64, step: f64) -> f64 {
    if step > 0.0 { change / step } else { 0.0 }
}

impl Derivatives for Differences<'_> {
    fn sparsity(&self) -> &Sparsity {
        &self.sparsity
    }

    fn jacobian(&self, x: &[f64], values: &mut [f64]) {
        let (n, centre) = (x.len(), self.values(x));
        let mut sizes = vec![0.0; centre.len()];
        self.problem.term_sizes(x, &mut sizes);
        let mut moved = x.to_vec();
        for i in 0..n {
            let slopes = self.best_slopes(&mut moved, i, &centre, &sizes);
            for (row, slope) in slopes.iter().enumerate() {
                values[row * n + i] = slope.value;
            }
            let informed = slopes.iter().filter(|slope| slope.error < f64::MAX);
            let step = informed.map(|slope| slope.step).reduce(f64::max);
            self.steps.borrow_mut()[i] = step.unwrap_or(RELATIVE_STEP * x[i].abs().max(1.0));
        }
        let mut supplied = vec![0.0; n];
        for row in 0..centre.len() {
            if self.problem.gradient(row, x, &mut supplied) {
                values[row * n..(row + 1) * n].copy_from_slice(&supplied);
            }
        }
    }

    fn hessian(&self, x: &[f64], weights: &[f64], values: &mut [f64]) {
        if self.hessian_from_gradients(x, weights, values).is_none() {
            self.hessian_from_values(x, weights, values);
        }
    }
}
