//! Mechanical changes to the text of a certificate.

use std::collections::BTreeSet;

/// What may be written for each sign, comparison and word of the format.
const SWAPS: [(&str, &[&str]); 25] = [
    ("+", &["-"]),
    ("-", &["+", ""]),
    ("*", &["/"]),
    ("/", &["*"]),
    ("^", &["*"]),
    (">", &["<", ">="]),
    ("<", &[">", "<="]),
    (">=", &["<=", ">", "=="]),
    ("<=", &[">=", "<", "=="]),
    ("==", &["<", ">"]),
    ("min", &["max"]),
    ("max", &["min"]),
    ("sqrt", &["abs"]),
    ("log", &["exp"]),
    ("exp", &["log"]),
    ("lower", &["upper"]),
    ("upper", &["lower"]),
    ("positive", &["negative"]),
    ("negative", &["positive"]),
    ("increasing", &["decreasing"]),
    ("decreasing", &["increasing"]),
    ("minimize", &["maximize"]),
    ("maximize", &["minimize"]),
    ("let", &["switch"]),
    ("switch", &["let"]),
];

/// One line of a certificate, written another way.
pub struct Change {
    pub old: String,
    pub new: String,
    /// The whole certificate after the change.
    pub text: String,
}

pub fn is_statement(line: &str) -> bool {
    line.starts_with("| ")
}

pub fn is_step(line: &str) -> bool {
    !line.is_empty() && !line.starts_with(['|', '#'])
}

/// The certificate with each line in turn replaced by each of its `rewritings`.
pub fn each_line(text: &str, rewritings: impl Fn(&str) -> Vec<String>) -> Vec<Change> {
    let lines: Vec<_> = text.lines().map(str::trim).collect();
    let mut changes = Vec::new();
    for (at, old) in lines.iter().enumerate().skip(1) {
        for new in rewritings(old) {
            let text = [&lines[..at], &[&new], &lines[at + 1..]].concat().join("\n");
            changes.push(Change { old: (*old).to_owned(), new, text });
        }
    }
    changes
}

/// The line with one number, sign or name changed, in every way. A name gives way to the next one
/// of `certificate` that has the same subscripts, so that the result can still be read.
pub fn slips(line: &str, certificate: &str) -> Vec<String> {
    let (pieces, names) = (tokens(line), names(certificate));
    let others = |at: usize| -> Vec<String> {
        let piece = pieces[at];
        if let Some((_, others)) = SWAPS.iter().find(|(it, _)| *it == piece) {
            return others.iter().map(|&it| it.to_owned()).collect();
        }
        if let Ok(number) = piece.parse::<f64>() {
            return vec![(number + 1.0).to_string(), (number - 1.0).to_string()];
        }
        let is_indexed = pieces.get(at + 1) == Some(&"[");
        let alike: Vec<_> = names.iter().filter(|it| it.1 == is_indexed).map(|it| it.0).collect();
        let place = alike.iter().position(|it| *it == piece);
        place.map(|place| alike[(place + 1) % alike.len()].to_owned()).into_iter().collect()
    };
    let with =
        |at: usize, other: String| pieces[..at].concat() + &other + &pieces[at + 1..].concat();
    let all = (0..pieces.len()).flat_map(|at| others(at).into_iter().map(move |it| with(at, it)));
    all.filter(|it| it != line).collect()
}

/// Each name of a quantity, and whether it has subscripts.
fn names(certificate: &str) -> BTreeSet<(&str, bool)> {
    let pieces = tokens(certificate);
    let is_name = |it: &[&str]| {
        (["param", "var", "let", "switch", "root"].contains(&it[0]) && it[1] == " ")
            || it[2].starts_with("any_")
            || ["K", "objective"].contains(&it[2])
    };
    pieces.windows(4).filter(|it| is_name(it)).map(|it| (it[2], it[3] == "[")).collect()
}

/// Words, whole numbers, comparisons and single characters, which join to give the text.
fn tokens(mut text: &str) -> Vec<&str> {
    let kinds: [fn(char) -> bool; 2] = [|c| c.is_alphanumeric() || c == '_', |c| "<=>".contains(c)];
    let mut pieces = Vec::new();
    while let Some(first) = text.chars().next() {
        let length = match kinds.iter().find(|kind| kind(first)) {
            Some(kind) => text.find(|c| !kind(c)).unwrap_or(text.len()),
            None => first.len_utf8(),
        };
        pieces.push(&text[..length]);
        text = &text[length..];
    }
    pieces
}
