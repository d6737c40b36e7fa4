//! Lists with names, as the columns of a table from which `--column` picks.

use aircomp_arrays::{Array, MAX_BYTES, Value};

use super::choose::{self, Choice};
use super::{name, parts};
use crate::{Columns, ReadFault, ReadOptions, text::unit_of_heading};

/// No array that is held whole has more columns.
const MOST_NUMBERED: usize = MAX_BYTES / 8;

/// The table of the lists that `--column` names, if it names any; and the options that read it.
pub(super) fn as_columns(
    contents: &Value,
    options: &ReadOptions,
) -> Result<Option<(Choice, ReadOptions)>, ReadFault> {
    let is_numbers = |columns: &Columns| columns.resolve(&[], MOST_NUMBERED).is_ok();
    let Some(columns) = options.columns.as_ref().filter(|it| !is_numbers(it)) else {
        return Ok(None);
    };
    let picked = choose::pick(contents, options.array.as_deref().unwrap_or_default())?;
    let Value::Fields(fields) = &*picked else { return Ok(None) };
    let names: Vec<_> = fields.iter().map(|(name, _)| name.clone()).collect();
    let chosen = columns.resolve(&names, names.len())?;
    let mut chosen = Value::Fields(chosen.into_iter().map(|at| fields[at].clone()).collect());
    parts::join(&mut chosen);
    let lists = match chosen {
        Value::Fields(lists) => lists,
        complex => vec![(String::new(), complex)],
    };
    let path = lists.iter().map(|(name, _)| &**name).collect::<Vec<_>>().join(", ");
    let units = || lists.iter().map(|(name, _)| unit_of_heading(name));
    let array = table(lists.iter().map(|(_, list)| list))
        .filter(|_| units().zip(units().skip(1)).all(|(one, next)| one == next))
        .ok_or_else(|| {
            ReadFault::Column(format!(
                "--column needs lists of numbers of one length and one unit, unlike {}; \
                 pick a table with --array",
                name::label(&path)
            ))
        })?;
    let columns = format!("1:{}", lists.len()).parse().ok().filter(|_| lists.len() > 1);
    let options = ReadOptions { columns, ..options.clone() };
    Ok(Some((Choice { path, array, skipped: Vec::new() }, options)))
}

fn table<'a>(columns: impl Iterator<Item = &'a Value>) -> Option<Array> {
    let list = |column: &'a Value| match column {
        Value::Numbers(array) if array.squeezed_shape().len() <= 1 => Some(array),
        _ => None,
    };
    let lists: Vec<_> = columns.map(list).collect::<Option<_>>()?;
    let height = lists.first()?.count();
    let values = (0..height).flat_map(|row| lists.iter().map(move |list| list.at(row)));
    let is_even = height > 0 && lists.iter().all(|list| list.count() == height);
    is_even.then(|| Array::new(vec![height, lists.len()], values))?
}
