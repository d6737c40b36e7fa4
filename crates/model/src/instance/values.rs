//! Gives each parameter its numbers, from the data, a formula or a default, and checks their range.

use super::sizes::too_large;
use crate::check::Meaning;
use crate::compile::Formula;
use crate::error::{Flaw, entry_name, number};
use crate::graph::{Lowering, Reading, Source, size_of};
use crate::program::{Inputs, Program};
use crate::syntax::{Size, parse_expression};
use crate::{Data, DataError, DataErrorKind as Kind, Model, Value};

/// The parameters in the model's order and then the sizes that none implies; and the warnings.
pub(super) fn resolve(
    model: &Model,
    data: &Data,
    sizes: &[usize],
) -> Result<(Data, Vec<String>), DataError> {
    let compiled = model.compiled();
    let (mut entries, mut warnings) = (Vec::with_capacity(compiled.parameters.len()), Vec::new());
    let mut pending = Vec::new();
    for (at, parameter) in compiled.parameters.iter().enumerate() {
        let shape: Vec<usize> =
            compiled.param_axes[at].iter().map(|&axis| sizes[size_of(axis)]).collect();
        let given = data.get(parameter.name());
        let numbers = match given {
            Some(Value { formula: None, numbers, .. }) if numbers.len() == 1 => {
                vec![numbers[0]; shape.iter().product()]
            }
            Some(value) => value.numbers.clone(),
            None => Vec::new(),
        };
        let (origin, measured) =
            given.map_or((None, false), |value| (value.origin.clone(), value.measured));
        let value = Value { shape, numbers, imaginary: None, formula: None, origin, measured };
        match given {
            Some(given @ Value { formula: Some(text), .. }) => {
                pending.push((at, Some(compile(model, at, text, given, sizes)?)))
            }
            Some(_) => check_range(model, at, &value, given, &mut warnings)?,
            None => pending.push((at, None)),
        }
        entries.push((parameter.name().to_owned(), value));
    }

    while !pending.is_empty() {
        let is_set =
            |source| !matches!(source, Source::Param(at) if entries[at].1.numbers.is_empty());
        let ready = pending.iter().enumerate().find_map(|(place, (at, formula))| {
            let program: &Program = &formula.as_ref().or(compiled.defaults[*at].as_ref())?.program;
            program.sources().all(is_set).then_some((place, *at, program))
        });
        let Some((place, at, program)) = ready else {
            let names: Vec<_> =
                pending.iter().map(|(at, _)| format!("`{}`", entries[*at].0)).collect();
            let message = format!(
                "the formulas for {} go round in a circle; give a number for one",
                names.join(", ")
            );
            return Err(DataError::new(Kind::Formula, None, message));
        };
        let mut numbers = vec![0.0; program.output_count(sizes)];
        program.run(&Inputs::data(sizes, &entries), &mut numbers);
        entries[at].1.numbers = numbers;
        check_range(model, at, &entries[at].1, data.get(&entries[at].0), &mut warnings)?;
        pending.remove(place);
    }

    for (at, size) in model.scope().sizes.iter().enumerate() {
        let implied = compiled.param_axes.iter().flatten().any(|&axis| size_of(axis) == at);
        if let (Size::Named(name), false) = (size, implied) {
            entries.push((name.text.clone(), sizes[at].into()));
        }
    }
    Ok((Data { entries }, warnings))
}

fn compile(
    model: &Model,
    at: usize,
    text: &str,
    given: &Value,
    sizes: &[usize],
) -> Result<Formula, DataError> {
    let (all, scope) = (model.statements(), model.scope());
    let symbol = &all.params[at].symbol;
    let formula = parse_expression(text).and_then(|expr| {
        scope.check_all(&symbol.indices, [&expr])?;
        let is_data =
            |name| matches!(scope.meaning(name), Some(Meaning::Size(_) | Meaning::Param(_)));
        if let Some(other) = expr.symbols().into_iter().find(|used| !is_data(&used.name.text)) {
            return Err(Flaw::whole(
                format!("`{}` is not data", other.name),
                "use only sizes and other parameters",
            ));
        }
        Formula::of(&mut Lowering::new(all, scope), &expr, &symbol.indices, Reading::Point)
    });
    let formula = formula.map_err(|flaw| {
        let (name, from) = (&symbol.name.text, given.provenance());
        DataError::new(
            Kind::Formula,
            Some(name),
            format!("cannot read {name} = {text}{from}: {}", flaw.one_line()),
        )
    })?;
    formula.program.check_size(sizes).map_err(|excess| too_large(model, sizes, &excess))?;
    Ok(formula)
}

fn check_range(
    model: &Model,
    at: usize,
    value: &Value,
    given: Option<&Value>,
    warnings: &mut Vec<String>,
) -> Result<(), DataError> {
    let parameter = &model.parameters()[at];
    let name = parameter.name();
    let zero_is_excused = value.measured && parameter.lower().is_some_and(|end| end.value == 0.0);
    let mut outside =
        value.numbers.iter().copied().enumerate().filter(|&(_, entry)| !parameter.admits(entry));
    let Some((first, _)) = outside.clone().next() else { return Ok(()) };
    let from = match given {
        Some(Value { formula: Some(text), origin: None, .. }) => {
            format!(" (from the formula {text})")
        }
        Some(given) => given.provenance(),
        None => " (its default)".to_owned(),
    };
    let shape =
        if given.is_some_and(|given| given.as_scalar().is_some()) { &[] } else { value.shape() };
    let count = outside.clone().count();
    if let Some((offset, entry)) = outside.find(|&(_, entry)| !(zero_is_excused && entry == 0.0)) {
        let param = &model.statements().params[at];
        let cause = if entry.is_finite() {
            format!(
                "is out of range: {} declares `param {}{}`",
                model.name(),
                param.symbol,
                param.range
            )
        } else {
            "is not a finite number".to_owned()
        };
        let message =
            format!("{} = {}{from} {cause}", entry_name(name, shape, offset), number(entry));
        return Err(DataError::new(Kind::Range, Some(name), message));
    }
    let others = match count {
        0 | 1 => String::new(),
        2 => ", as is 1 more".to_owned(),
        _ => format!(", as are {} more", count - 1),
    };
    let entry = entry_name(name, &value.shape, first);
    warnings.push(format!("{entry}{from} is zero{others}: a sensor with no gain is out of reach"));
    Ok(())
}
