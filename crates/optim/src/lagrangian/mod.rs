//! The `argmin` solver: an augmented Lagrangian around argmin's L-BFGS.
//!
//! It solves no linear system. Second derivatives serve only to set the scale of each variable at
//! the start of a round.

mod chart;
mod inner;
mod wolfe;

use crate::budget::Budget;
use crate::descent::{Descent, Ending, Horizon};
use crate::local::Local;
use crate::standard::Standard;
use chart::Axis;
use inner::Augmented;

const MOST_ROUNDS: usize = 60;
const ITERATIONS_A_ROUND: usize = 150;
/// The relative violation, and the share of the objective that it is worth, at which a run ends.
const FINAL_ERROR: f64 = 1e-10;

/// Runs from `start`, which must lie within the bounds.
pub(crate) fn descend(
    form: &Standard,
    local: &mut Local,
    start: &[f64],
    target: f64,
    budget: &mut Budget,
) -> Descent {
    let mut rounds = Rounds {
        form,
        local,
        multipliers: vec![0.0; form.m],
        severity: 30.0,
        tolerance: 1e-3,
        geometric: true,
        last_error: f64::INFINITY,
    };
    let ending = rounds.run(start, target, budget);
    Descent { x: rounds.local.x.clone(), multipliers: rounds.multipliers, ending }
}

struct Rounds<'a> {
    form: &'a Standard<'a>,
    local: &'a mut Local,
    multipliers: Vec<f64>,
    /// The penalties, free of units.
    severity: f64,
    tolerance: f64,
    geometric: bool,
    last_error: f64,
}

impl Rounds<'_> {
    fn run(&mut self, start: &[f64], target: f64, budget: &mut Budget) -> Ending {
        if !self.local.move_to(self.form, start) {
            return Ending::Undefined;
        }
        self.local.weigh(self.form, &self.multipliers);
        budget.visit(self.form, self.local);
        let mut horizon = Horizon::new(self.local, target);
        for _ in 0..MOST_ROUNDS {
            if budget.exhausted().is_some() {
                return Ending::OutOfBudget;
            }
            if let Some(ending) = self.round(budget).or_else(|| horizon.crossed(self.local)) {
                return ending;
            }
        }
        Ending::Stalled
    }

    fn round(&mut self, budget: &mut Budget) -> Option<Ending> {
        let (form, before, size) = (self.form, self.local.x.clone(), self.local.row_scale[0]);
        let (old_objective, old_sizes) = (self.local.values[0], self.local.row_scale.clone());
        let worst = |local: &Local| {
            (0..form.m)
                .map(|j| form.violation(j, local.values[1 + j]) / old_sizes[1 + j])
                .fold(0.0, f64::max)
        };
        let old_violation = worst(self.local);

        let old_multipliers = self.multipliers.clone();
        let noise = self.local.noise(form, &old_multipliers);
        let augmented = self.augment(&old_multipliers);
        let tolerance = self.gradient_tolerance(&augmented);
        let (most, time) = (ITERATIONS_A_ROUND.min(budget.iterations_left()), budget.time_left());
        let Ok(minimum) = augmented.minimize(tolerance, 4.0 * noise, most, time) else {
            return Some(Ending::Stalled);
        };
        let defined = self.local.move_to(form, &minimum.x);
        budget.spend(minimum.iterations.max(1), form, self.local);

        // With too mild a penalty the minimum can lie where the constraints have no slope to follow back.
        let steep =
            |j: usize| form.violation(j, self.local.values[1 + j]) <= self.local.sensitivity[1 + j];
        let recoverable = minimum.converged && (0..form.m).all(steep) && worst(self.local) > 1e3;
        if !defined || (worst(self.local) > (1.01 * old_violation).max(0.1) && !recoverable) {
            self.local.move_to(form, &before);
            self.local.weigh(form, &self.multipliers);
            self.severity *= 10.0;
            return (self.severity > 1e12).then_some(Ending::Stalled);
        }
        let (mut error, mut worth) = (0.0_f64, 0.0);
        for (j, multiplier) in self.multipliers.iter_mut().enumerate() {
            let value = self.local.values[1 + j];
            *multiplier = augmented.multiplier(j, value);
            let off = if *multiplier == 0.0 { form.violation(j, value) } else { value.abs() };
            error = error
                .max((off - 4.0 * f64::EPSILON * self.local.constraint_size(j)) / old_sizes[1 + j]);
            worth += multiplier.abs() * off;
        }
        // An objective with no slope has no multipliers, and traces of them would set its scale.
        let mut entries = form.sparsity().jacobian.iter().zip(&self.local.jacobian);
        if entries.all(|(&(row, _), &slope)| row > 0 || slope == 0.0) {
            self.multipliers.fill(0.0);
        }
        self.local.weigh(form, &self.multipliers);

        let still =
            (self.local.values[0] - old_objective).abs() <= 10.0 * FINAL_ERROR * size + 4.0 * noise;
        let met = error <= FINAL_ERROR && worth <= 10.0 * FINAL_ERROR * size + noise;
        if met && still && self.tolerance <= 1e-8 {
            return Some(Ending::Settled);
        }
        if minimum.converged && !met && error > 0.2 * self.last_error {
            self.severity *= 4.0;
        }
        self.geometric ^= !minimum.converged;
        self.tolerance =
            (0.1 * self.tolerance).max(1e-3 * error.min(1.0)).max(1e-9).min(self.tolerance);
        if met {
            self.tolerance = self.tolerance.min(1e-8);
        }
        self.last_error = error;
        (self.severity > 1e12).then_some(Ending::Stalled)
    }

    /// Chooses each constraint's penalty and each variable's axis from the curvature at the point.
    fn augment<'a>(&self, multipliers: &'a [f64]) -> Augmented<'a>
    where
        Self: 'a,
    {
        let (form, local, size) = (self.form, &*self.local, self.local.row_scale[0]);
        let own = |i: usize| {
            let scale = local.scale[i];
            local.diagonal[i] + local.gradient_terms[i] / scale + 1e-3 * size / (scale * scale)
        };
        let mut curvature: Vec<f64> = (0..form.columns()).map(own).collect();
        let entries = || {
            form.sparsity()
                .jacobian
                .iter()
                .zip(&local.jacobian)
                .filter(|((row, _), _)| (1..=form.m).contains(&(*row as usize)))
        };
        let mut give = vec![0.0; form.m];
        for (&(row, column), slope) in entries() {
            give[row as usize - 1] += slope * slope / curvature[column as usize];
        }
        let penalty =
            |j: usize| self.severity * (1.0 / give[j]).min(size / local.row_scale[1 + j].powi(2));
        let penalties: Vec<f64> = (0..form.m).map(penalty).collect();
        let mut augmented = Augmented { form, axes: Vec::new(), multipliers, penalties, size };
        curvature[form.n..].copy_from_slice(&local.diagonal[form.n..]);
        for (&(row, column), slope) in entries() {
            let j = row as usize - 1;
            if augmented.multiplier(j, local.values[1 + j]) != 0.0 || form.is_equality(j) {
                curvature[column as usize] += augmented.penalties[j] * slope * slope;
            }
        }
        form.pull_back(&local.jacobian, &mut curvature, |slope| slope * slope);
        let pulls = (0..form.m).map(|j| augmented.multiplier(j, local.values[1 + j]));
        let weights: Vec<f64> = std::iter::once(1.0).chain(pulls).collect();
        let mut slopes = vec![0.0; form.columns()];
        form.backward(&local.jacobian, &weights, &mut slopes, crate::standard::signed);
        augmented.axes = (0..form.n)
            .map(|i| Axis::new(form, local, i, (slopes[i], curvature[i]), self.geometric))
            .collect();
        augmented
    }

    /// The axes make the stiffest directions of curvature 1. A valley between them is flatter by
    /// the ratio of the bending to the objective, and its slope must be resolved too.
    fn gradient_tolerance(&self, augmented: &Augmented) -> f64 {
        let local = &*self.local;
        let rounding = augmented.axes.iter().enumerate().map(|(i, axis)| {
            let terms = local.gradient_terms[i] + local.inner_terms[i];
            (axis.at(0.0).map_or(0.0, |(_, slope)| slope) * terms / augmented.size).powi(2)
        });
        let noise = self.form.accuracy * rounding.sum::<f64>().sqrt();
        (self.tolerance / (1.0 + local.bending / augmented.size).sqrt()).max(noise)
    }
}
