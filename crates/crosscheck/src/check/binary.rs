//! The cross-check of a problem with binary variables. The KKT conditions say nothing of a choice,
//! so a point is judged by its feasibility and by the value that the exact solvers reach.

use std::time::Instant;

use aircomp_optim::{
    Candidate, ClosedForm, Fixed, Layout, NoCandidate, Options, Problem, ProblemError, Solution,
    Solver, Status, analyze,
};

use super::Check;
use super::point::Point;
use crate::{Doubt, Examined, Fault, Report, Verdict};

impl Check {
    pub(super) fn run_on_choices(
        &self,
        problem: &dyn Problem,
        closed_form: &dyn ClosedForm,
    ) -> Result<Report, ProblemError> {
        let (mut solutions, mut notes) = (Vec::new(), Vec::new());
        for solver in [Solver::Milp, Solver::Enumeration] {
            match solver.solve_with(problem, &Options::default()) {
                Ok(found) => solutions.push((solver, found)),
                Err(cause @ (ProblemError::NotLinear | ProblemError::TooManyChoices { .. })) => {
                    notes.push(cause.to_string());
                }
                Err(cause) => return Err(cause),
            }
        }
        for (solver, Solution { status, reason, .. }) in &solutions {
            notes.extend(reason.iter().map(|why| format!("{} is {status}: {why}", solver.name())));
        }
        let began = Instant::now();
        let candidate = closed_form.candidate();
        let seconds = began.elapsed().as_secs_f64();
        let mut report = Report {
            verdict: Verdict::Undecided,
            closed_form: Err(NoCandidate::Absent),
            solutions,
            faults: Vec::new(),
            doubt: None,
            notes,
            is_local: false,
            is_stated: false,
            passing_tolerance: None,
            layout: problem.layout().clone(),
            subject: "closed form",
        };
        report.doubt = self.doubt_of_solvers(problem, &report, candidate.is_ok());
        match candidate {
            Ok(candidate) => {
                let judged = self.judge_choice(problem, &candidate, report.best())?;
                report.notes.extend(judged.note);
                (report.faults, report.doubt) = (judged.faults, report.doubt.or(judged.doubt));
                let analysis = judged.analysis;
                report.closed_form = Ok(Examined { candidate, analysis, seconds, distance: None });
            }
            Err(none) => {
                match &none {
                    NoCandidate::Undefined(why) => {
                        report.faults.push(Fault::Undefined(why.clone()))
                    }
                    NoCandidate::Rounding(_) => {
                        report.doubt = report.doubt.or(Some(Doubt::Rounding))
                    }
                    absent => report.notes.push(format!("{absent}; the solvers are compared")),
                }
                report.closed_form = Err(none);
            }
        }
        // No formula can give a feasible point of a problem that may have none.
        if report.best().is_none() {
            let subject = report.subject;
            report.notes.extend(report.faults.drain(..).map(|it| format!("the {subject} is {it}")));
        }
        report.doubt = report.doubt.filter(|_| report.faults.is_empty());
        report.verdict = match report.doubt {
            _ if !report.faults.is_empty() => Verdict::Disagree,
            Some(_) => Verdict::Undecided,
            None => Verdict::Agree,
        };
        Ok(report)
    }

    /// One method's optimum rests on its own proof, but agreement needs a second party: the other
    /// method, or a given point.
    fn doubt_of_solvers(
        &self,
        problem: &dyn Problem,
        report: &Report,
        has_point: bool,
    ) -> Option<Doubt> {
        let with = |status: Status| report.solutions.iter().filter(move |it| it.1.status == status);
        let has_none = with(Status::Infeasible).chain(with(Status::Unbounded)).next().is_some();
        match (&with(Status::Optimal).collect::<Vec<_>>()[..], has_none) {
            ([], true) => Some(Doubt::NoOptimum),
            ([], false) if report.solutions.is_empty() => Some(Doubt::NoSecondOpinion),
            ([], false) => Some(Doubt::SolversFailed),
            ([_], false) if has_point => None,
            ([(_, a), (_, b)], _) => {
                let allowed = self.allowed(problem, &a.x).max(self.allowed(problem, &b.x));
                ((a.objective - b.objective).abs() > allowed).then_some(Doubt::NoSecondOpinion)
            }
            _ => Some(Doubt::NoSecondOpinion),
        }
    }

    /// By how much another value may differ from that of `x`, and count as the same.
    fn allowed(&self, problem: &dyn Problem, x: &[f64]) -> f64 {
        let mut sizes = vec![0.0; 1 + problem.layout().constraint_count()];
        problem.term_sizes(x, &mut sizes);
        self.objective * problem.objective(x).abs().max(1e-6 * sizes[0])
    }

    /// `x` with each binary value that is within the tolerance of 0 or 1 taken as such.
    pub(super) fn with_whole_choices(&self, layout: &Layout, x: &[f64]) -> Vec<f64> {
        let mut x = x.to_vec();
        for &i in layout.binaries() {
            let nearest = f64::from(x[i] > 0.5);
            if (x[i] - nearest).abs() <= self.feasibility() {
                x[i] = nearest;
            }
        }
        x
    }

    /// Holds a given point against the problem, and against the `best` that an exact solver found.
    pub(crate) fn judge_choice(
        &self,
        problem: &dyn Problem,
        candidate: &Candidate,
        best: Option<&Solution>,
    ) -> Result<Judged, ProblemError> {
        let layout = problem.layout();
        layout.check_length("the closed form", &candidate.x)?;
        let x = self.with_whole_choices(layout, &candidate.x);
        let (mut rounding, mut fractions) = (candidate.x_rounding.clone(), Vec::new());
        rounding.resize(x.len(), 0.0);
        for &i in layout.binaries() {
            match x[i].abs().min((x[i] - 1.0).abs()) {
                0.0 => rounding[i] = 0.0,
                amount if amount.is_finite() => fractions.push((i, amount)),
                _ => {}
            }
        }
        let usable: Vec<f64> = x.iter().map(|&x| if x.is_finite() { x } else { 0.0 }).collect();
        let fixed = Fixed::new(problem, &usable);
        let analysis = analyze(&fixed, &x)?;
        let mut judged = Judged { analysis, faults: Vec::new(), doubt: None, note: None };
        if let Some(i) = x.iter().position(|x| !x.is_finite()) {
            let cause = format!("`{}` is {}", layout.variable_name(i), x[i]);
            judged.faults.push(Fault::Undefined(cause));
            return Ok(judged);
        }
        judged.note = (x != candidate.x)
            .then(|| "binary values within the tolerance of 0 or 1 are taken as such".to_owned());
        let point = Point::new(&fixed, &x, &rounding, &vec![0.0; layout.constraint_count()])?;
        let fraction = fractions.first().map(|&(i, amount)| Fault::Infeasible {
            constraint: format!("{} binary", layout.variable_name(i)),
            amount,
            relative: amount,
            others: fractions.len() - 1,
        });
        let undefined = (!point.is_defined()).then(|| {
            Fault::Undefined(format!("{} has no value at its point", point.undefined_function()))
        });
        let broken = || point.infeasibility(self.feasibility(), f64::INFINITY);
        if let Some(fault) = fraction.or(undefined).or_else(broken) {
            judged.faults.push(fault);
            return Ok(judged);
        }
        let (reached, allowed) = (point.objective, self.allowed(problem, &x) + 2.0 * point.noise);
        if let Some(best) = best {
            let loss = layout.sense().sign() * (reached - best.objective);
            let allowed = allowed.max(self.allowed(problem, &best.x));
            if loss > allowed {
                let (possible, better) = (best.objective, best.x.clone());
                judged.faults.push(Fault::NotOptimal { reached, possible, better, saddle: false });
            }
            // It gains by a violation that is too small to be called one.
            judged.doubt = (loss < -allowed).then_some(Doubt::Rounding);
        }
        let is_wrong = |stated: &f64| {
            stated.is_nan()
                || (stated - reached).abs() > allowed + 2.0 * candidate.objective_rounding
        };
        if let Some(stated) = candidate.objective.filter(is_wrong) {
            judged.faults.push(Fault::WrongValue { stated, reached });
        }
        Ok(judged)
    }
}

/// What can be said of a given point.
pub(crate) struct Judged {
    /// Of the continuous problem that its choices leave.
    pub analysis: aircomp_optim::Analysis,
    pub faults: Vec<Fault>,
    pub doubt: Option<Doubt>,
    note: Option<String>,
}
