//! `aircomp sweep`

use std::path::PathBuf;
use std::slice;

use aircomp::crosscheck::figures::{csv_file, significant, table};
use aircomp::crosscheck::{Axis, Row, Sweep, Table, global, write_atomically};
use aircomp::{Answer, Data, Method, Model, Status};

use super::data::{Case, DataFlags, Inputs};
use super::destinations::Destinations;
use super::exit::{Exit, Failure};
use super::globality::RestartFlags;
use super::output::Output;
use super::plot::{self, PlotFlags};
use super::repeat::path_word;
use super::report::Tally;
use super::results::ResultFlags;
use super::setting::{Given, Notation, Setting};
use super::snapshot::SnapshotFlags;
use super::solve::{SolverFlag, cells, columns};
use super::{json, load, over};

/// Beyond this many rows, the report shows a selection in equal steps.
const MOST_ROWS: usize = 50;

#[derive(clap::Args)]
pub struct Arguments {
    /// A built-in model or an .air file
    model: PathBuf,
    /// What to vary: P=0.1:100:20:log (FROM:TO:COUNT), P=0dBm:30dBm:7, or K=1,2,5
    #[arg(long, value_name = "NAME=VALUES")]
    over: String,
    /// How to solve [default: the closed form where one applies, else kkt]
    #[arg(long)]
    solver: Option<SolverFlag>,
    #[command(flatten)]
    starts: RestartFlags,
    /// Write every row and variable to this file
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    #[command(flatten)]
    snapshot: SnapshotFlags,
    #[command(flatten)]
    results: ResultFlags,
    #[command(flatten)]
    data: DataFlags,
    #[command(flatten)]
    plot: PlotFlags,
    /// What to plot, such as g, b or b[2]; repeat it for more curves [default: objective]
    #[arg(long, value_name = "NAME", requires = "plot", help_heading = "Plot")]
    y: Vec<String>,
}

impl Arguments {
    pub fn run(self, out: &mut Output) -> Result<(), Failure> {
        let (model, axis) = (load::model(&self.model, out)?, over::axis(&self.over)?);
        let mut inputs = self.data.read(slice::from_ref(&model), out)?;
        let notation = over::notation(&self.over, slice::from_ref(&model), out);
        let (data, first) = fixed_data(&model, (&axis, notation), &mut inputs, out)?;
        let files = self.data.files().chain([&*self.model]).chain(self.snapshot.path());
        let mut taken = Destinations::beside(files);
        taken.reserve("--csv", self.csv.as_deref())?;
        taken.reserve("--plot", self.plot.path())?;
        self.results.open(&mut taken, out)?;
        // A swept size changes which entries there are.
        if self.plot.path().is_some() && !model.sizes().iter().any(|size| size == axis.name()) {
            plot::sweep::entries(first.layout(), &self.y)?;
        }
        let stored = self.snapshot.load()?;
        let results = self.sweep(axis).run_model(&model, &data)?;
        if let Some(csv) = &self.csv {
            write_atomically(csv, &csv_file(results.to_csv())).map_err(|cause| {
                Failure::Input(format!("cannot write {}: {cause}", csv.display()))
            })?;
        }
        let curves = || plot::sweep::curves(model.name(), &results, &self.y);
        self.plot.draw(Some(&self.over), curves, out)?;
        let outcome = self.snapshot.settle(stored, &results)?;

        // A snapshot records which rows are expected to be infeasible or unbounded.
        let exits = results.rows().iter().map(|row| Exit::from(row.status));
        exits
            .filter(|&exit| outcome.is_none() || exit != Exit::No)
            .for_each(|exit| out.record(exit));
        if outcome.as_ref().is_some_and(|outcome| outcome.is_changed) {
            out.record(Exit::No);
        }
        for row in results.rows() {
            self.results.deliver(out, || object(&first, &data, results.swept(), row))?;
        }
        if self.results.json {
            outcome.iter().for_each(|outcome| out.inform(outcome.text.trim_end()));
            return Ok(());
        }
        let Some(outcome) = outcome else {
            let description =
                inputs.describe_along(&first, Some((results.swept(), &range(&results))));
            return out.print(report(&model, &results, &description));
        };
        out.print(outcome.text + &failure(&model, &results))
    }

    fn sweep(&self, axis: Axis) -> Sweep {
        let sweep = Sweep::over(axis).seed(self.starts.seed);
        let sweep = self.starts.restarts.into_iter().fold(sweep, Sweep::restarts);
        match self.solver.map(Method::from) {
            Some(Method::Solver(solver)) => sweep.solver(solver),
            Some(Method::ClosedForm) => sweep.closed_form_only(),
            _ => sweep,
        }
    }
}

/// The data that stays as it is, and the instance at the first value.
fn fixed_data(
    model: &Model,
    (axis, notation): (&Axis, Notation),
    inputs: &mut Inputs,
    out: &mut Output,
) -> Result<(Data, Case), Failure> {
    inputs.refuse_stack("a sweep")?;
    let (name, count) = (axis.name(), inputs.count(model));
    if count > 1 {
        let cause = "a sweep takes one; pick it with --column, or use a file of one row";
        return Err(Failure::Input(format!(
            "the channel file holds {count} instances, and {cause}"
        )));
    }
    let (mut data, _) = inputs.data(model, 0)?;
    if data.get(name).is_some() {
        out.warn(format_args!("--over {name} wins over the value given for {name}"));
    }
    let is_size = model.sizes().iter().any(|size| size == name);
    let start = if is_size { axis.values()[0].round() } else { axis.values()[0] };
    let given = Given::Value(start.into(), notation);
    inputs.set(Setting { name: name.to_owned(), given, origin: "--over".to_owned() });
    let first = inputs.case(model, 0)?;
    first.instance.warnings().iter().for_each(|warning| out.warn(warning));
    // The flags may have settled a size that the data alone leaves open.
    if model.instance(&data.clone().with(name, start)).is_err() {
        for size in model.sizes() {
            first.instance.size(size).into_iter().for_each(|value| data.set(size, value));
        }
    }
    Ok((data, first))
}

fn object(first: &Case, data: &Data, swept: &str, row: &Row) -> Result<serde_json::Value, Failure> {
    let instance = first.instance.model().instance(&data.clone().with(swept, row.value))?;
    let mut answer = Answer::from(row);
    answer.global = (row.status == Status::Optimal).then(|| global(&instance, &row.x)).flatten();
    let parameters = json::parameters(&instance);
    let case =
        Case { instance, phases: first.phases.clone(), place: first.place.clone(), ..*first };
    let mut object = json::solved(&case, &answer);
    object["parameters"] = parameters;
    Ok(object)
}

/// The swept values, such as `from 0.1 to 100`.
fn range(results: &Table) -> String {
    let values = results.rows().iter().map(|row| row.value);
    let ends = [values.clone().fold(f64::NAN, f64::min), values.fold(f64::NAN, f64::max)];
    match ends.map(|end| significant(end, 6)) {
        [least, most] if least == most => format!("= {least}"),
        [least, most] => format!("from {least} to {most}"),
    }
}

fn report(model: &Model, results: &Table, description: &str) -> String {
    let (rows, mut tally) = (results.rows(), Tally::default());
    rows.iter().for_each(|row| tally.add(row.status.into(), &row.status.to_string()));
    let scalars = rows.iter().take(1).flat_map(|row| columns(&row.layout)).map(|it| it.name());
    let headings = [results.swept(), "status", "solver", "objective"].into_iter().chain(scalars);
    let mut lines = vec![headings.map(String::from).collect::<Vec<_>>()];
    let step = rows.len().div_ceil(MOST_ROWS);
    for (_, row) in rows.iter().enumerate().filter(|(at, _)| at % step == 0 || at + 1 == rows.len())
    {
        let leading = vec![significant(row.value, 6), row.status.to_string()];
        lines.push([leading, cells(&row.layout, &row.into())].concat());
    }
    let summary = tally.summary(&format!("values of {}", results.swept()));
    let mut text = format!("{}  {}, {summary}\n{description}\n\n", tally.word(), model.name());
    text += &table(&lines);
    if step > 1 {
        text += &format!("one row in {step} is shown; --csv and --json hold them all\n");
    }
    text.extend(plot::sweep::stand_ins(results).map(|note| format!("\n{note}\n")));
    text + &failure(model, results)
}

/// The line on the first row that has no optimum, with preference for one that is undecided.
fn failure(model: &Model, results: &Table) -> String {
    let mut failed = results.rows().iter().filter(|row| row.status != Status::Optimal);
    let undecided = failed.clone().find(|row| row.status == Status::NotConverged);
    let Some(row) = undecided.or_else(|| failed.next()) else { return String::new() };
    let (value, reason) = (significant(row.value, 6), row.reason.as_deref().unwrap_or_default());
    let advice = format!("; run `aircomp check {}`", path_word(model.name()));
    let advice = if row.solver.is_none() { &advice } else { "" };
    format!("\n{} at {} = {value}: {reason}{advice}\n", row.status, results.swept())
}
