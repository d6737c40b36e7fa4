//! A weak pull on variables that run away.
//!
//! Along a direction in which the objective is level, the barrier's logarithms fall for ever, and
//! would push the point out until rounding swamps it. A variable that has grown far therefore adds
//! ½ μ (x / length)² to the barrier. It serves the purpose of Ipopt's linear damping, without units.

use std::collections::BTreeMap;

use crate::local::Local;

/// By what factor a variable must outgrow its first scale to be tethered.
const FREE_GROWTH: f64 = 1e2;

#[derive(Default)]
pub(super) struct Tethers {
    /// For each variable, the magnitude at which it gets a tether, or a longer one.
    limits: Vec<f64>,
    lengths: BTreeMap<usize, f64>,
    /// How many lengths out a variable cannot get by the push of the logarithms alone.
    stretch: f64,
}

impl Tethers {
    /// For a descent from the point of `local`, in a barrier of so many logarithms.
    pub fn around(local: &Local, logarithms: f64) -> Self {
        let limits = local.scale[..local.x.len()].iter().map(|scale| FREE_GROWTH * scale).collect();
        Self { limits, lengths: BTreeMap::new(), stretch: 10.0 * logarithms.sqrt() }
    }

    /// Tethers each variable that has passed its limit at its present size. So one that the problem
    /// itself pulls on is never held back for long.
    pub fn follow(&mut self, x: &[f64]) {
        for (i, (limit, x)) in self.limits.iter_mut().zip(x).enumerate() {
            if x.abs() > *limit {
                self.lengths.insert(i, x.abs());
                *limit = self.stretch * x.abs();
            }
        }
    }

    /// Each tethered variable, with its length.
    pub fn iter(&self) -> impl Iterator<Item = (usize, f64)> {
        self.lengths.iter().map(|(&i, &length)| (i, length))
    }

    /// The change in their term, over μ.
    pub fn change(&self, from: &[f64], to: &[f64]) -> f64 {
        let term =
            |(i, length): (usize, f64)| (to[i] - from[i]) / length * (to[i] + from[i]) / length;
        0.5 * self.iter().map(term).sum::<f64>()
    }
}
