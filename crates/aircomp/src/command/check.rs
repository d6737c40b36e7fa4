//! `aircomp check`

use std::path::PathBuf;

use aircomp::crosscheck::figures::{magnitude, significant};
use aircomp::optim::NoCandidate;
use aircomp::{Check, Model, Report, Solver, Status};

use super::batch::each_case;
use super::data::{Case, DataFlags, Inputs};
use super::exit::{Exit, Failure};
use super::output::Output;
use super::report::{self, Section};
use super::rows::Rows;
use super::{json, load};

#[derive(clap::Args)]
pub struct Arguments {
    /// Built-in models, .air files, or folders of them
    #[arg(value_name = "MODEL", required = true)]
    models: Vec<PathBuf>,
    /// How far two values of the objective may differ, relatively
    #[arg(long, default_value = "1e-6", value_parser = tolerance, allow_hyphen_values = true)]
    tolerance: f64,
    /// Print one JSON object for each instance
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    data: DataFlags,
}

fn tolerance(text: &str) -> Result<f64, String> {
    let within = text.parse().ok().filter(|&value: &f64| value > 0.0 && value < 1.0);
    within.ok_or_else(|| "a tolerance is a number above 0 and below 1, such as 1e-6".to_owned())
}

impl Arguments {
    pub fn run(self, out: &mut Output) -> Result<(), Failure> {
        let models = load::models(&self.models)?;
        let inputs = self.data.read(&models, out)?;
        // Data that does not fit the last model is refused before any work on the first.
        models.iter().try_for_each(|model| inputs.case(model, 0).map(drop))?;
        let mut sections = Vec::new();
        for model in &models {
            sections.extend(self.on_given_data(model, &inputs, out)?);
        }
        report::print(&sections, out)
    }

    fn check(&self) -> Check {
        Check::default().tolerance(self.tolerance)
    }

    /// Checks each instance, and returns the report, unless the results went out as JSON.
    fn on_given_data(
        &self,
        model: &Model,
        inputs: &Inputs,
        out: &mut Output,
    ) -> Result<Option<Section>, Failure> {
        let (check, count) = (self.check(), inputs.count(model));
        let mut rows = Rows::new(count, &["verdict", "closed form", "kkt", "argmin", "gap"]);
        let (mut single, mut description, mut without_formula) = (None, None, 0);
        let work = |case: &Case| check.run(&case.instance, &case.instance);
        each_case(inputs, model, out, work, |out, case, report| {
            let exit = Exit::from(&report);
            out.record(exit);
            if self.json {
                return out.line(json::checked(&case, &report));
            }
            let description = description.get_or_insert_with(|| inputs.describe(&case));
            without_formula += usize::from(compares_solvers_alone(&report));
            if count == 1 {
                single = Some(section(&case, &report, description));
            } else {
                rows.add(&case, (exit, &word(&report)), || cells(&report), || report.findings());
            }
            Ok(())
        })?;
        let many = |description: String| {
            let mut section = rows.finish(&description, &[]);
            if without_formula > 0 {
                section.subject += &format!(" (on {without_formula}, {SOLVERS_ALONE})");
            }
            section
        };
        Ok(single.or_else(|| description.map(many)))
    }
}

/// Stands in the first line, lest `agree` be read as support for a formula.
const SOLVERS_ALONE: &str = "no closed form applies, so only the solvers are compared";

fn compares_solvers_alone(report: &Report) -> bool {
    matches!(report.closed_form, Err(NoCandidate::Absent | NoCandidate::NotApplicable(_)))
        && !report.is_infeasible_or_unbounded()
}

/// The verdict; but that a problem has no optimum says more than `undecided`.
fn word(report: &Report) -> String {
    if !report.is_infeasible_or_unbounded() {
        return report.verdict.to_string();
    }
    let is_unbounded = report.solutions.iter().any(|(_, found)| found.status == Status::Unbounded);
    if is_unbounded { Status::Unbounded } else { Status::Infeasible }.to_string()
}

fn section(case: &Case, report: &Report, description: &str) -> Section {
    let mut subject = report::subject(&case.instance);
    if compares_solvers_alone(report) {
        subject += &format!(" ({SOLVERS_ALONE})");
    }
    let body = format!("{description}\n{}\n{}", report::phases(case), report.details());
    Section { exit: report.into(), word: word(report), subject, body }
}

fn cells(report: &Report) -> Vec<String> {
    let closed_form = match &report.closed_form {
        Ok(examined) => significant(examined.analysis.objective, 10),
        Err(NoCandidate::Undefined(_)) => "undefined".to_owned(),
        Err(_) => "-".to_owned(),
    };
    let solved = |wanted: Solver| match report.solutions.iter().find(|entry| entry.0 == wanted) {
        Some((_, found)) if found.status == Status::Optimal => significant(found.objective, 10),
        Some((_, found)) => found.status.to_string(),
        None => "-".to_owned(),
    };
    let gap = magnitude(report.gap().unwrap_or(f64::NAN));
    vec![closed_form, solved(Solver::Kkt), solved(Solver::Argmin), gap]
}
