//! `aircomp models`

use std::path::PathBuf;

use aircomp::crosscheck::figures::table;
use aircomp::find_model;
use aircomp::policies::{Builtin, catalogue};
use serde_json::json;

use super::exit::Failure;
use super::output::Output;

#[derive(clap::Args)]
pub struct Arguments {
    /// The model to print
    name: Option<PathBuf>,
    /// Print one JSON object for each model
    #[arg(long)]
    json: bool,
}

impl Arguments {
    pub fn run(self, out: &mut Output) -> Result<(), Failure> {
        match (self.name.map(find_model).transpose()?, self.json) {
            (Some(model), false) => out.print(model.text()),
            (Some(model), true) => out.line(json!({"name": model.name(), "text": model.text()})),
            (None, false) => {
                let row = |it: &Builtin| vec![it.name().to_owned(), it.summary().to_owned()];
                out.print(table(&catalogue().iter().map(row).collect::<Vec<_>>()))
            }
            (None, true) => catalogue().iter().try_for_each(|it| {
                out.line(json!({"name": it.name(), "summary": it.summary(), "text": it.text()}))
            }),
        }
    }
}
