//! From text to tokens.

use super::{Comparator, Number, Span};
use crate::error::Flaw;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token<'a> {
    Word(&'a str),
    Number(Number),
    /// A raised exponent, as in x².
    Superscript(Number),
    Compare(Comparator),
    Sign(&'static str),
    /// The end of a statement. The last token is always one.
    End,
}

const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

/// Longer spellings come before their prefixes.
const SPELLINGS: &[(&[&str], Token<'static>)] = &[
    (&["<=", "≤", "⩽"], Token::Compare(Comparator::AtMost)),
    (&[">=", "≥", "⩾"], Token::Compare(Comparator::AtLeast)),
    (&["=="], Token::Compare(Comparator::Equal)),
    (&["<"], Token::Compare(Comparator::Less)),
    (&[">"], Token::Compare(Comparator::Greater)),
    (&["**", "^"], Token::Sign("^")),
    (&["*", "·", "⋅", "×", "∗"], Token::Sign("*")),
    (&["-", "−", "–"], Token::Sign("-")),
    (&["+"], Token::Sign("+")),
    (&["/"], Token::Sign("/")),
    (&[".."], Token::Sign("..")),
    (&["="], Token::Sign("=")),
    (&["("], Token::Sign("(")),
    (&[")"], Token::Sign(")")),
    (&["["], Token::Sign("[")),
    (&["]"], Token::Sign("]")),
    (&[","], Token::Sign(",")),
    (&[":"], Token::Sign(":")),
];

pub(super) fn tokens(text: &str) -> Result<Vec<(Token<'_>, Span)>, Flaw> {
    let mut tokens = Vec::new();
    // A text that is indented as a whole, as in a Rust string, has its margin further in.
    let mut margin = usize::MAX;
    let mut line_start = 0;
    for line in text.split_inclusive(['\n', '\r']) {
        let code = line.split('#').next().unwrap_or("").trim_end();
        let mut rest = code.trim_start();
        let indent = code.len() - rest.len();
        if !rest.is_empty() && indent <= margin {
            margin = indent;
            if !tokens.is_empty() {
                end_statement(&mut tokens);
            }
        }
        while !rest.is_empty() {
            let start = line_start + code.len() - rest.len();
            let (token, length) = token(rest, start)?;
            tokens.push((token, Span { start, end: start + length }));
            rest = rest[length..].trim_start();
        }
        line_start += line.len();
    }
    end_statement(&mut tokens);
    Ok(tokens)
}

fn end_statement(tokens: &mut Vec<(Token<'_>, Span)>) {
    let end = tokens.last().map_or(0, |(_, span)| span.end);
    tokens.push((Token::End, Span { start: end, end }));
}

fn prefix(text: &str, belongs: impl Fn(char) -> bool) -> &str {
    &text[..text.find(|c| !belongs(c)).unwrap_or(text.len())]
}

fn digits(text: &str) -> &str {
    prefix(text, |c| c.is_ascii_digit())
}

fn token(text: &str, start: usize) -> Result<(Token<'_>, usize), Flaw> {
    let first = text.chars().next().unwrap_or(' ');
    if first.is_ascii_digit() || (first == '.' && !digits(&text[1..]).is_empty()) {
        return number(text, start).map(|(number, length)| (Token::Number(number), length));
    }
    if SUPERSCRIPTS.contains(first) {
        let raised = prefix(text, |c| SUPERSCRIPTS.contains(c));
        let lower =
            |c| SUPERSCRIPTS.chars().zip('0'..='9').find(|pair| pair.0 == c).map(|pair| pair.1);
        let plain: String = raised.chars().filter_map(lower).collect();
        let span = Span { start, end: start + raised.len() };
        return Ok((Token::Superscript(literal(plain, span)?), raised.len()));
    }
    if first.is_alphabetic() || first == '_' {
        let word = prefix(text, |c| (c.is_alphanumeric() || c == '_') && !SUPERSCRIPTS.contains(c));
        return Ok((Token::Word(word), word.len()));
    }
    for (spellings, token) in SPELLINGS {
        if let Some(spelling) = spellings.iter().find(|spelling| text.starts_with(**spelling)) {
            return Ok((token.clone(), spelling.len()));
        }
    }
    let hint = match first {
        '|' => "write `abs(x)`",
        '√' => "write `sqrt(x)`",
        '∑' => "write `sum(k, …)`",
        '{' | '}' => "group with `(` and `)`",
        '%' => "a comment starts with `#`",
        ';' => "write one statement a line",
        '&' => "join conditions with `and`",
        _ => "remove it",
    };
    let span = Span { start, end: start + first.len_utf8() };
    Err(Flaw::at(span, format!("`{}` has no meaning in a model", first.escape_debug()), hint))
}

fn number(text: &str, start: usize) -> Result<(Number, usize), Flaw> {
    let whole = digits(text);
    let mut rest = &text[whole.len()..];
    let mut exact = if whole.is_empty() { "0" } else { whole }.to_owned();
    if let Some(after) = rest.strip_prefix('.').filter(|after| !after.starts_with('.')) {
        let fraction = digits(after);
        rest = &after[fraction.len()..];
        if !fraction.is_empty() {
            exact = format!("{exact}.{fraction}");
        }
    }
    if let Some(after) = rest.strip_prefix(['e', 'E']) {
        let unsigned = after.strip_prefix(['+', '-', '−']).unwrap_or(after);
        let exponent = digits(unsigned);
        if !exponent.is_empty() {
            exact = format!(
                "{exact}e{}{exponent}",
                if after.starts_with(['-', '−']) { "-" } else { "" }
            );
            rest = &unsigned[exponent.len()..];
        }
    }
    let length = text.len() - rest.len();
    Ok((literal(exact, Span { start, end: start + length })?, length))
}

fn literal(text: String, span: Span) -> Result<Number, Flaw> {
    const LONGEST: usize = 400;
    let value: f64 = text.parse().unwrap_or(f64::NAN);
    let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, ""));
    let is_zero = mantissa.bytes().all(|byte| matches!(byte, b'0' | b'.'));
    if text.len() > LONGEST || exponent.len() > 5 || !(value.is_normal() || is_zero) {
        let hint =
            format!("a number is 0 or between 2.3e-308 and 1.7e308, with at most {LONGEST} digits");
        return Err(Flaw::at(span, "this number is out of range", hint));
    }
    Ok(Number { text, value })
}

/// Whether the text is one name and nothing else.
pub(crate) fn is_name(text: &str) -> bool {
    matches!(token(text, 0), Ok((Token::Word(_), length)) if length == text.len())
}
