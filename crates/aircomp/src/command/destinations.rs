//! Refuses, before any work, an output that would take the place of something else.

use std::fs;
use std::path::{self, Path, PathBuf};

use aircomp::crosscheck::{Snapshot, SnapshotError};

use super::exit::Failure;

/// The files that a command reads, and those that it is to write, each with its flag.
pub struct Destinations {
    inputs: Vec<PathBuf>,
    outputs: Vec<(PathBuf, &'static str)>,
}

impl Destinations {
    pub fn beside(inputs: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        let inputs = inputs.into_iter().map(|path| identity(path.as_ref())).collect();
        Self { inputs, outputs: Vec::new() }
    }

    /// Takes `path` for `flag`, unless it is an input, a snapshot, a folder or another output.
    pub fn reserve(&mut self, flag: &'static str, path: Option<&Path>) -> Result<(), Failure> {
        let Some(path) = path else { return Ok(()) };
        let file = identity(path);
        let cause = match self.outputs.iter().find(|(other, _)| *other == file) {
            Some((_, other)) => format!("is also the {other} file, and would replace it"),
            None if self.inputs.contains(&file) || is_snapshot(path) => {
                "would replace an input or a snapshot; choose another name".to_owned()
            }
            None if file.is_dir() => "is a folder".to_owned(),
            None => {
                self.outputs.push((file, flag));
                return Ok(());
            }
        };
        Err(refusal(flag, path, &cause))
    }

    /// As [`reserve`](Self::reserve), for a long run: the file's folder must be there already.
    pub fn reserve_in_folder(
        &mut self,
        flag: &'static str,
        path: Option<&Path>,
    ) -> Result<(), Failure> {
        self.reserve(flag, path)?;
        match path.filter(|path| !identity(path).parent().is_some_and(Path::is_dir)) {
            Some(path) => Err(refusal(flag, path, "is in a folder that does not exist")),
            None => Ok(()),
        }
    }
}

/// The same for two spellings of one path.
pub fn identity(path: &Path) -> PathBuf {
    fs::canonicalize(path).or_else(|_| path::absolute(path)).unwrap_or_else(|_| path.to_owned())
}

fn is_snapshot(path: &Path) -> bool {
    path.is_file()
        && !matches!(Snapshot::load(path), Err(SnapshotError::Foreign(_) | SnapshotError::Io(..)))
}

fn refusal(flag: &str, path: &Path, cause: &str) -> Failure {
    Failure::Input(format!("{flag} {} {cause}", path.display()))
}
