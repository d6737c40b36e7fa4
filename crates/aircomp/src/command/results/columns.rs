//! Results by field. Each field waits in a temporary file, since its shape is known only at the end.

use std::collections::{HashMap, HashSet};
use std::io;

use serde_json::Value;

use super::cell::Cell;
use super::fields::{Field, flatten};
use super::spool::Spool;

/// What tells two fields apart: the name, the group, and whether it is text.
type Key = (String, Option<&'static str>, bool);

#[derive(Default)]
pub struct Columns {
    places: HashMap<Key, usize>,
    columns: Vec<Column>,
}

pub struct Column {
    pub name: String,
    pub group: Option<&'static str>,
    pub is_text: bool,
    pub is_complex: bool,
    /// The largest size along each index.
    pub shape: Vec<usize>,
    /// The results so far, of which those that lack this field are an empty text.
    length: usize,
    cells: Spool,
}

impl Columns {
    /// Adds result number `row`, counted from 0.
    pub fn add_row(&mut self, row: usize, object: &Value) -> io::Result<()> {
        for Field { name, group, cell } in flatten(object) {
            let key = (name, group, matches!(cell, Cell::Text(_)));
            let place = *self.places.entry(key).or_insert_with_key(|key| {
                self.columns.push(Column::new(key.clone()));
                self.columns.len() - 1
            });
            self.columns[place].add(row, &cell)?;
        }
        Ok(())
    }

    /// The columns under their names as they are, of which those in different groups may be alike.
    pub fn into_vec(self) -> Vec<Column> {
        self.columns
    }

    /// The columns, each with a name of its own that `admit` has made fit for the format. A name of
    /// the model's that is taken gets its group in front, as in `variables_status`.
    pub fn named(mut self, admit: fn(&str) -> String) -> Vec<Column> {
        let mut taken = HashSet::new();
        let (fields, own): (Vec<_>, Vec<_>) =
            self.columns.iter_mut().partition(|column| column.group.is_none());
        for column in fields.into_iter().chain(own) {
            let grouped = column.group.map(|group| format!("{group}_{}", column.name));
            let numbered = (2..).map(|number| format!("field{number}_{}", column.name));
            let names = [column.name.clone()].into_iter().chain(grouped).chain(numbered);
            let free = names.map(|name| admit(&name)).find(|name| taken.insert(name.clone()));
            column.name = free.unwrap_or_default();
        }
        self.columns
    }
}

impl Column {
    fn new((name, group, is_text): Key) -> Self {
        let (shape, cells) = (Vec::new(), Spool::new());
        Self { name, group, is_text, is_complex: false, shape, length: 0, cells }
    }

    fn add(&mut self, row: usize, cell: &Cell) -> io::Result<()> {
        if row < self.length {
            return Err(io::Error::other(format!("two fields are called `{}`", self.name)));
        }
        if let Cell::Numbers { shape, is_complex, .. } = cell {
            self.shape.resize(self.shape.len().max(shape.len()), 1);
            self.shape.iter_mut().zip(shape).for_each(|(room, &size)| *room = size.max(*room));
            self.is_complex |= is_complex;
        }
        (self.length..row).try_for_each(|_| absent().write(self.cells.writer()))?;
        self.length = row + 1;
        cell.write(self.cells.writer())
    }

    /// The cell of each of `count` results.
    pub fn cells(&self, count: usize) -> io::Result<impl Iterator<Item = io::Result<Cell>>> {
        let (length, mut bytes) = (self.length, self.cells.reader()?);
        let filler = self.filler();
        Ok((0..count).map(move |row| {
            let cell = if row < length { Cell::read(&mut bytes)? } else { absent() };
            Ok(if cell == absent() { filler.clone() } else { cell })
        }))
    }

    /// The cell of a result that lacks this field. Channels without phases are sent to with phase 0.
    fn filler(&self) -> Cell {
        if self.group.is_some() || self.name != "phases" {
            return absent();
        }
        let values = vec![0.0.into(); self.shape.iter().product()];
        Cell::Numbers { shape: self.shape.clone(), values, is_complex: false }
    }
}

fn absent() -> Cell {
    Cell::Text(String::new())
}
