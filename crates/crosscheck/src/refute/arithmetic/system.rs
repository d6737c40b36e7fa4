//! Systems of equations: linear ones by elimination, and others by the interval Newton method.

use super::{Dual, Gap, Outcome, Real};
use crate::refute::meter::Meter;

const NEWTON_STEPS: usize = 12;

/// Gauss-Jordan elimination on the equations `value + slopes · x = 0`. Gives the unknown that each
/// row was solved for. With the others at zero, that unknown is minus the row's value.
pub fn eliminate(rows: &mut [Dual], meter: &Meter) -> Outcome<Vec<Option<usize>>> {
    let mut pivots = Vec::new();
    for at in 0..rows.len() {
        let usable = rows[at].slopes.iter().filter(|slope| slope.1.is_nonzero());
        let pivot = usable.max_by_key(|slope| slope.1.magnitude()).cloned();
        pivots.push(pivot.as_ref().map(|pivot| pivot.0));
        let Some((unknown, slope)) = pivot else { continue };
        rows[at].slopes.retain(|slope| slope.0 != unknown && !slope.1.is_zero());
        rows[at] = rows[at].scaled(&slope.powi(-1));
        let solved = rows[at].clone();
        for row in rows.iter_mut() {
            if let Ok(place) = row.slopes.binary_search_by_key(&unknown, |slope| slope.0) {
                meter.spend(2 + row.slopes.len() + 2 * solved.slopes.len())?;
                let factor = row.slopes.remove(place).1;
                *row = row.clone().minus(&solved.scaled(&factor));
            }
        }
    }
    Ok(pivots)
}

/// A box near `start` that certainly holds a zero of `equations`. Only as many entries move as there
/// are independent equations, and linear ones are solved exactly.
pub fn enclose_solution(
    start: &[Real],
    equations: &dyn Fn(Vec<Dual>) -> Outcome<Vec<Dual>>,
    bits: usize,
    meter: &Meter,
) -> Outcome<Vec<Real>> {
    let at = |point: &[Real], free: &[usize]| {
        let mut point: Vec<Dual> = point.iter().cloned().map(Dual::from).collect();
        for &unknown in free {
            point[unknown] = Dual::unknown(point[unknown].value.clone(), unknown);
        }
        equations(point)
    };
    let every: Vec<usize> = (0..start.len()).collect();
    let free: Vec<usize> =
        eliminate(&mut at(start, &every)?, meter)?.into_iter().flatten().collect();
    // Each entry less the Newton step, and whether every equation had a part in that.
    let stepped = |point: &[Real], mut rows: Vec<Dual>| {
        let (pivots, mut next) = (eliminate(&mut rows, meter)?, point.to_vec());
        for (row, pivot) in rows.iter().zip(&pivots) {
            pivot.iter().for_each(|&unknown| next[unknown] = &point[unknown] - &row.value);
        }
        Ok((next, pivots.iter().all(Option::is_some)))
    };

    let mut point = start.to_vec();
    for _ in 0..NEWTON_STEPS {
        let rows = at(&point, &free)?;
        if rows.iter().all(|row| row.value.is_zero()) {
            return Ok(point);
        }
        let (next, _) = stepped(&point, rows)?;
        let is_still = |&unknown: &usize| {
            (&next[unknown] - &point[unknown]).magnitude()
                < next[unknown].magnitude().max(-(bits as isize) / 4) - 2 * bits as isize / 3
        };
        let is_done = free.iter().all(is_still);
        free.iter().for_each(|&unknown| point[unknown] = next[unknown].sample());
        if is_done {
            break;
        }
    }

    // If the step, with the slopes of a whole box, stays inside the box, then it encloses a zero.
    let mut around = point.clone();
    for &unknown in &free {
        let size = point[unknown].magnitude().max(-(bits as isize) / 4);
        let radius = Real::power_of_two(size - bits as isize / 2, bits);
        around[unknown] = &point[unknown] + &radius.hull(&-&radius);
    }
    let rows = at(&around, &free)?.into_iter().zip(at(&point, &[])?);
    let rows = rows.map(|(wide, centre)| Dual { value: centre.value, ..wide }).collect();
    match stepped(&point, rows)? {
        (next, true) if free.iter().all(|&at| next[at].is_inside(&around[at])) => Ok(next),
        _ => Err(Gap::Unsure),
    }
}
