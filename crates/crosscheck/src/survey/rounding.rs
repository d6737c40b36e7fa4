//! Tells a slip in a user's function from its rounding, which shows only on ill-scaled data.

use aircomp_model::Instance;
use aircomp_optim::ProblemError;

use super::{Counterexample, Survey, Trial, full_data};
use crate::check::looser_tolerances;
use crate::generate::{Draw, Space};
use crate::noise::noise;
use crate::{Check, Report, Verdict};

/// How often the way from well-scaled data to a failing draw is halved.
const HALVINGS: usize = 7;
/// The relative noise of a function that has lost more digits than single precision would.
const NOISY: f64 = 1e-5;

impl Survey {
    /// Data on which rounding could explain a disagreement: the draw, or a milder one on the way to it.
    pub(super) fn rounded_at(
        &self,
        space: &Space,
        draw: &Draw,
        instance: &Instance,
        report: &Report,
    ) -> Result<Option<Draw>, ProblemError> {
        let (family, check) = (space.family, &self.check);
        if report.verdict != Verdict::Disagree || !family.has_function() {
            return Ok(None);
        }
        if family.with_problem(instance, |it| {
            check.may_be_rounding(it, report, || noise(family, instance))
        })? {
            return Ok(Some(draw.clone()));
        }
        // Where every digit has cancelled there is no noise to measure, but there is where that begins.
        let (mut passing, mut failing, mut mildest) = (0.0, 1.0, None);
        for _ in 0..HALVINGS {
            let power = f64::midpoint(passing, failing);
            let milder = moderated(space, draw, power);
            let checked =
                space.admissible(&milder).and_then(|it| Some((family.check(check, &it).ok()?, it)));
            match checked.filter(|it| it.0.verdict == Verdict::Disagree) {
                Some((report, instance)) => {
                    (failing, mildest) = (power, Some((milder, instance, report)))
                }
                None => passing = power,
            }
        }
        if let Some((milder, instance, report)) = &mildest
            && let Some(noise) = noise(family, instance)
            && family.with_problem(instance, |it| check.is_excused(it, report, &noise))?
        {
            return Ok(Some(milder.clone()));
        }
        // Where the objective is flat, a function passes until its last digit is gone.
        let is_noisy = |share: f64| {
            let instance = space.admissible(&moderated(space, draw, share * passing))?;
            let (x, noise) = (family.candidate(&instance).ok()?.x, noise(family, &instance)?);
            x.iter()
                .zip(noise.x)
                .any(|(x, noise)| noise > NOISY * x.abs() && *x != 0.0)
                .then_some(())
        };
        let is_explained =
            passing > 0.0 && [1.0, 0.9, 0.8].into_iter().find_map(is_noisy).is_some();
        Ok(is_explained.then(|| mildest.map_or_else(|| draw.clone(), |it| it.0)))
    }

    /// A small instance that fails by rounding, with the tolerance that would pass them all, or else it.
    pub(super) fn rounded_counterexample(
        &self,
        space: &Space,
        trials: &[Trial],
    ) -> Result<Option<Counterexample>, ProblemError> {
        let failed: Vec<(&Draw, &Draw)> =
            trials.iter().filter_map(|it| Some((&it.draw, it.rounded_at.as_ref()?))).collect();
        let mut shown: Vec<&Draw> = failed.iter().map(|it| it.1).collect();
        shown.sort_by_key(|draw| draw.sizes.iter().sum::<usize>());
        let mut shown = shown.into_iter().filter_map(|draw| space.instance(draw));
        let Some(first) = shown.clone().next() else { return Ok(None) };
        let passable = shown.find_map(|instance| {
            let own = self.check.passing_tolerance(|check| space.family.check(check, &instance));
            Some((instance, Some(own.ok()??)))
        });
        let (instance, own) = passable.unwrap_or((first, None));
        let passes = |check: &Check, draw: &Draw| {
            let report = space.instance(draw).and_then(|it| space.family.check(check, &it).ok());
            report.is_some_and(|it| it.verdict != Verdict::Disagree)
        };
        let of_all =
            looser_tolerances(&self.check).filter(|&it| Some(it) >= own).find(|&tolerance| {
                let check = self.check.clone().tolerance(tolerance);
                failed.iter().all(|it| passes(&check, it.0))
            });
        let mut report = space.family.check(&self.check, &instance)?;
        report.put_down_to_rounding("in the function's own arithmetic", of_all.or(own));
        let (count, all) = (failed.len(), trials.len());
        report.notes.push(match of_all {
            Some(_) => format!("the same goes for each instance that fails, {count} of {all}"),
            None => format!(
                "rounding could explain each instance that fails, {count} of {all}, but no tolerance passes them all; \
                 avoid the cancellation, or narrow the ranges"
            ),
        });
        Ok(Some(Counterexample { data: full_data(&instance), report, tolerance: None }))
    }
}

/// The draw with the magnitude of each entry raised to `power`, as far as its range allows.
fn moderated(space: &Space, draw: &Draw, power: f64) -> Draw {
    let mut milder = draw.clone();
    for (parameter, values) in space.free.iter().zip(&mut milder.values) {
        for value in values.iter_mut().filter(|it| **it != 0.0) {
            *value = Some(value.abs().powf(power).copysign(*value))
                .filter(|&it| parameter.admits(it))
                .unwrap_or(*value);
        }
    }
    milder
}
