//! The chosen cells as numbers, and their division into instances.

use num_complex::Complex64;

use super::{
    select::{Selection, Source},
    table::{Row, Table},
};
use crate::{
    Channels, Instance, ReadError, ReadFault, ReadOptions, Unit, error::excerpt, gains, number,
};

#[derive(Clone, Copy)]
enum Layout {
    Single,
    ByRow,
    ByColumn,
    /// One instance, with a row or a column for each sensor.
    Table {
        transposed: bool,
    },
}

/// Valid gains, row after row.
pub(super) struct Grid {
    values: Vec<Complex64>,
    lines: Vec<usize>,
    sources: Vec<Source>,
    unit: Unit,
    layout: Layout,
    decimal_mark: Option<char>,
}

impl Grid {
    pub(super) fn read(
        table: &Table,
        selection: &Selection,
        unit: Unit,
        options: &ReadOptions,
    ) -> Result<Self, ReadError> {
        let layout = match (table.rows.len(), selection.sources.len()) {
            _ if options.table => Layout::Table { transposed: options.transpose },
            (1, _) | (_, 1) => Layout::Single,
            _ if options.transpose => Layout::ByColumn,
            _ => Layout::ByRow,
        };
        let mut grid = Self {
            values: Vec::with_capacity(table.rows.len() * selection.sources.len()),
            lines: table.rows.iter().map(|row| row.line).collect(),
            sources: selection.sources.clone(),
            unit,
            layout,
            decimal_mark: None,
        };
        for row in &table.rows {
            for source in &selection.sources {
                let value = match source.im {
                    None => grid.cell(row, source.re, number::complex)?,
                    Some(im) => {
                        let real = |text: &str| number::real(text).map(Complex64::from);
                        let re = grid.cell(row, source.re, real)?.re;
                        Complex64::new(re, grid.cell(row, im, real)?.re)
                    }
                };
                gains::amplitude(value, unit).map_err(|fault| {
                    let text = excerpt(&row.cells[source.re]);
                    ReadFault::Gain(text, fault).in_cell(row.line, source.re)
                })?;
                grid.values.push(value);
            }
        }
        Ok(grid)
    }

    fn cell(
        &mut self,
        row: &Row,
        column: usize,
        parse: fn(&str) -> Option<Complex64>,
    ) -> Result<Complex64, ReadError> {
        let text = &*row.cells[column];
        let mark = text.chars().find(|c| matches!(c, '.' | ','));
        let fault = match parse(text) {
            None if text.is_empty() => ReadFault::MissingCell,
            None => ReadFault::NotANumber(excerpt(text)),
            Some(value) if !value.is_finite() => {
                ReadFault::Gain(excerpt(text), gains::GainFault::NotFinite)
            }
            // One of the two marks may group thousands.
            Some(_) if mark.is_some_and(|mark| *self.decimal_mark.get_or_insert(mark) != mark) => {
                let text = excerpt(text);
                ReadFault::Ambiguous(format!(
                    "`{text}` has another decimal mark than earlier cells"
                ))
            }
            Some(value) => return Ok(value),
        };
        Err(fault.in_cell(row.line, column))
    }

    pub(super) fn values(&self) -> &[Complex64] {
        &self.values
    }

    pub(super) fn has_decimal_commas(&self) -> bool {
        self.decimal_mark == Some(',')
    }

    pub(super) fn instances(&self) -> usize {
        match self.layout {
            Layout::Single | Layout::Table { .. } => 1,
            Layout::ByRow => self.lines.len(),
            Layout::ByColumn => self.sources.len(),
        }
    }

    fn table(&self) -> Option<[usize; 2]> {
        let Layout::Table { transposed } = self.layout else { return None };
        let (rows, columns) = (self.lines.len(), self.sources.len());
        Some(if transposed { [columns, rows] } else { [rows, columns] })
    }

    pub(super) fn describe(&self) -> String {
        let (count, sensors) = (self.instances(), self.values.len() / self.instances());
        match self.layout {
            Layout::Single => format!("1 instance of K = {sensors}"),
            Layout::ByRow => format!("{count} instances of K = {sensors}, one a row"),
            Layout::ByColumn => format!("{count} instances of K = {sensors}, one a column"),
            Layout::Table { transposed } => {
                let [sensors, each] = self.table().unwrap_or_default();
                let line = if transposed { "column" } else { "row" };
                format!("1 instance of {sensors} × {each}, one sensor a {line}")
            }
        }
    }

    pub(super) fn into_instances(
        mut self,
        name: String,
    ) -> impl Iterator<Item = Result<Instance, ReadError>> {
        if let Layout::Table { transposed: true } = self.layout {
            let width = self.sources.len();
            let column = |at: usize| self.values[at..].iter().copied().step_by(width);
            self.values = (0..width).flat_map(column).collect();
        }
        (0..self.instances()).map(move |n| {
            let width = self.sources.len();
            let (values, step, place) = match self.layout {
                Layout::Single | Layout::Table { .. } => (&self.values[..], 1, name.clone()),
                Layout::ByRow => (
                    &self.values[n * width..][..width],
                    1,
                    format!("{name}, row {}", self.lines[n]),
                ),
                Layout::ByColumn => {
                    (&self.values[n..], width, format!("{name}, column {}", self.sources[n].re + 1))
                }
            };
            match Channels::convert(values.iter().copied().step_by(step), self.unit) {
                Ok(channels) => Ok(Instance { channels, place, table: self.table() }),
                Err(error) => {
                    Err(ReadError::from(ReadFault::Malformed(error.to_string())).in_file(&place))
                }
            }
        })
    }
}
