//! What a column's heading says about the column.

use crate::Unit;

/// The words of a heading in lower case. Digits and a change to upper case end a word.
fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut previous = ' ';
    for c in name.replace("dBW", "Dbw").replace("dB", "Db").replace("mW", "Mw").chars() {
        if previous.is_lowercase() && c.is_uppercase() {
            spaced.push(' ');
        }
        spaced.push(if c.is_alphabetic() { c } else { ' ' });
        previous = c;
    }
    spaced.split_whitespace().map(str::to_lowercase).collect()
}

pub(super) fn is_among(word: &str, list: &str) -> bool {
    list.split(' ').any(|entry| entry == word)
}

fn has(name: &str, list: &str) -> bool {
    words(name).iter().any(|word| is_among(word, list))
}

/// Whether the column labels the rows. pandas leaves that heading empty.
pub(super) fn is_id(name: &str) -> bool {
    const COUNTED: &str = "k n i row sensor node user device client ue trial run draw sample \
                           instance realization realisation time timestamp date datetime day t \
                           seed slot frame packet snapshot iteration iter step epoch seq serial \
                           n° agent worker time_s time_ms time_us";
    let before_unit = name.split(['(', '[']).next().filter(|rest| !rest.is_empty());
    let name_only = before_unit.unwrap_or(name).trim_end_matches(['#', ' ']).to_lowercase();
    name_only.is_empty()
        || is_among(&name_only, COUNTED)
        || name_only.strip_suffix("id").is_some_and(|rest| is_among(rest, COUNTED))
        || words(name).last().is_some_and(|w| is_among(w, "id idx index no nr num number unnamed"))
}

/// Whether the heading is one of `nouns`, perhaps with `id` or the like.
fn is_id_of(name: &str, nouns: &str) -> bool {
    let is_noun = |word: &String| is_among(word.strip_suffix("id").unwrap_or(word), nouns);
    is_id(name) && words(name).first().is_some_and(is_noun)
}

pub(super) fn is_sensor_id(name: &str) -> bool {
    is_id_of(name, "sensor node user device client ue agent worker")
}

/// Whether rows that differ in this column are of different instances, where it repeats a value.
pub(super) fn is_trial_id(name: &str) -> bool {
    is_id_of(name, "k trial run draw instance realization realisation seed snapshot")
}

/// Whether the heading names a quantity that is measured beside gains.
pub(super) fn is_no_gain(name: &str) -> bool {
    !is_about_gains(name)
        && words(name)
            .first()
            .is_some_and(|word| is_among(word, "phase angle distance dist freq frequency"))
}

pub(super) fn is_about_gains(name: &str) -> bool {
    unit(name) != Hint::Silent || has(name, "h gain gains")
}

/// Whether a text is surely a heading, and no label of a row.
pub(super) fn is_known(name: &str) -> bool {
    is_id(name) || is_about_gains(name) || part(name).is_some() || has(name, "value values channel")
}

/// Whether a cell under a heading is the column's unit.
pub(super) fn is_unit(cell: &str) -> bool {
    const UNITS: &str = "- – — db dbm dbw dbi lin linear w mw v mv v/v m km cm s ms us µs ns hz khz \
                         mhz ghz deg rad ° % a.u. au unit units unitless";
    let is_bracketed =
        cell.starts_with(['(', '[']) && cell.ends_with([')', ']']) && cell.len() <= 16;
    let is_rule = cell.contains("--") && cell.chars().all(|c| matches!(c, '-' | ':'));
    is_bracketed || is_rule || is_among(&cell.to_lowercase(), UNITS)
}

/// The heading without its numbers and its `re` or `im`, so that `h1` is like `h2`.
pub(super) fn stem(name: &str) -> String {
    words(name).into_iter().filter(|word| part(word).is_none()).collect()
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Part {
    Real,
    Imaginary,
}

pub(super) fn part(name: &str) -> Option<Part> {
    if has(name, "re real") {
        Some(Part::Real)
    } else {
        has(name, "im imag imaginary").then_some(Part::Imaginary)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Hint {
    Silent,
    Says(Unit),
    /// A loss with no unit, or a "10 dB" that may be a setting and not the unit.
    Unclear,
}

pub(super) fn unit(name: &str) -> Hint {
    let lower = name.to_lowercase();
    let in_db = |word: &String| {
        word.ends_with("db") || word.starts_with("decibel") || is_among(word, "dbi dbc dbgain дб")
    };
    let joined: String = lower.chars().filter(|c| !" _{".contains(*c)).collect();
    let holds = |marks: &str| marks.split(' ').any(|mark| joined.contains(mark));
    let decibels = words(name).iter().any(in_db) || is_level(name) || holds("logmag");
    let loss = lower.contains("loss")
        || lower.contains("atten")
        || holds("dämpfung affaiblissement 损耗")
        || has(name, "pl pldb fspl");
    // `mag2` and `abs_2` may be the second of several, and so say nothing.
    let squared = holds("^2 **2 ² |2") || lower.contains("abs2") || has(name, "hsq magsq abssq");
    let is_power = |word: &String| word.ends_with("power") || word == "pwr";
    let after_number = |(at, _)| {
        let before = lower[..at].trim_end();
        let stem = before.trim_end_matches(|c: char| c.is_ascii_digit());
        // In `h1 dB`, the number is the sensor's.
        stem.len() < before.len()
            && !(stem.ends_with(char::is_alphabetic) && before.len() < at)
            && !is_among(before, "s21 s12")
    };
    let in_milliwatts = has(name, "mw") && !lower.match_indices("mw").any(after_number);
    match (decibels, loss) {
        _ if lower.match_indices("db").any(after_number) => Hint::Unclear,
        (true, _) if has(name, "not linear") => Hint::Unclear,
        (true, true) => Hint::Says(Unit::LossDb),
        (true, false) => Hint::Says(Unit::Db),
        (false, true) => Hint::Unclear,
        _ if has(name, "sqrt") => Hint::Says(Unit::Amplitude),
        _ if squared
            || in_milliwatts
            || words(name).iter().any(is_power)
            || has(name, "powers powergain pow sq squared") =>
        {
            Hint::Says(Unit::Power)
        }
        _ if has(name, "amplitude amplitudes magnitude mag abs") => Hint::Says(Unit::Amplitude),
        _ => Hint::Silent,
    }
}

/// Whether the column is a received level, which is a gain only up to the power sent.
pub(super) fn is_level(name: &str) -> bool {
    has(name, "rssi rsrp dbv dbuv dbµv")
        || words(name).iter().any(|w| w.ends_with("dbm") || w.ends_with("dbw"))
}
