//! The closed form's objective for whole blocks of draws, with no allocation for any of them.

use aircomp_channels::Fading;
use aircomp_model::{DrawFault, Evaluator};
use aircomp_policies::{NoOptimum, Objective, builtin};

use super::Simulation;
use super::point::Point;
use crate::Method;

pub(super) struct Quick<'a> {
    simulation: &'a Simulation,
    fading: Fading,
    sensors: usize,
    gains: Vec<f64>,
    form: Form,
}

/// Each with room for the outcomes of a block.
enum Form {
    BuiltIn(Objective, Vec<Result<f64, NoOptimum>>),
    Stated(Box<Evaluator>, Vec<Result<f64, DrawFault>>),
}

impl<'a> Quick<'a> {
    /// None if the model has no closed form, a solver is asked for, or the channel is complex:
    /// the blocks hold gains and no phases.
    pub fn new(simulation: &'a Simulation, point: &Point) -> Option<Self> {
        let is_complex = point.first.model().parts_of(&simulation.channel).is_some();
        if is_complex || matches!(simulation.method, Method::Solver(_)) {
            return None;
        }
        let (model, data, channel) = (point.first.model(), point.first.data(), &simulation.channel);
        let is_tuned = builtin(model.name()).is_some_and(|it| it.text() == model.text())
            && channel == crate::CHANNEL
            && point.followers.is_empty()
            // A tuned form goes on where an assumption fails, in place of the solver.
            && (simulation.method == Method::Automatic || point.first.failed_assumption().is_none());
        let form = match is_tuned.then(|| Objective::new(model.name(), data)).flatten() {
            Some(objective) => Form::BuiltIn(objective, Vec::new()),
            None => {
                let data = point.data.clone().with(channel, data.get(channel)?.clone());
                Form::Stated(Box::new(Evaluator::new(model, &data, channel).ok()?), Vec::new())
            }
        };
        let fading = simulation.fading.for_array(&point.shape);
        Some(Self { simulation, fading, sensors: point.gains(), gains: Vec::new(), form })
    }

    pub fn is_built_in(&self) -> bool {
        matches!(self.form, Form::BuiltIn(..))
    }

    /// The objective of each draw from `first` on, or NaN where the closed form gives none.
    pub fn objectives(&mut self, first: u64, values: &mut [f64]) {
        let Self { simulation, fading, sensors, gains, form } = self;
        gains.resize(values.len() * *sensors, 0.0);
        fading.power_gains(simulation.seed, first, *sensors, gains);
        match form {
            Form::BuiltIn(objective, outcomes) => {
                outcomes.resize(values.len(), Ok(0.0));
                objective.evaluate(gains, *sensors, outcomes);
                copy(outcomes, values);
            }
            Form::Stated(evaluator, outcomes) => {
                outcomes.resize(values.len(), Ok(0.0));
                evaluator.evaluate_squares(gains, outcomes);
                copy(outcomes, values);
            }
        }
    }

    /// Why `draw` is infeasible, if a built-in closed form knows that it is.
    pub fn infeasibility(&mut self, draw: u64) -> Option<String> {
        if self.is_built_in() {
            self.objectives(draw, &mut [0.0]);
        }
        let Form::BuiltIn(_, outcomes) = &self.form else { return None };
        let Err(cause @ NoOptimum::Infeasible { .. }) = outcomes[0] else { return None };
        Some(cause.to_string().trim_start_matches("infeasible: ").to_owned())
    }
}

fn copy<E: Copy>(outcomes: &[Result<f64, E>], values: &mut [f64]) {
    values.iter_mut().zip(outcomes).for_each(|(value, it)| *value = it.unwrap_or(f64::NAN));
}
