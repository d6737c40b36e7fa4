//! A comparison of a model, evaluated with bounds on its rounding.

use aircomp_model::syntax::{Comparator, Comparison, Name};
use aircomp_model::{Instance, Model, Prepared};
use aircomp_optim::Candidate;

pub(crate) struct Condition {
    left: Prepared,
    right: Prepared,
    comparator: Comparator,
}

/// The two sides of a comparison at one value of its indices.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Margin {
    pub left: f64,
    pub right: f64,
    /// How far their difference may be from the true one.
    pub error: f64,
    pub comparator: Comparator,
}

impl Condition {
    /// Its values run over `outer`, and within that over its other free indices.
    pub fn new(model: &Model, comparison: &Comparison, outer: &[Name]) -> Self {
        let difference = comparison.difference();
        let free = difference.free_indices();
        let declared = model.statements().indices.iter().map(|index| &index.name);
        let inner = declared.filter(|it| free.contains(&it.text.as_str()) && !outer.contains(it));
        let indices: Vec<Name> = outer.iter().chain(inner).cloned().collect();
        Self {
            left: model.prepare_over(&comparison.left, &indices),
            right: model.prepare_over(&comparison.right, &indices),
            comparator: comparison.comparator,
        }
    }

    pub fn needs_optimum(&self) -> bool {
        self.left.needs_optimum() || self.right.needs_optimum()
    }

    /// None where a side has no value.
    pub fn margins(&self, instance: &Instance, optimum: Option<&Candidate>) -> Option<Vec<Margin>> {
        let left = instance.evaluate_prepared(&self.left, optimum).ok()?;
        let right = instance.evaluate_prepared(&self.right, optimum).ok()?;
        Some(left.into_iter().zip(right).map(|(a, b)| Margin::new(a, self.comparator, b)).collect())
    }
}

impl Margin {
    /// Each side is a value with the bound on its error.
    pub fn new(left: (f64, f64), comparator: Comparator, right: (f64, f64)) -> Self {
        Self { left: left.0, right: right.0, error: left.1 + right.1, comparator }
    }

    /// Positive on the side that an inequality asks for.
    pub fn room(self) -> f64 {
        match self.comparator {
            Comparator::Less | Comparator::AtMost => self.right - self.left,
            _ => self.left - self.right,
        }
    }

    pub fn size(self) -> f64 {
        self.left.abs().max(self.right.abs())
    }

    pub fn is_strict(self) -> bool {
        matches!(self.comparator, Comparator::Less | Comparator::Greater)
    }

    /// An equality that rounding may have broken counts as met; a strict inequality must be sure.
    pub fn is_met(self) -> bool {
        match self.comparator {
            Comparator::Equal => self.room().abs() <= self.error,
            _ if self.is_strict() => self.room() > self.error,
            _ => self.room() >= -self.error,
        }
    }

    /// Whether it is false whatever the rounding.
    pub fn is_broken(self) -> bool {
        match self.comparator {
            Comparator::Equal => self.room().abs() > 2.0 * self.error,
            _ if self.is_strict() && self.error == 0.0 => self.room() <= 0.0,
            _ => self.room() < -2.0 * self.error,
        }
    }
}
