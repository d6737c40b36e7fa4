//! The witness that a point is feasible.
//!
//! A violation can look small beside terms that grow with the point and cancel, and far enough out
//! rounding hides it altogether. So a short step must lead to where each constraint holds to its
//! rounding. Where that is not small beside its *constants*, the step must carry it across its limit.

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::local::{Local, ratio};
use crate::newton::NewtonSystem;
use crate::projection::{Goal, Point, Projection};
use crate::standard::Standard;

/// The violation that counts as none: so many times a constraint's rounding, and no more than this
/// share of its constants.
const ROUNDINGS: f64 = 8.0;
const MOST_OF_CONSTANTS: f64 = 1e-8;
/// How far a constraint is carried across its limit, in multiples of its rounding. Constraints that
/// depend on each other follow random amounts of this size only once in so many times.
const CROSSING: f64 = 1e5;
/// The longest step to a witness, relative to the variables' scales.
const REACH: f64 = 1e-5;
/// How many constraints in a row a constant is handed through.
const MOST_HOPS: usize = 8;

/// The constraints at the point of `local`, which must have been weighed.
pub(crate) struct Feasibility<'a> {
    form: &'a Standard<'a>,
    local: &'a Local,
    /// How far rounding may have moved each constraint.
    rounding: Vec<f64>,
}

impl<'a> Feasibility<'a> {
    pub fn at(form: &'a Standard<'a>, local: &'a Local) -> Self {
        let mut rounding = vec![0.0; form.m];
        form.problem.constraint_rounding(&local.x, &mut rounding);
        for (j, error) in rounding.iter_mut().enumerate() {
            *error = error.max(4.0 * f64::EPSILON * local.constraint_size(j));
        }
        Self { form, local, rounding }
    }

    /// Zero if the point is shown to be feasible. Otherwise the most that a violation may be, relative
    /// to the constants of its constraint, and no less than an optimum may have.
    pub fn doubt(&self, system: &mut NewtonSystem) -> f64 {
        let form = self.form;
        if (0..form.m).all(|j| self.most_violation(j) == 0.0) {
            return 0.0;
        }
        let mut constants = self.local.felt_constants(form).split_off(1);
        if (0..form.m).any(|j| constants[j] == 0.0 && self.most_violation(j) > 0.0) {
            constants = self.constants_in_reach(&constants);
        }
        let forgiven: Vec<f64> = (0..form.m).map(|j| self.forgiven(j, constants[j])).collect();
        if (0..form.m).all(|j| self.most_violation(j) <= forgiven[j])
            || self.witness(system, &forgiven).is_some()
        {
            return 0.0;
        }
        let size = |j: usize| {
            if constants[j] > 0.0 { constants[j] } else { self.local.constraint_size(j) }
        };
        let share = |j: usize| ratio(self.most_violation(j), size(j));
        (0..form.m).map(share).fold(MOST_OF_CONSTANTS, f64::max).min(1.0)
    }

    /// The most that the objective can be at some point close by that is feasible beyond rounding.
    pub fn objective_when_strict(&self, system: &mut NewtonSystem) -> Option<f64> {
        let Self { form, local, .. } = *self;
        let (objective, mut rounding) =
            (self.witness(system, &vec![0.0; form.m])?, vec![0.0; 1 + form.m]);
        form.problem.rounding(&local.x, &mut rounding);
        Some(
            objective
                + rounding[0].max(4.0 * f64::EPSILON * (local.terms[0] + local.sensitivity[0])),
        )
    }

    /// The violation that counts as none. With no `constant` to lose, rounding is all that can be asked.
    fn forgiven(&self, j: usize, constant: f64) -> f64 {
        let rounding = ROUNDINGS * self.rounding[j];
        match constant {
            _ if self.local.constraint_size(j) + rounding < 1e-290 => 0.0,
            0.0 => rounding,
            _ => rounding.min(MOST_OF_CONSTANTS * constant),
        }
    }

    /// The violation, were rounding to have hidden all that it can.
    fn most_violation(&self, j: usize) -> f64 {
        let (value, rounding) = (self.local.values[1 + j], self.rounding[j]);
        ((if self.form.is_equality(j) { value.abs() } else { value }) + rounding).max(0.0)
    }

    /// Steps to where each violation is `forgiven`. A constraint whose rounding is more than that must
    /// be crossed instead: inward, or for an equality to both sides. Gives the highest objective met.
    fn witness(&self, system: &mut NewtonSystem, forgiven: &[f64]) -> Option<f64> {
        let Self { form, local, .. } = *self;
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
        let goal = |j: usize| {
            let (rounding, is_two_sided) = (self.rounding[j], form.is_equality(j));
            if 2.0 * rounding <= forgiven[j] {
                return Goal { value: 0.0, tolerance: forgiven[j] - rounding, is_two_sided };
            }
            let side = if is_two_sided && rng.random_bool(0.5) { 1.0 } else { -1.0 };
            let across = side * CROSSING * rounding * rng.random_range(1.0..2.0);
            let tolerance = if is_two_sided { rounding } else { across.abs() - 4.0 * rounding };
            Goal { value: across, tolerance, is_two_sided }
        };
        let mut goals: Vec<Goal> = (0..form.m).map(goal).collect();
        let mut projection = Projection { form, local, system };
        let Point { values, .. } = projection.onto(&goals, REACH, |_| false)?;
        if !goals.iter().any(|goal| goal.is_two_sided && goal.value != 0.0) {
            return Some(values[0]);
        }
        goals.iter_mut().filter(|goal| goal.is_two_sided).for_each(|goal| goal.value *= -1.0);
        Some(projection.onto(&goals, REACH, |_| false)?.values[0].max(values[0]))
    }

    /// Each constraint's constants. One that has none, such as `x == y`, takes the least that reaches
    /// it from an active constraint or bound, since it can hide a violation of those.
    fn constants_in_reach(&self, own: &[f64]) -> Vec<f64> {
        let Self { form, local, .. } = *self;
        let is_active = |j: usize| local.values[1 + j] >= -1e-6 * local.constraint_size(j);
        let mut rows = vec![f64::INFINITY; form.rows()];
        (0..form.m).filter(|&j| own[j] > 0.0 && is_active(j)).for_each(|j| rows[1 + j] = own[j]);
        let mut columns = vec![f64::INFINITY; form.columns()];
        for bounds in [form.layout.lower(), form.layout.upper()] {
            for (i, &bound) in bounds.iter().enumerate().filter(|(_, bound)| bound.is_normal()) {
                if (local.x[i] - bound).abs() <= 1e-6 * local.scale[i] {
                    columns[i] = columns[i].min(bound.abs());
                }
            }
        }
        let links = || {
            let entries = form.sparsity().jacobian.iter().zip(&local.jacobian);
            let entries =
                entries.map(|(&(row, at), slope)| (row as usize, at as usize, slope.abs()));
            entries.filter(|&(row, _, slope)| {
                row > 0 && slope > 0.0 && (row > form.m || is_active(row - 1))
            })
        };
        for _ in 0..MOST_HOPS {
            // A size is set once, so that it cannot shrink by going round a cycle.
            let known = columns.clone();
            for (row, column, slope) in links().filter(|link| known[link.1].is_infinite()) {
                columns[column] = columns[column].min(rows[row] / slope);
            }
            let known = rows.clone();
            for (row, column, slope) in links().filter(|link| known[link.0].is_infinite()) {
                rows[row] = rows[row].min(columns[column] * slope);
            }
            for row in form.m + 1..form.rows() {
                let size = rows[row].min(columns[form.column_of(row)]);
                (rows[row], columns[form.column_of(row)]) = (size, size);
            }
            if rows == known {
                break;
            }
        }
        let reached = |j: usize| if rows[1 + j].is_finite() { rows[1 + j] } else { own[j] };
        (0..form.m).map(reached).collect()
    }
}
