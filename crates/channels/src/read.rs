//! Opening a channel file, and the instances that it hands out.

use std::{fmt, fs::File, io::Read, path::Path};

use crate::{Channels, Columns, ReadError, ReadFault, Unit, text};

const MAX_BYTES: usize = 128 << 20;

/// How to read a file. The default leaves every choice to the file's header and shape.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// What the numbers are (`--as`). It wins over the header.
    pub unit: Option<Unit>,
    /// The columns that hold gains (`--column`).
    pub columns: Option<Columns>,
    /// Whether a table is one instance a column, not a row (`--transpose`).
    pub transpose: bool,
    /// Whether the whole table is one instance, with a row for each sensor, as `h[k, n]` needs.
    pub table: bool,
}

/// The channels of one instance, and where they were read.
#[derive(Clone, Debug, PartialEq)]
pub struct Instance {
    pub(crate) channels: Channels,
    pub(crate) place: String,
    pub(crate) table: Option<[usize; 2]>,
}

impl Instance {
    /// The channels.
    pub fn channels(&self) -> &Channels {
        &self.channels
    }

    /// The channels, without their place.
    pub fn into_channels(self) -> Channels {
        self.channels
    }

    /// The number of sensors and of channels for each, if it was read as a whole
    /// [table](ReadOptions::table). The channels then run sensor by sensor.
    pub fn table(&self) -> Option<[usize; 2]> {
        self.table
    }

    /// Where they stand, such as `gains.csv, row 3`. Rows are numbered as the file's lines.
    pub fn place(&self) -> &str {
        &self.place
    }
}

/// An open channel file: an iterator over its instances, of which there is at least one.
///
/// A fault may be reported when the file is opened, or when the instance that holds it is reached.
pub struct ChannelFile {
    pub(crate) description: String,
    pub(crate) warnings: Vec<String>,
    pub(crate) instances: Box<dyn Iterator<Item = Result<Instance, ReadError>> + Send>,
}

impl ChannelFile {
    /// One line that says how the data was read, starting with the file's name.
    pub fn description(&self) -> &str {
        &self.description
    }

    /// Signs that the file may not mean what it was read as. Zero gains are not among them.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

impl Iterator for ChannelFile {
    type Item = Result<Instance, ReadError>;

    fn next(&mut self) -> Option<Self::Item> {
        self.instances.next()
    }
}

impl fmt::Debug for ChannelFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ChannelFile")
            .field("description", &self.description)
            .field("warnings", &self.warnings)
            .finish_non_exhaustive()
    }
}

/// Reads the delimited text at `path`, of at most 128 MiB and ten million cells.
pub fn read_path(path: impl AsRef<Path>, options: &ReadOptions) -> Result<ChannelFile, ReadError> {
    let name = path.as_ref().display().to_string();
    read_from(&name, File::open(path).map_err(|error| unreadable(&name, error))?, options)
}

/// Like [`read_path`], from a stream such as standard input, which messages will call `name`.
pub fn read_from(
    name: &str,
    source: impl Read + Send + 'static,
    options: &ReadOptions,
) -> Result<ChannelFile, ReadError> {
    let mut bytes = Vec::new();
    let mut source = source.take(MAX_BYTES as u64 + 1);
    source.read_to_end(&mut bytes).map_err(|error| unreadable(name, error))?;
    read_bytes(name, &bytes, options)
}

/// Like [`read_path`], from the contents of a file, which messages will call `name`.
pub fn read_bytes(
    name: &str,
    bytes: &[u8],
    options: &ReadOptions,
) -> Result<ChannelFile, ReadError> {
    let file = if let Some(format) = binary_format(bytes) {
        Err(ReadFault::Format(format).into())
    } else if bytes.len() > MAX_BYTES {
        Err(ReadFault::TooLarge(format!("{} MiB", MAX_BYTES >> 20)).into())
    } else {
        text::read(name, bytes, options)
    };
    file.map_err(|error| error.in_file(name))
}

fn unreadable(name: &str, error: std::io::Error) -> ReadError {
    ReadError::from(ReadFault::Io(error)).in_file(name)
}

fn binary_format(bytes: &[u8]) -> Option<&'static str> {
    let mat = bytes.starts_with(b"MATLAB") && matches!(bytes.get(126..128), Some(b"IM" | b"MI"));
    let signatures: [(&[u8], _); 5] = [
        (b"\x93NUMPY", "a NumPy NPY file"),
        (b"PK\x03\x04", "a ZIP archive, such as an XLSX workbook or an NPZ file"),
        (b"\xD0\xCF\x11\xE0", "an XLS workbook"),
        (b"\x89HDF", "an HDF5 file"),
        (b"\x1F\x8B", "compressed with gzip"),
    ];
    let signed = signatures.into_iter().find(|(start, _)| bytes.starts_with(start));
    mat.then_some("a MATLAB MAT file").or(signed.map(|(_, format)| format))
}
