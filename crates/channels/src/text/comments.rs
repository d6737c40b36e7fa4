//! The names of the columns, where only a comment gives them.

use std::borrow::Cow;

use super::{names, split::Separator};
use crate::number::is_meant_as_number;

/// A name for each of `width` columns, from the `comments` above the first row.
pub(super) fn header(
    comments: &[String],
    separator: Separator,
    width: usize,
) -> Option<Vec<String>> {
    let last = comments.last()?;
    // `numpy.savetxt` leaves the header as it was typed, whatever parts the numbers.
    let other = if last.contains(',') { Separator::Mark(',') } else { Separator::Spaces };
    // Prose is split by another separator too, so then each word must have a meaning.
    let is_sure = |names: &Vec<String>| names.iter().all(|name| is_telling(name));
    listed(last, separator, width)
        .or_else(|| listed(last, other, width).filter(is_sure))
        .or_else(|| touchstone(last, width))
}

/// Most comments are prose, so a header must fit the table and hold a name that has a meaning here.
fn listed(words: &str, separator: Separator, width: usize) -> Option<Vec<String>> {
    let words = match words.split_once(':') {
        Some((key, list)) if key.trim().eq_ignore_ascii_case("columns") => list,
        _ => words,
    };
    let mut cells = separator.split(words.trim());
    cells.pop_if(|last| last.is_empty());
    let short = cells.iter().all(|cell| cell.split_whitespace().count() <= 3);
    if words.contains(['=', ':']) || words.split_whitespace().any(is_meant_as_number) {
        return None;
    }
    (cells.len() == width && short && cells.iter().any(|name| is_telling(name)))
        .then(|| cells.into_iter().map(Cow::into_owned).collect())
}

fn is_telling(name: &str) -> bool {
    names::is_id(name) || names::is_about_gains(name) || names::part(name).is_some()
}

/// The columns under a network analyser's `# GHz S DB R 50`: a frequency, then pairs.
fn touchstone(words: &str, width: usize) -> Option<Vec<String>> {
    let words = words.to_lowercase();
    let [hertz, "s", form, "r", _] = words.split_whitespace().collect::<Vec<_>>()[..] else {
        return None;
    };
    let pair = match form {
        "db" => ["dB", "angle"],
        "ma" => ["magnitude", "angle"],
        "ri" => ["re", "im"],
        _ => return None,
    };
    let names = std::iter::once("frequency").chain(pair.into_iter().cycle());
    hertz.ends_with("hz").then(|| names.take(width).map(str::to_owned).collect())
}
