//! How far a point and its multipliers are from the KKT conditions, each relative to the terms
//! that cancel in it.

use crate::local::{Local, ratio};
use crate::standard::Standard;

pub(crate) struct Residuals {
    pub stationarity: f64,
    pub infeasibility: f64,
    pub complementarity: f64,
    /// What the distances to the constraints and bounds are worth, in the objective's unit.
    pub slack_worth: f64,
    /// For each variable, the part of the Lagrangian's gradient that a bound takes up.
    pub bound_multipliers: Vec<f64>,
}

impl Residuals {
    /// `local` must have been weighed with `multipliers`.
    pub fn new(form: &Standard, local: &Local, multipliers: &[f64]) -> Self {
        let noise = local.noise(form, multipliers);
        let size = local.objective_size + noise;
        let mut slack_worth: f64 =
            multipliers.iter().zip(&local.values[1..]).map(|(y, c)| (y * c).abs()).sum();
        let (mut stationarity, mut bound_multipliers) = (0.0_f64, vec![0.0; form.n]);
        for (i, taken) in bound_multipliers.iter_mut().enumerate() {
            let slope = local.gradient[i];
            let relative = ratio(slope.abs(), gradient_size(local, i));
            let worth = slope.abs() * room_downhill(form, local, i);
            if worth <= relative * size {
                (*taken, slack_worth) = (slope, slack_worth + worth);
            } else if relative > stationarity || relative.is_nan() {
                stationarity = relative;
            }
        }
        let complementarity = ratio((slack_worth - noise).max(0.0), size);
        Self {
            stationarity,
            infeasibility: local.infeasibility(form).max(stubborn_violation(form, local)),
            complementarity,
            slack_worth,
            bound_multipliers,
        }
    }

    /// Takes back what the derivatives excuse: each slope must cancel among its own terms, and each
    /// constraint with a multiplier must be tight beside its own.
    pub fn measure_by_terms_alone(&mut self, local: &Local, multipliers: &[f64]) {
        let loose = |(i, taken): (usize, &f64)| {
            ratio((local.gradient[i] - taken).abs(), local.gradient_terms[i])
        };
        let slopes = self.bound_multipliers.iter().enumerate().map(loose);
        self.stationarity = slopes.fold(self.stationarity, f64::max);
        let priced: f64 =
            multipliers.iter().zip(&local.terms[1..]).map(|(y, it)| y.abs() * it).sum();
        let slack = ratio(self.slack_worth, local.terms[0] + priced);
        self.complementarity = self.complementarity.max(slack);
    }

    pub fn largest(&self) -> f64 {
        if self.stationarity.is_nan() {
            return f64::INFINITY;
        }
        self.stationarity.max(self.infeasibility).max(self.complementarity)
    }
}

/// The largest violation beyond rounding, over a thousand times what the variables can move its
/// constraint. Beside large constants a violation looks small, though no small step mends it.
fn stubborn_violation(form: &Standard, local: &Local) -> f64 {
    let relative = |j: usize| {
        let rounding = 8.0 * f64::EPSILON * local.constraint_size(j);
        let excess = (form.violation(j, local.values[1 + j]) - rounding).max(0.0);
        ratio(excess, 1e3 * local.row_scale[1 + j])
    };
    (0..form.m).map(relative).fold(0.0, f64::max)
}

/// The size against which the Lagrangian's slope along a variable is judged. The last term is the
/// slope whose Newton step would be worth the whole objective; it is all that is left at zero.
pub(crate) fn gradient_size(local: &Local, i: usize) -> f64 {
    local.gradient_terms[i]
        + local.inner_terms[i]
        + (local.objective_size * local.diagonal[i]).sqrt()
}

/// The distance to the bound toward which the Lagrangian falls.
pub(crate) fn room_downhill(form: &Standard, local: &Local, i: usize) -> f64 {
    if local.gradient[i] > 0.0 {
        local.x[i] - form.layout.lower()[i]
    } else {
        form.layout.upper()[i] - local.x[i]
    }
}
