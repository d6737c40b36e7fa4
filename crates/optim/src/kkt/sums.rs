//! The intermediates, treated as variables of their own would be.
//!
//! The square of a sum of K terms makes a valley that narrows as K grows. Any step leaves its floor
//! by a second-order error, which the square magnifies, both in the merit function and in the weight
//! that the sum's own curvature gets. The Newton step foresees that weight without the error.

use crate::local::Local;
use crate::standard::{Standard, signed};

/// For each intermediate, the slope of the Lagrangian that a step along the direction should lead to.
pub(super) fn foreseen<'a>(
    local: &'a Local,
    changes: &'a [f64],
    step: f64,
) -> impl Iterator<Item = f64> + 'a {
    local.gradient[local.x.len()..].iter().zip(changes).map(move |(slope, it)| slope + step * it)
}

/// What the intermediates add to the gradient of the Lagrangian at `x`, beyond what was `foreseen`.
pub(super) fn unforeseen_slopes(
    form: &Standard,
    local: &Local,
    x: &[f64],
    multipliers: impl Iterator<Item = f64>,
    foreseen: impl Iterator<Item = f64>,
) -> Option<Vec<f64>> {
    let (mut jacobian, mut slopes) = (vec![0.0; local.jacobian.len()], vec![0.0; form.columns()]);
    form.jacobian(x, &mut jacobian).then_some(())?;
    let mut weights: Vec<f64> = [1.0].into_iter().chain(multipliers).collect();
    form.backward(&jacobian, &weights, &mut slopes, signed);
    weights.extend(slopes[form.n..].iter().zip(foreseen).map(|(found, foreseen)| found - foreseen));
    slopes.fill(0.0);
    for stretch in form.slopes.iter().filter(|it| it.rows.first() > form.m) {
        stretch.transposed().multiply(&local.jacobian, &weights, &mut slopes, signed);
    }
    Some(slopes)
}
