//! The cross-check of a closed form and its claims on generated instances.

mod coverage;
mod findings;
mod narrow;
mod rounding;
mod shrink;

pub(crate) use coverage::closed_form_expressions;
pub use findings::{Counterexample, Findings};

use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicUsize, Ordering};

use aircomp_model::{Data, DataError, Instance};
use aircomp_optim::{NoCandidate, ProblemError, Solution};
use rayon::prelude::*;

use crate::bound::is_convex_about;
use crate::claims::{Claims, Outcome};
use crate::generate::{Draw, Space, Style};
use crate::report::relative_gap;
use crate::{Check, ClaimReport, Family, Fault, Report, Verdict};
use coverage::{Coverage, Reached};
use shrink::shrink;

/// Why a survey, or a test of claims, could not be run.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SurveyError {
    /// The fixed data does not fit the declarations.
    #[error(transparent)]
    Data(#[from] DataError),
    /// The problem, its closed form or a tolerance is malformed.
    #[error(transparent)]
    Problem(#[from] ProblemError),
}

/// A cross-check on many generated instances. The result does not depend on the number of threads.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Survey {
    check: Check,
    instances: usize,
    seed: u64,
    fixed: Data,
    shrinks: bool,
}

impl Default for Survey {
    fn default() -> Self {
        Self { check: Check::default(), instances: 120, seed: 0, fixed: Data::new(), shrinks: true }
    }
}

/// What is kept of one instance.
struct Trial {
    draw: Draw,
    verdict: Verdict,
    /// Why it is undecided, and whether that is only because there is no optimum.
    doubt: Option<(String, bool)>,
    reached: Reached,
    /// It agrees, on an optimum that is not shown to be global.
    is_local: bool,
    /// It disagrees, but by rounding in the user's function as far as can be told from these data.
    rounded_at: Option<Draw>,
}

impl Survey {
    /// How many instances to draw; 120 by default. A few more are added to reach rare branches.
    pub fn instances(mut self, count: usize) -> Self {
        self.instances = count;
        self
    }

    /// Seeds the instances.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Holds these parameters and sizes at the given values or formulas.
    pub fn fix(mut self, data: Data) -> Self {
        self.fixed = data;
        self
    }

    /// The check that each instance gets.
    pub fn check(mut self, check: Check) -> Self {
        self.check = check;
        self
    }

    /// Leaves the data against a closed form as it was found, for callers that need only the verdict.
    #[doc(hidden)]
    pub fn unshrunk(mut self) -> Self {
        self.shrinks = false;
        self
    }

    /// Checks a [`Family`] or a `&Model`, and stops at the first disagreement to shrink it.
    pub fn run(&self, family: impl Into<Family>) -> Result<Findings, SurveyError> {
        self.check.validate()?;
        let family = family.into();
        let space = Space::new(&family, &self.fixed, self.seed)?;
        let count = if space.is_single() { self.instances.min(1) } else { self.instances };
        let mut coverage = Coverage::new(&space);
        let drawn = |number: usize| {
            space.sample(sizes(number), Style::Any, &[], &mut space.random(1, number as u64))
        };
        let mut trials = self.trials(&space, &coverage, count, drawn)?;
        trials.iter().for_each(|trial| coverage.record(&trial.reached));
        let failure =
            |trials: &[Trial]| trials.last().filter(|it| it.is_slip()).map(|it| it.draw.clone());
        if failure(&trials).is_none() {
            let steered = coverage.steer();
            let more =
                self.trials(&space, &coverage, steered.len(), |at| Some(steered[at].clone()))?;
            more.iter().for_each(|trial| coverage.record(&trial.reached));
            trials.extend(more);
        }
        let counterexample = match failure(&trials) {
            Some(draw) => self.counterexample(&space, draw),
            None if family.has_function() => self.rounded_counterexample(&space, &trials)?,
            None if count == 0 => None,
            None => self.narrow_slip(&space, &trials).and_then(|(draw, found)| {
                let instance = space.instance(&draw)?;
                trials.push(Trial::new(&space, &coverage, draw, &instance, &found.report));
                Some(found)
            }),
        };
        let mut findings = Findings::tally(&space, self.seed, &trials);
        findings.counterexample = counterexample;
        if findings.verdict != Verdict::Disagree {
            findings.never_reached = coverage.never_reached();
            findings.claims = self.claims(&space, if findings.agreed > 0 { count } else { 0 });
        }
        Ok(findings.concluded())
    }

    /// Judges draws in order, up to and including the first that shows a slip.
    fn trials(
        &self,
        space: &Space,
        coverage: &Coverage,
        count: usize,
        draw: impl Fn(usize) -> Option<Draw> + Sync,
    ) -> Result<Vec<Trial>, ProblemError> {
        let trial = |number: usize| {
            let draw = draw(number)?;
            let instance = space.instance(&draw)?;
            let report = space.family.check(&self.check, &instance);
            Some(report.and_then(|report| {
                let rounded_at = self.rounded_at(space, &draw, &instance, &report)?;
                Ok(Trial { rounded_at, ..Trial::new(space, coverage, draw, &instance, &report) })
            }))
        };
        let is_last = |trial: &Result<Trial, _>| !trial.as_ref().is_ok_and(|it| !it.is_slip());
        until(count, trial, is_last).into_iter().collect()
    }

    fn counterexample(&self, space: &Space, draw: Draw) -> Option<Counterexample> {
        let report = |draw: &Draw| space.family.check(&self.check, &space.admissible(draw)?).ok();
        let gravest = |draw: &Draw| report(draw)?.faults.iter().map(severity).reduce(f64::max);
        let draw = if self.shrinks { shrink(space, draw, gravest) } else { draw };
        Some(Counterexample {
            data: full_data(&space.instance(&draw)?),
            report: report(&draw)?,
            tolerance: None,
        })
    }

    /// Each claim gets draws of its own, which are steered into its `where`.
    fn claims(&self, space: &Space, count: usize) -> Vec<ClaimReport> {
        let claims = Claims::new(space.family, &self.check);
        let is_tested = count > 0;
        // A symbolic closed form needs no solver until a claim seems false.
        let count =
            if space.family.is_symbolic() && count > 1 { 3 * count } else { count.div_ceil(2) };
        let report = |claim: usize| {
            let test = |draw: &Draw| Some(claims.test(claim, &space.admissible(draw)?));
            let wishes = claims.wishes(claim);
            let trial = |number: usize| {
                let random = &mut space.random(4 + claim as u64, number as u64);
                let sizes =
                    if space.family.is_symbolic() { sizes(number) } else { sizes(number % 13) };
                let draw = space.sample(sizes, Style::Any, &wishes, random)?;
                Some((test(&draw)?, draw))
            };
            // A `where` that cannot be met would otherwise cost a full search for every draw.
            let count =
                if (0..count.min(24)).any(|number| trial(number).is_some()) { count } else { 0 };
            let mut outcomes = until(count, trial, |it| matches!(it.0, Outcome::Broken(_)));
            if let Some((outcome @ Outcome::Broken(_), draw)) = outcomes.last_mut() {
                let small = shrink(space, draw.clone(), |draw| match test(draw)? {
                    Outcome::Broken(breach) => Some(breach.severity),
                    _ => None,
                });
                if let Some(shrunk @ Outcome::Broken(_)) = test(&small) {
                    *outcome = shrunk;
                }
            }
            let mut outcomes: Vec<Outcome> = outcomes.into_iter().map(|it| it.0).collect();
            let is_open = is_tested && !matches!(outcomes.last(), Some(Outcome::Broken(_)));
            let narrow = is_open.then(|| self.narrow_breach(space, claim)).flatten();
            let tolerance = narrow.and_then(|(breach, tolerance)| {
                outcomes.push(breach);
                tolerance
            });
            ClaimReport { tolerance, ..claims.report(claim, outcomes) }
        };
        (0..claims.len()).map(report).collect()
    }
}

impl Trial {
    fn new(
        space: &Space,
        coverage: &Coverage,
        draw: Draw,
        instance: &Instance,
        report: &Report,
    ) -> Self {
        let mut doubt =
            report.doubt.map(|it| (it.to_string(), report.is_infeasible_or_unbounded()));
        // Two solvers that agree say nothing of a formula that stayed out of the comparison.
        if let (Err(NoCandidate::Absent | NoCandidate::NotApplicable(_)), true, None) =
            (&report.closed_form, space.family.has_closed_form(), &doubt)
        {
            doubt = Some(("the closed form does not apply".to_owned(), false));
        }
        let verdict = if doubt.is_some() { Verdict::Undecided } else { report.verdict };
        let best = report.best().filter(|_| verdict == Verdict::Agree);
        let reached = best.map(|it| coverage.reached(instance, &it.x, &it.multipliers));
        let mut reached = reached.unwrap_or_default();
        // Along a flat valley a solver stops short of a constraint that is in truth active.
        if let (Ok(examined), false) = (&report.closed_form, reached.is_empty()) {
            let own =
                coverage.reached(instance, &examined.candidate.x, &examined.analysis.multipliers);
            reached.iter_mut().zip(own).for_each(|(regime, own)| regime.1 &= own.1);
        }
        // At extreme scales a bound is lost to rounding, which is no sign of other optima.
        let is_convex =
            |best: &Solution| space.family.states_problem() && is_convex_about(instance, &best.x);
        let is_local = report.is_local && best.is_some_and(|it| !is_convex(it));
        Self { draw, verdict, doubt, reached, is_local, rounded_at: None }
    }

    fn has_no_optimum(&self) -> bool {
        self.doubt.as_ref().is_some_and(|it| it.1)
    }

    fn is_slip(&self) -> bool {
        self.verdict == Verdict::Disagree && self.rounded_at.is_none()
    }
}

/// The results for 0, 1, 2, … up to the first that `is_last`, worked out on every core.
fn until<T: Send>(
    count: usize,
    work: impl Fn(usize) -> Option<T> + Sync,
    is_last: impl Fn(&T) -> bool + Sync,
) -> Vec<T> {
    let last = AtomicUsize::new(usize::MAX);
    let is_needed = |number: usize| number <= last.load(Ordering::Relaxed);
    let numbered = |number: usize| {
        let result = work(number)?;
        if is_last(&result) {
            last.fetch_min(number, Ordering::Relaxed);
        }
        Some((number, result))
    };
    let numbers = (0..count).take_while(|&number| is_needed(number));
    let mut results: Vec<(usize, T)> = numbers.par_bridge().filter_map(numbered).collect();
    results.sort_by_key(|result| result.0);
    results.into_iter().filter(|result| is_needed(result.0)).map(|result| result.1).collect()
}

/// Mostly small, where instances are quick and a single entry matters, and now and then large.
fn sizes(number: usize) -> RangeInclusive<usize> {
    match (number % 40, number % 10) {
        (19, _) => 200..=400,
        (39, _) => 60..=150,
        (_, 9) => 20..=50,
        (_, 4 | 8) => 6..=16,
        (_, 2) => 1..=1,
        (_, 0 | 5) => 2..=2,
        _ => 3..=5,
    }
}

fn severity(fault: &Fault) -> f64 {
    let size = match fault {
        Fault::Undefined(_) => 1.0,
        Fault::Infeasible { relative, .. } | Fault::Refuted { relative, .. } => *relative,
        Fault::WrongValue { stated, reached } => relative_gap(*stated, *reached),
        Fault::NotOptimal { reached, possible, .. } => relative_gap(*reached, *possible),
    };
    if size.is_finite() { size } else { 1.0 }
}

/// Every size and every parameter, so that no default or formula is left to interpret.
pub(crate) fn full_data(instance: &Instance) -> Data {
    let mut data = Data::new();
    for name in instance.model().sizes() {
        data.set(name, instance.size(name).unwrap_or(1));
    }
    instance.data().iter().for_each(|(name, value)| data.set(name, value.clone()));
    data
}

/// A [`Survey`] with its defaults, as one line of a `#[test]`.
///
/// # Panics
///
/// With the findings, unless the verdict is [`Verdict::Agree`].
#[track_caller]
pub fn assert_always_agrees(family: impl Into<Family>) -> Findings {
    match Survey::default().run(family) {
        Ok(findings) if findings.verdict == Verdict::Agree => findings,
        Ok(findings) => panic!("the closed form is not confirmed: {findings}"),
        Err(error) => panic!("the problem cannot be checked: {error}"),
    }
}
