//! The witness that a problem is unbounded.

use crate::analysis::{Feasibility, Workbench};

/// How far the variables run on, and in what steps, in decades.
const DECADES: f64 = 100.0;
const STRIDE: f64 = 5.0;
/// An objective below this is about to overflow, and has fallen far enough.
const BOTTOM: f64 = -1e200;

/// Whether the objective goes on falling, no slower than a logarithm and through points that are
/// feasible beyond rounding, when the variables that ran away between `from` and `to` run on.
pub(super) fn is_unbounded(bench: &mut Workbench, from: &[f64], to: &[f64]) -> bool {
    let growth: Vec<f64> = from
        .iter()
        .zip(to)
        .map(|(from, to)| (to.abs() / if *from == 0.0 { 1.0 } else { from.abs() }).log10())
        .collect();
    let fastest = growth
        .iter()
        .filter(|growth| growth.is_finite())
        .fold(0.0_f64, |fastest, growth| fastest.max(growth.abs()));
    if fastest < 1.0 {
        return false;
    }
    let ran = |growth: f64| growth.is_finite() && growth.abs() > 0.25 * fastest;
    let rates: [&dyn Fn(f64) -> f64; 3] =
        [&|growth| growth.signum(), &|growth| growth.signum().max(0.0), &|growth| growth / fastest];
    rates.iter().any(|rate| {
        let rates: Vec<f64> =
            growth.iter().map(|&growth| if ran(growth) { rate(growth) } else { 0.0 }).collect();
        falls_for_ever(bench, to, &rates)
    })
}

fn falls_for_ever(bench: &mut Workbench, origin: &[f64], rates: &[f64]) -> bool {
    let Some(mut last) = feasible_objective(bench, origin) else { return false };
    let (mut decades, mut stride, mut first_rate) = (0.0, STRIDE, None);
    while decades < DECADES && (last > BOTTOM || first_rate.is_none()) {
        let further = |(x, rate): (&f64, &f64)| x * 10_f64.powf(rate * (decades + stride));
        let x: Vec<f64> = origin.iter().zip(rates).map(further).collect();
        if !bench.form.within_bounds(&x) {
            return false;
        }
        let Some(objective) = feasible_objective(bench, &x) else {
            let overflows = bench.local.values[0] < 1e50 * BOTTOM;
            stride /= 4.0;
            if overflows && stride > 1e-4 { continue } else { return false }
        };
        let rate = (last - objective) / stride;
        if !(rate > 0.0 && rate >= 0.5 * *first_rate.get_or_insert(rate)) {
            return false;
        }
        (last, decades) = (objective, decades + stride);
    }
    true
}

/// A value that some feasible point close to `x` reaches, whatever the rounding.
fn feasible_objective(bench: &mut Workbench, x: &[f64]) -> Option<f64> {
    let Workbench { form, local, system } = bench;
    local.move_to(form, x).then_some(())?;
    local.weigh(form, &vec![0.0; form.m]);
    let feasibility = Feasibility::at(form, local);
    let objective = feasibility.objective_when_strict(system)? + feasibility.rounding[0];
    objective.is_finite().then_some(objective)
}
