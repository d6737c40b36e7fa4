//! What a call gives back.

use std::io;

use crate::command::exit::Exit;
use crate::command::results::{Column, Columns};

/// All that the command would have printed, and its results.
#[derive(Default)]
pub struct Outcome {
    /// The exit code.
    pub exit: u8,
    /// Standard output.
    pub report: String,
    /// Each message of standard error.
    pub messages: Vec<String>,
    /// The number of results.
    pub count: usize,
    /// Whether the data was a batch or a file of several instances.
    pub is_batch: bool,
    /// The lines of `--json`, unless fields were asked for.
    pub objects: Vec<String>,
    /// The arrays of `--out`, if they were asked for.
    pub fields: Vec<Field>,
}

/// One field of every result.
pub struct Field {
    /// As in `--out`, but that the names of two groups may be alike.
    pub name: String,
    /// For a name of the model's own, the object of `--json` that holds it.
    pub group: Option<&'static str>,
    /// The first index runs over the results.
    pub shape: Vec<usize>,
    /// In row-major order.
    pub entries: Entries,
}

/// The entries of a [`Field`].
pub enum Entries {
    /// Text.
    Texts(Vec<String>),
    /// Doubles in the machine's byte order.
    Real(Vec<u8>),
    /// Pairs of them.
    Complex(Vec<u8>),
}

impl Outcome {
    /// A refusal of the words, without the advice on a command line that the host's user never saw.
    pub(super) fn of_usage(usage: &clap::Error) -> Self {
        let message = usage.to_string().split("\n\n").next().unwrap_or_default().to_owned();
        Self { exit: Exit::BadInput.code(), messages: vec![message], ..Self::default() }
    }

    pub(super) fn with(mut self, columns: Option<Columns>) -> io::Result<Self> {
        for column in columns.map(Columns::into_vec).unwrap_or_default() {
            let entries = entries(&column, self.count)?;
            let Column { name, group, shape, .. } = column;
            let shape = [vec![self.count], shape].concat();
            self.fields.push(Field { name, group, shape, entries });
        }
        Ok(self)
    }
}

fn entries(column: &Column, count: usize) -> io::Result<Entries> {
    let cells = column.cells(count)?;
    if column.is_text {
        let texts = cells.map(|cell| Ok(cell?.into_text()));
        return texts.collect::<io::Result<_>>().map(Entries::Texts);
    }
    let mut bytes = Vec::new();
    for cell in cells {
        for number in cell?.into_numbers(&column.shape) {
            bytes.extend(number.re.to_ne_bytes());
            if column.is_complex {
                bytes.extend(number.im.to_ne_bytes());
            }
        }
    }
    Ok(if column.is_complex { Entries::Complex(bytes) } else { Entries::Real(bytes) })
}
