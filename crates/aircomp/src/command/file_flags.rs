//! The flags that name data files, and say how to read them.

use std::io;
use std::path::{Path, PathBuf};

use aircomp::Model;
use aircomp::channels::{self, ChannelFile, Columns, ReadOptions, Unit};

use super::data_file;
use super::exit::Failure;
use super::setting::Setting;

#[derive(clap::Args)]
pub struct FileFlags {
    /// Fill h from delimited text, one instance a row, or for h[k, n] one sensor a row; - is standard input
    #[arg(long, value_name = "FILE")]
    pub channels: Option<PathBuf>,
    /// What the file's numbers are: amplitude, power, db or loss-db
    #[arg(long = "as", value_name = "UNIT", requires = "channels")]
    unit: Option<Unit>,
    /// The file's columns to read, counted from 1: NAME, 2 or 2:11
    #[arg(long, value_name = "COLUMNS", requires = "channels")]
    column: Option<Columns>,
    /// Read one instance a column, or for h[k, n] one sensor a column
    #[arg(long, requires = "channels")]
    transpose: bool,
    /// Parameters by name, from JSON: {"h": [0.2, 0.5], "sigma2": 1.7}
    #[arg(long, value_name = "FILE")]
    data: Option<PathBuf>,
}

impl FileFlags {
    /// The files that the flags name.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.channels.iter().chain(&self.data).map(PathBuf::as_path)
    }

    /// The values of `--data`, for use with `models`.
    pub fn settings(&self, _models: &[Model]) -> Result<Vec<Setting>, Failure> {
        self.data.as_deref().map_or(Ok(Vec::new()), data_file::read)
    }

    /// Opens the file of `--channels`: as one instance if `h` is a `table`.
    pub fn open(&self, path: &Path, table: bool) -> Result<ChannelFile, Failure> {
        let mut options = ReadOptions::default();
        (options.unit, options.columns) = (self.unit, self.column.clone());
        (options.transpose, options.table) = (self.transpose, table);
        Ok(match path.to_str() {
            Some("-") => channels::read_from("standard input", io::stdin(), &options)?,
            _ => channels::read_path(path, &options)?,
        })
    }
}
