//! Delimited text: from bytes to a table, and from the table to instances.

mod decode;
mod grid;
mod header;
mod names;
mod select;
mod split;
mod table;
mod units;

use crate::{ChannelFile, ReadError, ReadOptions};
use {grid::Grid, table::Table};

#[allow(unused_imports)]
pub(crate) use units::{doubt, unit_of_heading};

pub(crate) fn read(
    name: &str,
    bytes: &[u8],
    options: &ReadOptions,
) -> Result<ChannelFile, ReadError> {
    let mut warnings = Vec::new();
    let text = decode::decode(bytes)?;
    let table = Table::parse(&text, &mut warnings)?;
    let selection = select::select(&table, options.columns.as_ref(), &mut warnings)?;
    let (unit, origin) = units::choose(&table, &selection, options.unit, &mut warnings)?;
    let grid = Grid::read(&table, &selection, unit, options)?;
    warnings.extend(doubt(grid.values().iter().copied(), unit, options.unit.is_some()));

    let mut description = format!(
        "{}, from {}, as {} ({origin})",
        grid.describe(),
        selection.describe(&table),
        unit.in_words()
    );
    if grid.has_decimal_commas() {
        description += ", with decimal commas";
    }
    if !selection.skipped.is_empty() {
        description += &format!("; skipped {}", table.labels(&selection.skipped));
    }
    let total = Some(grid.instances());
    Ok(ChannelFile::new(name, &description, &warnings, total, grid.into_instances(name.to_owned())))
}
