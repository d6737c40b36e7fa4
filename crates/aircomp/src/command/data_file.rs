//! The JSON file of `--data`.
//!
//! Values are judged while they are parsed, so that every refusal has its line and column.

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use aircomp::channels::{Channels, Complex64, parse_gains};
use aircomp::{CHANNEL, Data, Model};
use serde::de::{DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};

use super::exit::Failure;
use super::setting::{Given, Setting, array, complex};

const MOST_BYTES: u64 = 256 << 20;
const EXAMPLE: &str = r#"a JSON object of values by name, such as {"h": [0.2, 0.5], "P": 10}"#;

/// The values in the file at `path`, in its order.
pub fn read(path: &Path) -> Result<Vec<Setting>, Failure> {
    let file = path.display().to_string();
    let refuse = |cause: String| Failure::Input(format!("{file}: {cause}"));
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|source| source.take(MOST_BYTES + 1).read_to_end(&mut bytes))
        .map_err(|cause| refuse(format!("cannot be read: {cause}")))?;
    if bytes.len() as u64 > MOST_BYTES {
        return Err(refuse(format!("is over the limit of {} MiB", MOST_BYTES >> 20)));
    }
    let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes);
    match bytes.trim_ascii_start().first() {
        None => return Err(refuse(format!("is empty; it should hold {EXAMPLE}"))),
        Some(b'{') => {}
        Some(_) => return Err(refuse(format!("is not {EXAMPLE}"))),
    }
    let mut parser = serde_json::Deserializer::from_slice(bytes);
    let settings = parser.deserialize_map(Object { file: &file });
    settings.and_then(|settings| parser.end().map(|()| settings)).map_err(|error| {
        let (line, column) = (error.line(), error.column());
        Failure::Input(format!("{file}, line {line}, column {column}: {}", cause(&error, bytes)))
    })
}

/// The solution in the file of `--candidate`, for use with `models`.
pub fn candidate(path: &Path, _models: &[Model]) -> Result<Data, Failure> {
    let mut values = Data::new();
    for setting in read(path)? {
        values.set(
            &setting.name,
            match setting.given {
                Given::Value(value) => value,
                // A variable that happens to be called `h` was read as channels.
                Given::Channels(channels, shape) => array(shape, &channels.coefficients()),
            },
        );
    }
    Ok(values)
}

/// The parser's message without its place.
fn cause(error: &serde_json::Error, bytes: &[u8]) -> String {
    let line = bytes.split(|&byte| byte == b'\n').nth(error.line().saturating_sub(1));
    let rest = line.and_then(|line| line.get(error.column().saturating_sub(1)..));
    // Python writes these, although JSON has no such numbers.
    let is_there = |word: &&str| rest.is_some_and(|rest| rest.starts_with(word.as_bytes()));
    if let Some(word) = ["NaN", "Infinity"].into_iter().find(is_there) {
        return format!("`{word}` is not a finite number");
    }
    let message = error.to_string();
    message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause).to_owned()
}

struct Object<'a> {
    file: &'a str,
}

impl<'de> Visitor<'de> for Object<'_> {
    type Value = Vec<Setting>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(EXAMPLE)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        let mut settings: Vec<Setting> = Vec::new();
        while let Some(name) = map.next_key::<String>()? {
            if settings.iter().any(|earlier| earlier.name == name) {
                return Err(A::Error::custom(format!("`{name}` is given twice")));
            }
            let mut array = Array { name: &name, numbers: Vec::new(), depth: 0, text: None };
            let shape = map.next_value_seed(&mut array)?;
            let given = array.into_given(shape).map_err(A::Error::custom)?;
            settings.push(Setting { name, given, origin: self.file.to_owned() });
        }
        Ok(settings)
    }
}

/// Gathers the numbers of nested lists. Each visit returns the shape of what it read.
struct Array<'a> {
    name: &'a str,
    numbers: Vec<Complex64>,
    depth: usize,
    /// A string that stands for the whole value, and is read as by `--set`.
    text: Option<Given>,
}

impl Array<'_> {
    fn into_given(self, shape: Vec<usize>) -> Result<Given, String> {
        if let Some(given) = self.text {
            return Ok(given);
        }
        if self.name == CHANNEL {
            let channels = Channels::from_complex(self.numbers).map_err(|e| e.to_string())?;
            return Ok(Given::Channels(channels, shape));
        }
        Ok(Given::Value(array(shape, &self.numbers)))
    }

    fn entry(&self, text: &str) -> Result<Complex64, String> {
        if self.name != CHANNEL {
            return complex(text);
        }
        let channels = parse_gains(text).map_err(|error| error.to_string())?;
        match channels.coefficients()[..] {
            [h] => Ok(h),
            _ => Err(format!("`{text}` is more than one gain")),
        }
    }
}

impl<'de> DeserializeSeed<'de> for &mut Array<'_> {
    type Value = Vec<usize>;

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<Self::Value, D::Error> {
        parser.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for &mut Array<'_> {
    type Value = Vec<usize>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a number or a list of numbers for `{}`", self.name)
    }

    fn visit_f64<E: Error>(self, number: f64) -> Result<Self::Value, E> {
        self.numbers.push(number.into());
        Ok(Vec::new())
    }

    fn visit_i64<E: Error>(self, number: i64) -> Result<Self::Value, E> {
        self.visit_f64(number as f64)
    }

    fn visit_u64<E: Error>(self, number: u64) -> Result<Self::Value, E> {
        self.visit_f64(number as f64)
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<Self::Value, E> {
        let refuse = |cause| E::custom(format!("in `{}`, {cause}", self.name));
        if self.depth == 0 {
            self.text = Some(Given::parse(self.name, text).map_err(refuse)?);
        } else {
            self.numbers.push(self.entry(text).map_err(refuse)?);
        }
        Ok(Vec::new())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Self::Value, A::Error> {
        let (name, mut length, mut inner) = (self.name, 0, None);
        self.depth += 1;
        while let Some(shape) = list.next_element_seed(&mut *self)? {
            length += 1;
            if *inner.get_or_insert_with(|| shape.clone()) != shape {
                let cause =
                    format!("entry {length} of a list in `{name}` is not shaped as the first");
                return Err(A::Error::custom(cause));
            }
        }
        self.depth -= 1;
        let inner =
            inner.ok_or_else(|| A::Error::custom(format!("`{name}` holds an empty list")))?;
        Ok([vec![length], inner].concat())
    }
}
