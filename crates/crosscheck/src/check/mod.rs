//! The cross-check of one closed form on one problem.

mod binary;
mod judge;
mod point;

use std::time::Instant;

use aircomp_optim::{ClosedForm, Options, Problem, ProblemError, Solver, analyze};

use crate::{Doubt, Examined, Report, Verdict};

/// The further starts that each solver gets before local optima leave a check undecided.
const LAST_RESORT: usize = 24;

/// The tolerances and the effort of a cross-check. Every tolerance is relative, and a
/// check refuses to run with one that is not a finite number above zero.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Check {
    pub(crate) objective: f64,
    variables: Option<f64>,
    feasibility: Option<f64>,
    residual: Option<f64>,
    restarts: Option<usize>,
    seed: u64,
}

impl Default for Check {
    fn default() -> Self {
        Self {
            objective: 1e-6,
            variables: None,
            feasibility: None,
            residual: None,
            restarts: None,
            seed: 0,
        }
    }
}

impl Check {
    /// How far two values of the objective may differ; 1e-6 by default. The other tolerances follow
    /// this one unless they are set.
    pub fn tolerance(mut self, tolerance: f64) -> Self {
        self.objective = tolerance;
        self
    }

    /// How far two points may differ, relative to the largest entry of each block of variables. The
    /// default is a tenth of the square root of the objective's tolerance.
    pub fn variable_tolerance(mut self, tolerance: f64) -> Self {
        self.variables = Some(tolerance);
        self
    }

    /// How far the closed form may break a constraint, relative to the constraint's terms. The
    /// default is a tenth of the objective's tolerance.
    pub fn feasibility_tolerance(mut self, tolerance: f64) -> Self {
        self.feasibility = Some(tolerance);
        self
    }

    /// How large the closed form's KKT residual may be. The default is the variables' tolerance.
    pub fn residual_tolerance(mut self, tolerance: f64) -> Self {
        self.residual = Some(tolerance);
        self
    }

    /// How many random starts `kkt` gets beyond its own. The default is 8 for up to 50 variables, 2
    /// for up to 2,000, and none beyond; but 40 for up to 200 if some are complex.
    pub fn restarts(mut self, count: usize) -> Self {
        self.restarts = Some(count);
        self
    }

    /// Seeds the random starts.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Solves the problem with both solvers, which never see the closed form, and judges it.
    pub fn run(
        &self,
        problem: &dyn Problem,
        closed_form: &dyn ClosedForm,
    ) -> Result<Report, ProblemError> {
        self.validate()?;
        if !problem.layout().binaries().is_empty() {
            return self.run_on_choices(problem, closed_form);
        }
        let began = Instant::now();
        let candidate = closed_form.candidate();
        let seconds = began.elapsed().as_secs_f64();
        let closed_form = match candidate {
            Ok(candidate) => {
                problem.layout().check_length("the closed form", &candidate.x)?;
                Ok(Examined {
                    analysis: analyze(problem, &candidate.x)?,
                    candidate,
                    seconds,
                    distance: None,
                })
            }
            Err(none) => Err(none),
        };
        let layout = problem.layout().clone();
        let restarts = self.restarts.unwrap_or_else(|| crate::default_restarts(problem));
        let (faults, notes, solutions) = (Vec::new(), Vec::new(), Vec::new());
        let mut report = Report {
            verdict: Verdict::Undecided,
            closed_form,
            solutions,
            faults,
            doubt: None,
            notes,
            layout,
            subject: "closed form",
        };
        self.solve_and_judge(problem, [restarts, 0], &mut report)?;
        if report.doubt == Some(Doubt::LocalOptima) && restarts > 0 {
            self.solve_and_judge(
                problem,
                [restarts.saturating_add(LAST_RESORT), LAST_RESORT],
                &mut report,
            )?;
        }
        Ok(report)
    }

    /// No comparison with NaN or infinity can fail, and none with zero can pass.
    pub(crate) fn validate(&self) -> Result<(), ProblemError> {
        let tolerances = [
            ("tolerance", self.objective),
            ("variable_tolerance", self.variables()),
            ("feasibility_tolerance", self.feasibility()),
            ("residual_tolerance", self.residual()),
        ];
        match tolerances.into_iter().find(|&(_, value)| !(value > 0.0 && value.is_finite())) {
            Some((name, value)) => {
                Err(ProblemError::BadTolerance { name, value: value.to_string() })
            }
            None => Ok(()),
        }
    }

    fn solve_and_judge(
        &self,
        problem: &dyn Problem,
        restarts: [usize; 2],
        report: &mut Report,
    ) -> Result<(), ProblemError> {
        report.solutions.clear();
        for (solver, restarts) in [Solver::Kkt, Solver::Argmin].into_iter().zip(restarts) {
            let options = Options::default().restarts(restarts).seed(self.seed);
            report.solutions.push((solver, solver.solve_with(problem, &options)?));
        }
        judge::judge(self, problem, report)
    }

    /// The objective changes with the square of a step from the optimum.
    pub(crate) fn variables(&self) -> f64 {
        self.variables.unwrap_or(0.1 * self.objective.sqrt())
    }

    fn feasibility(&self) -> f64 {
        self.feasibility.unwrap_or(0.1 * self.objective)
    }

    fn residual(&self) -> f64 {
        self.residual.unwrap_or(self.variables())
    }
}

/// Runs a [`Check`] with its defaults.
pub fn check(problem: &dyn Problem, closed_form: &dyn ClosedForm) -> Result<Report, ProblemError> {
    Check::default().run(problem, closed_form)
}

/// The cross-check as one line of a `#[test]`.
///
/// # Panics
///
/// With the whole report, unless the verdict is [`Verdict::Agree`] and the closed form took part.
#[track_caller]
pub fn assert_agrees(problem: &dyn Problem, closed_form: &dyn ClosedForm) -> Report {
    match check(problem, closed_form) {
        Ok(report) if report.verdict == Verdict::Agree && report.closed_form.is_ok() => report,
        Ok(report) => panic!("the closed form is not confirmed: {report}"),
        Err(error) => panic!("the problem cannot be checked: {error}"),
    }
}
