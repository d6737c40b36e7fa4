//! Evidence that a problem is unbounded.

use crate::local::Local;
use crate::standard::Standard;

/// Whether the objective goes on falling, no slower than a logarithm and through feasible points,
/// when the variables that ran away between `from` and `to` run on for a hundred more decades.
pub(super) fn is_unbounded(form: &Standard, local: &mut Local, from: &[f64], to: &[f64]) -> bool {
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
        falls_for_ever(form, local, to, &rates)
    })
}

fn falls_for_ever(form: &Standard, local: &mut Local, origin: &[f64], rates: &[f64]) -> bool {
    let (mut last, mut first_fall) = (f64::INFINITY, None);
    for decades in (0..=100).step_by(5) {
        let x: Vec<f64> = origin
            .iter()
            .zip(rates)
            .map(|(x, rate)| x * 10_f64.powf(rate * f64::from(decades)))
            .collect();
        local.move_to(form, &x);
        // Only rounding is forgiven: at these sizes any wider tolerance would hide a real limit.
        let holds = |j: usize| {
            form.violation(j, local.values[1 + j]) <= 1e-14 * local.terms[1 + j]
                && !local.values[1 + j].is_nan()
        };
        if !form.within_bounds(&x) || !(0..form.m).all(holds) {
            return false;
        }
        if local.values[0] == f64::NEG_INFINITY {
            return true;
        }
        let fall = last - local.values[0];
        if fall.is_nan()
            || fall <= 0.0
            || (decades > 0 && fall < 0.5 * *first_fall.get_or_insert(fall))
        {
            return false;
        }
        last = local.values[0];
    }
    true
}
