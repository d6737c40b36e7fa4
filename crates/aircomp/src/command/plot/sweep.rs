//! The curves of a sweep.

use aircomp::Status;
use aircomp::crosscheck::{Row, Table};
use aircomp::optim::{Block, Layout};

use super::{Curves, gap_note};
use crate::command::exit::Failure;
use crate::command::figure::{Point, Series, Style};

const OBJECTIVE: &str = "objective";

/// A curve for each of the `wanted` quantities, or for the objective if there are none.
pub fn curves(model: &str, results: &Table, wanted: &[String]) -> Result<Curves, Failure> {
    let rows = results.rows();
    let largest = rows.iter().map(|row| &row.layout).max_by_key(|it| it.variable_count());
    let objective = [OBJECTIVE.to_owned()];
    let wanted = if wanted.is_empty() { &objective } else { wanted };
    let names = largest.map(|layout| entries(layout, wanted)).transpose()?.unwrap_or_default();
    let label = match stand_ins(results) {
        Some(_) if rows.iter().any(|row| row.solver.is_none()) => {
            format!("{model} (partly by a solver)")
        }
        Some(_) => format!("{model} (by a solver)"),
        None => model.to_owned(),
    };
    let curve = |(rank, name): (usize, &String)| {
        let points = rows.iter().filter_map(|row| match row.status {
            Status::Optimal => Some(Point::new(row.value, value(row, name)?)),
            _ => Some(Point::gap(row.value)),
        });
        Series::new(if names.len() == 1 { &label } else { name }, Style::nth(rank), points)
    };
    let gaps = [Status::Infeasible, Status::Unbounded, Status::NotConverged].map(|status| {
        let failed = rows.iter().filter(|row| row.status == status);
        gap_note(&status.to_string(), results.swept(), failed.map(|row| row.value))
    });
    Ok(Curves {
        swept: results.swept().to_owned(),
        quantity: wanted.join(", "),
        series: names.iter().enumerate().map(curve).collect(),
        notes: Vec::from_iter(stand_ins(results)),
        gaps: gaps.into_iter().flatten().collect(),
    })
}

/// Where the numbers are a solver's, though the model has a closed form.
pub fn stand_ins(results: &Table) -> Option<String> {
    let solver = results.stand_ins().next()?.solver?.name();
    let values = results.stand_ins().map(|row| row.value);
    gap_note(&format!("by {solver}, not the closed form,"), results.swept(), values)
}

/// The names of the scalars that `wanted` stands for.
pub fn entries(layout: &Layout, wanted: &[String]) -> Result<Vec<String>, Failure> {
    let mut found = Vec::new();
    for name in wanted {
        let is_wanted = |(block, entry): &(&Block, String)| {
            block.name() == name || entry.replace(' ', "") == name.replace(' ', "")
        };
        let all = layout.variables().iter().flat_map(|block| {
            (0..block.range().len()).map(move |offset| (block, block.entry_name(offset)))
        });
        let before = found.len();
        found.extend(all.filter(is_wanted).map(|(_, entry)| entry));
        found.extend((name == OBJECTIVE).then(|| name.clone()));
        if found.len() == before {
            let known: Vec<String> = layout.variables().iter().map(extent).collect();
            let known = known.join(", ");
            return Err(Failure::Input(format!("--y {name}: choose from {OBJECTIVE}, {known}")));
        }
    }
    if found.len() > Style::DISTINCT {
        return Err(Failure::Input(format!(
            "--y asks for {} curves, and a plot tells {} apart; name entries, as in --y '{}'",
            found.len(),
            Style::DISTINCT,
            found[Style::DISTINCT],
        )));
    }
    Ok(found)
}

fn extent(block: &Block) -> String {
    match block.range().len() {
        0 | 1 => block.name().to_owned(),
        count => {
            format!("{} ({} to {})", block.name(), block.entry_name(0), block.entry_name(count - 1))
        }
    }
}

/// None for an entry that the row lacks, as when a size is swept.
fn value(row: &Row, name: &str) -> Option<f64> {
    if name == OBJECTIVE {
        return Some(row.objective);
    }
    let block =
        row.layout.variables().iter().find(|it| name.split('[').next() == Some(it.name()))?;
    let offset = (0..block.range().len()).find(|&offset| block.entry_name(offset) == name)?;
    row.variable(block.name())?.get(offset).copied()
}
