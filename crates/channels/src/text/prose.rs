//! Telling the lines around a table from its rows, whatever the separator.

use super::{names::is_among, split::CELL_END};
use crate::number;

fn pieces(line: &str) -> impl Iterator<Item = &str> {
    line.split([',', ';', '\t', '|', CELL_END]).map(|cell| cell.trim().trim_matches('"').trim())
}

/// Whether a line has a cell that is a number under some separator.
pub(super) fn holds_a_number(line: &str) -> bool {
    pieces(line).any(|cell| {
        // A title may hold a whole number, but does not start with a date.
        let is_value = |word: &str| {
            let word = word.trim_matches('"');
            (word.contains(['.', 'e', 'E']) || number::is_date_or_time(cell))
                && number::complex(word).is_some()
        };
        number::is_meant_as_number(cell) || cell.split_whitespace().any(is_value)
    })
}

/// Whether a line starts as `key: value` or `key = value` does.
pub(super) fn is_setting(line: &str) -> bool {
    let first = pieces(line).find(|cell| !cell.is_empty()).unwrap_or_default();
    first.starts_with(char::is_alphabetic)
        && first.split_once([':', '=']).is_some_and(|(key, value)| {
            let is_time = key.ends_with(|c: char| c.is_ascii_digit())
                && value.starts_with(|c: char| c.is_ascii_digit());
            !is_time && key.matches('(').count() == key.matches(')').count()
        })
}

/// A row that sums up others.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Summary {
    /// Its label, such as `Max`, may also name a sensor.
    Perhaps,
    Surely,
}

pub(super) fn summary(line: &str) -> Option<Summary> {
    const SURE: &str = "total totals subtotal sum mean average avg median std stdev stddev \
                        deviation variance summe gesamt mittelwert moyenne somme promedio";
    const QUALIFIERS: &str = "grand overall standard dev of all value values gain gains loss db";
    const UNSURE: &str = "min max minimum maximum count sd var rms";
    // Most rows are numbers alone, and all these words have another letter than a number's.
    if !line.bytes().any(|byte| byte.is_ascii_alphabetic() && !b"eEij".contains(&byte)) {
        return None;
    }
    let of_cell = |cell: &str| {
        let cell = cell.to_lowercase();
        let words =
            cell.split([' ', ':', '=', '"']).take_while(|word| !number::is_meant_as_number(word));
        let mut words = words
            .map(|word| word.trim_matches(['.', '(', ')']))
            .filter(|word| !word.is_empty() && !is_among(word, QUALIFIERS));
        let label = words.next().filter(|_| words.next().is_none())?;
        let unsure = || is_among(label, UNSURE).then_some(Summary::Perhaps);
        is_among(label, SURE).then_some(Summary::Surely).or_else(unsure)
    };
    // After an id and a gain, as in `5,0.3,average`, a word is a remark on that sensor.
    let first = pieces(line).next().unwrap_or_default();
    let has_id = number::whole(first).is_some() || !(first.is_empty() || number::is_number(first));
    let labels = (pieces(line).enumerate())
        .take_while(|&(at, cell)| at == 0 || !has_id || !number::is_number(cell));
    labels
        .filter(|(_, cell)| cell.starts_with(char::is_alphabetic))
        .filter_map(|(_, cell)| of_cell(cell))
        .max()
}

/// Whether a line only says that the data ends.
pub(super) fn is_end_mark(line: &str) -> bool {
    let words = line.trim_matches(|c: char| !c.is_alphanumeric());
    words.len() <= 20
        && is_among(
            &words.to_lowercase().replace([' ', '_'], ""),
            "end eof enddata endofdata endoffile",
        )
}

/// Whether a line is a sentence or a setting, with no cell that is a number.
pub(super) fn is_note(line: &str) -> bool {
    let is_sentence = || line.split_whitespace().count() >= 3 && !holds_a_number(line);
    !pieces(line).any(number::is_meant_as_number) && (is_setting(line) || is_sentence())
}
