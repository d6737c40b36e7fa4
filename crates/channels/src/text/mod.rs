//! Delimited text and sheets: from bytes to records, to a table, to instances.
//!
//! The layout is decided from a sample of the first records. Every later row is held to it.

mod arrangement;
mod cells;
mod comments;
mod dialect;
mod footer;
mod grid;
mod header;
mod lines;
mod names;
mod prose;
mod records;
mod select;
mod split;
mod stream;
mod table;
pub(crate) mod units;

use std::sync::mpsc;

use crate::error::with_sheet;
use crate::{ChannelFile, ReadError, ReadOptions, number, source::Source, workbook::Sheet};
use {
    cells::RowReader,
    footer::Body,
    grid::{Grid, Layout},
    lines::Lines,
    records::{Record, Records},
    split::Separator,
    stream::Stream,
    table::{Row, Table},
};

pub(crate) use split::CELL_END;
pub(crate) use units::{doubt, unit_of_heading};

/// The sample ends at either limit, but holds at least `FEWEST_SAMPLED` records.
const SAMPLE_RECORDS: usize = 10_000;
const SAMPLE_BYTES: usize = 4 << 20;
const FEWEST_SAMPLED: usize = 4;

/// A text or a sheet, as records.
pub(crate) struct Document {
    records: Records,
    /// None until it is found.
    separator: Option<Separator>,
    /// The name of the sheet.
    sheet: Option<String>,
    skipped: Vec<String>,
    warnings: Vec<String>,
}

impl Document {
    pub(crate) fn of_text(source: Source) -> Result<Self, ReadError> {
        let mut records = records::of_text(Lines::new(source)?);
        let first = records.next().transpose()?;
        let separator = first.as_ref().and_then(|record| dialect::declared(&record.text));
        let records =
            Box::new(first.filter(|_| separator.is_none()).map(Ok).into_iter().chain(records));
        Ok(Self { records, separator, sheet: None, skipped: Vec::new(), warnings: Vec::new() })
    }

    pub(crate) fn of_sheet(Sheet { name, rows, skipped, warning }: Sheet) -> Self {
        Self {
            records: records::of_sheet(rows),
            separator: Some(Separator::Sheet),
            sheet: Some(name),
            skipped: Vec::from_iter(skipped),
            warnings: Vec::from_iter(warning),
        }
    }

    /// Every cell, with numbers spelt as Rust reads them.
    pub(crate) fn into_cells(self) -> Result<Vec<Vec<String>>, ReadError> {
        let records: Vec<_> = self.records.collect::<Result<_, _>>()?;
        let separator = self.separator.map_or_else(|| dialect::detect(&records), Ok)?;
        let rows: Vec<_> = records.iter().map(|record| Row::new(record, separator)).collect();
        cells::refuse_mixed_marks(&rows)?;
        // A row with no cell is pandas' `""`, and stays, as the missing value that it is.
        let cells =
            |row: &Row| row.filled().iter().map(|cell| number::respelt_cell(cell)).collect();
        let mut rows: Vec<Vec<String>> = rows.iter().map(cells).collect();
        let indent = |row: &Vec<String>| row.iter().take_while(|cell| cell.is_empty()).count();
        let margin = rows.iter().filter(|row| !row.is_empty()).map(indent).min().unwrap_or(0);
        rows.iter_mut().for_each(|row| drop(row.drain(..margin.min(row.len()))));
        Ok(rows)
    }

    pub(crate) fn read(self, name: &str, options: &ReadOptions) -> Result<ChannelFile, ReadError> {
        let sheet = self.sheet.clone();
        self.read_table(name, options).map_err(|error| error.in_sheet(sheet.as_deref()))
    }

    fn read_table(self, name: &str, options: &ReadOptions) -> Result<ChannelFile, ReadError> {
        let Self { records, separator, sheet, mut skipped, mut warnings } = self;
        let mut body = Body::new(records);
        let (sample, mut is_whole) = sample(&mut body)?;
        let separator = separator.map_or_else(|| dialect::detect(&sample), Ok)?;
        let table = Table::parse(&sample, separator, &mut warnings)?;
        let frame = table.frame;
        let selection = select::select(&table, options.columns.as_ref(), &mut warnings)?;
        let (unit, origin) = units::choose(&table, &selection, options.unit, &mut warnings)?;
        warnings.extend(arrangement::check(&table, &selection, unit, options)?);

        let rows = table.rows.len() + usize::from(!is_whole);
        let layout = Layout::of(rows, selection.sources.len(), options);
        let mut reader = RowReader::new(frame, &selection, unit);
        let mut grid = Grid::new(layout, &reader);
        table.rows.iter().try_for_each(|row| grid.push(row, &mut reader))?;
        reader.settle();
        if layout != Layout::ByRow {
            while let Some(record) = body.next()? {
                let row = Row::new(&record, separator);
                frame.check(&row, &record.text)?;
                grid.push(&row, &mut reader)?;
            }
            is_whole = true;
        }

        let doubt = doubt(grid.values.iter().copied(), unit, options.unit.is_some());
        let asked = doubt.is_none().then_some(options.unit.is_some());
        warnings.extend(doubt.into_iter().chain(reader.doubt()));
        if let Some(line) = grid.unlabelled_total().filter(|_| is_whole) {
            let line = frame.line(line);
            warnings.push(format!("{line} is the sum of those above, but was read as gains; if it is a total, delete it"));
        }
        if let Some(line) = frame.lines(body.doubtful_footer()).filter(|_| is_whole) {
            warnings.push(format!("{line} was skipped as a summary; if it is a sensor, rename it"));
        }
        skipped.extend(frame.lines(table.preamble));
        skipped.extend(reader.take_gaps());
        skipped.extend(frame.lines(body.footer()).filter(|_| is_whole));
        skipped.extend((!selection.skipped.is_empty()).then(|| table.labels(&selection.skipped)));
        let mut description = format!(
            "{}, from {}, as {} ({origin}){}",
            grid.describe(is_whole),
            selection.describe(&table),
            unit.in_words(),
            reader.notation()
        );
        if !skipped.is_empty() {
            description += &format!("; skipped {}", skipped.join(", and "));
        }

        let (file, name) = (name.to_owned(), with_sheet(name, sheet.as_deref()));
        let (total, (warn, late)) = (is_whole.then(|| grid.instances()), mpsc::channel());
        let first = grid.into_instances(name.clone(), reader.clone());
        let rest =
            (!is_whole).then(|| Stream { name: name.clone(), body, reader, asked, warnings: warn });
        let all = first.chain(rest.into_iter().flat_map(Stream::instances));
        let all = all.map(move |instance| {
            instance.map_err(|error| error.in_sheet(sheet.as_deref()).in_file(&file))
        });
        Ok(ChannelFile::new(&name, &description, unit, &warnings, total, all).warned_by(late))
    }
}

/// The first records, and whether they are all.
fn sample(body: &mut Body) -> Result<(Vec<Record>, bool), ReadError> {
    let (mut sample, mut bytes) = (Vec::new(), 0);
    while sample.len() < FEWEST_SAMPLED || (sample.len() < SAMPLE_RECORDS && bytes < SAMPLE_BYTES) {
        let Some(record) = body.next()? else { return Ok((sample, true)) };
        bytes += record.text.len();
        sample.push(record);
    }
    let is_whole = body.has_ended()?;
    Ok((sample, is_whole))
}
