//! The rows of a file before they are split: no comments, no empty rows, quoted line ends joined.

use super::{lines::Lines, split};
use crate::{ReadError, ReadFault, number};

/// A quotation mark that stays open for longer was left open by mistake.
const MOST_QUOTED_LINES: usize = 100;
/// Of a longer run of comments, only the end is kept.
const MOST_COMMENTS: usize = 32;

pub(super) struct Record {
    /// Where it starts, counted from 1.
    pub(super) line: usize,
    pub(super) text: String,
    /// Whether an empty row stands between it and the record before.
    pub(super) after_gap: bool,
    /// The words of the comments between the two.
    pub(super) comments: Vec<String>,
}

pub(super) type Records = Box<dyn Iterator<Item = Result<Record, ReadError>> + Send>;

pub(super) fn of_text(mut lines: Lines) -> Records {
    let mut sieve = Sieve::default();
    let mut next = move || {
        while let Some(text) = lines.next()? {
            if let Some(mut record) = sieve.keep(lines.number, text) {
                if record.text.contains('"') {
                    close_quotes(&mut record, &mut lines)?;
                } else if let Some(end) = remark(&record.text) {
                    record.text.truncate(end);
                }
                return Ok(Some(record));
            }
        }
        Ok(None)
    };
    Box::new(std::iter::from_fn(move || next().transpose()))
}

/// `rows` are numbered, and their cells are joined by [`split::CELL_END`].
pub(super) fn of_sheet(rows: Vec<(usize, String)>) -> Records {
    let (mut sieve, mut previous) = (Sieve::default(), 0);
    Box::new(rows.into_iter().filter_map(move |(line, text)| {
        sieve.after_gap |= line > std::mem::replace(&mut previous, line) + 1;
        sieve.keep(line, text).map(Ok)
    }))
}

/// What was passed over since the last record.
#[derive(Default)]
struct Sieve {
    after_gap: bool,
    comments: Vec<String>,
}

impl Sieve {
    fn keep(&mut self, line: usize, text: String) -> Option<Record> {
        if let Some(words) = comment(&text) {
            if self.comments.len() == MOST_COMMENTS {
                self.comments.remove(0);
            }
            self.comments.push(words.to_owned());
        } else if is_empty(&text) {
            self.after_gap = true;
        } else {
            let Self { after_gap, comments } = std::mem::take(self);
            return Some(Record { line, text, after_gap, comments });
        }
        None
    }
}

fn close_quotes(record: &mut Record, lines: &mut Lines) -> Result<(), ReadError> {
    let unclosed = || ReadFault::Malformed("a quotation mark is not closed".into());
    while split::ends_within_quotes(&record.text) {
        let next = lines.next()?.filter(|_| lines.number - record.line < MOST_QUOTED_LINES);
        record.text.push('\n');
        record.text += &next.ok_or_else(|| unclosed().on_line(record.line))?;
    }
    Ok(())
}

/// The words of a line that is a comment, or the fence of a block of Markdown.
fn comment(line: &str) -> Option<&str> {
    let line = line.trim_start_matches(|c: char| c.is_whitespace() || c == split::CELL_END);
    if line.starts_with("```") {
        return Some("");
    }
    let words = line.strip_prefix(['#', '%']).or_else(|| line.strip_prefix("//"))?;
    // "#,gain" is a header whose first column numbers the rows.
    let is_header = words.starts_with([',', ';', split::CELL_END]) && !is_empty(words);
    // In a sheet, `#1` beside other cells is an id.
    let is_id = words
        .split_once(split::CELL_END)
        .is_some_and(|(id, rest)| id.parse::<u64>().is_ok() && !is_empty(rest));
    (!is_header && !is_id && !number::is_spreadsheet_error(line)).then_some(words)
}

/// Where a remark after the data starts.
fn remark(line: &str) -> Option<usize> {
    memchr::memchr(b'#', line.as_bytes())?;
    line.find(" # ").filter(|&at| line[..at].contains(|c: char| c.is_ascii_digit()))
}

fn is_empty(line: &str) -> bool {
    let is_separator = |c: char| matches!(c, ',' | ';' | split::CELL_END);
    // A lone `""` is how pandas writes a missing value.
    line.chars().all(|c| c.is_whitespace() || is_separator(c) || c == '"')
        && (!line.contains('"') || line.contains(is_separator))
}
