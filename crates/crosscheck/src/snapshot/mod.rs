//! The results of a sweep, kept in a text file and compared with later runs.

mod compare;
mod file;
mod text;
mod write;

pub use compare::Change;
pub use write::{write_atomically, write_atomically_with};

use std::path::Path;

use crate::Table;
use crate::sweep::rounded;

/// What a sweep varied, its fixed data, and each row's status, objective and variables, to twelve
/// digits. It displays as the text of its file.
#[derive(Clone, Debug, PartialEq)]
pub struct Snapshot {
    swept: String,
    data: Vec<(String, Datum)>,
    rows: Vec<Record>,
}

#[derive(Clone, Debug, PartialEq)]
enum Datum {
    Numbers(Vec<f64>),
    Formula(String),
}

#[derive(Clone, Debug, PartialEq)]
struct Record {
    value: f64,
    status: String,
    /// The objective and then each variable; none where the row has no point.
    columns: Vec<(String, Vec<f64>)>,
}

/// A snapshot file that cannot be used.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SnapshotError {
    /// There is no file at this path.
    #[error("{0} does not exist")]
    Missing(String),
    /// The file at this path cannot be read or written.
    #[error("{0}: {1}")]
    Io(String, std::io::Error),
    /// The file at this path is something else.
    #[error(
        "{0} is not a snapshot: it does not begin with `aircomp snapshot`; choose another name"
    )]
    Foreign(String),
    /// The file at this path has a format that a later release wrote.
    #[error("{0} is a snapshot of format {1}, and this release reads up to format {max}; upgrade aircomp", max = text::VERSION)]
    Newer(String, u64),
    /// The file is damaged or cut short.
    #[error("{file}, line {line}: {cause}; restore the snapshot, or delete it to start anew")]
    #[non_exhaustive]
    Corrupt {
        /// Its path.
        file: String,
        /// The line at fault, counted from 1.
        line: usize,
        /// What is wrong there.
        cause: String,
    },
}

impl Snapshot {
    /// The snapshot of a sweep's results.
    pub fn of(table: &Table) -> Self {
        let numbers = |values: &[f64]| values.iter().copied().map(rounded).collect::<Vec<_>>();
        let datum = |(name, value): &(String, aircomp_model::Value)| {
            let datum = match value.as_formula() {
                Some(formula) => Datum::parse(&formula.split_whitespace().collect::<String>()),
                None => Datum::Numbers(value.numbers().to_vec()),
            };
            let datum = match datum {
                Datum::Numbers(values) => Datum::Numbers(numbers(&values)),
                formula => formula,
            };
            (label(name, value.shape()), datum)
        };
        let record = |row: &crate::Row| {
            let mut columns = Vec::new();
            if row.has_point() {
                columns.push(("objective".to_owned(), numbers(&[row.objective])));
                columns.extend(row.layout.variables().iter().map(|block| {
                    let name = format!("var {}", label(block.name(), block.shape()));
                    (name, numbers(&row.x[block.range()]))
                }));
            }
            Record { value: rounded(row.value), status: row.status.to_string(), columns }
        };
        let imaginary = |(name, value): &(String, aircomp_model::Value)| {
            let parts = value.imaginary_parts().filter(|it| it.iter().any(|&x| x != 0.0))?;
            Some((label(&format!("im({name})"), value.shape()), Datum::Numbers(numbers(parts))))
        };
        let mut data: Vec<_> = table.data.iter().map(datum).collect();
        data.extend(table.data.iter().filter_map(imaginary));
        data.sort_by(|a, b| a.0.cmp(&b.0));
        Self {
            swept: label(&table.swept, &[]),
            data,
            rows: table.rows.iter().map(record).collect(),
        }
    }

    /// Reads a snapshot file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, SnapshotError> {
        file::load(path.as_ref())
    }

    /// Writes the file in one step. It replaces only a snapshot that this release can read.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), SnapshotError> {
        let path = path.as_ref();
        match Self::load(path) {
            Ok(_) | Err(SnapshotError::Missing(_)) => write_atomically(path, &self.to_string())
                .map_err(|cause| SnapshotError::Io(path.display().to_string(), cause)),
            Err(error) => Err(error),
        }
    }
}

/// A name that is safe on a line of the file, with its shape if a list would not show it.
fn label(name: &str, shape: &[usize]) -> String {
    let escape = |letter: char| match letter {
        _ if letter.is_control() || letter.is_whitespace() || "=:\\[".contains(letter) => {
            letter.escape_unicode().to_string()
        }
        _ => letter.to_string(),
    };
    let name: String = name.chars().map(escape).collect();
    if shape.len() > 1 { format!("{name}{shape:?}") } else { name }
}
