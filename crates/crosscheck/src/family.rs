//! A problem and its closed form for all data, stated by a model or by closures.

use std::fmt;
use std::ops::Index;
use std::sync::Arc;

use aircomp_model::{Data, DataError, DataErrorKind, Instance, Model, ModelError};
use aircomp_optim::{Candidate, ClosedForm, NoCandidate, Problem, ProblemError};

use crate::noise::noise;
use crate::{Check, Report};

type Shared<A, B> = Arc<dyn Fn(&A) -> B + Send + Sync>;
type Stated = Result<Box<dyn Problem>, ProblemError>;
pub(crate) type Sides = Arc<dyn Fn(&Values, &Candidate) -> [f64; 2] + Send + Sync>;

/// Stands in for the variables where the declarations name none, since a model needs one.
const PLACEHOLDER: &str = "unnamed_variable";

/// A problem with parameters: what a [`Survey`](crate::Survey) draws its instances from.
///
/// ```
/// use aircomp_crosscheck::{Family, assert_always_agrees};
/// use aircomp_optim::{Candidate, ClosureProblem};
///
/// let family = Family::new("ridge", "param a > 0 \nparam c > 0, < 100", |data| {
///     let (a, c) = (data.number("a"), data.number("c"));
///     ClosureProblem::minimize(move |x| (x[0] - a).powi(2) + c * x[0].powi(2))
///         .variable("x", ..)
///         .build()
/// })?
/// .closed_form(|data| Candidate::new([data.number("a") / (1.0 + data.number("c"))]));
/// assert_always_agrees(family);
/// # Ok::<(), aircomp_model::ModelError>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Family {
    /// For a problem in closures, the declarations with an objective that is never used.
    pub(crate) model: Model,
    problem: Option<Shared<Values, Stated>>,
    formula: Option<Shared<Instance, Result<Candidate, NoCandidate>>>,
    pub(crate) assumptions: Vec<Shared<Values, bool>>,
    pub(crate) claims: Vec<(String, Sides)>,
}

impl Family {
    /// A problem that `problem` builds from each set of values.
    ///
    /// `declarations` are lines of the model language: `index`, `param` and `assume`, and any `claim`
    /// about `objective`. A claim may name variables too, if `var` lines list them all in order.
    pub fn new<P: Problem + 'static>(
        name: &str,
        declarations: &str,
        problem: impl Fn(&Values) -> Result<P, ProblemError> + Send + Sync + 'static,
    ) -> Result<Self, ModelError> {
        let has_variables =
            declarations.lines().any(|line| line.split_whitespace().next() == Some("var"));
        let variable = if has_variables { String::new() } else { format!("var {PLACEHOLDER}") };
        let model = Model::parse(name, &format!("{declarations}\n{variable}\nminimize 0\n"))?;
        let boxed = move |values: &Values| Ok(Box::new(problem(values)?) as Box<dyn Problem>);
        Ok(Self { problem: Some(Arc::new(boxed)), ..Self::from(&model) })
    }

    /// The closed form, in place of any that the model states.
    pub fn closed_form(
        self,
        formula: impl Fn(&Values) -> Candidate + Send + Sync + 'static,
    ) -> Self {
        self.try_closed_form(move |instance| Ok(formula(&Values(instance.clone()))))
    }

    /// As [`closed_form`](Self::closed_form), for a formula that may give no point.
    pub fn try_closed_form(
        mut self,
        formula: impl Fn(&Instance) -> Result<Candidate, NoCandidate> + Send + Sync + 'static,
    ) -> Self {
        self.formula = Some(Arc::new(formula));
        self
    }

    /// Keeps to the data for which `holds` is true.
    pub fn assume(mut self, holds: impl Fn(&Values) -> bool + Send + Sync + 'static) -> Self {
        self.assumptions.push(Arc::new(holds));
        self
    }

    /// Claims that the first of two numbers is at most the second, at every optimum.
    pub fn claim_at_most(
        mut self,
        name: &str,
        sides: impl Fn(&Values, &Candidate) -> [f64; 2] + Send + Sync + 'static,
    ) -> Self {
        self.claims.push((name.to_owned(), Arc::new(sides)));
        self
    }

    /// Whether `data` states one instance, so that none need be generated: it leaves nothing
    /// missing, and it sets something unless there is nothing to set.
    pub fn is_given_by(&self, data: &Data) -> bool {
        let takes_data = !self.model.parameters().is_empty() || !self.model.sizes().is_empty();
        let missing = |error: DataError| error.kind() == DataErrorKind::Missing;
        let sets_nothing = takes_data && data.is_empty();
        !(sets_nothing || self.model.instance(data).is_err_and(missing))
    }

    /// Whether the closed form is the model's own, which comes with bounds on its rounding.
    pub(crate) fn is_symbolic(&self) -> bool {
        self.problem.is_none() && self.formula.is_none() && self.model.has_closed_form()
    }

    pub(crate) fn has_closed_form(&self) -> bool {
        self.formula.is_some() || self.model.has_closed_form()
    }

    pub(crate) fn names_variables(&self) -> bool {
        self.model.statements().vars[0].symbol.name.text != PLACEHOLDER
    }

    pub(crate) fn assumes(&self, instance: &Instance) -> bool {
        instance.failed_assumption().is_none()
            && self.assumptions.iter().all(|holds| holds(&Values(instance.clone())))
    }

    pub(crate) fn with_problem<T>(
        &self,
        instance: &Instance,
        work: impl FnOnce(&dyn Problem) -> Result<T, ProblemError>,
    ) -> Result<T, ProblemError> {
        match &self.problem {
            Some(problem) => work(&*problem(&Values(instance.clone()))?),
            None => work(instance),
        }
    }

    pub(crate) fn check(&self, check: &Check, instance: &Instance) -> Result<Report, ProblemError> {
        self.with_problem(instance, |problem| check.examine(problem, &Formula(self, instance)))
    }

    /// Whether the problem is the model's own, and not in closures.
    pub(crate) fn states_problem(&self) -> bool {
        self.problem.is_none()
    }

    /// Whether the closed form is a user's function, whose arithmetic cannot be seen.
    pub(crate) fn has_function(&self) -> bool {
        self.formula.is_some()
    }

    pub(crate) fn candidate(&self, instance: &Instance) -> Result<Candidate, NoCandidate> {
        Formula(self, instance).candidate()
    }
}

impl Check {
    /// As [`run`](Self::run) on one instance of a family, whose function may be called on data
    /// nearby, to see whether its rounding could explain a fault.
    #[doc(hidden)]
    pub fn run_on(&self, family: &Family, instance: &Instance) -> Result<Report, ProblemError> {
        let mut report = family.check(self, instance)?;
        family.with_problem(instance, |it| {
            self.excuse(it, &mut report, || noise(family, instance))
        })?;
        Ok(report)
    }
}

struct Formula<'a>(&'a Family, &'a Instance);

impl ClosedForm for Formula<'_> {
    fn candidate(&self) -> Result<Candidate, NoCandidate> {
        let Self(family, instance) = self;
        family.formula.as_ref().map_or_else(|| instance.candidate(), |formula| formula(instance))
    }
}

impl From<&Model> for Family {
    fn from(model: &Model) -> Self {
        let (assumptions, claims) = (Vec::new(), Vec::new());
        Self { model: model.clone(), problem: None, formula: None, assumptions, claims }
    }
}

impl fmt::Debug for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Family").field("name", &self.model.name()).finish_non_exhaustive()
    }
}

/// The data of one instance, as a [`Family`]'s closures see it. `values["h"]` is every entry of `h`.
///
/// # Panics
///
/// Like a map, on a name that was not declared.
#[derive(Clone, Debug)]
pub struct Values(pub(crate) Instance);

impl Values {
    /// A scalar parameter, or a size such as `K`.
    #[track_caller]
    pub fn number(&self, name: &str) -> f64 {
        match self.0.size(name) {
            Some(size) => size as f64,
            None => match self.0.data().get(name).and_then(|value| value.as_scalar()) {
                Some(number) => number,
                None => panic!("`{name}` is not declared as a scalar parameter or a size"),
            },
        }
    }
}

impl Index<&str> for Values {
    type Output = [f64];

    #[track_caller]
    fn index(&self, name: &str) -> &[f64] {
        match self.0.data().get(name) {
            Some(value) => value.numbers(),
            None => panic!("`{name}` is not a declared parameter"),
        }
    }
}
