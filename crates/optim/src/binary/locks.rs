//! Simple rounding: a cheap first incumbent, which lets the bound fix most choices of a large problem.

use super::linear::Linear;

/// For each variable, whether some row may break as it falls, and as it rises.
pub(super) struct Locks(Vec<[bool; 2]>);

impl Locks {
    pub fn new(linear: &Linear) -> Self {
        let mut locks = vec![[false; 2]; linear.costs.len()];
        for row in &linear.rows {
            for &(j, slope) in &row.terms {
                row.sides()
                    .iter()
                    .for_each(|sign| locks[j][usize::from(sign * slope > 0.0)] = true);
            }
        }
        Self(locks)
    }

    /// A point of the relaxation with each fraction moved the way that no row minds, if there is one.
    pub fn round(&self, linear: &Linear, relaxed: &[f64]) -> Option<Vec<f64>> {
        let rounded = |(j, (&x, locks)): (usize, (&f64, &[bool; 2]))| match locks {
            _ if !linear.is_binary[j] || x == 0.0 || x == 1.0 => Some(x),
            [false, _] if x < 1.0 - 1e-9 => Some(0.0),
            [_, false] if x > 0.0 => Some(1.0),
            _ => [0.0, 1.0].into_iter().find(|whole| (x - whole).abs() <= 1e-9),
        };
        relaxed.iter().zip(&self.0).enumerate().map(rounded).collect()
    }
}
