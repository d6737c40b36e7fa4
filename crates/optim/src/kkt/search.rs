//! The line search.
//!
//! Each step is tried along two paths with the same tangent. On the straight one, linear
//! constraints stay met. On the geometric one each variable changes by a factor, so a product such
//! as x·y stays put; that follows the narrow curved valleys of well-fitted models, on which a
//! straight step has to be tiny.

use super::barrier::Barrier;
use super::direction::Direction;
use super::sums;
use crate::local::Local;
use crate::newton::NewtonSystem;
use crate::standard::Standard;

/// The share of the predicted fall in merit that a step must deliver.
const SUFFICIENT: f64 = 1e-4;
/// A variable whose step is more than this many times its size always moves straight.
const LARGEST_EXPONENT: f64 = 2.0;
const MOST_CORRECTIONS: usize = 4;

/// What a search starts from.
pub(super) struct Line<'a> {
    pub form: &'a Standard<'a>,
    pub local: &'a Local,
    pub barrier: &'a Barrier,
    pub direction: &'a Direction,
    /// The rate at which the merit function falls.
    pub slope: f64,
    pub noise: f64,
    /// The share of the distance to a wall that one step may cover.
    pub share: f64,
}

/// The point last tried.
pub(super) struct Search {
    pub x: Vec<f64>,
    pub values: Vec<f64>,
    pub slacks: Vec<f64>,
    /// The slacks as the step moves them, before they are fitted to the constraints.
    stepped: Vec<f64>,
    geometric: bool,
}

impl Search {
    pub fn new(form: &Standard) -> Self {
        let slacks = vec![0.0; form.m];
        Self {
            x: vec![0.0; form.n],
            values: vec![0.0; 1 + form.m],
            stepped: slacks.clone(),
            slacks,
            geometric: false,
        }
    }

    /// Finds an acceptable point and returns the step to it. With `expand`, steps above 1 are tried.
    pub fn run(&mut self, line: &Line, system: &mut NewtonSystem, expand: bool) -> Option<f64> {
        let longest = line.direction.longest_step(line.local, line.barrier, line.share);
        let mut step: f64 = 1.0;
        for _ in 0..30 {
            // Beyond the longest step the walls hold variables back, and less can be promised.
            let enough = SUFFICIENT * step.min(longest) * line.slope + line.noise;
            for _ in 0..2 {
                let change = self.step(line, step);
                if change <= enough {
                    return Some(if step == 1.0 {
                        self.improve(line, change, expand)
                    } else {
                        step
                    });
                }
                if step > 1e-3 && self.mend(line, system, step, change, enough) {
                    return Some(step);
                }
                self.geometric = !self.geometric;
            }
            step = if step > longest { (step / 4.0).max(longest) } else { step / 3.0 };
            if step < 0.01 && step > longest {
                step = longest;
            }
        }
        None
    }

    /// Given an accepted full step, looks at the other path if this one bent away from the
    /// prediction, and further along if the direction was damped.
    fn improve(&mut self, line: &Line, mut best: f64, expand: bool) -> f64 {
        let mut step = 1.0;
        if !expand && best <= 0.25 * line.slope + line.noise {
            return step;
        }
        self.geometric = !self.geometric;
        let other = self.step(line, step);
        if other < best {
            best = other;
        } else {
            self.geometric = !self.geometric;
        }
        while expand && step < 64.0 {
            let further = self.step(line, 2.0 * step);
            if further < best - line.noise && self.keeps_constraints(line) {
                (step, best) = (2.0 * step, further);
            } else {
                break;
            }
        }
        self.step(line, step);
        step
    }

    /// The penalties only hold near the point at which they were set.
    fn keeps_constraints(&self, line: &Line) -> bool {
        (0..line.form.m).all(|j| {
            let before = (line.local.values[1 + j] + line.barrier.slacks[j]).abs();
            (self.values[1 + j] + self.slacks[j]).abs()
                <= before.max(1e-2 * line.local.row_scale[1 + j])
        })
    }

    fn step(&mut self, line: &Line, step: f64) -> f64 {
        for ((trial, &x), &change) in self.x.iter_mut().zip(&line.local.x).zip(&line.direction.x) {
            let change = step * change;
            let bends = self.geometric && change.abs() < LARGEST_EXPONENT * x.abs();
            *trial = x + if bends { x * exp_m1(change / x) } else { change };
        }
        for &j in &line.barrier.inequalities {
            self.stepped[j] = line.barrier.slacks[j] + step * line.direction.slacks[j];
        }
        self.evaluate(line)
    }

    /// Corrects a rejected trial point for as long as that gains much, and tells whether its change
    /// in merit is then `enough`.
    fn mend(
        &mut self,
        line: &Line,
        system: &mut NewtonSystem,
        step: f64,
        mut change: f64,
        enough: f64,
    ) -> bool {
        for _ in 0..if change.is_finite() { MOST_CORRECTIONS } else { 0 } {
            let corrected = self.correct(line, system, step);
            if corrected <= enough || corrected > 0.25 * change {
                return corrected <= enough;
            }
            change = corrected;
        }
        false
    }

    /// Takes back what curvature has added to the constraints' residuals and to the intermediates.
    fn correct(&mut self, line: &Line, system: &mut NewtonSystem, step: f64) -> f64 {
        let Line { local, barrier, .. } = line;
        let slopes = self.unforeseen_slopes(line, step);
        if line.form.m == 0 && slopes.is_none() {
            return f64::INFINITY;
        }
        let slope = |i: usize| slopes.as_ref().map_or(0.0, |slopes| -slopes[i]);
        let foreseen = |j: usize| (1.0 - step) * (local.values[1 + j] + barrier.slacks[j]);
        let (x, y) = system.solve(slope, |j| foreseen(j) - self.values[1 + j] - self.stepped[j]);
        self.x.iter_mut().zip(x).for_each(|(trial, change)| *trial += change);
        for &j in &barrier.inequalities {
            self.stepped[j] -= barrier.slacks[j] / barrier.multipliers[j] * y[j];
        }
        self.evaluate(line)
    }

    fn unforeseen_slopes(&self, line: &Line, step: f64) -> Option<Vec<f64>> {
        let Line { form, local, barrier, direction, .. } = line;
        let multipliers = barrier.multipliers.iter().zip(&direction.multipliers);
        let multipliers = multipliers.map(|(multiplier, change)| multiplier + step * change);
        let foreseen = sums::foreseen(local, &direction.sums, step);
        (!direction.sums.is_empty())
            .then(|| sums::unforeseen_slopes(form, local, &self.x, multipliers, foreseen))?
    }

    /// Holds the trial point off the walls, and returns its change in merit.
    fn evaluate(&mut self, line: &Line) -> f64 {
        let Line { local, barrier, .. } = line;
        for wall in &barrier.walls {
            let least =
                ((1.0 - line.share) * wall.distance(&local.x)).max(f64::EPSILON * wall.at.abs());
            if wall.distance(&self.x) < least {
                self.x[wall.variable] = wall.at + wall.inward * least;
            }
        }
        if !line.form.values(&self.x, &mut self.values) {
            return f64::INFINITY;
        }
        for &j in &barrier.inequalities {
            self.stepped[j] = self.stepped[j].max((1.0 - line.share) * barrier.slacks[j]);
            // The true slack has the lower merit unless it is less than both of these.
            let room = -self.values[1 + j];
            let fits = room >= self.stepped[j].min(barrier.mu / barrier.penalties[j]);
            self.slacks[j] = if fits { room } else { self.stepped[j] };
        }
        let change = barrier.merit_change(local, &self.x, &self.values, &self.slacks);
        if change.is_finite() { change } else { f64::INFINITY }
    }
}

/// eᵗ − 1 for |t| < 2, as a quotient for which the factors at t and −t cancel exactly.
fn exp_m1(t: f64) -> f64 {
    t / (1.0 - t / 2.0 + t * t / 12.0)
}
