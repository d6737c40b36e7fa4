//! Depth-first enumeration of a linear problem in binary variables alone.
//!
//! A branch is left when a row can no longer hold, or when it could not beat the best choice so far
//! even with fractions allowed and only one row kept: the bound of a fractional knapsack. Costs are
//! counted as losses against the best value of each variable. Those never cancel, so their sums
//! have a small relative error, and a huge cost that is avoided adds none.

use super::choice::Choices;
use super::domain::Domain;
use super::gap::Gap;
use super::linear::Linear;
use super::{Outcome, Search};

/// The search gives up after about this many arithmetic operations.
const MOST_WORK: usize = 300_000_000;
/// Up to here it also tells apart choices whose costs are too small to show in the objective.
const MOST_FINE_WORK: usize = 10_000_000;
/// Each row is loosened by this share of its terms, so that rounding cannot rule out a choice. It
/// covers sums of as many terms as there may be variables.
const LOOSENING: f64 = 1e-12;

/// A variable, turned so that taking it never raises the cost.
struct Item {
    variable: usize,
    /// The variable's value when it is taken.
    taken: f64,
    /// What it costs to leave it.
    loss: f64,
    /// What it uses of each row.
    weights: Vec<f64>,
}

impl Search<'_> {
    pub(super) fn pruned(
        &mut self,
        linear: &Linear,
        domain: &Domain,
        choices: &mut Choices,
    ) -> Outcome {
        let (mut items, limits) = items(linear, domain);
        let at_root = |row: usize| {
            sort(&mut items, row);
            (row, least_loss(&items, row, limits[row]))
        };
        let tightest = (0..limits.len()).map(at_root).max_by(|a, b| a.1.total_cmp(&b.1));
        let guide = tightest.map_or(0, |(row, _)| row);
        sort(&mut items, guide);
        // The most room that the items from each depth on can give back to each row.
        let mut relief = vec![vec![0.0; limits.len()]; items.len() + 1];
        for (depth, item) in items.iter().enumerate().rev() {
            let freed = relief[depth + 1].iter().zip(&item.weights);
            relief[depth] = freed.map(|(later, weight)| later - weight.min(0.0)).collect();
        }

        let rounding = (4 + items.len()) as f64 * f64::EPSILON;
        let (mut x, mut incumbent) = (domain.lower.clone(), None::<(f64, Gap)>);
        let (mut open, mut work) = (vec![(0_usize, false, 0.0, limits)], 0);
        while let Some((depth, is_taken, loss, room)) = open.pop() {
            if let Some(item) = depth.checked_sub(1).map(|last| &items[last]) {
                x[item.variable] = if is_taken { item.taken } else { 1.0 - item.taken };
            }
            self.steps += 1;
            work += 50 + room.len() + items.len() - depth;
            if work > MOST_WORK {
                return Outcome::Stopped(format!(
                    "{} branches did not cover every choice",
                    self.steps
                ));
            }
            if self.steps.is_multiple_of(256)
                && let Some(end) = self.early_end()
            {
                return end;
            }
            let is_beaten = |(best, gap): &(f64, Gap)| {
                let least = loss + least_loss(&items[depth..], guide, room[guide]);
                let gap = if work < MOST_FINE_WORK { gap.fine } else { gap.coarse };
                least.is_finite() && least * (1.0 - rounding) >= best * (1.0 + rounding) - gap
            };
            if room.iter().zip(&relief[depth]).any(|(room, relief)| room + relief < 0.0)
                || incumbent.as_ref().is_some_and(is_beaten)
            {
                continue;
            }
            if let Some(item) = items.get(depth) {
                let left = room.iter().zip(&item.weights).map(|(room, it)| room - it).collect();
                open.push((depth + 1, false, loss + item.loss, room));
                open.push((depth + 1, true, loss, left));
                continue;
            }
            work += 20 * x.len() * room.len();
            if let Some(best) = self.consider(choices.worth(&x, &self.clock)) {
                incumbent = Some((loss, Gap::new(linear, domain, best, &[])));
            }
        }
        Outcome::Exhausted
    }
}

/// The items, and the room in each side of each row while none is taken. The last row is empty, so
/// that there is always one to guide the search.
fn items(linear: &Linear, domain: &Domain) -> (Vec<Item>, Vec<f64>) {
    let sides = linear.rows.iter().flat_map(|row| row.sides().iter().map(move |sign| (row, sign)));
    let mut limits = vec![0.0; sides.clone().count() + 1];
    let item = |(variable, &cost): (usize, &f64)| {
        let (taken, weights) = (f64::from(cost < 0.0), limits.clone());
        Item { variable, taken, loss: cost.abs(), weights }
    };
    let mut items: Vec<Item> = linear.costs.iter().enumerate().map(item).collect();
    for (i, (row, sign)) in sides.enumerate() {
        limits[i] = sign * row.limit + row.doubt + LOOSENING * row.limit.abs();
        for &(j, slope) in &row.terms {
            let (slope, loosening) = (sign * slope, LOOSENING * slope.abs());
            let resting = if domain.is_free(j) { 1.0 - items[j].taken } else { domain.lower[j] };
            items[j].weights[i] = (1.0 - 2.0 * resting) * slope - loosening;
            limits[i] -= resting * (slope - loosening);
        }
    }
    items.retain(|item| domain.is_free(item.variable));
    (items, limits)
}

/// Puts first the items that use least of a row for the loss that they save.
fn sort(items: &mut [Item], row: usize) {
    let key = |it: &Item| match it.weights[row] {
        weight if weight > 0.0 => (true, weight / it.loss),
        _ => (false, 0.0),
    };
    items.sort_by(|a, b| key(a).0.cmp(&key(b).0).then(key(a).1.total_cmp(&key(b).1)));
}

/// What sorted items must lose in this much room, if the last might be taken in part.
fn least_loss(items: &[Item], row: usize, mut room: f64) -> f64 {
    for (at, item) in items.iter().enumerate() {
        let weight = item.weights[row];
        if weight > room.max(0.0) {
            let left_out: f64 = items[at + 1..].iter().map(|it| it.loss).sum();
            return left_out + item.loss * (1.0 - room.max(0.0) / weight);
        }
        room -= weight;
    }
    0.0
}
