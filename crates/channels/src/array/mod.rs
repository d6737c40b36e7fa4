//! Files that hold arrays, not lines of text: from the file to one array, and on to instances.

mod choose;
mod document;
mod fields;
mod ids;
mod instances;
mod name;
mod nested;
mod pandas;
mod parts;
mod slice;
mod view;

use aircomp_arrays::{self as arrays, MAX_BYTES, Rows, Value};

use crate::{
    ChannelFile, ReadError, ReadFault, ReadOptions, Unit, error::listing, source::Source, text,
};
use choose::Choice;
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
    skipped: Vec<String>,
    warnings: Vec<String>,
}

pub(crate) fn read(
    name: &str,
    format: Format,
    source: Source,
    options: &ReadOptions,
) -> Result<ChannelFile, ReadError> {
    let mut warnings = Vec::new();
    let mut contents = match format {
        Format::Binary(arrays::Format::Npy)
            if options.array.is_none() && Rows::open(source.head(), None).is_ok() =>
        {
            return open(name, streamed(source, options)?, options);
        }
        Format::Binary(format) => binary(format, source)?,
        Format::Document(language) => language.read(source, options, &mut warnings)?,
    };
    let (choice, options) = match fields::as_columns(&contents, options)? {
        Some(table) => table,
        None => {
            let asked = options.array.as_deref();
            let is_part = |path| matches!(contents.pick(path).as_deref(), Ok(Value::Numbers(_)));
            if !asked.is_some_and(is_part) {
                parts::join(&mut contents);
            }
            (choose::array(&contents, asked)?, options.clone())
        }
    };
    if options.unit.is_none() {
        warnings.extend(name::stated_beside(&choice.path, &contents));
    }
    let leaves = contents.leaves("");
    let others = leaves.iter().filter(|leaf| leaf.0 != choice.path);
    let names = others.map(|leaf| name::last(&leaf.0).to_owned()).collect();
    Ok(open(name, whole(choice, warnings, &options)?, &options)?.with_names(names))
}

fn binary(format: arrays::Format, source: Source) -> Result<Value, ReadError> {
    match format.read(&source.into_bytes(MAX_BYTES)?).map_err(|error| fault(format, error))? {
        Value::Fields(fields) if fields.is_empty() => {
            Err(ReadFault::Malformed(format!("the {format} holds no variables")).into())
        }
        contents => Ok(contents),
    }
}

fn whole(
    choice: Choice,
    warnings: Vec<String>,
    options: &ReadOptions,
) -> Result<Chosen, ReadFault> {
    let Choice { path, array, skipped } = choice;
    let shape = array.shape().to_vec();
    let view = View::new(&name::label(&path), &shape, options)?;
    Ok(Chosen { path, shape, view, first: Block::new(array, 0), rest: None, skipped, warnings })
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
    let rest = if held < wanted.len() {
        Some(rows)
    } else {
        rows.finish().map(|()| None).map_err(fault)?
    };
    let (path, skipped, warnings) = Default::default();
    Ok(Chosen { path, shape, view, first, rest, skipped, warnings })
}

fn open(name: &str, chosen: Chosen, options: &ReadOptions) -> Result<ChannelFile, ReadError> {
    let Chosen { path, shape, view, first, rest, skipped, mut warnings } = chosen;
    let (unit, origin) = name::unit(&path, options.unit, &mut warnings)?;
    first.check(&view, &path, unit)?;
    warnings.extend(ids::inspect(&view, &first, options)?);
    warnings.extend(parts::doubt(&view, &first).filter(|_| unit == Unit::Amplitude));
    warnings.extend(text::doubt(first.values(&view), unit, options.unit.is_some()));

    let kind = if first.is_complex() { "complex numbers" } else { "numbers" };
    let numbers = match &shape[..] {
        [] => "one number".to_owned(),
        _ => format!("{} {kind}", view::sizes(&shape)),
    };
    let source =
        if path.is_empty() { numbers } else { format!("{} ({numbers})", name::label(&path)) };
    let mut description = format!(
        "{}, from {source}{}, as {} ({origin})",
        view.describe(),
        view.describe_picks(),
        unit.in_words()
    );
    if !skipped.is_empty() {
        description += &format!("; skipped {}", listing(skipped.into_iter()));
    }
    let total = Some(view.instances());
    let instances = Instances::new(name, path, view, unit, (first, rest));
    Ok(ChannelFile::new(name, &description, unit, &warnings, total, instances))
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
