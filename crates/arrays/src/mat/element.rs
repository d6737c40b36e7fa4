//! The tagged elements of which a version 5 file is made.

use std::io::Read;

use super::tag;
use crate::ReadError;
use crate::budget::Budget;
use crate::error::damaged;
use crate::scalar::{self, Endian, Kind, Scalar};

/// The elements within one variable, read as they are unpacked.
pub(super) struct Elements<'a> {
    source: &'a mut dyn Read,
    endian: Endian,
    /// The bytes taken so far.
    position: u64,
    pub(super) budget: &'a mut Budget,
}

/// The start of an element, whose data comes next.
#[derive(Clone, Copy)]
pub(super) struct Tag {
    pub(super) kind: u32,
    pub(super) length: usize,
}

impl<'a> Elements<'a> {
    pub(super) fn new(source: &'a mut dyn Read, endian: Endian, budget: &'a mut Budget) -> Self {
        Self { source, endian, position: 0, budget }
    }

    pub(super) fn position(&self) -> u64 {
        self.position
    }

    pub(super) fn tag(&mut self) -> Result<Tag, ReadError> {
        self.skip_to(self.position.next_multiple_of(8))?;
        let word = self.word()?;
        // An element of up to four bytes has its length in the upper half of its type.
        let (kind, length) = match word >> 16 {
            0 => (word, self.word()?),
            length @ 1..=4 => (word & 0xffff, length),
            _ => return damaged("an element has no valid tag"),
        };
        Ok(Tag { kind, length: length as usize })
    }

    /// The next element, as a name.
    pub(super) fn name(&mut self) -> Result<String, ReadError> {
        let tag = self.tag()?;
        Ok(super::name(&self.bytes(tag)?))
    }

    /// The next element, as numbers. Their type need not be that of their array.
    pub(super) fn numbers(&mut self) -> Result<Vec<f64>, ReadError> {
        let tag = self.tag()?;
        self.numbers_of(tag)
    }

    pub(super) fn bytes(&mut self, tag: Tag) -> Result<Vec<u8>, ReadError> {
        self.budget.spend(&[tag.length], 1)?;
        self.position += tag.length as u64;
        Ok(scalar::bytes(self.source, tag.length)?)
    }

    pub(super) fn numbers_of(&mut self, tag: Tag) -> Result<Vec<f64>, ReadError> {
        let scalar = self.scalar(tag)?;
        let count = self.budget.spend(&[tag.length / scalar.size], 8)?;
        self.position += tag.length as u64;
        Ok(scalar.read(self.source, count)?)
    }

    pub(super) fn scalar(&self, tag: Tag) -> Result<Scalar, ReadError> {
        let (kind, size) = match tag.kind {
            tag::INT8 => (Kind::Signed, 1),
            tag::INT16 => (Kind::Signed, 2),
            tag::INT32 => (Kind::Signed, 4),
            tag::INT64 => (Kind::Signed, 8),
            tag::UINT8 => (Kind::Unsigned, 1),
            tag::UINT16 | tag::UTF16 => (Kind::Unsigned, 2),
            tag::UINT32 | tag::UTF32 => (Kind::Unsigned, 4),
            tag::UINT64 => (Kind::Unsigned, 8),
            tag::SINGLE => (Kind::Float, 4),
            tag::DOUBLE => (Kind::Float, 8),
            other => return damaged(format!("numbers have the unknown type {other}")),
        };
        match Scalar::new(kind, size, self.endian) {
            Some(scalar) if tag.length.is_multiple_of(size) => Ok(scalar),
            _ => damaged("an element ends within a number"),
        }
    }

    /// Passes over what lies before `position`, which takes time if it has to be unpacked.
    pub(super) fn skip_to(&mut self, position: u64) -> Result<(), ReadError> {
        let Some(length) = position.checked_sub(self.position) else {
            return damaged("an array is longer than it says");
        };
        if length > 0 {
            self.budget.spend(&[length as usize], 1)?;
            self.position = position;
            scalar::skip(self.source, length)?;
        }
        Ok(())
    }

    fn word(&mut self) -> Result<u32, ReadError> {
        let mut word = [0; 4];
        self.source.read_exact(&mut word)?;
        self.position += 4;
        Ok(self.endian.bits(&word) as u32)
    }
}
