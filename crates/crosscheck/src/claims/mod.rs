//! Tests claims on one instance. A claim is false only by more than every error in its evaluation.

mod monotone;
mod optimum;
mod report;

pub use report::{ClaimReport, Standing};

use aircomp_kernel::step::Obligation;
use aircomp_model::syntax::{Assertion, Claim, Comparator};
use aircomp_model::{Data, Instance};
use aircomp_optim::{Candidate, ClosedForm, Problem};

use crate::check::operations_to_confirm;
use crate::family::Sides;
use crate::generate::{Condition, Margin};
use crate::refute::Exact;
use crate::report::{relative_gap, told_apart};
use crate::survey::full_data;
use crate::{Check, Family, SurveyError, Values, Verdict};
use monotone::Monotone;
use optimum::{Rigour, Solved};

/// Sides whose error is above this share of their size confirm nothing by being within it.
const COARSE: f64 = 1e-2;

pub(crate) struct Breach {
    /// The relative size of the violation.
    pub severity: f64,
    reason: String,
    data: Data,
    /// For a trend, the entry of the parameter that moved, and where to.
    moved: Option<(usize, f64)>,
}

/// What one instance shows of one claim.
pub(crate) enum Outcome {
    /// The `where` or an assumption is not met, or the optimum is not confirmed.
    Outside,
    /// The parameter of a trend cannot move without leaving the hypotheses.
    Immovable,
    Held,
    /// Rounding leaves it open, or a side has no value.
    Unclear,
    /// A strict claim's sides are equal to rounding, on data where nothing underflows.
    Tied,
    Broken(Breach),
}

impl Outcome {
    fn of(margin: Margin, solved: &Solved, reason: impl FnOnce() -> String) -> Self {
        if margin.is_broken() {
            let (severity, data) =
                (relative_gap(margin.left, margin.right), full_data(&solved.instance));
            return Self::Broken(Breach { severity, reason: reason(), data, moved: None });
        }
        let is_sure = margin.comparator != Comparator::Equal && margin.room() > margin.error;
        let is_fine = margin.error <= COARSE * margin.size() || margin.size() <= margin.error;
        let is_ordinary = || {
            let mut numbers = solved.instance.data().iter().flat_map(|(_, value)| value.numbers());
            numbers.all(|it| *it == 0.0 || (0.1..=10.0).contains(&it.abs()))
        };
        match margin.is_strict() {
            _ if is_sure => Self::Held,
            false if is_fine => Self::Held,
            true if solved.point.is_none() && is_ordinary() => Self::Tied,
            _ => Self::Unclear,
        }
    }

    /// The graver of two.
    fn and(self, other: Self) -> Self {
        let gravity = |outcome: &Self| match outcome {
            Self::Outside => 0.0,
            Self::Immovable => 0.5,
            Self::Held => 1.0,
            Self::Unclear => 2.0,
            Self::Tied => 3.0,
            Self::Broken(breach) => 4.0 + breach.severity.min(0.05),
        };
        if gravity(&other) > gravity(&self) { other } else { self }
    }
}

enum Test<'a> {
    Comparison(Condition),
    Monotone(Monotone<'a>),
}

struct Compiled<'a> {
    source: &'a Claim,
    conditions: Vec<Condition>,
    test: Test<'a>,
}

/// The claims of the model, then those that are closures.
pub(crate) struct Claims<'a> {
    family: &'a Family,
    check: &'a Check,
    stated: Vec<Compiled<'a>>,
}

impl<'a> Claims<'a> {
    pub fn new(family: &'a Family, check: &'a Check) -> Self {
        let model = &family.model;
        let compile = |source: &'a Claim| {
            let indices = &source.symbol.indices;
            let test = match &source.assertion {
                Assertion::Comparison(it) => Test::Comparison(Condition::new(model, it, indices)),
                Assertion::Monotone { value, increasing, parameter } => Test::Monotone(Monotone {
                    value: model.prepare_over(value, indices),
                    text: value.to_string(),
                    increasing: *increasing,
                    parameter,
                }),
            };
            let conditions = source.conditions.iter().map(|it| Condition::new(model, it, indices));
            Compiled { source, conditions: conditions.collect(), test }
        };
        Self { family, check, stated: model.claims().iter().map(compile).collect() }
    }

    pub fn len(&self) -> usize {
        self.stated.len() + self.family.claims.len()
    }

    /// The parts of a claim's `where` that draws can be steered into. An indexed claim needs only
    /// one entry to meet its own, and would be narrowed by asking that of all.
    pub fn wishes(&self, claim: usize) -> Vec<&Condition> {
        let Some(Compiled { source, conditions, .. }) = self.stated.get(claim) else {
            return Vec::new();
        };
        let is_wish = |at: &usize| {
            let difference = source.conditions[*at].difference();
            let free = difference.free_indices();
            (self.family.is_symbolic() || !conditions[*at].needs_optimum())
                && (source.conditions[*at].comparator == Comparator::Equal
                    || !source.symbol.indices.iter().any(|it| free.contains(&it.text.as_str())))
        };
        (0..conditions.len()).filter(is_wish).map(|at| &conditions[at]).collect()
    }

    pub fn test(&self, claim: usize, instance: &Instance) -> Outcome {
        match self.test_with(claim, instance, Rigour::Quick) {
            Outcome::Broken(_) => match self.test_with(claim, instance, Rigour::Confirmed) {
                Outcome::Broken(it) if self.is_confirmed(claim, instance, &it) => {
                    Outcome::Broken(it)
                }
                _ => Outcome::Unclear,
            },
            outcome => outcome,
        }
    }

    /// As [`Self::test`], but exact arithmetic also judges what doubles leave open.
    pub fn test_exactly(&self, claim: usize, instance: &Instance) -> Outcome {
        let outcome = self.test(claim, instance);
        let is_open = match outcome {
            Outcome::Broken(_) => false,
            Outcome::Unclear | Outcome::Tied => true,
            Outcome::Held | Outcome::Outside | Outcome::Immovable => {
                self.check.is_finer_than_doubles()
            }
        };
        let breach = || {
            let obligation = self.obligation(claim).filter(|_| self.family.assumes(instance))?;
            let flaw = Exact::assuming(instance, self.check.second_look())?.flaw(&obligation)?;
            self.check.is_exceeded_by(flaw.size).then_some(())?;
            // Even where the solvers fail, either the claim is false or the closed form is wrong.
            let report = self.family.check(self.check, instance).ok()?;
            (report.verdict != Verdict::Disagree && !report.is_infeasible_or_unbounded())
                .then_some(())?;
            let data = full_data(instance);
            Some(Outcome::Broken(Breach {
                severity: flaw.size,
                reason: flaw.reason,
                data,
                moved: None,
            }))
        };
        is_open.then(breach).flatten().unwrap_or(outcome)
    }

    /// The claim as the refuter knows it, if it is read at formulas alone.
    pub fn obligation(&self, claim: usize) -> Option<Obligation> {
        let stated = self.stated.get(claim).filter(|_| self.family.is_symbolic())?;
        Some(Obligation::Claim(stated.source.name().to_owned()))
    }

    fn is_confirmed(&self, claim: usize, instance: &Instance, breach: &Breach) -> bool {
        let Some(obligation) = self.obligation(claim) else { return true };
        Exact::assuming(instance, operations_to_confirm(instance)).is_some_and(|exact| {
            breach.moved.is_some_and(|(entry, to)| exact.is_reversed(claim, entry, to))
                || exact.flaw(&obligation).is_some()
        })
    }

    fn test_with(&self, claim: usize, instance: &Instance, rigour: Rigour) -> Outcome {
        let Some(solved) = Solved::new(self.family, self.check, instance, rigour) else {
            return Outcome::Outside;
        };
        let Some(claim) = self.stated.get(claim) else {
            return closure(&self.family.claims[claim - self.stated.len()].1, &solved);
        };
        let comparison = match &claim.test {
            Test::Monotone(test) => return self.monotone(claim, test, &solved, rigour),
            Test::Comparison(comparison) => comparison,
        };
        let Some(applies) = self.applies(claim, &solved) else { return Outcome::Unclear };
        if !applies.contains(&true) {
            return Outcome::Outside;
        }
        let Some(margins) = comparison.margins(instance, solved.for_model(self.family).as_ref())
        else {
            return Outcome::Unclear;
        };
        let outcome = |at: usize| {
            Outcome::of(margins[at], &solved, || {
                let (left, right) = told_apart(margins[at].left, margins[at].right);
                let place = place(claim.source, &self.shape(claim.source, instance), at);
                format!(
                    "`{}` reads {left} {} {right}{place}",
                    claim.source.assertion, margins[at].comparator
                )
            })
        };
        (0..margins.len())
            .filter(|&at| applies[at])
            .map(outcome)
            .fold(Outcome::Outside, Outcome::and)
    }

    fn shape(&self, claim: &Claim, instance: &Instance) -> Vec<usize> {
        claim.symbol.indices.iter().map(|it| instance.index_size(&it.text).unwrap_or(1)).collect()
    }

    /// Whether the `where` holds, at each place of the claim's indices.
    fn applies(&self, claim: &Compiled, solved: &Solved) -> Option<Vec<bool>> {
        let count: usize = self.shape(claim.source, &solved.instance).iter().product();
        let (mut applies, point) = (vec![true; count], solved.for_model(self.family));
        for condition in &claim.conditions {
            let margins = condition.margins(&solved.instance, point.as_ref())?;
            // Within a wide error, "may be met" is not good enough to hold a claim to.
            let is_met = |it: &Margin| {
                it.is_met() && (it.room() >= it.error || it.error <= 1e-12 * it.size())
            };
            for (applies, margins) in applies.iter_mut().zip(margins.chunks(margins.len() / count))
            {
                *applies &= margins.iter().all(is_met);
            }
        }
        Some(applies)
    }

    pub fn report(&self, claim: usize, outcomes: impl IntoIterator<Item = Outcome>) -> ClaimReport {
        let name = match self.stated.get(claim) {
            Some(stated) => stated.source.name().to_owned(),
            None => self.family.claims[claim - self.stated.len()].0.clone(),
        };
        let (mut held, mut gravest) = (0, Outcome::Outside);
        for outcome in outcomes {
            held += usize::from(matches!(outcome, Outcome::Held));
            gravest = gravest.and(outcome);
        }
        let narrowed = self.stated.get(claim).is_some_and(|it| !it.conditions.is_empty());
        let because = |standing, reason: &str| (standing, Some(reason.to_owned()), None);
        let (standing, reason, counterexample) = match gravest {
            Outcome::Broken(breach) => (Standing::False, Some(breach.reason), Some(breach.data)),
            Outcome::Tied => because(
                Standing::Unclear,
                "it is strict, but its sides can be equal to within rounding",
            ),
            _ if held > 0 => (Standing::Holds, None, None),
            Outcome::Unclear => {
                because(Standing::Unclear, "its sides are undefined, or too close to tell apart")
            }
            Outcome::Immovable => because(
                Standing::Untested,
                "its parameter cannot move alone within its range, the assumptions and any `where`",
            ),
            _ if narrowed => because(Standing::Untested, "its `where` was never met"),
            _ => because(Standing::Untested, "it needs an optimum within the assumptions"),
        };
        ClaimReport { name, standing, held, reason, counterexample, tolerance: None }
    }
}

/// A closure gives no error bounds, so they are estimated by moving the optimum within its own.
fn closure(sides: &Sides, solved: &Solved) -> Outcome {
    let Some(mut point) = solved.point.clone().or_else(|| solved.instance.candidate().ok()) else {
        return Outcome::Outside;
    };
    point.objective = point.objective.or_else(|| Some(solved.instance.objective(&point.x)));
    let values = Values(solved.instance.clone());
    let [left, right] = sides(&values, &point);
    let change = |nudge: &dyn Fn(&mut Candidate)| {
        let mut nudged = point.clone();
        nudge(&mut nudged);
        let [a, b] = sides(&values, &nudged);
        (a - left).abs() + (b - right).abs()
    };
    let of_variables: f64 =
        (0..point.x_rounding.len()).map(|i| change(&|it| it.x[i] += it.x_rounding[i])).sum();
    let of_value =
        change(&|it| it.objective = it.objective.map(|value| value + it.objective_rounding));
    let error = of_variables + of_value + 1e-9 * (left.abs() + right.abs());
    if !error.is_finite() {
        return Outcome::Unclear;
    }
    Outcome::of(Margin::new((left, error), Comparator::AtMost, (right, 0.0)), solved, || {
        let (left, right) = told_apart(left, right);
        format!("{left} is above {right}")
    })
}

fn subscripts(shape: &[usize], mut offset: usize) -> Vec<usize> {
    let mut places = vec![0; shape.len()];
    for (place, length) in places.iter_mut().zip(shape).rev() {
        (*place, offset) = (offset % length, offset / length);
    }
    places
}

/// ", for k = 2", or nothing for a claim with no index.
fn place(claim: &Claim, shape: &[usize], offset: usize) -> String {
    let places = claim.symbol.indices.iter().zip(subscripts(shape, offset));
    places.map(|(index, place)| format!(", for {index} = {}", place + 1)).collect()
}

impl Check {
    /// Tests each claim of a [`Family`] or a `&Model` on given data.
    pub fn claims(
        &self,
        family: impl Into<Family>,
        data: &Data,
    ) -> Result<Vec<ClaimReport>, SurveyError> {
        self.validate()?;
        let family = family.into();
        let (instance, claims) = (family.model.instance(data)?, Claims::new(&family, self));
        Ok((0..claims.len())
            .map(|claim| claims.report(claim, [claims.test_exactly(claim, &instance)]))
            .collect())
    }
}
