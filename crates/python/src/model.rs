//! A compiled model.

use std::path::PathBuf;

use aircomp::policies::catalogue;
use pyo3::prelude::*;

use crate::InputError;

#[pyclass(frozen, module = "aircomp._native")]
pub struct Model(pub aircomp::Model);

#[pymethods]
impl Model {
    #[new]
    fn parse(name: &str, text: &str) -> PyResult<Self> {
        aircomp::Model::parse(name, text).map(Self).map_err(refusal)
    }

    #[staticmethod]
    fn find(name: PathBuf) -> PyResult<Self> {
        aircomp::find_model(name).map(Self).map_err(refusal)
    }

    #[staticmethod]
    fn built_in() -> Vec<&'static str> {
        catalogue().iter().map(|builtin| builtin.name()).collect()
    }

    #[getter]
    fn name(&self) -> &str {
        self.0.name()
    }

    #[getter]
    fn text(&self) -> &str {
        self.0.text()
    }

    /// The names of the parameters, and then of the sizes.
    #[getter]
    fn names(&self) -> Vec<&str> {
        let parameters = self.0.declared_parameters().iter().map(|it| it.name());
        parameters.chain(self.0.sizes().iter().map(String::as_str)).collect()
    }

    fn latex(&self) -> String {
        self.0.latex()
    }
}

/// A model's errors come as whole reports.
fn refusal(error: impl ToString) -> PyErr {
    InputError::new_err(error.to_string().trim_start_matches("error: ").trim_end().to_owned())
}
