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
    /// For `Infeasible`, whether it is shown that no point is feasible. Otherwise none was found.
    pub is_shown_infeasible: bool,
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
    /// Whether a closed form was tried first at each value.
    pub(crate) prefers_closed_form: bool,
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

    /// The rows whose numbers a solver gave in place of the closed form.
    #[doc(hidden)]
    pub fn stand_ins(&self) -> impl Iterator<Item = &Row> + Clone {
        let rows = self.rows.iter().filter(|row| row.solver.is_some() && row.has_point());
        rows.filter(|_| self.prefers_closed_form)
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
    /// that a row lacks is empty. If a solver stood in for the closed form, or the closed form gave
    /// numbers that are no optimum, a last column says whose each row's are.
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
        let is_wrong = |row: &Row| row.solver.is_none() && row.status != Status::Optimal;
        let has_sources = self.stand_ins().next().is_some() || self.rows.iter().any(is_wrong);
        let header = leading.into_iter().chain(columns.iter().map(String::as_str));
        let header = header.chain(has_sources.then_some("solver")).map(csv_text);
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
            if has_sources {
                text.extend([",", row.solver.map_or("closed-form", Solver::name)]);
            }
            text.push('\n');
        }
        text
    }
}
