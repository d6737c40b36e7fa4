//! Telling a preamble, a header and a row of units from the data below them.

use std::borrow::Cow;

use super::{names, prose, records::Record, split::Separator, table::Row};
use crate::number::{self, is_meant_as_number};

/// The rows at the end of a sample that show what a row of data is like.
const MODEL_ROWS: usize = 25;

/// How the first rows of a file are divided, as indices into them.
pub(super) struct Top {
    /// The number of rows above the header, or above the data if there is none.
    pub(super) preamble: usize,
    pub(super) has_header: bool,
    pub(super) has_units: bool,
    /// A row that may have been misjudged, and why.
    pub(super) doubt: Option<(usize, &'static str)>,
}

/// Which columns of the data hold numbers, up to the last that holds anything.
struct Shape(Vec<bool>);

impl Shape {
    /// The commonest among the last rows with numbers, below any row without.
    fn of(rows: &[Row]) -> Option<Self> {
        let shape =
            |row: &Row| row.filled().iter().map(|cell| number::is_number(cell)).collect::<Vec<_>>();
        let shapes = rows.iter().rev().map(shape).skip_while(|shape| !shape.contains(&true));
        let shapes: Vec<_> =
            shapes.take_while(|shape| shape.contains(&true)).take(MODEL_ROWS).collect();
        let votes = |shape: &&Vec<bool>| shapes.iter().filter(|other| other == shape).count();
        shapes.iter().rev().max_by_key(votes).cloned().map(Self)
    }

    fn numeric(&self) -> impl Iterator<Item = usize> {
        (0..self.0.len()).filter(|&column| self.0[column])
    }

    fn fits(&self, row: &Row) -> bool {
        self.0
            .iter()
            .enumerate()
            .all(|(column, &is_numeric)| is_meant_as_number(row.cell(column)) == is_numeric)
            && row.filled().len() <= self.0.len()
    }

    /// Whether a row has a name for each column of numbers, but for the index of pandas.
    fn is_named_by(&self, row: &Row, separator: Separator) -> bool {
        let is_named = |column| !row.cell(column).is_empty();
        let has_index = self.numeric().count() > 1
            && self.0.iter().position(|&it| it) == Some(row.indent().saturating_sub(1));
        // Past an empty column, a sheet may hold settings beside the header.
        let is_beside = separator == Separator::Sheet && row.cell(self.0.len()).is_empty();
        let is_within_text = || !(0..self.0.len()).any(|at| is_meant_as_number(row.cell(at)));
        (is_text(row) || (is_beside && is_within_text() && is_telling(row)))
            && self.numeric().skip(usize::from(has_index)).all(is_named)
            && (separator != Separator::Spaces || row.cells.len() == self.0.len())
            && !(prose::is_setting(row.cell(row.indent()))
                && (separator == Separator::Spaces || row.count() == 1))
    }
}

pub(super) fn find(rows: &[Row], separator: Separator) -> Top {
    let top = |preamble, has_header| Top { preamble, has_header, has_units: false, doubt: None };
    let Some(shape) = Shape::of(rows) else { return top(0, is_text(&rows[0])) };
    if let Some(start) = after_start_mark(rows) {
        return top(start, false);
    }
    if separator != Separator::Spaces && starts_with_index(rows) {
        return top(0, true);
    }
    let is_header = |&at: &usize| shape.is_named_by(&rows[at], separator) && !is_units_at(rows, at);

    // Nothing at or below a row that starts as the data does, with a number, is ever a preamble.
    let is_sure = |row: &Row| is_numbers(row) || (shape.fits(row) && !is_labelled(row));
    let sure = rows.iter().position(is_sure).unwrap_or(rows.len());
    let first = rows[..sure].iter().position(|row| shape.fits(row)).unwrap_or(sure);
    if first + 1 < rows.len()
        && numbers_the_columns(&rows[first], &rows[first + 1])
        && (0..first).all(|at| !is_header(&at) || !is_telling(&rows[at]) || rows[at].count() == 1)
    {
        return counted(first, &rows[first]);
    }
    let above = header_above(rows, first, is_header);
    // `Points,3` is like a row of `site,gain`. Only a heading that names the gains sets it apart.
    let rank = |at: usize| {
        (rows[at].cells.iter().any(|cell| names::is_about_gains(cell)), is_telling(&rows[at]))
    };
    let outranks = |at: &usize| is_header(at) && rank(*at) > above.map(rank).unwrap_or_default();
    if let Some(at) = (first..sure.min(rows.len() - 1)).find(outranks) {
        let doubt = (!is_phrase(rows[first].cell(rows[first].indent())) || rows[first].count() > 1)
            .then_some((
                first,
                "is like a row of data, but stands above the header, so it was skipped",
            ));
        return Top { doubt, has_units: is_units_at(rows, at + 1), ..top(at, true) };
    }
    // A header that lacks a name is a fault to report.
    let is_short_header = |&at: &usize| {
        separator != Separator::Spaces
            && is_text(&rows[at])
            && rows[at].count() > 1
            && is_telling(&rows[at])
    };
    if let Some(at) = above.or(first.checked_sub(1).filter(is_short_header)) {
        let has_units = is_units_at(rows, at + 1);
        let is_dashes =
            has_units && !rows[at + 1].cells.iter().any(|cell| cell.contains(char::is_alphabetic));
        let doubt =
            is_dashes.then_some((at + 1, "was taken for a row of units, not for missing gains"));
        return Top { doubt, has_units, ..top(at, true) };
    }
    let apart =
        (1..=first).rev().find(|&at| rows.get(at).is_some_and(|row| row.after_gap)).unwrap_or(0);
    // With nothing above it, pandas' `""` is a missing gain.
    let is_title = |&at: &usize| rows[0].count() > 0 && is_title(&rows[at], &shape, at < apart);
    let start = (0..first).find(|at| !is_title(at)).unwrap_or(first).min(rows.len() - 1);
    if start + 1 < rows.len() && numbers_the_columns(&rows[start], &rows[start + 1]) {
        return counted(start, &rows[start]);
    }
    let is_like_a_header = |&at: &usize| {
        let row = &rows[at];
        at >= apart
            && is_text(row)
            && row.count() > 1
            && row.cells.iter().any(|cell| names::is_id(cell) && !cell.is_empty())
    };
    let doubt = start.checked_sub(1).filter(is_like_a_header);
    Top {
        doubt: doubt.map(|at| (at, "does not name each column, so it was taken for a title")),
        ..top(start, false)
    }
}

/// The first row of data, where an instrument ends its settings with `DATA`, `BEGIN` or `Values;5`.
fn after_start_mark(rows: &[Row]) -> Option<usize> {
    let is_data =
        |row: &Row| row.count() > 0 && row.filled().iter().all(|it| number::is_number(it));
    let start = rows.iter().position(is_data).filter(|&at| at > 1 && rows[at].count() > 1)?;
    let is_mark = match rows[start - 1].filled() {
        [word] => names::is_among(&word.to_lowercase(), "data [data] begin"),
        [word, count] => word == "Values" && number::whole(count).is_some(),
        _ => false,
    };
    is_mark.then_some(start)
}

/// Gives an empty first heading to a header that has none for the names of the rows, as R's
/// `write.table` and pandas' `to_string` write it.
pub(super) fn add_corner(rows: &mut [Row], records: &[Record], separator: Separator) {
    let width = rows[rows.len() - 1].cells.len();
    let Some(at) = rows.iter().rposition(|row| row.cells.len() != width) else { return };
    let (header, below) = (&records[at].text, &records[at + 1..]);
    // Any other short header may lack its last name, not its first.
    let is_of_r = header.starts_with('"')
        && below
            .iter()
            .all(|it| it.text.starts_with('"') && it.text.matches('"').count() < 2 * width);
    let is_of_pandas = separator == Separator::Spaces
        && header.starts_with(' ')
        && (0..).zip(below).all(|(n, it)| it.text.starts_with(&format!("{n} ")));
    if rows[at].count() + 1 == width
        && rows[at].cells.len() + 1 == width
        && (is_of_r || is_of_pandas)
        && !is_text(&rows[at + 1])
        && (is_text(&rows[at]) || count_from(0, &rows[at].cells))
    {
        rows[at].cells.insert(0, "".into());
    }
}

/// Whether the first column is pandas' index, so that the first row is a header whatever it holds.
fn starts_with_index(rows: &[Row]) -> bool {
    rows.len() > 2
        && rows[0].indent() == 1
        && rows[0].filled().len() == rows[1].filled().len()
        && count_from(0, rows[1..].iter().map(|row| row.cell(0)))
}

/// A header of numbers. Without a label or an empty corner, it may be data.
fn counted(at: usize, row: &Row) -> Top {
    let doubt =
        "counts the columns, so it was taken for a header; if it holds gains, put names above it";
    let is_bare = number::is_number(row.cell(0));
    Top { preamble: at, has_header: true, has_units: false, doubt: is_bare.then_some((at, doubt)) }
}

/// The header among the rows above `first`. Text below it is then a fault, and is not lost.
fn header_above(rows: &[Row], first: usize, is_header: impl Fn(&usize) -> bool) -> Option<usize> {
    let last = (0..first).rev().find(&is_header)?;
    if (last + 1..first).any(|at| prose::is_setting(rows[at].cell(rows[at].indent())))
        && !is_telling(&rows[last])
    {
        return None;
    }
    let is_joined =
        |&at: &usize| is_header(&at) && !rows[at + 1].after_gap && rows[at + 1].count() > 0;
    let block =
        (0..last).rev().take_while(|at| is_joined(at) || is_units_at(rows, *at)).filter(&is_header);
    let block: Vec<_> = [last].into_iter().chain(block).collect();
    let is_sentence =
        |at: usize| rows[at].count() == 1 && rows[at].cell(rows[at].indent()).contains(' ');
    let telling = block.iter().find(|&&at| is_telling(&rows[at]));
    let is_title = |at: usize| {
        rows[at].count() == 1 && (last + 1..first).any(|at| prose::is_setting(rows[at].cell(0)))
    };
    telling
        .or(block.iter().rfind(|&&at| !is_sentence(at)))
        .copied()
        .or(Some(last))
        .filter(|&at| !(is_title(at) && is_sentence(at)))
}

/// Whether a row above a table with no header is surely none of its rows.
fn is_title(row: &Row, shape: &Shape, is_apart: bool) -> bool {
    let numbers = row.cells.iter().filter(|cell| is_meant_as_number(cell)).count();
    let (words, expected) = (row.count() - numbers, shape.numeric().count());
    let is_unlike = row.filled().len() != shape.0.len()
        && (numbers < expected || words > shape.0.len() - expected + 1);
    numbers == 0
        || (is_labelled(row) && (is_apart || is_unlike || prose::is_setting(&row.cells.join(" "))))
}

/// A row with any number in it may be data, so that a slip in the first row is not lost.
fn is_text(row: &Row) -> bool {
    !row.cells.iter().any(|cell| is_meant_as_number(cell))
}

fn is_numbers(row: &Row) -> bool {
    let is_value = |cell: &Cow<str>| is_meant_as_number(cell) && !is_phrase(cell);
    row.count() > 0 && row.cells.iter().all(|cell| cell.is_empty() || is_value(cell))
}

/// Such as `2.4 GHz survey`, but not `-60 dB`.
fn is_phrase(cell: &str) -> bool {
    cell.split_whitespace()
        .skip(1)
        .any(|word| word.chars().filter(|c| c.is_alphabetic()).count() > 3)
}

fn is_labelled(row: &Row) -> bool {
    let first = row.cell(row.indent());
    !is_meant_as_number(first) || is_phrase(first)
}

fn is_telling(row: &Row) -> bool {
    row.cells.iter().any(|cell| !cell.is_empty() && names::is_known(cell))
}

/// Whether the row at `at` gives the units of the names above it.
fn is_units_at(rows: &[Row], at: usize) -> bool {
    let (Some(above), Some(row)) = (at.checked_sub(1).map(|at| &rows[at]), rows.get(at)) else {
        return false;
    };
    let is_named = |column: usize| row.cell(column).is_empty() || !above.cell(column).is_empty();
    let units = row.cells.iter().filter(|cell| names::is_unit(cell)).count();
    let has_words =
        row.cells.iter().any(|cell| names::is_unit(cell) && cell.contains(char::is_alphabetic));
    (units == row.count()
        || (has_words
            && 2 * units >= row.count()
            && !row.cells.iter().any(|cell| names::is_id(cell) && !cell.is_empty())))
        && row.count() > 0
        && is_text(above)
        && is_text(row)
        && (1..row.cells.len()).all(is_named)
}

/// Whether the cells are `0,1,2` or `,0,1,2` as pandas writes them, or `trial,1,2,3`, or any
/// rising whole numbers with none in the row `below`.
fn numbers_the_columns(row: &Row, below: &Row) -> bool {
    let are_ids = |cells: &[Cow<str>]| {
        let ids: Option<Vec<_>> = cells.iter().map(|cell| number::whole(cell)).collect();
        let is_fraction = |cell: &str| number::complex(cell).is_some_and(|h| h.re.fract() != 0.0);
        let end = row.filled().len();
        ids.is_some_and(|ids| ids.len() > 2 && ids.is_sorted_by(|a, b| a < b))
            && (end - cells.len()..end).all(|column| is_fraction(below.cell(column)))
    };
    match &row.filled()[row.indent().saturating_sub(1)..] {
        [corner, rest @ ..] if names::is_id(corner) => {
            count_from(0, rest) || count_from(1, rest) || are_ids(rest)
        }
        cells => (cells.len() > 1 && count_from(0, cells)) || are_ids(cells),
    }
}

/// Whether there are cells, and they go up in ones from `start`.
fn count_from(start: usize, cells: impl IntoIterator<Item = impl AsRef<str>>) -> bool {
    let mut cells = cells.into_iter().peekable();
    cells.peek().is_some() && cells.zip(start..).all(|(cell, n)| cell.as_ref() == n.to_string())
}
