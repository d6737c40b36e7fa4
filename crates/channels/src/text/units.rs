//! Choosing the unit of a file's numbers, and doubting the choice.

use std::fmt;

use num_complex::Complex64;

use super::{
    names::{self, Hint},
    select::Selection,
    table::Table,
};
use crate::{ReadFault, Unit};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Origin {
    Asked,
    Header,
    Default,
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Asked => "by --as",
            Self::Header => "by the header",
            Self::Default => "by default",
        })
    }
}

pub(super) fn choose(
    table: &Table,
    selection: &Selection,
    asked: Option<Unit>,
    warnings: &mut Vec<String>,
) -> Result<(Unit, Origin), ReadFault> {
    let columns = &selection.columns;
    let hint = |column: usize| names::unit(table.name(column));
    let first = columns[0];
    if let Some(unit) = asked {
        let differs = |&&c: &&usize| matches!(hint(c), Hint::Says(other) if other != unit);
        if let Some(&column) = columns.iter().find(differs) {
            let label = table.labels(&[column]);
            warnings.push(format!("--as {unit} overrides the unit in the heading of {label}"));
        }
        return Ok((unit, Origin::Asked));
    }
    let unclear = |cause: String| {
        ReadFault::Ambiguous(format!("{cause}; give the unit with --as amplitude|power|db|loss-db"))
    };
    if let Some(&other) = columns.iter().find(|&&column| hint(column) != hint(first)) {
        return Err(unclear(format!("{} differ in unit", table.labels(&[first, other]))));
    }
    let label = table.labels(&[first]);
    if names::is_level(table.name(first)) {
        warnings.push(format!(
            "{label} is a received level, read as a gain as if the sender's level were 0; \
             --as db confirms that"
        ));
    }
    match hint(first) {
        Hint::Says(unit) => Ok((unit, Origin::Header)),
        Hint::Silent => Ok((Unit::Amplitude, Origin::Default)),
        Hint::Unclear => Err(unclear(format!("{label} may or may not be in dB"))),
    }
}

/// A warning, if the numbers look as though they were in another unit.
pub(super) fn doubt(values: &[Complex64], unit: Unit, origin: Origin) -> Option<String> {
    let share = |test: fn(f64) -> bool| {
        values.iter().filter(|h| h.im == 0.0 && test(h.re)).count() as f64 / values.len() as f64
    };
    let negative = share(|x| x < 0.0) == 1.0 || share(|x| x <= -3.0) > 0.5;
    let large = share(|x| (20.0..=250.0).contains(&x)) == 1.0;
    let (looks, remedy) = match unit {
        Unit::Amplitude | Unit::Power if origin == Origin::Asked => return None,
        Unit::Amplitude | Unit::LossDb if negative => ("gains in dB", Unit::Db),
        Unit::Amplitude | Unit::Power | Unit::Db if large => ("losses in dB", Unit::LossDb),
        _ => return None,
    };
    Some(format!(
        "the numbers look like {looks}, but were read as {}; if they are, use --as {remedy}",
        unit.in_words()
    ))
}
