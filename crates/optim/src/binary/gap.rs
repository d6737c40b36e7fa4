//! How near to the incumbent a bound must come to end a branch.

use super::Point;
use super::domain::Domain;
use super::linear::Linear;

/// Values within this share of the objective count as equal.
const TOLERANCE: f64 = 1e-9;
/// An objective that is zero to its rounding has no such share. Values within this many times that
/// rounding count as equal to it, if that is no more than this share of the least cost.
const ROUNDINGS: f64 = 1e3;
const TOLERANCE_OF_LEAST: f64 = 1e-6;

/// Both are measured by the costs in which the branch can still differ from the incumbent, so a
/// constant, or a dear choice that is settled, hides nothing.
pub(super) struct Gap {
    /// What the verdict promises.
    pub coarse: f64,
    /// What a search aims at while that is cheap: less than any one choice costs.
    pub fine: f64,
}

impl Gap {
    /// The `multipliers` say what the rounding in each row is worth.
    pub fn new(linear: &Linear, domain: &Domain, best: &Point, multipliers: &[f64]) -> Self {
        let differs = |&j: &usize| domain.is_free(j) || domain.lower[j] != best.x[j];
        let open = (0..best.x.len()).filter(|&j| linear.costs[j] != 0.0).filter(differs);
        let (mut terms, mut least) = (0.0, f64::INFINITY);
        for j in open.clone() {
            let (cost, size) = (linear.costs[j].abs(), best.x[j].abs());
            terms += cost * if linear.is_binary[j] { size.max(domain.lower[j]) } else { size };
            least = least.min(cost * linear.grains[j]);
        }
        let plain = TOLERANCE * terms.min(best.objective.abs());
        let step = whole_step(linear, open, best.objective);
        let weights = [1.0].iter().chain(multipliers);
        let rounding: f64 = weights.zip(&best.rounding).map(|(y, error)| y.abs() * error).sum();
        let at_zero = match best.objective.abs() <= 2.0 * rounding {
            true => (ROUNDINGS * rounding).min(TOLERANCE_OF_LEAST * least),
            false => 0.0,
        };
        Self { coarse: plain.max(at_zero).max(step), fine: plain.min(1e-3 * least).max(step) }
    }
}

/// Nearly the least by which two choices can differ in cost, as when the objective counts; or 0.
/// `open` lists the variables that have a cost and may differ. What their costs miss of whole
/// steps must be negligible beside the step, and beside the `objective`.
pub(super) fn whole_step(
    linear: &Linear,
    open: impl Iterator<Item = usize> + Clone,
    objective: f64,
) -> f64 {
    let least = open.clone().map(|j| linear.costs[j].abs()).fold(f64::INFINITY, f64::min);
    let rounding = if objective == 0.0 { 0.0 } else { f64::EPSILON };
    let divides = |step: &f64| {
        let (most, mut missed) = ((TOLERANCE * objective.abs() / step).min(1e-4), 0.0);
        let is_multiple = |j: usize| {
            let count = linear.costs[j].abs() / step;
            missed += (count - (count + 0.5) as u64 as f64).abs() + rounding * count;
            missed += linear.remainders[j].abs() / step;
            linear.is_binary[j] && (0.5..1e11).contains(&count) && missed <= most
        };
        step.is_normal() && open.clone().all(is_multiple)
    };
    let mut steps = (1..=10).map(|parts| least / f64::from(parts)).chain([1.0]);
    steps.find(divides).map_or(0.0, |step| 0.999 * step)
}
