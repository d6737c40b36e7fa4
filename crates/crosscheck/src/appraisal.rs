//! The test of a closed form's point on its own, with no solver to compare it with.

use aircomp_optim::{
    Analysis, Candidate, Curvature, Problem, ProblemError, Resolution, Solver, Status, analyze,
};

use crate::figures::magnitude;
use crate::report::told_apart;
use crate::{Check, Fault};

// What a solver's optimum must meet, and the default of a `Check`.
const MOST_VIOLATION: f64 = 1e-9;
const MOST_RESIDUAL: f64 = 1e-6;
const MOST_MISSTATEMENT: f64 = 1e-6;

/// What can be said against a closed form's point.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Appraisal {
    /// The objective, the multipliers and the residuals at the point.
    pub analysis: Analysis,
    /// Why the point fails the test that a solver's optimum must pass.
    pub objection: Option<String>,
    /// Rounding can explain the objection, so it is no evidence against the formula.
    pub is_excused: bool,
    /// How the stated value misses the value of a point that passes.
    pub misstatement: Option<String>,
}

impl Appraisal {
    /// Tests the point, and then the stated value.
    pub fn of(problem: &dyn Problem, candidate: &Candidate) -> Result<Self, ProblemError> {
        if !problem.layout().binaries().is_empty() {
            return Self::of_choice(problem, candidate);
        }
        let analysis = analyze(problem, &candidate.x)?;
        let resolution =
            || Resolution::at(problem, &candidate.x, &candidate.x_rounding, &analysis.multipliers);
        let (mut objection, mut is_excused, mut misstatement) = (objection(&analysis), false, None);
        let (reached, residual) = (analysis.objective, analysis.residual());
        if let Some(objection) = &mut objection {
            let is_untested = analysis.infeasibility <= MOST_VIOLATION
                && residual <= MOST_RESIDUAL
                && analysis.curvature == Curvature::Unknown;
            is_excused = is_untested
                || (residual > MOST_VIOLATION
                    && residual < 1.0
                    && residual <= 10.0 * resolution()?.residual);
            if is_excused {
                objection.push_str(", which rounding can explain");
            }
        } else if let Some(stated) = candidate.objective {
            let allowed = MOST_MISSTATEMENT * reached.abs() + 2.0 * candidate.objective_rounding;
            let excess = (stated - reached).abs() - allowed;
            if stated.is_nan() || (excess > 0.0 && excess > 2.0 * resolution()?.noise[0]) {
                let (stated, reached) = told_apart(stated, reached);
                misstatement = Some(format!(
                    "the closed form states {stated}, but its point reaches {reached}"
                ));
            }
        }
        Ok(Self { analysis, objection, is_excused, misstatement })
    }

    /// No local test can show a choice to be the best, so it is held against an exact solver's.
    fn of_choice(problem: &dyn Problem, candidate: &Candidate) -> Result<Self, ProblemError> {
        let found = Solver::suited_to(problem).solve(problem)?;
        let best = Some(&found).filter(|it| it.status == Status::Optimal);
        let judged = Check::default().judge_choice(problem, candidate, best)?;
        let (of_value, of_point): (Vec<_>, Vec<_>) =
            judged.faults.iter().partition(|it| matches!(it, Fault::WrongValue { .. }));
        let is_excused = of_point.is_empty() && (best.is_none() || judged.doubt.is_some());
        let objection = match of_point.first() {
            Some(fault) => Some(format!("the closed form is {fault}")),
            None => is_excused.then(|| "the closed form's point is not confirmed".to_owned()),
        };
        let misstatement = of_value.first().map(|fault| format!("the closed form has a {fault}"));
        let mut analysis = judged.analysis;
        analysis.multipliers.fill(f64::NAN);
        Ok(Self { analysis, objection, is_excused, misstatement })
    }
}

/// Why a closed form's point fails the test that a solver's optimum must pass, if it does.
pub fn objection(analysis: &Analysis) -> Option<String> {
    let (residual, violation) = (analysis.residual(), analysis.infeasibility);
    let cause = if analysis.is_optimum() {
        return None;
    } else if matches!(analysis.curvature, Curvature::Negative { .. }) {
        "is a saddle or a maximum".to_owned()
    } else if violation.is_finite() && violation > MOST_VIOLATION {
        format!("is not feasible: the relative violation is {}", magnitude(violation))
    } else if !analysis.objective.is_finite() || !residual.is_finite() {
        "lies where a function or its derivative is undefined".to_owned()
    } else if residual > MOST_RESIDUAL {
        format!("fails the KKT conditions: the residual is {}", magnitude(residual))
    } else {
        "nearly meets the KKT conditions, but is not confirmed as an optimum".to_owned()
    };
    Some(format!("the closed form's point {cause}"))
}
