//! Values by name among the many variables of a MAT or NPZ file.

use aircomp_arrays::{Format, ReadError, Value};

use super::names::{self, Names, OBJECTIVE};
use super::{Named, Refusal};
use crate::command::output::Output;
use crate::command::setting::Given;

type Fields = [(String, Value)];

/// The values that `names` asks for, and the names that were passed over.
pub fn read(
    file: &str,
    format: Format,
    bytes: &[u8],
    names: &Names,
    out: &mut Output,
) -> Result<(Named, Vec<String>), Refusal> {
    let contents = format.read(bytes).map_err(|error| match error {
        ReadError::Unsupported(cause) => cause,
        other => format!("the {format} {other}"),
    })?;
    let Value::Fields(variables) = &contents else {
        return Ok((lone(&contents, names)?, Vec::new()));
    };
    let mut structs = Vec::new();
    gather(String::new(), variables, &mut structs);
    let paths = |(start, fields): &(String, &Fields)| {
        fields.iter().map(|(name, _)| format!("{start}{name}")).collect::<Vec<_>>()
    };
    let all = || structs.iter().flat_map(paths).collect::<Vec<_>>();
    let (start, fields) = choose(&structs, names)?.ok_or_else(|| names.none_among(&all()))?;

    let mut values = Named::new();
    for (found, value) in *fields {
        let Some(name) = known(found, value, names).filter(|name| !names.is_forgone(name)) else {
            continue;
        };
        let given = given(&name, value, is_matlab(format));
        values.push((name, given.map_err(|cause| format!("in `{start}{found}`, {cause}"))?));
    }
    let last = |path: &str| path.rsplit('.').next().unwrap_or(path).to_owned();
    let mut unused = all();
    unused.retain(|path| !values.iter().any(|(name, _)| *path == format!("{start}{name}")));
    for name in names.missing(&values) {
        if let Some(path) = unused.iter().find(|path| names::is_near(&last(path), name)) {
            let remedy = if names.are_variables() { "" } else { ", or give it with --set" };
            out.warn(format!(
                "{file} has no `{start}{name}`, and its `{path}` is not used; rename it{remedy}"
            ));
        }
    }
    Ok((values, unused.iter().map(|path| last(path)).collect()))
}

/// The variables and each struct within them, with what the paths of its fields start with.
fn gather<'a>(start: String, fields: &'a Fields, structs: &mut Vec<(String, &'a Fields)>) {
    structs.push((start.clone(), fields));
    for (name, value) in fields {
        if let Value::Fields(inner) = value {
            gather(format!("{start}{name}."), inner, structs);
        }
    }
}

/// The variables if they hold any of `names`, or else the only struct that does.
fn choose<'a>(
    structs: &'a [(String, &'a Fields)],
    names: &Names,
) -> Result<Option<&'a (String, &'a Fields)>, String> {
    let holds = |fields: &Fields, is_enough: &dyn Fn(&str) -> bool| {
        fields
            .iter()
            .any(|(name, value)| known(name, value, names).is_some_and(|it| is_enough(&it)))
    };
    // Beside a struct of parameters, a stray `K` or the `h` of `--channels` does not count.
    let is_expected = |name: &str| names.missing(&[]).any(|it| it == name);
    let mut holders: Vec<_> = structs.iter().filter(|it| holds(it.1, &is_expected)).collect();
    if holders.is_empty() {
        holders.extend(structs.iter().filter(|it| holds(it.1, &|_| true)));
    }
    match holders[..] {
        [first, _, ..] if !first.0.is_empty() => {
            let starts: Vec<_> =
                holders.iter().map(|it| it.0.trim_end_matches('.').to_owned()).collect();
            Err(format!(
                "has values for the model in each of {}; save one alone",
                names::listing(&starts)
            ))
        }
        _ => Ok(holders.first().copied()),
    }
}

/// The name that a variable gives a value to, if any.
fn known(found: &str, value: &Value, names: &Names) -> Option<String> {
    // In a workspace, `objective` is as often the function or its history as its last value.
    let is_number = matches!(value, Value::Numbers(array) if array.count() == 1);
    if found == OBJECTIVE && names.are_variables() && !is_number {
        return None;
    }
    names.spelled_as(found).map(str::to_owned)
}

/// The one array of an NPY file, which has no name.
fn lone(value: &Value, names: &Names) -> Result<Named, String> {
    match names.missing(&[]).collect::<Vec<_>>()[..] {
        [name] if names.are_variables() => Ok(vec![(name.to_owned(), given(name, value, false)?)]),
        _ if names.are_variables() => {
            Err("holds one array with no name, for several variables; use `numpy.savez`".to_owned())
        }
        _ => {
            Err("holds one array with no name; give it to --channels, or use `numpy.savez`"
                .to_owned())
        }
    }
}

fn is_matlab(format: Format) -> bool {
    matches!(format, Format::Mat4 | Format::Mat5 | Format::Mat73)
}

fn given(name: &str, value: &Value, is_matlab: bool) -> Result<Given, String> {
    match value {
        Value::Numbers(array) if array.count() > 0 => {
            let shape = if is_matlab && array.count() == 1 { &[] } else { array.shape() };
            Given::of(name, shape.to_vec(), &array.values().collect::<Vec<_>>())
        }
        Value::Text(text) if !text.contains('\n') => Given::parse(name, text),
        other => Err(format!("the value is {other}, where numbers are needed")),
    }
}
