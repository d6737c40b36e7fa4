//! Finds the size of each index from the data, and checks it against the limits.

use crate::check::Meaning;
use crate::error::{number, suggestion};
use crate::graph::{Axis, size_of};
use crate::program::count;
use crate::syntax::Size;
use crate::{Data, DataError, DataErrorKind as Kind, Model, Parameter, Value, limits};

type Entry<'a> = (&'a str, &'a Value);

pub(super) fn find(model: &Model, data: &Data) -> Result<Vec<usize>, DataError> {
    let declared = &model.scope().sizes;
    // Each size that is known so far, with the entry of the data that gave it.
    let mut found: Vec<Option<(usize, Option<Entry>)>> = declared
        .iter()
        .map(|size| if let Size::Fixed(size) = size { Some((*size, None)) } else { None })
        .collect();
    for (name, value) in data.iter() {
        let mut note =
            |at: usize, size: usize| match *found[at].get_or_insert((size, Some((name, value)))) {
                (earlier, _) if earlier == size => Ok(()),
                (_, earlier) => Err(conflict(&declared[at], earlier, (name, value))),
            };
        match model.scope().meaning(name) {
            Some(Meaning::Size(at)) => note(at, stated_size(name, value)?)?,
            Some(Meaning::Param(at)) => {
                let axes = &model.compiled().param_axes[at];
                check_shape(model, at, value)?;
                axes.iter()
                    .zip(&value.shape)
                    .try_for_each(|(&axis, &size)| note(size_of(axis), size))?;
            }
            meaning => return Err(unknown(model, name, value, meaning)),
        }
    }
    let absent =
        |parameter: &&Parameter| !parameter.has_default() && data.get(parameter.name()).is_none();
    if let Some(first) = model.parameters().iter().find(absent) {
        return Err(missing(first, model.parameters().iter().filter(absent).skip(1)));
    }
    let known = |(found, size): (&Option<(usize, _)>, &Size)| {
        found
            .map(|it| it.0)
            .or_else(|| model.default_size(&size.to_string()))
            .ok_or_else(|| no_size(size))
    };
    let sizes: Vec<usize> = found.iter().zip(declared).map(known).collect::<Result<_, _>>()?;
    check_limits(model, &sizes).map_err(|excess| too_large(model, &sizes, &excess))?;
    Ok(sizes)
}

fn stated_size(name: &str, value: &Value) -> Result<usize, DataError> {
    match value.as_scalar() {
        Some(size) if size > limits::ENTRIES as f64 => {
            let (size, limit) = (number(size), limits::ENTRIES);
            let message =
                format!("{name} = {size}{} is too large: the limit is {limit}", value.provenance());
            Err(DataError::new(Kind::TooLarge, Some(name), message))
        }
        Some(size) if size >= 1.0 && size.fract() == 0.0 => Ok(size as usize),
        _ => {
            let message =
                format!("{}, but a size is a whole number, 1 or more", described(name, value));
            Err(DataError::new(Kind::Range, Some(name), message))
        }
    }
}

fn check_shape(model: &Model, at: usize, value: &Value) -> Result<(), DataError> {
    let symbol = &model.statements().params[at].symbol;
    let places = value.shape.iter().fold(1, |count: usize, &size| count.saturating_mul(size));
    let problem = if value.formula.is_some() {
        return Ok(());
    } else if places != value.numbers.len() {
        format!("but holds {} numbers; give as many as the shape needs", value.numbers.len())
    } else if places == 0 {
        "and needs at least one".to_owned()
    } else if value.shape.is_empty() || value.shape.len() == symbol.indices.len() {
        return Ok(());
    } else {
        let wanted = match symbol.indices.len() {
            0 => "a single number".to_owned(),
            1 => "a list, or one number for every entry".to_owned(),
            rank => format!("an array of {rank} dimensions, or one number for every entry"),
        };
        format!("but the model declares `param {symbol}`; give {wanted}")
    };
    let name = &symbol.name.text;
    Err(DataError::new(Kind::Shape, Some(name), format!("{}, {problem}", described(name, value))))
}

fn check_limits(model: &Model, sizes: &[usize]) -> Result<(), String> {
    let (compiled, all) = (model.compiled(), model.statements());
    let arrays: [(&[Vec<Axis>], &str); 3] = [
        (&compiled.param_axes, "numbers of data"),
        (&compiled.columns[..all.vars.len()], "variables"),
        (&compiled.rows[1..=all.constraints.len()], "constraints"),
    ];
    for (arrays, what) in arrays {
        if arrays.iter().fold(0, |total: usize, axes| total.saturating_add(count(axes, sizes)))
            > limits::ENTRIES
        {
            return Err(format!("more than {} {what}", limits::ENTRIES));
        }
    }
    compiled.programs().try_for_each(|program| program.check_size(sizes))
}

pub(super) fn too_large(model: &Model, sizes: &[usize], excess: &str) -> DataError {
    let named =
        model.scope().sizes.iter().zip(sizes).filter(|(size, _)| matches!(size, Size::Named(_)));
    let settings: Vec<_> = named.map(|(name, size)| format!(" {name} = {size}")).collect();
    let at = if settings.is_empty() { String::new() } else { format!(" at{}", settings.join(",")) };
    DataError::new(
        Kind::TooLarge,
        None,
        format!("the problem is too large{at}: it needs {excess}; use smaller sizes"),
    )
}

fn described(name: &str, value: &Value) -> String {
    let from = value.provenance();
    match (value.as_formula(), value.as_scalar(), value.shape()) {
        (Some(formula), ..) => format!("`{name}`{from} is the formula `{formula}`"),
        (_, Some(scalar), _) => format!("`{name}`{from} is {}", number(scalar)),
        (.., []) => format!("`{name}`{from} is a scalar"),
        (.., [1]) => format!("`{name}`{from} is a list of 1 value"),
        (.., shape) => {
            let shape: Vec<_> = shape.iter().map(usize::to_string).collect();
            format!("`{name}`{from} has {} values", shape.join(" × "))
        }
    }
}

fn conflict(
    size: &Size,
    earlier: Option<(&str, &Value)>,
    (name, value): (&str, &Value),
) -> DataError {
    let this = described(name, value);
    let message = match earlier {
        Some((other, _)) if other == name => {
            format!("{this}, but two of its indices run over the same 1..{size}")
        }
        Some((other, earlier)) => {
            format!(
                "the data disagrees on {size}: {}, but {this}; change or leave out one",
                described(other, earlier)
            )
        }
        None => format!("{this}, but the model's index runs over 1..{size}"),
    };
    DataError::new(Kind::Shape, Some(name), message)
}

fn unknown(model: &Model, name: &str, value: &Value, meaning: Option<Meaning>) -> DataError {
    let known = || {
        model
            .parameters()
            .iter()
            .map(Parameter::name)
            .chain(model.sizes().iter().map(String::as_str))
    };
    let what = match meaning {
        Some(Meaning::Var(_)) => "is a variable, not a parameter",
        Some(Meaning::Let(_) | Meaning::Root(_) | Meaning::Objective) => {
            "is computed, not a parameter"
        }
        _ => "is not a parameter",
    };
    let hint =
        suggestion(name, known()).unwrap_or_else(|| match known().collect::<Vec<_>>().join(", ") {
            list if list.is_empty() => "it takes no data".to_owned(),
            list => format!("it takes {list}"),
        });
    DataError::new(
        Kind::Unknown,
        Some(name),
        format!("`{name}`{} {what} of {}; {hint}", value.provenance(), model.name()),
    )
}

fn missing<'a>(first: &Parameter, others: impl Iterator<Item = &'a Parameter>) -> DataError {
    let others: String = others.map(|parameter| format!(", `{}`", parameter.name())).collect();
    let name = first.name();
    let message =
        format!("no value for `{name}`{others}; give one in the data, or a `default` in the model");
    DataError::new(Kind::Missing, Some(name), message)
}

fn no_size(size: &Size) -> DataError {
    let message = format!(
        "the size {size} is not known; set {size}, or give a list for a parameter that runs over it"
    );
    DataError::new(Kind::Missing, Some(&size.to_string()), message)
}
