//! Choosing the columns that hold gains.

use super::{
    names::{self, Part},
    table::Table,
};
use crate::{Columns, ReadFault, number};

/// The column of a gain, or the two columns of a complex one.
#[derive(Clone, Copy)]
pub(super) struct Source {
    pub(super) re: usize,
    pub(super) im: Option<usize>,
}

pub(super) struct Selection {
    /// At least one.
    pub(super) columns: Vec<usize>,
    pub(super) sources: Vec<Source>,
    /// Columns left out without the user's asking.
    pub(super) skipped: Vec<usize>,
}

impl Selection {
    pub(super) fn describe(&self, table: &Table) -> String {
        let adjacent = self.columns.windows(2).all(|pair| pair[1] == pair[0] + 1);
        match self.columns[..] {
            [first, _, .., last] if adjacent => format!("columns {} to {}", first + 1, last + 1),
            _ => table.labels(&self.columns),
        }
    }
}

pub(super) fn select(
    table: &Table,
    asked: Option<&Columns>,
    warnings: &mut Vec<String>,
) -> Result<Selection, ReadFault> {
    let (columns, skipped) = match asked {
        Some(asked) => {
            let columns = asked.resolve(&table.names, table.width)?;
            let is_id = |&&c: &&usize| !table.names.is_empty() && names::is_id(table.name(c));
            if let Some(&id) = columns.iter().find(is_id) {
                let label = table.labels(&[id]);
                warnings.push(format!("--column picks {label}, which is named like an id"));
            }
            (columns, Vec::new())
        }
        None if table.names.is_empty() => (unnamed(table)?, Vec::new()),
        None => by_name(table)?,
    };
    Ok(Selection { sources: pair(table, &columns)?, columns, skipped })
}

/// Every column, unless one at an edge looks like an id.
fn unnamed(table: &Table) -> Result<Vec<usize>, ReadFault> {
    let width = table.width;
    if width > 1 && table.rows.len() > 1 {
        for (column, rest) in [(0, (2, width)), (width - 1, (1, width - 1))] {
            if looks_like_an_id(table, column) {
                let rest =
                    if width == 2 { rest.0.to_string() } else { format!("{}:{}", rest.0, rest.1) };
                return Err(ReadFault::Ambiguous(format!(
                    "column {} looks like an id or a distance, not like gains; \
                     leave it out with --column {rest}, or read it with --column 1:{width}",
                    column + 1
                )));
            }
        }
    }
    Ok((0..width).collect())
}

/// Whole numbers that count the rows, or that stand beside numbers of another kind.
fn looks_like_an_id(table: &Table, column: usize) -> bool {
    let whole = |cell: &str| number::real(cell).filter(|x| *x >= 0.0 && x.fract() == 0.0);
    let Some(ids) = table.column(column).map(whole).collect::<Option<Vec<_>>>() else {
        return false;
    };
    let steps = || ids.windows(2).map(|pair| pair[1] - pair[0]);
    let counts = ids[0] <= 1.0 && steps().all(|step| step == 1.0);
    let unlike_the_rest = (0..table.width)
        .filter(|&other| other != column)
        .all(|other| table.column(other).any(|cell| whole(cell).is_none()));
    counts || (unlike_the_rest && steps().all(|step| step != 0.0))
}

/// The columns that are neither ids nor text, if they are named alike; and those skipped.
fn by_name(table: &Table) -> Result<(Vec<usize>, Vec<usize>), ReadFault> {
    let is_id = |c: usize| names::is_id(table.name(c)) && (c == 0 || !table.name(c).is_empty());
    let is_numeric = |c: usize| table.column(c).any(|cell| number::complex(cell).is_some());
    let stem = |c: usize| names::stem(table.name(c));
    let numeric = (0..table.width).find(|&c| !is_id(c) && is_numeric(c)).map(stem);
    // Text under a heading for gains is a fault to report, not a label to skip.
    let should_be_numeric = |c: usize| {
        numeric.as_ref().is_none_or(|numeric| *numeric == stem(c))
            || names::is_about_gains(table.name(c))
    };
    let (kept, skipped): (Vec<_>, Vec<_>) =
        (0..table.width).partition(|&c| !is_id(c) && (is_numeric(c) || should_be_numeric(c)));
    match kept[..] {
        [] => Err(ReadFault::Ambiguous(format!(
            "holds only ids, in {}; if those are gains, pick them with --column",
            table.labels(&skipped)
        ))),
        [first, ..] if numeric.is_some() && kept.iter().any(|&c| stem(c) != stem(first)) => {
            Err(ReadFault::Ambiguous(format!(
                "{} have unlike names; pick the gains with --column",
                table.labels(&kept)
            )))
        }
        _ => Ok((kept, skipped)),
    }
}

/// Joins each real part to its imaginary part.
fn pair(table: &Table, columns: &[usize]) -> Result<Vec<Source>, ReadFault> {
    let with = |part: Part| -> Vec<usize> {
        columns.iter().copied().filter(|&c| names::part(table.name(c)) == Some(part)).collect()
    };
    let (re, im) = (with(Part::Real), with(Part::Imaginary));
    if re.is_empty() && im.is_empty() {
        return Ok(columns.iter().map(|&re| Source { re, im: None }).collect());
    }
    let key = |c: usize| {
        (names::stem(table.name(c)), table.name(c).replace(|c: char| !c.is_numeric(), ""))
    };
    let matched = re.len() == im.len()
        && re.len() + im.len() == columns.len()
        && re.iter().zip(&im).all(|(&re, &im)| key(re) == key(im));
    if !matched {
        return Err(ReadFault::Ambiguous(format!(
            "the real and imaginary parts in {} do not pair up; \
             pick both parts of each gain with --column",
            table.labels(columns)
        )));
    }
    Ok(re.into_iter().zip(im).map(|(re, im)| Source { re, im: Some(im) }).collect())
}
