//! Telling JSON and TOML from delimited text, and parsing them.

use std::borrow::Cow;

use aircomp_arrays::Value;
use encoding_rs::UTF_8;
use serde::de::{DeserializeSeed, IgnoredAny};

use super::nested::{List, Progress, Reader};
use crate::{ReadError, ReadFault, ReadOptions, source::Source};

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
            || (text.contains(['[', '{']) && (name.ends_with(".json") || name.ends_with(".jsonl")))
            || (text.starts_with(['[', '{']) && is_json(text, is_cut))
        {
            return Some(Self::Json);
        }
        (text.contains('=') && (name.ends_with(".toml") || is_toml(text, is_cut)))
            .then_some(Self::Toml)
    }

    pub(super) fn read(
        self,
        source: Source,
        options: &ReadOptions,
        warnings: &mut Vec<String>,
    ) -> Result<Value, ReadError> {
        let progress = Progress::default();
        let contents = match self {
            Self::Json => json(&decode(&source.into_bytes(128 << 20)?), Reader(&progress)),
            Self::Toml => toml(&decode(&source.into_bytes(16 << 20)?), Reader(&progress)),
        };
        warnings.extend((progress.has_numbered_columns.get() && !options.transpose).then(|| {
            "the lists named \"0\", \"1\", … were read as columns, as pandas writes them by default; \
             if they are rows, use --transpose"
                .to_owned()
        }));
        contents
    }
}

/// UTF-8, unless a byte-order mark says UTF-16.
fn decode(bytes: &[u8]) -> Cow<'_, str> {
    UTF_8.decode(bytes).0
}

/// Whether `text` is lists and objects, of which the last may be cut short.
///
/// Read as delimited text, the lines of a truncated list would pass for all of the gains.
fn is_json(text: &str, is_cut: bool) -> bool {
    // Python writes these, and the reader will name their place.
    let text = text.replace("NaN", "0").replace("Infinity", "0");
    // A number or a word that is cut in two is no JSON.
    let is_whole = !is_cut && text.trim_end().ends_with([']', '}']);
    let mut rest = if is_whole { &text } else { text.rsplit_once(',').map_or(&*text, |it| it.0) };
    // An instrument may number a section as `[1]`, above its table.
    while rest.starts_with(['[', '{']) {
        let mut values = serde_json::Deserializer::from_str(rest).into_iter::<IgnoredAny>();
        if let Some(Err(error)) = values.next() {
            return error.is_eof();
        }
        rest = rest[values.byte_offset()..].trim_start();
    }
    rest.is_empty()
}

/// An instrument's settings may be valid TOML, but hold no list. The last list may be cut short.
fn is_toml(text: &str, is_cut: bool) -> bool {
    let has_list = |line: &str| line.split_once('=').is_some_and(|it| it.1.trim().starts_with('['));
    let parses = |text: &str| text.parse::<toml::Table>().is_ok();
    let start = text.rsplit_once([',', '\n']).map_or(text, |it| it.0);
    let is_closed_by = |brackets| parses(&format!("{start}\n{}", "]".repeat(brackets)));
    text.lines().any(has_list)
        && (parses(if is_cut { start } else { text }) || (1..4).any(is_closed_by))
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
