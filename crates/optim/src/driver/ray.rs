//! The witness that a problem is unbounded.

use crate::analysis::{BOTTOM, Workbench};

/// How many decades the variables run on, and in what steps.
const DECADES: u8 = 100;
const STRIDE: usize = 5;

/// Whether the objective goes on falling, no slower than a logarithm and through points that are
/// feasible beyond rounding, when the variables that ran away between `from` and `to` run on.
pub(super) fn is_unbounded(bench: &mut Workbench, from: &[f64], to: &[f64]) -> bool {
    let decades_from = |from: &[f64]| -> (Vec<f64>, f64) {
        let unit = |i: usize| from.get(i).filter(|it| **it != 0.0).map_or(1.0, |it| it.abs());
        let growth: Vec<f64> = (0..to.len()).map(|i| (to[i].abs() / unit(i)).log10()).collect();
        let finite = growth.iter().filter(|growth| growth.is_finite());
        let fastest = finite.fold(0.0_f64, |fastest, growth| fastest.max(growth.abs()));
        (growth, fastest)
    };
    // The search for a start may have gone all the way already.
    let Some((growth, fastest)) = [from, &[]].into_iter().map(decades_from).find(|it| it.1 >= 1.0)
    else {
        return false;
    };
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
    let (mut last, mut falls) = (f64::INFINITY, Vec::new());
    (0..=DECADES).step_by(STRIDE).all(|decades| {
        let further = |(x, rate): (&f64, &f64)| x * 10_f64.powf(rate * f64::from(decades));
        let x: Vec<f64> = origin.iter().zip(rates).map(further).collect();
        let Some(attained) = bench.attained_near(&x) else { return false };
        // The fall is reckoned from the least that the last point may have had.
        let least = 2.0 * bench.local.values[0] - attained;
        let fall = std::mem::replace(&mut last, least.min(attained)) - attained;
        if decades == 0 || attained < 0.5 * BOTTOM {
            return true;
        }
        falls.push(fall);
        let keeps_up = falls.len() < 10 || fall >= 0.9 * falls[falls.len() / 2];
        fall > 0.0 && fall >= 0.5 * falls[0] && keeps_up
    })
}
