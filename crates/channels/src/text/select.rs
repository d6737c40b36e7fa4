//! Choosing the columns that hold gains.

use super::{
    names::{self, Part},
    split::Separator,
    table::Table,
};
use crate::{Columns, ReadFault, clock, number};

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
    /// The columns left out only because they hold no number.
    pub(super) wordy: Vec<usize>,
}

impl Selection {
    pub(super) fn describe(&self, table: &Table) -> String {
        let adjacent = self.columns.windows(2).all(|pair| pair[1] == pair[0] + 1);
        match self.columns[..] {
            [first, _, .., last] if adjacent => {
                format!("columns {} to {}", table.frame.column(first), table.frame.column(last))
            }
            _ => table.labels(&self.columns),
        }
    }
}

pub(super) fn select(
    table: &Table,
    asked: Option<&Columns>,
    warnings: &mut Vec<String>,
) -> Result<Selection, ReadFault> {
    let (columns, mut skipped) = match asked {
        Some(asked) => {
            let columns = asked.resolve(&table.names, table.frame.width)?;
            let is_id = |&&c: &&usize| !table.names.is_empty() && names::is_id(table.meaning(c));
            if let Some(&id) = columns.iter().find(is_id) {
                let label = table.labels(&[id]);
                warnings.push(format!("--column picks {label}, which is named like an id"));
            }
            (columns, Vec::new())
        }
        None if table.names.is_empty() => unnamed(table)?,
        None => by_name(table).map(|(kept, skipped)| (in_order(table, kept), skipped))?,
    };
    let is_wordy = |&c: &usize| table.name(c).is_empty() || !names::is_id(table.name(c));
    let wordy =
        skipped.iter().copied().filter(is_wordy).filter(|&c| !is_numeric(table, c)).collect();
    skipped.retain(|&column| column >= table.margin || table.frame.separator != Separator::Sheet);
    Ok(Selection { sources: pair(table, &columns)?, columns, skipped, wordy })
}

fn is_numeric(table: &Table, column: usize) -> bool {
    table.column(column).any(number::is_number)
}

/// The columns between any of labels or dates, unless one looks like an id; and those skipped.
fn unnamed(table: &Table) -> Result<(Vec<usize>, Vec<usize>), ReadFault> {
    let width = table.frame.width;
    // In a single row, text may be a slip.
    let is_label = |&c: &usize| match table.rows.len() {
        1 if c >= table.margin || table.frame.separator != Separator::Sheet => {
            table.column(c).all(number::is_date_or_time)
        }
        _ => !table.column(c).any(number::is_meant_as_number),
    };
    let numeric: Vec<_> = (0..width).filter(|c| !is_label(c)).collect();
    refuse_ids(table, &numeric)?;
    let gains = numeric.first().map_or(0, |&c| c)..numeric.last().map_or(width, |&c| c + 1);
    Ok((0..width).partition(|c| gains.contains(c)))
}

/// Refuses `columns` if those at either edge look like ids.
fn refuse_ids(table: &Table, columns: &[usize]) -> Result<(), ReadFault> {
    if columns.len() == 1 || table.rows.len() == 1 {
        return Ok(());
    }
    let is_id = |column: &&usize| looks_like_an_id(table, **column, columns);
    // A column of one whole number, such as that of a single run, may stand before the ids.
    let is_whole = |column: &&usize| table.column(**column).all(|it| number::whole(it).is_some());
    let is_fixed = |column: &&usize| {
        is_whole(column) && table.column(**column).all(|it| it == table.rows[0].cell(**column))
    };
    let fixed = columns.iter().take_while(is_fixed).count();
    let ids = columns[fixed..].iter().take_while(is_id).count();
    let leading = if ids > 0 { fixed + ids } else { 0 }.min(columns.len().saturating_sub(1));
    let (id, rest) = match columns {
        _ if leading > 0 => (&columns[fixed], &columns[leading..]),
        [rest @ .., last] if is_id(&last) => (last, rest),
        _ => return Ok(()),
    };
    let rest = clock::without(rest.iter().copied(), &clocks(table, rest));
    Err(ReadFault::Ambiguous(format!(
        "{} looks like an id or a distance, not like gains; \
         leave it out with --column {}, or read it with --column {}",
        table.labels(&[*id]),
        clock::picking(&rest),
        clock::picking(columns)
    )))
}

/// Those of `columns` that look like clocks.
pub(super) fn clocks(table: &Table, columns: &[usize]) -> Vec<usize> {
    let at = &|line: usize, row: usize| level(table, row, columns[line]);
    let lines = clock::Lines { count: columns.len(), length: table.rows.len(), at };
    lines.clocks().into_iter().map(|line| columns[line]).collect()
}

/// A cell as [`clock::Lines`] takes it.
pub(super) fn level(table: &Table, row: usize, column: usize) -> f64 {
    let cell = table.rows[row].cell(column);
    let gain = number::complex(cell).or_else(|| number::complex(&number::ungrouped(cell)?.0));
    gain.map_or(f64::NAN, clock::level)
}

/// Whole numbers that count the rows, or that stand beside numbers of another kind.
fn looks_like_an_id(table: &Table, column: usize, among: &[usize]) -> bool {
    /// In fewer rows, whole numbers may well be gains that someone typed.
    const MANY_ROWS: usize = 4;
    let whole = number::whole;
    let Some(ids) = table.column(column).map(whole).collect::<Option<Vec<_>>>() else {
        return false;
    };
    let steps = || ids.windows(2).map(|pair| pair[1] - pair[0]);
    let is_long = ids.len() >= MANY_ROWS;
    let is_unlike = |&other: &usize| table.column(other).any(|cell| whole(cell).is_none());
    let others = || among.iter().filter(|&&other| other != column);
    ((ids[0] <= 1.0 || is_long) && steps().all(|step| step == 1.0))
        || (steps().all(|step| step != 0.0) && others().all(is_unlike))
        || (is_long && steps().any(|step| step != 0.0) && others().any(is_unlike))
}

/// Whether the column holds 0, 1, 2, …, as pandas' index does wherever it has been moved.
fn counts_the_rows(table: &Table, column: usize) -> bool {
    table.rows.len() > 2
        && table.column(column).zip(0u32..).all(|(it, row)| number::whole(it) == Some(row.into()))
}

/// The columns that are neither ids nor text, if they are named alike; and those skipped.
fn by_name(table: &Table) -> Result<(Vec<usize>, Vec<usize>), ReadFault> {
    let is_id = |c: usize| {
        names::is_id(table.meaning(c))
            && (c <= table.margin || !table.name(c).is_empty() || counts_the_rows(table, c))
    };
    let is_numeric = |c: usize| is_numeric(table, c);
    let width = table.frame.width;
    let stem = |c: usize| names::stem(table.meaning(c));
    let numeric = (0..width).find(|&c| !is_id(c) && is_numeric(c)).map(stem);
    // Text under a heading for gains is a fault to report, not a label to skip.
    let is_about_gains = |c: usize| names::is_about_gains(table.name(c));
    let names_gains = (0..width).any(|c| !is_id(c) && is_about_gains(c));
    let should_be_numeric = |c: usize| match &numeric {
        Some(numeric) => *numeric == stem(c) || is_about_gains(c),
        None => is_about_gains(c) || !names_gains,
    };
    let (kept, skipped): (Vec<_>, Vec<_>) =
        (0..width).partition(|&c| !is_id(c) && (is_numeric(c) || should_be_numeric(c)));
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
        [first, ..] if names::is_no_gain(table.name(first)) => Err(ReadFault::Ambiguous(format!(
            "{} is not named like gains; if it holds them, pick it with --column",
            table.labels(&[first])
        ))),
        // Names such as `Var1` and `Var2` do not tell an id from a gain.
        [first, ..]
            if !names::is_known(table.name(first))
                || table.name(first).parse::<usize>().is_ok()
                || table.name(first).is_empty() =>
        {
            refuse_ids(table, &kept).map(|()| (kept, skipped))
        }
        _ => Ok((kept, skipped)),
    }
}

/// The columns by their numbers, if their headings count the sensors: `h1`, `h10`, `h2` as sorted text.
fn in_order(table: &Table, columns: Vec<usize>) -> Vec<usize> {
    let number = |&c: &usize| {
        table.name(c).trim_matches(|c: char| !c.is_ascii_digit()).parse::<usize>().ok()
    };
    let mut sorted = columns.clone();
    sorted.sort_by_cached_key(number);
    let numbers = sorted.iter().map(number).collect::<Option<Vec<_>>>();
    let counts = |all: Vec<usize>| all[0] <= 1 && all.windows(2).all(|pair| pair[1] - pair[0] <= 1);
    if numbers.is_some_and(counts) { sorted } else { columns }
}

/// Joins each real part to its imaginary part.
fn pair(table: &Table, columns: &[usize]) -> Result<Vec<Source>, ReadFault> {
    let with = |part: Part| -> Vec<usize> {
        columns.iter().copied().filter(|&c| names::part(table.meaning(c)) == Some(part)).collect()
    };
    let (re, im) = (with(Part::Real), with(Part::Imaginary));
    if re.is_empty() && im.is_empty() {
        return Ok(columns.iter().map(|&re| Source { re, im: None }).collect());
    }
    let key = |c: usize| {
        (names::stem(table.meaning(c)), table.name(c).replace(|c: char| !c.is_numeric(), ""))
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
