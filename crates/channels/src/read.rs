//! Opening a channel file, and the instances that it hands out.

use std::io::{Cursor, Read};
use std::sync::mpsc::Receiver;
use std::{fmt, path::Path};

use crate::{
    Channels, ReadError, ReadFault, ReadOptions, Unit, array, source::Source, text::Document,
    workbook,
};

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
    names: Vec<String>,
    unit: Unit,
    /// The warnings that come up as the instances are read.
    late: Option<Receiver<String>>,
    instances: Box<dyn Iterator<Item = Result<Instance, ReadError>> + Send>,
}

impl ChannelFile {
    /// The file `name`, which is put before the description, each warning and each error.
    pub(crate) fn new(
        name: &str,
        description: &str,
        unit: Unit,
        warnings: &[String],
        total: Option<usize>,
        instances: impl Iterator<Item = Result<Instance, ReadError>> + Send + 'static,
    ) -> Self {
        let file = name.to_owned();
        Self {
            description: format!("{name}: {description}"),
            warnings: warnings.iter().map(|warning| format!("{name}: {warning}")).collect(),
            total,
            names: Vec::new(),
            unit,
            late: None,
            instances: Box::new(instances.map(move |it| it.map_err(|error| error.in_file(&file)))),
        }
    }

    pub(crate) fn warned_by(self, late: Receiver<String>) -> Self {
        Self { late: Some(late), ..self }
    }

    pub(crate) fn with_names(self, names: Vec<String>) -> Self {
        Self { names, ..self }
    }

    /// Whether an array file has a variable or a field of this name beside the gains.
    #[doc(hidden)]
    pub fn holds(&self, name: &str) -> bool {
        self.names.iter().any(|own| own == name)
    }

    /// What its numbers are read as.
    #[doc(hidden)]
    pub fn unit(&self) -> Unit {
        self.unit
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
    ///
    /// The later rows of a long file may add to the list as they are reached.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

impl Iterator for ChannelFile {
    type Item = Result<Instance, ReadError>;

    fn next(&mut self) -> Option<Self::Item> {
        const MOST_WARNINGS: usize = 100;
        let next = self.instances.next();
        for warning in self.late.iter().flat_map(Receiver::try_iter) {
            if self.warnings.len() < MOST_WARNINGS || next.is_none() {
                self.warnings.push(warning);
            }
        }
        next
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

/// Opens the channel file at `path`. Text of one instance a row is read as it is needed.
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
        Some(format) if !workbook::is_workbook(source.head()) => {
            array::read(name, format, source, options)
        }
        _ if options.slice.is_some() => {
            let cause = "is a table, which --slice does not apply to; pick columns with --column";
            Err(ReadFault::Column(cause.to_owned()).into())
        }
        _ => document(source, options.array.as_deref())?.read(name, options),
    });
    file.map_err(|error| error.in_file(name))
}

/// The trimmed cells of delimited text or of a workbook's `sheet`, without comments and empty rows.
///
/// Rows may differ in length. Numbers have decimal points and no thousands marks.
#[doc(hidden)]
pub fn read_cells(
    name: &str,
    bytes: &[u8],
    sheet: Option<&str>,
) -> Result<Vec<Vec<String>>, ReadError> {
    let source = Source::new(Cursor::new(bytes.to_vec()), Some(bytes.len() as u64));
    source
        .and_then(|source| document(source, sheet)?.into_cells())
        .map_err(|error| error.in_file(name))
}

fn document(source: Source, sheet: Option<&str>) -> Result<Document, ReadError> {
    if workbook::is_workbook(source.head()) {
        return workbook::read(source, sheet).map(Document::of_sheet);
    }
    let document = Document::of_text(source)?;
    match sheet {
        Some(sheet) => Err(ReadFault::Column(format!(
            "is text, so it has no array or sheet `{sheet}`; pick columns with --column"
        ))
        .into()),
        None => Ok(document),
    }
}
