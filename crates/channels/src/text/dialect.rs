//! Finding the separator of a text from its first records.

use super::{
    names, prose,
    records::Record,
    split::{Separator, has_outside_quotes},
};
use crate::{ReadFault, error::excerpt, number};

/// The most rows that have a say.
const MOST_VOTES: usize = 200;

/// The separator that Excel's line `sep=;` declares.
pub(super) fn declared(line: &str) -> Option<Separator> {
    let line = line.trim_matches(['"', ' ']);
    let mark = line.strip_prefix("sep=").or_else(|| line.strip_prefix("SEP="))?.chars().next()?;
    (mark.is_ascii_punctuation() || mark == '\t').then_some(Separator::Mark(mark))
}

pub(super) fn detect(records: &[Record]) -> Result<Separator, ReadFault> {
    let lines: Vec<_> = records.iter().map(|record| &*record.text).collect();
    let (heading, body) = last_block(&lines);
    let voters = &body[body.len().saturating_sub(MOST_VOTES)..];
    let with = |mark| voters.iter().filter(|line| has_outside_quotes(line.trim(), mark)).count();
    let any =
        |mark| body.iter().any(|line| line.contains(mark) && has_outside_quotes(line.trim(), mark));
    let is_usual = |mark| match mark {
        ',' if has_decimal_commas(heading, body) => false,
        '\t' if is_aligned_by_tabs(voters) => false,
        // Where the last column is empty throughout, only the heading shows its tabs.
        '\t' if heading.is_some_and(|line| line.trim().contains('\t')) && with(' ') == 0 => true,
        // Below the first row, only the longest column may go on.
        ',' | ';'
            if heading
                .iter()
                .chain(body.first())
                .filter(|line| has_outside_quotes(line, mark))
                .count()
                == 2 =>
        {
            true
        }
        _ => with(mark) > 0 && 2 * with(mark) >= voters.len(),
    };
    let usual =
        ['|', ',', '\t', ';'].into_iter().filter(|&mark| is_usual(mark)).map(Separator::Mark);
    // Of equals, the last is taken.
    if let Some(separator) = usual.max_by_key(|&separator| digits_read(voters, separator)) {
        return Ok(separator);
    }
    let is_split = |line: &&str| Separator::Spaces.split(line).len() > 1;
    let is_one_number = |line: &&str| number::complex(line.trim()).is_some();
    if body.iter().any(is_split) {
        return Ok(Separator::Spaces);
    }
    // Lines such as `0,5` are two whole numbers, or one number with a decimal comma.
    match heading {
        _ if !any(',') || !body.iter().all(is_one_number) => Ok(Separator::None),
        Some(heading) if has_outside_quotes(heading, ',') => Ok(Separator::Mark(',')),
        Some(_) => Ok(Separator::None),
        None => Err(ReadFault::Ambiguous(format!(
            "`{}` may be two numbers or one with a decimal comma; add a header, \
             or put a space after each comma that separates numbers",
            excerpt(body.iter().find(|line| line.contains(',')).unwrap_or(&""))
        ))),
    }
}

/// The last run of lines with numbers, which no preamble is part of, and the line above it.
fn last_block<'a>(lines: &'a [&'a str]) -> (Option<&'a str>, &'a [&'a str]) {
    let is_row = |line: &&str| prose::holds_a_number(line) && !prose::is_setting(line);
    let Some(last) = lines.iter().rposition(is_row) else {
        return match lines {
            [first, rest @ ..] if !rest.is_empty() && !prose::holds_a_number(first) => {
                (Some(first), rest)
            }
            _ => (None, lines),
        };
    };
    let above = lines[..last].iter().rposition(|line| !is_row(line));
    let heading = above.map(|at| lines[at]).filter(|line| !prose::is_setting(line));
    (heading, &lines[above.map_or(0, |at| at + 1)..=last])
}

/// Whether the commas are within numbers, of which spaces part any two.
fn has_decimal_commas(heading: Option<&str>, body: &[&str]) -> bool {
    let lone_heading = heading.filter(|line| !line.contains(','));
    let is_grouped = |word: &str| number::ungrouped(word).is_some();
    let is_read = |word: &str| match lone_heading {
        _ if number::complex(word).is_some() || (!word.is_ascii() && is_grouped(word)) => true,
        Some(heading) => {
            !word.contains(',') || (names::is_about_gains(heading) && is_grouped(word))
        }
        None => false,
    };
    body.iter().all(|line| {
        !line.contains('"') && Separator::Spaces.split(line).iter().all(|word| is_read(word))
    })
}

/// Whether tabs only pad the columns, as spaces do.
fn is_aligned_by_tabs(lines: &[&str]) -> bool {
    let is_even = |separator: Separator| {
        lines
            .windows(2)
            .all(|pair| separator.split(pair[0]).len() == separator.split(pair[1]).len())
    };
    let is_numbers =
        |line: &&str| Separator::Spaces.split(line).iter().all(|word| number::is_number(word));
    let tabs = Separator::Mark('\t');
    lines.iter().all(is_numbers)
        && is_even(Separator::Spaces)
        && (!is_even(tabs) || digits_read(lines, tabs) < digits_read(lines, Separator::Spaces))
}

/// How many digits end up in cells that are numbers.
fn digits_read(lines: &[&str], separator: Separator) -> usize {
    let numbers =
        lines.iter().flat_map(|line| separator.split(line)).filter(|cell| number::is_number(cell));
    numbers.map(|cell| cell.bytes().filter(u8::is_ascii_digit).count()).sum()
}
