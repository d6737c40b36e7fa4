//! One minimization of the augmented Lagrangian, by argmin's L-BFGS.

use std::cell::RefCell;
use std::time::Duration;

use argmin::core::{CostFunction, Error, Executor, Gradient, State, TerminationReason};
use argmin::solver::quasinewton::LBFGS;
use nalgebra::DVector;

use super::chart::Axis;
use super::wolfe::Wolfe;
use crate::standard::{Standard, signed};

const MEMORY: usize = 12;

/// The augmented Lagrangian as a function of the axes' coordinates, in units of `size`.
pub(super) struct Augmented<'a> {
    pub form: &'a Standard<'a>,
    pub axes: Vec<Axis>,
    pub multipliers: &'a [f64],
    pub penalties: Vec<f64>,
    pub size: f64,
}

pub(super) struct Minimum {
    pub x: Vec<f64>,
    pub iterations: usize,
    pub converged: bool,
}

/// The last evaluation, since L-BFGS asks for the cost and the gradient at one point separately.
struct Memo<'a> {
    function: &'a Augmented<'a>,
    last: RefCell<Evaluation>,
}

struct Evaluation {
    y: DVector<f64>,
    cost: f64,
    gradient: DVector<f64>,
    x: Vec<f64>,
    rows: Vec<f64>,
    jacobian: Vec<f64>,
    columns: Vec<f64>,
}

impl Augmented<'_> {
    /// The multiplier that constraint `j` has in effect where it takes this value.
    pub fn multiplier(&self, j: usize, value: f64) -> f64 {
        let multiplier = self.multipliers[j] + self.penalties[j] * value;
        if self.form.is_equality(j) { multiplier } else { multiplier.max(0.0) }
    }

    /// Runs until the gradient's norm is below `tolerance`. `noise` is the rounding of the cost.
    pub fn minimize(
        &self,
        tolerance: f64,
        noise: f64,
        most_iterations: usize,
        time_left: Option<Duration>,
    ) -> Result<Minimum, Error> {
        let (form, origin) = (self.form, DVector::zeros(self.form.n));
        let last = RefCell::new(Evaluation {
            y: DVector::repeat(form.n, f64::NAN),
            cost: f64::NAN,
            gradient: origin.clone(),
            x: vec![0.0; form.n],
            rows: vec![0.0; 1 + form.m],
            jacobian: vec![0.0; form.sparsity().jacobian.len()],
            columns: vec![0.0; form.columns()],
        });
        let (memo, accepted) = (Memo { function: self, last }, RefCell::new(origin.clone()));
        let method = LBFGS::new(Wolfe::new(noise / self.size, &accepted), MEMORY);
        let executor =
            Executor::new(&memo, method.with_tolerance_grad(tolerance)?.with_tolerance_cost(0.0)?)
                .configure(|state| state.param(origin).max_iters(most_iterations as u64))
                .ctrlc(false);
        let run = time_left.into_iter().fold(executor, Executor::timeout).run()?;
        let converged =
            run.state.get_termination_reason() == Some(&TerminationReason::SolverConverged);
        let x = memo.at(&accepted.borrow()).x.clone();
        Ok(Minimum { x, iterations: run.state.get_iter() as usize, converged })
    }

    fn evaluate(&self, at: &mut Evaluation) -> Option<f64> {
        let (form, layout) = (self.form, self.form.layout);
        for (i, axis) in self.axes.iter().enumerate() {
            let (x, slope) = axis.at(at.y[i])?;
            (at.x[i], at.gradient[i]) =
                (x.max(layout.lower()[i]).min(layout.upper()[i]), slope / self.size);
            (at.x[i] == x || axis.is_confined()).then_some(())?;
        }
        (form.values(&at.x, &mut at.rows) && form.jacobian(&at.x, &mut at.jacobian))
            .then_some(())?;
        let mut cost = std::mem::replace(&mut at.rows[0], 1.0);
        for (j, row) in at.rows[1..].iter_mut().enumerate() {
            let (old, new) = (self.multipliers[j], self.multiplier(j, *row));
            let felt = if new == 0.0 { -old / self.penalties[j] } else { *row };
            cost += 0.5 * (old + new) * felt;
            *row = new;
        }
        form.backward(&at.jacobian, &at.rows, &mut at.columns, signed);
        at.gradient.iter_mut().zip(&at.columns).for_each(|(gradient, slope)| *gradient *= slope);
        Some(cost / self.size).filter(|cost| cost.is_finite())
    }
}

impl Memo<'_> {
    fn at(&self, y: &DVector<f64>) -> std::cell::RefMut<'_, Evaluation> {
        let mut last = self.last.borrow_mut();
        if last.y != *y {
            last.y.copy_from(y);
            last.cost = self.function.evaluate(&mut last).unwrap_or(f64::INFINITY);
        }
        last
    }
}

impl CostFunction for &Memo<'_> {
    type Param = DVector<f64>;
    type Output = f64;

    fn cost(&self, y: &DVector<f64>) -> Result<f64, Error> {
        Ok(self.at(y).cost)
    }
}

impl Gradient for &Memo<'_> {
    type Param = DVector<f64>;
    type Gradient = DVector<f64>;

    fn gradient(&self, y: &DVector<f64>) -> Result<DVector<f64>, Error> {
        Ok(self.at(y).gradient.clone())
    }
}
