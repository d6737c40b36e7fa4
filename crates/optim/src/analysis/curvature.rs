//! The second-order test: what a Newton step would still gain, and whether the point is a saddle.

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::Curvature;
use super::multipliers::{at_bounds, is_active};
use super::residuals::{Residuals, room_downhill};
use crate::local::Local;
use crate::newton::NewtonSystem;
use crate::standard::Standard;

/// Scaled curvature below this counts as none.
const FLAT: f64 = 1e-7;
/// Scaled curvature below minus this is no effect of rounding or of a small residual.
const CLEARLY_NEGATIVE: f64 = 1e-3;

pub(crate) struct SecondOrder<'a> {
    pub form: &'a Standard<'a>,
    pub local: &'a Local,
    pub multipliers: &'a [f64],
    pub residuals: &'a Residuals,
    pub system: &'a mut NewtonSystem,
}

impl SecondOrder<'_> {
    /// The curvature along the constraints, and an estimate of how much lower the nearby optimum is.
    pub fn test(&mut self) -> (Curvature, f64) {
        self.load(false);
        if self.system.factor(-FLAT) {
            return (Curvature::Positive, self.gap());
        }
        let Some(shift) = self.system.factor_from(FLAT) else {
            return (Curvature::Unknown, f64::INFINITY);
        };
        let gap = self.gap();
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
        for _ in 0..3 {
            let direction = self.softest_direction(&mut rng);
            if let Some(better) = self.descend_along(&direction, gap) {
                return (Curvature::Negative { better }, gap);
            }
        }
        if shift <= CLEARLY_NEGATIVE {
            return (Curvature::Flat, gap);
        }
        // The curvature may be negative only in directions that a constraint with no multiplier forbids.
        self.load(true);
        (
            if self.system.factor(CLEARLY_NEGATIVE) { Curvature::Flat } else { Curvature::Unknown },
            gap,
        )
    }

    /// Each constraint and bound resists by its multiplier over its distance, so no line has to be
    /// drawn between active and inactive.
    fn load(&mut self, hold_all_active: bool) {
        let Self { form, local, .. } = *self;
        for (i, stiffness) in self.system.stiffness.iter_mut().enumerate() {
            let push = self.residuals.bound_multipliers[i].abs();
            let firm = push > 1e-9 * (local.gradient_terms[i] + local.inner_terms[i]);
            let held = form.is_fixed(i)
                || (hold_all_active && at_bounds(form, local, i) != (false, false));
            let resistance = if firm { push / room_downhill(form, local, i) } else { 0.0 };
            let error = if form.accuracy > f64::EPSILON { 1e-6 } else { 8.0 * f64::EPSILON };
            let rounding = error * local.inner_terms[i] / local.scale[i];
            *stiffness = if held { f64::INFINITY } else { resistance + rounding };
        }
        for (j, compliance) in self.system.compliance.iter_mut().enumerate() {
            let multiplier = self.multipliers[j];
            *compliance = if form.is_equality(j) || (hold_all_active && is_active(form, local, j)) {
                0.0
            } else if multiplier > 0.0 {
                (-local.values[1 + j]).max(0.0) / multiplier
            } else {
                f64::INFINITY
            };
        }
        self.system.load(form, local);
    }

    fn gap(&mut self) -> f64 {
        let slope = |i: usize| self.local.gradient[i] - self.residuals.bound_multipliers[i];
        let (step, _) = self.system.solve(slope, |_| 0.0);
        let decrement: f64 = step.iter().enumerate().map(|(i, step)| step * slope(i)).sum();
        self.residuals.slack_worth + 0.5 * decrement.abs()
    }

    /// Inverse iteration. The result changes no variable by more than its own scale.
    fn softest_direction(&mut self, rng: &mut Xoshiro256PlusPlus) -> Vec<f64> {
        let (scale, size) = (&self.local.scale[..self.form.n], self.local.row_scale[0]);
        let mut direction: Vec<f64> =
            scale.iter().map(|scale| scale * rng.random_range(-1.0..1.0)).collect();
        for _ in 0..20 {
            let (next, _) =
                self.system.solve(|i| direction[i] / scale[i] * (size / scale[i]), |_| 0.0);
            let largest = next
                .iter()
                .zip(scale)
                .fold(f64::MIN_POSITIVE, |largest, (step, scale)| largest.max(step.abs() / scale));
            direction = next.iter().map(|step| step / largest).collect();
        }
        direction
    }

    /// A feasible point along either sense of `direction` that is lower by more than `gap` explains.
    fn descend_along(&mut self, direction: &[f64], gap: f64) -> Option<Vec<f64>> {
        let Self { form, local, multipliers, .. } = *self;
        let margin = 10.0 * (gap + local.noise(form, multipliers)) + 1e-9 * local.objective_size;
        let mut values = local.values.clone();
        for step in (0..12).map(|halvings| 0.25_f64.powi(halvings)).flat_map(|step| [step, -step]) {
            let mut x: Vec<f64> =
                local.x.iter().zip(direction).map(|(x, change)| x + step * change).collect();
            for _ in 0..8 {
                form.clamp(&mut x);
                if !form.values(&x, &mut values) {
                    break;
                }
                let broken = |j: usize| form.violation(j, values[1 + j]);
                let owed: f64 = (0..form.m).map(|j| 2.0 * multipliers[j].abs() * broken(j)).sum();
                if (0..form.m).all(|j| broken(j) <= 1e-12 * local.constraint_size(j)) {
                    if values[0] + owed < local.values[0] - margin {
                        return Some(x);
                    }
                    if multipliers.iter().all(|&multiplier| multiplier == 0.0) {
                        break;
                    }
                }
                let (back, _) = self.system.solve(|_| 0.0, |j| -values[1 + j]);
                x.iter_mut().zip(back).for_each(|(x, change)| *x += change);
            }
        }
        None
    }
}
