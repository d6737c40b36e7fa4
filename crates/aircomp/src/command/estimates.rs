//! Where the results of `simulate` and `merge` go.

use std::path::{Path, PathBuf};

use aircomp::Model;
use aircomp::crosscheck::{figures::csv_file, write_atomically};
use aircomp::simulation::{Estimate, Miss, to_csv};

use super::destinations::Destinations;
use super::estimate_report::report;
use super::exit::{Exit, Failure};
use super::load::takes;
use super::output::Output;
use super::plot::{self, PlotFlags};
use super::results::ResultFlags;

#[derive(clap::Args)]
pub struct EstimateFlags {
    /// Write one row for each model and value to this file
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    #[command(flatten)]
    results: ResultFlags,
    #[command(flatten)]
    plot: PlotFlags,
    /// Divide the plotted means by this size or parameter, such as K
    #[arg(long, value_name = "NAME", requires = "plot", help_heading = "Plot")]
    per: Option<String>,
}

impl EstimateFlags {
    /// Refuses, before a long run, a file that cannot be written or that would replace an input.
    pub fn open<'a>(
        &self,
        inputs: impl Iterator<Item = &'a Path>,
        out: &mut Output,
    ) -> Result<(), Failure> {
        let mut taken = Destinations::beside(inputs);
        taken.reserve_in_folder("--csv", self.csv.as_deref())?;
        taken.reserve_in_folder("--plot", self.plot.path())?;
        self.results.open(&mut taken, out)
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
        let printed = if self.results.json || estimates.iter().any(|it| it.shard().is_some()) {
            estimates.iter().try_for_each(|estimate| out.line(estimate.to_json()))
        } else {
            out.print(report(estimates))
        };
        estimates.iter().try_for_each(|estimate| out.keep(&estimate.to_json()))?;
        out.save()?;
        if let Some(csv) = &self.csv {
            write_atomically(csv, &csv_file(to_csv(estimates))).map_err(|cause| {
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
