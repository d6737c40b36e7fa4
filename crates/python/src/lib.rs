//! `aircomp._native`, through which the Python package runs the command within its own process.
#![cfg(feature = "extension")]

mod call;
mod model;
mod values;

use pyo3::exceptions::{PyException, PyValueError};
use pyo3::prelude::*;

pyo3::create_exception!(aircomp, InputError, PyValueError, "Bad input, with its place and cause.");
pyo3::create_exception!(
    aircomp,
    NotApplicable,
    PyException,
    "Raised by a closed form on data that it is not meant for."
);

#[pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use super::{InputError, NotApplicable, call::call, model::Model};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the command on a terminal's behalf, and gives its exit code.
    #[pyfunction]
    fn main(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| aircomp::command::run(arguments))
    }
}
