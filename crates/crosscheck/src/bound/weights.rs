//! The linear program that weighs the cuts: the dual of minimizing over them.
//!
//! microlp's tolerances are absolute, so it is asked only for a correction to the weights, in units
//! of the slope that is left over. Its answer is never believed: `Certificate::bound` checks it.

use good_lp::{Expression, ProblemVariables, Solution, SolverModel, microlp, variable};

use super::cuts::Certificate;
use super::form::merged;

const ROUNDS: usize = 4;
/// The largest correction, which keeps out the huge bounds that microlp mishandles.
const REACH: f64 = 1e4;
/// The costs of a unit of correction: the least, the most, and that of leaving a slope uncancelled.
const COSTS: [f64; 3] = [1e-4, 1.0, 1e5];

/// Corrects the weights until the slopes cancel, losing little of `allowance`, and gives the bound.
pub(super) fn settle(mut certificate: Certificate, allowance: f64) -> Option<f64> {
    for _ in 0..ROUNDS {
        if certificate.bound().is_some() {
            break;
        }
        correct(&mut certificate, allowance)?;
    }
    certificate.bound()
}

fn correct(certificate: &mut Certificate, allowance: f64) -> Option<()> {
    let balances = certificate.balances();
    let mut sizes: Vec<f64> = balances.iter().map(|balance| balance.gross).collect();
    for cut in certificate.cuts.iter().filter(|cut| cut.most.is_finite()) {
        cut.slope.iter().for_each(|&(at, slope)| sizes[at] = sizes[at].max(cut.most * slope.abs()));
    }
    for (size, scale) in sizes.iter_mut().zip(certificate.scales).filter(|it| *it.0 == 0.0) {
        *size = allowance / scale;
    }
    let left: Vec<f64> = balances.iter().zip(&sizes).map(|(it, size)| it.net / size).collect();
    let worst = left.iter().fold(0.0, |worst, left| left.abs().max(worst));
    if !worst.is_normal() || !sizes.iter().all(|size| size.is_normal()) {
        return None;
    }

    let (mut unknowns, mut cost, mut steps) =
        (ProblemVariables::new(), Expression::default(), vec![]);
    let mut sums = vec![Expression::default(); sizes.len()];
    for (at, cut) in certificate.cuts.iter().enumerate() {
        let column = merged(cut.slope.iter().map(|&(at, slope)| (at, slope / sizes[at])).collect());
        let norm = column.iter().fold(0.0, |norm, entry| entry.1.abs().max(norm));
        let unit = worst / norm;
        for (sign, room) in [(1.0, cut.most - cut.weight), (-1.0, cut.weight - cut.least)] {
            if !unit.is_normal() || room <= 0.0 {
                continue;
            }
            let step = unknowns.add(variable().min(0.0).max((room / unit).min(REACH)));
            let loss = (sign * cut.loss * unit / allowance).max(0.0);
            cost.add_mul(COSTS[0] + loss.min(COSTS[1]), step);
            column.iter().for_each(|&(at, slope)| sums[at].add_mul(sign * slope / norm, step));
            steps.push((at, sign * unit, step));
        }
    }
    for (at, sign) in (0..sums.len()).flat_map(|at| [(at, 1.0), (at, -1.0)]) {
        let uncancelled = unknowns.add(variable().min(0.0));
        cost.add_mul(COSTS[2], uncancelled);
        sums[at].add_mul(sign, uncancelled);
    }
    let equations = sums.into_iter().zip(&left).map(|(sum, left)| sum.eq(-left / worst));
    let answer = unknowns.minimise(cost).using(microlp).with_all(equations).solve().ok()?;

    for (at, unit, step) in steps {
        let cut = &mut certificate.cuts[at];
        let weight = cut.weight + unit * answer.value(step);
        // A weight that is meant to vanish must do so exactly.
        let weight = if weight <= 1e-9 * cut.weight { 0.0 } else { weight };
        cut.weight = weight.max(cut.least).min(cut.most);
    }
    Some(())
}
