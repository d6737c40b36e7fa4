//! A line search for argmin's L-BFGS.
//!
//! argmin's own searches fail on a point where the cost is undefined, and stall once the cost no
//! longer changes in its last digit. This one backs away from the first, and judges by the slope in
//! the second case.

use std::cell::RefCell;

use argmin::core::{
    CostFunction, Error, Gradient, IterState, KV, LineSearch, Problem, Solver, State,
    TerminationReason,
};
use nalgebra::DVector;

type Vector = DVector<f64>;
type Point = IterState<Vector, Vector, (), (), (), f64>;

#[derive(Clone)]
pub(super) struct Wolfe<'a> {
    direction: Vector,
    /// How far rounding may move the cost.
    noise: f64,
    /// The point last accepted. L-BFGS drops its own when a search fails.
    accepted: &'a RefCell<Vector>,
}

impl<'a> Wolfe<'a> {
    pub fn new(noise: f64, accepted: &'a RefCell<Vector>) -> Self {
        Self { direction: Vector::zeros(0), noise, accepted }
    }
}

impl LineSearch<Vector, f64> for Wolfe<'_> {
    fn search_direction(&mut self, direction: Vector) {
        self.direction = direction;
    }

    /// L-BFGS scales its directions so that 1 is always the step to try first.
    fn initial_step_length(&mut self, _: f64) -> Result<(), Error> {
        Ok(())
    }
}

impl<O> Solver<O, Point> for Wolfe<'_>
where
    O: CostFunction<Param = Vector, Output = f64> + Gradient<Param = Vector, Gradient = Vector>,
{
    fn name(&self) -> &str {
        "weak Wolfe"
    }

    fn next_iter(
        &mut self,
        problem: &mut Problem<O>,
        mut state: Point,
    ) -> Result<(Point, Option<KV>), Error> {
        let (Some(origin), Some(gradient)) = (state.take_param(), state.take_gradient()) else {
            return Err(Error::msg("no point to search from"));
        };
        let (cost, slope) = (state.get_cost(), gradient.dot(&self.direction));
        let (mut short, mut long, mut step) = (0.0, f64::INFINITY, 1.0);
        for _ in 0..if slope < 0.0 { 40 } else { 0 } {
            let point = &origin + step * &self.direction;
            let trial_cost = problem.cost(&point)?;
            let trial_slope = problem.gradient(&point)?.dot(&self.direction);
            let falls = trial_cost <= cost + 1e-4 * step * slope;
            let falls_unseen = trial_cost <= cost + self.noise && trial_slope <= -0.8 * slope;
            if !(falls || falls_unseen) || trial_slope.is_nan() {
                long = step;
                let least = -slope * step * step / (2.0 * (trial_cost - cost - slope * step));
                step = if short > 0.0 {
                    (short + long) / 2.0
                } else {
                    least.max(0.05 * step).min(0.5 * step)
                };
                continue;
            }
            self.accepted.borrow_mut().copy_from(&point);
            if trial_slope >= 0.9 * slope {
                let found = state.param(point).cost(trial_cost);
                return Ok((found.terminate_with(TerminationReason::SolverConverged), None));
            }
            short = step;
            step = if long.is_finite() { (short + long) / 2.0 } else { 5.0 * step };
        }
        Err(Error::msg("no step meets the Wolfe conditions"))
    }
}
