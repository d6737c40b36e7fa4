//! The flags that say where results go, and the file of `--out`.

mod arrays;
mod cell;
mod columns;
mod csv;
mod fields;
mod spool;

use std::fs::File;
use std::io::{self, BufRead, BufWriter, Write};
use std::path::{Path, PathBuf};

use aircomp::crosscheck::write_atomically_with;
use aircomp_arrays::Writer;
use serde_json::Value;

use super::destinations::Destinations;
use super::exit::Failure;
use super::output::Output;
pub use arrays::matlab_name;
pub use columns::{Column, Columns};
use spool::Spool;

#[derive(clap::Args)]
pub struct ResultFlags {
    /// Print one JSON object a line, in place of the report
    #[arg(long)]
    pub json: bool,
    /// Also write every result to this file: .csv, .json, .jsonl, .npz or .mat
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

impl ResultFlags {
    /// Has `out` keep the results for `--out`. Refuses, before any work, a file that cannot be made.
    pub fn open(&self, taken: &mut Destinations, out: &mut Output) -> Result<(), Failure> {
        let Some(path) = &self.out else { return Ok(()) };
        let file = ResultFile::new(path)?;
        taken.reserve_in_folder("--out", Some(path))?;
        out.keep_results_in(file);
        Ok(())
    }

    /// Prints one result if `--json` asks for it, and keeps it if `--out` does.
    pub fn deliver(
        &self,
        out: &mut Output,
        object: impl FnOnce() -> Result<Value, Failure>,
    ) -> Result<(), Failure> {
        if !self.json && !out.keeps() {
            return Ok(());
        }
        let object = object()?;
        out.keep(&object)?;
        if self.json { out.line(object) } else { Ok(()) }
    }
}

/// Results that wait for the end of the run, so that their file is whole or not there.
pub struct ResultFile {
    path: PathBuf,
    count: usize,
    waiting: Waiting,
}

enum Waiting {
    /// One object a line. With `as_list`, several become one JSON list.
    Lines {
        lines: Spool,
        as_list: bool,
    },
    Csv(Columns),
    Npz(Columns),
    Mat(Columns),
}

impl ResultFile {
    fn new(path: &Path) -> Result<Self, Failure> {
        let lines = |as_list| Waiting::Lines { lines: Spool::new(), as_list };
        let ending = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let waiting = match &*ending {
            "json" => lines(true),
            "jsonl" => lines(false),
            "csv" => Waiting::Csv(Columns::default()),
            "npz" => Waiting::Npz(Columns::default()),
            "mat" => Waiting::Mat(Columns::default()),
            _ => {
                return Err(Failure::Input(format!(
                    "--out {}: end the name in .csv, .json, .jsonl, .npz or .mat",
                    path.display()
                )));
            }
        };
        Ok(Self { path: path.to_owned(), count: 0, waiting })
    }

    pub fn add(&mut self, object: &Value) -> Result<(), Failure> {
        let added = match &mut self.waiting {
            Waiting::Lines { lines, .. } => writeln!(lines.writer(), "{object}"),
            Waiting::Csv(columns) | Waiting::Npz(columns) | Waiting::Mat(columns) => {
                columns.add_row(self.count, object)
            }
        };
        self.count += 1;
        added.map_err(|cause| {
            let path = self.path.display();
            Failure::Input(format!(
                "cannot hold the results for {path} in a temporary file: {cause}"
            ))
        })
    }

    pub fn write(self) -> Result<(), Failure> {
        let Self { path, count, waiting } = self;
        let written = write_atomically_with(&path, |file| match waiting {
            Waiting::Lines { lines, as_list } => json(&lines, as_list && count != 1, file),
            Waiting::Csv(columns) => csv::write(&columns.named(str::to_owned), count, file),
            Waiting::Npz(columns) => {
                arrays::write(columns.named(str::to_owned), count, Writer::npz(file))
            }
            Waiting::Mat(columns) => {
                let writer = Writer::mat(file).map_err(io::Error::other)?;
                arrays::write(columns.named(arrays::matlab_name), count, writer)
            }
        });
        written.map_err(|cause| Failure::Input(format!("cannot write {}: {cause}", path.display())))
    }
}

fn json(lines: &Spool, as_list: bool, file: &mut File) -> io::Result<()> {
    let (mut lines, mut file) = (lines.reader()?, BufWriter::new(file));
    if as_list {
        file.write_all(b"[")?;
        for (at, line) in lines.lines().enumerate() {
            write!(file, "{}\n{}", if at == 0 { "" } else { "," }, line?)?;
        }
        file.write_all(b"\n]\n")?;
    } else {
        io::copy(&mut lines, &mut file)?;
    }
    file.flush()
}
