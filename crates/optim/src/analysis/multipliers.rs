//! The multipliers that best fit a point, by weighted least squares over its active constraints.

use super::residuals::gradient_size;
use crate::local::Local;
use crate::newton::NewtonSystem;
use crate::standard::Standard;

/// A constraint or bound within this share of its size counts as active.
const NEAR: f64 = 1e-7;

pub(crate) fn is_active(form: &Standard, local: &Local, j: usize) -> bool {
    let size = local.row_scale[1 + j] * NEAR + 16.0 * f64::EPSILON * local.terms[1 + j];
    form.is_equality(j) || local.values[1 + j] >= -size
}

/// Whether a variable is at its lower bound, and whether at its upper.
pub(crate) fn at_bounds(form: &Standard, local: &Local, i: usize) -> (bool, bool) {
    let near = 1e-2 * NEAR * local.scale[i];
    (local.x[i] - form.layout.lower()[i] <= near, form.layout.upper()[i] - local.x[i] <= near)
}

/// Leaves `local` weighed with the multipliers that it returns. A constraint that `hint` holds
/// firmly counts as active too.
pub(crate) fn fit(
    form: &Standard,
    local: &mut Local,
    system: &mut NewtonSystem,
    hint: &[f64],
) -> Vec<f64> {
    local.weigh(form, hint);
    let mut active: Vec<bool> =
        (0..form.m).map(|j| hint[j] != 0.0 || is_active(form, local, j)).collect();
    let mut held: Vec<bool> =
        (0..form.n).map(|i| at_bounds(form, local, i) != (false, false)).collect();
    let mut multipliers = hint.to_vec();
    for round in 0..if active.contains(&true) { 8 } else { 0 } {
        for (i, stiffness) in system.stiffness.iter_mut().enumerate() {
            let size = local.row_scale[0];
            let terms = gradient_size(local, i) + 1e-3 * size / local.scale[i];
            *stiffness = if held[i] { f64::INFINITY } else { terms * terms / size };
        }
        for (compliance, &active) in system.compliance.iter_mut().zip(&active) {
            *compliance = if active { 0.0 } else { f64::INFINITY };
        }
        if !system.load_least_squares(form, local) {
            break;
        }
        let (_, changes) = system.solve(|i| -local.gradient[i], |_| 0.0);
        let mut released = false;
        for (j, change) in changes.iter().enumerate().filter(|(_, change)| change.is_finite()) {
            multipliers[j] += change;
            if multipliers[j] < 0.0 && !form.is_equality(j) {
                (multipliers[j], active[j], released) = (0.0, false, true);
            }
        }
        local.weigh(form, &multipliers);
        for (i, held) in held.iter_mut().enumerate().filter(|(_, held)| **held) {
            let (lower, upper) = at_bounds(form, local, i);
            *held = (lower && local.gradient[i] >= 0.0) || (upper && local.gradient[i] <= 0.0);
            released |= !*held;
        }
        // The weights depend on the multipliers, so the first fit is never the last.
        if round > 0 && !released {
            break;
        }
    }
    multipliers
}

/// The multipliers of the point that a Newton step along the active constraints would reach.
///
/// In a narrow valley the last digit of a variable changes the slope by more than a multiplier does,
/// so the best fit at the point itself is noise. None where that is not so.
pub(crate) fn refit_in_valley(
    form: &Standard,
    local: &mut Local,
    system: &mut NewtonSystem,
    fitted: &[f64],
) -> Option<Vec<f64>> {
    let mut active: Vec<bool> =
        (0..form.m).map(|j| fitted[j] != 0.0 || is_active(form, local, j)).collect();
    if f64::EPSILON * local.bending <= 1e-9 * local.terms[0] || !active.contains(&true) {
        return None;
    }
    let mut multipliers = fitted.to_vec();
    local.weigh(form, &multipliers);
    for _ in 0..12 {
        for (i, stiffness) in system.stiffness.iter_mut().enumerate() {
            let held = at_bounds(form, local, i) != (false, false);
            *stiffness = if held { f64::INFINITY } else { hessian_rounding(form, local, i) };
        }
        for (compliance, &active) in system.compliance.iter_mut().zip(&active) {
            *compliance = if active { 0.0 } else { f64::INFINITY };
        }
        system.load(form, local);
        system.factor_from(1e-12)?;
        let (_, changes) = system.solve(|i| -local.gradient[i], |_| 0.0);
        let mut is_settled = true;
        for (j, change) in changes.iter().enumerate().filter(|(_, change)| change.is_finite()) {
            // A sign is not to be trusted while the multiplier still carries the first fit's noise.
            let (before, after) = (multipliers[j], multipliers[j] + change);
            multipliers[j] = if form.is_equality(j) { after } else { after.max(0.0) };
            active[j] &= form.is_equality(j) || before > 0.0 || after >= 0.0;
            is_settled &= change.abs() <= 1e-10 * after.abs();
        }
        local.weigh(form, &multipliers);
        if is_settled {
            break;
        }
    }
    Some(multipliers)
}

/// What is added to a variable's curvature, so that an error in the Hessian cannot turn its sign.
pub(crate) fn hessian_rounding(form: &Standard, local: &Local, i: usize) -> f64 {
    let error = if form.accuracy > f64::EPSILON { 1e-6 } else { 8.0 * f64::EPSILON };
    error * local.inner_terms[i] / local.scale[i]
}
