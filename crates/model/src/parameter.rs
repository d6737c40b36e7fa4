//! What a model declares about each of its data.

use crate::error::Flaw;
use crate::graph::{Lowering, Reading};
use crate::program::{Inputs, Output, Program};
use crate::syntax::{Limit, Param};

/// A declared datum of a model.
#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    name: String,
    sizes: Vec<String>,
    lower: Option<Bound>,
    upper: Option<Bound>,
    has_default: bool,
    is_complex: bool,
}

/// One end of a parameter's range.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bound {
    /// Where the range ends.
    pub value: f64,
    /// Whether that value itself is outside the range.
    pub strict: bool,
}

impl Parameter {
    pub(crate) fn new(param: &Param, lowering: &mut Lowering<'_>) -> Result<Self, Flaw> {
        let (name, scope) = (&param.symbol.name, lowering.scope);
        let sizes = param
            .symbol
            .indices
            .iter()
            .map(|index| Ok(scope.sizes[scope.size_of(index)?].to_string()));
        let mut bound = |limit: &Option<Limit>| {
            limit.as_ref().map(|limit| Bound::new(limit, lowering)).transpose()
        };
        let (lower, upper) = (bound(&param.range.lower)?, bound(&param.range.upper)?);
        let sizes = sizes.collect::<Result<_, Flaw>>()?;
        let parameter = Self {
            name: name.text.clone(),
            sizes,
            lower,
            upper,
            has_default: param.default.is_some(),
            is_complex: false,
        };
        if lower
            .zip(upper)
            .is_some_and(|(low, high)| low.value >= high.value && !parameter.admits(low.value))
        {
            return Err(Flaw::at(
                name.span,
                format!("the range of `{name}` is empty"),
                "no number meets both limits",
            ));
        }
        Ok(parameter)
    }

    /// The complex parameter of which this is a part.
    pub(crate) fn of_whole(&self, name: &str) -> Self {
        Self { name: name.to_owned(), is_complex: true, ..self.clone() }
    }

    /// Whether it is declared `complex`.
    pub fn is_complex(&self) -> bool {
        self.is_complex
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The size of each of its indices as the model writes it: a name such as `K`, or digits.
    pub fn sizes(&self) -> &[String] {
        &self.sizes
    }

    /// The lower end of its range.
    pub fn lower(&self) -> Option<Bound> {
        self.lower
    }

    /// The upper end of its range.
    pub fn upper(&self) -> Option<Bound> {
        self.upper
    }

    /// Whether the data may leave it out.
    pub fn has_default(&self) -> bool {
        self.has_default
    }

    /// Whether `value` is finite and within the range.
    pub fn admits(&self, value: f64) -> bool {
        value.is_finite()
            && self
                .lower
                .is_none_or(|end| if end.strict { value > end.value } else { value >= end.value })
            && self
                .upper
                .is_none_or(|end| if end.strict { value < end.value } else { value <= end.value })
    }
}

impl Bound {
    fn new(limit: &Limit, lowering: &mut Lowering<'_>) -> Result<Self, Flaw> {
        let node = lowering.lower(&limit.value, &[], Reading::Point, false)?;
        let program = Program::compile(&mut lowering.graph, vec![Output::of(Vec::new(), node)])?;
        let mut value = [f64::NAN];
        if program.is_scalar() {
            program.run(&Inputs::data(&[], &[]), &mut value);
        }
        if !value[0].is_finite() {
            return Err(Flaw::at(
                limit.value.span,
                "this limit is not a finite number",
                "correct it, or leave it out",
            ));
        }
        Ok(Self { value: value[0], strict: limit.strict })
    }
}
