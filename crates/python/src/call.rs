//! One command, at work on other threads while the caller's answers signals and questions.

use std::collections::HashMap;
use std::time::Duration;

use aircomp::command::host::{Call, Event, Judged, Question};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::{InputError, NotApplicable, model::Model, values};

/// How soon Ctrl-C is answered.
const PATIENCE: Duration = Duration::from_millis(20);

/// `judged` is None, a solution by name, or a function from an instance's JSON to one. `poll` is
/// None, or a function that is called all the while, and abandons the call if it raises.
#[pyfunction]
pub fn call(
    words: Vec<String>,
    model: &Model,
    values: &Bound<'_, PyAny>,
    files: HashMap<String, Bound<'_, PyBytes>>,
    judged: &Bound<'_, PyAny>,
    by_field: bool,
    poll: &Bound<'_, PyAny>,
) -> PyResult<Py<PyAny>> {
    let py = poll.py();
    let call = Call {
        words,
        model: model.0.clone(),
        values: values::named(values)?,
        files: files.into_iter().map(|(name, bytes)| (name, bytes.as_bytes().to_vec())).collect(),
        judged: match judged {
            _ if judged.is_none() => Judged::Stated,
            _ if judged.is_callable() => Judged::Function,
            _ => Judged::Point(values::named(judged)?),
        },
        by_field,
    };
    let mut running = call.start().map_err(PyRuntimeError::new_err)?;
    loop {
        match py.detach(|| running.wait(PATIENCE)) {
            Some(Event::End(end)) => {
                return values::outcome(py, end.map_err(PyRuntimeError::new_err)?);
            }
            Some(Event::Question(question)) => answer(question, judged)?,
            None => {}
        }
        py.check_signals()?;
        if !poll.is_none() {
            poll.call0()?;
        }
    }
}

fn answer(question: Question, function: &Bound<'_, PyAny>) -> PyResult<()> {
    let py = function.py();
    match function.call1((question.data(),)) {
        Ok(solution) => question
            .answer(values::named(&solution)?)
            .map_err(|cause| InputError::new_err(cause.to_string())),
        Err(error) if error.is_instance_of::<NotApplicable>(py) => {
            question.decline(error.value(py).to_string());
            Ok(())
        }
        Err(error) => Err(error),
    }
}
