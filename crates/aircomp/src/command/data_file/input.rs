//! The bytes of a file or of standard input, which `--data` and `--candidate` may share.

use std::cell::RefCell;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use aircomp_arrays::MAX_BYTES;

use crate::command::exit::Failure;

#[derive(Clone)]
pub struct Input {
    /// As messages call it.
    pub name: String,
    pub bytes: Rc<Vec<u8>>,
}

/// What the data flags of this run have read, for `--candidate`, which is read after them.
#[derive(Default)]
struct Taken {
    data: Option<PathBuf>,
    /// Standard input, if `--data` took it.
    piped: Option<Input>,
    are_channels_piped: bool,
}

thread_local! {
    static TAKEN: RefCell<Taken> = RefCell::default();
}

impl Input {
    pub fn of_data(data: Option<&Path>, channels: Option<&Path>) -> Result<Option<Self>, Failure> {
        let (is_piped, are_channels_piped) =
            (data.is_some_and(is_pipe), channels.is_some_and(is_pipe));
        if is_piped && are_channels_piped {
            return Err(pipe_is_taken("--data"));
        }
        let input = data.map(Self::read).transpose()?;
        let piped = input.clone().filter(|_| is_piped);
        TAKEN.set(Taken { data: data.map(canonical), piped, are_channels_piped });
        Ok(input)
    }

    /// The input, and whether it is that of `--data` too.
    pub fn of_candidate(path: &Path) -> Result<(Self, bool), Failure> {
        let Taken { data, piped, are_channels_piped } = TAKEN.take();
        match piped {
            Some(input) if is_pipe(path) => Ok((input, true)),
            _ if is_pipe(path) && are_channels_piped => Err(pipe_is_taken("--candidate")),
            _ => Ok((Self::read(path)?, data == Some(canonical(path)))),
        }
    }

    fn read(path: &Path) -> Result<Self, Failure> {
        let name = if is_pipe(path) { "standard input".into() } else { path.display().to_string() };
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
            _ => Ok(Self { name, bytes: Rc::new(bytes) }),
        }
    }
}

fn is_pipe(path: &Path) -> bool {
    path.as_os_str() == "-"
}

fn canonical(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}

fn pipe_is_taken(flag: &str) -> Failure {
    Failure::Input(format!("--channels reads standard input, so {flag} needs a file"))
}
