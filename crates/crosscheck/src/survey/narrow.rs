//! Slips that are too narrow or too faint for random instances, by the refuter's quick search.

use std::ops::ControlFlow;

use aircomp_kernel::proof::Proof;
use aircomp_kernel::step::Obligation;
use aircomp_model::Instance;

use super::{Counterexample, Survey, Trial, full_data, severity, shrink, until};
use crate::claims::{Claims, Outcome};
use crate::generate::{Draw, Space};
use crate::refute::{Effort, Flaw, quick_search};
use crate::{Check, Report, Verdict};

/// How many flaws are put to the check as it stands.
const MOST_TRIED: usize = 16;
/// How many are then tried at finer tolerances.
const MOST_TRIED_FINER: usize = 8;
/// Constraints are held to a tolerance that is this many times finer than the objective's.
const STRICTER: f64 = 10.0;
/// A claim is held to its rounding alone, so doubles may show a breach of this relative size.
const FAINTEST_BREACH: f64 = 1e-14;

const WITHOUT_OPTIMUM: &str = "the problem has no optimum on these data, so a check of them alone \
    is undecided; an `assume` or a narrower range would exclude them";

/// What a check shows on some data, and the finer tolerance that it needs for that, if any.
type Shown<T> = (Draw, T, Option<f64>);
/// The data of the flaws that no check shows.
type Unshown = Vec<Draw>;

impl Survey {
    /// Data on which a model's closed form is wrong, although none of the `trials` disagrees.
    pub(super) fn narrow_slip(
        &self,
        space: &Space,
        trials: &[Trial],
    ) -> Option<(Draw, Counterexample)> {
        space.family.is_symbolic().then_some(())?;
        let mut obligations = Proof::obligations(&space.family.model);
        obligations.retain(|it| !matches!(it, Obligation::Claim(_)));
        let disagreement = |check: &Check, instance: &Instance| {
            space.family.check(check, instance).ok().filter(|it| it.verdict == Verdict::Disagree)
        };
        let has_optima = !trials.iter().all(Trial::has_no_optimum);
        // Doubles cannot tell a divisor that is always zero from a small one, and so decide nothing.
        let is_stuck = has_optima && trials.iter().all(|it| it.verdict == Verdict::Undecided);
        let search = |at: usize| {
            let is_suspect = is_stuck && obligations[at] == Obligation::Defined;
            let effort = if is_suspect { Effort::Thorough } else { Effort::Quick };
            Some(self.search(space, &obligations[at], effort, disagreement))
        };
        let found = until(obligations.len(), search, |it| matches!(it, Ok((_, _, None))));
        let plainest = found.iter().flatten().min_by_key(|it| it.2.is_some());
        let Some((draw, mut report, tolerance)) = plainest.cloned() else {
            // Where no instance has an optimum, it is the problem that is wrong.
            has_optima.then_some(())?;
            let flawed = found.iter().filter_map(|it| it.as_ref().err()).flatten();
            let drawn = trials.iter().filter(|it| it.has_no_optimum()).map(|it| &it.draw);
            return self.slip_without_optimum(space, &obligations, flawed.chain(drawn));
        };
        if tolerance.is_some() {
            let (fault, default) =
                ("this is below the default tolerance, but exact", self.check.objective);
            report
                .notes
                .push(format!("{fault}; to overlook it, set a tolerance such as {default:e}"));
        }
        match tolerance {
            Some(_) => {
                let data = full_data(&space.instance(&draw)?);
                Some((draw, Counterexample { data, report, tolerance }))
            }
            None => self.counterexample(space, draw.clone()).map(|it| (draw, it)),
        }
    }

    /// A closed form is stated for all admissible data, so it is also wrong where it has a flaw and
    /// the problem no optimum. A check of those data alone has nothing to compare.
    fn slip_without_optimum<'a>(
        &self,
        space: &Space,
        obligations: &[Obligation],
        mut draws: impl Iterator<Item = &'a Draw>,
    ) -> Option<(Draw, Counterexample)> {
        let refuted = |draw: &Draw| {
            let instance = space.admissible(draw)?;
            let fault = self.check.refutation(&instance, obligations)?;
            let report = space.family.check(&self.check, &instance).ok()?;
            report.is_infeasible_or_unbounded().then(|| Report {
                verdict: Verdict::Disagree,
                doubt: None,
                faults: vec![fault],
                notes: vec![WITHOUT_OPTIMUM.to_owned()],
                ..report
            })
        };
        let mut draw = draws.find(|it| refuted(it).is_some())?.clone();
        if self.shrinks {
            draw = shrink(space, draw, |it| refuted(it).map(|it| severity(&it.faults[0])));
        }
        let (data, report) = (full_data(&space.instance(&draw)?), refuted(&draw)?);
        Some((draw, Counterexample { data, report, tolerance: None }))
    }

    /// A breach of the claim of this number, and the tolerance that it needs.
    pub(super) fn narrow_breach(
        &self,
        space: &Space,
        claim: usize,
    ) -> Option<(Outcome, Option<f64>)> {
        space.family.is_symbolic().then_some(())?;
        let breach = |check: &Check, instance: &Instance| {
            let outcome = Claims::new(space.family, check).test_exactly(claim, instance);
            matches!(outcome, Outcome::Broken(_)).then_some(outcome)
        };
        let obligation = Claims::new(space.family, &self.check).obligation(claim)?;
        let (_, breach, tolerance) = self.search(space, &obligation, Effort::Quick, breach).ok()?;
        Some((breach, tolerance))
    }

    /// A flaw counts only if a check of its data `shows` it, so that the reader can repeat that.
    fn search<T>(
        &self,
        space: &Space,
        obligation: &Obligation,
        effort: Effort,
        shows: impl Fn(&Check, &Instance) -> Option<T>,
    ) -> Result<Shown<T>, Unshown> {
        let (mut plain, mut tried, mut faint) = (None, 0, Vec::new());
        let _ = quick_search(
            space,
            obligation,
            effort,
            self.instances,
            &mut |draw: Draw, flaw: Flaw| {
                if self.check.is_exceeded_by(STRICTER * flaw.size)
                    || matches!(obligation, Obligation::Claim(_)) && flaw.size > FAINTEST_BREACH
                {
                    tried += 1;
                    plain = space
                        .admissible(&draw)
                        .and_then(|it| Some((draw.clone(), shows(&self.check, &it)?, None)));
                }
                faint.push((draw, flaw.size));
                if plain.is_some() || tried == MOST_TRIED {
                    ControlFlow::Break(())
                } else {
                    ControlFlow::Continue(())
                }
            },
        );
        let finer = |(draw, size): &(Draw, f64)| {
            let instance = space.admissible(draw)?;
            self.check.finer_tolerances(*size).into_iter().find_map(|tolerance| {
                let shown = shows(&self.check.clone().tolerance(tolerance), &instance)?;
                Some((draw.clone(), shown, Some(tolerance)))
            })
        };
        let shown = plain.or_else(|| faint.iter().take(MOST_TRIED_FINER).find_map(finer));
        shown.ok_or_else(|| faint.into_iter().take(MOST_TRIED).map(|it| it.0).collect())
    }
}
