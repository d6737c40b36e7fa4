//! The text of a snapshot file.

use std::fmt;

use super::{Datum, Record, Snapshot, SnapshotError};
use crate::figures::exact;

pub(super) const HEADING: &str = "aircomp snapshot";
pub(super) const VERSION: u64 = 1;
const STATUSES: [&str; 4] = ["optimal", "infeasible", "unbounded", "not-converged"];

impl fmt::Display for Snapshot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{HEADING} {VERSION}\nover {}", self.swept)?;
        for (name, datum) in &self.data {
            match datum {
                Datum::Numbers(numbers) => writeln!(f, "data {name} = {}", joined(numbers))?,
                Datum::Formula(formula) => writeln!(f, "data {name} = {formula}")?,
            }
        }
        for row in &self.rows {
            writeln!(f, "\nrow {} = {}: {}", self.swept, exact(row.value), row.status)?;
            for (name, numbers) in &row.columns {
                writeln!(f, "  {name} = {}", joined(numbers))?;
            }
        }
        writeln!(f, "\nend {}", self.rows.len())
    }
}

fn joined(numbers: &[f64]) -> String {
    numbers.iter().map(|&number| exact(number)).collect::<Vec<_>>().join(", ")
}

fn numbers(text: &str) -> Result<Vec<f64>, String> {
    let number = |text: &str| text.parse().map_err(|_| format!("`{text:.40}` is not a number"));
    if text.is_empty() {
        Ok(Vec::new())
    } else {
        text.split(',').map(str::trim).map(number).collect()
    }
}

impl Datum {
    pub(super) fn parse(text: &str) -> Self {
        numbers(text).map_or_else(|_| Self::Formula(text.to_owned()), Self::Numbers)
    }
}

/// `text` begins with the heading.
pub(super) fn parse(file: &str, text: &str) -> Result<Snapshot, SnapshotError> {
    let corrupt =
        |line: usize, cause: String| SnapshotError::Corrupt { file: file.to_owned(), line, cause };
    let mut lines = (1..).zip(text.lines().map(str::trim));
    let version =
        lines.next().and_then(|(_, line)| line.strip_prefix(HEADING)?.trim().parse().ok());
    match version {
        Some(VERSION) => {}
        Some(later) if later > VERSION => return Err(SnapshotError::Newer(file.to_owned(), later)),
        _ => return Err(corrupt(1, "the format's version is missing".to_owned())),
    }
    let mut snapshot = Snapshot { swept: String::new(), data: Vec::new(), rows: Vec::new() };
    let mut ended = false;
    for (at, line) in lines.filter(|(_, line)| !line.is_empty() && !line.starts_with('#')) {
        if ended {
            return Err(corrupt(at, "there is text after `end`".to_owned()));
        }
        ended = snapshot.read(line).map_err(|cause| corrupt(at, cause))?;
    }
    if !ended {
        let cause = "the file is cut short, for it has no `end` line".to_owned();
        return Err(corrupt(text.lines().count(), cause));
    }
    Ok(snapshot)
}

impl Snapshot {
    /// Takes in one line, and says whether it was the last.
    fn read(&mut self, line: &str) -> Result<bool, String> {
        let unexpected = || format!("`{line:.40}` does not belong here");
        let (left, right) = line.split_once('=').unwrap_or((line, ""));
        let (left, right, assigns) = (left.trim(), right.trim(), line.contains('='));
        let (keyword, name) = left.split_once(' ').unwrap_or((left, ""));
        let count = self.rows.len();
        match (keyword, assigns, self.rows.last_mut()) {
            ("over", false, None) if self.swept.is_empty() => self.swept = name.to_owned(),
            ("data", true, None) if self.data.iter().all(|(other, _)| other != name) => {
                self.data.push((name.to_owned(), Datum::parse(right)));
            }
            ("row", true, _) if name == self.swept => {
                let (value, status) = right.split_once(": ").ok_or_else(unexpected)?;
                let value = value.parse().ok().filter(|value: &f64| value.is_finite());
                let value = value.filter(|_| STATUSES.contains(&status)).ok_or_else(unexpected)?;
                self.rows.push(Record { value, status: status.to_owned(), columns: Vec::new() });
            }
            ("objective" | "var", true, Some(row))
                if row.columns.iter().all(|(other, _)| other != left) =>
            {
                row.columns.push((left.to_owned(), numbers(right)?));
            }
            ("end", false, Some(_)) if name == count.to_string() => return Ok(true),
            ("end", false, _) => {
                return Err(format!("`{line:.40}` does not count the {count} rows"));
            }
            _ => return Err(unexpected()),
        }
        Ok(false)
    }
}
