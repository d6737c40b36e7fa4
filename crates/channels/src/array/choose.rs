//! Choosing the array that holds the gains.

use aircomp_arrays::{Array, Value};

use super::{Format, name, parts};
use crate::ReadFault;
use crate::error::{excerpt, listing};

type Leaf<'a> = (String, &'a Value);

/// The array `asked` for, or else the one that the file leaves no doubt about; and its path.
pub(super) fn array(
    mut contents: Value,
    asked: Option<&str>,
    format: Format,
) -> Result<(String, Array), ReadFault> {
    if let (Value::Fields(fields), Format::Binary(format)) = (&contents, format)
        && fields.is_empty()
    {
        return Err(ReadFault::Malformed(format!("the {format} holds no variables")));
    }
    let is_one_part = |path| matches!(contents.pick(path).as_deref(), Ok(Value::Numbers(_)));
    if !asked.is_some_and(is_one_part) {
        parts::join(&mut contents);
    }
    let path = asked.unwrap_or_default().trim();
    let picked = contents.pick(path).map_err(|error| {
        ReadFault::Column(format!("{error}; it holds {}", list(&contents.leaves(""))))
    })?;
    let leaves = picked.leaves(path);
    let (path, value) = only_candidate(&leaves).ok_or_else(|| several(&leaves))?;
    let label = name::label(path);
    match value {
        Value::Numbers(array) if array.count() > 0 => Ok((path.clone(), array.clone())),
        Value::Unreadable(kind) => Err(ReadFault::Malformed(format!(
            "{label} is {kind}, which is not read{}",
            advice(kind)
        ))),
        Value::Text(_) => Err(ReadFault::Malformed(format!("{label} is text, not numbers"))),
        _ if path.is_empty() => Err(ReadFault::Empty),
        _ => Err(ReadFault::Malformed(format!("{label} is empty"))),
    }
}

/// The only array beside settings, labels and text; or failing that, the only one named `h`.
fn only_candidate<'a>(leaves: &'a [Leaf<'a>]) -> Option<&'a Leaf<'a>> {
    let is_data = |(path, value): &Leaf| match value {
        // A lone number in a cell is one of a series, and no setting.
        Value::Numbers(array) => array.count() > 1 || path.contains(['{', '(']),
        Value::Unreadable(_) => true,
        _ => false,
    };
    let is_h = |(path, _): &Leaf| path == "h" || path.ends_with(".h");
    let is_number = |leaf: &Leaf| matches!(leaf.1, Value::Numbers(array) if array.count() > 0);
    let has_data = leaves.iter().any(is_data);
    let has_h = leaves.iter().any(|leaf| name::last(&leaf.0) == "h");
    let only = |test: &dyn Fn(&Leaf) -> bool| {
        let mut found = leaves.iter().filter(|leaf| test(leaf));
        found.next().filter(|_| found.next().is_none())
    };
    let named_h = only(&|leaf| name::last(&leaf.0) == "h");
    only(&|_| true)
        .or(named_h.filter(|leaf| is_h(leaf) && (is_data(leaf) || !has_data)))
        .or(only(&|leaf| is_data(leaf) && !name::is_id(&leaf.0))
            .filter(|it| !has_h || name::last(&it.0) == "h"))
        .or(only(&is_number).filter(|_| !has_data))
}

fn several(leaves: &[Leaf]) -> ReadFault {
    let stacked = leaves.iter().find_map(|(path, _)| {
        let (start, rest) = path.split_once(['{', '('])?;
        let end = &rest[rest.find(['}', ')'])?..];
        Some(format!("{}:{end}", &path[..=start.len()]))
    });
    let stacked =
        stacked.map(|path| format!(", or stack those of one shape with `{}`", excerpt(&path)));
    ReadFault::Ambiguous(format!(
        "holds {}; pick the gains with --array{}",
        list(leaves),
        stacked.unwrap_or_default()
    ))
}

/// Arrays come first, since a long list is cut short.
fn list(leaves: &[Leaf]) -> String {
    let mut leaves: Vec<_> = leaves.iter().collect();
    leaves.sort_by_key(|(_, value)| match value {
        Value::Numbers(array) if array.count() > 1 => 0,
        Value::Unreadable(_) => 1,
        _ => 2,
    });
    listing(leaves.iter().map(|(path, value)| match &**path {
        "" => format!("only {value}, with no name"),
        _ => format!("{} ({value})", name::label(path)),
    }))
}

fn advice(kind: &str) -> &'static str {
    match kind {
        _ if kind.ends_with("table") => "; save `table2array` of it, or use `writetable`",
        _ if kind.ends_with("MiB") => "; save a part of it, or save it as NPY, which is streamed",
        _ if kind.contains("Python") => "; it would have to be unpickled, so save plain numbers",
        _ => "; save plain numbers",
    }
}
