//! The quick search as a check without data runs it: within what the user has fixed, and on past
//! flaws that are too faint for doubles to show.

use std::ops::ControlFlow;

use aircomp_kernel::step::Obligation;

use super::checks::{Flaw, check};
use super::frame::Frame;
use super::meter::Meter;
use super::plan::Plan;
use super::pool::MOST_PROPOSALS;
use super::sample::Sample;
use super::scene::Scene;
use super::{Effort, Pass, QUICK, THOROUGH, narrowed, probes};
use crate::generate::{Draw, Space};

/// The operations for each kind of probe.
const PROBING: usize = 200_000;
/// What each entry of the data adds to the allowance of a probe.
const FOR_AN_ENTRY: usize = 1_500;
/// The scales, in decades, at which a faint flaw is sought again.
const MAGNIFICATIONS: [i32; 8] = [3, 6, 9, 12, 16, 20, 30, 60];

/// Hands each draw on which the obligation certainly fails to `visit`, until that breaks off.
/// More `effort` goes further along the same proposals.
pub fn quick_search(
    space: &Space,
    obligation: &Obligation,
    effort: Effort,
    visit: &mut dyn FnMut(Draw, Flaw) -> ControlFlow<()>,
) -> ControlFlow<()> {
    let model = &space.family.model;
    let pass = if effort == Effort::Quick { &QUICK } else { &THOROUGH[0] };
    let narrowed = match obligation {
        Obligation::Claim(name) => narrowed(model, name),
        _ => None,
    };
    [model].into_iter().chain(&narrowed).try_for_each(|model| {
        let plan = Plan::new(model);
        Search { plan, space, obligation, visit, tried: Vec::new(), has_flaw: false }.run(pass)
    })
}

struct Search<'a> {
    plan: Plan,
    space: &'a Space<'a>,
    obligation: &'a Obligation,
    visit: &'a mut dyn FnMut(Draw, Flaw) -> ControlFlow<()>,
    /// The admissible data so far.
    tried: Vec<Sample>,
    has_flaw: bool,
}

impl Search<'_> {
    fn run(&mut self, pass: &Pass) -> ControlFlow<()> {
        let (meter, pinned) = (Meter::untimed(pass.operations), &self.space.pinned);
        for number in (0..MOST_PROPOSALS).take_while(|_| !meter.is_spent()) {
            if let Some(sample) = Sample::proposed(&self.plan, number, pinned, &meter) {
                meter.allowing(pass.allowance, || self.attempt(&sample, &meter))?;
            }
        }
        let bases = self.bases();
        let decades = probes::written(&self.plan).map(|it| it.log10().abs()).reduce(f64::max);
        if decades.is_some() {
            self.probe(&bases, |plan, base| probes::at_written_sizes(plan, base, pinned))?;
            self.probe(&bases, probes::at_written_values)?;
        }
        // A guard may stand beside a square root of the data, which must then go twice as far.
        let beyond = decades.map(|it| [it as i32 + 12, 2 * it as i32 + 30].map(|it| it.min(300)));
        let magnifications = if self.has_flaw { &MAGNIFICATIONS[..] } else { &[] };
        for &decades in magnifications.iter().chain(beyond.iter().flatten()) {
            self.probe(&bases, |plan, base| probes::at_scales(plan, base, decades))?;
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
        let sample = Sample::of(&space.instance(&draw(sample))?)?;
        (!self.tried.contains(&sample)).then_some(())?;
        let scene = Scene::admit(plan, &sample, plan.bits_for(&sample), meter)?;
        // To meet an equality, the scene may have moved an entry that is fixed.
        (scene.sample == sample || space.admissible(&draw(&scene.sample)).is_some())
            .then_some(())?;
        self.tried.push(scene.sample.clone());
        Some((draw(&scene.sample), check(&Frame::new(plan, &scene, meter), self.obligation)?))
    }
}
