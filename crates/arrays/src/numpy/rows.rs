//! An NPY file, some rows at a time.

use std::io::Read;

use super::dtype::Item;
use super::header::{self, Header};
use crate::array::Order;
use crate::budget::Budget;
use crate::{Array, ReadError, Value, scalar};

/// An NPY file of numbers in C order, read along its first dimension. It may be of any size.
pub struct Rows<R> {
    source: R,
    header: Header,
    left: usize,
    is_length_checked: bool,
}

impl<R: Read> Rows<R> {
    /// Reads the header. A `length` in bytes, where it is known, shows a truncated file at once.
    pub fn open(mut source: R, length: Option<u64>) -> Result<Self, ReadError> {
        let header = Header::read(&mut source)?;
        if !has_rows(&header) {
            return Err(ReadError::Unsupported("is not rows of numbers in C order".to_owned()));
        }
        length.map_or(Ok(()), |length| header.check_length(length))?;
        Ok(Self { source, left: header.shape[0], header, is_length_checked: length.is_some() })
    }

    /// The shape of the whole array: at least one dimension, and none of size 0.
    pub fn shape(&self) -> &[usize] {
        &self.header.shape
    }

    /// The next `rows` rows, or as many as are left.
    pub fn read(&mut self, rows: usize) -> Result<Array, ReadError> {
        let shape = [&[rows.min(self.left)], &self.shape()[1..]].concat();
        let value = self.header.value(&mut self.source, &shape, &mut Budget::new())?;
        let Value::Numbers(array) = value else { unreachable!("`open` takes only numbers") };
        self.advance(shape[0]).map(|()| array)
    }

    /// Passes over the next `rows` rows, or as many as are left.
    pub fn skip(&mut self, rows: usize) -> Result<(), ReadError> {
        let rows = rows.min(self.left);
        let entries = rows * self.shape()[1..].iter().product::<usize>();
        scalar::skip(&mut self.source, entries.saturating_mul(self.header.entry_bytes()) as u64)?;
        self.advance(rows)
    }

    /// Refuses a file whose unread rows are cut short, if its length did not show that at once.
    pub fn finish(mut self) -> Result<(), ReadError> {
        if self.is_length_checked { Ok(()) } else { self.skip(self.left) }
    }

    fn advance(&mut self, rows: usize) -> Result<(), ReadError> {
        self.left -= rows;
        let goes_on = self.left == 0 && self.source.read(&mut [0])? > 0;
        if goes_on { Err(header::surplus()) } else { Ok(()) }
    }
}

fn has_rows(header: &Header) -> bool {
    let item = header.fields.iter().flatten().next().map(|field| field.item);
    matches!(item, Some(Item::Real(_) | Item::Complex(_)))
        && !header.is_structured
        && header.order == Order::RowMajor
        && !header.shape.is_empty()
        && !header.shape.contains(&0)
}
