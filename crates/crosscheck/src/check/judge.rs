//! From a closed form and the solvers' answers to a verdict.
//!
//! `Disagree` always rests on a witness that needs no trust in a solver: an undefined value, a broken
//! constraint, two unequal numbers, or a feasible point that is better. `Agree` needs a solver's
//! optimum as well as the closed form's own KKT test.

use aircomp_optim::{Curvature, NoCandidate, Problem, ProblemError, Status, analyze};

use super::Check;
use super::point::{Point, known_constants};
use crate::figures::magnitude;
use crate::{Doubt, Examined, Fault, Report, Verdict};

/// A solver's point serves as a witness only if it is this feasible, whatever the user's tolerance.
const WITNESS_FEASIBILITY: f64 = 1e-9;
/// Likewise for one that lies far out, where its terms are no measure and rounding counts against it.
const WITNESS_RESOLUTION: f64 = 1e-6;

/// A feasible point that a solver reached.
struct Witness<'a> {
    point: Point<'a>,
    solver: &'static str,
    optimal: bool,
}

#[derive(Default)]
struct Findings {
    faults: Vec<Fault>,
    doubt: Option<Doubt>,
    notes: Vec<String>,
    distance: Option<f64>,
}

struct Judge<'a> {
    check: &'a Check,
    problem: &'a dyn Problem,
    report: &'a Report,
    /// The best first.
    witnesses: Vec<Witness<'a>>,
    constants: Vec<f64>,
    found: Findings,
}

/// Fills in the report's verdict, faults, doubt and notes.
pub(super) fn judge(
    check: &Check,
    problem: &dyn Problem,
    report: &mut Report,
) -> Result<(), ProblemError> {
    let mut judge = Judge {
        check,
        problem,
        report,
        witnesses: Vec::new(),
        constants: known_constants(problem),
        found: Findings::default(),
    };
    judge.gather_witnesses()?;
    match &report.closed_form {
        Ok(examined) => judge.closed_form(examined)?,
        Err(NoCandidate::Undefined(cause)) => judge.blame(Fault::Undefined(cause.clone())),
        Err(swamped @ NoCandidate::Rounding(_)) => {
            judge.found.notes.push(swamped.to_string());
            judge.found.doubt = Some(
                judge
                    .failure()
                    .filter(|&doubt| doubt == Doubt::NoOptimum)
                    .unwrap_or(Doubt::Rounding),
            );
        }
        Err(absent) => {
            judge.found.notes.push(format!("{absent}; the two solvers are compared"));
            judge.solvers_alone();
        }
    }
    let Findings { faults, doubt, notes, distance } = judge.found;
    report.doubt = doubt.filter(|_| faults.is_empty());
    report.verdict = match report.doubt {
        _ if !faults.is_empty() => Verdict::Disagree,
        Some(_) => Verdict::Undecided,
        None => Verdict::Agree,
    };
    (report.faults, report.notes) = (faults, notes);
    if let Ok(examined) = &mut report.closed_form {
        examined.distance = distance;
    }
    Ok(())
}

impl<'a> Judge<'a> {
    fn gather_witnesses(&mut self) -> Result<(), ProblemError> {
        for (solver, solution) in &self.report.solutions {
            if let Some(reason) = &solution.reason {
                self.found.notes.push(format!(
                    "{} is {}: {reason}",
                    solver.name(),
                    solution.status
                ));
            }
            let own = (&solution.x, solution.status == Status::Optimal);
            let stalled = solution.better.as_ref().map(|x| (x, false));
            for (x, optimal) in std::iter::once(own).chain(stalled) {
                let point = Point::new(self.problem, x, &[], &solution.multipliers)?;
                // Without trusted multipliers there is no telling what a small violation is worth.
                let tolerance = if optimal { WITNESS_FEASIBILITY } else { 0.0 };
                if solution.status != Status::Infeasible
                    && point.is_defined()
                    && point.infeasibility(tolerance, f64::INFINITY).is_none()
                    && (optimal || analyze(self.problem, x)?.is_feasible())
                {
                    self.witnesses.push(Witness { point, solver: solver.name(), optimal });
                }
            }
        }
        let sign = self.problem.layout().sense().sign();
        self.witnesses
            .sort_by(|a, b| (sign * a.point.objective).total_cmp(&(sign * b.point.objective)));
        Ok(())
    }

    fn optima(&self) -> impl Iterator<Item = &Witness<'a>> {
        self.witnesses.iter().filter(|witness| witness.optimal)
    }

    /// Why the solvers have no optimum to offer, if they have none.
    fn failure(&self) -> Option<Doubt> {
        let said = |status: Status| {
            self.report.solutions.iter().any(|(_, solution)| solution.status == status)
        };
        if said(Status::Unbounded) || (said(Status::Infeasible) && self.witnesses.is_empty()) {
            return Some(Doubt::NoOptimum);
        }
        self.optima().next().is_none().then_some(Doubt::SolversFailed)
    }

    /// No formula can give a defined, feasible point of a problem that has no optimum.
    fn blame(&mut self, fault: Fault) {
        self.found.doubt = self.failure();
        match self.found.doubt {
            None => self.found.faults.push(fault),
            Some(_) => self.found.notes.push(format!("the closed form is {fault}")),
        }
    }

    fn allowance(&self, a: f64, b: f64) -> f64 {
        self.check.objective * a.abs().max(b.abs())
    }

    /// Near an optimal value of zero, only the variables can show that two points are the same.
    fn same_optimum(&self, a: &Point, b: &Point) -> bool {
        let (difference, allowance) =
            ((a.objective - b.objective).abs(), self.allowance(a.objective, b.objective));
        let at_zero = || {
            let size = |point: &Point| point.resolution.sizes[0];
            difference
                <= self.check.objective * 1e-2 * size(a).max(size(b)) + 2.0 * (a.noise + b.noise)
        };
        (difference <= allowance && a.noise <= allowance)
            || (a.distance(b) <= self.check.variables() && at_zero())
    }

    fn solvers_alone(&mut self) {
        let optima: Vec<&Point> = self.optima().map(|witness| &witness.point).collect();
        self.found.doubt = self.failure().or(match optima[..] {
            [a, b] if self.same_optimum(a, b) => None,
            [a, b] if a.lead_over(b) > 0.0 => Some(Doubt::LocalOptima),
            [_, _] => Some(Doubt::Rounding),
            _ => Some(Doubt::SolversFailed),
        });
    }

    fn closed_form(&mut self, examined: &Examined) -> Result<(), ProblemError> {
        let Examined { candidate, analysis, .. } = examined;
        let layout = self.problem.layout();
        if let Some(i) = candidate.x.iter().position(|x| !x.is_finite()) {
            self.blame(Fault::Undefined(format!(
                "`{}` is {}",
                layout.variable_name(i),
                candidate.x[i]
            )));
            return Ok(());
        }
        let mut point =
            Point::new(self.problem, &candidate.x, &candidate.x_rounding, &analysis.multipliers)?;
        if let Some(best) = self.optima().next() {
            point.measure_beside(&best.point, &self.constants);
        }
        let distance = self.optima().next().map(|best| point.distance(&best.point));
        self.found.distance = distance;
        let gain = 2.0 * point.noise + self.check.objective * point.resolution.sizes[0];
        let infeasible = point.infeasibility(self.check.feasibility(), gain);
        if !point.is_defined() {
            let undefined = || {
                Fault::Undefined(format!(
                    "{} has no value at its point",
                    point.undefined_function()
                ))
            };
            self.blame(infeasible.unwrap_or_else(undefined));
            return Ok(());
        }
        match infeasible {
            Some(fault) => self.blame(fault),
            None => self.optimality(&point, examined)?,
        }
        if let Some(stated) =
            candidate.objective.filter(|_| self.found.doubt != Some(Doubt::NoOptimum))
        {
            let (reached, noise) =
                (point.objective, 2.0 * (point.resolution.noise[0] + candidate.objective_rounding));
            let (difference, allowance) =
                ((stated - reached).abs(), self.allowance(stated, reached));
            if !stated.is_finite() || difference > allowance + noise {
                self.found.faults.push(Fault::WrongValue { stated, reached });
            } else if difference > allowance + 2.0 * point.resolution.noise[0] {
                self.found.doubt = self.found.doubt.or(Some(Doubt::Rounding));
            }
        }
        Ok(())
    }

    /// Judges a closed form that is defined and feasible.
    fn optimality(&mut self, point: &Point, examined: &Examined) -> Result<(), ProblemError> {
        let analysis = &examined.analysis;
        let residual = analysis.stationarity.max(analysis.complementarity);
        let stationary = residual <= self.check.residual();
        let swamped = 10.0 * point.resolution.residual >= residual.min(1.0);
        let saddle = match &analysis.curvature {
            Curvature::Negative { better, .. } => {
                Some(Point::new(self.problem, better, &[], &analysis.multipliers)?)
            }
            _ => None,
        };
        let below_saddle = match &saddle {
            Some(it) if analyze(self.problem, it.x)?.is_feasible() => Some(it),
            _ => None,
        };
        let (constants, feasibility) = (&self.constants, self.check.feasibility());
        let refutes = |rival: &&Point| {
            // A row with no constant has no size but its terms, so there only its price counts.
            let rows = (0..constants.len()).filter(|&j| constants[j] > 0.0);
            if rival.is_too_far_out(point, constants, rows, WITNESS_RESOLUTION) {
                return false;
            }
            // A slip that costs less than the tolerance still shows in the variables and the residual.
            let strays = !stationary && !swamped && point.distance(rival) > self.check.variables();
            let margin = if strays || saddle.is_some() {
                0.0
            } else {
                self.allowance(point.objective, rival.objective)
            };
            rival.lead_over(point) > margin
                && (strays || !self.same_optimum(point, rival) || saddle.is_some())
        };
        if let Some(rival) =
            self.witnesses.iter().map(|witness| &witness.point).chain(below_saddle).find(refutes)
        {
            let (reached, possible, better) = (point.objective, rival.objective, rival.x.to_vec());
            self.found.faults.push(Fault::NotOptimal {
                reached,
                possible,
                better,
                saddle: saddle.is_some(),
            });
            return Ok(());
        }

        let (same, unlike): (Vec<&Witness>, Vec<&Witness>) =
            self.optima().partition(|witness| self.same_optimum(point, &witness.point));
        let beaten: Vec<&str> = unlike
            .iter()
            .filter(|witness| point.lead_over(&witness.point) > 0.0)
            .map(|witness| witness.solver)
            .collect();
        let nearest = same.iter().map(|witness| point.distance(&witness.point)).reduce(f64::min);
        let is_far_out = |witness: &&Witness| {
            point.is_too_far_out(&witness.point, constants, 0..constants.len(), feasibility)
        };
        let doubt = match nearest {
            None if unlike.is_empty() => Some(Doubt::SolversFailed),
            None if beaten.len() == unlike.len() => Some(Doubt::LocalOptima),
            None => Some(Doubt::Rounding),
            Some(_) if same.iter().all(is_far_out) => Some(Doubt::Rounding),
            Some(_) if point.may_hide_violation(analysis, feasibility) => Some(Doubt::Rounding),
            Some(_) if !stationary && swamped => Some(Doubt::Rounding),
            Some(_) if !stationary || saddle.is_some() => Some(Doubt::NotStationary),
            Some(distance) if distance > self.check.variables() && !analysis.is_optimum() => {
                Some(if swamped { Doubt::Rounding } else { Doubt::NotStationary })
            }
            Some(_) => None,
        };
        self.found.doubt = doubt;
        self.found.notes.extend(beaten.iter().map(|solver| {
            format!("the closed form is better than the local optimum that {solver} found")
        }));
        if let (None, Some(distance)) =
            (doubt, nearest.filter(|&distance| distance > self.check.variables()))
        {
            let note = "the optimum is not unique, or the objective is nearly flat there";
            self.found.notes.push(format!(
                "the values agree but the variables differ by {}: {note}",
                magnitude(distance)
            ));
        }
        Ok(())
    }
}
