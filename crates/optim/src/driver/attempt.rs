//! Everything that follows from one start: descents, the test of where they end, and the way on
//! from a saddle or from an infeasible point.

use super::elastic::Elastic;
use super::{ray, starts};
use crate::analysis::{Analysis, Curvature, Workbench, unmendable_violation};
use crate::budget::Budget;
use crate::descent::{Descent, Ending};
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
}

enum Restoration {
    Feasible(Vec<f64>),
    Infeasible { x: Vec<f64>, conflict: Vec<String> },
    Failed,
}

pub(super) struct Attempt<'a, 'b> {
    pub solver: Solver,
    pub bench: Workbench<'a>,
    pub budget: &'a mut Budget<'b>,
    /// An objective that is good enough; finite only while a feasible point is sought.
    pub target: f64,
}

impl Attempt<'_, '_> {
    pub fn run(&mut self, start: &[f64]) -> Outcome {
        let (form, sign) = (self.bench.form, self.bench.form.layout.sense().sign());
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
            let endless = ray::is_unbounded(form, &mut self.bench.local, start, &outcome.x);
            if endless
                || (outcome.ending == Ending::Diverging
                    && descents == 1
                    && self.target == f64::NEG_INFINITY)
            {
                // Far out, a constraint's constant is lost to rounding, so feasibility is shown near the start.
                match self.restore(start) {
                    Restoration::Feasible(_) if endless => {
                        return Outcome { status: Status::Unbounded, ..outcome };
                    }
                    Restoration::Infeasible { x, conflict } => return self.infeasible(x, conflict),
                    _ => {}
                }
            }
            x = if descents == MOST_DESCENTS {
                return outcome;
            } else if let Curvature::Negative { better } = &outcome.analysis.curvature {
                better.clone()
            } else if !outcome.analysis.is_feasible()
                && restorations < 2
                && self.target == f64::NEG_INFINITY
            {
                restorations += 1;
                let stuck = outcome.ending == Ending::Stalled && restorations == 2;
                match self.restore(if stuck { &outcome.x } else { start }) {
                    Restoration::Feasible(x) => x,
                    Restoration::Infeasible { x, conflict } if restorations == 1 => {
                        return self.infeasible(x, conflict);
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

    /// Moves `x` within the bounds, and runs the solver from there.
    fn descent(&mut self, x: &mut [f64]) -> Descent {
        let Workbench { form, local, system } = &mut self.bench;
        starts::push_inside(form, x);
        match self.solver {
            Solver::Kkt => kkt::descend(form, system, local, x, self.target, self.budget),
            _ => lagrangian::descend(form, local, x, self.target, self.budget),
        }
    }

    fn descend(&mut self, mut x: Vec<f64>) -> Outcome {
        let descent = self.descent(&mut x);
        let tidied = [self.onto_bounds(&descent), self.onto_zeros(&x, &descent)];
        let Descent { x, multipliers, ending } = descent;
        let [bounded, zeroed] = tidied.map(|tidy| (tidy != x).then_some(tidy));
        let mut judged = |x: Vec<f64>| {
            let analysis = self.bench.analyze(&x, Some(&multipliers));
            let status = if analysis.is_optimum() { Status::Optimal } else { Status::NotConverged };
            Outcome { status, ending, x, analysis, conflict: Vec::new() }
        };
        let optimal = |outcome: &Outcome| outcome.status == Status::Optimal;
        let first = bounded.map(&mut judged).filter(optimal).unwrap_or_else(|| judged(x));
        if optimal(&first) {
            return first;
        }
        let sign = self.bench.form.layout.sense().sign();
        let reached = sign * first.analysis.objective;
        let slack = 1e-9 * reached.abs().max(1e-20 * self.bench.local.bending)
            + self.worth_of_violation(&multipliers);
        let no_worse =
            |objective: f64| !first.analysis.is_feasible() || sign * objective <= reached + slack;
        let mut outcome = None;
        if let Some(x) = zeroed.filter(|x| no_worse(self.bench.form.problem.objective(x))) {
            let analysis = self.bench.analyze(&x, Some(&multipliers));
            outcome = Some(Outcome {
                status: Status::Optimal,
                ending,
                x,
                analysis,
                conflict: Vec::new(),
            });
        }
        outcome.filter(|outcome| outcome.analysis.is_optimum()).unwrap_or(first)
    }

    /// What the point last analyzed gains by breaking constraints, also within rounding.
    fn worth_of_violation(&self, multipliers: &[f64]) -> f64 {
        let Workbench { form, local, .. } = &self.bench;
        let worth = |(j, multiplier): (usize, &f64)| {
            let rounding = f64::EPSILON * local.constraint_size(j);
            2.0 * multiplier.abs() * (form.violation(j, local.values[1 + j]) + rounding)
        };
        multipliers.iter().enumerate().map(worth).sum()
    }

    /// The end of a descent, with each variable that presses on a bound put exactly there.
    fn onto_bounds(&self, descent: &Descent) -> Vec<f64> {
        let (layout, local) = (self.bench.form.layout, &self.bench.local);
        let moved = |(i, &x): (usize, &f64)| {
            let bound = if local.gradient[i] > 0.0 { layout.lower()[i] } else { layout.upper()[i] };
            let distance = (x - bound).abs();
            let presses = local.gradient[i].abs() > 100.0 * distance * local.diagonal[i];
            if presses && distance <= 1e-9 * local.scale[i] { bound } else { x }
        };
        descent.x.iter().enumerate().map(moved).collect()
    }

    /// The end of a descent, with each variable that has all but vanished put at zero. Without units
    /// nothing else tells an optimum at zero from one that is very small.
    fn onto_zeros(&self, start: &[f64], descent: &Descent) -> Vec<f64> {
        let scale = &self.bench.local.scale;
        let mut x = self.onto_bounds(descent);
        (0..x.len()).for_each(|i| {
            x[i] *= f64::from(u8::from(x[i].abs() > 1e-4 * start[i].abs().max(scale[i])))
        });
        x.iter_mut().for_each(|x| *x += 0.0);
        self.bench.form.clamp(&mut x);
        x
    }

    /// Minimizes the violation from `x`, with this attempt's own method.
    fn restore(&mut self, x: &[f64]) -> Restoration {
        let Workbench { form, local, .. } = &mut self.bench;
        let mut x = x.to_vec();
        // Each pass measures the violations afresh, since the sizes at a poor start mean little.
        for _ in 0..4 {
            starts::push_inside(form, &mut x);
            if !local.move_to(form, &x) {
                return Restoration::Failed;
            }
            if local.infeasibility(form) == 0.0 {
                return Restoration::Feasible(x);
            }
            local.weigh(form, &vec![0.0; form.m]);
            let elastic = Elastic::new(form, local);
            let Ok(mut relaxed) = Standard::new(&elastic) else { return Restoration::Failed };
            relaxed.accuracy = form.accuracy;
            let mut attempt = Attempt {
                solver: self.solver,
                bench: Workbench::new(&relaxed),
                budget: self.budget,
                target: NO_VIOLATION,
            };
            attempt.budget.is_restoring = true;
            let least = attempt.run(&elastic.start(local));
            attempt.budget.is_restoring = false;
            x.copy_from_slice(&least.x[..form.n]);
            let is_defined = local.move_to(form, &x);
            attempt.budget.visit(form, local);
            if is_defined
                && local.infeasibility(form) <= 1e-8
                && unmendable_violation(form, local) == 0.0
            {
                return Restoration::Feasible(x);
            }
            if least.status == Status::Optimal && least.analysis.objective > 1e3 * NO_VIOLATION {
                return Restoration::Infeasible {
                    conflict: conflict(form, &attempt.bench, &least),
                    x,
                };
            }
            if least.analysis.objective > 1e-6 {
                break;
            }
        }
        Restoration::Failed
    }

    fn infeasible(&mut self, x: Vec<f64>, conflict: Vec<String>) -> Outcome {
        let analysis = self.bench.analyze(&x, None);
        Outcome { status: Status::Infeasible, ending: Ending::Settled, x, analysis, conflict }
    }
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
