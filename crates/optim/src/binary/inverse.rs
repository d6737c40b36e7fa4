//! The inverse of a simplex basis in product form: one elementary matrix for each pivot.

use super::number::Number;

pub(super) struct Inverse<T> {
    pivots: Vec<Pivot<T>>,
}

struct Pivot<T> {
    row: usize,
    value: T,
    /// The other entries of its column.
    rest: Vec<(usize, T)>,
}

impl<T: Number> Inverse<T> {
    pub fn identity() -> Self {
        Self { pivots: Vec::new() }
    }

    /// Puts a column into the basis at `row`. It has been through [`solve`](Self::solve).
    pub fn replace(&mut self, row: usize, column: &[T]) {
        let rest = column.iter().enumerate().filter(|(i, it)| *i != row && !it.is_zero());
        let rest = rest.map(|(i, it)| (i, it.clone())).collect();
        self.pivots.push(Pivot { row, value: column[row].clone(), rest });
    }

    /// The number of its entries.
    pub fn size(&self) -> usize {
        self.pivots.iter().map(|pivot| 1 + pivot.rest.len()).sum()
    }

    /// Multiplies a column by the inverse.
    pub fn solve(&self, column: &mut [T]) {
        for Pivot { row, value, rest } in &self.pivots {
            if column[*row].is_zero() {
                continue;
            }
            let factor = column[*row].over(value);
            for (i, entry) in rest {
                column[*i] = column[*i].minus(&entry.times(&factor));
            }
            column[*row] = factor;
        }
    }

    /// Multiplies a row by the inverse.
    pub fn solve_transposed(&self, weights: &mut [T]) {
        for Pivot { row, value, rest } in self.pivots.iter().rev() {
            let mut left = weights[*row].clone();
            for (i, entry) in rest.iter().filter(|it| !weights[it.0].is_zero()) {
                left = left.minus(&entry.times(&weights[*i]));
            }
            weights[*row] = left.over(value);
        }
    }
}
