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

/// The unit that a heading or the name of a variable states, if any.
#[allow(dead_code)]
pub(crate) fn unit_of_heading(name: &str) -> Option<Unit> {
    match names::unit(name) {
        Hint::Says(unit) => Some(unit),
        Hint::Silent | Hint::Unclear => None,
    }
}

/// A warning, if the numbers look as though they were not in `unit`, which the user may have `asked` for.
pub(crate) fn doubt(
    values: impl IntoIterator<Item = Complex64>,
    unit: Unit,
    asked: bool,
) -> Option<String> {
    let (mut all, mut below_zero, mut far_below, mut like_losses) = (0usize, 0, 0, 0);
    for h in values {
        all += 1;
        if h.im == 0.0 {
            below_zero += usize::from(h.re < 0.0);
            far_below += usize::from(h.re <= -3.0);
            like_losses += usize::from((20.0..=250.0).contains(&h.re));
        }
    }
    let negative = all > 0 && (below_zero == all || 2 * far_below > all);
    let large = all > 0 && like_losses == all;
    let (looks, remedy) = match unit {
        Unit::Amplitude | Unit::Power if asked => return None,
        Unit::Amplitude | Unit::LossDb if negative => ("gains in dB", Unit::Db),
        Unit::Amplitude | Unit::Power | Unit::Db if large => ("losses in dB", Unit::LossDb),
        _ => return None,
    };
    Some(format!(
        "the numbers look like {looks}, but were read as {}; if they are, use --as {remedy}",
        unit.in_words()
    ))
}
