//! The value of `--over`.

use aircomp::Model;
use aircomp::channels::parse_quantity;
use aircomp::crosscheck::Axis;

use super::data::units;
use super::exit::Failure;
use super::output::Output;
use super::setting::{self, Given, Notation};

const FORMS: &str = "write NAME=FROM:TO:COUNT[:log] or a list, such as P=0.1:100:20:log or P=1,2,5";

/// Reads `NAME=FROM:TO:COUNT[:log]` or `NAME=A,B,…`.
pub fn axis(text: &str) -> Result<Axis, Failure> {
    let refuse = |cause: &str| Failure::Input(format!("--over {text:.60}: {cause}"));
    let (name, values) = text.split_once('=').ok_or_else(|| refuse(FORMS))?;
    let (name, parts) = (name.trim(), values.split(':').map(str::trim).collect::<Vec<_>>());
    // As in `--set`, a channel in decibels is a power gain.
    let number = |text: &str| match Given::parse(name, text) {
        Ok(Given::Channels(gain, shape, _)) if shape.is_empty() => Ok(gain.amplitudes()[0]),
        _ => setting::number(text.trim()).map_err(|cause| refuse(&cause)),
    };
    let in_decibels = |text| matches!(parse_quantity(text), Ok(Some(it)) if it.was_in_decibels());
    Ok(match parts[..] {
        _ if name.is_empty() => return Err(refuse(FORMS)),
        [list] => {
            let entries = list.trim_start_matches('[').trim_end_matches(']').split(',');
            Axis::list(name, entries.map(number).collect::<Result<Vec<_>, _>>()?)?
        }
        [from, to, count] | [from, to, count, "log"] => {
            let count = count.parse().ok().filter(|count: &f64| count.fract() == 0.0);
            let count = count.ok_or_else(|| refuse("COUNT is the number of values, not a step"))?;
            let is_logarithmic = parts.len() == 4 || (in_decibels(from) && in_decibels(to));
            if !is_logarithmic && in_decibels(from) != in_decibels(to) {
                return Err(refuse("give both ends in decibels, or neither"));
            }
            let spaced = if is_logarithmic { Axis::logarithmic } else { Axis::linear };
            spaced(name, number(from)?, number(to)?, count as usize)?
        }
        _ => return Err(refuse(FORMS)),
    })
}

/// How the values are written. It warns if one of the `models` seems not to want them converted.
pub fn notation(text: &str, models: &[Model], out: &mut Output) -> Notation {
    let (name, values) = text.split_once('=').unwrap_or_default();
    let notation = Notation::of(values);
    let doubts = models.iter().filter_map(|it| units::doubt(it, name.trim(), notation, "--over"));
    doubts.for_each(|doubt| out.warn(doubt));
    notation
}
