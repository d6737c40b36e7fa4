//! The cross-check of one closed form on one problem.

mod binary;
mod confirm;
mod harder;
mod judge;
mod point;
mod rounding;

use std::time::Instant;

use aircomp_model::Instance;
use aircomp_optim::{
    Candidate, ClosedForm, NoCandidate, Options, Problem, ProblemError, Solver, analyze,
};

use crate::{Doubt, Examined, Report, Verdict};
use confirm::Formulas;
pub(crate) use confirm::operations_to_confirm;
pub(crate) use point::known_constants;
pub(crate) use rounding::{Excuse, looser_tolerances};

/// The further starts that each solver gets before local optima leave a check undecided.
const LAST_RESORT: usize = 24;
const DEFAULT_TOLERANCE: f64 = 1e-6;
/// Doubles cannot be relied on to show a fault as small as this tolerance.
const FINEST_TOLERANCE: f64 = 1e-12;

/// The tolerances and the effort of a cross-check. Every tolerance is relative, and a
/// check refuses to run with one that is not a finite number above zero.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Check {
    pub(crate) objective: f64,
    is_objective_set: bool,
    variables: Option<f64>,
    feasibility: Option<f64>,
    residual: Option<f64>,
    restarts: Option<usize>,
    seed: u64,
}

impl Default for Check {
    fn default() -> Self {
        Self {
            objective: DEFAULT_TOLERANCE,
            is_objective_set: false,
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
    /// this one unless they are set. While none is set, a [`Survey`](crate::Survey) also counts a
    /// smaller fault in a model's closed form, if exact arithmetic shows it.
    pub fn tolerance(mut self, tolerance: f64) -> Self {
        (self.objective, self.is_objective_set) = (tolerance, true);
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
        let mut report = self.examine(problem, closed_form)?;
        self.excuse(problem, &mut report, || None)?;
        Ok(report)
    }

    /// The verdict, without asking whether rounding in a user's function could explain it.
    pub(crate) fn examine(
        &self,
        problem: &dyn Problem,
        closed_form: &dyn ClosedForm,
    ) -> Result<Report, ProblemError> {
        self.validate()?;
        let has_choices = !problem.layout().binaries().is_empty();
        let mut report = match has_choices {
            true => self.run_on_choices(problem, closed_form)?,
            false => self.first_look(problem, closed_form)?,
        };
        let instance = problem.as_any().and_then(|it| it.downcast_ref::<Instance>());
        let formulas = instance.map(|it| Formulas::new(self, it, &report));
        if let Some(candidate) = formulas.as_ref().and_then(|it| it.without_rounding(&report)) {
            self.judge_again(problem, candidate, &mut report)?;
        }
        if !has_choices {
            let restarts = self.restarts_for(problem);
            if report.doubt == Some(Doubt::LocalOptima) && restarts > 0 {
                let restarts = [restarts.saturating_add(LAST_RESORT), LAST_RESORT];
                self.solve_and_judge(problem, restarts, &mut report)?;
            }
            self.search_harder(problem, instance, &mut report)?;
        }
        if let Some(formulas) = formulas {
            formulas.confirm(&mut report);
        }
        report.is_local &= report.verdict == Verdict::Agree;
        Ok(report)
    }

    fn first_look(
        &self,
        problem: &dyn Problem,
        closed_form: &dyn ClosedForm,
    ) -> Result<Report, ProblemError> {
        let began = Instant::now();
        let candidate = closed_form.candidate();
        let mut report = Report {
            verdict: Verdict::Undecided,
            closed_form: examined(problem, candidate, began.elapsed().as_secs_f64())?,
            solutions: Vec::new(),
            faults: Vec::new(),
            doubt: None,
            notes: Vec::new(),
            is_local: false,
            is_stated: false,
            passing_tolerance: None,
            layout: problem.layout().clone(),
            subject: "closed form",
        };
        self.solve_and_judge(problem, [self.restarts_for(problem), 0], &mut report)?;
        Ok(report)
    }

    /// Holds another candidate against the same solutions.
    fn judge_again(
        &self,
        problem: &dyn Problem,
        candidate: Candidate,
        report: &mut Report,
    ) -> Result<(), ProblemError> {
        if !problem.layout().binaries().is_empty() {
            *report = self.run_on_choices(problem, &candidate)?;
            return Ok(());
        }
        let seconds = report.closed_form.as_ref().map_or(0.0, |it| it.seconds);
        report.closed_form = examined(problem, Ok(candidate), seconds)?;
        judge::judge(self, problem, report)
    }

    fn restarts_for(&self, problem: &dyn Problem) -> usize {
        self.restarts.unwrap_or_else(|| crate::default_restarts(problem))
    }

    /// Whether the tolerance is so fine that exact arithmetic must judge even what doubles pass.
    pub(crate) fn is_finer_than_doubles(&self) -> bool {
        self.objective <= FINEST_TOLERANCE
    }

    fn has_set_tolerance(&self) -> bool {
        self.is_objective_set || self.variables.or(self.feasibility).or(self.residual).is_some()
    }

    /// The tolerances at which a flaw of this relative size may count, the loosest first. There are
    /// none if the user has chosen the tolerance.
    pub(crate) fn finer_tolerances(&self, size: f64) -> Vec<f64> {
        if self.has_set_tolerance() {
            return Vec::new();
        }
        // An error in the variables shows in the objective as its square, and a residual in doubles
        // may put it as low as 1e-15.
        let digits = -size.max(confirm::LEAST_SIZE).log10().floor() as i32 + 1;
        let mut digits =
            vec![digits.max(7), digits.max(12), (2 * digits).max(12), (2 * digits).max(32)];
        digits.dedup();
        digits.into_iter().filter_map(|it| format!("1e-{it}").parse().ok()).collect()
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
            report.solutions.push((
                solver,
                crate::show_infeasibility(problem, solver.solve_with(problem, &options)?),
            ));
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

fn examined(
    problem: &dyn Problem,
    candidate: Result<Candidate, NoCandidate>,
    seconds: f64,
) -> Result<Result<Examined, NoCandidate>, ProblemError> {
    let candidate = match candidate {
        Ok(candidate) => candidate,
        Err(none) => return Ok(Err(none)),
    };
    problem.layout().check_length("the closed form", &candidate.x)?;
    Ok(Ok(Examined {
        analysis: analyze(problem, &candidate.x)?,
        candidate,
        seconds,
        distance: None,
    }))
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
