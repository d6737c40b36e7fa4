//! The optimal value by the closed form, for draw after draw of one parameter.

mod machine;
mod plan;
mod planner;
mod search;
#[cfg(test)]
mod tests;
mod trend;

use std::sync::Arc;

use plan::{Given, Plan, Within};
use planner::Planner;

use crate::check::Meaning;
use crate::compile::Formula;
use crate::error::Flaw;
use crate::graph::{Lowering, Reading};
use crate::syntax::{Expr, parse_expression};
use crate::{Data, DataError, DataErrorKind, Model, Value};

/// A model's optimal value by its closed form, as a function of one parameter.
///
/// The value is `solution objective`, or else the objective at the closed form. Only what it needs
/// is evaluated, in plain double precision and without allocating. Each thread needs its own clone.
///
/// A draw is instead bound as an [`Instance`](crate::Instance), which is far slower, if rounding may
/// decide an assumption or a root. Every draw is, if another parameter follows the drawn one, or the
/// form of an equation does not show that it is monotone and so has one root at most.
///
/// ```
/// use aircomp_model::{Data, DrawFault, Evaluator, Model};
///
/// let text = "
///     index k = 1..K
///     param h[k] > 0
///     var x
///     minimize x^2 + sum(k, 1 / h[k])
///     solution x = 0
/// ";
/// let data = Data::new().with("h", [1.0, 1.0]);
/// let mut evaluator = Evaluator::new(&Model::parse("mine", text)?, &data, "h")?;
/// let mut outcomes = [Ok(0.0); 2];
/// evaluator.evaluate(&[2.0, 4.0, 1.0, 0.0], &mut outcomes);
/// assert_eq!(outcomes, [Ok(0.75), Err(DrawFault::Undefined)]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Evaluator {
    model: Model,
    data: Data,
    /// The place of the drawn parameter.
    drawn: usize,
    shape: Vec<usize>,
    value: Arc<Formula>,
    plan: Option<Plan>,
}

/// Why a draw has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DrawFault {
    /// A number of the draw, or one that follows from it, is outside its declared range.
    #[error("a parameter is out of range")]
    Range,
    /// An `assume` does not hold.
    #[error("an assumption does not hold")]
    Assumption,
    /// A root is missing, is not unique, or is lost in rounding.
    #[error("a root is not found")]
    Root,
    /// The value is undefined, or is lost to overflow.
    #[error("the value is undefined")]
    Undefined,
}

/// Why there is no [`Evaluator`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum EvaluatorError {
    /// The model states no solution.
    #[error("the model has no closed form")]
    NoClosedForm,
    /// The model has no parameter of that name.
    #[error("the model has no parameter `{0}`")]
    NoParameter(String),
    /// The data does not fit the model.
    #[error(transparent)]
    Data(#[from] DataError),
}

impl Evaluator {
    /// `data` is as for [`Model::instance`], with any draw standing in for `parameter`. The search
    /// for a root starts from that draw's, so a typical one saves time.
    pub fn new(model: &Model, data: &Data, parameter: &str) -> Result<Self, EvaluatorError> {
        if !model.has_closed_form() {
            return Err(EvaluatorError::NoClosedForm);
        }
        let drawn = (model.parameters().iter().position(|it| it.name() == parameter))
            .ok_or_else(|| EvaluatorError::NoParameter(parameter.to_owned()))?;
        let instance = model.instance(data)?;
        let too_large = |flaw: Flaw| DataError::new(DataErrorKind::TooLarge, None, flaw.one_line());
        let objective = parse_expression("objective").map_err(too_large)?;
        let lowering = &mut Lowering::new(model.statements(), model.scope());
        let value =
            Formula::of(lowering, &objective, &[], Reading::ClosedForm).map_err(too_large)?;
        let is_alone = !is_followed(model, data, drawn);
        Ok(Self {
            plan: is_alone.then(|| Planner::plan(&instance, drawn, &objective)).flatten(),
            shape: instance.data.entries[drawn].1.shape.clone(),
            model: model.clone(),
            data: data.clone(),
            value: Arc::new(value),
            drawn,
        })
    }

    /// The count of numbers in one draw.
    pub fn draw_length(&self) -> usize {
        self.shape.iter().product()
    }

    /// One outcome for each draw. `draws` holds the parameter's values, one draw after another.
    /// As in [measured](Value::measured) gains, a zero is allowed where the range says `> 0`.
    ///
    /// # Panics
    ///
    /// Unless there is one whole draw for each outcome.
    pub fn evaluate(&mut self, draws: &[f64], outcomes: &mut [Result<f64, DrawFault>]) {
        self.run(draws, Given::Values, outcomes);
    }

    /// As [`evaluate`](Self::evaluate), from the squares of the values: power gains for amplitudes.
    pub fn evaluate_squares(&mut self, squares: &[f64], outcomes: &mut [Result<f64, DrawFault>]) {
        self.run(squares, Given::Squares, outcomes);
    }

    fn run(&mut self, draws: &[f64], given: Given, outcomes: &mut [Result<f64, DrawFault>]) {
        let length = self.draw_length();
        assert_eq!(draws.len(), length * outcomes.len(), "one draw for each outcome");
        // One scan of the whole batch is cheaper than one for each draw.
        let all_within = self.is_within_range(draws, given);
        for (draw, outcome) in draws.chunks_exact(length).zip(outcomes) {
            let is_within = all_within || self.is_within_range(draw, given);
            let plan = self.plan.as_mut().filter(|_| is_within);
            let planned = plan.and_then(|plan| plan.run(draw, given));
            *outcome = planned.unwrap_or_else(|| self.by_instance(draw, given));
        }
    }

    fn is_within_range(&self, numbers: &[f64], given: Given) -> bool {
        Within::range(&self.model.parameters()[self.drawn], given, numbers)
    }

    fn by_instance(&mut self, draw: &[f64], given: Given) -> Result<f64, DrawFault> {
        let value = |&number: &f64| if given == Given::Squares { number.sqrt() } else { number };
        let values = Value::array(self.shape.clone(), Vec::from_iter(draw.iter().map(value)));
        self.data.set(self.model.parameters()[self.drawn].name(), values.measured());
        let instance = self.model.instance(&self.data).map_err(|error| match error.kind() {
            DataErrorKind::Range => DrawFault::Range,
            _ => DrawFault::Undefined,
        })?;
        instance.check_assumptions().map_err(|_| DrawFault::Assumption)?;
        let value = instance.values(&self.value, None).map_err(|_| DrawFault::Root)?[0];
        if value.is_known() { Ok(value.mid()) } else { Err(DrawFault::Undefined) }
    }
}

/// Whether a formula or a default makes another parameter depend on the one at `drawn`.
fn is_followed(model: &Model, data: &Data, drawn: usize) -> bool {
    let may_follow = |formula: &Expr| {
        formula.symbols().iter().any(|symbol| match model.scope().meaning(&symbol.name.text) {
            Some(Meaning::Param(at)) => at == drawn,
            meaning => !matches!(meaning, Some(Meaning::Size(_))),
        })
    };
    let mut others = model.statements().params.iter().enumerate().filter(|&(at, _)| at != drawn);
    others.any(|(_, param)| match data.get(&param.symbol.name.text).map(Value::as_formula) {
        Some(Some(text)) => parse_expression(text).is_ok_and(|formula| may_follow(&formula)),
        Some(None) => false,
        None => param.default.as_ref().is_some_and(may_follow),
    })
}
