//! Slips that are too narrow or too faint for random instances, by the refuter's quick search.

use std::ops::ControlFlow;

use aircomp_kernel::proof::Proof;
use aircomp_kernel::step::Obligation;
use aircomp_model::Instance;

use super::{Counterexample, Survey, full_data, until};
use crate::claims::{Claims, Outcome};
use crate::generate::{Draw, Space};
use crate::refute::{Flaw, quick_search};
use crate::{Check, Verdict};

/// How many flaws are put to the check as it stands, and how many at finer tolerances.
const MOST_TRIED: [usize; 2] = [16, 8];

/// What a check shows on some data, and the finer tolerance that it needs for that, if any.
type Shown<T> = (Draw, T, Option<f64>);

impl Survey {
    /// Data on which a model's closed form is wrong.
    pub(super) fn narrow_slip(&self, space: &Space) -> Option<(Draw, Counterexample)> {
        let mut obligations = Proof::obligations(&space.family.model);
        obligations.retain(|it| !matches!(it, Obligation::Claim(_)));
        let disagreement = |check: &Check, instance: &Instance| {
            space.family.check(check, instance).ok().filter(|it| it.verdict == Verdict::Disagree)
        };
        let search = |at: usize| self.search(space, &obligations[at], disagreement);
        let found = until(obligations.len(), search, |it| it.2.is_none());
        let (draw, mut report, tolerance) = found.into_iter().min_by_key(|it| it.2.is_some())?;
        if tolerance.is_some() {
            let (fault, default) =
                ("this is below the default tolerance, but exact", self.check.objective);
            report
                .notes
                .push(format!("{fault}; to overlook it, set a tolerance such as {default:e}"));
        }
        let data = full_data(&space.instance(&draw)?);
        Some((draw, Counterexample { data, report, tolerance }))
    }

    /// A breach of the claim of this number, and the tolerance that it needs.
    pub(super) fn narrow_breach(
        &self,
        space: &Space,
        claim: usize,
    ) -> Option<(Outcome, Option<f64>)> {
        let breach = |check: &Check, instance: &Instance| {
            let outcome = Claims::new(space.family, check).test_exactly(claim, instance);
            matches!(outcome, Outcome::Broken(_)).then_some(outcome)
        };
        let obligation = Claims::new(space.family, &self.check).obligation(claim)?;
        self.search(space, &obligation, breach).map(|(_, breach, tolerance)| (breach, tolerance))
    }

    /// A flaw counts only if a check of its data `shows` it, so that the reader can repeat that.
    fn search<T>(
        &self,
        space: &Space,
        obligation: &Obligation,
        shows: impl Fn(&Check, &Instance) -> Option<T>,
    ) -> Option<Shown<T>> {
        (space.family.is_symbolic() && !space.family.model.has_binaries()).then_some(())?;
        let (mut plain, mut tried, mut faint) = (None, 0, Vec::new());
        let _ = quick_search(space, obligation, &mut |draw: Draw, flaw: Flaw| {
            // Constraints and claims are held to less than the objective's tolerance.
            if self.check.is_exceeded_by(10.0 * flaw.size)
                || matches!(obligation, Obligation::Claim(_)) && flaw.size > 1e-14
            {
                tried += 1;
                plain = space
                    .admissible(&draw)
                    .and_then(|it| Some((draw.clone(), shows(&self.check, &it)?, None)));
            }
            faint.push((draw, flaw.size));
            if plain.is_some() || tried == MOST_TRIED[0] {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        });
        let finer = |(draw, size): (Draw, f64)| {
            let instance = space.admissible(&draw)?;
            self.check.finer_tolerances(size).into_iter().find_map(|tolerance| {
                let shown = shows(&self.check.clone().tolerance(tolerance), &instance)?;
                Some((draw.clone(), shown, Some(tolerance)))
            })
        };
        plain.or_else(|| faint.into_iter().take(MOST_TRIED[1]).find_map(finer))
    }
}
