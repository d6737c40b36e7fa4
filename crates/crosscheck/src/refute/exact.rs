//! The refuter's arithmetic on the data of one instance, for a check to confirm what doubles show.

use aircomp_kernel::names::scalar;
use aircomp_kernel::step::Obligation;
use aircomp_model::Instance;
use aircomp_optim::{Candidate, Layout};

use super::arithmetic::{Dual, Real};
use super::checks::{self, Flaw};
use super::frame::Frame;
use super::meter::Meter;
use super::plan::Plan;
use super::sample::Sample;
use super::scene::Scene;

/// Each question may take so many operations, and is answered with no if they run out. Where a
/// question takes a `point`, none stands for the model's closed form.
pub struct Exact {
    plan: Plan,
    scene: Scene,
    operations: usize,
}

impl Exact {
    /// For questions about given points, to which the assumptions do not matter.
    pub fn new(instance: &Instance, operations: usize) -> Option<Self> {
        let (plan, sample) = (Plan::new(instance.model()), Sample::of(instance)?);
        let scene =
            Scene::read(&plan, &sample, plan.bits_for(&sample), &Meter::untimed(operations))?;
        Some(Self { plan, scene, operations })
    }

    /// For questions about the closed form, if the assumptions certainly hold.
    pub fn assuming(instance: &Instance, operations: usize) -> Option<Self> {
        let Self { plan, scene, .. } = Self::new(instance, operations)?;
        let scene = scene.assuming(&plan, &Meter::untimed(operations))?;
        Some(Self { plan, scene, operations })
    }

    fn ask<T>(
        &self,
        point: Option<&[f64]>,
        question: impl FnOnce(&Frame) -> Option<T>,
    ) -> Option<T> {
        let meter = Meter::untimed(self.operations);
        let frame = Frame::new(&self.plan, &self.scene, &meter);
        let Some(point) = point else { return question(&frame) };
        let entries = point.iter().map(|&it| Real::printed(it, self.scene.bits).map(Dual::from));
        question(&frame.at_point(entries.collect::<Option<_>>()?))
    }

    /// The closed form in the nearest doubles, with nothing lost to cancellation on the way.
    pub fn closed_form(&self) -> Option<Candidate> {
        let nearest = |real: &Real| {
            let (value, width) = (real.approximate(), (real - &real.sample()).magnitude());
            let width = 2f64.powi(width.clamp(-1100, 1100) as i32);
            let underflow = if real.is_zero() { 0.0 } else { f64::MIN_POSITIVE };
            let error = width + f64::EPSILON * value.abs() + underflow;
            (error.is_finite() && real.ends().iter().all(Option::is_some)).then_some((value, error))
        };
        self.ask(None, |frame| {
            let point = checks::closed_form_point(frame).ok()?;
            let (x, errors): (Vec<_>, _) = point.iter().map(nearest).collect::<Option<_>>()?;
            if self.plan.solution("objective").is_none() {
                return Some(Candidate::new(x).with_rounding(errors, 0.0));
            }
            let (stated, error) =
                nearest(&frame.symbol(&scalar("objective"), &Vec::new()).ok()?.value)?;
            Some(Candidate::new(x).with_objective(stated).with_rounding(errors, error))
        })
    }

    /// Why an obligation of the closed form fails.
    pub fn flaw(&self, obligation: &Obligation) -> Option<Flaw> {
        self.ask(None, |frame| checks::check(frame, obligation))
    }

    /// Whether the point breaks a limit, has a fraction for a choice, or leaves a function of the problem undefined.
    pub fn is_infeasible(&self, point: Option<&[f64]>) -> bool {
        self.ask(point, checks::infeasible).is_some()
    }

    /// Whether the objective at the point is further than `margin` from `stated`.
    pub fn misses(&self, point: &[f64], stated: f64, margin: f64) -> bool {
        let misses = |frame: &Frame| {
            let reached =
                frame.value(&self.plan.all().objective.as_ref()?.value, &Vec::new()).ok()?;
            let [stated, margin] = [stated, margin].map(|it| Real::printed(it, self.scene.bits));
            Some((&(&reached - &stated?).abs() - &margin?).signs()[0].is_gt())
        };
        self.ask(Some(point), misses) == Some(true)
    }

    /// Whether a feasible point near `rival` is better than the point, by more than `margin`.
    pub fn is_beaten(
        &self,
        point: Option<&[f64]>,
        layout: &Layout,
        rival: &[f64],
        margin: f64,
    ) -> bool {
        self.ask(point, |frame| Some(checks::is_beaten_near(frame, layout, rival, margin)))
            == Some(true)
    }

    /// Whether the trend of this number goes the wrong way as an entry of its parameter moves `to` a value.
    pub fn is_reversed(&self, claim: usize, entry: usize, to: f64) -> bool {
        let claim = &self.plan.all().claims[claim];
        self.ask(None, |frame| Some(checks::is_reversed_by(frame, claim, entry, to))) == Some(true)
    }
}
