//! The unknowns of the barrier problem, and its merit function.

use super::tethers::Tethers;
use crate::local::Local;
use crate::standard::Standard;

/// A finite bound of a variable that is not fixed.
#[derive(Clone, Copy)]
pub(super) struct Wall {
    pub variable: usize,
    pub at: f64,
    /// 1 for a lower bound, −1 for an upper.
    pub inward: f64,
    pub multiplier: f64,
}

impl Wall {
    pub fn distance(&self, x: &[f64]) -> f64 {
        self.inward * (x[self.variable] - self.at)
    }
}

/// Everything that the method carries beside the variables.
pub(super) struct Barrier {
    /// The weight of the logarithms, in the unit of the objective.
    pub mu: f64,
    pub walls: Vec<Wall>,
    pub tethers: Tethers,
    pub inequalities: Vec<usize>,
    /// For each constraint, c + slack = 0. An equality's slack stays zero.
    pub slacks: Vec<f64>,
    pub multipliers: Vec<f64>,
    /// The merit function's price on each constraint's residual.
    pub penalties: Vec<f64>,
}

impl Barrier {
    pub fn new(form: &Standard) -> Self {
        let free = (0..form.n).filter(|&i| !form.is_fixed(i));
        let sides = |variable: usize| {
            [(form.layout.lower()[variable], 1.0), (form.layout.upper()[variable], -1.0)]
                .map(|(at, inward)| Wall { variable, at, inward, multiplier: 0.0 })
        };
        Self {
            mu: 0.0,
            walls: free.flat_map(sides).filter(|wall| wall.at.is_finite()).collect(),
            tethers: Tethers::default(),
            inequalities: (0..form.m).filter(|&j| !form.is_equality(j)).collect(),
            slacks: vec![0.0; form.m],
            multipliers: vec![0.0; form.m],
            penalties: vec![0.0; form.m],
        }
    }

    /// The number of logarithms, or 1 if there is none.
    pub fn count(&self) -> f64 {
        (self.walls.len() + self.inequalities.len()).max(1) as f64
    }

    /// Puts the slacks and the multipliers on the central path of a wide barrier.
    pub fn centre(&mut self, local: &Local) {
        self.mu = 0.1 * local.row_scale[0] / self.count();
        if !(self.walls.is_empty() && self.inequalities.is_empty()) {
            self.tethers = Tethers::around(local, self.count());
        }
        for &j in &self.inequalities {
            self.slacks[j] = (-local.values[1 + j]).max(0.1 * local.row_scale[1 + j]);
            self.multipliers[j] = self.mu / self.slacks[j];
        }
        for wall in &mut self.walls {
            wall.multiplier = self.mu / wall.distance(&local.x);
        }
    }

    /// The change in the merit function from the present point to another.
    pub fn merit_change(&self, from: &Local, x: &[f64], values: &[f64], slacks: &[f64]) -> f64 {
        let walls = self.walls.iter().map(|wall| wall.distance(x) / wall.distance(&from.x));
        let inequalities = self.inequalities.iter().map(|&j| slacks[j] / self.slacks[j]);
        let residual = |j: usize| {
            (values[1 + j] + slacks[j]).abs() - (from.values[1 + j] + self.slacks[j]).abs()
        };
        let penalty: f64 =
            self.penalties.iter().enumerate().map(|(j, price)| price * residual(j)).sum();
        let logarithms = sum_of_logs(walls.chain(inequalities));
        values[0] - from.values[0]
            + self.mu * (self.tethers.change(&from.x, x) - logarithms)
            + penalty
    }

    /// Keeps each product of a multiplier and its distance within sight of the central path.
    pub fn confine(&mut self, x: &[f64]) {
        let mu = self.mu;
        let confined = |multiplier: f64, distance: f64| {
            multiplier.max(1e-4 * mu / distance).min(1e10 * mu / distance)
        };
        for wall in &mut self.walls {
            wall.multiplier = confined(wall.multiplier, wall.distance(x));
        }
        for &j in &self.inequalities {
            self.multipliers[j] = confined(self.multipliers[j], self.slacks[j]);
        }
    }
}

/// Takes one logarithm for many factors.
fn sum_of_logs(factors: impl Iterator<Item = f64>) -> f64 {
    let (mut sum, mut product) = (0.0, 1.0_f64);
    for factor in factors {
        product *= factor.max(0.0);
        if !(1e-100..1e100).contains(&product) {
            (sum, product) = (sum + product.ln(), 1.0);
        }
    }
    sum + product.ln()
}
