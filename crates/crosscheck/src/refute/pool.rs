//! The admissible data found so far for one model, and the search through them.

use aircomp_kernel::step::Obligation;
use aircomp_model::Model;

use super::checks::check;
use super::counterexample::Counterexample;
use super::frame::Frame;
use super::meter::Meter;
use super::plan::Plan;
use super::sample::Sample;
use super::scene::Scene;
use super::shrink::shrink;

/// Proposals in all, which ends the search early where there are few data to choose from.
pub const MOST_PROPOSALS: usize = 6000;
/// The operations allowed for making a counterexample simpler.
const SHRINKING: usize = 300_000;

pub struct Pool {
    plan: Plan,
    scenes: Vec<Scene>,
    proposed: usize,
}

impl Pool {
    pub fn new(model: &Model) -> Self {
        Self { plan: Plan::new(model), scenes: Vec::new(), proposed: 0 }
    }

    /// Makes sure of the scene of this number, with so many operations for each proposal.
    fn reach(&mut self, number: usize, allowance: usize, meter: &Meter) -> Option<()> {
        while self.scenes.len() <= number && self.proposed < MOST_PROPOSALS && !meter.is_spent() {
            let (plan, scenes) = (&self.plan, &self.scenes);
            let scene = meter.allowing(allowance, || {
                let sample = Sample::proposed(plan, self.proposed, &[], meter)?;
                let is_new = scenes.iter().take(200).all(|scene| scene.sample != sample);
                is_new.then(|| Scene::admit(plan, &sample, plan.bits, meter))?
            });
            self.scenes.extend(scene);
            self.proposed += 1;
        }
        (number < self.scenes.len() && !meter.is_spent()).then_some(())
    }

    pub fn first(&mut self, allowance: usize, meter: &Meter) -> Option<Counterexample> {
        self.reach(0, allowance, meter)?;
        let reason = "these data meet every range and assumption".to_owned();
        Some(Counterexample::new(&self.plan, &self.scenes[0], reason))
    }

    /// Tries scene after scene, at `sharpness` times the usual precision, until the meter is spent.
    pub fn search(
        &mut self,
        obligation: &Obligation,
        sharpness: usize,
        allowance: usize,
        meter: &Meter,
    ) -> Option<Counterexample> {
        for number in 0.. {
            self.reach(number, allowance, meter)?;
            let (plan, scene) = (&self.plan, &self.scenes[number]);
            let bits = plan.sharpened(sharpness);
            let found = meter.allowing(allowance, || match sharpness {
                1 => self.judge(scene, obligation, meter),
                _ => {
                    self.judge(&Scene::admit(plan, &scene.sample, bits, meter)?, obligation, meter)
                }
            });
            if let Some(mut found) = found {
                let mut accept = |sample: &Sample| {
                    let scene = Scene::admit(plan, sample, bits, meter);
                    let simpler = scene.and_then(|scene| self.judge(&scene, obligation, meter));
                    let is_kept = simpler.map(|simpler| found = simpler).is_some();
                    (!meter.is_spent()).then_some(is_kept)
                };
                meter.allowing(SHRINKING, || shrink(plan, scene.sample.clone(), &mut accept));
                return Some(found);
            }
        }
        None
    }

    fn judge(
        &self,
        scene: &Scene,
        obligation: &Obligation,
        meter: &Meter,
    ) -> Option<Counterexample> {
        let flaw = check(&Frame::new(&self.plan, scene, meter), obligation)?;
        Some(Counterexample::new(&self.plan, scene, flaw.reason))
    }
}
