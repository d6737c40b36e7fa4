//! Everything that follows from one start: descents, the test of where they end, and the way on
//! from a saddle or from an infeasible point.

use super::elastic::Elastic;
use super::{ray, starts, tidy};
use crate::analysis::{Analysis, Curvature, Feasibility, Workbench};
use crate::budget::Budget;
use crate::descent::{Descent, Ending};
use crate::local::Local;
use crate::newton::NewtonSystem;
use crate::standard::Standard;
use crate::{Solver, Status, kkt, lagrangian};

const MOST_DESCENTS: usize = 8;
/// A sum of squared relative violations that is as good as none.
const NO_VIOLATION: f64 = 1e-18;

pub(super) struct Outcome {
    pub status: Status,
    pub ending: Ending,
    pub x: Vec<f64>,
    pub analysis: Analysis,
    pub conflict: Vec<String>,
    /// For a feasible point that is no optimum, a value that is surely reached close by, signed to be
    /// least. Its own may owe to rounding.
    pub attained: f64,
}

/// A local minimum of the violation.
struct Conflict {
    x: Vec<f64>,
    names: Vec<String>,
    /// The weights with which the slopes of the constraints cancel there.
    weights: Vec<f64>,
}

enum Restoration {
    Feasible(Vec<f64>),
    Infeasible(Conflict),
    Failed,
}

pub(super) struct Attempt<'a, 'b> {
    pub solver: Solver,
    pub bench: Workbench<'a>,
    pub budget: &'a mut Budget<'b>,
    /// An objective that is good enough; finite only while a feasible point is sought.
    pub target: f64,
    /// Whether a descent has failed to become feasible from a start at which restoration succeeded.
    pub needs_feasible_starts: bool,
}

impl Attempt<'_, '_> {
    pub fn run(&mut self, start: &[f64]) -> Outcome {
        let mut feasible = start.to_vec();
        let outcome = self.descend_until_stuck(start, &mut feasible);
        if outcome.analysis.is_feasible()
            || outcome.status == Status::Unbounded
            || self.is_restoring()
        {
            return outcome;
        }
        // A descent may lose the feasible point that it set out from, which is then the best known.
        self.bench.form.clamp(&mut feasible);
        let kept = Outcome { ending: outcome.ending, ..self.stay_at(feasible) };
        if kept.analysis.is_feasible() { kept } else { outcome }
    }

    /// Notes in `feasible` the last feasible point that it passes.
    fn descend_until_stuck(&mut self, start: &[f64], feasible: &mut Vec<f64>) -> Outcome {
        let sign = self.bench.form.layout.sense().sign();
        let (mut x, mut previous, mut restorations) = (start.to_vec(), f64::INFINITY, 0);
        let mut descents = 0;
        loop {
            let outcome = self.descend(x);
            descents += 1;
            let objective = sign * outcome.analysis.objective;
            if outcome.status == Status::Optimal
                || outcome.ending == Ending::OutOfBudget
                || objective <= self.target
            {
                return outcome;
            }
            if !self.is_restoring() && ray::is_unbounded(&mut self.bench, start, &outcome.x) {
                return Outcome { status: Status::Unbounded, ..outcome };
            }
            if outcome.analysis.is_feasible() {
                feasible.clone_from(&outcome.x);
            }
            x = if descents == MOST_DESCENTS {
                return outcome;
            } else if let Curvature::Negative { better } = &outcome.analysis.curvature {
                better.clone()
            } else if !outcome.analysis.is_feasible() && restorations < 2 && !self.is_restoring() {
                restorations += 1;
                let stuck = outcome.ending == Ending::Stalled && restorations == 2;
                match self.restore(if stuck { &outcome.x } else { start }) {
                    Restoration::Feasible(x) => {
                        self.needs_feasible_starts |= restorations == 1;
                        feasible.clone_from(&x);
                        x
                    }
                    Restoration::Infeasible(conflict) if restorations == 1 => {
                        return self.infeasible(conflict);
                    }
                    _ if restorations == 1 => outcome.x,
                    _ => return outcome,
                }
            } else if objective < previous - 1e-7 * objective.abs() {
                previous = objective;
                outcome.x
            } else {
                return outcome;
            };
        }
    }

    /// `start`, made feasible first if an earlier start has shown the need.
    pub fn prepared(&mut self, start: Vec<f64>) -> Vec<f64> {
        match self.needs_feasible_starts.then(|| self.restore(&start)) {
            Some(Restoration::Feasible(x)) => x,
            _ => start,
        }
    }

    /// Whether a descent from `start` settles no lower than `objective`, which is signed to be least.
    pub fn settles_above(&mut self, start: &[f64], objective: f64) -> bool {
        self.budget.rival = objective;
        let Descent { x, ending, .. } = self.descent(&mut start.to_vec());
        self.budget.rival = f64::INFINITY;
        let form = self.bench.form;
        let reached = form.layout.sense().sign() * form.problem.objective(&x);
        ending == Ending::Outclassed
            || (ending == Ending::Settled && reached >= objective - 1e-8 * objective.abs())
    }

    /// A feasible point, if the solver that is not this attempt's own finds one from `start`.
    pub fn feasible_by_other_solver(&mut self, start: &[f64]) -> Option<Vec<f64>> {
        let own = self.solver;
        self.solver = if own == Solver::Kkt { Solver::Argmin } else { Solver::Kkt };
        let restoration = self.restore(start);
        self.solver = own;
        if let Restoration::Feasible(x) = restoration { Some(x) } else { None }
    }

    /// The outcome of going no further than `x`.
    pub fn stay_at(&mut self, x: Vec<f64>) -> Outcome {
        let analysis = self.bench.analyze(&x, None);
        self.outcome(Status::NotConverged, Ending::Stalled, x, analysis)
    }

    fn outcome(
        &mut self,
        status: Status,
        ending: Ending,
        x: Vec<f64>,
        analysis: Analysis,
    ) -> Outcome {
        let is_rival = status != Status::Optimal && analysis.is_feasible() && !self.is_restoring();
        let attained = is_rival.then(|| self.bench.attained_near(&x)).flatten();
        let attained = attained.unwrap_or(f64::INFINITY);
        Outcome { status, ending, x, analysis, conflict: Vec::new(), attained }
    }

    fn is_restoring(&self) -> bool {
        self.target > f64::NEG_INFINITY
    }

    /// Moves `x` within the bounds, and runs the solver from there.
    fn descent(&mut self, x: &mut [f64]) -> Descent {
        let Workbench { form, local, system } = &mut self.bench;
        starts::push_inside(form, x);
        match self.solver {
            Solver::Kkt => kkt::descend(form, system, local, x, self.target, self.budget),
            _ => lagrangian::descend(form, local, x, self.target, self.budget),
        }
    }

    /// A descent, and the test of where it ends or of a tidier point close by.
    fn descend(&mut self, mut start: Vec<f64>) -> Outcome {
        let Descent { x, multipliers, ending } = self.descent(&mut start);
        let (x, analysis) = tidy::best_near(&mut self.bench, &start, x, &multipliers);
        let status = if analysis.is_optimum() { Status::Optimal } else { Status::NotConverged };
        self.outcome(status, ending, x, analysis)
    }

    /// Minimizes the violation from `x`, with this attempt's own method.
    fn restore(&mut self, x: &[f64]) -> Restoration {
        let Workbench { form, local, system } = &mut self.bench;
        let mut x = x.to_vec();
        // Each pass measures the violations afresh, since the sizes at a poor start mean little.
        for _ in 0..4 {
            starts::push_inside(form, &mut x);
            if !local.move_to(form, &x) {
                return Restoration::Failed;
            }
            if is_feasible(form, local, system) {
                return Restoration::Feasible(x);
            }
            let elastic = Elastic::new(form, local);
            let Ok(mut relaxed) = Standard::new(&elastic) else { return Restoration::Failed };
            relaxed.accuracy = form.accuracy;
            let mut attempt = Attempt {
                solver: self.solver,
                bench: Workbench::new(&relaxed),
                budget: self.budget,
                target: NO_VIOLATION,
                needs_feasible_starts: false,
            };
            attempt.budget.is_restoring = true;
            let least = attempt.run(&elastic.start(local));
            attempt.budget.is_restoring = false;
            x.copy_from_slice(&least.x[..form.n]);
            let is_defined = local.move_to(form, &x);
            attempt.budget.visit(form, local);
            if is_defined && is_feasible(form, local, system) {
                return Restoration::Feasible(x);
            }
            if least.status == Status::Optimal && least.analysis.objective > 1e3 * NO_VIOLATION {
                let names = conflict(form, &attempt.bench, &least);
                return Restoration::Infeasible(Conflict {
                    x,
                    names,
                    weights: least.analysis.multipliers,
                });
            }
            if least.analysis.objective > 1e-6 {
                break;
            }
        }
        Restoration::Failed
    }

    fn infeasible(&mut self, Conflict { x, names, weights }: Conflict) -> Outcome {
        let mut outcome =
            Outcome { status: Status::Infeasible, conflict: names, ..self.stay_at(x) };
        outcome.analysis.multipliers = weights;
        outcome
    }
}

/// Whether the point of `local` is near enough to feasible for a descent. Leaves `local` weighed.
fn is_feasible(form: &Standard, local: &mut Local, system: &mut NewtonSystem) -> bool {
    local.weigh(form, &vec![0.0; form.m]);
    local.infeasibility(form) <= 1e-8 && Feasibility::at(form, local).doubt(system) == 0.0
}

/// The constraints that stay broken at the least violation, and the bounds that hold them there.
fn conflict(form: &Standard, relaxed: &Workbench, least: &Outcome) -> Vec<String> {
    let (local, layout, violations) = (&relaxed.local, form.layout, &least.x[form.n..]);
    let largest = violations.iter().fold(0.0_f64, |largest, e| largest.max(e.abs()));
    let broken = (0..form.m)
        .filter(|&j| violations[j].abs() > 1e-4 * largest)
        .map(|j| layout.constraint_name(j));
    let holding = (0..form.n).filter_map(|i| {
        let (relation, bound) = if local.gradient[i] > 0.0 {
            (">=", layout.lower()[i])
        } else {
            ("<=", layout.upper()[i])
        };
        let presses =
            local.gradient[i].abs() > 1e-4 * (local.gradient_terms[i] + local.inner_terms[i]);
        (presses && (least.x[i] - bound).abs() <= 1e-6 * local.scale[i])
            .then(|| format!("{} {relation} {bound}", layout.variable_name(i)))
    });
    broken.chain(holding).collect()
}
