//! Choosing the unit of a file's numbers, and doubting the choice.

use std::fmt;

use num_complex::Complex64;

use super::{
    names::{self, Hint},
    select::Selection,
    table::Table,
};
use crate::{ReadFault, Unit, number};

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
    warnings.extend(level_warning(table.name(first), &label));
    if matches!(hint(first), Hint::Silent | Hint::Says(Unit::Amplitude)) {
        warnings.extend(maybe_squared(table, selection));
    }
    match hint(first) {
        Hint::Says(unit) => Ok((unit, Origin::Header)),
        Hint::Silent => {
            warnings.extend(stated_nearby(table));
            Ok((Unit::Amplitude, Origin::Default))
        }
        Hint::Unclear => Err(unclear(format!("{label} may or may not be in dB"))),
    }
}

/// The unit that a heading or the name of a variable states, if any.
pub(crate) fn unit_of_heading(name: &str) -> Option<Unit> {
    match names::unit(name) {
        Hint::Says(unit) => Some(unit),
        Hint::Silent | Hint::Unclear => None,
    }
}

/// Whether a heading or the name of a variable hints at decibels, but does not state them.
pub(crate) fn is_unclear(name: &str) -> bool {
    names::unit(name) == Hint::Unclear
}

/// A warning, if `name`, which messages call `label`, is that of a received level.
pub(crate) fn level_warning(name: &str, label: &str) -> Option<String> {
    names::is_level(name).then(|| {
        format!(
            "{label} is a received level, read as a gain as if the sender's level were 0; \
             --as db confirms that"
        )
    })
}

/// A warning, if the numbers look as though they were not in `unit`, which the user may have `asked` for.
pub(crate) fn doubt(
    values: impl IntoIterator<Item = Complex64>,
    unit: Unit,
    asked: bool,
) -> Option<String> {
    let mut looks = Looks::default();
    looks.add(values);
    looks.doubt(unit, asked)
}

/// How many numbers lie in the ranges that decibels are known by.
#[derive(Default)]
pub(super) struct Looks {
    all: usize,
    below_zero: usize,
    far_below: usize,
    like_losses: usize,
}

impl Looks {
    pub(super) fn add(&mut self, values: impl IntoIterator<Item = Complex64>) {
        for h in values {
            self.all += 1;
            if h.im == 0.0 {
                self.below_zero += usize::from(h.re < 0.0);
                self.far_below += usize::from(h.re <= -3.0);
                self.like_losses += usize::from((20.0..=250.0).contains(&h.re));
            }
        }
    }

    pub(super) fn count(&self) -> usize {
        self.all
    }

    pub(super) fn doubt(&self, unit: Unit, asked: bool) -> Option<String> {
        let negative = self.below_zero == self.all || 2 * self.far_below > self.all;
        let large = self.like_losses == self.all;
        let (looks, remedy) = match unit {
            _ if self.all == 0 => return None,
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
}

/// A warning, if the only column of gains is named as programs name a square: `h2`, `mag2`.
fn maybe_squared(table: &Table, selection: &Selection) -> Option<String> {
    let [column] = selection.columns[..] else { return None };
    let stem = table.name(column).strip_suffix('2')?;
    let has_first = table.names.contains(&format!("{stem}1"));
    (!has_first && stem.ends_with(|c: char| c.is_alphabetic() || c == '_')).then(|| {
        let label = table.labels(&[column]);
        format!("{label} was read as amplitudes; if the 2 is a square, use --as power")
    })
}

/// A warning, if text above the table or beside its first row names a unit. It may speak of
/// something else.
fn stated_nearby(table: &Table) -> Option<String> {
    let comments = table.preamble.iter().flat_map(|record| &record.comments).chain(table.comments);
    let above = table.preamble.iter().map(|record| &record.text).chain(comments).rev();
    let first = &table.rows[0];
    let beside = (0..table.frame.width).filter(|&column| !number::is_number(first.cell(column)));
    let beside = beside.map(|column| (first.cell(column), "beside"));
    above.map(|text| (&**text, "above")).chain(beside).find_map(|(text, place)| {
        // With a number and no word of gains, as in `Power: 10 mW`, it is a setting.
        let is_of_gains = ["gain", "loss", "|h"].iter().any(|it| text.to_lowercase().contains(it));
        let has_number = text.replace("^2", "").contains(|c: char| c.is_ascii_digit());
        let unit = unit_of_heading(text)
            .filter(|&unit| unit != Unit::Amplitude && (is_of_gains || !has_number))?;
        Some(format!(
            "`{}` {place} the table suggests {}, but the numbers were read as amplitudes; \
             if it is right, use --as {unit}",
            super::table::quote(text),
            unit.in_words()
        ))
    })
}
