//! Why a file could not be read.

use std::io;

use crate::MAX_BYTES;

/// A file that could not be read. Each message is meant to follow the file's name.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReadError {
    /// The source failed.
    #[error("cannot be read: {0}")]
    Io(io::Error),
    /// The file ends before its contents do.
    #[error("is cut short; copy or save it again")]
    Truncated,
    /// The file contradicts its format.
    #[error("is damaged: {0}")]
    Damaged(String),
    /// The contents would take more than [`MAX_BYTES`].
    #[error("unpacks to more than the limit of {} MiB; save a part of it", MAX_BYTES >> 20)]
    TooLarge,
    /// The file may be sound, but is of a kind that is not read.
    #[error("{0}")]
    Unsupported(String),
}

pub(crate) fn damaged<T>(cause: impl Into<String>) -> Result<T, ReadError> {
    Err(ReadError::Damaged(cause.into()))
}

impl From<io::Error> for ReadError {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::UnexpectedEof => Self::Truncated,
            io::ErrorKind::InvalidData | io::ErrorKind::InvalidInput => {
                Self::Damaged(error.to_string())
            }
            _ => Self::Io(error),
        }
    }
}
