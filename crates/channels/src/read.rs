//! Opening a channel file, and the instances that it hands out.

use std::io::{Cursor, Read};
use std::{fmt, path::Path};

use crate::{Channels, ReadError, ReadOptions, array, source::Source, text};

const MAX_BYTES: usize = 128 << 20;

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
    description: String,
    warnings: Vec<String>,
    total: Option<usize>,
    instances: Box<dyn Iterator<Item = Result<Instance, ReadError>> + Send>,
}

impl ChannelFile {
    /// The file `name`, which is put before the description, each warning and each error.
    pub(crate) fn new(
        name: &str,
        description: &str,
        warnings: &[String],
        total: Option<usize>,
        instances: impl Iterator<Item = Result<Instance, ReadError>> + Send + 'static,
    ) -> Self {
        let file = name.to_owned();
        Self {
            description: format!("{name}: {description}"),
            warnings: warnings.iter().map(|warning| format!("{name}: {warning}")).collect(),
            total,
            instances: Box::new(instances.map(move |it| it.map_err(|error| error.in_file(&file)))),
        }
    }

    /// How many instances the file holds, unless that is known only at its end.
    pub fn total(&self) -> Option<usize> {
        self.total
    }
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
    read(&name, Source::open(path.as_ref()), options)
}

/// Like [`read_path`], from a stream such as standard input, which messages will call `name`.
pub fn read_from(
    name: &str,
    source: impl Read + Send + 'static,
    options: &ReadOptions,
) -> Result<ChannelFile, ReadError> {
    read(name, Source::new(source, None), options)
}

/// Like [`read_path`], from the contents of a file, which messages will call `name`.
pub fn read_bytes(
    name: &str,
    bytes: &[u8],
    options: &ReadOptions,
) -> Result<ChannelFile, ReadError> {
    read(name, Source::new(Cursor::new(bytes.to_vec()), Some(bytes.len() as u64)), options)
}

fn read(
    name: &str,
    source: Result<Source, ReadError>,
    options: &ReadOptions,
) -> Result<ChannelFile, ReadError> {
    let file = source.and_then(|source| match array::Format::of(name, source.head()) {
        Some(format) => array::read(name, format, source, options),
        None => text::read(name, &source.into_bytes(MAX_BYTES)?, options),
    });
    file.map_err(|error| error.in_file(name))
}
