//! The witness that the derivatives at a point describe the functions around it.
//!
//! The tolerances forgive an error that a change in the last digits of the variables would mend. At a
//! pole, at the edge of the domain of `log` or `sqrt`, and for sin x at x = 1e30, the derivatives
//! promise that of any error. So the change is made, and its effect compared with theirs.

use std::cell::LazyCell;

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::MOST_STATIONARITY;
use super::multipliers::is_active;
use super::residuals::Residuals;
use crate::linear::dot;
use crate::local::Local;
use crate::standard::{Standard, signed};

/// The variables are moved this many times as far as it would take to mend their slopes.
const OVERSHOOT: f64 = 30.0;
/// And by no less than this share of themselves, so that the effect stands out from rounding.
const LEAST_RADIUS: f64 = 1e-8;
/// A variable near zero has no digits to change, and its slope is forgiven by its curvature alone. It
/// goes downhill by this share of the distance at which that curvature is worth the whole objective,
/// or at which it is fully felt otherwise.
const DOWNHILL: f64 = 1e-4;
/// The least share of a foreseen change that must be seen.
const LEAST_RESPONSE: f64 = 0.1;

/// Whether the problem is defined on both sides of the point, in a direction at random, and no
/// function there moves much less than its derivatives say. `local` is weighed with `multipliers`.
pub(super) fn follows_derivatives(
    form: &Standard,
    local: &Local,
    multipliers: &[f64],
    residuals: &Residuals,
) -> bool {
    let influence = LazyCell::new(|| influence_on_active_rows(form, local));
    let (mut radius, mut downhill) = (LEAST_RADIUS, vec![0.0; form.n]);
    for (i, taken) in residuals.bound_multipliers.iter().enumerate() {
        let slope = local.gradient[i] - taken;
        let excess = slope.abs() - MOST_STATIONARITY * local.gradient_terms[i];
        if excess > MOST_STATIONARITY * local.inner_terms[i] {
            let bent = (local.objective_size / local.diagonal[i]).sqrt();
            downhill[i] = -DOWNHILL * bent.min(1.0 / influence[i]).copysign(slope);
        } else if excess > 0.0 {
            radius = radius.max(OVERSHOOT * excess / local.inner_terms[i]);
        }
    }
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
    let weights = [&[1.0], multipliers].concat();
    let share = |_| rng.random_range(-0.5..0.5_f64);
    let shares: Vec<f64> = (0..form.n).map(share).map(|it| it + 0.5_f64.copysign(it)).collect();
    // The largest change in each row, and after them the part of that in the Lagrangian which is not linear.
    let (mut foreseen, mut seen) = (vec![0.0_f64; 2 + form.m], vec![0.0_f64; 2 + form.m]);
    let (mut step, mut linear) = (vec![0.0; form.columns()], vec![0.0; form.rows()]);
    let (mut x, mut values) = (local.x.clone(), local.values.clone());
    for side in [radius, -radius] {
        (0..form.n).for_each(|i| x[i] = local.x[i] * (1.0 + side * shares[i]) + downhill[i]);
        form.clamp(&mut x);
        if !form.values(&x, &mut values) {
            return false;
        }
        (0..form.n).for_each(|i| step[i] = x[i] - local.x[i]);
        form.extend(&local.jacobian, &mut step, signed);
        form.forward(&local.jacobian, &step, &mut linear, signed);
        values.iter_mut().zip(&local.values).for_each(|(to, from)| *to -= from);
        let (linear, bend) = (&linear[..=form.m], half_quadratic_form(form, local, &step));
        widen(&mut foreseen, linear, bend);
        widen(&mut seen, &values, dot(&weights, &values, signed) - dot(&weights, linear, signed));
    }
    let rounding = |row: usize| match local.terms.get(row) {
        Some(terms) => 16.0 * f64::EPSILON * (terms + local.sensitivity[row]),
        None => 4.0 * local.noise(form, multipliers).min(radius * local.row_scale[0]),
    };
    (0..seen.len()).all(|row| seen[row] + rounding(row) >= LEAST_RESPONSE * foreseen[row])
}

/// For each column, one over the distance at which the objective or an active constraint has changed
/// by its own size. Unlike its scale, that is not cut short by a pole in a constraint that is slack.
fn influence_on_active_rows(form: &Standard, local: &Local) -> Vec<f64> {
    let weight = |row: usize| {
        if row == 0 || is_active(form, local, row - 1) { 1.0 / local.row_scale[row] } else { 0.0 }
    };
    let (weights, mut influence) =
        (Vec::from_iter((0..=form.m).map(weight)), vec![0.0; form.columns()]);
    form.backward(&local.jacobian, &weights, &mut influence, f64::abs);
    influence
}

fn widen(largest: &mut [f64], rows: &[f64], lagrangian: f64) {
    let changes = rows.iter().chain([&lagrangian]);
    largest.iter_mut().zip(changes).for_each(|(most, change)| *most = most.max(change.abs()));
}

/// ½ dᵀ H d
fn half_quadratic_form(form: &Standard, local: &Local, step: &[f64]) -> f64 {
    let entries = form.sparsity().hessian.iter().zip(&local.hessian);
    let term = |(&(i, k), value): (&(u32, u32), &f64)| {
        (if i == k { 0.5 } else { 1.0 }) * value * step[i as usize] * step[k as usize]
    };
    entries.map(term).sum()
}
