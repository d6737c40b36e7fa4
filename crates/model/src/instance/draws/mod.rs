//! The optimal value by the closed form, for draw after draw of one parameter.

use aircomp_optim::ClosedForm;
use aircomp_optim::Problem;

use crate::{Data, DataError, Model, Value};

/// A model's optimal value by its closed form, as a function of one parameter.
#[derive(Clone, Debug)]
pub struct Evaluator {
    model: Model,
    data: Data,
    parameter: String,
    shape: Vec<usize>,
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
    /// `data` is as for [`Model::instance`], with any draw standing in for `parameter`.
    /// Formulas and defaults that use the parameter follow each draw.
    pub fn new(model: &Model, data: &Data, parameter: &str) -> Result<Self, EvaluatorError> {
        if !model.has_closed_form() {
            return Err(EvaluatorError::NoClosedForm);
        }
        let at = (model.parameters().iter().position(|it| it.name() == parameter))
            .ok_or_else(|| EvaluatorError::NoParameter(parameter.to_owned()))?;
        let shape = model.instance(data)?.data.entries[at].1.shape.clone();
        Ok(Self { model: model.clone(), data: data.clone(), parameter: parameter.into(), shape })
    }

    /// The count of numbers in one draw.
    pub fn draw_length(&self) -> usize {
        self.shape.iter().product()
    }

    /// One outcome for each draw. `draws` holds the parameter's values, one draw after another.
    pub fn evaluate(&mut self, draws: &[f64], outcomes: &mut [Result<f64, DrawFault>]) {
        assert_eq!(draws.len(), self.draw_length() * outcomes.len(), "one draw for each outcome");
        for (draw, outcome) in draws.chunks_exact(self.draw_length()).zip(outcomes) {
            self.data.set(&self.parameter, Value::array(self.shape.clone(), draw).measured());
            *outcome = self.one();
        }
    }

    /// As [`evaluate`](Self::evaluate), from the squares of the values: power gains for amplitudes.
    pub fn evaluate_squares(&mut self, squares: &[f64], outcomes: &mut [Result<f64, DrawFault>]) {
        self.evaluate(&squares.iter().map(|it| it.sqrt()).collect::<Vec<_>>(), outcomes);
    }

    fn one(&self) -> Result<f64, DrawFault> {
        let instance = self.model.instance(&self.data).map_err(|_| DrawFault::Range)?;
        instance.check_assumptions().map_err(|_| DrawFault::Assumption)?;
        let roots = self.model.compiled().closed_form.as_ref().map_or(0, |it| it.roots);
        instance.roots(roots, None).map_err(|_| DrawFault::Root)?;
        let candidate = instance.candidate().map_err(|_| DrawFault::Undefined)?;
        Ok(candidate.objective.unwrap_or_else(|| instance.objective(&candidate.x)))
    }
}
