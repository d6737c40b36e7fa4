//! Searches for a better point near a KKT point, where second derivatives do not settle the matter.

use super::curvature::SecondOrder;
use super::multipliers::{at_bounds, is_active};
use crate::standard::signed;

/// The scaled curvature that holds a probe at its place along a valley, as it settles across it.
const DAMPING: f64 = 1e-2;
/// How many scales a level direction is followed. Beyond that, rounding hides any fall.
const FARTHEST: f64 = 1e13;

impl SecondOrder<'_> {
    /// The largest change in a variable, over its scale.
    pub(super) fn length(&self, step: &[f64]) -> f64 {
        let shares = step.iter().zip(&self.local.scale).map(|(step, scale)| (step / scale).abs());
        shares.fold(0.0, f64::max)
    }

    /// The point so many times `step` away, within the bounds.
    pub(super) fn moved(&self, step: &[f64], times: f64) -> Vec<f64> {
        let mut x: Vec<f64> = self.local.x.iter().zip(step).map(|(x, d)| x + times * d).collect();
        self.form.clamp(&mut x);
        x
    }

    /// A better point along either sense of `direction`.
    pub(super) fn along_line(&mut self, direction: &[f64], gap: f64) -> Option<Vec<f64>> {
        let margin = self.margin(gap);
        both_ways(0..12).find_map(|step| self.better_near(self.moved(direction, step), margin))
    }

    /// A better point on the floor of a valley that sets out along `direction` and then bends, as
    /// that of (y − x²)(y − 3x²) does. It leaves the system factored with another shift.
    pub(super) fn along_valley(
        &mut self,
        direction: &[f64],
        shift: f64,
        gap: f64,
    ) -> Option<Vec<f64>> {
        let (form, margin) = (self.form, self.margin(gap));
        self.system.factor(shift + DAMPING).then_some(())?;
        let weights = [&[1.0], self.multipliers].concat();
        let (mut jacobian, mut slopes) = (self.local.jacobian.clone(), self.local.gradient.clone());
        both_ways(1..5).find_map(|step| {
            let mut x = self.moved(direction, step);
            for _ in 0..3 {
                form.jacobian(&x, &mut jacobian).then_some(())?;
                form.backward(&jacobian, &weights, &mut slopes, signed);
                let held = &self.residuals.bound_multipliers;
                let across = self.system.solve(|i| held[i] - slopes[i], |_| 0.0).0.to_vec();
                (self.length(&across) <= step.abs()).then_some(())?;
                x.iter_mut().zip(across).for_each(|(x, change)| *x += change);
                form.clamp(&mut x);
            }
            self.better_near(x, margin)
        })
    }

    /// A better point that Newton steps lead on to with no rise between. Just short of an
    /// inflection, as of x⁵, the slope is as good as zero and the curvature is still positive.
    pub(super) fn past_inflection(&mut self, gap: f64) -> Option<Vec<f64>> {
        let (step, fall) = self.second_step(&self.weights())?;
        let noise = self.local.noise(self.form, self.multipliers);
        // At an ordinary optimum the first point is already higher by more than rounding.
        let visible = (1e3 * noise / fall.abs()).sqrt().min(1e-3 / self.length(&step)).max(4.0);
        self.walk(&step, visible, 1.0, gap)
    }

    /// A better point at the edge of a plateau along `direction`, as in the tail of an exponential, or
    /// far down a valley that is all but level.
    pub(super) fn across_plateau(&mut self, direction: &[f64], gap: f64) -> Option<Vec<f64>> {
        [1e-3, -1e-3].into_iter().find_map(|first| self.walk(direction, first, FARTHEST, gap))
    }

    /// A better point beside variables on which no function has a slope. A derivative is that of one
    /// side, so this is how x² − |x| looks at zero.
    pub(super) fn beside_kink(&mut self, gap: f64) -> Option<Vec<f64>> {
        let Self { form, local, .. } = *self;
        let is_level = |i: usize| local.gradient_terms[i] == 0.0 && !form.is_fixed(i);
        (0..form.n).any(is_level).then_some(())?;
        let margin = self.margin(gap);
        [(1.0, 1), (-1.0, 1), (1.0, -1), (-1.0, -1)].into_iter().find_map(|(side, turn)| {
            let mut sign = side;
            let step = (0..form.n).map(|i| {
                sign *= f64::from(if is_level(i) { turn } else { 1 });
                if is_level(i) { sign * local.scale[i] } else { 0.0 }
            });
            self.better_near(self.moved(&step.collect::<Vec<_>>(), 1e-4), margin)
        })
    }

    /// Goes ever further, from so many `times` the step and up to so many `scales`, until the
    /// Lagrangian rises. A dip may lie just before the rise, so the last stretch is then halved again
    /// and again. Gives the last point of a fall.
    fn walk(&mut self, step: &[f64], mut times: f64, scales: f64, gap: f64) -> Option<Vec<f64>> {
        let Self { form, local, multipliers, .. } = *self;
        let (weights, noise) = (self.weights(), local.noise(form, multipliers));
        let (margin, length) = (self.margin(gap), self.length(step));
        let farthest = scales / length;
        (times.abs() <= farthest && farthest.is_finite()).then_some(())?;
        let (mut values, mut terms) = (local.values.clone(), local.terms.clone());
        let (mut level, mut risen, mut lowest, mut better) = (None, None, 0.0, None);
        for _ in 0..80 {
            let x = self.moved(step, times);
            let is_defined = form.values(&x, &mut values);
            let changes = values.iter().zip(&local.values).map(|(to, from)| to - from);
            let rise: f64 = weights.iter().zip(changes).map(|(y, change)| y * change).sum();
            // What rounding has gained on the way.
            let mut grown = 0.0;
            if times.abs() * length > 1.0 {
                form.problem.term_sizes(&x, &mut terms);
                let sizes: f64 = weights.iter().zip(&terms).map(|(y, terms)| y.abs() * terms).sum();
                let slopes: f64 =
                    step.iter().zip(&local.gradient_terms).map(|(d, it)| d.abs() * it).sum();
                let bent = (8.0 * form.accuracy * times * length).powi(2) * local.bending;
                grown = 16.0 * f64::EPSILON * (sizes + times.abs() * slopes) + bent;
            }
            let falls = is_defined && rise < lowest - 2.0 * (margin + grown);
            match falls.then(|| self.better_near(x, margin + grown)) {
                Some(Some(x)) => (lowest, better) = (rise, Some(x)),
                Some(None) => break,
                None if better.is_some() => break,
                None => {}
            }
            let is_level = is_defined && rise <= 4.0 * noise + grown;
            *(if is_level { &mut level } else { &mut risen }) = Some(times);
            times = match (level?, risen) {
                (near, None) if near.abs() < farthest => (4.0 * near).clamp(-farthest, farthest),
                (near, Some(far)) if far / near > 1.01 => 0.5 * (near + far),
                _ => break,
            };
        }
        better
    }

    /// The weights of the rows in the Lagrangian. A distant constraint can take up a very small
    /// slope, but does not hold the point.
    fn weights(&self) -> Vec<f64> {
        let Self { form, local, multipliers, .. } = *self;
        let price = |j: usize| if is_active(form, local, j) { multipliers[j] } else { 0.0 };
        std::iter::once(1.0).chain((0..form.m).map(price)).collect()
    }

    /// The second of two Newton steps, and what it would gain. The first leaves nothing to do in the
    /// directions that have ordinary curvature.
    fn second_step(&mut self, weights: &[f64]) -> Option<(Vec<f64>, f64)> {
        let Self { form, local, residuals, .. } = *self;
        let is_held = |i: usize| {
            residuals.bound_multipliers[i] != 0.0 && at_bounds(form, local, i) != (false, false)
        };
        let mut slopes = vec![0.0; form.columns()];
        let mut step_from = |this: &mut Self, jacobian: &[f64]| {
            form.backward(jacobian, weights, &mut slopes, signed);
            let downhill = |i: usize| if is_held(i) { 0.0 } else { -slopes[i] };
            let step = this.system.solve(downhill, |_| 0.0).0;
            (step.to_vec(), step.iter().enumerate().map(|(i, step)| step * downhill(i)).sum())
        };
        let (first, _) = step_from(self, &local.jacobian);
        let mut jacobian = vec![0.0; local.jacobian.len()];
        form.jacobian(&self.moved(&first, 1.0), &mut jacobian).then(|| step_from(self, &jacobian))
    }

    /// By how much a point must be lower than `gap` and rounding explain.
    fn margin(&self, gap: f64) -> f64 {
        let noise = self.local.noise(self.form, self.multipliers);
        10.0 * (gap + noise) + 1e-9 * self.local.objective_size
    }

    /// Takes `x` back onto the constraints, and returns it if it is then lower by `margin`.
    fn better_near(&mut self, mut x: Vec<f64>, margin: f64) -> Option<Vec<f64>> {
        let Self { form, local, multipliers, .. } = *self;
        let mut values = local.values.clone();
        for _ in 0..8 {
            form.values(&x, &mut values).then_some(())?;
            let broken = |j: usize| form.violation(j, values[1 + j]);
            let owed: f64 = (0..form.m).map(|j| 2.0 * multipliers[j].abs() * broken(j)).sum();
            if (0..form.m).all(|j| broken(j) <= 1e-12 * local.constraint_size(j)) {
                if values[0] + owed < local.values[0] - margin {
                    return Some(x);
                }
                multipliers.iter().any(|&multiplier| multiplier != 0.0).then_some(())?;
            }
            let (back, _) = self.system.solve(|_| 0.0, |j| -values[1 + j]);
            x.iter_mut().zip(back).for_each(|(x, change)| *x += change);
            form.clamp(&mut x);
        }
        None
    }
}

/// ±4⁻ⁿ for each n.
fn both_ways(powers: std::ops::Range<i32>) -> impl Iterator<Item = f64> {
    powers.map(|power| 0.25_f64.powi(power)).flat_map(|step| [step, -step])
}
