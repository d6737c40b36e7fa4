//! Branch and bound by good_lp, none of whose answers is passed on unchecked.

use super::linear::Linear;
use super::scaled::{Reply, Scaled};
use super::{Fixed, Outcome, Point, Search};
use crate::{ProblemError, Solver, Status};

/// How many of the back end's choices may turn out not to be feasible.
const MOST_ROUNDS: usize = 300;
/// Costs that differ by this share of their terms count as equal.
const TOLERANCE: f64 = 1e-7;

impl Search<'_> {
    pub(super) fn milp(&mut self) -> Result<Outcome, ProblemError> {
        if !self.problem.is_linear() {
            return Err(ProblemError::NotLinear);
        }
        let mut program = Scaled::new(Linear::of(self.problem)?, self.problem.layout());
        let mut best: Option<Point> = None;
        for _ in 0..MOST_ROUNDS {
            self.steps += 1;
            let x = match (program.solve(self.time_left()), best.take()) {
                (Reply::Best(x), held) => {
                    best = held;
                    x
                }
                (Reply::Infeasible, Some(best)) => return self.confirmed(best, &program),
                (Reply::Infeasible, None) => return self.without_optimum(Status::Infeasible),
                (Reply::Unbounded, _) => return self.without_optimum(Status::Unbounded),
                (Reply::Failed(_), _) if self.time_left().is_zero() => {
                    return Ok(self.out_of_time());
                }
                (Reply::Failed(cause), _) => return Ok(doubted(&format!("failed: {cause}"))),
            };
            match self.feasible(&x) {
                Some(point) => point.keep_if_best(&mut best),
                None if self.is_all_binary() => {}
                None => match self.complete(&x)? {
                    Outcome::Optimal(point) => point.keep_if_best(&mut best),
                    Outcome::Infeasible(_) => {}
                    end => return Ok(end),
                },
            }
            // The back end's tolerances only widen the problem, so its cost is a bound on the rest.
            let (bound, size) = program.cost(&x);
            if let Some(best) = best.take_if(|it| program.cost(&it.x).0 <= bound + TOLERANCE * size)
            {
                return self.confirmed(best, &program);
            }
            program.exclude(&x);
        }
        match self.without_optimum(Status::Infeasible)? {
            infeasible @ Outcome::Infeasible(_) => Ok(infeasible),
            _ => Ok(doubted("keeps giving points that break a constraint")),
        }
    }

    /// An optimum, unless a change of one choice, or of the continuous variables, improves on it.
    fn confirmed(&self, best: Point, program: &Scaled) -> Result<Outcome, ProblemError> {
        let (cost, size) = program.cost(&best.x);
        let is_better = |x: &[f64]| {
            let (other, other_size) = program.cost(x);
            other < cost - 10.0 * TOLERANCE * size.max(other_size)
        };
        let is_beaten = self.problem.layout().binaries().iter().any(|&i| {
            let mut x = best.x.clone();
            x[i] = 1.0 - x[i];
            is_better(&x) && self.feasible(&x).is_some()
        });
        let is_beaten = is_beaten
            || (!self.is_all_binary()
                && match self.complete(&best.x)? {
                    Outcome::Optimal(other) => is_better(&other.x),
                    Outcome::Unbounded => return Ok(Outcome::Unbounded),
                    _ => false,
                });
        Ok(if is_beaten {
            doubted("gave a point that is not the best")
        } else {
            Outcome::Optimal(best)
        })
    }

    /// There is no point to test, so another method must bear the back end out.
    fn without_optimum(&mut self, claimed: Status) -> Result<Outcome, ProblemError> {
        if claimed == Status::Infeasible {
            let relaxed = Solver::Kkt.solve(&Fixed::relaxed(self.problem))?;
            if relaxed.status == Status::Infeasible {
                return Ok(Outcome::Infeasible(relaxed.conflict));
            }
        }
        Ok(match self.enumerate() {
            Ok(outcome @ (Outcome::Infeasible(_) | Outcome::Unbounded)) => outcome,
            _ => doubted(&format!("calls the problem {claimed}, which could not be confirmed")),
        })
    }
}

fn doubted(what: &str) -> Outcome {
    Outcome::Unsettled(format!("the linear-programming back end {what}"))
}
