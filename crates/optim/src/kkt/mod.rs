//! The `kkt` solver: a primal-dual interior-point method with inertia correction.
//!
//! Every size that it compares is measured afresh at each iterate, so a change of units changes
//! none of its steps.

mod barrier;
mod direction;
mod search;
mod sums;
mod tethers;

use argmin::core::{Error, Executor, IterState, KV, State, TerminationReason};

use crate::budget::Budget;
use crate::descent::{Descent, Ending, Horizon};
use crate::local::Local;
use crate::newton::NewtonSystem;
use crate::standard::Standard;
use barrier::Barrier;
use direction::Direction;
use search::{Line, Search};

/// The barrier's final share of the objective's size.
const FINAL_GAP: f64 = 1e-12;
/// Keeps rounding from sending the point off along a direction in which nothing changes.
const NO_SHIFT: f64 = 1e-12;
const MOST_ITERATIONS: u64 = 300;
/// How many iterations may pass without progress.
const PATIENCE: usize = 25;

/// Runs from `start`, which must lie strictly within the bounds.
pub(crate) fn descend(
    form: &Standard,
    system: &mut NewtonSystem,
    local: &mut Local,
    start: &[f64],
    target: f64,
    budget: &mut Budget,
) -> Descent {
    let mut barrier = Barrier::new(form);
    if !local.move_to(form, start) {
        return Descent {
            x: start.to_vec(),
            multipliers: barrier.multipliers,
            ending: Ending::Undefined,
        };
    }
    local.weigh(form, &barrier.multipliers);
    budget.visit(form, local);
    barrier.centre(local);
    system.compliance.fill(0.0);
    let mut method = InteriorPoint {
        horizon: Horizon::new(local, target),
        search: Search::new(form),
        direction: Direction::default(),
        form,
        local,
        system,
        barrier,
        budget,
        foreseen: Vec::new(),
        shift: 0.0,
        least_shift: 0.0,
        last_step: 1.0,
        last_length: 0.0,
        least_violation: f64::INFINITY,
        idle: 0,
        still: 0,
        ending: Ending::Stalled,
    };
    let run = Executor::new((), &mut method)
        .configure(|state| state.max_iters(MOST_ITERATIONS))
        .ctrlc(false)
        .run();
    let ending = if run.is_ok() { method.ending } else { Ending::Stalled };
    Descent { x: method.local.x.clone(), multipliers: method.barrier.multipliers, ending }
}

struct InteriorPoint<'a, 'b> {
    form: &'a Standard<'a>,
    local: &'a mut Local,
    system: &'a mut NewtonSystem,
    budget: &'a mut Budget<'b>,
    barrier: Barrier,
    direction: Direction,
    search: Search,
    horizon: Horizon,
    /// The weights of the intermediates in the next Hessian; none before the first step.
    foreseen: Vec<f64>,
    /// What was last added to the scaled Hessian to make it convex.
    shift: f64,
    /// Raised after a poor step, to shorten the next direction.
    least_shift: f64,
    last_step: f64,
    /// The largest share of its scale by which the last direction moved a variable.
    last_length: f64,
    least_violation: f64,
    idle: usize,
    /// How many steps in a row have promised nothing.
    still: usize,
    ending: Ending,
}

type Progress = IterState<(), (), (), (), (), f64>;

impl argmin::core::Solver<(), Progress> for &mut InteriorPoint<'_, '_> {
    fn name(&self) -> &str {
        "kkt"
    }

    fn next_iter(
        &mut self,
        _: &mut argmin::core::Problem<()>,
        state: Progress,
    ) -> Result<(Progress, Option<KV>), Error> {
        let Err(ending) = self.iterate() else {
            return Ok((state.cost(self.local.values[0]), None));
        };
        self.ending = ending;
        Ok((state.terminate_with(TerminationReason::SolverExit(format!("{ending:?}"))), None))
    }
}

impl InteriorPoint<'_, '_> {
    fn iterate(&mut self) -> Result<(), Ending> {
        if self.budget.exhausted().is_some() {
            return Err(Ending::OutOfBudget);
        }
        self.local.weigh_with(self.form, &self.barrier.multipliers, &self.foreseen);
        self.horizon.crossed(self.local).map_or(Ok(()), Err)?;
        self.watch_feasibility()?;
        self.barrier.tethers.follow(&self.local.x);
        let shifted = self.find_direction()?;
        if !shifted && self.is_outclassed() {
            return Err(Ending::Outclassed);
        }
        let noise = self.local.noise(self.form, &self.barrier.multipliers);
        let (last, creeps) = (self.choose_barrier(noise), self.creeps());
        let is_still = !creeps && self.direction.decrement.abs() <= 1e-6 * noise;
        self.still = if is_still { self.still + 1 } else { 0 };
        let moved =
            if self.still > PATIENCE { Err(Ending::Stalled) } else { self.step(noise, shifted) };
        self.budget.spend(1, self.form, self.local);
        if last && !creeps { Err(Ending::Settled) } else { moved }
    }

    /// Whether the optimum that a convex step foresees, less a wide margin, is above the rival's.
    fn is_outclassed(&self) -> bool {
        let (objective, rival) = (self.local.values[0], self.budget.rival);
        let within_reach = self.barrier.count() * self.barrier.mu + self.direction.error();
        self.last_step >= 1.0
            && within_reach < 1e-2 * self.local.row_scale[0]
            && objective - 4.0 * within_reach > rival - 1e-7 * rival.abs()
    }

    /// Whether the steps shrink by a steady factor, as they do toward an optimum with no curvature.
    /// The objective then stops changing long before the point does.
    fn creeps(&mut self) -> bool {
        let shares = self.direction.x.iter().zip(&self.local.scale);
        let length = shares.fold(0.0_f64, |most, (step, scale)| most.max(step.abs() / scale));
        let factor = length / std::mem::replace(&mut self.last_length, length);
        length > 1e-9 && (0.6..0.95).contains(&factor)
    }

    /// Solves the Newton system with the least shift that gives it the right inertia, and tells
    /// whether that took a shift to speak of.
    fn find_direction(&mut self) -> Result<bool, Ending> {
        Direction::stiffen(self.form, self.local, &self.barrier, self.system);
        self.system.load(self.form, self.local);
        if self.least_shift == 0.0 && self.system.factor(NO_SHIFT) {
            self.direction.solve(self.local, &self.barrier, self.system);
            // A direction of this length comes from a Hessian that is singular but for rounding.
            if self.direction.is_within(1e8, self.local) {
                return Ok(false);
            }
        }
        let first = if self.shift == 0.0 { 1e-3 } else { (self.shift / 4.0).max(10.0 * NO_SHIFT) };
        self.shift = self.system.factor_from(first.max(self.least_shift)).ok_or(Ending::Stalled)?;
        self.direction.solve(self.local, &self.barrier, self.system);
        // A shift that only just serves leaves the system nearly singular, and the direction far too long.
        for _ in 0..3 {
            if self.direction.is_within(1.0, self.local) {
                break;
            }
            self.shift = self.system.factor_from(3.0 * self.shift).ok_or(Ending::Stalled)?;
            self.direction.solve(self.local, &self.barrier, self.system);
        }
        Ok(true)
    }

    /// Lowers the barrier if its problem is solved, and tells whether the next step
    /// is the last that is needed.
    fn choose_barrier(&mut self, noise: f64) -> bool {
        let (size, count) = (self.local.row_scale[0], self.barrier.count());
        let least = (FINAL_GAP * size).max(2.0 * noise) / count;
        let (gap, error) = (count * self.barrier.mu, self.direction.error());
        let plain = self.barrier.walls.is_empty() && self.barrier.inequalities.is_empty();
        if plain || self.barrier.mu <= 2.0 * least {
            if error
                <= 100.0 * FINAL_GAP * self.local.objective_size.max(1e-6 * size) + 10.0 * noise
            {
                return self.local.infeasibility(self.form) < 1e-7;
            }
        } else if error <= 2.0 * gap {
            let factor = (gap / size).sqrt().clamp(1e-4, 0.1);
            self.barrier.mu = (factor * self.barrier.mu).max(least);
            self.direction.solve(self.local, &self.barrier, self.system);
            return false;
        }
        // Close to the walls and far from the optimum, steps are short: widen the barrier again.
        if !plain && self.last_step < 0.2 && error.min(size) > 1e3 * gap {
            self.barrier.mu *= 10.0;
            self.direction.solve(self.local, &self.barrier, self.system);
        }
        false
    }

    fn step(&mut self, noise: f64, shifted: bool) -> Result<(), Ending> {
        let slope = self.direction.price_residuals(self.local, &mut self.barrier);
        let gap = self.barrier.count() * self.barrier.mu / self.local.row_scale[0];
        let share = 1.0 - gap.clamp(1e-6, 0.01);
        let (form, local, barrier, direction) =
            (self.form, &*self.local, &self.barrier, &self.direction);
        let line = Line { form, local, barrier, direction, slope, noise, share };
        let found = self.search.run(&line, self.system, shifted);
        self.last_step = found.unwrap_or(0.0);
        self.least_shift = match self.last_step {
            step if step < 1e-3 => (100.0 * self.least_shift).max(1e-2),
            step if step < 0.3 => self.least_shift,
            _ if self.least_shift > 1e-2 => self.least_shift / 100.0,
            _ => 0.0,
        };
        if self.least_shift > 1e9 {
            return Err(Ending::Stalled);
        }
        self.foreseen.clear();
        let Some(step) = found else { return Ok(()) };
        self.foreseen.extend(sums::foreseen(self.local, &self.direction.sums, step.min(1.0)));
        self.direction.move_multipliers(self.local, &mut self.barrier, step.min(1.0), share);
        std::mem::swap(&mut self.local.x, &mut self.search.x);
        std::mem::swap(&mut self.local.values, &mut self.search.values);
        std::mem::swap(&mut self.barrier.slacks, &mut self.search.slacks);
        self.barrier.confine(&self.local.x);
        if self.local.differentiate(self.form) { Ok(()) } else { Err(Ending::Undefined) }
    }

    /// Gives up when the violation has stopped falling, so that it can be minimized by itself.
    fn watch_feasibility(&mut self) -> Result<(), Ending> {
        let violation = self.local.infeasibility(self.form);
        if violation < 1e-6 || violation < 0.9 * self.least_violation {
            (self.least_violation, self.idle) =
                (if violation < 1e-6 { f64::INFINITY } else { violation }, 0);
        } else if self.last_step < 0.5 || violation > 0.1 {
            self.idle += 1;
        }
        if self.idle > PATIENCE { Err(Ending::Stalled) } else { Ok(()) }
    }
}
