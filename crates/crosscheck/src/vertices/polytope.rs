//! A best-first walk along the edges of linear constraints, by the pivots of the simplex method.
//!
//! Unlike that method it ranks neighbours by the objective itself, and goes on past a vertex that
//! no neighbour beats. A variable in which some constraint is not linear stays where it is.

use std::collections::HashSet;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::rc::Rc;

use aircomp_optim::Relation;

use super::Search;

const MOST_VERTICES: usize = 500;
const MOST_ENTRIES: usize = 1_000_000;

/// The quantities are the variables, and then the linear part of each constraint.
#[derive(Clone)]
struct Tableau {
    values: Vec<f64>,
    ranges: Rc<[[f64; 2]]>,
    basic: Vec<usize>,
    /// Each quantity that is not basic, and the rate at which it moves each basic one.
    columns: Vec<(usize, Vec<f64>)>,
}

/// A column's quantity moves by `step`, until it or the basic one of `row` meets `limit`.
#[derive(Clone, Copy)]
struct Edge {
    column: usize,
    step: f64,
    row: Option<usize>,
    limit: f64,
}

pub(super) fn search(search: &mut Search, x: &[f64]) {
    let Some(mut tableau) = Tableau::at(search, x) else { return };
    let slopes = tableau.columns.clone();
    tableau.move_to_a_vertex(search);
    let mut seen = HashSet::from([tableau.key()]);
    let mut open: Vec<(f64, Rc<Tableau>, Edge)> = Vec::new();
    // A better neighbour is worth one more pivot after the work has run out.
    let mut is_overdrawn = false;
    for _ in 0..MOST_VERTICES {
        let (here, point) = (Rc::new(tableau), |values: &[f64]| values[..x.len()].to_vec());
        let vertex = here.within_ranges(point(&here.values));
        let terms = |j: usize| slopes.iter().map(|(i, rates)| (rates[j] * vertex[*i]).abs()).sum();
        if search.visit(&vertex, terms).is_some() || seen.len() == 1 {
            let key = here.key();
            for edge in (0..here.columns.len()).flat_map(|column| here.edges(column)) {
                if search.work > 0 && seen.insert(key ^ here.change_of_key(edge)) {
                    let cost = search.cost(&here.within_ranges(point(&here.values_after(edge))));
                    open.push((
                        if cost.is_nan() { f64::INFINITY } else { cost },
                        here.clone(),
                        edge,
                    ));
                }
            }
        }
        let Some(next) = (0..open.len()).min_by(|&a, &b| open[a].0.total_cmp(&open[b].0)) else {
            return;
        };
        let (cost, from, edge) = open.swap_remove(next);
        if search.work == 0 && (cost >= search.least || std::mem::replace(&mut is_overdrawn, true))
        {
            return;
        }
        tableau = Tableau::clone(&from);
        tableau.follow(edge);
        search.spend(tableau.basic.len() * tableau.columns.len() + open.len() / 4);
    }
}

impl Tableau {
    /// With every constraint basic. None if no variable can move.
    fn at(search: &mut Search, x: &[f64]) -> Option<Self> {
        let layout = search.problem.layout();
        (x.len() * layout.constraint_count() <= MOST_ENTRIES).then_some(())?;
        let rows = search.rows(x);
        let columns: Vec<_> =
            (0..x.len()).filter_map(|i| Some((i, slopes(search, x, &rows, i)?))).collect();
        // The constants are read where the terms are small, so that they do not cancel.
        let (mut near, origin) = (x.to_vec(), search.origin());
        columns.iter().for_each(|&(i, _)| near[i] = origin[i]);
        let limits = search.rows(&near).into_iter().enumerate().map(|(j, value)| {
            let limit = columns.iter().map(|(i, rates)| rates[j] * near[*i]).sum::<f64>() - value;
            match layout.relations()[j] {
                Relation::AtMost => [f64::NEG_INFINITY, limit],
                Relation::AtLeast => [limit, f64::INFINITY],
                _ => [limit; 2],
            }
        });
        let ranges =
            (0..x.len()).map(|i| [layout.lower()[i], layout.upper()[i]]).chain(limits).collect();
        let basic = (x.len()..x.len() + rows.len()).collect();
        let mut tableau = Self { values: [x, &rows].concat(), ranges, basic, columns };
        tableau.work_out_basics();
        (!tableau.columns.is_empty()).then_some(tableau)
    }

    /// A solver's point lies a little inside its limits, or on a face.
    fn move_to_a_vertex(&mut self, search: &mut Search) {
        for column in 0..self.columns.len() {
            let quantity = self.columns[column].0;
            let shortest = self.edges(column).min_by(|a, b| a.step.abs().total_cmp(&b.step.abs()));
            match shortest.filter(|_| !self.ranges[quantity].contains(&self.values[quantity])) {
                Some(edge) if edge.row.is_none() => self.values = self.values_after(edge),
                Some(edge) if search.work > 0 => {
                    self.follow(edge);
                    search.spend(self.basic.len() * self.columns.len() / 8);
                }
                _ => {}
            }
        }
        self.work_out_basics();
    }

    /// The ratio test, in each direction in which the column's quantity has room and meets a limit.
    fn edges(&self, column: usize) -> impl Iterator<Item = Edge> {
        let (quantity, rates) = &self.columns[column];
        [-1.0, 1.0].into_iter().filter_map(move |direction: f64| {
            let stop = |quantity: usize, rate: f64, row: Option<usize>| {
                let limit = self.ranges[quantity][usize::from(direction * rate > 0.0)];
                let length = ((limit - self.values[quantity]) / (direction * rate)).max(0.0);
                Edge { column, step: direction * length, row, limit }
            };
            let own = Some(stop(*quantity, 1.0, None)).filter(|it| it.step != 0.0)?;
            let moved = rates.iter().enumerate().filter(|it| *it.1 != 0.0);
            let stops = [own]
                .into_iter()
                .chain(moved.map(|(row, &rate)| stop(self.basic[row], rate, Some(row))));
            stops
                .min_by(|a, b| a.step.abs().total_cmp(&b.step.abs()))
                .filter(|it| it.step.is_finite())
        })
    }

    fn stopped_by(&self, edge: Edge) -> usize {
        edge.row.map_or(self.columns[edge.column].0, |row| self.basic[row])
    }

    fn values_after(&self, edge: Edge) -> Vec<f64> {
        let (mut values, (quantity, rates)) = (self.values.clone(), &self.columns[edge.column]);
        values[*quantity] += edge.step;
        self.basic.iter().zip(rates).for_each(|(&basic, rate)| values[basic] += rate * edge.step);
        values[self.stopped_by(edge)] = edge.limit;
        values
    }

    fn follow(&mut self, edge: Edge) {
        let stopped = self.stopped_by(edge);
        self.values[stopped] = edge.limit;
        if let Some(row) = edge.row {
            let (entering, pivots) = self.columns[edge.column].clone();
            self.basic[row] = entering;
            // The entering column starts afresh as that of the quantity which leaves.
            self.columns[edge.column] = (stopped, vec![0.0; pivots.len()]);
            self.columns[edge.column].1[row] = -1.0;
            for (_, rates) in self.columns.iter_mut().filter(|it| it.1[row] != 0.0) {
                let factor = -rates[row] / pivots[row];
                for (rate, pivot) in rates.iter_mut().zip(&pivots) {
                    // What rounding leaves of a zero must not become a pivot.
                    let sum = *rate + factor * pivot;
                    *rate = if sum.abs() < 1e-11 * rate.abs() { 0.0 } else { sum };
                }
                rates[row] = factor;
            }
        }
        self.work_out_basics();
    }

    fn work_out_basics(&mut self) {
        for (row, &basic) in self.basic.iter().enumerate() {
            self.values[basic] =
                self.columns.iter().map(|(at, rates)| rates[row] * self.values[*at]).sum();
        }
    }

    fn within_ranges(&self, mut x: Vec<f64>) -> Vec<f64> {
        x.iter_mut()
            .zip(&*self.ranges)
            .for_each(|(x, [lower, upper])| *x = x.max(*lower).min(*upper));
        x
    }

    /// Tells vertices apart, by which quantities are held at which limits.
    fn key(&self) -> u64 {
        self.columns.iter().fold(0, |key, &(at, _)| key ^ hash(at, self.values[at]))
    }

    fn change_of_key(&self, edge: Edge) -> u64 {
        let released = self.columns[edge.column].0;
        hash(released, self.values[released]) ^ hash(self.stopped_by(edge), edge.limit)
    }
}

fn hash(quantity: usize, value: f64) -> u64 {
    let mut hasher = DefaultHasher::new();
    (quantity, (value + 0.0).to_bits()).hash(&mut hasher);
    hasher.finish()
}

/// The slope of each constraint in `x[i]`, if all are linear in it. A secant is exact for those, and
/// a long one loses no digits to the other terms.
fn slopes(search: &mut Search, x: &[f64], rows: &[f64], i: usize) -> Option<Vec<f64>> {
    let layout = search.problem.layout();
    let (down, up) = (x[i] - layout.lower()[i], layout.upper()[i] - x[i]);
    let reach = 1e30 * x[i].abs().max(1.0);
    let step = if up >= down { up.min(reach) } else { -down.min(reach) };
    let [far, nearer] = [1.0, 0.25].map(|share| {
        let mut moved = x.to_vec();
        moved[i] = (x[i] + share * step).max(layout.lower()[i]).min(layout.upper()[i]);
        search.rows(&moved)
    });
    let slope = |j: usize| {
        let (rise, bend) = (far[j] - rows[j], far[j] + 3.0 * rows[j] - 4.0 * nearer[j]);
        let is_straight = bend.abs() <= 1e-9 * (rise.abs() + search.constants[j] + rows[j].abs());
        Some(rise / step).filter(|it| is_straight && it.is_finite())
    };
    (0..rows.len()).map(slope).collect()
}
