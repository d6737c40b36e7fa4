//! Values by name in JSON and TOML.
//!
//! Values are judged while they are parsed, so that every refusal has its line and column.

use std::fmt;

use aircomp::channels::Complex64;
use serde::de::{DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};
use serde_json::Value;

use super::{Named, Refusal};
use crate::command::setting::{Given, Notation, entry};

pub const EXAMPLE: &str = r#"a JSON object of values by name, such as {"h": [0.2, 0.5], "P": 10}"#;

/// TOML's parser takes many times the text's size in memory.
const MOST_TOML_BYTES: usize = 16 << 20;

pub fn json(text: &str) -> Result<Named, Refusal> {
    if !text.trim_start().starts_with('{') {
        return Err(format!("is not {EXAMPLE}").into());
    }
    let mut parser = serde_json::Deserializer::from_str(text);
    let values = parser.deserialize_map(Object).and_then(|values| parser.end().map(|()| values));
    values
        .map_err(|error| Refusal::at(error.line(), error.column(), cause(&error, text.as_bytes())))
}

/// The variables and the objective, if `text` is what `solve --json` prints or `--out` writes.
pub fn solved(text: &str) -> Option<Result<Named, Refusal>> {
    text.contains("\"variables\"").then_some(())?;
    let values = serde_json::Deserializer::from_str(text).into_iter::<Value>();
    let results = values.collect::<Result<Vec<_>, _>>().ok()?;
    let results = results.first()?.as_array().unwrap_or(&results);
    let status = results.first()?.get("status")?;
    Some(match (results.len(), results[0].get("variables")?) {
        (1, Value::Object(variables)) => {
            let objective = results[0].get("objective").filter(|it| it.is_number());
            let mut values = variables.clone();
            values.extend(objective.map(|value| ("objective".to_owned(), value.clone())));
            values.deserialize_map(Object).map_err(|error| error.to_string().into())
        }
        (1, _) => Err(format!("holds no solution: its status is {status}").into()),
        (count, _) => Err(format!("holds {count} results, but a candidate is one").into()),
    })
}

/// Whether the first line that says anything is a TOML table's heading or a `name = value`.
pub fn is_toml(text: &str) -> bool {
    let mut lines = text.lines().map(str::trim).filter(|it| !it.is_empty() && !it.starts_with('#'));
    let is_key = |key: &str| key.trim().chars().all(|c| c.is_alphanumeric() || "_-.\"".contains(c));
    let is_pair = |line: &str| line.split_once('=').is_some_and(|(key, _)| is_key(key));
    let is_heading = |line: &&str| line.starts_with('[') && !line.contains([',', '=']);
    // Excel's `sep=;` is none.
    lines.find(|line| !is_heading(line)).is_some_and(|it| is_pair(it) && !it.starts_with("sep="))
}

pub fn toml(text: &str) -> Result<Named, Refusal> {
    if text.len() > MOST_TOML_BYTES {
        return Err(format!("is over the limit of {} MiB for TOML", MOST_TOML_BYTES >> 20).into());
    }
    let values = toml::Deserializer::parse(text).and_then(|parser| parser.deserialize_map(Object));
    values.map_err(|error| {
        let before = text.get(..error.span().map_or(0, |span| span.start)).unwrap_or_default();
        let column = before.rsplit('\n').next().unwrap_or_default().chars().count();
        Refusal::at(
            before.matches('\n').count() + 1,
            column + 1,
            format!("{} (read as TOML)", error.message()),
        )
    })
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

/// Values by name. An object within it is only a heading for more of them.
struct Object;

impl<'de> Visitor<'de> for Object {
    type Value = Named;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(EXAMPLE)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        let (mut values, mut seen) = (Named::new(), std::collections::HashSet::new());
        while let Some(name) = map.next_key::<String>()? {
            let mut array = Array {
                name: &name,
                numbers: Vec::new(),
                notation: Notation::Plain,
                depth: 0,
                whole: None,
            };
            let shape = map.next_value_seed(&mut array)?;
            for (name, given) in array.into_values(shape).map_err(A::Error::custom)? {
                if !seen.insert(name.clone()) {
                    return Err(A::Error::custom(format!("`{name}` is given twice")));
                }
                values.push((name, given));
            }
        }
        Ok(values)
    }
}

/// Gathers the numbers of nested lists. Each visit returns the shape of what it read.
struct Array<'a> {
    name: &'a str,
    numbers: Vec<Complex64>,
    notation: Notation,
    depth: usize,
    /// What stands in place of numbers: a string that is read as by `--set`, or an object.
    whole: Option<Named>,
}

impl Array<'_> {
    fn into_values(self, shape: Vec<usize>) -> Result<Named, String> {
        let numbers = || {
            Ok(vec![(
                self.name.to_owned(),
                Given::of(self.name, shape, &self.numbers)?.written(self.notation),
            )])
        };
        self.whole.map_or_else(numbers, Ok)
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
            let given = Given::parse(self.name, text).map_err(refuse)?;
            self.whole = Some(vec![(self.name.to_owned(), given)]);
        } else {
            self.notation = self.notation.max(Notation::of(text));
            self.numbers.push(entry(self.name, text).map_err(refuse)?);
        }
        Ok(Vec::new())
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Self::Value, A::Error> {
        if self.depth > 0 {
            return Err(A::Error::custom(format!("`{}` holds a list of objects", self.name)));
        }
        self.whole = Some(Object.visit_map(map)?);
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
