//! What differs between two snapshots.

use std::collections::HashMap;
use std::fmt;

use super::{Datum, Record, Snapshot};
use crate::figures::{exact, list, significant};
use crate::report::{relative_gap, told_apart};
use crate::sweep::SAME_VALUE;

/// An entry below this share of the largest beside it is measured against that share, for a
/// solver's zero is only ever nearly zero.
const SMALL: f64 = 1e-3;

/// One difference between a stored snapshot and a new one. It displays as a line.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Change {
    /// The row, such as `P = 0.1`, or `data`.
    pub place: String,
    /// What differs there, such as `b[2]` or `status`.
    pub what: String,
    /// As it is stored.
    pub old: String,
    /// As it is now.
    pub new: String,
    /// The relative difference, between two numbers.
    pub relative: Option<f64>,
}

impl Change {
    fn new(place: &str, what: &str, old: impl ToString, new: impl ToString) -> Self {
        let (old, new) = (old.to_string(), new.to_string());
        Self { place: place.to_owned(), what: what.to_owned(), old, new, relative: None }
    }
}

impl fmt::Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {} was {}, is {}", self.place, self.what, self.old, self.new)?;
        self.relative.map_or(Ok(()), |by| write!(f, " (by {})", significant(by, 2)))
    }
}

impl Snapshot {
    /// The relative tolerance that the command uses unless told otherwise.
    pub const TOLERANCE: f64 = 1e-6;

    /// What has moved from this snapshot to `new` by more than a relative `tolerance`. Of each
    /// array, only the entry that moved most is given.
    pub fn changes(&self, new: &Self, tolerance: f64) -> Vec<Change> {
        if self.swept != new.swept {
            return vec![Change::new("sweep", "the swept name", &self.swept, &new.swept)];
        }
        let mut changes = Vec::new();
        for (name, old, new) in paired(&self.data, &new.data) {
            changes.extend(match (old, new) {
                (Some(Datum::Numbers(old)), Some(Datum::Numbers(new))) => {
                    moved("data", name, [old, new], SAME_VALUE, |_, _| 0.0)
                }
                _ => (old != new).then(|| Change::new("data", name, shown(old), shown(new))),
            });
        }
        let peaks = [self.peaks(), new.peaks()];
        let mut stored: Vec<(&Record, bool)> = self.rows.iter().map(|row| (row, false)).collect();
        stored.sort_by(|a, b| a.0.value.total_cmp(&b.0.value));
        let place = |row: &Record| format!("{} = {}", self.swept, exact(row.value));
        for row in &new.rows {
            let reach = SAME_VALUE * row.value.abs();
            let at = stored.partition_point(|(old, _)| old.value < row.value - reach);
            match stored.get_mut(at).filter(|(old, _)| old.value <= row.value + reach) {
                Some((old, seen)) => {
                    *seen = true;
                    changes.extend(row_changes(&place(row), [old, row], &peaks, tolerance));
                }
                None => changes.push(Change::new(&place(row), "the row", "absent", &row.status)),
            }
        }
        let missing = stored.iter().filter(|(_, seen)| !seen);
        changes.extend(
            missing.map(|(old, _)| Change::new(&place(old), "the row", &old.status, "absent")),
        );
        changes
    }

    /// The largest size of each column over all rows.
    fn peaks(&self) -> HashMap<&str, f64> {
        let mut peaks = HashMap::new();
        for (name, numbers) in self.rows.iter().flat_map(|row| &row.columns) {
            let peak = peaks.entry(name.as_str()).or_insert(0.0);
            *peak = largest(numbers).max(*peak);
        }
        peaks
    }
}

fn row_changes(
    place: &str,
    [old, new]: [&Record; 2],
    peaks: &[HashMap<&str, f64>; 2],
    tolerance: f64,
) -> Vec<Change> {
    let mut changes = Vec::new();
    if old.status != new.status {
        changes.push(Change::new(place, "status", &old.status, &new.status));
        if old.columns.is_empty() || new.columns.is_empty() {
            return changes;
        }
    }
    let whole_row = old.columns.iter().map(|(_, numbers)| largest(numbers)).fold(0.0, f64::max);
    for (column, old, new) in paired(&old.columns, &new.columns) {
        let name = column.strip_prefix("var ").unwrap_or(column);
        let (Some(old), Some(new)) = (old, new) else {
            let [old, new] = [old, new].map(|it| shown(it.cloned().map(Datum::Numbers).as_ref()));
            changes.push(Change::new(place, name, old, new));
            continue;
        };
        let beside = largest(old).min(largest(new));
        let peak = peaks.iter().map(|peaks| peaks[column]).fold(f64::INFINITY, f64::min);
        // Zero has no size of its own, so it borrows one from the other rows, or else from its row.
        let of_zero = if peak > 0.0 { peak } else { SMALL * SMALL * whole_row };
        let floor = |old: f64, new: f64| {
            SMALL * if old.min(new) <= 0.0 && old.max(new) >= 0.0 { of_zero } else { beside }
        };
        changes.extend(moved(place, name, [old, new], tolerance, floor));
    }
    changes
}

/// The entry that moved most, if any moved. `floor` is the least size that a pair is taken to have.
fn moved(
    place: &str,
    name: &str,
    [old, new]: [&Vec<f64>; 2],
    tolerance: f64,
    floor: impl Fn(f64, f64) -> f64,
) -> Option<Change> {
    if old.len() != new.len() {
        return Some(Change::new(place, &format!("the length of {name}"), old.len(), new.len()));
    }
    let has_moved = |&at: &usize| {
        let (a, b) = (old[at], new[at]);
        let near = (a - b).abs() <= tolerance * a.abs().max(b.abs()).max(floor(a, b));
        !(a == b || (a.is_nan() && b.is_nan()) || (near && (a - b).is_finite()))
    };
    let entries: Vec<usize> = (0..old.len()).filter(has_moved).collect();
    let gap = |at: usize| relative_gap(old[at], new[at]).abs();
    let at = *entries.iter().max_by(|&&a, &&b| gap(a).total_cmp(&gap(b)))?;
    let what = match (old.len(), entries.len()) {
        (1, _) => name.to_owned(),
        (_, 1) => format!("{name}[{}]", at + 1),
        (_, count) => format!("{name}[{}], the furthest of {count},", at + 1),
    };
    let (was, is) = told_apart(old[at], new[at]);
    let relative = Some(gap(at)).filter(|gap| gap.is_finite());
    Some(Change { relative, ..Change::new(place, &what, was, is) })
}

/// Each name of either list, with its value in both.
fn paired<'a, T>(
    old: &'a [(String, T)],
    new: &'a [(String, T)],
) -> impl Iterator<Item = (&'a str, Option<&'a T>, Option<&'a T>)> {
    let find = |list: &'a [(String, T)], name: &str| {
        list.iter().find(|(other, _)| other == name).map(|(_, value)| value)
    };
    let added = new.iter().filter(move |(name, _)| find(old, name).is_none());
    old.iter().chain(added).map(move |(name, _)| (name.as_str(), find(old, name), find(new, name)))
}

fn shown(datum: Option<&Datum>) -> String {
    match datum {
        None => "absent".to_owned(),
        Some(Datum::Formula(formula)) => formula.clone(),
        Some(Datum::Numbers(numbers)) if numbers.len() == 1 => exact(numbers[0]),
        Some(Datum::Numbers(numbers)) => list(numbers, 6),
    }
}

fn largest(numbers: &[f64]) -> f64 {
    numbers.iter().map(|it| it.abs()).filter(|it| it.is_finite()).fold(0.0, f64::max)
}
