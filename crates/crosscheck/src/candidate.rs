//! Judges a solution that was computed elsewhere and saved with only so many digits.

use aircomp_model::Data;
use aircomp_optim::{
    Block, Candidate, FirstOrder, Layout, Problem, ProblemError, Resolution, first_order,
};

use crate::determined::largest;
use crate::figures::{list, magnitude};
use crate::{Check, Doubt, Examined, Fault, Report, Verdict};

/// Shorter numbers, such as 0.5, are taken as exact to this many digits.
const FEWEST_DIGITS: i32 = 6;
/// To so many digits, even a short number may be a rounded one, which a report then mentions.
const FEWEST_ROUNDED: i32 = 3;

/// A candidate that does not fit the problem.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CandidateError {
    /// A variable has no value.
    #[error("the candidate has no value for `{0}`; give every variable")]
    Missing(String),
    /// A name is neither a variable nor `objective`.
    #[error("the candidate's `{name}` is not a variable; it may hold {known} and objective")]
    #[non_exhaustive]
    Unknown {
        /// The name.
        name: String,
        /// The variables that there are.
        known: String,
    },
    /// A value has the wrong shape.
    #[error("the candidate's `{name}` is {found}, but the problem needs {expected}")]
    #[non_exhaustive]
    Shape {
        /// The variable.
        name: String,
        /// What was given.
        found: String,
        /// What is needed.
        expected: String,
    },
    /// The problem is malformed.
    #[error(transparent)]
    Problem(#[from] ProblemError),
}

impl Check {
    /// Judges the variables in `values`, and `objective` if it is there, in place of a closed form.
    ///
    /// The numbers count as rounded to as many digits as the longest of them shows, and at least six.
    pub fn run_candidate(
        &self,
        problem: &dyn Problem,
        values: &Data,
    ) -> Result<Report, CandidateError> {
        let candidate = read(problem.layout(), values, FEWEST_DIGITS)?;
        let mut report = self.judge_saved(problem, &candidate)?;
        let shortened = read(problem.layout(), values, FEWEST_ROUNDED)?;
        if report.verdict == Verdict::Disagree
            && (is_rounded_optimum(self, &shortened, &report)
                || self.may_be_rounding(problem, &report, || None)?)
        {
            let passing = self.passing_tolerance(|check| check.judge_saved(problem, &candidate))?;
            report.put_down_to_rounding("of the candidate's digits", passing);
        }
        if let Some(distance) = report.closed_form.as_ref().ok().and_then(|it| it.distance) {
            let distance = magnitude(distance);
            report.notes.push(format!("its relative distance from the optimum is {distance}"));
        }
        if report.faults.iter().any(|fault| matches!(fault, Fault::NotOptimal { .. }))
            && let Ok(FirstOrder::Improvement(direction)) =
                first_order(problem, &candidate.x, self.variables())
        {
            let largest = largest(&direction);
            let unit: Vec<f64> = direction.iter().map(|it| it / largest).collect();
            let part =
                |block: &Block| format!("{} {}", block.name(), list(&unit[block.range()], 2));
            let parts: Vec<String> = problem.layout().variables().iter().map(part).collect();
            report.notes.push(format!("it improves along {}", parts.join(", ")));
        }
        report.subject = "candidate";
        Ok(report)
    }

    fn judge_saved(
        &self,
        problem: &dyn Problem,
        candidate: &Candidate,
    ) -> Result<Report, ProblemError> {
        let mut report = self.examine(problem, candidate)?;
        let is_continuous = problem.layout().binaries().is_empty();
        if is_continuous && matches!(report.doubt, Some(Doubt::Rounding | Doubt::NotStationary)) {
            if is_rounded_optimum(self, candidate, &report) {
                // The harder search that an agreement is owed may yet find a better optimum.
                let best = report.best().map(|it| Candidate::new(it.x.clone()));
                let own = best.map(|it| self.examine(problem, &it)).transpose()?;
                if own.as_ref().is_some_and(|it| it.verdict == Verdict::Disagree) {
                    return self.examine(problem, &Candidate::new(candidate.x.clone()));
                }
                report.is_local = own.is_none_or(|it| it.is_local || it.verdict != Verdict::Agree);
                (report.verdict, report.doubt) = (Verdict::Agree, None);
                report
                    .notes
                    .push("the candidate is the solvers' optimum, to the digits given".into());
            } else if strays(self, problem, candidate, &report)? {
                // Its digits cannot explain the residual, so any better point refutes it as it stands.
                let exact = self.examine(problem, &Candidate::new(candidate.x.clone()))?;
                if let [Fault::NotOptimal { .. }] = exact.faults[..] {
                    report = exact;
                }
            }
        }
        Ok(report)
    }
}

/// Where terms cancel, six digits fail the KKT test although they are the optimum's own.
fn is_rounded_optimum(check: &Check, candidate: &Candidate, report: &Report) -> bool {
    let Some(best) = report.best() else { return false };
    let is_near = |value: f64, rounding: f64, optimum: f64| {
        (value - optimum).abs() <= rounding + check.objective * optimum.abs()
    };
    (0..best.x.len()).all(|i| is_near(candidate.x[i], candidate.x_rounding[i], best.x[i]))
        && candidate
            .objective
            .is_none_or(|it| is_near(it, candidate.objective_rounding, best.objective))
}

fn strays(
    check: &Check,
    problem: &dyn Problem,
    candidate: &Candidate,
    report: &Report,
) -> Result<bool, ProblemError> {
    let Ok(Examined { analysis, distance: Some(distance), .. }) = &report.closed_form else {
        return Ok(false);
    };
    let blur = Resolution::at(problem, &candidate.x, &candidate.x_rounding, &analysis.multipliers)?;
    Ok(*distance > check.variables()
        && analysis.stationarity > check.variables().max(10.0 * blur.residual))
}

/// The variables in `values`, and `objective` if it is there, taken as they stand.
pub fn exact_candidate(layout: &Layout, values: &Data) -> Result<Candidate, CandidateError> {
    let names: Vec<&str> = layout.declared_variables().iter().map(Block::name).collect();
    if let Some((name, _)) = values.iter().find(|it| it.0 != "objective" && !names.contains(&it.0))
    {
        return Err(CandidateError::Unknown { name: name.to_owned(), known: names.join(", ") });
    }
    let numbers = |name: &str, shape: &[usize], is_complex: bool| {
        let value = values.get(name).ok_or_else(|| CandidateError::Missing(name.to_owned()))?;
        let [real, imaginary] = value.parts();
        if !is_complex && imaginary.numbers().iter().any(|&part| part != 0.0) {
            let expected =
                "it real; where channels are solved by their magnitudes, give magnitudes";
            let (found, expected) = ("complex".to_owned(), expected.to_owned());
            return Err(CandidateError::Shape { name: name.to_owned(), found, expected });
        }
        // MATLAB writes a list of one as a number, and a vector as a row or a column.
        let squeezed =
            |shape: &[usize]| shape.iter().copied().filter(|&it| it != 1).collect::<Vec<_>>();
        if squeezed(value.shape()) == squeezed(shape)
            && value.numbers().len() == shape.iter().product::<usize>()
        {
            return Ok(
                [real.numbers(), if is_complex { imaginary.numbers() } else { &[] }].concat()
            );
        }
        let found =
            if value.as_formula().is_some() { "text".to_owned() } else { described(value.shape()) };
        Err(CandidateError::Shape { name: name.to_owned(), found, expected: described(shape) })
    };
    let mut x = Vec::new();
    for block in layout.declared_variables() {
        x.extend(numbers(block.name(), block.shape(), block.is_complex())?);
    }
    let stated = values
        .get("objective")
        .map(|_| numbers("objective", &[], false))
        .transpose()?
        .map(|it| it[0]);
    let mut candidate = Candidate::new(x);
    candidate.objective = stated;
    Ok(candidate)
}

fn read(layout: &Layout, values: &Data, fewest_digits: i32) -> Result<Candidate, CandidateError> {
    let candidate = exact_candidate(layout, values)?;
    let (x, stated) = (&candidate.x, candidate.objective);
    let printed: Vec<(i32, i32)> =
        x.iter().chain(&stated).map(|&it| digits_and_exponent(it)).collect();
    let digits = printed.iter().map(|it| it.0).fold(fewest_digits, i32::max);
    let decimals = printed.iter().map(|it| it.0 - 1 - it.1).fold(fewest_digits, i32::max);
    // A fixed number of decimals, as from %f, leaves the small entries of a block with fewer digits.
    let rounding = |value: f64, largest: f64| {
        let of_digits = 5.0 * 10f64.powi(digits_and_exponent(value).1 - digits);
        let of_decimals =
            (0.5 * 10f64.powi(-decimals)).min(10f64.powi(1 - fewest_digits) * largest);
        if value == 0.0 { of_decimals } else { of_digits.max(of_decimals) }
    };
    let mut errors = Vec::new();
    for block in layout.declared_variables() {
        let largest = largest(&x[block.range()]);
        errors.extend(x[block.range()].iter().map(|&it| rounding(it, largest)));
    }
    let of_objective = stated.map_or(0.0, |it| rounding(it, it.abs()));
    Ok(candidate.with_rounding(errors, of_objective))
}

fn digits_and_exponent(value: f64) -> (i32, i32) {
    let text = format!("{value:e}");
    let (mantissa, exponent) = text.split_once('e').unwrap_or_default();
    (mantissa.chars().filter(char::is_ascii_digit).count() as i32, exponent.parse().unwrap_or(0))
}

fn described(shape: &[usize]) -> String {
    match shape {
        [] => "one number".to_owned(),
        [length] => format!("a list of {length}"),
        _ => format!(
            "an array of {}",
            shape.iter().map(usize::to_string).collect::<Vec<_>>().join(" × ")
        ),
    }
}
