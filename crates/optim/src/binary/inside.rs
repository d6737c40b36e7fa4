//! The continuous optimum of a choice without a solve in fractions, whose numbers grow to thousands
//! of digits in a large, dense basis. The witness is a point just inside the rows, and a [`Bound`].

use dashu_ratio::RBig;

use super::Clock;
use super::bound::Bound;
use super::domain::Domain;
use super::linear::{Linear, Row};
use super::number::Number;
use super::simplex::{End, Program, Simplex};

/// How far the point keeps from each inequality, as a share of its terms.
const CLEARANCE: f64 = 1e-13;
/// An equality has no inside. It may be missed by that much, up to this share of its constant.
const MOST_MISSED: f64 = 1e-10;
/// How much dearer than the optimum it may be, as a share of the objective.
const TOLERANCE: f64 = 1e-10;

/// A choice's program for the continuous variables, in both arithmetics.
pub(super) struct Remainder<'a> {
    pub linear: &'a Linear,
    pub choice: &'a [f64],
    pub rough: Program<f64>,
    pub exact: Program<RBig>,
}

impl Remainder<'_> {
    /// Values of the continuous variables that meet the rows, but for what is `excused`, and are as
    /// good as any. `simplex` holds an optimum, at which the objective is about `objective`.
    pub fn point_inside(
        &self,
        simplex: &mut Simplex<f64>,
        excused: &[f64],
        objective: f64,
        clock: &Clock,
    ) -> Option<Vec<f64>> {
        let (linear, mut narrowed) = (self.linear, self.rough.clone());
        let size = |row: &Row| row.terms.iter().map(|&(j, it)| (it * simplex.x[j]).abs()).sum();
        let sizes: Vec<f64> = linear.rows.iter().map(size).collect();
        for i in (0..sizes.len()).filter(|&i| !linear.rows[i].is_equality) {
            narrowed.limits[i] -= CLEARANCE * sizes[i];
        }
        let End::Optimal = simplex.solve(&narrowed, clock) else { return None };
        let within = |j: usize| match linear.is_binary[j] {
            true => 0.0,
            false => simplex.x[j].max(linear.lower[j]).min(linear.upper[j]),
        };
        let values: Vec<f64> = (0..self.choice.len()).map(within).collect();
        if !values.iter().all(|it| it.is_finite()) {
            return None;
        }
        for (i, row) in linear.rows.iter().enumerate() {
            let terms = row.whole_terms::<RBig>().map(|(j, slope)| slope * RBig::of(values[j]));
            let excess = terms.fold(-&self.exact.limits[i], |sum, term| sum + term);
            let missed = (CLEARANCE * sizes[i]).min(MOST_MISSED * self.rough.limits[i].abs());
            let allowed = excused[i] + if row.is_equality { missed } else { 0.0 };
            if (row.is_equality || excess > RBig::ZERO) && excess.magnitude() > allowed {
                return None;
            }
        }
        let x: Vec<f64> =
            values.iter().zip(self.choice).map(|(value, choice)| value + choice).collect();
        let mut domain = Domain::new(linear);
        linear.binaries().for_each(|j| domain.fix(j, x[j]));
        let terms: f64 = values.iter().zip(&linear.costs).map(|(x, cost)| (x * cost).abs()).sum();
        let is_best = domain.propagate(linear, Some(&linear.cutoff(&x)))
            && Bound::new(linear, &domain, simplex.multipliers(), Some(&x)).value.abs()
                <= TOLERANCE * terms.min(objective.abs());
        is_best.then_some(values)
    }
}
