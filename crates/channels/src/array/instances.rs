//! The instances of an array that is held whole, or that comes a block of rows at a time.

use aircomp_arrays::{Array, Format, Rows};
use num_complex::Complex64;

use super::view::{Cell, View};
use crate::{
    Channels, Instance, ReadError, ReadFault, Unit, error::excerpt, gains, source::Source,
};

/// An array, or what some indices of its first dimension hold.
pub(super) struct Block {
    array: Array,
    strides: Vec<usize>,
    /// The first of those indices.
    start: usize,
}

impl Block {
    pub(super) fn new(array: Array, start: usize) -> Self {
        Self { strides: array.strides(), array, start }
    }

    pub(super) fn is_complex(&self) -> bool {
        self.array.is_complex()
    }

    /// How many rows of the view lie in this block or before it.
    pub(super) fn rows(&self, view: &View) -> usize {
        match view.has_rows_first() {
            true => view.height().min(self.end() - view.first_dimension().start),
            false => view.height(),
        }
    }

    fn end(&self) -> usize {
        self.start + self.array.shape().first().unwrap_or(&1)
    }

    pub(super) fn at(&self, view: &View, cell: Cell) -> Complex64 {
        let offset: usize = view.indices(cell).zip(&self.strides).map(|(at, step)| at * step).sum();
        self.array.at(offset - self.start * self.strides.first().unwrap_or(&0))
    }

    /// The cells of the view that lie in this block, which must be the first.
    fn cells(&self, view: &View) -> impl Iterator<Item = Cell> {
        (0..self.rows(view)).flat_map(|row| (0..view.width()).map(move |column| [row, column]))
    }

    pub(super) fn values(&self, view: &View) -> impl Iterator<Item = Complex64> {
        self.cells(view).map(|cell| self.at(view, cell))
    }

    /// Refuses the first number of the first block that is no gain.
    pub(super) fn check(&self, view: &View, path: &str, unit: Unit) -> Result<(), ReadFault> {
        self.cells(view).try_for_each(|cell| self.check_cell(view, cell, path, unit))
    }

    fn check_cell(&self, view: &View, cell: Cell, path: &str, unit: Unit) -> Result<(), ReadFault> {
        let value = self.at(view, cell);
        let Err(fault) = gains::amplitude(value, unit) else { return Ok(()) };
        let indices: Vec<_> = view.indices(cell).map(|index| (index + 1).to_string()).collect();
        let name = if path.is_empty() { "entry ".to_owned() } else { excerpt(path) };
        let value = if value.im == 0.0 { format!("{:?}", value.re) } else { format!("{value}") };
        let indices = if indices.is_empty() { "1".to_owned() } else { indices.join(",") };
        Err(ReadFault::Gain(format!("{name}({indices}) = {}", excerpt(&value)), fault))
    }
}

pub(super) struct Instances {
    file: String,
    path: String,
    view: View,
    unit: Unit,
    block: Block,
    /// The rows after the block, while the view takes any of them.
    rest: Option<Rows<Source>>,
    next: usize,
}

impl Instances {
    pub(super) fn new(
        file: &str,
        path: String,
        view: View,
        unit: Unit,
        (block, rest): (Block, Option<Rows<Source>>),
    ) -> Self {
        Self { file: file.to_owned(), path, view, unit, block, rest, next: 0 }
    }

    fn instance(&mut self, n: usize) -> Result<Instance, ReadFault> {
        let Self { view, block, path, unit, .. } = self;
        if let Some(mut rest) = self.rest.take_if(|_| n == block.rows(view)) {
            let fault = |error| super::fault(Format::Npy, error);
            let rows = block.array.shape()[0].min(view.height() - n);
            *block = Block::new(rest.read(rows).map_err(fault)?, block.end());
            match block.rows(view) < view.height() {
                true => self.rest = Some(rest),
                false => rest.finish().map_err(fault)?,
            }
        }
        let values: Vec<_> = view.cells(n).map(|cell| block.at(view, cell)).collect();
        match Channels::convert(values.iter().copied(), *unit) {
            Ok(channels) => {
                Ok(Instance { channels, place: view.place(&self.file, n), table: view.table() })
            }
            Err(error) => {
                view.cells(n).try_for_each(|cell| block.check_cell(view, cell, path, *unit))?;
                Err(ReadFault::Malformed(error.to_string()))
            }
        }
    }
}

impl Iterator for Instances {
    type Item = Result<Instance, ReadError>;

    fn next(&mut self) -> Option<Self::Item> {
        let (n, count) = (self.next, self.view.instances());
        let instance = (n < count).then(|| self.instance(n))?;
        // A stream cannot go on after a fault.
        self.next = if instance.is_ok() { n + 1 } else { count };
        Some(instance.map_err(ReadError::from))
    }
}
