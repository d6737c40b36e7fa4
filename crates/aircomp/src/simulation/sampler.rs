//! The optimal objective of each draw: by the closed form where it can be, and otherwise by a solver.

use std::sync::{Mutex, MutexGuard, PoisonError};

use aircomp_crosscheck::figures::significant;
use aircomp_model::Instance;
use aircomp_optim::{Options, Problem, ProblemError, Solver, Status};
use aircomp_simulate::{Draw, Miss, Sampler};

use super::point::Point;
use super::quick::Quick;
use super::sources::{CLOSED_FORM, Sources};
use super::{Control, Simulation};
use crate::{Answer, Method};

/// The draws on which the shortcuts are tested. Every shard tests the same ones, and so decides alike.
const PROBES: u64 = 8;
/// By how much two objectives may differ, relative to their terms.
const TOLERANCE: f64 = 1e-6;
/// The gains of one block fit in the first-level cache.
const GAINS_PER_BLOCK: usize = 3200;

/// The shortcuts that the draws of one point may take.
pub(super) struct Route<'a> {
    simulation: &'a Simulation,
    point: &'a Point,
    /// Whether the closed form's objective is taken without a test of its point.
    is_quick: bool,
    /// Whether every solve has restarts.
    is_thorough: bool,
    /// Why a shortcut was given up.
    pub doubts: Vec<String>,
    sources: Mutex<Sources>,
}

impl<'a> Route<'a> {
    pub fn choose(simulation: &'a Simulation, point: &'a Point) -> Self {
        let quick = Quick::new(simulation, point);
        let (is_quick, is_thorough) = (quick.is_some(), simulation.restarts.is_some());
        let (doubts, sources) = Default::default();
        let mut route = Self { simulation, point, is_quick, is_thorough, doubts, sources };
        // The built-in closed forms are proved.
        if quick.is_some_and(|quick| quick.is_built_in()) {
            return route;
        }
        for draw in 0..PROBES.min(simulation.draws) {
            if !simulation.control.as_ref().is_some_and(Control::is_stopped) {
                route.probe(draw);
            }
        }
        route
    }

    /// Gives up each shortcut whose result on `draw` is not that of a full solve.
    fn probe(&mut self, draw: u64) {
        let Ok(instance) = self.point.instance(self.simulation, draw) else { return };
        let Ok(full) = self.in_full(&instance) else { return };
        let mut terms = vec![0.0; 1 + instance.layout().constraint_count()];
        if full.status == Status::Optimal {
            instance.term_sizes(&full.x, &mut terms);
        }
        let differs = |value: f64| match full.status {
            _ if !value.is_finite() => false,
            Status::Optimal => (value - full.objective).abs() > TOLERANCE * terms[0],
            // A solver's failure does not count against a closed form.
            Status::NotConverged => full.solver.is_none() || full.warning.is_some(),
            _ => true,
        };
        let (number, mut claimed) = (draw + 1, [f64::NAN]);
        self.sampler().quick(draw, &mut claimed);
        let is_misstated = differs(claimed[0]);
        if is_misstated || (full.warning.is_some() && self.doubts.is_empty()) {
            let stated = || format!("it gives {}", significant(claimed[0], 9));
            let cause = full.warning.clone().or(full.reason.clone()).unwrap_or_else(stated);
            self.is_quick = false;
            self.doubts.push(format!(
                "the closed form fails on draw {number} ({cause}), so it is tested on every draw; \
                 run `aircomp check` on the model"
            ));
        }
        let once = || self.once(&instance).ok().filter(|answer| answer.status == Status::Optimal);
        if !self.is_thorough && full.starts > 0 && once().is_some_and(|it| differs(it.objective)) {
            self.is_thorough = true;
            self.doubts.push(format!(
                "draw {number} has several local optima, so every draw gets restarts, which may \
                 still miss the best"
            ));
        }
    }

    /// What is tried first on each draw.
    pub fn solver(&self) -> &'static str {
        match self.simulation.method {
            Method::Solver(solver) => solver.name(),
            _ if self.point.first.model().has_closed_form() => CLOSED_FORM,
            _ => Solver::suited_to(&self.point.first).name(),
        }
    }

    /// Whose values the samplers have given.
    pub fn sources(&self) -> MutexGuard<'_, Sources> {
        self.sources.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn sampler(&self) -> impl Sampler {
        let quick = self.is_quick.then(|| Quick::new(self.simulation, self.point)).flatten();
        Objective { route: self, quick }
    }

    fn once(&self, instance: &Instance) -> Result<Answer, ProblemError> {
        self.simulation.method.solve(instance, instance, &Options::default())
    }

    fn in_full(&self, instance: &Instance) -> Result<Answer, ProblemError> {
        self.simulation.method.solve_instance(instance, self.simulation.restarts, 0)
    }

    fn solve(&self, instance: &Instance) -> Result<Answer, ProblemError> {
        if !self.is_thorough {
            let answer = self.once(instance)?;
            if answer.status == Status::Optimal {
                return Ok(answer);
            }
        }
        self.in_full(instance)
    }
}

struct Objective<'a> {
    route: &'a Route<'a>,
    quick: Option<Quick<'a>>,
}

impl Sampler for Objective<'_> {
    fn block(&self) -> usize {
        GAINS_PER_BLOCK / self.route.point.gains()
    }

    fn quick(&mut self, first: u64, values: &mut [f64]) {
        match &mut self.quick {
            Some(quick) => quick.objectives(first, values),
            None => values.fill(f64::NAN),
        }
    }

    fn careful(&mut self, draw: u64) -> Draw {
        if let Some(reason) = self.quick.as_mut().and_then(|quick| quick.infeasibility(draw)) {
            return Err((Miss::Infeasible, reason));
        }
        let Route { simulation, point, .. } = *self.route;
        let undecided = |cause: &dyn std::error::Error| (Miss::Undecided, cause.to_string());
        let instance = point.instance(simulation, draw).map_err(|cause| undecided(&cause))?;
        let answer = self.route.solve(&instance).map_err(|cause| undecided(&cause))?;
        let miss = match answer.status {
            Status::Optimal => {
                if answer.objective.is_finite() {
                    self.route.sources().add(&answer);
                }
                return Ok(answer.objective);
            }
            Status::Infeasible => Miss::Infeasible,
            Status::Unbounded => Miss::Unbounded,
            _ => Miss::Undecided,
        };
        Err((miss, answer.reason.unwrap_or_default()))
    }
}
