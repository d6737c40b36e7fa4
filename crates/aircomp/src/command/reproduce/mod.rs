//! `aircomp reproduce`

mod duality;
mod factors;
mod fading;
mod finding;
mod paper;
mod remarks;
mod trends;

use std::fs;
use std::path::{Path, PathBuf};

use aircomp::crosscheck::write_atomically;

use super::exit::Failure;
use super::figure::Figure;
use super::output::Output;
use super::simulate::count;
use finding::{Finding, Group};

const HELP: &str = "\
Exit codes: 0 every remark is settled, true or false; 1 a theorem is refuted, or a solver disagrees
with it; 2 bad input; 3 something is undecided.";
const FORMATS: [&str; 3] = ["svg", "png", "pdf"];

#[derive(clap::Args)]
#[command(after_help = HELP)]
pub struct Arguments {
    /// The folder for figure-1 to figure-5 (.svg, .png, .pdf and .csv) and report.txt
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// How many draws, for each point of Figures 4 and 5
    #[arg(long, value_name = "COUNT", default_value = "1e6", value_parser = count)]
    draws: u64,
    /// Seeds the draws
    #[arg(long, default_value_t = 0)]
    seed: u64,
}

/// One figure, its data, and the verdicts on what the paper says of it.
struct Exhibit {
    title: String,
    figure: Figure,
    csv: String,
    findings: Vec<Finding>,
}

impl Arguments {
    pub fn run(self, out: &mut Output) -> Result<(), Failure> {
        fs::create_dir_all(&self.out).map_err(|cause| {
            Failure::Input(format!("--out {}: cannot make the folder: {cause}", self.out.display()))
        })?;
        let (draws, seed) = (self.draws, self.seed);
        out.inform(format_args!("proving the remarks, and making {draws} draws for each point"));
        let proofs = remarks::groups();
        let exhibits = [
            duality::exhibit()?,
            factors::senders()?,
            factors::receiver()?,
            fading::errors(draws, seed)?,
            fading::powers(draws, seed)?,
        ];

        // Nothing is written before this, so an interrupt leaves an earlier run's files together.
        let mut figures = Vec::new();
        for (number, Exhibit { title, figure, csv, findings }) in (1..).zip(exhibits) {
            let file = |extension| self.out.join(format!("figure-{number}.{extension}"));
            FORMATS.into_iter().try_for_each(|format| figure.save(&file(format)))?;
            write(&file("csv"), &csv)?;
            figures.push(Group { title: format!("Figure {number}: {title}"), findings });
        }
        let findings = proofs.iter().chain(&figures).flat_map(|group| &group.findings);
        findings.for_each(|finding| out.record(finding.exit()));
        let report = finding::report(&proofs, &figures, draws, seed);
        write(&self.out.join("report.txt"), &report)?;
        out.print(report)?;
        out.line(format_args!(
            "\nwrote the figures, their data and report.txt in {}",
            self.out.display()
        ))
    }
}

fn write(path: &Path, text: &str) -> Result<(), Failure> {
    write_atomically(path, text)
        .map_err(|cause| Failure::Input(format!("cannot write {}: {cause}", path.display())))
}
