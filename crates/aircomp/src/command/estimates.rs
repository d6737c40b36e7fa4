//! Where the results of `simulate` and `merge` go.

use std::fs;
use std::path::{self, Path, PathBuf};

use aircomp::crosscheck::write_atomically;
use aircomp::simulation::{Estimate, Miss, to_csv};

use super::estimate_report::report;
use super::exit::{Exit, Failure};
use super::output::Output;

#[derive(clap::Args)]
pub struct EstimateFlags {
    /// Write one row for each model and value to this file
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Print one JSON object for each model and value
    #[arg(long)]
    json: bool,
}

impl EstimateFlags {
    /// Refuses, before a long run, a file that cannot be written or that would replace an input.
    pub fn check_paths<'a>(
        &self,
        mut inputs: impl Iterator<Item = &'a Path>,
    ) -> Result<(), Failure> {
        let Some(csv) = &self.csv else { return Ok(()) };
        let real = |path: &Path| fs::canonicalize(path).or_else(|_| path::absolute(path)).ok();
        let cause = match real(csv) {
            Some(file) if inputs.any(|input| real(input).as_ref() == Some(&file)) => {
                "would replace an input; choose another name"
            }
            Some(file) if file.is_dir() => "is a folder",
            Some(file) if file.parent().is_some_and(Path::is_dir) => return Ok(()),
            _ => "is in a folder that does not exist",
        };
        Err(Failure::Input(format!("--csv {} {cause}", csv.display())))
    }

    /// Prints before it writes, so that neither failure loses the run.
    pub fn deliver(&self, estimates: &[Estimate], out: &mut Output) -> Result<(), Failure> {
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
