//! The bytes of a file or a stream, of which the first can be seen before any is taken.

use std::fs::File;
use std::io::{self, Chain, Cursor, Read};
use std::path::Path;

use crate::{ReadError, ReadFault};

/// Enough to recognise every format.
const HEAD_BYTES: u64 = 4096;

pub(crate) struct Source {
    bytes: Chain<Cursor<Vec<u8>>, Box<dyn Read + Send>>,
    length: Option<u64>,
}

impl Source {
    pub(crate) fn open(path: &Path) -> Result<Self, ReadError> {
        let file = File::open(path).map_err(ReadFault::Io)?;
        let length = file.metadata().ok().filter(|it| it.is_file()).map(|it| it.len());
        Self::new(file, length)
    }

    pub(crate) fn new(
        mut reader: impl Read + Send + 'static,
        length: Option<u64>,
    ) -> Result<Self, ReadError> {
        let mut head = Vec::new();
        reader.by_ref().take(HEAD_BYTES).read_to_end(&mut head).map_err(ReadFault::Io)?;
        Ok(Self { bytes: Cursor::new(head).chain(Box::new(reader)), length })
    }

    /// The first bytes.
    pub(crate) fn head(&self) -> &[u8] {
        self.bytes.get_ref().0.get_ref()
    }

    /// The number of bytes, which a pipe does not tell.
    pub(crate) fn length(&self) -> Option<u64> {
        self.length
    }

    /// All the bytes, unless there are more than `limit`.
    pub(crate) fn into_bytes(self, limit: usize) -> Result<Vec<u8>, ReadError> {
        let too_large = || ReadFault::TooLarge(format!("{} MiB", limit >> 20)).into();
        if self.length().is_some_and(|length| length > limit as u64) {
            return Err(too_large());
        }
        let mut bytes = Vec::new();
        self.take(limit as u64 + 1).read_to_end(&mut bytes).map_err(ReadFault::Io)?;
        if bytes.len() > limit { Err(too_large()) } else { Ok(bytes) }
    }
}

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.bytes.read(buffer)
    }
}
