//! The rows of a linear program with a slack for each, and a factored basis of their columns.

use super::Clock;
use super::inverse::Inverse;
use super::linear::Linear;
use super::number::Number;

/// A pivot may be this much smaller than the largest, if its row is shorter.
const THRESHOLD: f64 = 0.1;

/// Where a variable rests.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Place {
    Basic,
    Lower,
    Upper,
    /// As near to zero as its bounds allow, since a distant bound would swamp the other terms.
    Zero,
}

pub(super) struct Basis<T> {
    /// The variables come first in each row, and its slack last.
    pub rows: Vec<Vec<(usize, T)>>,
    columns: Vec<Vec<(usize, T)>>,
    /// The size of each variable and slack. It guides the choice of pivots, and nothing else.
    pub units: Vec<f64>,
    pub places: Vec<Place>,
    /// The variable that each row is solved for.
    pub basic: Vec<usize>,
    pub inverse: Inverse<T>,
    /// The exchanges since it was last factored.
    pub updates: usize,
}

impl<T: Number> Basis<T> {
    /// The basis of the slacks.
    pub fn new(linear: &Linear, units: &[f64]) -> Self {
        let n = linear.costs.len();
        let mut columns = vec![Vec::new(); units.len()];
        let mut rows = Vec::new();
        for (i, row) in linear.rows.iter().enumerate() {
            let terms: Vec<_> = row.whole_terms().chain([(n + i, T::of(1.0))]).collect();
            terms.iter().for_each(|(j, slope)| columns[*j].push((i, slope.clone())));
            rows.push(terms);
        }
        let (units, inverse) = (units.to_vec(), Inverse::identity());
        let (places, basic) = (Vec::new(), Vec::new());
        let mut basis = Self { rows, columns, units, places, basic, inverse, updates: 0 };
        basis.reset();
        basis
    }

    pub fn first_slack(&self) -> usize {
        self.columns.len() - self.rows.len()
    }

    /// Returns to the basis of the slacks.
    pub fn reset(&mut self) {
        self.places = vec![Place::Zero; self.first_slack()];
        self.places.resize(self.columns.len(), Place::Basic);
        self.basic = (self.first_slack()..self.columns.len()).collect();
        (self.inverse, self.updates) = (Inverse::identity(), 0);
    }

    /// A variable's column in terms of the basis.
    pub fn column(&self, variable: usize) -> Vec<T> {
        let mut column = vec![T::ZERO; self.rows.len()];
        self.columns[variable].iter().for_each(|(i, slope)| column[*i] = slope.clone());
        self.inverse.solve(&mut column);
        column
    }

    /// Takes from `totals` the combination of the rows that has these weights on the basic variables.
    pub fn eliminate(&self, mut weights: Vec<T>, totals: &mut [T]) {
        self.inverse.solve_transposed(&mut weights);
        for (row, weight) in self.rows.iter().zip(&weights).filter(|it| !it.1.is_zero()) {
            for (j, slope) in row {
                totals[*j] = totals[*j].minus(&slope.times(weight));
            }
        }
        self.basic.iter().for_each(|&j| totals[j] = T::ZERO);
    }

    /// Makes `variable`, whose column this is, the basic one of `row`.
    pub fn exchange(&mut self, row: usize, variable: usize, column: &[T], left_at: Place) {
        self.places[self.basic[row]] = left_at;
        (self.places[variable], self.basic[row]) = (Place::Basic, variable);
        self.inverse.replace(row, column);
        self.updates += 1;
    }

    /// Factors the basis that `places` names, and tells whether it is regular. A slack stands in
    /// for each column that depends on the others, or for which no time is left.
    pub fn factor(&mut self, places: &[Place], clock: &Clock) -> bool {
        self.reset();
        let n = self.first_slack();
        let mut wanted: Vec<usize> = (0..n).filter(|&j| places[j] == Place::Basic).collect();
        wanted.sort_by_key(|&j| self.columns[j].len());
        let mut lengths = vec![0_usize; self.rows.len()];
        wanted.iter().flat_map(|&j| &self.columns[j]).for_each(|(i, _)| lengths[*i] += 1);
        let mut open: Vec<usize> =
            (0..self.rows.len()).filter(|&i| places[n + i] != Place::Basic).collect();
        self.places[..n].copy_from_slice(&places[..n]);
        wanted.iter().for_each(|&j| self.places[j] = Place::Zero);
        for j in wanted.into_iter().take_while(|_| !(T::IS_EXACT && clock.is_over())) {
            let column = self.column(j);
            let size = |i: usize| column[i].magnitude() / self.units[n + i];
            let usable = open.iter().copied().enumerate().filter(|it| !column[it.1].is_zero());
            let least = THRESHOLD * usable.clone().map(|it| size(it.1)).fold(0.0, f64::max);
            let stable = usable.filter(|it| T::IS_EXACT || size(it.1) >= least);
            if let Some((at, row)) = stable.min_by_key(|it| lengths[it.1]) {
                self.exchange(row, j, &column, places[n + row]);
                open.swap_remove(at);
            }
            self.columns[j].iter().for_each(|(i, _)| lengths[*i] -= 1);
        }
        self.updates = 0;
        open.is_empty()
    }
}
