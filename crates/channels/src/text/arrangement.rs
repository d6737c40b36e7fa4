//! Signs that a table is arranged otherwise than it is read.

use std::collections::HashSet;

use super::{
    names,
    select::{self, Selection},
    split::Separator,
    table::Table,
};
use crate::{ReadFault, ReadOptions, Unit, clock, error::excerpt, number};

/// Warnings about the `selection`, which is read in `unit`.
pub(super) fn check(
    table: &Table,
    selection: &Selection,
    unit: Unit,
    options: &ReadOptions,
) -> Result<Vec<String>, ReadFault> {
    let is_picked = options.columns.is_some();
    if selection.sources.len() == 1 {
        let long = long_format(table);
        if let (Some(cause), false) = (&long, is_picked) {
            let column = selection.columns.iter().map(|c| (c + 1).to_string()).collect::<Vec<_>>();
            return Err(ReadFault::Ambiguous(format!(
                "{cause}, or read all rows as one instance with --column {}",
                column.join(",")
            )));
        }
        return Ok([long, lone_heading(table), gap(table)].into_iter().flatten().collect());
    }
    let mut doubts = vec![named_rows(table, selection)];
    if !options.transpose && !options.table {
        doubts.push(sensors_in_rows(table));
    }
    let columns = &selection.columns;
    if !is_picked && (table.names.is_empty() || !names::is_known(table.name(columns[0]))) {
        let axis = axis(table, columns).or_else(|| clock_column(table, columns));
        doubts.push(axis.or_else(|| two_parts(table, columns, unit)));
    }
    if table.names.is_empty() && (options.transpose || options.table) {
        doubts.push(clock_row(table, columns));
    }
    Ok(doubts.into_iter().flatten().collect())
}

fn headed(table: &Table, is_named: fn(&str) -> bool) -> impl Iterator<Item = usize> {
    (0..table.names.len()).filter(move |&column| is_named(table.name(column)))
}

fn repeated<'a>(table: &'a Table, column: usize) -> Option<&'a str> {
    let mut seen = HashSet::new();
    table.column(column).find(|cell| !cell.is_empty() && !seen.insert(*cell))
}

/// A row for each sensor in each trial, which would be read as one large instance.
fn long_format(table: &Table) -> Option<String> {
    let varies = |&c: &usize| table.column(c).any(|cell| cell != table.rows[0].cell(c));
    let repeat = |column| Some((column, repeated(table, column)?));
    let trial = headed(table, names::is_trial_id).filter(varies).find_map(repeat);
    // Beside trials, `id` may only count the rows.
    let ids = headed(table, |name| name.eq_ignore_ascii_case("id")).filter(|_| trial.is_none());
    // One column without a repeat tells the sensors apart. Another may give their kinds.
    let sensors: Option<Vec<_>> =
        headed(table, names::is_sensor_id).chain(ids).map(repeat).collect();
    let (column, id) = sensors?.first().copied().or(trial)?;
    Some(format!(
        "{} repeats `{}`, so the rows seem to be of several instances; \
         pivot the table to one instance a row",
        table.labels(&[column]),
        excerpt(id)
    ))
}

/// The `0` with which pandas heads a series, or the count that some programs write first.
fn lone_heading(table: &Table) -> Option<String> {
    let [first, rest @ ..] = &table.rows[..] else { return None };
    (table.names.is_empty()
        && table.frame.width == 1
        && rest.len() > 2
        && (first.cell(0) == "0" || first.cell(0) == rest.len().to_string())
        && rest.iter().all(|row| number::whole(row.cell(0)).is_none()))
    .then(|| {
        format!(
            "`{}` on {} was read as a gain; if it is a heading or a count, put a name in its place",
            first.cell(0),
            table.frame.line(first.line)
        )
    })
}

/// An empty row that may be a missing cell of a sheet, or part a list from the settings beside it.
fn gap(table: &Table) -> Option<String> {
    let rest = &table.rows[1..];
    let row = rest.iter().find(|row| row.after_gap)?;
    let is_sheet = table.frame.separator == Separator::Sheet;
    let is_labelled = !number::is_meant_as_number(row.cell(row.indent()));
    let is_double_spaced = !is_sheet && rest.iter().all(|row| row.after_gap);
    ((is_labelled || (is_sheet && row.count() == 1)) && !is_double_spaced).then(|| {
        let line = table.frame.line(row.line);
        format!("the empty row above {line} was skipped, and both sides were read as one instance")
    })
}

/// Rows that start with names such as `distance` and `gain`, and so are no instances.
fn named_rows(table: &Table, selection: &Selection) -> Option<String> {
    let &column = selection.wordy.iter().find(|&&column| column == table.margin)?;
    // Sensors and trials may be lettered.
    let is_quantity = |cell: &&str| {
        *cell == "h"
            || (cell.len() > 1 && (names::is_about_gains(cell) || names::part(cell).is_some()))
    };
    let name = table.column(column).find(is_quantity)?;
    let is_unlike = |cell: &&str| {
        names::stem(cell) != names::stem(name) || names::part(cell) != names::part(name)
    };
    let other = table.column(column).find(is_unlike)?;
    Some(format!(
        "the rows `{}` and `{}` were both read as gains; if those are headings, put them above columns",
        excerpt(name),
        excerpt(other)
    ))
}

fn sensors_in_rows(table: &Table) -> Option<String> {
    let column = headed(table, names::is_sensor_id).find(|&c| repeated(table, c).is_none())?;
    (table.rows.len() > 1).then(|| {
        format!(
            "each row was read as an instance, but {} names a sensor in each; \
             if each column is an instance, use --transpose",
            table.labels(&[column])
        )
    })
}

/// A first column of times or frequencies.
fn axis(table: &Table, columns: &[usize]) -> Option<String> {
    let is_even = |column: usize| {
        let values: Option<Vec<_>> = table.column(column).map(number::real).collect();
        let values = values.unwrap_or_default();
        let steps: Vec<_> = values.windows(2).map(|pair| pair[1] - pair[0]).collect();
        // Enough slack for a clock's jitter, and for steps that were rounded.
        steps.len() > 2 && steps.iter().all(|step| (step - steps[0]).abs() < 0.05 * steps[0])
    };
    let [first, second, ..] = *columns else { return None };
    (is_even(first) && !is_even(second)).then(|| {
        format!(
            "{} rises in even steps, as times or frequencies do, but was read as gains; \
             pick the gains with --column",
            table.labels(&[first])
        )
    })
}

fn clock_column(table: &Table, columns: &[usize]) -> Option<String> {
    let clocks = select::clocks(table, columns);
    let rest = clock::without(columns.iter().copied(), &clocks);
    Some(clock::warning(&table.labels(clocks.get(..1)?), &rest, columns))
}

/// A first row of times, where each row is a sensor.
fn clock_row(table: &Table, columns: &[usize]) -> Option<String> {
    let at = &|row: usize, along: usize| select::level(table, row, columns[along]);
    let rows = clock::Lines { count: table.rows.len(), length: columns.len(), at };
    rows.clocks().contains(&0).then(|| {
        let line = table.frame.line(table.rows[0].line);
        format!("{line} may hold times or frequencies, but was read as gains; if so, delete it")
    })
}

fn two_parts(table: &Table, columns: &[usize], unit: Unit) -> Option<String> {
    let [_, second] = *columns else { return None };
    let has = |sign: f64| table.column(second).filter_map(number::real).any(|x| x * sign > 0.0);
    (unit == Unit::Amplitude && table.rows.len() > 2 && has(1.0) && has(-1.0)).then(|| {
        "its 2 columns were read as real gains; if they are real and imaginary parts, \
         head them `re` and `im`, and if the second is a phase, pick the first with --column"
            .to_owned()
    })
}
