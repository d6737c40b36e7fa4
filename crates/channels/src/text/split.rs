//! Finding the separator, and splitting a line by it.

use std::borrow::Cow;

use crate::{ReadFault, number};

pub(super) type Cells<'a> = Vec<Cow<'a, str>>;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Separator {
    Mark(u8),
    Spaces,
    /// A single column, whose heading may hold spaces or commas.
    None,
}

impl Separator {
    /// The separator of these lines, of which the first may be a header.
    pub(super) fn of(lines: &[&str]) -> Result<Self, ReadFault> {
        let (heading, body) = match lines {
            [first, body @ ..] if !body.is_empty() && !holds_a_number(first) => {
                (Some(*first), body)
            }
            _ => (None, lines),
        };
        let any = |mark: &str| {
            // Every second piece between quotes is outside them.
            body.iter().any(|line| line.trim().split('"').step_by(2).any(|s| s.contains(mark)))
        };
        // Where the last column is empty throughout, only the heading shows its tabs.
        let tabbed_heading = heading.is_some_and(|line| line.trim().contains('\t')) && !any(",");
        let spaced_numbers = |line: &&str| line.split(' ').all(is_blank_or_number);
        Ok(if any(";") {
            Self::Mark(b';')
        } else if (any("\t") || tabbed_heading) && !any(",\t") {
            Self::Mark(b'\t')
        } else if any(",") && !body.iter().all(spaced_numbers) {
            Self::Mark(b',')
        } else if any(" ") && !body.iter().all(|line| number::complex(line.trim()).is_some()) {
            Self::Spaces
        } else if any(",") {
            Self::of_single_commas(heading, body)?
        } else {
            Self::None
        })
    }

    /// Lines such as `0,5` are two whole numbers, or one number with a decimal comma.
    fn of_single_commas(heading: Option<&str>, body: &[&str]) -> Result<Self, ReadFault> {
        match heading {
            Some(heading) if heading.contains(',') => Ok(Self::Mark(b',')),
            Some(_) => Ok(Self::None),
            None => Err(ReadFault::Ambiguous(format!(
                "`{}` may be two numbers or one with a decimal comma; add a header, \
                 or put a space after each comma that separates numbers",
                crate::error::excerpt(body.iter().find(|line| line.contains(',')).unwrap_or(&""))
            ))),
        }
    }

    pub(super) fn split(self, line: &str) -> Result<Cells<'_>, ReadFault> {
        if line.matches('"').count() % 2 == 1 {
            return Err(ReadFault::Malformed("a quotation mark is not closed".into()));
        }
        Ok(match self {
            Self::None => vec![line.trim().trim_matches('"').trim().into()],
            Self::Spaces => split_at_spaces(line),
            Self::Mark(mark) if line.contains('"') => split_quoted(line, mark)?,
            Self::Mark(mark) => line.split(char::from(mark)).map(|s| s.trim().into()).collect(),
        })
    }
}

fn is_blank_or_number(text: &str) -> bool {
    text.trim().is_empty() || number::complex(text.trim()).is_some()
}

/// Whether a line has a cell that is a number under any separator, and starts like data.
fn holds_a_number(line: &str) -> bool {
    line.split([',', ';', '\t']).any(|cell| {
        let cell = cell.trim().trim_matches('"');
        let mut words = cell.split_whitespace();
        number::is_meant_as_number(cell) || words.any(|w| w.contains('.') && is_blank_or_number(w))
    })
}

fn split_quoted(line: &str, mark: u8) -> Result<Cells<'static>, ReadFault> {
    let mut record = csv::StringRecord::new();
    csv::ReaderBuilder::new()
        .has_headers(false)
        .delimiter(mark)
        .from_reader(line.as_bytes())
        .read_record(&mut record)
        .map_err(|error| ReadFault::Malformed(error.to_string()))?;
    // The csv crate keeps the quotes of a cell that starts with a space.
    Ok(record.iter().map(|cell| cell.trim().trim_matches('"').to_owned().into()).collect())
}

/// Splits at runs of spaces, but not within quotes, `0.3 - 1.2i` or `gain (dB)`.
fn split_at_spaces(line: &str) -> Cells<'_> {
    let mut quoted = false;
    let words = line.split(|c: char| {
        quoted ^= c == '"';
        c.is_whitespace() && !quoted
    });
    let mut words = words.filter(|word| !word.is_empty()).peekable();
    let mut cells = Cells::new();
    while let Some(word) = words.next() {
        let is_unit = word.starts_with(['(', '[']) && !number::is_meant_as_number(word);
        let imaginary =
            words.next_if(|next| matches!(word, "+" | "-") && next.ends_with(['i', 'j']));
        match (cells.last_mut(), imaginary) {
            (Some(last), Some(imaginary)) => *last = format!("{last}{word}{imaginary}").into(),
            (None, Some(imaginary)) => cells.push(format!("{word}{imaginary}").into()),
            (Some(last), None) if is_unit => *last = format!("{last} {word}").into(),
            _ => cells.push(word.trim_matches('"').into()),
        }
    }
    cells
}
