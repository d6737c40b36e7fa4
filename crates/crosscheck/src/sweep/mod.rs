//! One result for each value of a parameter.

mod axis;
mod row;
mod table;

pub use axis::Axis;
pub(crate) use axis::SAME_VALUE;
pub use table::{Row, Table};

use aircomp_model::{Data, DataError, Model, Value};
use aircomp_optim::{ClosedForm, NoCandidate, Options, Problem, ProblemError, Solver, Status};

use crate::figures::exact;

/// The most variables in all the rows together.
const MOST_ENTRIES: usize = 20_000_000;

/// A sweep that cannot be made. A value at which the problem is infeasible is a row instead.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SweepError {
    /// The values are not fit to be swept.
    #[error("cannot sweep `{name}`: {cause}")]
    #[non_exhaustive]
    Axis {
        /// The swept name.
        name: String,
        /// What is wrong.
        cause: String,
    },
    /// The data does not fit the model at one of the values.
    #[error("at {0}: {1}")]
    Data(String, DataError),
    /// The problem is ill stated at one of the values.
    #[error("at {0}: {1}")]
    Problem(String, ProblemError),
    /// The closed form was demanded, and is absent or does not apply at one of the values.
    #[error("at {0}: {1}")]
    ClosedForm(String, NoCandidate),
}

/// Solves a problem for each value of an [`Axis`]: by its closed form where one applies, and
/// otherwise by `kkt`.
///
/// ```
/// use aircomp_crosscheck::{Axis, Sweep};
/// use aircomp_optim::ClosureProblem;
///
/// let table = Sweep::over(Axis::linear("limit", 1.0, 2.0, 3)?).run(|limit| {
///     ClosureProblem::minimize(|x| (x[0] - 3.0).powi(2))
///         .variable("x", ..)
///         .at_most("cap", |x| x[0], limit)
///         .build()
/// })?;
/// assert!((table.rows()[1].objective - 2.25).abs() < 1e-8);
/// # Ok::<(), aircomp_crosscheck::SweepError>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Sweep {
    axis: Axis,
    method: Method,
    restarts: Option<usize>,
    seed: u64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Method {
    Either,
    ClosedForm,
    Solver(Solver),
}

impl Sweep {
    /// A sweep along `axis`.
    pub fn over(axis: Axis) -> Self {
        Self { axis, method: Method::Either, restarts: None, seed: 0 }
    }

    /// Uses this solver for every row.
    pub fn solver(mut self, solver: Solver) -> Self {
        self.method = Method::Solver(solver);
        self
    }

    /// Uses the closed form for every row, and fails where it does not apply.
    pub fn closed_form_only(mut self) -> Self {
        self.method = Method::ClosedForm;
        self
    }

    /// How many more starts a solver gets at each value, beyond its own previous optimum. The
    /// default is that of [`Check::restarts`](crate::Check::restarts).
    pub fn restarts(mut self, count: usize) -> Self {
        self.restarts = Some(count);
        self
    }

    /// Seeds the random starts.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Solves the problem that `problem` states for each value.
    pub fn run<P: Problem>(
        &self,
        mut problem: impl FnMut(f64) -> Result<P, ProblemError>,
    ) -> Result<Table, SweepError> {
        self.tabulate(|value, rows| {
            let problem = problem(value).map_err(|cause| self.ill_stated(value, cause))?;
            self.row(value, &problem, None, rows)
        })
    }

    /// As [`run`](Self::run), for problems that come with a closed form.
    pub fn run_with_closed_form<P: Problem, C: ClosedForm>(
        &self,
        mut problem: impl FnMut(f64) -> Result<(P, C), ProblemError>,
    ) -> Result<Table, SweepError> {
        let table = self.tabulate(|value, rows| {
            let (problem, formula) =
                problem(value).map_err(|cause| self.ill_stated(value, cause))?;
            self.row(value, &problem, Some(&formula), rows)
        })?;
        Ok(Table { prefers_closed_form: self.method == Method::Either, ..table })
    }

    /// Sweeps a parameter or a size of a model. Formulas in `data` follow the swept value.
    pub fn run_model(&self, model: &Model, data: &Data) -> Result<Table, SweepError> {
        let name = self.axis.name();
        let is_size = model.sizes().iter().any(|size| size == name);
        let axis = if is_size { self.axis.whole() } else { self.axis.clone() };
        let sweep = Self { axis, ..self.clone() };
        let instance = |value: f64| {
            let instance = model.instance(&data.clone().with(name, value));
            instance.map_err(|cause| SweepError::Data(self.place(value), cause))
        };
        // A range that ends out of bounds, or is too large, is refused before the work.
        let variables = |value| Ok::<_, SweepError>(instance(value)?.layout().variable_count());
        let values = sweep.axis.values();
        let (last, first) = (variables(values[values.len() - 1])?, variables(values[0])?);
        let is_uniform = !is_size && first == last;
        values.iter().try_fold(0, |sum, &value| {
            self.admit(sum + if is_uniform { first } else { variables(value)? })
        })?;
        let mut table = sweep.tabulate(|value, rows| {
            let instance = instance(value)?;
            self.row(value, &instance, Some(&instance), rows)
        })?;
        let defaults = model.statements().params.iter().filter_map(|param| {
            Some((param.symbol.name.text.as_str(), param.default.as_ref()?.to_string()))
        });
        for (name, default) in defaults {
            table = table.with_data(name, Value::formula(default));
        }
        for (name, value) in data.iter() {
            table = table.with_data(name, value.clone());
        }
        table.data.retain(|(other, _)| other != name);
        table.prefers_closed_form = model.has_closed_form() && self.method == Method::Either;
        Ok(table)
    }

    fn tabulate(
        &self,
        mut row: impl FnMut(f64, &[Row]) -> Result<Row, SweepError>,
    ) -> Result<Table, SweepError> {
        let (mut rows, mut entries) = (Vec::new(), 0);
        for &value in self.axis.values() {
            let next = row(value, &rows)?;
            entries = self.admit(entries + next.layout.variable_count())?;
            rows.push(next);
        }
        let swept = self.axis.name().to_owned();
        Ok(Table { swept, data: Vec::new(), rows, prefers_closed_form: false })
    }

    /// Passes a number of variables that the rows may hold together.
    fn admit(&self, entries: usize) -> Result<usize, SweepError> {
        if entries <= MOST_ENTRIES {
            return Ok(entries);
        }
        let cause = format!("the rows would hold more than {MOST_ENTRIES} variables");
        Err(axis::refusal(self.axis.name(), cause))
    }

    fn row(
        &self,
        value: f64,
        problem: &dyn Problem,
        formula: Option<&dyn ClosedForm>,
        earlier: &[Row],
    ) -> Result<Row, SweepError> {
        let ill_stated = |cause| self.ill_stated(value, cause);
        let solver = match self.method {
            Method::Solver(solver) => solver,
            method => match Row::of_closed_form(value, problem, formula).map_err(ill_stated)? {
                Ok(row) => return Ok(row),
                Err(_) if method == Method::Either => Solver::suited_to(problem),
                Err(none) => return Err(SweepError::ClosedForm(self.place(value), none)),
            },
        };
        let layout = problem.layout();
        let restarts = self.restarts.unwrap_or_else(|| default_restarts(problem));
        let mut options = Options::default().restarts(restarts).seed(self.seed);
        if let Some(last) = earlier.last()
            && (last.solver, last.status) == (Some(solver), Status::Optimal)
            && last.layout.variables() == layout.variables()
        {
            options = options.start(last.x.clone());
        }
        let solution = solver.solve_with(problem, &options).map_err(ill_stated)?;
        Ok(Row::of_solution(value, layout, solver, crate::show_infeasibility(problem, solution)))
    }

    fn place(&self, value: f64) -> String {
        format!("{} = {}", self.axis.name(), exact(value))
    }

    fn ill_stated(&self, value: f64, cause: ProblemError) -> SweepError {
        SweepError::Problem(self.place(value), cause)
    }
}

/// The random starts that a problem of this size can afford.
#[doc(hidden)]
pub fn default_restarts(problem: &dyn Problem) -> usize {
    let layout = problem.layout();
    match layout.variable_count() {
        // Each way of aligning the phases tends to be a local optimum of its own.
        0..=200 if layout.has_complex_variables() => 40,
        0..=50 => 8,
        51..=2000 => 2,
        _ => 0,
    }
}

/// To twelve digits, past which results differ between instruction sets.
pub(crate) fn rounded(value: f64) -> f64 {
    let near: f64 = format!("{value:.11e}").parse().unwrap_or(value);
    if near.is_finite() { near + 0.0 } else { value }
}
