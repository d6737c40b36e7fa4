//! Where the results of `simulate` and `merge` go.

use std::fs;
use std::path::{self, Path, PathBuf};

use aircomp::Model;
use aircomp::crosscheck::write_atomically;
use aircomp::simulation::{Estimate, Miss, to_csv};

use super::estimate_report::report;
use super::exit::{Exit, Failure};
use super::load::takes;
use super::output::Output;
use super::plot::{self, PlotFlags};

#[derive(clap::Args)]
pub struct EstimateFlags {
    /// Write one row for each model and value to this file
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Print one JSON object for each model and value
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    plot: PlotFlags,
    /// Divide the plotted means by this size or parameter, such as K
    #[arg(long, value_name = "NAME", requires = "plot", help_heading = "Plot")]
    per: Option<String>,
}

impl EstimateFlags {
    /// Refuses, before a long run, a file that cannot be written or that would replace an input.
    pub fn check_paths<'a>(&self, inputs: impl Iterator<Item = &'a Path>) -> Result<(), Failure> {
        let real = |path: &Path| fs::canonicalize(path).or_else(|_| path::absolute(path)).ok();
        let inputs: Vec<_> = inputs.filter_map(real).collect();
        let csv = self.csv.as_deref();
        for (flag, path, other) in [("--csv", csv, None), ("--plot", self.plot.path(), csv)] {
            let Some(path) = path else { continue };
            let cause = match real(path) {
                Some(file) if inputs.contains(&file) => {
                    "would replace an input; choose another name"
                }
                Some(file) if other.and_then(real).as_ref() == Some(&file) => {
                    "is also the --csv file"
                }
                Some(file) if file.is_dir() => "is a folder",
                Some(file) if file.parent().is_some_and(Path::is_dir) => continue,
                _ => "is in a folder that does not exist",
            };
            return Err(Failure::Input(format!("{flag} {} {cause}", path.display())));
        }
        Ok(())
    }

    /// Refuses, before a long run, a plot that could not be drawn.
    pub fn check_plot(&self, models: &[Model], is_swept: bool) -> Result<(), Failure> {
        if let Some(per) = &self.per
            && let Some(model) = models.iter().find(|model| !takes(model, per))
        {
            return Err(plot::simulation::no_divisor(per, model.name()));
        }
        self.plot.path().map_or(Ok(()), |_| plot::simulation::admit(is_swept, models.len()))
    }

    /// Prints before it writes, so that neither failure loses the run.
    pub fn deliver(
        &self,
        estimates: &[Estimate],
        over: Option<&str>,
        out: &mut Output,
    ) -> Result<(), Failure> {
        estimates.iter().for_each(|estimate| out.record(exit(estimate)));
        let printed = if self.json || estimates.iter().any(|it| it.shard().is_some()) {
            estimates.iter().try_for_each(|estimate| out.line(estimate.to_json()))
        } else {
            out.print(report(estimates))
        };
        if let Some(csv) = &self.csv {
            write_atomically(csv, &to_csv(estimates)).map_err(|cause| {
                Failure::Input(format!("cannot write {}: {cause}", csv.display()))
            })?;
        }
        self.plot.draw(over, || plot::simulation::curves(estimates, self.per.as_deref()), out)?;
        printed
    }
}

fn exit(estimate: &Estimate) -> Exit {
    if estimate.missed(Miss::Infeasible) + estimate.missed(Miss::Unbounded) > 0 {
        Exit::No
    } else if estimate.failed() > 0 || estimate.is_partial() {
        Exit::Undecided
    } else {
        Exit::Yes
    }
}
