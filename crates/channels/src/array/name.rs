//! What the name of a variable says about its numbers.

use aircomp_arrays::Value;

use crate::text::units::{is_unclear, level_warning, unit_of_heading};
use crate::{ReadFault, Unit, error::excerpt};

/// An array as a message names it.
pub(super) fn label(path: &str) -> String {
    if path.is_empty() { "the array".to_owned() } else { format!("`{}`", excerpt(path)) }
}

/// The names along a path such as `runs(2).gain{1}`, innermost first.
fn names(path: &str) -> impl Iterator<Item = &str> {
    path.rsplit('.').map(|step| {
        let is_subscript = |c: char| c.is_ascii_digit() || "{}(),: ".contains(c);
        let bare = step.trim_end_matches(is_subscript).len();
        step[bare..].find(['{', '(']).map_or(step, |at| &step[..bare + at])
    })
}

pub(super) fn last(path: &str) -> &str {
    names(path).next().unwrap_or_default()
}

/// Whether the path goes through a variable or a field named `h`.
pub(super) fn is_within_h(path: &str) -> bool {
    names(path).any(|name| name == "h")
}

/// Whether the array is named as a label or an axis of others.
pub(super) fn is_id(path: &str) -> bool {
    const FIRST_WORDS: &str = "dist distance distances freq frequency time timestamp";
    const LAST_WORDS: &str = "id ids idx index indices";
    const WHOLE: &str = "k n t seed sensor user node trial sensorid userid nodeid";
    let is_among = |word: &str, list: &str| list.split(' ').any(|entry| entry == word);
    let name = last(path).replace("Id", "_id").replace("ID", "_id").replace("Index", "_index");
    let name = name.to_lowercase();
    let mut words = name.split(['_', ' ']);
    let first = words.next().unwrap_or_default();
    // In `freq_response`, the first word only qualifies the second.
    let is_axis = is_among(first, FIRST_WORDS)
        && words.clone().all(|unit| is_among(unit, "m km s ms hz khz mhz ghz"));
    is_axis || is_among(words.next_back().unwrap_or(first), LAST_WORDS) || is_among(&name, WHOLE)
}

/// A warning, if a text named `unit` disagrees with the name of the `gains`.
///
/// It may speak of something else, so it does not set the unit.
pub(super) fn stated_beside(gains: &str, contents: &Value) -> Option<String> {
    let used = unit_of_heading(last(gains)).unwrap_or_default();
    contents.leaves("").iter().find_map(|(path, value)| {
        let Value::Text(text) = value else { return None };
        let is_about_units = matches!(&*last(path).to_lowercase(), "unit" | "units");
        let unit = unit_of_heading(text).filter(|&it| is_about_units && it != used)?;
        Some(format!(
            "{} says `{}`, which does not set the unit; if it is that of the gains, use --as {unit}",
            label(path),
            excerpt(text)
        ))
    })
}

/// The unit, and in words where it comes from.
pub(super) fn unit(
    path: &str,
    asked: Option<Unit>,
    warnings: &mut Vec<String>,
) -> Result<(Unit, &'static str), ReadFault> {
    let (name, label) = (last(path), label(path));
    if is_id(path) {
        warnings.push(format!("{label} is named like an id, not like gains"));
    }
    match (asked, unit_of_heading(name)) {
        (Some(unit), stated) => {
            if stated.is_some_and(|stated| stated != unit) {
                warnings.push(format!("--as {unit} overrides the unit in the name of {label}"));
            }
            Ok((unit, "by --as"))
        }
        (None, Some(unit)) => {
            warnings.extend(level_warning(name, &label));
            Ok((unit, "by the name"))
        }
        (None, None) if is_unclear(name) => Err(ReadFault::Ambiguous(format!(
            "{label} may or may not be in dB; give the unit with --as amplitude|power|db|loss-db"
        ))),
        (None, None) => {
            // The name of a struct may be that of an experiment, so it does not set the unit.
            let outer = names(path).find_map(unit_of_heading).filter(|&it| it != Unit::Amplitude);
            warnings.extend(outer.map(|unit| {
                format!(
                    "{label} was read as amplitudes; if it holds {}, use --as {unit}",
                    unit.in_words()
                )
            }));
            Ok((Unit::Amplitude, "by default"))
        }
    }
}
