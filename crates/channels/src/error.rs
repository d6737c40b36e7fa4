//! Errors that give the place, the cause and the way out.

use std::fmt;

use crate::GainFault;

/// A short text, such as the value of a flag, that could not be understood.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("`{text}` {cause}")]
pub struct ParseError {
    text: String,
    cause: String,
}

impl ParseError {
    pub(crate) fn new(text: &str, cause: impl Into<String>) -> Self {
        Self { text: excerpt(text), cause: cause.into() }
    }
}

/// A channel file that could not be read.
#[derive(Debug)]
pub struct ReadError {
    file: String,
    sheet: Option<String>,
    line: Option<usize>,
    column: Option<usize>,
    fault: ReadFault,
}

impl ReadError {
    /// The line, or the row of a sheet, at fault, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// The column of the table at fault, counted from 1.
    pub fn column(&self) -> Option<usize> {
        self.column
    }

    /// The cause.
    pub fn fault(&self) -> &ReadFault {
        &self.fault
    }

    /// Names the file, unless it is named already.
    pub(crate) fn in_file(self, name: &str) -> Self {
        if self.file.is_empty() { Self { file: name.to_owned(), ..self } } else { self }
    }

    pub(crate) fn in_sheet(self, sheet: Option<&str>) -> Self {
        Self { sheet: sheet.map(str::to_owned), ..self }
    }
}

impl From<ReadFault> for ReadError {
    fn from(fault: ReadFault) -> Self {
        Self { file: String::new(), sheet: None, line: None, column: None, fault }
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&with_sheet(&self.file, self.sheet.as_deref()))?;
        match (self.sheet.is_some(), self.line, self.column) {
            (true, Some(row), Some(column)) => write!(f, ", cell {}{row}", column_letters(column))?,
            (true, Some(row), None) => write!(f, ", row {row}")?,
            (false, Some(line), Some(column)) => write!(f, ", line {line}, column {column}")?,
            (false, Some(line), None) => write!(f, ", line {line}")?,
            (_, None, Some(column)) => write!(f, ", column {column}")?,
            (_, None, None) => {}
        }
        write!(f, ": {}", self.fault)
    }
}

impl std::error::Error for ReadError {}

/// The cause of a [`ReadError`].
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReadFault {
    /// The file could not be opened or read.
    #[error("cannot be read: {0}")]
    Io(std::io::Error),
    /// The file is past the limit named.
    #[error("is over the limit of {0}; split it")]
    TooLarge(String),
    /// The file is of the kind named, which is not read.
    #[error("is {0}, which is not read; save the gains as CSV or XLSX")]
    Format(&'static str),
    /// There are no gains in the file.
    #[error("holds no numbers to read as gains")]
    Empty,
    /// A cell holds the text given.
    #[error("`{0}` is not a number")]
    NotANumber(String),
    /// A cell holds the number given, which is no gain.
    #[error("`{0}` {1}")]
    Gain(String, GainFault),
    /// A cell is empty.
    #[error("the cell is empty; write 0 as the amplitude of a sensor out of reach")]
    MissingCell,
    /// The lines do not make a table.
    #[error("{0}")]
    Malformed(String),
    /// The file can be read in more than one way.
    #[error("{0}")]
    Ambiguous(String),
    /// The columns asked for are not in the file.
    #[error("{0}")]
    Column(String),
}

impl ReadFault {
    pub(crate) fn on_line(self, line: usize) -> ReadError {
        ReadError { line: Some(line), ..self.into() }
    }

    /// `column` is an index into the row, so it counts from 0.
    pub(crate) fn in_cell(self, line: usize, column: usize) -> ReadError {
        ReadError { column: Some(column + 1), ..self.on_line(line) }
    }
}

/// A file's name, with that of the sheet read from it.
pub(crate) fn with_sheet(file: &str, sheet: Option<&str>) -> String {
    sheet.map_or_else(|| file.to_owned(), |sheet| format!("{file}, sheet `{}`", excerpt(sheet)))
}

/// A spreadsheet's name for a column counted from 1: A, B, …, Z, AA.
pub(crate) fn column_letters(number: usize) -> String {
    let Some(index) = number.checked_sub(1) else { return String::new() };
    format!("{}{}", column_letters(index / 26), char::from(b'A' + (index % 26) as u8))
}

/// A user's text, made short and printable enough to quote.
pub(crate) fn excerpt(text: &str) -> String {
    const LONGEST: usize = 40;
    let mut chars = text.chars().map(|c| match c {
        _ if c.is_whitespace() => ' ',
        _ if c.is_control() => char::REPLACEMENT_CHARACTER,
        _ => c,
    });
    let start: String = chars.by_ref().take(LONGEST).collect();
    if chars.next().is_some() { start + "…" } else { start }
}

/// The first few items, joined by commas.
pub(crate) fn listing(mut items: impl Iterator<Item = String>) -> String {
    let shown = items.by_ref().take(12).collect::<Vec<_>>().join(", ");
    match items.count() {
        0 => shown,
        rest => format!("{shown} and {rest} more"),
    }
}
