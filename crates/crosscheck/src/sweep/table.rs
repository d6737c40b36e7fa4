//! The results of a sweep.

use aircomp_model::Value;
use aircomp_optim::{Layout, Solver, Status};

use crate::figures::{csv_text, exact};

/// The result for one value.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Row {
    /// The value of the swept name.
    pub value: f64,
    /// How the solve ended. A closed form that fails the KKT test is `NotConverged`.
    pub status: Status,
    /// Why the status is not `Optimal`.
    pub reason: Option<String>,
    /// For `Infeasible`, the constraints and bounds that cannot hold together.
    pub conflict: Vec<String>,
    /// The solver that gave the point, or none for the closed form.
    pub solver: Option<Solver>,
    /// The objective at `x`.
    pub objective: f64,
    /// Every variable, in the order of `layout`; none if the closed form is undefined.
    pub x: Vec<f64>,
    /// One for each constraint; none if the closed form is undefined.
    pub multipliers: Vec<f64>,
    /// The largest relative residual of the KKT conditions at `x`.
    pub residual: f64,
    /// The iterations, over all starts.
    pub iterations: usize,
    /// The number of starts tried.
    pub starts: usize,
    /// The time spent on solving.
    pub seconds: f64,
    /// The names and sizes, which differ between rows when a size is swept.
    pub layout: Layout,
}

impl Row {
    /// Whether the objective and the variables are a result: an optimum, or what a closed form
    /// gave, right or wrong. Where a solver that failed came to rest is not.
    pub fn has_point(&self) -> bool {
        self.status == Status::Optimal || (self.solver.is_none() && !self.x.is_empty())
    }

    /// The entries of a variable, if the row has a point.
    pub fn variable(&self, name: &str) -> Option<&[f64]> {
        let block = self.layout.variables().iter().find(|block| block.name() == name)?;
        self.x.get(block.range()).filter(|_| self.has_point())
    }
}

/// One row for each value of the swept name.
#[derive(Clone, Debug, PartialEq)]
pub struct Table {
    pub(crate) swept: String,
    pub(crate) data: Vec<(String, Value)>,
    pub(crate) rows: Vec<Row>,
}

impl Table {
    /// The name that was varied.
    pub fn swept(&self) -> &str {
        &self.swept
    }

    /// The rows, in the order of the axis.
    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// Records a datum that stayed fixed, so that a snapshot notices when it changes. The sweep of
    /// a model records its own.
    #[must_use]
    pub fn with_data(mut self, name: &str, value: impl Into<Value>) -> Self {
        self.data.retain(|(other, _)| other != name);
        self.data.push((name.to_owned(), value.into()));
        self
    }

    /// The swept value, the status, the objective and each variable, with all their digits. A cell
    /// that a row lacks is empty.
    pub fn to_csv(&self) -> String {
        let mut blocks: Vec<&aircomp_optim::Block> = Vec::new();
        for block in self.rows.iter().flat_map(|row| row.layout.variables()) {
            match blocks.iter_mut().find(|known| known.name() == block.name()) {
                Some(known) if known.range().len() < block.range().len() => *known = block,
                Some(_) => {}
                None => blocks.push(block),
            }
        }
        let entries = |block: &aircomp_optim::Block| -> Vec<String> {
            (0..block.range().len()).map(|offset| block.entry_name(offset)).collect()
        };
        let columns: Vec<String> = blocks.into_iter().flat_map(entries).collect();
        let leading = [self.swept.as_str(), "status", "objective"];
        let header = leading.into_iter().chain(columns.iter().map(String::as_str)).map(csv_text);
        let mut text = header.collect::<Vec<_>>().join(",") + "\n";
        for row in &self.rows {
            let names = row.layout.variables().iter().flat_map(entries);
            let cells: std::collections::HashMap<String, &f64> = names.zip(&row.x).collect();
            let variables = columns.iter().map(|column| cells.get(column).copied());
            text += &format!("{},{}", exact(row.value), row.status);
            for cell in [Some(&row.objective)].into_iter().chain(variables) {
                text.push(',');
                text.extend(
                    cell.filter(|it| row.has_point() && it.is_finite()).map(|&it| exact(it)),
                );
            }
            text.push('\n');
        }
        text
    }
}
