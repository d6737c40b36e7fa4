//! Depth-first enumeration of a linear problem in binary variables alone.
//!
//! A branch is left when a row can no longer hold, or when it could not beat the best choice so far
//! even with fractions allowed and only one row kept: the bound of a fractional knapsack.

use super::linear::{Linear, Row};
use super::{Outcome, Point, Search};

/// The search gives up after about this many arithmetic operations.
const MOST_WORK: usize = 300_000_000;
/// Each row is loosened by this share of its terms, so that rounding cannot rule out a choice.
const LOOSENING: f64 = 1e-12;

/// A variable, turned so that taking it never raises the cost.
#[derive(Clone)]
struct Item {
    variable: usize,
    /// The variable's value when it is taken.
    taken: f64,
    gain: f64,
    /// What it uses of each row.
    weights: Vec<f64>,
}

impl Search<'_> {
    pub(super) fn pruned(&mut self, linear: &Linear) -> Outcome {
        let (mut items, limits) = items(linear);
        let at_root = |row: usize| {
            sort(&mut items, row);
            (row, most_gain(&items, row, limits[row]))
        };
        let tightest = (0..limits.len()).map(at_root).min_by(|a, b| a.1.total_cmp(&b.1));
        let guide = tightest.map_or(0, |(row, _)| row);
        sort(&mut items, guide);
        // The most room that the items from each depth on can give back to each row.
        let mut relief = vec![vec![0.0; limits.len()]; items.len() + 1];
        for (depth, item) in items.iter().enumerate().rev() {
            let freed = relief[depth + 1].iter().zip(&item.weights);
            relief[depth] = freed.map(|(later, weight)| later - weight.min(0.0)).collect();
        }

        let (mut x, step) = (vec![0.0; items.len()], linear.step());
        let (mut best, mut to_beat): (Option<Point>, _) = (None, f64::NEG_INFINITY);
        let (mut open, mut work) = (vec![(0_usize, false, 0.0, limits)], 0);
        while let Some((depth, is_taken, gain, room)) = open.pop() {
            if let Some(item) = depth.checked_sub(1).map(|last| &items[last]) {
                x[item.variable] = if is_taken { item.taken } else { 1.0 - item.taken };
            }
            self.steps += 1;
            work += 50 + room.len() + items.len() - depth;
            if work > MOST_WORK {
                let tried = self.steps;
                return Outcome::Unsettled(format!("{tried} branches did not cover every choice"));
            }
            if self.steps.is_multiple_of(1024) && self.time_left().is_zero() {
                return self.out_of_time();
            }
            if room.iter().zip(&relief[depth]).any(|(room, relief)| room + relief < 0.0)
                || gain + most_gain(&items[depth..], guide, room[guide]) <= to_beat
            {
                continue;
            }
            if let Some(item) = items.get(depth) {
                let left = room.iter().zip(&item.weights).map(|(room, it)| room - it).collect();
                open.push((depth + 1, false, gain, room));
                open.push((depth + 1, true, gain + item.gain, left));
            } else if let Some(point) = self.feasible(&x) {
                to_beat = gain + step.max(LOOSENING * gain);
                point.keep_if_best(&mut best);
            }
        }
        Outcome::exhausted(best)
    }
}

/// The items, and the room in each row while none is taken. The last row is empty, so that there is
/// always one to guide the search.
fn items(linear: &Linear) -> (Vec<Item>, Vec<f64>) {
    let weights = vec![0.0; linear.rows.len() + 1];
    let item = |variable| Item { variable, taken: 1.0, gain: 0.0, weights: weights.clone() };
    let mut items: Vec<Item> = (0..linear.is_binary.len()).map(item).collect();
    for &(i, cost) in &linear.costs {
        (items[i].gain, items[i].taken) = (cost.abs(), f64::from(cost < 0.0));
    }
    let mut limits = weights.clone();
    for (j, Row { terms, limit }) in linear.rows.iter().enumerate() {
        limits[j] = limit + LOOSENING * limit.abs();
        for &(i, slope) in terms {
            let is_turned = items[i].taken == 0.0;
            items[i].weights[j] = if is_turned { -slope } else { slope } - LOOSENING * slope.abs();
            limits[j] -= if is_turned { slope - LOOSENING * slope.abs() } else { 0.0 };
        }
    }
    (items, limits)
}

/// Puts first the items that use least of a row for what they gain.
fn sort(items: &mut [Item], row: usize) {
    let price = |it: &Item| if it.weights[row] <= 0.0 { 0.0 } else { it.weights[row] / it.gain };
    let key = |it: &Item| (it.weights[row] > 0.0, price(it));
    items.sort_by(|a, b| key(a).0.cmp(&key(b).0).then(key(a).1.total_cmp(&key(b).1)));
}

/// What sorted items could gain in this much room, if the last might be taken in part.
fn most_gain(items: &[Item], row: usize, mut room: f64) -> f64 {
    let mut gain = 0.0;
    for item in items {
        let weight = item.weights[row];
        if weight > room.max(0.0) {
            return gain + item.gain * (room.max(0.0) / weight);
        }
        (gain, room) = (gain + item.gain, room - weight);
    }
    gain
}
