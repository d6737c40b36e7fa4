//! A search by grids alone, which takes no derivative and trusts only what is beyond rounding.

use std::f64::consts::TAU;

use crate::random_model::{Function, RandomModel};

type Point = [f64; 2];

impl RandomModel {
    /// The most that the objective can be at `point`, if that is feasible whatever the rounding.
    pub fn value_if_feasible(&self, point: Point) -> Option<f64> {
        let is_within =
            (0..2).all(|i| self.bounds[i].0 <= point[i] && point[i] <= self.bounds[i].1);
        let holds = |it: &Function| (f64::MIN..=0.0).contains(&it.at(point).most());
        (is_within && self.equations.is_empty() && self.inequalities.iter().all(holds))
            .then_some(())?;
        let mut values = self.objectives.iter().map(|it| it.at(point).most());
        values.try_fold(f64::MIN, |most, value| value.is_finite().then(|| most.max(value)))
    }

    /// The least value on a grid of both signs, fine near 1 and ever coarser out to 1e±60.
    pub fn least_on_grid(&self) -> Option<(f64, Point)> {
        let near = (1..=40).map(|step| 0.17 * f64::from(step));
        let powers = [1, 2, 3, 4, 6, 9, 14, 30, 60].into_iter().flat_map(|it| [it, -it]);
        let sizes: Vec<f64> = near.chain(powers.map(|power| 10_f64.powi(power))).collect();
        let axis = |(lower, upper): (f64, f64)| -> Vec<f64> {
            let all = sizes.iter().flat_map(|&size| [size, -size]).chain([0.0, lower, upper]);
            all.filter(|&at| at.is_finite() && lower <= at && at <= upper).collect()
        };
        let (xs, ys) = (axis(self.bounds[0]), axis(self.bounds[1]));
        self.least(xs.iter().flat_map(|&x| ys.iter().map(move |&y| [x, y])))
    }

    /// The least value on a ring around `centre`, whose radius is relative to each coordinate or to 1.
    pub fn least_on_ring(&self, centre: Point, radius: f64) -> Option<(f64, Point)> {
        let reach = centre.map(|at| radius * at.abs().max(1.0));
        let ring = (0..720).map(|step| {
            let (sin, cos) = (TAU * f64::from(step) / 720.0).sin_cos();
            [0, 1].map(|i| {
                (centre[i] + reach[i] * [cos, sin][i]).clamp(self.bounds[i].0, self.bounds[i].1)
            })
        });
        // A bound folds part of the ring onto its centre.
        self.least(ring.filter(|at| (0..2).any(|i| (at[i] - centre[i]).abs() > 0.3 * reach[i])))
    }

    fn least(&self, points: impl Iterator<Item = Point>) -> Option<(f64, Point)> {
        let values = points.filter_map(|point| Some((self.value_if_feasible(point)?, point)));
        values.min_by(|a, b| a.0.total_cmp(&b.0))
    }
}
