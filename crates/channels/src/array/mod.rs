//! Files that hold arrays, not lines of text: from the file to one array, and on to instances.

mod choose;
mod document;
mod ids;
mod instances;
mod name;
mod nested;
mod parts;
mod slice;
mod view;

use aircomp_arrays::{self as arrays, Array, MAX_BYTES, Rows};

use crate::{ChannelFile, ReadError, ReadFault, ReadOptions, source::Source, text};
use document::Language;
use instances::{Block, Instances};
pub use slice::Slice;
use view::View;

/// How many numbers of a streamed file are held at a time.
const BLOCK_NUMBERS: usize = 1 << 17;

#[derive(Clone, Copy)]
pub(crate) enum Format {
    Binary(arrays::Format),
    Document(Language),
}

impl Format {
    /// The format of a file that starts with `head`, or none for delimited text.
    pub(crate) fn of(name: &str, head: &[u8]) -> Option<Self> {
        let binary = arrays::Format::of(head).map(Self::Binary);
        binary.or_else(|| Language::of(name, head).map(Self::Document))
    }
}

/// The array that holds the gains.
struct Chosen {
    /// Its path in the file, which is empty if the file is that array.
    path: String,
    shape: Vec<usize>,
    view: View,
    /// All of it, or its first rows.
    first: Block,
    rest: Option<Rows<Source>>,
}

pub(crate) fn read(
    name: &str,
    format: Format,
    source: Source,
    options: &ReadOptions,
) -> Result<ChannelFile, ReadError> {
    let contents = match format {
        Format::Binary(arrays::Format::Npy)
            if options.array.is_none() && Rows::open(source.head(), None).is_ok() =>
        {
            return open(name, streamed(source, options)?, options);
        }
        Format::Binary(format) => {
            format.read(&source.into_bytes(MAX_BYTES)?).map_err(|error| fault(format, error))?
        }
        Format::Document(language) => language.read(source)?,
    };
    let (path, array) = choose::array(contents, options.array.as_deref(), format)?;
    open(name, whole(path, array, options)?, options)
}

fn whole(path: String, array: Array, options: &ReadOptions) -> Result<Chosen, ReadFault> {
    let shape = array.shape().to_vec();
    let view = View::new(&name::label(&path), &shape, options)?;
    Ok(Chosen { path, shape, view, first: Block::new(array, 0), rest: None })
}

/// Only the rows that the view takes are held, and of instances in rows only a block at a time.
fn streamed(source: Source, options: &ReadOptions) -> Result<Chosen, ReadFault> {
    let fault = |error| fault(arrays::Format::Npy, error);
    let length = source.length();
    let mut rows = Rows::open(source, length).map_err(fault)?;
    let shape = rows.shape().to_vec();
    let width: usize = shape[1..].iter().product();
    if width > MAX_BYTES / 8 {
        return Err(fault(arrays::ReadError::TooLarge));
    }
    let view = View::new(&name::label(""), &shape, options)?;
    let wanted = view.first_dimension();
    let held = if view.is_sequential() { BLOCK_NUMBERS.div_ceil(width) } else { usize::MAX };
    rows.skip(wanted.start).map_err(fault)?;
    let first = Block::new(rows.read(held.min(wanted.len())).map_err(fault)?, wanted.start);
    Ok(Chosen { path: String::new(), shape, view, first, rest: Some(rows) })
}

fn open(name: &str, chosen: Chosen, options: &ReadOptions) -> Result<ChannelFile, ReadError> {
    let Chosen { path, shape, view, first, rest } = chosen;
    let mut warnings = Vec::new();
    let (unit, origin) = name::unit(&path, options.unit, &mut warnings)?;
    first.check(&view, &path, unit)?;
    warnings.extend(ids::inspect(&view, &first, options)?);
    warnings.extend(text::doubt(first.values(&view), unit, options.unit.is_some()));

    let kind = if first.is_complex() { "complex numbers" } else { "numbers" };
    let numbers = match &shape[..] {
        [] => "one number".to_owned(),
        _ => format!("{} {kind}", view::sizes(&shape)),
    };
    let source =
        if path.is_empty() { numbers } else { format!("{} ({numbers})", name::label(&path)) };
    let description = format!(
        "{}, from {source}{}, as {} ({origin})",
        view.describe(),
        view.describe_picks(),
        unit.in_words()
    );
    let total = Some(view.instances());
    let instances = Instances::new(name, path, view, unit, (first, rest));
    Ok(ChannelFile::new(name, &description, &warnings, total, instances))
}

fn fault(format: arrays::Format, error: arrays::ReadError) -> ReadFault {
    match error {
        arrays::ReadError::Io(error) => ReadFault::Io(error),
        arrays::ReadError::TooLarge => {
            ReadFault::TooLarge(format!("{} MiB of numbers in memory", MAX_BYTES >> 20))
        }
        arrays::ReadError::Unsupported(cause) => ReadFault::Malformed(cause),
        _ => ReadFault::Malformed(format!("the {format} {error}")),
    }
}
