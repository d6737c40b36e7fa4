//! `aircomp new`

use std::fs::{self, File};
use std::io::{ErrorKind, Write};
use std::path::PathBuf;

use aircomp::find_model;

use super::exit::Failure;
use super::output::Output;
use super::repeat::path_word;

const STARTER: &str = include_str!("starter.air");

#[derive(clap::Args)]
pub struct Arguments {
    /// The file to create, such as mine.air
    file: PathBuf,
    /// Start from a built-in model or another file
    #[arg(long, value_name = "MODEL")]
    from: Option<PathBuf>,
}

impl Arguments {
    pub fn run(self, out: &mut Output) -> Result<(), Failure> {
        let source = self.from.map(find_model).transpose()?;
        let (text, name) = (source.as_ref().map_or(STARTER, |it| it.text()), self.file.display());
        if self.file.to_str().and_then(aircomp::policies::builtin).is_some() {
            let message = format!("`{name}` would still mean the built-in model; use {name}.air");
            return Err(Failure::Input(message));
        }
        let unwritable = |cause| Failure::Input(format!("cannot write {name}: {cause}"));
        self.file.parent().map(fs::create_dir_all).transpose().map_err(unwritable)?;
        let mut file = File::create_new(&self.file).map_err(|cause| match cause.kind() {
            ErrorKind::AlreadyExists => Failure::Input(format!(
                "{name} already exists, and is left as it is; choose another name"
            )),
            _ => unwritable(cause),
        })?;
        file.write_all(text.as_bytes()).map_err(unwritable)?;
        let word = path_word(&name.to_string());
        out.line(format_args!("Wrote {name}. Edit it, then run `aircomp check {word}`."))
    }
}
