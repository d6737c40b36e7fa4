//! The witness that a problem is unbounded.

use crate::analysis::{BOTTOM, Workbench};
use crate::local::Local;

/// How many decades the variables run on, and in what steps.
const DECADES: u16 = 100;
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
    let point = |decades: u16| -> Vec<f64> {
        origin
            .iter()
            .zip(rates)
            .map(|(x, rate)| x * 10_f64.powf(rate * f64::from(decades)))
            .collect()
    };
    let (mut last, mut falls, mut values) = (f64::INFINITY, Vec::new(), Vec::new());
    let falls_steadily = (0..=DECADES).step_by(STRIDE).all(|decades| {
        let Some(attained) = bench.attained_near(&point(decades)) else { return false };
        values.push(bench.local.values.clone());
        // The fall is reckoned from the least that the last point may have had.
        let least = 2.0 * bench.local.values[0] - attained;
        let fall = std::mem::replace(&mut last, least.min(attained)) - attained;
        if decades == 0 || attained < 0.5 * BOTTOM {
            return true;
        }
        falls.push(fall);
        let keeps_up = falls.len() < 10 || fall >= 0.9 * falls[falls.len() / 2];
        fall > 0.0 && fall >= 0.5 * falls[0] && keeps_up
    });
    falls_steadily
        && !nears_a_limit(bench, &values)
        && !is_stopped(bench, (DECADES..300).step_by(STRIDE).map(point))
}

/// Whether a slack constraint rises as steadily as the objective falls, as log x does toward any limit.
fn nears_a_limit(bench: &Workbench, values: &[Vec<f64>]) -> bool {
    (1..=bench.form.m).any(|row| {
        let rise = |at: usize| values[at][row] - values[at - 1][row];
        let (halfway, last) = (rise(values.len() / 2), rise(values.len() - 1));
        halfway > 0.0 && last >= 0.9 * halfway && last > 1e-9 * bench.local.terms[row]
    })
}

/// Whether the fall is seen to end at one of the last points that doubles can hold.
fn is_stopped(bench: &mut Workbench, points: impl Iterator<Item = Vec<f64>>) -> bool {
    let Workbench { form, local: Local { values, terms, .. }, .. } = bench;
    let mut last = f64::INFINITY;
    for x in points.take_while(|x| x.iter().all(|&x| x == 0.0 || x.is_normal())) {
        if !form.within_bounds(&x) {
            return true;
        } else if !form.values(&x, values) {
            return false;
        }
        form.problem.term_sizes(&x, terms);
        let is_broken = |j: usize| {
            form.violation(j, values[1 + j]) > 1e-3 * terms[1 + j].max(values[1 + j].abs())
        };
        if values[0] >= std::mem::replace(&mut last, values[0]) || (0..form.m).any(is_broken) {
            return true;
        }
    }
    false
}
