//! ripopt on any model, with the same compiled derivatives that `kkt` gets.

use std::cell::RefCell;
use std::collections::BTreeMap;

use aircomp_model::Instance;
use aircomp_optim::{Derivatives, Problem, Relation};
use ripopt::{NlpProblem, SolveStatus, SolverOptions};
use serde::Deserialize;

use crate::{Failure, Outcome};

#[derive(Deserialize)]
pub struct Settings {
    start: Vec<f64>,
    tolerance: f64,
    time_limit: f64,
}

/// Positions without repeats, and where each of the model's entries is added.
struct Pattern {
    positions: (Vec<usize>, Vec<usize>),
    targets: Vec<Option<usize>>,
}

impl Pattern {
    fn new(entries: impl Iterator<Item = Option<(u32, u32)>>) -> Self {
        let (mut known, mut positions) = (BTreeMap::new(), (Vec::new(), Vec::new()));
        let mut place = |(row, column): (u32, u32)| {
            *known.entry((row, column)).or_insert_with(|| {
                positions.0.push(row as usize);
                positions.1.push(column as usize);
                positions.0.len() - 1
            })
        };
        let targets = entries.map(|entry| entry.map(&mut place)).collect();
        Self { positions, targets }
    }

    fn gather(&self, entries: &[f64], values: &mut [f64]) -> bool {
        values.fill(0.0);
        for (target, entry) in self.targets.iter().zip(entries) {
            target.iter().for_each(|&at| values[at] += entry);
        }
        true
    }
}

pub struct Ripopt<'a> {
    instance: &'a Instance,
    start: Vec<f64>,
    options: SolverOptions,
    sign: f64,
    jacobian: Pattern,
    hessian: Pattern,
    /// The model gives the gradient and the Jacobian at once, and ripopt asks for them in turn.
    slopes: RefCell<(Vec<f64>, Vec<f64>)>,
    curvatures: RefCell<Vec<f64>>,
}

impl<'a> Ripopt<'a> {
    pub fn new(instance: &'a Instance, settings: Settings) -> Result<Self, Failure> {
        let sparsity = instance.sparsity();
        if sparsity.intermediates > 0 {
            return Err("ripopt needs a variable for each sum inside a nonlinear function".into());
        }
        instance.layout().check_length("the start", &settings.start)?;
        let constraints = sparsity.jacobian.iter().map(|&(i, k)| Some((i.checked_sub(1)?, k)));
        let lower = sparsity.hessian.iter().map(|&(i, k)| Some((i.max(k), i.min(k))));
        let options = SolverOptions {
            tol: settings.tolerance,
            max_wall_time: settings.time_limit,
            bound_relax_factor: 0.0,
            print_level: 0,
            ..SolverOptions::default()
        };
        Ok(Self {
            instance,
            start: settings.start,
            options,
            sign: instance.layout().sense().sign(),
            jacobian: Pattern::new(constraints),
            hessian: Pattern::new(lower),
            slopes: RefCell::new((Vec::new(), vec![0.0; sparsity.jacobian.len()])),
            curvatures: RefCell::new(vec![0.0; sparsity.hessian.len()]),
        })
    }

    pub fn solve(&self) -> Outcome {
        let result = ripopt::solve(self, &self.options);
        let converged = matches!(result.status, SolveStatus::Optimal | SolveStatus::Acceptable);
        Outcome { x: result.x, iterations: result.iterations, converged }
    }

    fn with_slopes(&self, x: &[f64], read: impl FnOnce(&[f64]) -> bool) -> bool {
        let (at, slopes) = &mut *self.slopes.borrow_mut();
        if at != x {
            x.clone_into(at);
            self.instance.jacobian(x, slopes);
        }
        read(slopes)
    }
}

impl NlpProblem for Ripopt<'_> {
    fn num_variables(&self) -> usize {
        self.start.len()
    }

    fn num_constraints(&self) -> usize {
        self.instance.layout().constraint_count()
    }

    fn bounds(&self, lower: &mut [f64], upper: &mut [f64]) {
        lower.copy_from_slice(self.instance.layout().lower());
        upper.copy_from_slice(self.instance.layout().upper());
    }

    fn constraint_bounds(&self, lower: &mut [f64], upper: &mut [f64]) {
        for (j, relation) in self.instance.layout().relations().iter().enumerate() {
            lower[j] = if *relation == Relation::AtMost { f64::NEG_INFINITY } else { 0.0 };
            upper[j] = if *relation == Relation::AtLeast { f64::INFINITY } else { 0.0 };
        }
    }

    fn initial_point(&self, x: &mut [f64]) {
        x.copy_from_slice(&self.start);
    }

    fn objective(&self, x: &[f64], _: bool, value: &mut f64) -> bool {
        *value = self.sign * self.instance.objective(x);
        value.is_finite()
    }

    fn gradient(&self, x: &[f64], _: bool, gradient: &mut [f64]) -> bool {
        gradient.fill(0.0);
        self.with_slopes(x, |slopes| {
            let entries = self.instance.sparsity().jacobian.iter().zip(slopes);
            for (&(_, column), slope) in entries.filter(|((row, _), _)| *row == 0) {
                gradient[column as usize] += self.sign * slope;
            }
            true
        })
    }

    fn constraints(&self, x: &[f64], _: bool, values: &mut [f64]) -> bool {
        self.instance.constraints(x, values);
        values.iter().all(|value| value.is_finite())
    }

    fn jacobian_structure(&self) -> (Vec<usize>, Vec<usize>) {
        self.jacobian.positions.clone()
    }

    fn jacobian_values(&self, x: &[f64], _: bool, values: &mut [f64]) -> bool {
        self.with_slopes(x, |slopes| self.jacobian.gather(slopes, values))
    }

    fn hessian_structure(&self) -> (Vec<usize>, Vec<usize>) {
        self.hessian.positions.clone()
    }

    fn hessian_values(&self, x: &[f64], _: bool, own: f64, y: &[f64], values: &mut [f64]) -> bool {
        let curvatures = &mut self.curvatures.borrow_mut();
        self.instance.hessian(x, &[&[self.sign * own], y].concat(), curvatures);
        self.hessian.gather(curvatures, values)
    }
}
