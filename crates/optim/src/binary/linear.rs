//! The coefficients of a linear problem, read from its values and derivatives at zero.

use std::collections::BTreeMap;

use super::Fixed;
use crate::standard::Standard;
use crate::{Problem, ProblemError};

/// The coefficient of each variable that has one.
pub(super) type Terms = Vec<(usize, f64)>;

/// The sum of the terms is at most the limit.
pub(super) struct Row {
    pub terms: Terms,
    pub limit: f64,
}

/// The least sum of the costs, subject to the rows. An equality is two rows.
pub(super) struct Linear {
    pub costs: Terms,
    pub rows: Vec<Row>,
    pub is_binary: Vec<bool>,
}

impl Linear {
    pub fn of(problem: &dyn Problem) -> Result<Self, ProblemError> {
        let relaxed = Fixed::relaxed(problem);
        let form = Standard::new(&relaxed)?;
        let (zero, positions) = (vec![0.0; form.n], &form.sparsity().jacobian);
        let (mut constants, mut slopes) = (vec![0.0; 1 + form.m], vec![0.0; positions.len()]);
        form.values(&zero, &mut constants);
        form.jacobian(&zero, &mut slopes);
        let mut all: Vec<Terms> = vec![Vec::new(); form.rows()];
        for (&(row, column), &slope) in positions.iter().zip(&slopes) {
            all[row as usize].push((column as usize, slope));
        }
        // Each intermediate is written out before the rows that use it.
        for row in (1 + form.m..form.rows()).chain(0..=form.m) {
            let mut terms = BTreeMap::new();
            for &(column, slope) in &all[row] {
                let own = [(column, 1.0)];
                let parts = column.checked_sub(form.n).map_or(&own[..], |j| &all[1 + form.m + j]);
                parts.iter().for_each(|&(i, part)| *terms.entry(i).or_insert(0.0) += slope * part);
            }
            all[row] = terms.into_iter().filter(|term| term.1 != 0.0).collect();
        }
        let is_defined =
            |row: usize| constants[row].is_finite() && all[row].iter().all(|it| it.1.is_finite());
        if let Some(row) = (0..=form.m).find(|&row| !is_defined(row)) {
            let name = row.checked_sub(1).map(|j| format!("`{}`", form.layout.constraint_name(j)));
            return Err(ProblemError::Coefficient(name.unwrap_or("the objective".to_owned())));
        }
        let mut rows = Vec::new();
        for j in 0..form.m {
            for sign in [1.0, -1.0].into_iter().take(1 + usize::from(form.is_equality(j))) {
                let terms = all[1 + j].iter().map(|&(i, slope)| (i, sign * slope)).collect();
                rows.push(Row { terms, limit: -sign * constants[1 + j] });
            }
        }
        let mut is_binary = vec![false; form.n];
        problem.layout().binaries().iter().for_each(|&i| is_binary[i] = true);
        Ok(Self { costs: all.swap_remove(0), rows, is_binary })
    }

    /// The least by which two choices can differ in cost, as when the objective counts; or else 0.
    /// A bound that is nearer than this to a known choice shows that choice to be the best.
    pub fn step(&self) -> f64 {
        let least = self.costs.iter().map(|it| it.1.abs()).fold(f64::INFINITY, f64::min);
        let divides = |step: &f64| {
            let is_whole = |&(i, cost): &(usize, f64)| {
                self.is_binary[i] && (cost / step).fract() == 0.0 && (cost / step).abs() < 1e6
            };
            step.is_finite() && self.costs.iter().all(is_whole)
        };
        [least, 1.0].into_iter().find(divides).map_or(0.0, |step| step * (1.0 - 1e-5))
    }
}
