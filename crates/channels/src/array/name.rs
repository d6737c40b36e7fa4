//! What the name of a variable says about its numbers.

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

/// Whether the array labels others.
pub(super) fn is_id(path: &str) -> bool {
    let name = last(path).to_lowercase();
    let word = name.rsplit(['_', ' ']).next().unwrap_or_default();
    ["id", "ids", "idx", "index", "indices"].contains(&word)
        || ["k", "n", "t", "time", "timestamp", "seed", "sensor", "user", "node"].contains(&&*name)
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
