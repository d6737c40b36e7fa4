//! The nearest point at which the constraints take given values, by Gauss–Newton steps on an active set.

use crate::local::Local;
use crate::newton::NewtonSystem;
use crate::standard::Standard;

const MOST_STEPS: usize = 12;

/// What a constraint's value is to become.
#[derive(Clone, Copy)]
pub(crate) struct Goal {
    pub value: f64,
    pub tolerance: f64,
    /// Whether a lower value misses the goal too.
    pub is_two_sided: bool,
}

/// A point within the bounds, with the objective and the constraints there.
pub(crate) struct Point {
    pub x: Vec<f64>,
    pub values: Vec<f64>,
}

/// Steps from the point of `local`, which must have been weighed, with the slopes there.
pub(crate) struct Projection<'a> {
    pub form: &'a Standard<'a>,
    pub local: &'a Local,
    pub system: &'a mut NewtonSystem,
}

impl Projection<'_> {
    /// A point that meets every goal, and differs in each variable by at most `reach` times its scale.
    /// The variables that `is_held` picks stay as they are.
    pub fn onto(
        &mut self,
        goals: &[Goal],
        reach: f64,
        is_held: impl Fn(usize) -> bool,
    ) -> Option<Point> {
        let Self { form, local, .. } = *self;
        let mut point = Point { x: local.x.clone(), values: local.values.clone() };
        let mut held: Vec<bool> = (0..form.n).map(|i| form.is_fixed(i) || is_held(i)).collect();
        let mut active: Vec<bool> = goals.iter().map(|goal| goal.is_two_sided).collect();
        for _ in 0..MOST_STEPS {
            let off: Vec<f64> =
                goals.iter().zip(&point.values[1..]).map(|(goal, at)| at - goal.value).collect();
            let misses = |j: usize| {
                (if goals[j].is_two_sided { off[j].abs() } else { off[j] }) > goals[j].tolerance
            };
            if !(0..form.m).any(misses) {
                return Some(point);
            }
            (0..form.m).for_each(|j| active[j] |= misses(j));
            let step = self.step(goals, &off, &held, &mut active)?;
            for (i, x) in point.x.iter_mut().enumerate() {
                let wanted = *x + step[i];
                *x = wanted.max(form.layout.lower()[i]).min(form.layout.upper()[i]);
                held[i] |= *x != wanted;
                ((*x - local.x[i]).abs() <= reach * local.scale[i]).then_some(())?;
            }
            form.values(&point.x, &mut point.values);
            // A value that overflows downward still meets its limit.
            point.values.iter().all(|&value| value < f64::INFINITY).then_some(())?;
        }
        None
    }

    /// The shortest step that takes away `off` from the active constraints. A one-sided goal that
    /// would have to pull the point toward its limit leaves the set.
    fn step(
        &mut self,
        goals: &[Goal],
        off: &[f64],
        held: &[bool],
        active: &mut [bool],
    ) -> Option<Vec<f64>> {
        let Self { form, local, .. } = *self;
        for (i, stiffness) in self.system.stiffness.iter_mut().enumerate() {
            *stiffness = if held[i] { f64::INFINITY } else { local.scale[i].powi(-2) };
        }
        for is_last in [false, false, true] {
            for (compliance, &active) in self.system.compliance.iter_mut().zip(&*active) {
                *compliance = if active { 0.0 } else { f64::INFINITY };
            }
            self.system.load_least_squares(form, local).then_some(())?;
            let (step, multipliers) = self.system.solve(|_| 0.0, |j| -off[j]);
            let pulls = |j: usize| !goals[j].is_two_sided && multipliers[j] < 0.0;
            if is_last || !(0..form.m).any(pulls) {
                return Some(step.to_vec());
            }
            (0..form.m).for_each(|j| active[j] &= !pulls(j));
        }
        None
    }
}
