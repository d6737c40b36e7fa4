//! `aircomp prove`

use std::path::PathBuf;
use std::time::Duration;

use aircomp::Prover;

use super::exit::Failure;
use super::limits::seconds;
use super::output::Output;
use super::proof_files::FileFlags;
use super::{load, proof_report, report};

const HELP: &str = "Exit codes: 0 proved; 1 refuted; 2 bad input; 3 unknown.";

#[derive(clap::Args)]
#[command(after_help = HELP)]
pub struct Arguments {
    /// Built-in models, .air files, or folders of them
    #[arg(value_name = "MODEL", required = true)]
    models: Vec<PathBuf>,
    #[command(flatten)]
    files: FileFlags,
    /// The time for each model; what is not settled by then is unknown [default: 60]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_hyphen_values = true)]
    time_limit: Option<Duration>,
    /// Print one JSON object for each model
    #[arg(long)]
    json: bool,
}

impl Arguments {
    pub fn run(self, out: &mut Output) -> Result<(), Failure> {
        let models = load::models(&self.models, out)?;
        // What is written must not depend on how many models a folder happens to hold.
        let is_batch = models.len() > 1 || models[0].name() != self.models[0].to_string_lossy();
        let files = self.files.plan(&models, is_batch)?;
        let prover = self.time_limit.into_iter().fold(Prover::default(), Prover::time_limit);
        let mut sections = Vec::new();
        for (model, files) in models.iter().zip(files) {
            let proof = prover.prove(model);
            out.record(proof.verdict().into());
            let saved = files.save(&proof, out);
            if out.keeps() {
                out.keep(&proof_report::object(&proof, &saved))?;
            }
            if self.json {
                out.line(proof_report::object(&proof, &saved))?;
                out.flush()?;
                saved.omission.iter().for_each(|note| out.inform(note));
            } else {
                sections.push(proof_report::section(&proof, &saved));
            }
        }
        report::print(&sections, "models", out)
    }
}
