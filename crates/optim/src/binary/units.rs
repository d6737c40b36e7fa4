//! The size of each variable and row of a linear problem, as a power of two.

use super::domain::Domain;
use super::linear::{Linear, Row};

/// How often units are passed along the rows.
const PASSES: usize = 8;

/// The unit of each variable, and then of each row. A choice that `domain` fixes at zero counts for
/// nothing, since its coefficient may dwarf all the others.
pub(super) fn units(linear: &Linear, domain: &Domain) -> Vec<f64> {
    let usable = |unit: f64| Some(unit.log2().round().exp2()).filter(|it| it.is_normal());
    let mut units: Vec<f64> = of_variables(linear, domain)
        .into_iter()
        .map(|it| it.and_then(usable).unwrap_or(1.0))
        .collect();
    for Row { terms, .. } in &linear.rows {
        let free = terms.iter().filter(|it| domain.is_free(it.0));
        let size = free.map(|&(j, slope)| slope.abs() * units[j]).fold(0.0, f64::max);
        units.push(usable(size).unwrap_or(1.0));
    }
    units
}

/// A continuous variable's unit is the size at which it matches the known terms of its rows.
fn of_variables(linear: &Linear, domain: &Domain) -> Vec<Option<f64>> {
    let reach = |j: usize| domain.lower[j].abs().max(domain.upper[j].abs());
    let known = |j: usize| (linear.is_binary[j] || !domain.is_free(j)).then(|| reach(j));
    let mut units: Vec<_> = (0..linear.costs.len()).map(known).collect();
    for pass in 0..2 * PASSES {
        if units.iter().all(Option::is_some) {
            break;
        }
        let mut logarithms = vec![(0.0, 0.0); units.len()];
        for Row { terms, limit, .. } in &linear.rows {
            let sizes = terms.iter().filter_map(|&(j, slope)| Some(slope.abs() * units[j]?));
            let size = sizes.fold(limit.abs(), f64::max);
            for &(j, slope) in terms.iter().filter(|_| size > 0.0) {
                logarithms[j].0 += (size / slope.abs()).min(reach(j)).log2();
                logarithms[j].1 += 1.0;
            }
        }
        for (j, (unit, (sum, count))) in units.iter_mut().zip(logarithms).enumerate() {
            let bounds = [domain.lower[j].abs(), domain.upper[j].abs()];
            let bound = bounds.into_iter().find(|it| it.is_normal() && pass >= PASSES);
            *unit = unit.or((count > 0.0).then(|| (sum / count).exp2())).or(bound);
        }
    }
    units
}
