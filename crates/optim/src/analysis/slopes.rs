//! Whether a function follows its slope for as far as the tolerances suppose.
//!
//! An error is forgiven if a change in the last digits of the variables would mend it. By the slope
//! alone that holds of any error in sin x at x = 1e30, so the change is made and its effect seen.

use crate::local::{Local, ratio};
use crate::standard::{Standard, signed};

/// An error that is a smaller share than this of a function's terms needs no such excuse.
const NEGLIGIBLE: f64 = 1e-6;
/// The probe goes this many times as far as the error calls for.
const REACH: f64 = 1e3;
/// Each probe evaluates every constraint, so the cost stays linear only with a limit.
const MOST_PROBES: usize = 8;

/// The largest violation, over the constraint's terms, that only a false slope makes look small.
pub(crate) fn unmendable_violation(form: &Standard, local: &Local) -> f64 {
    let violation = |j: usize| form.violation(j, local.values[1 + j]);
    let share = |j: usize| ratio(violation(j), local.terms[1 + j]);
    let mut excused: Vec<usize> = (0..form.m).filter(|&j| share(j) > NEGLIGIBLE).collect();
    excused.sort_by(|&a, &b| violation(b).total_cmp(&violation(a)));
    // Beside a simple root the change is as foreseen, and beside a multiple one far greater.
    let is_mendable = |j: usize| {
        let mut responses = responses(form, local, 1 + j, violation(j)).peekable();
        responses.peek().is_none() || responses.any(|it| (0.5..2.0).contains(&it) || it > 50.0)
    };
    excused
        .into_iter()
        .take(MOST_PROBES)
        .filter(|&j| !is_mendable(j))
        .map(share)
        .fold(0.0, f64::max)
}

/// Whether the last digits of the variables move the objective as much as its slope says.
pub(super) fn objective_follows_slope(form: &Standard, local: &Local) -> bool {
    if f64::EPSILON * local.sensitivity[0] <= NEGLIGIBLE * local.terms[0] {
        return true;
    }
    let mut responses = responses(form, local, 0, 0.0).peekable();
    responses.peek().is_none() || responses.any(|it| it > 0.1)
}

/// The change in a row over what its slope foresees, up the slope and down it, where that can be seen.
fn responses(form: &Standard, local: &Local, row: usize, error: f64) -> impl Iterator<Item = f64> {
    let (mut weights, mut slopes) = (vec![0.0; 1 + row], vec![0.0; form.columns()]);
    weights[row] = 1.0;
    form.backward(&local.jacobian, &weights, &mut slopes, signed);
    let step = REACH * ratio(error, local.sensitivity[row]).max(f64::EPSILON);
    [step, -step].into_iter().filter_map(move |step| {
        let moved = |(x, slope): (&f64, &f64)| x + step * x.abs().copysign(*slope);
        let mut x: Vec<f64> = local.x.iter().zip(&slopes).map(moved).collect();
        form.clamp(&mut x);
        let changes = x.iter().zip(&local.x).zip(&slopes);
        let foreseen: f64 = changes.map(|((to, from), slope)| (to - from) * slope).sum();
        let mut values = local.values.clone();
        (foreseen.abs() > 10.0 * error && form.values(&x, &mut values))
            .then(|| ((values[row] - local.values[row]) / foreseen).abs())
    })
}
