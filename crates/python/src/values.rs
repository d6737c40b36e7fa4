//! Arrays cross as bytes, so that one wheel serves every version of Python and of NumPy.

use aircomp::channels::Complex64;
use aircomp::command::host::{Argument, Entries, Field, Named, Outcome};
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes, PyDict};
use pyo3::{IntoPyObjectExt, exceptions::PyValueError};

/// Reads a dictionary of strings and of `(shape, is_complex, bytes)`.
pub fn named(values: &Bound<'_, PyAny>) -> PyResult<Named> {
    let values = values.cast::<PyDict>()?;
    values.iter().map(|(name, value)| Ok((name.extract()?, argument(&value)?))).collect()
}

fn argument(value: &Bound<'_, PyAny>) -> PyResult<Argument> {
    if let Ok(text) = value.extract() {
        return Ok(Argument::Text(text));
    }
    let (shape, is_complex, bytes): (Vec<usize>, bool, Bound<'_, PyBytes>) = value.extract()?;
    let parts = bytes.as_bytes().as_chunks().0;
    let number = |parts: &[[u8; 8]]| {
        let part = |at| parts.get(at).copied().map_or(0.0, f64::from_ne_bytes);
        Complex64::new(part(0), part(1))
    };
    let numbers: Vec<_> = parts.chunks_exact(1 + usize::from(is_complex)).map(number).collect();
    if numbers.len() != shape.iter().product::<usize>() {
        return Err(PyValueError::new_err("the bytes do not fill the shape"));
    }
    Ok(Argument::Numbers(shape, numbers))
}

/// The arguments of `_call.Outcome`.
pub fn outcome(py: Python<'_>, outcome: Outcome) -> PyResult<Py<PyAny>> {
    let Outcome { exit, report, messages, is_batch, objects, fields, .. } = outcome;
    let field = |Field { name, group, shape, entries }| {
        let (kind, entries) = match entries {
            Entries::Texts(texts) => ("str", texts.into_py_any(py)?),
            Entries::Real(bytes) => ("float64", PyByteArray::new(py, &bytes).into()),
            Entries::Complex(bytes) => ("complex128", PyByteArray::new(py, &bytes).into()),
        };
        Ok((group, name, shape, kind, entries))
    };
    let fields = fields.into_iter().map(field).collect::<PyResult<Vec<_>>>()?;
    (exit, report, messages, is_batch, objects, fields).into_py_any(py)
}
