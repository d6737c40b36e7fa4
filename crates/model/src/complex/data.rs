//! Data between the names that a model declares and the real parts that it computes with.

use std::borrow::Cow;

use super::part_names;
use super::parts::Splitter;
use crate::check::Meaning;
use crate::error::Flaw;
use crate::syntax::{Expr, Param, parse_expression};
use crate::{Data, DataError, DataErrorKind as Kind, Model, Value};

impl Model {
    /// `data` with each complex parameter as its two parts, which are what [`Model::parameters`]
    /// lists. Parts that are given as such are kept.
    #[doc(hidden)]
    pub fn split_data<'a>(&self, data: &'a Data) -> Result<Cow<'a, Data>, DataError> {
        let stated = self.stated();
        let is_plain = |value: &Value| value.imaginary.is_none() && value.formula.is_none();
        if stated.forms.complex.is_empty() && data.iter().all(|(_, value)| is_plain(value)) {
            return Ok(Cow::Borrowed(data));
        }
        let mut entries = Vec::new();
        for (name, value) in data.iter() {
            let param = match stated.scope.meaning(name) {
                Some(Meaning::Param(at)) => Some(&stated.statements.params[at]),
                _ => None,
            };
            let refuse = |kind, cause: &str| {
                let message = format!("`{name}`{} {cause}", value.provenance());
                Err(DataError::new(kind, Some(name), message))
            };
            let is_complex = param.is_some_and(|param| param.is_complex);
            let is_known = self.scope().meaning(name).is_some();
            if is_known && value.imaginary.iter().flatten().any(|&part| part != 0.0) {
                let cause = format!("is complex, but {} does not declare it so", self.name());
                return refuse(Kind::Range, &cause);
            }
            let names = if is_complex { part_names(name).to_vec() } else { vec![name.to_owned()] };
            if is_complex && let Some(part) = names.iter().find(|part| data.get(part).is_some()) {
                return refuse(Kind::Shape, &format!("is given, and so is its part `{part}`"));
            }
            let parts = match (param, &value.formula) {
                (Some(param), Some(text)) => self.split_formula(param, text, value)?,
                _ => value.parts().to_vec(),
            };
            entries.extend(names.into_iter().zip(parts));
        }
        Ok(Cow::Owned(Data { entries }))
    }

    /// `data`, such as an [instance's](crate::Instance::data), with the two parts of each complex
    /// parameter joined under its declared name.
    pub fn declared_data(&self, data: &Data) -> Data {
        data.joined(self.complex_parameters())
    }

    /// `error` with the declared name of each complex parameter, unless `data` gave it in parts.
    pub(crate) fn in_declared_names(&self, mut error: DataError, data: &Data) -> DataError {
        for name in self.complex_parameters() {
            let parts = part_names(name);
            if parts.iter().all(|part| data.get(part).is_none()) {
                error.join_names(&parts, name);
            }
        }
        error
    }

    fn complex_parameters(&self) -> impl Iterator<Item = &str> {
        self.declared_parameters().iter().filter(|it| it.is_complex()).map(|it| it.name())
    }

    fn split_formula(
        &self,
        param: &Param,
        text: &str,
        given: &Value,
    ) -> Result<Vec<Value>, DataError> {
        let (stated, name) = (self.stated(), &param.symbol.name.text);
        let split = |expr: Expr| {
            stated.scope.check_all(&param.symbol.indices, [&expr])?;
            let parts =
                Splitter::new(&stated.forms, &mut 0).each_part(&param.symbol, Some(&expr))?;
            let parts = parts.into_iter().filter_map(|(_, part)| part);
            let text = |part: Expr| {
                if part == expr { text.to_owned() } else { part.to_string() }
            };
            Ok(parts.map(|part| Value { formula: Some(text(part)), ..given.clone() }).collect())
        };
        parse_expression(text).and_then(split).map_err(|flaw: Flaw| {
            let (from, cause) = (given.provenance(), flaw.one_line());
            DataError::new(
                Kind::Formula,
                Some(name),
                format!("cannot read {name} = {text}{from}: {cause}"),
            )
        })
    }
}

impl Data {
    /// The same data, with the two parts of each of `names` as one complex value.
    #[doc(hidden)]
    #[must_use]
    pub fn joined(&self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let mut joined = self.clone();
        for name in names {
            let name = name.as_ref();
            let [re, im] = part_names(name);
            let imaginary = self.get(&im).filter(|it| it.formula.is_none());
            let real = joined.entries.iter_mut().find(|it| it.0 == re && it.1.formula.is_none());
            if let (Some(real), Some(imaginary)) = (real, imaginary)
                && real.1.shape == imaginary.shape
            {
                (real.0, real.1.imaginary) = (name.to_owned(), Some(imaginary.numbers.clone()));
                joined.remove(&im);
            }
        }
        joined
    }
}
