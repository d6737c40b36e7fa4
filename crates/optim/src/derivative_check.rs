//! A test of the derivatives that a problem supplies, against finite differences.

use std::fmt;

use crate::differences::Differences;
use crate::local::{Local, ratio};
use crate::standard::{Standard, signed};
use crate::{Layout, Problem, ProblemError, Relation, Sense};

/// The work grows as the cube of the size.
const MOST_SIZE: usize = 500;
/// A relative difference that is no fault, however exact the estimate is.
const TOLERANCE: f64 = 1e-6;
/// How many times its own error an estimate may be off.
const MARGIN: f64 = 20.0;

/// What [`check_derivatives`] found. It prints as one sentence.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
#[must_use]
pub struct DerivativeCheck {
    /// The number of entries compared.
    pub checked: usize,
    /// The number of entries that finite differences cannot reach: those of a fixed variable, or at
    /// the edge of a function's domain.
    pub skipped: usize,
    /// The entries that are wrong, worst first.
    pub mismatches: Vec<Mismatch>,
}

/// One derivative that differs from its estimate.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mismatch {
    /// The constraint's name, or none for the objective.
    pub constraint: Option<String>,
    /// The variable of a first derivative, or the two of a second.
    pub variables: Vec<String>,
    /// What the problem gives. An entry that its sparsity leaves out is zero.
    pub supplied: f64,
    /// What finite differences give.
    pub estimated: f64,
    /// The difference over the larger of the two; infinite if the supplied value is not finite.
    pub error: f64,
}

/// Compares each derivative that `problem` supplies with finite differences at `x`.
///
/// A wrong term that happens to be zero at `x` cannot show, so choose a point with no special
/// values. Second derivatives are checked once the first are right, since they are estimated from them.
///
/// ```
/// use aircomp_optim::{ClosureProblem, check_derivatives};
///
/// let problem = ClosureProblem::minimize(|x| x[0] * x[1] * x[1])
///     .gradient(|x, slope| slope.copy_from_slice(&[x[1] * x[1], x[0] * x[1]]))
///     .variables("x", 2, ..)
///     .build()?;
/// let check = check_derivatives(&problem, &[0.5, 3.0])?;
/// assert!(!check.passes());
/// assert_eq!(check.mismatches[0].variables, ["x[2]"]);
/// # Ok::<(), aircomp_optim::ProblemError>(())
/// ```
pub fn check_derivatives(
    problem: &dyn Problem,
    x: &[f64],
) -> Result<DerivativeCheck, ProblemError> {
    let layout = problem.layout();
    layout.check_length("the point", x)?;
    let size = layout.variable_count() + layout.constraint_count();
    if size > MOST_SIZE {
        let method = "a check of derivatives (try a smaller instance)";
        return Err(ProblemError::TooLarge { method, size, limit: MOST_SIZE });
    }
    let form = Standard::new(problem)?;
    let mut checker = Checker::at(&form, x)?;
    checker.first_derivatives();
    if problem.derivatives().is_some() && checker.found.mismatches.is_empty() {
        (0..=form.m).for_each(|function| checker.second_derivatives(function));
    }
    checker.found.mismatches.sort_by(|a, b| b.error.total_cmp(&a.error));
    Ok(checker.found)
}

impl DerivativeCheck {
    /// Whether there was something to compare, and all of it agrees.
    pub fn passes(&self) -> bool {
        self.checked > 0 && self.mismatches.is_empty()
    }
}

impl fmt::Display for DerivativeCheck {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { checked, skipped, mismatches } = self;
        match mismatches.first() {
            Some(worst) => write!(f, "wrong in {} of {checked} entries; {worst}", mismatches.len()),
            None if *checked > 0 => write!(f, "right in {checked} of {checked} entries"),
            None if *skipped > 0 => write!(f, "nothing was compared"),
            None => write!(f, "the problem supplies no derivatives"),
        }?;
        if *skipped > 0 { write!(f, " ({skipped} could not be estimated)") } else { Ok(()) }
    }
}

impl fmt::Display for Mismatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let order = if self.variables.len() == 1 { "derivative" } else { "second derivative" };
        let function =
            self.constraint.as_ref().map_or("the objective".to_owned(), |name| format!("`{name}`"));
        write!(
            f,
            "the {order} of {function} by `{}` is given as {:.6e}, but differences give {:.6e}",
            self.variables.join("` and `"),
            self.supplied,
            self.estimated
        )
    }
}

struct Checker<'a> {
    form: &'a Standard<'a>,
    local: Local,
    found: DerivativeCheck,
}

impl<'a> Checker<'a> {
    fn at(form: &'a Standard<'a>, x: &[f64]) -> Result<Self, ProblemError> {
        let (layout, mut local) = (form.layout, Local::new(form));
        let fits =
            |i: usize| x[i].is_finite() && (layout.lower()[i]..=layout.upper()[i]).contains(&x[i]);
        if let Some(i) = (0..form.n).find(|&i| !fits(i)) {
            return Err(ProblemError::BadPoint(layout.variable_name(i)));
        }
        local.move_to(form, x);
        if let Some(function) = local.values.iter().position(|value| !value.is_finite()) {
            let name = constraint_name(layout, function).unwrap_or_else(|| "objective".to_owned());
            return Err(ProblemError::BadPoint(name));
        }
        Ok(Self { form, local, found: DerivativeCheck::default() })
    }

    fn first_derivatives(&mut self) {
        let (form, x) = (self.form, self.local.x.clone());
        let is_supplied = |&function: &usize| {
            form.problem.derivatives().is_some()
                || form.problem.gradient(function, &x, &mut vec![0.0; form.n])
        };
        let supplied: Vec<(usize, Vec<f64>)> = (0..=form.m)
            .filter(is_supplied)
            .map(|function| (function, gradient(form, &self.local.jacobian, function, signed)))
            .collect();
        let moved = self.local.sensitivity.iter().map(|&it| if it.is_finite() { it } else { 0.0 });
        let sizes: Vec<f64> = self.local.terms.iter().zip(moved).map(|(a, b)| a + b).collect();
        let differences = Differences::new(form.problem);
        for i in 0..form.n {
            let estimates = differences.estimates(&x, i, &sizes);
            for (function, slopes) in &supplied {
                self.compare(*function, &[i], slopes[i], estimates[*function]);
            }
        }
    }

    fn second_derivatives(&mut self, function: usize) {
        let (form, x) = (self.form, self.local.x.clone());
        let hessian = self.dense_hessian(function);
        let terms = gradient(form, &self.local.jacobian, function, f64::abs);
        let size = |(row, terms): (&Vec<f64>, &f64)| {
            let moved = row.iter().zip(&x).map(|(entry, x)| (entry * x).abs());
            terms.abs() + moved.filter(|it| it.is_finite()).sum::<f64>()
        };
        let sizes: Vec<f64> =
            [0.0].into_iter().chain(hessian.iter().zip(&terms).map(size)).collect();
        let slopes = Slopes::new(form, function);
        let differences = Differences::new(&slopes);
        for (i, row) in hessian.iter().enumerate() {
            let estimates = differences.estimates(&x, i, &sizes);
            for k in i..form.n {
                self.compare(function, &[i, k], row[k], estimates[1 + k]);
            }
        }
    }

    /// One function's second derivatives by the variables, through any intermediates.
    fn dense_hessian(&self, function: usize) -> Vec<Vec<f64>> {
        let (form, jacobian) = (self.form, &self.local.jacobian);
        let mut weights = only(form, function);
        weights.extend(&gradient(form, jacobian, function, signed)[form.n..]);
        let mut entries = vec![0.0; form.sparsity().hessian.len()];
        form.hessian(&self.local.x, &weights, &mut entries);
        let row = |variable: usize| {
            let (mut step, mut row) = (vec![0.0; form.columns()], vec![0.0; form.columns()]);
            step[variable] = 1.0;
            form.extend(jacobian, &mut step, signed);
            for (&(i, k), &entry) in form.sparsity().hessian.iter().zip(&entries) {
                let (i, k) = (i as usize, k as usize);
                row[i] += times(entry, step[k]);
                row[k] += if i == k { 0.0 } else { times(entry, step[i]) };
            }
            form.pull_back(jacobian, &mut row, signed);
            row
        };
        (0..form.n).map(row).collect()
    }

    fn compare(&mut self, function: usize, variables: &[usize], supplied: f64, found: (f64, f64)) {
        let (layout, (estimated, doubt)) = (self.form.layout, found);
        if !(estimated.is_finite() && doubt.is_finite()) {
            self.found.skipped += 1;
            return;
        }
        self.found.checked += 1;
        let (difference, size) =
            ((supplied - estimated).abs(), supplied.abs().max(estimated.abs()));
        if supplied.is_finite() && difference <= TOLERANCE * size + MARGIN * doubt {
            return;
        }
        self.found.mismatches.push(Mismatch {
            constraint: constraint_name(layout, function),
            variables: variables.iter().map(|&i| layout.variable_name(i)).collect(),
            supplied,
            estimated,
            error: if supplied.is_finite() { ratio(difference, size) } else { f64::INFINITY },
        });
    }
}

/// A problem whose constraints are the supplied slopes of one function of another.
struct Slopes<'a> {
    form: &'a Standard<'a>,
    function: usize,
    layout: Layout,
}

impl<'a> Slopes<'a> {
    fn new(form: &'a Standard<'a>, function: usize) -> Self {
        let mut layout = Layout::new(Sense::Minimize);
        layout.add_variables("x", &[form.n]);
        layout.lower_mut().copy_from_slice(form.layout.lower());
        layout.upper_mut().copy_from_slice(form.layout.upper());
        layout.add_constraints("slope", &[form.n], Relation::Equal);
        Self { form, function, layout }
    }
}

impl Problem for Slopes<'_> {
    fn layout(&self) -> &Layout {
        &self.layout
    }

    fn objective(&self, _: &[f64]) -> f64 {
        0.0
    }

    fn constraints(&self, x: &[f64], values: &mut [f64]) {
        let mut jacobian = vec![0.0; self.form.sparsity().jacobian.len()];
        self.form.jacobian(x, &mut jacobian);
        values.copy_from_slice(&gradient(self.form, &jacobian, self.function, signed)[..x.len()]);
    }
}

/// The weights that pick one function out of the standard form, with the sign that it was stated in.
fn only(form: &Standard, function: usize) -> Vec<f64> {
    let mut weights = vec![0.0; 1 + form.m];
    weights[function] = match function.checked_sub(1).map(|j| form.layout.relations()[j]) {
        None => form.layout.sense().sign(),
        Some(Relation::AtLeast) => -1.0,
        Some(_) => 1.0,
    };
    weights
}

/// One function's gradient over the columns. A NaN in another function's row does not reach it.
fn gradient(form: &Standard, jacobian: &[f64], function: usize, entry: fn(f64) -> f64) -> Vec<f64> {
    let (sign, mut gradient) = (only(form, function)[function], vec![0.0; form.columns()]);
    for (&(row, column), &value) in form.sparsity().jacobian.iter().zip(jacobian) {
        if row as usize == function {
            gradient[column as usize] += entry(sign * value);
        }
    }
    form.pull_back(jacobian, &mut gradient, entry);
    gradient
}

/// A product in which zero prevails over NaN, so that one bad entry does not spoil its neighbours.
fn times(entry: f64, factor: f64) -> f64 {
    if factor == 0.0 { 0.0 } else { entry * factor }
}

fn constraint_name(layout: &Layout, function: usize) -> Option<String> {
    function.checked_sub(1).map(|j| layout.constraint_name(j))
}
