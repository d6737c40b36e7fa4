//! The user's choice of columns.

use std::str::FromStr;

use crate::{
    ParseError, ReadFault,
    error::{excerpt, listing},
};

/// Columns by name, number or range, counted from 1: `gain`, `2`, `2:11`, or a comma list of them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Columns {
    text: String,
    picks: Vec<Pick>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Pick {
    Name(String),
    Range(usize, usize),
}

impl FromStr for Columns {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let pick = |item: &str| {
            let (first, last) = item.split_once(':').unwrap_or((item, item));
            match (first.trim().parse(), last.trim().parse()) {
                (Ok(0), Ok(_)) => Err("is no column: columns are counted from 1"),
                (Ok(first), Ok(last)) if last < first => Err("has a range that runs backwards"),
                (Ok(first), Ok(last)) => Ok(Pick::Range(first, last)),
                _ if item.trim().is_empty() => Err("lacks a column; write NAME, 2 or 2:11"),
                _ => Ok(Pick::Name(item.trim().to_owned())),
            }
        };
        let picks = text.split(',').map(pick).collect::<Result<_, _>>();
        Ok(Self { text: text.into(), picks: picks.map_err(|cause| ParseError::new(text, cause))? })
    }
}

impl Columns {
    /// The indices picked among `width` columns. `names` is empty where there is no header.
    pub(crate) fn resolve(&self, names: &[String], width: usize) -> Result<Vec<usize>, ReadFault> {
        // A name may itself hold a comma, as in "gain, dB".
        if self.text.contains(',') && names.contains(&self.text) {
            return Ok(vec![find(&self.text, names)?]);
        }
        let mut picked = Vec::new();
        for pick in &self.picks {
            match *pick {
                Pick::Name(ref name) => picked.push(find(name, names)?),
                Pick::Range(first, last) if last <= width => picked.extend(first - 1..last),
                Pick::Range(_, last) => {
                    let cause = format!("--column asks for column {last}, but the last is {width}");
                    return Err(ReadFault::Column(cause));
                }
            }
        }
        let mut seen = vec![false; width];
        match picked.iter().find(|&&column| std::mem::replace(&mut seen[column], true)) {
            Some(column) => {
                Err(ReadFault::Column(format!("--column picks column {} twice", column + 1)))
            }
            None => Ok(picked),
        }
    }
}

fn find(name: &str, names: &[String]) -> Result<usize, ReadFault> {
    let lower = name.to_lowercase();
    let mut matches: Vec<_> = (0..names.len()).filter(|&c| names[c] == name).collect();
    if matches.is_empty() {
        matches.extend((0..names.len()).filter(|&c| names[c].to_lowercase() == lower));
    }
    let quoted = |name: &String| format!("`{}`", excerpt(name));
    Err(ReadFault::Column(match matches[..] {
        [column] => return Ok(column),
        [] if names.is_empty() => {
            format!("has no header, so no column `{name}`; give --column a number, or 2:11")
        }
        [] => {
            let likeness = |other: &String| strsim::jaro(&lower, &other.to_lowercase());
            let nearest = names.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
            let hint = (nearest.filter(|other| likeness(other) > 0.7))
                .map(|other| format!("; did you mean {}?", quoted(other)));
            let all = listing(names.iter().map(quoted));
            format!("has no column `{name}`, only {all}{}", hint.unwrap_or_default())
        }
        _ => format!("has several columns named `{name}`; give --column a number"),
    }))
}
