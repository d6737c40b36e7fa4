//! Splitting a record into cells.

use std::borrow::Cow;

use crate::number;

pub(super) type Cells<'a> = Vec<Cow<'a, str>>;

/// Joins the cells of a sheet's row.
pub(crate) const CELL_END: char = '\x1F';

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Separator {
    Mark(char),
    Spaces,
    /// A single column, whose heading may hold spaces or commas.
    None,
    /// The cells of a sheet, in which a quotation mark is only text.
    Sheet,
}

impl Separator {
    /// At least one cell.
    pub(super) fn split(self, line: &str) -> Cells<'_> {
        match self {
            Self::None => vec![unquoted(line)],
            Self::Spaces => split_at_spaces(line),
            Self::Sheet => line.split(CELL_END).map(|cell| cell.trim().into()).collect(),
            Self::Mark(mark) if line.contains('"') => {
                let mut quotes = Quotes::default();
                line.split(|c| !quotes.cover(c) && c == mark).map(unquoted).collect()
            }
            Self::Mark(mark) => line.split(mark).map(|cell| cell.trim().into()).collect(),
        }
    }
}

/// Follows the quotation marks of a line. One opens a cell only at its start, so `5" dish` is text.
#[derive(Clone, Copy, Default, PartialEq)]
enum Quotes {
    #[default]
    AtStart,
    InText,
    Open,
    JustClosed,
}

impl Quotes {
    /// Takes the next character, and tells whether it is within quotes.
    fn cover(&mut self, c: char) -> bool {
        *self = match (*self, c) {
            (Self::Open, '"') => Self::JustClosed,
            (Self::Open, _) | (Self::AtStart | Self::JustClosed, '"') => Self::Open,
            (_, ',' | ';' | '\t' | ' ') => Self::AtStart,
            _ => Self::InText,
        };
        *self == Self::Open
    }
}

pub(super) fn ends_within_quotes(line: &str) -> bool {
    let mut quotes = Quotes::default();
    line.chars().fold(false, |_, c| quotes.cover(c))
}

pub(super) fn has_outside_quotes(line: &str, mark: char) -> bool {
    let mut quotes = Quotes::default();
    line.chars().any(|c| !quotes.cover(c) && c == mark)
}

fn unquoted(cell: &str) -> Cow<'_, str> {
    let cell = cell.trim();
    match cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).map(str::trim) {
        Some(text) if text.contains('"') => text.replace("\"\"", "\"").into(),
        text => text.unwrap_or(cell).into(),
    }
}

/// Splits at runs of spaces, but not within quotes, `0.3 - 1.2i` or `gain (dB)`.
fn split_at_spaces(line: &str) -> Cells<'_> {
    let (mut quotes, mut end) = (Quotes::default(), 0);
    let words = line.split(|c: char| {
        end += c.len_utf8();
        !quotes.cover(c) && c.is_whitespace() && (c.is_ascii() || !groups_digits(line, c, end))
    });
    let mut words = words.filter(|word| !word.is_empty()).peekable();
    let mut cells = Cells::new();
    while let Some(word) = words.next() {
        let is_unit = word.starts_with(['(', '[']) && !number::is_meant_as_number(word);
        let is_sign = matches!(word, "+" | "-" | "−");
        let imaginary = words.next_if(|next| is_sign && next.ends_with(['i', 'j']));
        match (cells.last_mut(), imaginary) {
            (Some(last), Some(imaginary)) => last.to_mut().extend([word, imaginary]),
            (None, Some(imaginary)) => cells.push(format!("{word}{imaginary}").into()),
            (Some(last), None) if is_unit => last.to_mut().extend([" ", word]),
            _ => cells.push(unquoted(word)),
        }
    }
    if cells.is_empty() { vec!["".into()] } else { cells }
}

/// Whether the no-break `space` that ends at `end` stands between thousands.
fn groups_digits(line: &str, space: char, end: usize) -> bool {
    let before = &line[..end - space.len_utf8()];
    let rest = before.trim_end_matches(|c: char| c.is_ascii_digit());
    (1..=3).contains(&(before.len() - rest.len()))
        && !rest.ends_with(['.', ','])
        && line[end..].bytes().take_while(u8::is_ascii_digit).count() == 3
}
