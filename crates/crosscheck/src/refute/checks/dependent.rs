//! Limits that are linear combinations of others.
//!
//! Intervals cannot show that `x - z == sqrt(a) - sqrt(b)` holds where `x + y == sqrt(a)` and
//! `y + z == sqrt(b)` do. Exact slopes can: the first differs from a combination of the others by a
//! constant, and that must be zero if any point at all is feasible.

use super::Entry;
use crate::refute::arithmetic::{Dual, Outcome, Real};
use crate::refute::frame::Frame;

/// A limit whose excess is the same at every point where the independent ones have none.
pub struct Dependent<'e, 'a> {
    entry: &'e Entry<'a>,
    /// It is met at those points, unless no point is feasible.
    is_implied: bool,
}

impl Dependent<'_, '_> {
    /// The frame's point must hold one at which the independent limits have no excess.
    pub fn is_met(&self, frame: &Frame) -> bool {
        let excess = self.entry.excess(frame);
        excess.is_ok_and(|it| self.entry.is_met(&it.value).unwrap_or(self.is_implied))
    }
}

/// Splits limits on so many `variables` into those to solve, and those that depend on them.
pub fn without_dependent<'e, 'a>(
    frame: &Frame,
    variables: usize,
    mut entries: Vec<&'e Entry<'a>>,
) -> Outcome<(Vec<&'e Entry<'a>>, Vec<Dependent<'e, 'a>>)> {
    // A slope that is one exact number over the whole space is that of a linear function.
    let any = |at: usize| Dual::unknown(Real::between(None, None, frame.scene.bits), at);
    let everywhere = frame.at_point((0..variables).map(any).collect());
    let is_exact = |row: &Dual| row.slopes.iter().all(|it| it.1.exact().is_some());
    // An equality is then combined of equalities alone.
    entries.sort_by_key(|it| !it.row.is_equality());

    let (mut independent, mut dependent) = (Vec::new(), Vec::new());
    let mut pivots: Vec<(usize, Dual)> = Vec::new();
    for (number, entry) in entries.into_iter().enumerate() {
        let Some(linear) = entry.excess(&everywhere).ok().filter(is_exact) else {
            independent.push(entry);
            continue;
        };
        // With a slack, which is a further unknown, each row is zero at a feasible point.
        let mut row = Dual { value: Real::integer(0), ..linear };
        if !entry.row.is_equality() {
            row.slopes.push((variables + number, Real::integer(1)));
        }
        for (variable, solved) in &pivots {
            let factor = row.slope(*variable);
            if !factor.is_zero() {
                frame.meter.spend(2 * solved.slopes.len())?;
                row = row.minus(&solved.scaled(&factor));
            }
        }
        row.slopes.retain(|it| !it.1.is_zero());
        match row.slopes.first().filter(|it| it.0 < variables) {
            Some((variable, slope)) => {
                independent.push(entry);
                if is_exact(&row) {
                    pivots.push((*variable, row.scaled(&slope.powi(-1))));
                }
            }
            // Only slacks are left. None is negative, so with such weights the constant is not positive.
            None => {
                let is_implied = row.slopes.iter().all(|it| it.1.signs()[0].is_ge());
                dependent.push(Dependent { entry, is_implied });
            }
        }
    }
    Ok((independent, dependent))
}
