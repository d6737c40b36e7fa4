//! The files of `--data` and `--candidate`, which give values by name.

mod document;
mod input;
mod names;
mod shapes;
mod table;
mod workspace;

use std::path::Path;

use aircomp::{CHANNEL, Data, Model};
use aircomp_arrays::Format;

use super::exit::Failure;
use super::output::Output;
use super::setting::{Given, Setting, array};
pub use input::{Input, Sources};
use names::Names;

/// Values in the order of their file.
type Named = Vec<(String, Given)>;

/// The values of the file `data`, if there is one. With a file of `channels`, its `h` is not needed.
pub fn read(
    data: Option<&Path>,
    channels: Option<&Path>,
    models: &[Model],
    out: &mut Output,
) -> Result<(Vec<Setting>, Sources), Failure> {
    let sources = Sources::read(data, channels, out)?;
    let Some(input) = sources.data() else { return Ok((Vec::new(), sources)) };
    let mut names = Names::of_parameters(models);
    if channels.is_some() {
        names.forgo(CHANNEL);
    }
    let mut values = values(input, &names, out)?.0;
    // The file may be a whole solution, which serves as `--candidate` too.
    let variables = Names::of_variables(models);
    if models.iter().any(|model| Names::of_variables(std::slice::from_ref(model)).are_in(&values)) {
        values.retain(|(name, _)| names.has(name) || !variables.has(name));
    }
    shapes::fit(&mut values, &names, models, channels.is_some());
    let setting = |(name, given)| Setting { name, given, origin: input.name.clone() };
    Ok((values.into_iter().map(setting).collect(), sources))
}

/// The solution in the file of `--candidate`, for use with `models`.
pub fn candidate(
    path: &Path,
    models: &[Model],
    sources: &Sources,
    out: &mut Output,
) -> Result<Data, Failure> {
    let (input, is_data_too) = sources.candidate(path, out)?;
    let (names, parameters) = (Names::of_variables(models), Names::of_parameters(models));
    let (mut values, mut unused) = values(&input, &names, out)?;
    let is_parameter = |name: &str| parameters.has(name) && !names.has(name);
    unused.extend(values.extract_if(.., |(name, _)| is_parameter(name)).map(|(name, _)| name));
    unused.retain(|name| is_parameter(name) && name != CHANNEL);
    // Judged on other data than its own, a right solution would be called wrong.
    if !unused.is_empty() && !is_data_too {
        let (file, unused) = (&input.name, names::listing(&unused));
        out.warn(format!(
            "--candidate does not take {unused} from {file}; to use it as data, add --data"
        ));
    }
    let mut data = Data::new();
    for (name, given) in values {
        data.set(
            &name,
            match given {
                Given::Value(value, _) => value,
                // A variable that happens to be called `h` was read as channels.
                Given::Channels(channels, shape, _) => array(shape, &channels.coefficients()),
            },
        );
    }
    Ok(data.joined(names.complex()))
}

/// The file's values, and the names in it that were passed over.
fn values(input: &Input, names: &Names, out: &mut Output) -> Result<(Named, Vec<String>), Failure> {
    let (file, bytes) = (&input.name, &input.bytes[..]);
    let format = Format::of(bytes);
    // The name of an archive's first member stands near its start.
    let has_arrays = bytes.windows(4).take(512).any(|word| word == b".npy");
    let is_workbook =
        bytes.starts_with(b"\xD0\xCF\x11\xE0") || (format == Some(Format::Npz) && !has_arrays);
    let cells = || aircomp::channels::read_cells(file, bytes, None);
    let found = match format {
        _ if is_workbook => table::read(cells()?, names, out),
        Some(format) => workspace::read(file, format, bytes, names, out),
        None => {
            // UTF-8, unless a byte-order mark says UTF-16.
            let text = encoding_rs::UTF_8.decode(bytes).0;
            let ends_in = |ending: &str| file.to_lowercase().ends_with(ending);
            let start = text.trim_start().chars().next();
            let document = match start {
                None => Err(format!("is empty; it should hold {}", document::EXAMPLE).into()),
                _ if start != Some('{') && (ends_in(".toml") || document::is_toml(&text)) => {
                    document::toml(&text)
                }
                _ if matches!(start, Some('{' | '[')) || ends_in(".json") => {
                    let solved = names.are_variables().then(|| document::solved(&text));
                    solved.flatten().unwrap_or_else(|| document::json(&text))
                }
                _ => return table::read(cells()?, names, out).map_err(|refusal| refusal.of(file)),
            };
            document.map(|values| (values, Vec::new()))
        }
    };
    found.map_err(|refusal| refusal.of(file))
}

/// Why a file is of no use, in words that follow its name.
struct Refusal {
    place: String,
    cause: String,
}

impl Refusal {
    fn at(line: usize, column: usize, cause: String) -> Self {
        Self { place: format!(", line {line}, column {column}"), cause }
    }

    fn of(self, file: &str) -> Failure {
        Failure::Input(format!("{file}{}: {}", self.place, self.cause))
    }
}

impl From<String> for Refusal {
    fn from(cause: String) -> Self {
        Self { place: String::new(), cause }
    }
}
