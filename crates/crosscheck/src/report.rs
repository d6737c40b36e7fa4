//! The outcome of one cross-check.

use std::fmt;

use aircomp_optim::{Analysis, Candidate, Layout, NoCandidate, Solution, Solver, Status};

use crate::figures::{duration, list, magnitude, significant, table};

/// What the first line of an agreement adds, unless the optimum is shown to be global.
pub const LOCAL_OPTIMUM: &str = "a local optimum, not shown to be global";

/// Whether a closed form and the solvers agree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// The closed form is a feasible KKT point, a solver reached the same optimum, and none found a
    /// better one. Without a closed form, the two solvers reached the same optimum.
    Agree,
    /// The closed form has a [`Fault`].
    Disagree,
    /// Neither was shown; see the [`Doubt`].
    Undecided,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Agree => "agree",
            Self::Disagree => "disagree",
            Self::Undecided => "undecided",
        })
    }
}

/// Something that is wrong with a closed form, by more than the tolerance and than rounding.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Fault {
    /// It has no value, although the problem has feasible points.
    Undefined(String),
    /// It breaks a constraint or a bound.
    #[non_exhaustive]
    Infeasible {
        /// The one that is broken by the largest share.
        constraint: String,
        /// By how much.
        amount: f64,
        /// `amount` over the size of the constraint's terms.
        relative: f64,
        /// How many more are broken.
        others: usize,
    },
    /// The value that it states is not the objective at the point that it gives.
    #[non_exhaustive]
    WrongValue {
        /// The value stated.
        stated: f64,
        /// The objective at the point.
        reached: f64,
    },
    /// A feasible point is better.
    #[non_exhaustive]
    NotOptimal {
        /// The objective at the closed form.
        reached: f64,
        /// The objective at `better`.
        possible: f64,
        /// The better point.
        better: Vec<f64>,
        /// The closed form meets the KKT conditions, but is a saddle.
        saddle: bool,
    },
    /// Exact arithmetic shows a fault in a model's closed form that doubles leave open.
    #[non_exhaustive]
    Refuted {
        /// What is wrong, with the values that show it.
        reason: String,
        /// Its relative size.
        relative: f64,
    },
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Refuted { reason, .. } => f.write_str(reason),
            Self::Undefined(cause) => write!(f, "undefined: {cause}"),
            Self::Infeasible { constraint, amount, others, .. } => {
                write!(f, "infeasible: it breaks `{constraint}` by {}", significant(*amount, 4))?;
                if *others > 0 { write!(f, ", and {others} more") } else { Ok(()) }
            }
            Self::WrongValue { stated, reached } => {
                let (stated, reached) = told_apart(*stated, *reached);
                write!(f, "wrong value: it states {stated}, but its point reaches {reached}")
            }
            Self::NotOptimal { reached, possible, saddle, .. } => {
                let (reached, possible) = told_apart(*reached, *possible);
                let kind = if *saddle { "it is a saddle that reaches" } else { "it reaches" };
                write!(f, "not optimal: {kind} {reached}, and {possible} is possible")
            }
        }
    }
}

/// Two numbers with enough digits to show how they differ.
pub(crate) fn told_apart(a: f64, b: f64) -> (String, String) {
    let shared = (a.abs().max(b.abs()) / (a - b).abs()).log10();
    let digits = if shared.is_finite() { (shared.max(0.0) as usize + 3).clamp(5, 17) } else { 5 };
    (significant(a, digits), significant(b, digits))
}

/// Why a check is undecided.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Doubt {
    /// The problem is infeasible or unbounded, so there is no optimum to compare.
    NoOptimum,
    /// The solvers did not converge.
    SolversFailed,
    /// Rounding is larger than the tolerance.
    Rounding,
    /// The solvers found only optima that are worse than the closed form, or unlike each other.
    LocalOptima,
    /// The closed form has the optimal value but fails the KKT test, and no point is clearly better.
    NotStationary,
    /// With binary variables: no second method reached the same optimum.
    NoSecondOpinion,
    /// Doubles show a fault in a model's instance, but exact arithmetic does not confirm it.
    Unconfirmed,
}

impl fmt::Display for Doubt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::NoOptimum => "the problem has no optimum",
            Self::SolversFailed => "the solvers did not converge",
            Self::Rounding => "rounding swamps the comparison",
            Self::LocalOptima => "the solvers stopped at poorer local optima",
            Self::NoSecondOpinion => "no second exact method confirms the optimum",
            Self::Unconfirmed => "exact arithmetic does not confirm the fault",
            Self::NotStationary => {
                "the closed form fails the KKT test, but no point is clearly better"
            }
        })
    }
}

/// A closed form's point, and what the KKT analysis makes of it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Examined {
    /// What the closed form gave.
    pub candidate: Candidate,
    /// The objective, the multipliers and the residuals there.
    pub analysis: Analysis,
    /// The time that the formula took.
    pub seconds: f64,
    /// The largest difference from the best solver's variables, relative to each block's size.
    pub distance: Option<f64>,
}

/// A verdict with its evidence.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// The answer.
    pub verdict: Verdict,
    /// The closed form's point, or why there is none.
    pub closed_form: Result<Examined, NoCandidate>,
    /// What each solver found.
    pub solutions: Vec<(Solver, Solution)>,
    /// What is wrong; not empty exactly when the verdict is `Disagree`.
    pub faults: Vec<Fault>,
    /// Present exactly when the verdict is `Undecided`.
    pub doubt: Option<Doubt>,
    /// What else a reader should know.
    pub notes: Vec<String>,
    /// The verdict is `Agree`, but on an optimum that is not shown to be global.
    pub is_local: bool,
    /// Where rounding in a user's function or candidate could explain a `Disagree`, the least power
    /// of ten that would pass it as the tolerance.
    pub passing_tolerance: Option<f64>,
    /// What was judged is the closed form of the model that the problem is an instance of.
    pub(crate) is_stated: bool,
    pub(crate) layout: Layout,
    /// What the judged point is called.
    pub(crate) subject: &'static str,
}

impl Report {
    /// Whether the problem itself has no optimum.
    pub fn is_infeasible_or_unbounded(&self) -> bool {
        self.doubt == Some(Doubt::NoOptimum)
    }

    /// The best optimum that a solver found.
    pub fn best(&self) -> Option<&Solution> {
        let sign = self.layout.sense().sign();
        self.optima().min_by(|a, b| (sign * a.objective).total_cmp(&(sign * b.objective)))
    }

    /// The relative difference between the closed form's value and the best optimum of a solver, or
    /// without a closed form, between the solvers. None unless there are two values to compare.
    pub fn gap(&self) -> Option<f64> {
        let reference = self.reference().filter(|_| self.has_rivals())?;
        let gap = |solution: &Solution| relative_gap(solution.objective, reference);
        if self.closed_form.is_ok() {
            self.best().map(gap)
        } else {
            self.optima().map(gap).reduce(f64::max)
        }
    }

    /// Notes that rounding at some `place` could explain the faults.
    pub(crate) fn put_down_to_rounding(&mut self, place: &str, passing_tolerance: Option<f64>) {
        let remedy = match passing_tolerance {
            Some(tolerance) => format!("a tolerance of {tolerance:e} would pass it"),
            None => "no tolerance would pass it".to_owned(),
        };
        self.notes.push(format!("rounding {place} could explain this; {remedy}"));
        self.passing_tolerance = passing_tolerance;
    }

    /// The table of results, then the faults and the notes.
    pub fn details(&self) -> String {
        let mut rows =
            vec![["solver", "objective", "gap", "KKT residual", "time"].map(String::from).to_vec()];
        let has_choices = !self.layout.binaries().is_empty();
        if let Ok(Examined { analysis, seconds, .. }) = &self.closed_form {
            let objective = significant(analysis.objective, 12);
            rows.push(vec![
                self.subject.into(),
                objective,
                "-".into(),
                magnitude(if has_choices { f64::NAN } else { analysis.residual() }),
                duration(*seconds),
            ]);
        }
        for (solver, solution) in &self.solutions {
            let (objective, gap) = match (solution.status, self.reference()) {
                (Status::Optimal, Some(reference)) => (
                    significant(solution.objective, 12),
                    if self.has_rivals() {
                        relative_gap(solution.objective, reference)
                    } else {
                        f64::NAN
                    },
                ),
                (status, _) => (status.to_string(), f64::NAN),
            };
            let has_point = !matches!(solution.status, Status::Infeasible | Status::Unbounded);
            let time = duration(solution.seconds / solution.starts.max(1) as f64);
            let starts = if solution.starts > 1 {
                format!(" × {} starts", solution.starts)
            } else {
                String::new()
            };
            rows.push(vec![
                solver.name().into(),
                objective,
                magnitude(gap),
                magnitude(if has_point { solution.residual } else { f64::NAN }),
                time + &starts,
            ]);
        }
        let lines = self.findings();
        let gap = if lines.is_empty() { "" } else { "\n" };
        table(&rows) + gap + &lines.iter().map(|line| format!("{line}\n")).collect::<String>()
    }

    /// The faults, the doubt and the notes, a line each.
    pub fn findings(&self) -> Vec<String> {
        let mut lines: Vec<String> = self.faults.iter().map(Fault::to_string).collect();
        if let (Ok(examined), false) = (&self.closed_form, self.faults.is_empty()) {
            let label = format!("{}:", self.subject);
            lines.push(format!("  {label:<12} {}", self.point(&examined.candidate.x)));
        }
        let better = self.faults.iter().find_map(|fault| match fault {
            Fault::NotOptimal { better, .. } => Some(better),
            _ => None,
        });
        match (better, self.best()) {
            (Some(better), _) => lines.push(format!("  better:      {}", self.point(better))),
            (None, Some(best)) if !self.faults.is_empty() => {
                lines.push(format!("  optimum:     {}", self.point(&best.x)))
            }
            _ => {}
        }
        lines.extend(self.doubt.map(|doubt| match doubt {
            Doubt::NoOptimum => format!("{doubt}, so there is nothing to compare"),
            _ => format!("undecided: {doubt}"),
        }));
        lines.extend(self.notes.iter().map(|note| format!("note: {note}")));
        lines
    }

    fn point(&self, x: &[f64]) -> String {
        let block = |block: &aircomp_optim::Block| match &x[block.range()] {
            parts if block.is_complex() => {
                let (real, imaginary) = parts.split_at(parts.len() / 2);
                format!("{} = {}", block.name(), crate::figures::complex_list(real, imaginary, 6))
            }
            [value] if block.shape().is_empty() => {
                format!("{} = {}", block.name(), significant(*value, 6))
            }
            values => format!("{} = {}", block.name(), list(values, 6)),
        };
        self.layout.declared_variables().iter().map(block).collect::<Vec<_>>().join(", ")
    }

    pub(crate) fn optima(&self) -> impl Iterator<Item = &Solution> {
        self.solutions
            .iter()
            .map(|(_, solution)| solution)
            .filter(|solution| solution.status == Status::Optimal)
    }

    fn has_rivals(&self) -> bool {
        let has_value = self.closed_form.as_ref().is_ok_and(|it| it.analysis.objective.is_finite());
        if self.closed_form.is_ok() { has_value } else { self.optima().count() > 1 }
    }

    fn reference(&self) -> Option<f64> {
        let own = self.closed_form.as_ref().ok().map(|examined| examined.analysis.objective);
        own.or_else(|| self.best().map(|best| best.objective))
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let scope = if self.is_local { format!(" ({LOCAL_OPTIMUM})") } else { String::new() };
        write!(f, "{}{scope}\n\n{}", self.verdict, self.details())
    }
}

pub(crate) fn relative_gap(a: f64, b: f64) -> f64 {
    if a == b { 0.0 } else { (a - b).abs() / a.abs().max(b.abs()) }
}
