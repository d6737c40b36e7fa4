//! The bytes of a file or of standard input, which `--data` and `--candidate` may share.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use aircomp_arrays::MAX_BYTES;

use crate::command::destinations::identity;
use crate::command::exit::Failure;
use crate::command::output::Output;

#[derive(Clone)]
pub struct Input {
    /// As messages call it.
    pub name: String,
    pub bytes: Arc<Vec<u8>>,
}

/// What the data flags have read, for `--candidate`, which is read after them.
pub struct Sources {
    /// The file of `--data`, by its identity.
    data: Option<(PathBuf, Input)>,
    are_channels_piped: bool,
}

impl Sources {
    pub fn read(
        data: Option<&Path>,
        channels: Option<&Path>,
        out: &mut Output,
    ) -> Result<Self, Failure> {
        let are_channels_piped = channels.is_some_and(is_pipe);
        if data.is_some_and(is_pipe) && are_channels_piped {
            return Err(pipe_is_taken("--data"));
        }
        let read = |path| Ok::<_, Failure>((identity(path), Input::read(path, out)?));
        Ok(Self { data: data.map(read).transpose()?, are_channels_piped })
    }

    pub(super) fn data(&self) -> Option<&Input> {
        self.data.as_ref().map(|(_, input)| input)
    }

    /// The input, and whether it is that of `--data` too.
    pub(super) fn candidate(
        &self,
        path: &Path,
        out: &mut Output,
    ) -> Result<(Input, bool), Failure> {
        match &self.data {
            Some((file, input)) if *file == identity(path) => Ok((input.clone(), true)),
            _ if is_pipe(path) && self.are_channels_piped => Err(pipe_is_taken("--candidate")),
            _ => Ok((Input::read(path, out)?, false)),
        }
    }
}

impl Input {
    /// All of a file, up to the limit for any.
    pub fn read(path: &Path, out: &mut Output) -> Result<Self, Failure> {
        let name = if is_pipe(path) { "standard input".into() } else { path.display().to_string() };
        if let Some(bytes) = out.given_file(path) {
            return Ok(Self { name, bytes: Arc::new(bytes) });
        }
        let refuse = |cause: String| Failure::Input(format!("{name}: {cause}"));
        let too_large = || refuse(format!("is over the limit of {} MiB", MAX_BYTES >> 20));
        let (mut bytes, most) = (Vec::new(), MAX_BYTES as u64);
        let outcome = match is_pipe(path) {
            true => io::stdin().take(most + 1).read_to_end(&mut bytes),
            false if fs::metadata(path).is_ok_and(|it| it.len() > most) => return Err(too_large()),
            false => File::open(path).and_then(|file| file.take(most + 1).read_to_end(&mut bytes)),
        };
        match outcome.map_err(|cause| refuse(format!("cannot be read: {cause}")))? {
            length if length > MAX_BYTES => Err(too_large()),
            _ => Ok(Self { name, bytes: Arc::new(bytes) }),
        }
    }
}

fn is_pipe(path: &Path) -> bool {
    path.as_os_str() == "-"
}

fn pipe_is_taken(flag: &str) -> Failure {
    Failure::Input(format!("--channels reads standard input, so {flag} needs a file"))
}
