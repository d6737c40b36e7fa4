//! What is wrong with a model or with its data.

use codespan_reporting::diagnostic::{Diagnostic, Label};
use codespan_reporting::files::SimpleFile;
use codespan_reporting::term;

use crate::syntax::Span;

/// A model that cannot be read. It displays as a full report, from `error:` to the marked line.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{report}")]
pub struct ModelError {
    message: String,
    place: Option<(usize, usize)>,
    report: String,
}

impl ModelError {
    pub(crate) fn unplaced(message: String) -> Self {
        Self { report: format!("error: {message}"), message, place: None }
    }

    /// The cause alone, without the place.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The line and column of the fault, counted from 1, if it has a place.
    pub fn place(&self) -> Option<(usize, usize)> {
        self.place
    }
}

/// Data that does not fit a model.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct DataError {
    kind: DataErrorKind,
    name: Option<String>,
    message: String,
}

/// The ways in which data can fail to fit a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DataErrorKind {
    /// The model has no parameter or size of that name.
    Unknown,
    /// A parameter or a size has no value.
    Missing,
    /// An array has the wrong shape, or two values disagree on a size.
    Shape,
    /// A value is not finite, or is outside its declared range.
    Range,
    /// A formula, a bound or a root cannot be evaluated.
    Formula,
    /// The problem would be past a limit on its size.
    TooLarge,
}

impl DataError {
    pub(crate) fn new(kind: DataErrorKind, name: Option<&str>, message: String) -> Self {
        Self { kind, name: name.map(str::to_owned), message }
    }

    /// Speaks of `whole` wherever it spoke of one of its `parts`, or of both.
    pub(crate) fn join_names(&mut self, parts: &[String; 2], whole: &str) {
        let [re, im] = parts;
        let is_letter = |c: char| c.is_alphanumeric() || c == '_';
        let listed = (self.message.replace(&format!("`{re}`, `{im}`"), &format!("`{re}`")))
            .replace(&format!(" {re}, {im}"), &format!(" {re}"));
        let renamed = |piece: &str| {
            let (word, rest) = piece.split_at(piece.trim_end_matches(|c| !is_letter(c)).len());
            format!("{}{rest}", if word == re || word == im { whole } else { word })
        };
        self.message = listed.split_inclusive(|c| !is_letter(c)).map(renamed).collect();
        self.name = self.name.as_deref().map(renamed);
    }

    /// What sort of fault it is.
    pub fn kind(&self) -> DataErrorKind {
        self.kind
    }

    /// The name at fault, if there is a single one.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }
}

/// A fault in a text, before it is set against that text. Boxed, to keep the parser's frames small.
#[derive(Clone, Debug)]
pub(crate) struct Flaw(Box<(Option<Span>, String, String)>);

impl Flaw {
    pub fn at(span: Span, message: impl Into<String>, hint: impl Into<String>) -> Self {
        Self(Box::new((Some(span), message.into(), hint.into())))
    }

    pub fn whole(message: impl Into<String>, hint: impl Into<String>) -> Self {
        Self(Box::new((None, message.into(), hint.into())))
    }

    pub fn one_line(&self) -> String {
        let (_, message, hint) = &*self.0;
        if hint.is_empty() { message.clone() } else { format!("{message}; {hint}") }
    }

    pub fn render(self, name: &str, text: &str) -> ModelError {
        const LONGEST_LINE_SHOWN: usize = 400;
        let (span, message, hint) = *self.0;
        let Some(span) = span else {
            return ModelError {
                report: format!("error: {message}\n  ┌─ {name}\n  = {hint}"),
                message,
                place: None,
            };
        };
        let line_start = text[..span.start].rfind('\n').map_or(0, |at| at + 1);
        let rest = text[line_start..].lines().next().unwrap_or("");
        let line = text[..line_start].matches('\n').count() + 1;
        let column = text[line_start..span.start].chars().count() + 1;
        let end = span.end.min(line_start + rest.len()).max(span.start);
        let label = Label::primary((), span.start..end).with_message(&hint);
        let diagnostic = Diagnostic::error().with_message(&message).with_label(label);
        let report = match term::emit_into_string(
            &term::Config::default(),
            &SimpleFile::new(name, text),
            &diagnostic,
        ) {
            Ok(report) if rest.len() <= LONGEST_LINE_SHOWN => report
                .lines()
                .filter(|line| !matches!(line.trim(), "" | "│"))
                .collect::<Vec<_>>()
                .join("\n"),
            _ => format!("error: {message}\n  ┌─ {name}:{line}:{column}\n  = {hint}"),
        };
        ModelError { message, place: Some((line, column)), report }
    }
}

/// "did you mean `x`?", if one of `known` is close to `name`.
pub(crate) fn suggestion<'a>(
    name: &str,
    known: impl IntoIterator<Item = &'a str>,
) -> Option<String> {
    const LONGEST_NAME_COMPARED: usize = 64;
    let lower = name.to_lowercase();
    let distance = |other: &'a str| {
        let folded = other.to_lowercase();
        let edits = strsim::osa_distance(&lower, &folded);
        let longer = lower.chars().count().max(folded.chars().count());
        let close = 2 * edits <= longer || folded.starts_with(&lower) || lower.starts_with(&folded);
        close.then_some((edits, other))
    };
    let comparable = |other: &&str| other.len().max(name.len()) <= LONGEST_NAME_COMPARED;
    let (_, nearest) = known.into_iter().filter(comparable).filter_map(distance).min()?;
    Some(format!("did you mean `{nearest}`?"))
}

/// A number for a message: all its digits, with an exponent only where that is shorter to read.
pub(crate) fn number(value: f64) -> String {
    if value == 0.0 || (1e-4..1e9).contains(&value.abs()) {
        format!("{value}")
    } else {
        format!("{value:e}")
    }
}

/// The name of the entry `offset` places into an array, such as `h[2, 3]`, counted from 1.
pub(crate) fn entry_name(name: &str, shape: &[usize], mut offset: usize) -> String {
    let mut subscripts = Vec::new();
    for &size in shape.iter().rev() {
        subscripts.insert(0, (offset % size + 1).to_string());
        offset /= size;
    }
    if shape.is_empty() { name.to_owned() } else { format!("{name}[{}]", subscripts.join(", ")) }
}
