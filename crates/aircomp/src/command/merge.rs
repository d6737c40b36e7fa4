//! `aircomp merge`

use std::path::PathBuf;
use std::sync::Arc;

use aircomp::simulation::merge;

use super::data_file::Input;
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
            let Input { name, bytes } = Input::read(path, out)?;
            let text = String::from_utf8(Arc::unwrap_or_clone(bytes))
                .map_err(|_| Failure::Input(format!("{name}: is not UTF-8 text")))?;
            Ok((name, text))
        };
        let sources = self.shards.iter().map(read).collect::<Result<Vec<_>, Failure>>()?;
        self.results.deliver(&merge(sources)?, None, out)
    }
}
