//! How finely floating point resolves a problem near a point.

use super::MOST_GAP;
use super::residuals::{Residuals, gradient_size};
use crate::local::{Local, ratio};
use crate::standard::Standard;
use crate::{Problem, ProblemError};

/// The largest share of the objective that rounding in the constraints may be worth at an optimum.
const MOST_NOISE: f64 = 1e-7;

/// Sizes and rounding errors at a point. Vectors over rows hold the objective, then the constraints.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Resolution {
    /// Each constraint's left side less its right, after the objective.
    pub values: Vec<f64>,
    /// The size against which each row is judged.
    pub sizes: Vec<f64>,
    /// How far rounding may have moved each row.
    pub noise: Vec<f64>,
    /// The size against which each variable is judged.
    pub scales: Vec<f64>,
    /// The relative KKT residual that rounding alone could cause.
    pub residual: f64,
}

impl Resolution {
    /// `rounding` bounds the error of each entry of `x`; it may be empty.
    pub fn at(
        problem: &dyn Problem,
        x: &[f64],
        rounding: &[f64],
        multipliers: &[f64],
    ) -> Result<Self, ProblemError> {
        let form = Standard::new(problem)?;
        form.layout.check_length("the point", x)?;
        let mut local = Local::new(&form);
        local.x.copy_from_slice(x);
        form.values(x, &mut local.values);
        local.differentiate_where_finite(&form);
        let finite =
            |j: usize| multipliers.get(j).copied().filter(|y| y.is_finite()).unwrap_or(0.0);
        let multipliers: Vec<f64> = (0..form.m).map(finite).collect();
        local.weigh(&form, &multipliers);

        let error = |i: usize| {
            x.get(i).map_or(0.0, |x| 4.0 * f64::EPSILON * x.abs()) + rounding.get(i).unwrap_or(&0.0)
        };
        let mut errors: Vec<f64> = (0..form.columns()).map(error).collect();
        form.extend(&local.jacobian, &mut errors, f64::abs);
        let (mut noise, mut slopes) = (vec![0.0; form.rows()], vec![0.0; form.columns()]);
        form.forward(&local.jacobian, &errors, &mut noise, f64::abs);
        noise.truncate(1 + form.m);
        for (&(i, k), value) in form.sparsity().hessian.iter().zip(&local.hessian) {
            slopes[i as usize] += value.abs() * errors[k as usize];
            slopes[k as usize] += value.abs() * errors[i as usize];
        }
        let second_order: f64 =
            slopes.iter().zip(&errors).map(|(slope, error)| slope * error).sum();
        form.pull_back(&local.jacobian, &mut slopes, f64::abs);
        let mut bounds = vec![0.0; 1 + form.m];
        problem.rounding(x, &mut bounds);
        for ((noise, terms), bound) in noise.iter_mut().zip(&local.terms).zip(bounds) {
            *noise += (8.0 * f64::EPSILON * terms).max(bound);
        }
        noise[0] += second_order;

        let sizes: Vec<f64> =
            local.terms.iter().zip(&local.sensitivity).map(|(a, b)| a + b).collect();
        let worth: f64 =
            multipliers.iter().zip(&noise[1..]).map(|(y, noise)| y.abs() * noise).sum();
        let stationarity = (0..form.n).map(|i| ratio(slopes[i], gradient_size(&local, i)));
        let feasibility = (1..=form.m).map(|row| ratio(noise[row], sizes[row]));
        let residual =
            stationarity.chain(feasibility).fold(ratio(worth, local.objective_size), f64::max);
        let mut values = vec![problem.objective(x); 1 + form.m];
        problem.constraints(x, &mut values[1..]);
        local.scale.truncate(form.n);
        Ok(Self { values, sizes, noise, scales: local.scale, residual })
    }
}

/// Whether floating point can tell an optimum here from any other point. It cannot where slopes
/// underflow, nor where rounding in the constraints, at their multipliers, buries the objective.
pub(super) fn is_resolved(form: &Standard, local: &Local, multipliers: &[f64]) -> bool {
    let own_size = local.terms[0] + local.sensitivity[0];
    let noise = |j: usize| 4.0 * f64::EPSILON * multipliers[j].abs() * local.constraint_size(j);
    let second_order = |bending: f64| (8.0 * form.accuracy).powi(2) * bending;
    let total = (0..form.m).map(noise).sum::<f64>() + second_order(local.bending);
    if !is_in_range(form, local, multipliers) {
        return false;
    }
    if total <= MOST_NOISE * own_size {
        return true;
    }
    // Only the objective's own curvature lends it a size, or a huge multiplier would vouch for itself.
    let (leverage, own) =
        (leverage(form, local, multipliers), own_bending(form, local, multipliers));
    let share = |noise: f64, leverage: f64| ratio(noise, own_size + own.min(leverage));
    let first_order: f64 = (0..form.m).map(|j| share(noise(j), leverage[j])).sum();
    let most = leverage.iter().copied().fold(0.0, f64::max);
    first_order <= MOST_NOISE
        && share(second_order((local.bending - own).max(0.0)), most) <= MOST_NOISE
}

/// Whether the objective is exactly zero, and each constraint that holds it there is met to the last
/// digit of the variables. No rounding is small beside zero, so this takes the place of
/// [`is_resolved`], and [`value_error`] sees to it that the point has not left its constants behind.
pub(super) fn is_exact_zero(form: &Standard, local: &Local, multipliers: &[f64]) -> bool {
    if local.terms[0] != 0.0 || !is_in_range(form, local, multipliers) {
        return false;
    }
    let leverage = leverage(form, local, multipliers);
    (0..form.m).all(|j| {
        let value = local.values[1 + j];
        let off = if multipliers[j] == 0.0 { form.violation(j, value) } else { value.abs() };
        let noise = 4.0 * f64::EPSILON * multipliers[j].abs() * local.constraint_size(j);
        off <= 4.0 * f64::EPSILON * local.sensitivity[1 + j] && noise <= MOST_NOISE * leverage[j]
    })
}

/// The error in the optimal value, over that value and the constants that it rests on, as a gap.
/// Far out along a level direction, the terms of x − y say nothing of how well its value is known.
pub(super) fn value_error(
    form: &Standard,
    local: &Local,
    multipliers: &[f64],
    residuals: &Residuals,
    gain: f64,
) -> f64 {
    let value = local.values[0].abs();
    let noise = local.noise(form, multipliers);
    let error = gain + noise;
    if error <= MOST_NOISE * value {
        return 0.0;
    }
    let constants: Vec<f64> =
        form.constants().iter().map(|&size| if size.is_finite() { size } else { 0.0 }).collect();
    // A trace of a multiplier holds nothing.
    let holds = |push: f64, column: usize| push.abs() > 1e-6 * gradient_size(local, column);
    let mut priced = vec![0.0; form.m];
    for (&(row, column), slope) in form.sparsity().jacobian.iter().zip(&local.jacobian) {
        let constraint = (row as usize).checked_sub(1).filter(|&j| j < form.m);
        if let Some(j) = constraint.filter(|&j| holds(multipliers[j] * slope, column as usize)) {
            priced[j] = multipliers[j].abs() * constants[1 + j];
        }
    }
    let bounds = residuals.bound_multipliers.iter().enumerate().filter(|&(i, &z)| holds(z, i));
    let at_bounds = bounds.map(|(i, &z)| {
        (z * if z > 0.0 { form.layout.lower()[i] } else { form.layout.upper()[i] }).abs()
    });
    let rests_on = constants[0] + priced.into_iter().chain(at_bounds).sum::<f64>();
    // Terms that vanish together are on their way to zero. Terms that cancel must get there.
    let cancels = local.terms[0] > 10.0 * value;
    let is_zero = rests_on == 0.0 && value <= if cancels { noise } else { 10.0 * error };
    if is_zero { 0.0 } else { MOST_GAP / MOST_NOISE * ratio(error, value + rests_on) }
}

/// Whether no variable nears overflow, and no constraint with a multiplier holds by underflow.
fn is_in_range(form: &Standard, local: &Local, multipliers: &[f64]) -> bool {
    let is_lost = |j: usize| multipliers[j] != 0.0 && local.constraint_size(j) < 1e-290;
    let underflows = |(&(row, column), &slope): (&(u32, u32), &f64)| {
        (1..=form.m).contains(&(row as usize))
            && is_lost(row as usize - 1)
            && slope != 0.0
            && local.x.get(column as usize).is_some_and(|&x| x != 0.0)
    };
    let mut entries = form.sparsity().jacobian.iter().zip(&local.jacobian);
    local.x.iter().all(|x| x.abs() < 1e100)
        && !((0..form.m).any(is_lost) && entries.any(underflows))
}

/// An objective at zero has no size but the Lagrangian's curvature. A constraint may borrow that
/// only as far as a variable can ease it: one that is at its own minimum has a huge multiplier,
/// which would otherwise vouch for itself.
fn leverage(form: &Standard, local: &Local, multipliers: &[f64]) -> Vec<f64> {
    let mut leverage = vec![0.0_f64; form.m];
    for (&(row, column), slope) in form.sparsity().jacobian.iter().zip(&local.jacobian) {
        if let Some(j) = (row as usize).checked_sub(1).filter(|&j| j < form.m) {
            let eased = ratio((multipliers[j] * slope).powi(2), local.diagonal[column as usize]);
            leverage[j] = leverage[j].max(eased);
        }
    }
    leverage
}

/// The [`Local::bending`] of the objective alone.
fn own_bending(form: &Standard, local: &Local, multipliers: &[f64]) -> f64 {
    if multipliers.iter().all(|&multiplier| multiplier == 0.0) {
        return local.bending;
    }
    let mut alone = Local::new(form);
    alone.move_to(form, &local.x);
    alone.weigh(form, &vec![0.0; form.m]);
    alone.bending
}
