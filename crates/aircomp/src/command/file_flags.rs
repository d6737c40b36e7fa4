//! The flags that name data files, and say how to read them.

use std::io;
use std::path::{Path, PathBuf};

use aircomp::Model;
use aircomp::channels::{self, ChannelFile, Columns, ReadOptions, Slice, Unit};

use super::data_file::{self, Sources};
use super::exit::Failure;
use super::output::Output;
use super::setting::Setting;

#[derive(clap::Args)]
pub struct FileFlags {
    /// Fill h from text, XLSX, XLS, MAT, HDF5, NPY, NPZ, JSON or TOML: one instance a row, or for h[k, n] one sensor a row; - is standard input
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
    /// The variable, cell, field or sheet to read: H, 'H{1}', s.h, 's(2).h'
    #[arg(long, value_name = "NAME", requires = "channels")]
    array: Option<String>,
    /// An index for each dimension of the array, counted from 1: 1,:,2 or 2:end,:
    #[arg(long, value_name = "INDICES", requires = "channels", allow_hyphen_values = true)]
    slice: Option<Slice>,
    /// Parameters by name, from JSON, TOML, MAT, HDF5, NPZ, CSV, XLSX or XLS: {"h": [0.2, 0.5], "sigma2": 1.7}
    #[arg(long, value_name = "FILE")]
    data: Option<PathBuf>,
}

impl FileFlags {
    /// The files that the flags name.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.channels.iter().chain(&self.data).map(PathBuf::as_path)
    }

    /// The values of `--data`, for use with `models`.
    pub fn settings(
        &self,
        models: &[Model],
        out: &mut Output,
    ) -> Result<(Vec<Setting>, Sources), Failure> {
        data_file::read(self.data.as_deref(), self.channels.as_deref(), models, out)
    }

    /// Opens the file of `--channels`: as one instance if `h` is a `table`.
    pub fn open(&self, path: &Path, table: bool, out: &mut Output) -> Result<ChannelFile, Failure> {
        let mut options = ReadOptions::default();
        (options.unit, options.columns) = (self.unit, self.column.clone());
        (options.transpose, options.table) = (self.transpose, table);
        (options.array, options.slice) = (self.array.clone(), self.slice.clone());
        Ok(match (out.given_file(path), path.to_str()) {
            (Some(bytes), _) => channels::read_bytes(&path.to_string_lossy(), &bytes, &options)?,
            (_, Some("-")) => channels::read_from("standard input", io::stdin(), &options)?,
            _ => channels::read_path(path, &options)?,
        })
    }
}
