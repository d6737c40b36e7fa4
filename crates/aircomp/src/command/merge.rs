//! `aircomp merge`

use std::path::PathBuf;
use std::{fs, io};

use aircomp::simulation::merge;

use super::estimates::EstimateFlags;
use super::exit::Failure;
use super::output::Output;

#[derive(clap::Args)]
pub struct Arguments {
    /// The outputs of `simulate --shard`, in any order; - is standard input
    #[arg(value_name = "SHARD", required = true)]
    shards: Vec<PathBuf>,
    #[command(flatten)]
    results: EstimateFlags,
}

impl Arguments {
    pub fn run(self, out: &mut Output) -> Result<(), Failure> {
        self.results.open(self.shards.iter().map(PathBuf::as_path), out)?;
        let read = |path: &PathBuf| {
            let (name, text) = match (out.given_file(path), path.to_str()) {
                (Some(bytes), _) => (path.display().to_string(), io::read_to_string(&*bytes)),
                (_, Some("-")) => ("standard input".to_owned(), io::read_to_string(io::stdin())),
                _ => (path.display().to_string(), fs::read_to_string(path)),
            };
            let text =
                text.map_err(|cause| Failure::Input(format!("cannot read {name}: {cause}")))?;
            Ok((name, text))
        };
        let sources = self.shards.iter().map(read).collect::<Result<Vec<_>, Failure>>()?;
        self.results.deliver(&merge(sources)?, None, out)
    }
}
