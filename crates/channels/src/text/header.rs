//! Telling a header from data.

use std::borrow::Cow;

use super::{names, split::Separator, table::Row};
use crate::number::is_meant_as_number;

/// Removes the first row and gives its cells, if it is a header.
pub(super) fn take(rows: &mut Vec<Row>, warnings: &mut Vec<String>) -> Option<Vec<String>> {
    let first = &rows[0];
    // A row with any number in it is data, so that a slip in the first row is not lost.
    if first.cells.iter().any(|cell| is_meant_as_number(cell)) {
        if rows.len() == 1 || !numbers_the_columns(&first.cells) {
            return None;
        }
        if is_meant_as_number(&first.cells[0]) {
            warnings.push(format!(
                "line {} counts the columns, so it was taken for a header; \
                 if it holds gains, write 1 as 1.0",
                first.line
            ));
        }
    }
    Some(rows.remove(0).cells.into_iter().map(Cow::into_owned).collect())
}

/// Whether the cells are `0,1,2` or `,0,1,2` as pandas writes them, or `trial,1,2,3`.
fn numbers_the_columns(cells: &[Cow<str>]) -> bool {
    let count_from = |start: usize, cells: &[Cow<str>]| {
        cells.iter().zip(start..).all(|(cell, n)| *cell == n.to_string())
    };
    match cells {
        [corner, rest @ ..] if names::is_id(corner) => count_from(0, rest) || count_from(1, rest),
        _ => cells.len() > 1 && count_from(0, cells),
    }
}

/// The header that `numpy.savetxt` writes as a comment.
///
/// Most comments are prose, so it must fit the table and hold a name that has a meaning here.
pub(super) fn from_comment(words: &str, separator: Separator, width: usize) -> Option<Vec<String>> {
    let cells = separator.split(words.trim()).ok()?;
    let short = cells.iter().all(|cell| cell.split_whitespace().count() <= 3);
    if words.contains(['=', ':']) || words.split_whitespace().any(is_meant_as_number) {
        return None;
    }
    let telling = |name: &Cow<str>| {
        names::is_id(name) || names::is_about_gains(name) || names::part(name).is_some()
    };
    (cells.len() == width && short && cells.iter().any(telling))
        .then(|| cells.into_iter().map(Cow::into_owned).collect())
}
