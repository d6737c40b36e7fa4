//! Lines of text as a rectangle of cells.

use super::{
    header,
    split::{Cells, Separator},
};
use crate::{
    ReadError, ReadFault,
    error::{excerpt, listing},
    number,
};

const MAX_CELLS: usize = 10_000_000;

pub(super) struct Row<'a> {
    pub(super) line: usize,
    pub(super) cells: Cells<'a>,
}

/// At least one row, each of `width` cells.
pub(super) struct Table<'a> {
    /// One for each column, or none where there is no header.
    pub(super) names: Vec<String>,
    pub(super) rows: Vec<Row<'a>>,
    pub(super) width: usize,
}

impl<'a> Table<'a> {
    pub(super) fn parse(text: &'a str, warnings: &mut Vec<String>) -> Result<Self, ReadError> {
        let too_large = || ReadFault::TooLarge(format!("{MAX_CELLS} cells"));
        let content = || {
            let lines = (1..).zip(text.lines()).filter(|(_, line)| comment(line).is_none());
            lines.map(|(n, line)| (n, before_remark(line))).filter(|(_, line)| !is_empty(line))
        };
        let sample: Vec<_> = content().map(|(_, line)| line).take(MAX_CELLS + 1).collect();
        let separator = Separator::of(&sample)?;

        let (mut rows, mut count) = (Vec::new(), 0);
        for (line, text) in content() {
            let mut cells = separator.split(text).map_err(|fault| fault.on_line(line))?;
            cells.shrink_to_fit();
            count += cells.len();
            if count > MAX_CELLS {
                return Err(too_large().into());
            }
            rows.push(Row { line, cells });
        }
        let width = make_rectangular(&mut rows)?;

        let above = text.lines().take(rows[0].line - 1).filter_map(comment).last();
        let names = header::take(&mut rows, warnings)
            .or_else(|| header::from_comment(above?, separator, width))
            .unwrap_or_default();
        if rows.is_empty() {
            return Err(ReadFault::Empty.into());
        }
        Ok(Self { names, rows, width })
    }

    pub(super) fn column(&self, column: usize) -> impl Iterator<Item = &str> {
        self.rows.iter().map(move |row| &*row.cells[column])
    }

    /// The column's heading, which is empty where there is none.
    pub(super) fn name(&self, column: usize) -> &str {
        self.names.get(column).map_or("", String::as_str)
    }

    /// Columns as a message names them: "columns 1 `id`, 2 `gain`".
    pub(super) fn labels(&self, columns: &[usize]) -> String {
        let label = |&column: &usize| match self.name(column) {
            "" => format!("{}", column + 1),
            name => format!("{} `{}`", column + 1, excerpt(name)),
        };
        let plural = if columns.len() == 1 { "" } else { "s" };
        format!("column{plural} {}", listing(columns.iter().map(label)))
    }
}

/// The words of a line that is a comment.
fn comment(line: &str) -> Option<&str> {
    let line = line.trim_start();
    let words = line.strip_prefix(['#', '%']).or_else(|| line.strip_prefix("//"))?;
    // "#,gain" is a header whose first column numbers the rows.
    let is_data = number::is_spreadsheet_error(line) || words.starts_with([',', ';']);
    (!is_data).then_some(words)
}

fn before_remark(line: &str) -> &str {
    match line.split_once(" # ") {
        Some((data, _)) if !line.contains('"') && data.contains(|c: char| c.is_ascii_digit()) => {
            data
        }
        _ => line,
    }
}

fn is_empty(line: &str) -> bool {
    line.chars().all(|c| c.is_whitespace() || matches!(c, ',' | ';'))
}

/// Drops the empty columns that trailing separators leave, and gives the width of the rest.
fn make_rectangular(rows: &mut [Row]) -> Result<usize, ReadError> {
    let filled = |row: &Row| row.cells.iter().rposition(|c| !c.is_empty()).map_or(0, |c| c + 1);
    let width = rows.iter().map(filled).max().filter(|&w| w > 0).ok_or(ReadFault::Empty)?;
    rows.iter_mut().for_each(|row| row.cells.truncate(width));
    let expected = rows[0].cells.len();
    let Some(ragged) = rows.iter().find(|row| row.cells.len() != expected) else {
        return Ok(width);
    };
    let (found, first) = (ragged.cells.len(), rows[0].line);
    let cells = if found == 1 { "cell" } else { "cells" };
    let mut cause = format!("the row has {found} {cells}, but line {first} has {expected}");
    if !rows[0].cells.iter().any(|cell| number::is_meant_as_number(cell)) && expected < found {
        cause += "; if that line is a title, start it with #";
    }
    Err(ReadFault::Malformed(cause).in_cell(ragged.line, found.min(expected)))
}
