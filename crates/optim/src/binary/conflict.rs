//! Which constraints and bounds make a problem infeasible.

use super::Clock;
use super::bound::Bound;
use super::domain::Domain;
use super::linear::Linear;
use super::simplex::{End, Program, Simplex};
use crate::Layout;

/// Those that cannot hold together even if the choices may be fractions, or else none.
pub(super) fn conflict(
    linear: &Linear,
    units: &[f64],
    layout: &Layout,
    clock: &Clock,
) -> Vec<String> {
    let program = Program::new(linear, &linear.lower, &linear.upper);
    let End::Infeasible(weights) = Simplex::<f64>::new(linear, units).solve(&program, clock) else {
        return Vec::new();
    };
    let rows = (0..weights.len()).filter(|&i| weights[i] != 0.0);
    let slopes = Bound::new(linear, &Domain::new(linear), &weights, None).slopes;
    let bound = |j: usize| {
        let (relation, end) =
            if slopes[j] > 0.0 { (">=", linear.lower[j]) } else { ("<=", linear.upper[j]) };
        (slopes[j] != 0.0 && end.is_finite())
            .then(|| format!("{} {relation} {end}", layout.variable_name(j)))
    };
    rows.map(|i| layout.constraint_name(i)).chain((0..slopes.len()).filter_map(bound)).collect()
}
