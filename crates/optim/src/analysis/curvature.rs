//! The second-order test: what a Newton step would still gain, and whether the point is a saddle.

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::Curvature;
use super::multipliers::{at_bounds, hessian_rounding, is_active};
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

/// What the second-order test finds.
pub(crate) struct Finding {
    pub curvature: Curvature,
    /// What a Newton step and the slack in the constraints would gain, in the objective's unit.
    pub gain: f64,
    /// The gap of [`super::Analysis`].
    pub gap: f64,
}

impl SecondOrder<'_> {
    pub fn test(&mut self) -> Finding {
        self.load(false);
        let is_positive = self.system.factor(-FLAT);
        let Some(shift) = (if is_positive { Some(0.0) } else { self.system.factor_from(FLAT) })
        else {
            return Finding { curvature: Curvature::Unknown, gain: 0.0, gap: f64::INFINITY };
        };
        let (step, gain) = self.newton_step();
        let rounding = 10.0 * self.local.noise(self.form, self.multipliers);
        let hidden = self.hidden_gain(&step);
        // At a multiple root, as of x⁴, no estimate of the gain is small beside the objective.
        let is_root = hidden > rounding && self.is_root(&step, rounding);
        let foreseen = gain + if is_root { 0.0 } else { hidden } - rounding;
        let gap = if foreseen <= 0.0 { 0.0 } else { foreseen / self.size_for(gain) };
        let curvature = match self.past_inflection(gain).or_else(|| self.beside_kink(gain)) {
            Some(better) => Curvature::Negative { better },
            None if is_positive && !is_root => Curvature::Positive,
            None => self.probe(shift, gain, step),
        };
        Finding { curvature, gain, gap }
    }

    /// The curvature where the Hessian is positive only with `shift` added.
    fn probe(&mut self, shift: f64, gap: f64, newton_step: Vec<f64>) -> Curvature {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
        let mut direction = Vec::new();
        for _ in 0..3 {
            let scales = &self.local.scale[..self.form.n];
            direction =
                self.softest_in(scales.iter().map(|it| it * rng.random_range(-1.0..1.0)).collect());
            if let Some(better) = self.along_line(&direction, gap) {
                return Curvature::Negative { better };
            }
        }
        let downhill = self.softest_in(newton_step);
        let beyond =
            [&direction, &downhill].into_iter().find_map(|it| self.across_plateau(it, gap));
        if let Some(better) = beyond.or_else(|| self.along_valley(&direction, shift, gap)) {
            return Curvature::Negative { better };
        }
        if shift <= CLEARLY_NEGATIVE {
            return Curvature::Flat;
        }
        // The curvature may be negative only in directions that a constraint with no multiplier forbids.
        self.load(true);
        if self.system.factor(CLEARLY_NEGATIVE) { Curvature::Flat } else { Curvature::Unknown }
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
            let rounding = hessian_rounding(form, local, i);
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

    /// The Newton step, and what it and the slack in the constraints would gain.
    fn newton_step(&mut self) -> (Vec<f64>, f64) {
        // Beside an objective of zero, even the rounding in a slope would be a gain.
        let slope = |i: usize| {
            let slope = self.local.gradient[i] - self.residuals.bound_multipliers[i];
            if slope.abs() > 2.0 * f64::EPSILON * self.local.gradient_terms[i] {
                slope
            } else {
                0.0
            }
        };
        let (step, _) = self.system.solve(|i| -slope(i), |_| 0.0);
        let decrement: f64 = step.iter().enumerate().map(|(i, step)| step * slope(i)).sum();
        (step.to_vec(), self.residuals.slack_worth + 0.5 * decrement.abs())
    }

    /// The size against which `gain` is judged. An objective on its way to zero borrows one from its
    /// slope, but one that would keep most of its value has no need of a slope that nothing holds.
    fn size_for(&self, gain: f64) -> f64 {
        let local = self.local;
        if gain >= 0.1 * local.terms[0] {
            return local.objective_size;
        }
        let slopes = local.gradient.iter().zip(&self.residuals.bound_multipliers).zip(&local.x);
        let loose: f64 = slopes.map(|((slope, held), x)| ((slope - held) * x).abs()).sum();
        local.objective_size.min(local.terms[0] + 1e-3 * (local.sensitivity[0] - loose).max(0.0))
    }

    /// The slope that only the allowance for rounding in the Hessian resists, over one scale of each
    /// variable. Along a valley so narrow, the Newton step says nothing of how far the floor falls.
    fn hidden_gain(&self, step: &[f64]) -> f64 {
        let resisted = step.iter().zip(&self.local.inner_terms).map(|(step, terms)| step * terms);
        8.0 * f64::EPSILON * resisted.map(f64::abs).sum::<f64>()
    }

    /// Whether the objective is zero to within `rounding`, and far from that a little way along `step`.
    fn is_root(&self, step: &[f64], rounding: f64) -> bool {
        let (terms, length) = (self.local.terms[0], self.length(step));
        terms <= rounding
            && length > 0.0
            && self.form.problem.objective(&self.moved(step, 1e-2 / length)).abs() > 1e6 * terms
    }

    /// The part of `direction` along which the curvature is least, by inverse iteration. It changes no
    /// variable by more than its own scale.
    fn softest_in(&mut self, mut direction: Vec<f64>) -> Vec<f64> {
        let (scale, size) = (&self.local.scale[..self.form.n], self.local.row_scale[0]);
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
}
