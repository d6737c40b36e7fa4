//! The first records of a file as a rectangle of cells, from which its layout is decided.

use std::borrow::Cow;

use super::{
    comments, header, prose,
    records::Record,
    split::{CELL_END, Cells, Separator},
};
use crate::{
    ReadError, ReadFault,
    error::{column_letters, excerpt, listing},
    number,
};

pub(super) struct Row<'a> {
    pub(super) line: usize,
    pub(super) cells: Cells<'a>,
    pub(super) after_gap: bool,
}

impl<'a> Row<'a> {
    pub(super) fn new(record: &'a Record, separator: Separator) -> Self {
        Self {
            line: record.line,
            cells: separator.split(&record.text),
            after_gap: record.after_gap,
        }
    }

    /// The cell, which is empty past the row's end.
    pub(super) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell)
    }

    /// The cells but for the empty ones that trailing separators leave.
    pub(super) fn filled(&self) -> &[Cow<'a, str>] {
        &self.cells[..self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |at| at + 1)]
    }

    /// The number of empty cells before the first that is not.
    pub(super) fn indent(&self) -> usize {
        self.cells.iter().position(|cell| !cell.is_empty()).unwrap_or(0)
    }

    /// The number of cells that are not empty.
    pub(super) fn count(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }
}

/// What every row of a table must be like.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub(super) separator: Separator,
    pub(super) width: usize,
    /// The line that has that many cells.
    pub(super) first_line: usize,
}

impl Frame {
    pub(super) fn check(&self, row: &Row, text: &str) -> Result<(), ReadError> {
        let (width, line) = (self.width, self.line(self.first_line));
        let found = row.cells.len().min(width).max(row.filled().len());
        let is_summary = |text: &str| prose::summary(text) == Some(prose::Summary::Surely);
        // Between spaces, a label after the numbers shows only as a cell.
        let has_label =
            self.separator == Separator::Spaces && row.cells.iter().any(|cell| is_summary(cell));
        let (cause, column) = if has_label || is_summary(text) {
            let cause =
                "sums up other rows, but stands among the data; delete it, or start it with #";
            (format!("`{}` {cause}", quote(text)), None)
        } else if found != width {
            let cells = if found == 1 { "cell" } else { "cells" };
            (format!("the row has {found} {cells}, but {line} has {width}"), Some(found.min(width)))
        } else {
            return Ok(());
        };
        let fault = ReadFault::Malformed(cause);
        Err(match column {
            Some(column) => fault.in_cell(row.line, column),
            None => fault.on_line(row.line),
        })
    }

    /// Two stray quotation marks, such as ditto marks, make one cell of all that lies between them.
    pub(super) fn doubt(&self, record: &Record) -> Option<String> {
        let is_like_a_row = |line: &str| {
            let line = line.replace('"', "");
            let cells = self.separator.split(&line);
            cells.len() >= self.width && cells.iter().any(|cell| number::is_number(cell))
        };
        let (first, rest) =
            record.text.split_once('\n').filter(|_| self.separator != Separator::Sheet)?;
        let line = self.line(record.line);
        (is_like_a_row(first) && rest.lines().any(is_like_a_row))
            .then(|| format!("a quoted cell on {line} takes in a later line that is like a row"))
    }

    /// A line as its reader's program names it: "line 3", or in a sheet "row 3".
    pub(super) fn line(&self, number: usize) -> impl std::fmt::Display + use<> {
        let noun = self.noun();
        std::fmt::from_fn(move |f| write!(f, "{noun} {number}"))
    }

    fn noun(&self) -> &'static str {
        if self.separator == Separator::Sheet { "row" } else { "line" }
    }

    /// Some records, as in "lines 1 to 3 (`Survey`, …)".
    pub(super) fn lines(&self, records: &[Record]) -> Option<String> {
        let (first, last) = (records.first()?, records.last()?);
        Some(match records.len() {
            1 => format!("{} (`{}`)", self.line(first.line), quote(&first.text)),
            _ => format!(
                "{}s {} to {} (`{}`, …)",
                self.noun(),
                first.line,
                last.line,
                quote(&first.text)
            ),
        })
    }

    /// The column at an index as its reader's program names it: 2, or in a sheet B.
    pub(super) fn column(&self, index: usize) -> String {
        match self.separator {
            Separator::Sheet => column_letters(index + 1),
            _ => (index + 1).to_string(),
        }
    }
}

pub(super) fn quote(line: &str) -> String {
    let line = line.trim_matches(|c: char| c.is_whitespace() || matches!(c, ',' | ';' | CELL_END));
    excerpt(&line.replace(CELL_END, " "))
}

/// At least one row, each of `frame.width` cells.
pub(super) struct Table<'a> {
    /// One for each column, or none where there is no header.
    pub(super) names: Vec<String>,
    pub(super) rows: Vec<Row<'a>>,
    pub(super) frame: Frame,
    /// The records above the header.
    pub(super) preamble: &'a [Record],
    /// The comments between those and the table.
    pub(super) comments: &'a [String],
    /// The number of empty columns to the left.
    pub(super) margin: usize,
}

impl<'a> Table<'a> {
    pub(super) fn parse(
        records: &'a [Record],
        separator: Separator,
        warnings: &mut Vec<String>,
    ) -> Result<Self, ReadError> {
        let mut rows: Vec<_> = records.iter().map(|record| Row::new(record, separator)).collect();
        if rows.is_empty() {
            return Err(ReadFault::Empty.into());
        }
        header::add_corner(&mut rows, records, separator);
        let top = header::find(&rows, separator);
        let (preamble, records) = records.split_at(top.preamble);
        let doubt = top.doubt.map(|(at, doubt)| (rows[at].line, doubt));
        rows.drain(..top.preamble);
        let units = top.has_units.then(|| rows.remove(1));

        let widest = rows.iter().map(|row| row.filled().len()).max().filter(|&width| width > 0);
        let width = widest.ok_or(ReadFault::Empty)?.min(rows[0].cells.len());
        let margin = rows.iter().filter(|row| row.count() > 0).map(Row::indent).min().unwrap_or(0);
        let frame = Frame { separator, width, first_line: rows[0].line };
        warnings.extend(doubt.map(|(line, doubt)| format!("{} {doubt}", frame.line(line))));

        let comments = &records[0].comments;
        let names = match top.has_header {
            true => names(&rows.remove(0), units.as_ref(), width),
            false => comments::header(comments, separator, width).unwrap_or_default(),
        };
        for (row, record) in rows.iter().zip(&records[records.len() - rows.len()..]) {
            frame.check(row, &record.text)?;
            warnings.extend(frame.doubt(record));
        }
        if rows.is_empty() {
            return Err(ReadFault::Empty.into());
        }
        Ok(Self { names, rows, frame, preamble, comments, margin })
    }

    pub(super) fn column(&self, column: usize) -> impl Iterator<Item = &str> {
        self.rows.iter().map(move |row| row.cell(column))
    }

    /// The column's heading, which is empty where there is none.
    pub(super) fn name(&self, column: usize) -> &str {
        self.names.get(column).map_or("", String::as_str)
    }

    /// The heading, but `re` and `im` for a radio's `I` and `Q`. An `i` that counts is an id.
    pub(super) fn meaning(&self, column: usize) -> &str {
        let find = |letter| self.names.iter().position(|name| name.eq_ignore_ascii_case(letter));
        let is_signal = |i| self.column(i).any(|cell| number::whole(cell).is_none());
        let is_pair = || find("q").and(find("i")).is_some_and(is_signal);
        match self.name(column) {
            "I" | "i" if is_pair() => "re",
            "Q" | "q" if is_pair() => "im",
            name => name,
        }
    }

    /// Columns as a message names them: "columns 1 `id`, 2 `gain`".
    pub(super) fn labels(&self, columns: &[usize]) -> String {
        let label = |&column: &usize| match self.name(column) {
            "" => self.frame.column(column),
            name => format!("{} `{}`", self.frame.column(column), excerpt(name)),
        };
        let plural = if columns.len() == 1 { "" } else { "s" };
        format!("column{plural} {}", listing(columns.iter().map(label)))
    }
}

/// The headings, each with its unit from the row below.
fn names(header: &Row, units: Option<&Row>, width: usize) -> Vec<String> {
    let name = |column: usize| {
        let unit = units.map_or("", |row| row.cell(column)).trim_matches(['(', ')', '[', ']']);
        match header.cell(column) {
            name if !name.is_empty() && unit.contains(char::is_alphabetic) => {
                format!("{name} ({unit})")
            }
            name => name.to_owned(),
        }
    };
    (0..width).map(name).collect()
}
