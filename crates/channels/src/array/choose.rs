//! Choosing the array that holds the gains.

use std::borrow::Cow;

use aircomp_arrays::{Array, Value};

use super::name;
use crate::ReadFault;
use crate::error::{excerpt, listing};

type Leaf<'a> = (String, &'a Value);

/// The array that holds the gains.
pub(super) struct Choice {
    /// Its path in the file, which is empty if the file is that array.
    pub(super) path: String,
    pub(super) array: Array,
    /// The other arrays that stood to be chosen, as a message names them.
    pub(super) skipped: Vec<String>,
}

/// The array `asked` for, or else the one that the file leaves no doubt about.
pub(super) fn array(contents: &Value, asked: Option<&str>) -> Result<Choice, ReadFault> {
    let asked = asked.unwrap_or_default().trim();
    let picked = pick(contents, asked)?;
    let leaves = picked.leaves(asked);
    let (path, value) = only_candidate(&leaves).ok_or_else(|| several(&leaves))?;
    let label = name::label(path);
    let skipped = leaves.iter().filter(|leaf| is_data(leaf) && leaf.0 != *path);
    match value {
        _ if path != asked && is_id(path, value) => Err(ReadFault::Ambiguous(format!(
            "holds only ids, in {label}; if those are gains, pick them with --array"
        ))),
        Value::Numbers(array) if array.count() > 0 => Ok(Choice {
            path: path.clone(),
            array: array.clone(),
            skipped: skipped.map(|leaf| name::label(&leaf.0)).collect(),
        }),
        Value::Unreadable(kind) => Err(ReadFault::Malformed(format!(
            "{label} is {kind}, which is not read{}",
            advice(kind)
        ))),
        Value::Text(_) => Err(ReadFault::Malformed(format!("{label} is text, not numbers"))),
        _ if path.is_empty() => Err(ReadFault::Empty),
        _ => Err(ReadFault::Malformed(format!("{label} is empty"))),
    }
}

pub(super) fn pick<'a>(contents: &'a Value, path: &str) -> Result<Cow<'a, Value>, ReadFault> {
    contents.pick(path).map_err(|error| {
        ReadFault::Column(format!("{error}; it holds {}", list(&contents.leaves(""))))
    })
}

/// The only array named `h`; or else the only one beside settings, labels and text.
fn only_candidate<'a>(leaves: &'a [Leaf<'a>]) -> Option<&'a Leaf<'a>> {
    if let [only] = leaves {
        return Some(only);
    }
    let only = |test: &dyn Fn(&Leaf) -> bool| {
        let mut found = leaves.iter().filter(|leaf| test(leaf));
        found.next().filter(|_| found.next().is_none())
    };
    let count = |leaf: &Leaf| if let Value::Numbers(array) = leaf.1 { array.count() } else { 0 };
    let has_data = leaves.iter().any(is_data);
    let has_h = leaves.iter().any(|leaf| name::is_within_h(&leaf.0));
    let named_h = only(&|leaf| name::last(&leaf.0) == "h")
        .filter(|leaf| leaf.0.ends_with('h') && (is_data(leaf) || !has_data));
    let only_data = only(&|leaf| is_data(leaf) && !is_id(&leaf.0, leaf.1))
        .filter(|leaf| !has_h || name::is_within_h(&leaf.0));
    // One number of a series is not the whole of it, whatever became of the others.
    let candidate = named_h.or(only_data).filter(|leaf| count(leaf) != 1 || !is_item(&leaf.0));
    candidate.or(only(&|leaf| count(leaf) > 0).filter(|_| !has_data && !has_h))
}

/// Whether a value may be gains, and is no setting.
fn is_data((path, value): &Leaf) -> bool {
    match value {
        Value::Numbers(array) => array.count() > 1 || (array.count() == 1 && is_item(path)),
        Value::Unreadable(kind) => {
            !["function handle", "text", "string", "times"].iter().any(|end| kind.ends_with(end))
        }
        _ => false,
    }
}

fn is_item(path: &str) -> bool {
    path.contains('{') || path.contains(").")
}

/// A matrix named `N` or `T` labels nothing.
fn is_id(path: &str, value: &Value) -> bool {
    name::is_id(path) && !matches!(value, Value::Numbers(array) if array.squeezed_shape().len() > 1)
}

fn several(leaves: &[Leaf]) -> ReadFault {
    let stacked = leaves.iter().filter(|leaf| is_item(&leaf.0)).find_map(|(path, _)| {
        let (start, rest) = path.split_once(['{', '('])?;
        let end = &rest[rest.find(['}', ')'])?..];
        Some(format!("{}:{end}", &path[..=start.len()]))
    });
    let stacked =
        stacked.map(|path| format!(", or stack those of one shape with `{}`", excerpt(&path)));
    let other_way = stacked.or_else(|| side_by_side(leaves)).unwrap_or_default();
    ReadFault::Ambiguous(format!("holds {}; pick the gains with --array{other_way}", list(leaves)))
}

/// The advice for lists that are numbered like the columns of a table.
fn side_by_side(leaves: &[Leaf]) -> Option<String> {
    let stem = |path: &str| path.trim_end_matches(|c: char| c.is_ascii_digit()).to_owned();
    let mut lists = leaves.iter().filter_map(|(path, value)| match value {
        Value::Numbers(array) if array.squeezed_shape().len() == 1 && !name::is_id(path) => {
            Some(path)
        }
        _ => None,
    });
    let (first, second) = (lists.next()?, lists.next()?);
    (stem(first) == stem(second) && !first.contains('.')).then(|| {
        format!(", or a table of them with --column {},{},…", excerpt(first), excerpt(second))
    })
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
