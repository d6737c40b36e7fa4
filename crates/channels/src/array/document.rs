//! Telling JSON and TOML from delimited text, and parsing them.

use std::borrow::Cow;
use std::cell::Cell;

use aircomp_arrays::{MAX_BYTES, Value};
use encoding_rs::UTF_8;
use serde::de::{DeserializeSeed, IgnoredAny};

use super::nested::{List, Reader};
use crate::{ReadError, ReadFault, source::Source};

/// A head of this length may be only the start of its file.
const LONG_HEAD: usize = 4096;

#[derive(Clone, Copy)]
pub(crate) enum Language {
    Json,
    Toml,
}

impl Language {
    /// Delimited text may start with a bracket too, so the name or the whole head must agree.
    pub(super) fn of(name: &str, head: &[u8]) -> Option<Self> {
        let (text, name) = (decode(head), name.to_lowercase());
        let (text, is_cut) = (text.trim_start(), head.len() >= LONG_HEAD);
        let is_object = text.strip_prefix('{').is_some_and(|it| it.trim_start().starts_with('"'));
        if is_object
            || (text.starts_with(['[', '{']) && (name.ends_with(".json") || is_json(text, is_cut)))
        {
            return Some(Self::Json);
        }
        (text.contains('=') && (name.ends_with(".toml") || is_toml(text, is_cut)))
            .then_some(Self::Toml)
    }

    pub(super) fn read(self, source: Source) -> Result<Value, ReadError> {
        let budget = Cell::new(MAX_BYTES);
        match self {
            Self::Json => json(&decode(&source.into_bytes(128 << 20)?), Reader(&budget)),
            Self::Toml => toml(&decode(&source.into_bytes(16 << 20)?), Reader(&budget)),
        }
    }
}

/// UTF-8, unless a byte-order mark says UTF-16.
fn decode(bytes: &[u8]) -> Cow<'_, str> {
    UTF_8.decode(bytes).0
}

fn is_json(text: &str, is_cut: bool) -> bool {
    // Python writes these, and the reader will name their place.
    let text = text.replace("NaN", "0").replace("Infinity", "0");
    let text = if is_cut { text.rsplit_once(',').map_or(&*text, |it| it.0) } else { &text };
    let mut values = serde_json::Deserializer::from_str(text).into_iter::<IgnoredAny>();
    // An instrument may number a section as `[1]`, above its table.
    text.lines()
        .last()
        .is_some_and(|last| is_cut || last.contains([']', '}']) || last.trim().is_empty())
        && values.all(|value| value.map_or_else(|error| is_cut && error.is_eof(), |_| true))
}

/// An instrument's settings may be valid TOML, but hold no list.
fn is_toml(text: &str, is_cut: bool) -> bool {
    let has_list = |line: &str| line.split_once('=').is_some_and(|it| it.1.trim().starts_with('['));
    let parses = |text: &str| text.parse::<toml::Table>().is_ok();
    let start = text.rsplit_once([',', '\n']).map_or(text, |it| it.0);
    text.lines().any(has_list)
        && match is_cut {
            true => (0..4).any(|open| parses(&format!("{start}\n{}", "]".repeat(open)))),
            false => parses(text),
        }
}

/// One value, or several in a row as a list of them.
fn json(text: &str, reader: Reader) -> Result<Value, ReadError> {
    let mut parser = serde_json::Deserializer::from_str(text);
    let mut list = List::default();
    loop {
        let node = reader.deserialize(&mut parser).map_err(|error| {
            let (line, column) = (error.line(), error.column().saturating_sub(1));
            let rest = text.lines().nth(line.saturating_sub(1)).and_then(|line| line.get(column..));
            let is_there = |word: &&str| rest.is_some_and(|rest| rest.starts_with(word));
            let message = error.to_string();
            let cause = match ["NaN", "Infinity"].into_iter().find(is_there) {
                Some(word) => format!("`{word}` is not a finite number"),
                None => format!(
                    "bad JSON: {}",
                    message.rsplit_once(" at line ").map_or(&*message, |it| it.0)
                ),
            };
            ReadFault::Malformed(cause).in_cell(line, column)
        })?;
        let is_last = parser.end().is_ok();
        if is_last && list.is_empty() {
            return Ok(node.into());
        }
        list.push(node, reader).map_err(|cause| ReadFault::Malformed(cause.to_owned()))?;
        if is_last {
            return Ok(list.finish().into());
        }
    }
}

fn toml(text: &str, reader: Reader) -> Result<Value, ReadError> {
    let node = toml::Deserializer::parse(text).and_then(|parser| reader.deserialize(parser));
    node.map(Value::from).map_err(|error| {
        let before = text.get(..error.span().map_or(0, |span| span.start)).unwrap_or_default();
        let column = before.rsplit('\n').next().unwrap_or_default().chars().count();
        ReadFault::Malformed(format!("bad TOML: {}", error.message()))
            .in_cell(before.matches('\n').count() + 1, column)
    })
}
