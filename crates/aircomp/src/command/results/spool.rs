//! Bytes that wait to be written: in memory while they are few, and then in a temporary file.

use std::cell::{RefCell, RefMut};
use std::io::{self, BufReader, BufWriter, Read, Seek, Write};

use tempfile::SpooledTempFile;

const MOST_IN_MEMORY: usize = 1 << 20;

pub struct Spool(RefCell<BufWriter<SpooledTempFile>>);

struct Reading<'a>(RefMut<'a, BufWriter<SpooledTempFile>>);

impl Spool {
    pub fn new() -> Self {
        Self(RefCell::new(BufWriter::new(SpooledTempFile::new(MOST_IN_MEMORY))))
    }

    pub fn writer(&mut self) -> &mut impl Write {
        self.0.get_mut()
    }

    /// All that was written, from the start. There can be one reader at a time, and no more writing.
    pub fn reader(&self) -> io::Result<BufReader<impl Read>> {
        let mut file = self.0.try_borrow_mut().map_err(io::Error::other)?;
        file.rewind()?;
        Ok(BufReader::new(Reading(file)))
    }
}

impl Read for Reading<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.get_mut().read(buffer)
    }
}
