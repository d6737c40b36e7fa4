//! The refuter's search as a check without data runs it: within what the user has fixed, and on past
//! flaws that are too faint for doubles to show.

use std::collections::HashSet;
use std::ops::ControlFlow;

use aircomp_kernel::step::Obligation;

use super::checks::{Flaw, check};
use super::frame::Frame;
use super::meter::Meter;
use super::plan::Plan;
use super::pool::MOST_PROPOSALS;
use super::sample::{Sample, is_large, is_random};
use super::scene::Scene;
use super::{Effort, Pass, QUICK, THOROUGH, narrowed, probes};
use crate::generate::{Draw, Space};

/// The operations for each kind of probe.
const PROBING: usize = 200_000;
/// What each entry of the data adds to the allowance of a probe.
const FOR_AN_ENTRY: usize = 1_500;
/// The scales, in decades, at which a faint flaw is sought again.
const MAGNIFICATIONS: [i32; 8] = [3, 6, 9, 12, 16, 20, 30, 60];
/// With so many instances, a survey goes as far along the proposals as a thorough search does.
const FULL_SURVEY: usize = 120;
/// Where sizes vary, it has one part in so many of the operations: for definedness, and for the rest.
/// Large data take most of a thorough search's, and the survey's own instances stand in for those.
/// Definedness gets more, since it fails at mere coincidences, which random data never meet.
const PARTS_WITH_SIZES: [usize; 2] = [3, 6];
/// Steering is slow and the survey does its own, so later proposals that need it are left out.
const LAST_STEERED: usize = 300;

/// Hands each draw on which the obligation certainly fails to `visit`, until that breaks off.
/// More `effort` goes further along the same proposals, and so does a survey of more `instances`.
pub fn quick_search(
    space: &Space,
    obligation: &Obligation,
    effort: Effort,
    instances: usize,
    visit: &mut dyn FnMut(Draw, Flaw) -> ControlFlow<()>,
) -> ControlFlow<()> {
    let model = &space.family.model;
    let pass = if effort == Effort::Quick { &QUICK } else { &THOROUGH[0] };
    let narrowed = match obligation {
        Obligation::Claim(name) => narrowed(model, name),
        _ => None,
    };
    [model].into_iter().chain(&narrowed).try_for_each(|model| {
        let (plan, seen, tried) = (Plan::new(model), HashSet::new(), Vec::new());
        Search { plan, space, obligation, visit, proposed: 0, seen, tried, has_flaw: false }
            .run(pass, instances)
    })
}

struct Search<'a> {
    plan: Plan,
    space: &'a Space<'a>,
    obligation: &'a Obligation,
    visit: &'a mut dyn FnMut(Draw, Flaw) -> ControlFlow<()>,
    /// The number of the next proposal.
    proposed: usize,
    /// The sizes and the bits of all data so far.
    seen: HashSet<(Vec<usize>, Vec<u64>)>,
    /// The admissible data so far.
    tried: Vec<Sample>,
    has_flaw: bool,
}

impl Search<'_> {
    fn run(&mut self, pass: &Pass, instances: usize) -> ControlFlow<()> {
        let (space, pinned) = (self.space, &self.space.pinned);
        let has_assumptions = !self.plan.all().assumptions.is_empty();
        self.propose(pass.operations, pass.allowance, |_| true)?;
        let bases = self.bases();
        let decades = probes::written(&self.plan).map(|it| it.log10().abs()).reduce(f64::max);
        if decades.is_some() {
            self.probe(&bases, |plan, base| probes::at_written_sizes(plan, base, pinned))?;
            self.probe(&bases, probes::at_written_values)?;
        }
        if has_assumptions {
            self.probe(&bases, |plan, base| probes::at_edges(plan, base, space))?;
        }
        if !self.has_flaw && !space.is_single() {
            let has_sizes = pinned.contains(&None);
            let is_slow = |number: usize| {
                (has_sizes && is_large(number))
                    || (has_assumptions && is_random(number) && number > LAST_STEERED)
            };
            let parts = match self.obligation {
                _ if pinned.is_empty() => 1,
                Obligation::Defined => PARTS_WITH_SIZES[0],
                _ => PARTS_WITH_SIZES[1],
            };
            let operations =
                (THOROUGH[0].operations / FULL_SURVEY / parts).saturating_mul(instances);
            self.propose(operations, THOROUGH[0].allowance.min(operations), |it| !is_slow(it))?;
        }
        // A guard may stand beside a square root of the data, which must then go twice as far.
        let beyond = decades.map(|it| [it as i32 + 12, 2 * it as i32 + 30].map(|it| it.min(300)));
        let magnifications = if self.has_flaw { &MAGNIFICATIONS[..] } else { &[] };
        for &decades in magnifications.iter().chain(beyond.iter().flatten()) {
            self.probe(&bases, |plan, base| probes::at_scales(plan, base, decades))?;
        }
        ControlFlow::Continue(())
    }

    /// Goes on through the proposals that are wanted, with an `allowance` of operations for each.
    fn propose(
        &mut self,
        operations: usize,
        allowance: usize,
        is_wanted: impl Fn(usize) -> bool,
    ) -> ControlFlow<()> {
        let meter = Meter::untimed(operations);
        while self.proposed < MOST_PROPOSALS && !meter.is_spent() {
            let number = self.proposed;
            self.proposed += 1;
            if is_wanted(number)
                && let Some(sample) =
                    Sample::proposed(&self.plan, number, &self.space.pinned, &meter)
            {
                meter.allowing(allowance, || self.attempt(&sample, &meter))?;
            }
        }
        ControlFlow::Continue(())
    }

    /// The simplest data, which are mostly ones, and small data with the fewest zeros and ones.
    fn bases(&self) -> Vec<Sample> {
        let dull = |sample: &&Sample| {
            let entries = sample.values.iter().flatten();
            let dull =
                entries.filter(|it| **it == 1.0 || !(0.1..=10.0).contains(&it.abs())).count();
            dull + sample.sizes.iter().map(|size| size.abs_diff(2)).sum::<usize>()
        };
        self.tried.first().into_iter().chain(self.tried.iter().min_by_key(dull)).cloned().collect()
    }

    fn probe(
        &mut self,
        bases: &[Sample],
        around: impl Fn(&Plan, &Sample) -> Vec<Sample>,
    ) -> ControlFlow<()> {
        for base in bases {
            let meter = Meter::untimed(PROBING / bases.len());
            for sample in around(&self.plan, base).iter().take_while(|_| !meter.is_spent()) {
                let entries = sample.values.iter().map(Vec::len).chain(sample.sizes.clone()).max();
                let allowance = 2 * QUICK.allowance + FOR_AN_ENTRY * entries.unwrap_or(0);
                meter.allowing(allowance, || self.attempt(sample, &meter))?;
            }
        }
        ControlFlow::Continue(())
    }

    fn attempt(&mut self, sample: &Sample, meter: &Meter) -> ControlFlow<()> {
        let Some((draw, flaw)) = self.flaw(sample, meter) else { return ControlFlow::Continue(()) };
        self.has_flaw = true;
        (self.visit)(draw, flaw)
    }

    fn flaw(&mut self, sample: &Sample, meter: &Meter) -> Option<(Draw, Flaw)> {
        let (plan, space) = (&self.plan, self.space);
        let draw = |sample: &Sample| space.draw_of(&sample.sizes, &sample.values);
        let sample = match space.free.len() == sample.values.len() {
            true => sample.clone(),
            false => Sample::of(&space.instance(&draw(sample))?)?,
        };
        let bits = sample.values.iter().flatten().map(|it| it.to_bits()).collect();
        self.seen.insert((sample.sizes.clone(), bits)).then_some(())?;
        let scene = Scene::admit(plan, &sample, plan.bits_for(&sample), meter)?;
        // To meet an equality, the scene may have moved an entry that is fixed.
        (scene.sample == sample || space.admissible(&draw(&scene.sample)).is_some())
            .then_some(())?;
        self.tried.push(scene.sample.clone());
        Some((draw(&scene.sample), check(&Frame::new(plan, &scene, meter), self.obligation)?))
    }
}
