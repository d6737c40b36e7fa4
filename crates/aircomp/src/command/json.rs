//! The objects of `--json`. serde_json writes a number that is not finite as `null`.

use aircomp::crosscheck::figures::{complex, exact};
use aircomp::model::Instance;
use aircomp::optim::{Block, Layout};
use aircomp::{Answer, Data, Model, Report, Verdict};
use serde_json::{Value, json};

use super::data::Case;
use super::globality;

/// The fields of `solve` that do not depend on where the data came from.
pub fn answer(layout: &Layout, answer: &Answer) -> Value {
    let is_optimal = answer.status == aircomp::Status::Optimal;
    json!({
        "status": answer.status.to_string(),
        "solver": answer.solver_name(),
        "objective": answer.objective,
        "variables": (!answer.x.is_empty()).then(|| by_name(layout.declared_variables(), &answer.x)),
        "multipliers": is_optimal.then(|| by_name(layout.constraints(), &answer.multipliers)),
        "iterations": answer.iterations,
        "starts": answer.starts,
        "seconds": answer.seconds,
        "residual": answer.residual,
        "reason": answer.reason,
        "conflict": answer.conflict,
        "infeasibility": (answer.status == aircomp::Status::Infeasible)
            .then_some(if answer.is_shown_infeasible { "shown" } else { "not-found" }),
    })
}

/// The object of `solve` for one instance.
pub fn solved(case: &Case, found: &Answer) -> Value {
    let mut object = answer(case.layout(), found);
    object["global"] = globality::object(found.global.as_ref());
    object["notes"] = {
        let notes = found.note.iter().chain(&found.warning).cloned();
        notes.chain(globality::better_point(&case.instance, found)).collect()
    };
    about(case, object)
}

/// The object of `check` for one instance.
pub fn checked(case: &Case, report: &Report) -> Value {
    let disagrees = report.verdict == Verdict::Disagree;
    let mut object = json!({"verdict": report.verdict.to_string()});
    object["results"] = results(case.layout(), report);
    object["counterexample"] =
        if disagrees { data(case.instance.model(), case.instance.data()) } else { Value::Null };
    object["global"] = globality::object(globality::of_check(&case.instance, report).as_ref());
    object["gap"] = report.gap().into();
    let faults = report.faults.iter().map(ToString::to_string);
    object["faults"] = faults.collect();
    let doubt = report.doubt.iter().map(ToString::to_string);
    object["notes"] = doubt.chain(report.notes.iter().cloned()).collect();
    about(case, object)
}

/// A `solve` object for the closed form and for each solver.
pub fn results(layout: &Layout, report: &Report) -> Value {
    Answer::all_in(report).iter().map(|result| answer(layout, result)).collect()
}

/// Adds the fields that say which instance `object` is about.
fn about(case: &Case, mut object: Value) -> Value {
    object["model"] = case.instance.model().name().into();
    object["source"] = case.place.clone().into();
    object["phases"] = case.phases.as_ref().map(|it| nested(it.shape(), it.numbers())).into();
    object["warnings"] = case.instance.warnings().into();
    object
}

/// Data in the form of `--data`.
pub fn data(model: &Model, data: &Data) -> Value {
    let value = |value: &aircomp::model::Value| match value.as_formula() {
        Some(formula) => formula.into(),
        None => match value.imaginary_parts() {
            Some(imaginary) => nested_complex(value.shape(), value.numbers(), imaginary),
            None => nested(value.shape(), value.numbers()),
        },
    };
    model.declared_data(data).iter().map(|(name, it)| (name, value(it))).collect()
}

/// The data of an instance, with its sizes.
pub fn parameters(instance: &Instance) -> Value {
    let mut parameters = data(instance.model(), instance.data());
    for size in instance.model().sizes() {
        parameters[size] = instance.size(size).into();
    }
    parameters
}

/// Each block's entries of `values`, under its name.
pub fn by_name(blocks: &[Block], values: &[f64]) -> Value {
    let entries = |block: &Block| {
        let numbers = values.get(block.range())?;
        let (real, imaginary) = numbers.split_at(numbers.len() / 2);
        Some(match block.is_complex() {
            true => nested_complex(block.shape(), real, imaginary),
            false => nested(block.shape(), numbers),
        })
    };
    blocks.iter().map(|block| (block.name(), entries(block))).collect()
}

/// A number, or lists of which the outermost runs over the first index.
pub fn nested<T: Clone + Into<Value>>(shape: &[usize], numbers: &[T]) -> Value {
    let Some((_, inner)) = shape.split_first() else { return numbers.first().cloned().into() };
    let stride = inner.iter().product::<usize>().max(1);
    numbers.chunks(stride).map(|part| nested(inner, part)).collect()
}

/// JSON has no complex numbers, so each is a string such as `"0.3-1.2j"`.
fn nested_complex(shape: &[usize], real: &[f64], imaginary: &[f64]) -> Value {
    let texts = real.iter().zip(imaginary).map(|(&re, &im)| complex(re, im, exact));
    nested(shape, &texts.collect::<Vec<_>>())
}
