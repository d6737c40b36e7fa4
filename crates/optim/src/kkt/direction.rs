//! The primal-dual Newton direction.

use super::barrier::Barrier;
use crate::local::Local;
use crate::newton::NewtonSystem;
use crate::standard::Standard;

#[derive(Default)]
pub(super) struct Direction {
    pub x: Vec<f64>,
    pub slacks: Vec<f64>,
    pub multipliers: Vec<f64>,
    /// The change in the slope of the Lagrangian along each intermediate.
    pub sums: Vec<f64>,
    /// The rate at which the Lagrangian of the barrier problem falls along the direction.
    pub decrement: f64,
    /// What the constraints' residuals are worth, at the new multipliers.
    pub residual_cost: f64,
    /// The gradient of the Lagrangian with the walls' logarithms and the tethers.
    gradient: Vec<f64>,
}

impl Direction {
    /// Sets the terms that the logarithms add to the Newton system.
    pub fn stiffen(form: &Standard, local: &Local, barrier: &Barrier, system: &mut NewtonSystem) {
        for (i, stiffness) in system.stiffness.iter_mut().enumerate() {
            *stiffness = if form.is_fixed(i) { f64::INFINITY } else { 0.0 };
        }
        for (i, length) in barrier.tethers.iter() {
            system.stiffness[i] += barrier.mu / length / length;
        }
        for wall in &barrier.walls {
            system.stiffness[wall.variable] += wall.multiplier / wall.distance(&local.x);
        }
        for &j in &barrier.inequalities {
            system.compliance[j] = barrier.slacks[j] / barrier.multipliers[j];
        }
    }

    /// Solves the factored system for the present barrier weight.
    pub fn solve(&mut self, local: &Local, barrier: &Barrier, system: &mut NewtonSystem) {
        let Barrier { mu, slacks, multipliers, .. } = barrier;
        local.gradient[..local.x.len()].clone_into(&mut self.gradient);
        for wall in &barrier.walls {
            self.gradient[wall.variable] -= wall.inward * mu / wall.distance(&local.x);
        }
        for (i, length) in barrier.tethers.iter() {
            self.gradient[i] += mu * (local.x[i] / length) / length;
        }
        let centred = |j: usize| if slacks[j] > 0.0 { mu / multipliers[j] } else { 0.0 };
        let (x, y) = system.solve(|i| -self.gradient[i], |j| -local.values[1 + j] - centred(j));
        x.clone_into(&mut self.x);
        y.clone_into(&mut self.multipliers);
        self.slacks.resize(slacks.len(), 0.0);
        self.decrement =
            -self.gradient.iter().zip(x).map(|(slope, step)| slope * step).sum::<f64>();
        for &j in &barrier.inequalities {
            self.slacks[j] = centred(j) - slacks[j] * (1.0 + y[j] / multipliers[j]);
            self.decrement -= (multipliers[j] - mu / slacks[j]) * self.slacks[j];
        }
        let cost = |j: usize| ((multipliers[j] + y[j]) * (local.values[1 + j] + slacks[j])).abs();
        self.residual_cost = (0..slacks.len()).map(cost).sum();
        system.intermediate_slopes().clone_into(&mut self.sums);
    }

    /// Whether it changes each variable by less than so many times its scale.
    pub fn is_within(&self, scales: f64, local: &Local) -> bool {
        let changes = self.x.iter().zip(&local.scale);
        changes.fold(true, |short, (change, scale)| short & (change.abs() < scales * scale))
    }

    /// How far, in the objective's unit, the point is from solving the barrier problem.
    pub fn error(&self) -> f64 {
        self.decrement.abs() + self.residual_cost
    }

    /// Sets the merit function's penalties so that it falls along this direction, and returns the
    /// rate at which it does.
    pub fn price_residuals(&self, local: &Local, barrier: &mut Barrier) -> f64 {
        let (mut slope, mut penalty, mut relative) = (-self.decrement, 0.0, 0.0);
        for (j, price) in barrier.penalties.iter_mut().enumerate() {
            let residual = local.values[1 + j] + barrier.slacks[j];
            let needed = 1.5 * (barrier.multipliers[j] + self.multipliers[j]).abs();
            *price = needed
                .max(0.5 * (*price + needed))
                .min(100.0 * needed.max(barrier.multipliers[j].abs()));
            slope += barrier.multipliers[j] * residual;
            penalty += *price * residual.abs();
            relative += residual.abs() / local.row_scale[1 + j];
        }
        // Where the Hessian is not convex across the constraints, the multipliers are too low a price.
        let shortfall = (1.2 * slope - penalty).max(1e-8 * local.row_scale[0] * relative - penalty);
        if shortfall > 0.0 && relative > 1e-14 {
            for (j, price) in barrier.penalties.iter_mut().enumerate() {
                *price += shortfall / (relative * local.row_scale[1 + j]);
            }
            penalty += shortfall;
        }
        (slope - penalty).min(0.0)
    }

    /// The longest step, up to 1, that covers at most `share` of the distance to any wall.
    pub fn longest_step(&self, local: &Local, barrier: &Barrier, share: f64) -> f64 {
        let walls = barrier
            .walls
            .iter()
            .map(|wall| (wall.distance(&local.x), wall.inward * self.x[wall.variable]));
        let slacks = barrier.inequalities.iter().map(|&j| (barrier.slacks[j], self.slacks[j]));
        walls.chain(slacks).fold(1.0, |step: f64, (distance, change)| {
            if -change * step > share * distance { -share * distance / change } else { step }
        })
    }

    /// Moves the multipliers, given the step that the variables are about to take.
    pub fn move_multipliers(&self, local: &Local, barrier: &mut Barrier, step: f64, share: f64) {
        let moved = |multiplier: f64, change: f64| {
            (multiplier + step * change).max((1.0 - share) * multiplier)
        };
        for wall in &mut barrier.walls {
            let (distance, inward) = (wall.distance(&local.x), wall.inward * self.x[wall.variable]);
            let change = (barrier.mu - wall.multiplier * inward) / distance - wall.multiplier;
            wall.multiplier = moved(wall.multiplier, change);
        }
        for ((multiplier, &change), slack) in
            barrier.multipliers.iter_mut().zip(&self.multipliers).zip(&barrier.slacks)
        {
            *multiplier =
                if *slack > 0.0 { moved(*multiplier, change) } else { *multiplier + step * change };
        }
    }
}
