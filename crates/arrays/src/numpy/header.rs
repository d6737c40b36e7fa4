//! The header of an NPY file, and the entries that follow it.

use std::io::Read;

use super::dtype::{self, Field, Item, Refused};
use super::literal::{self, Literal};
use crate::array::Order;
use crate::budget::Budget;
use crate::error::damaged;
use crate::scalar::{self, Endian};
use crate::{Array, ReadError, Value};

const MAX_HEADER_BYTES: usize = 1 << 20;

pub(super) struct Header {
    pub(super) shape: Vec<usize>,
    pub(super) order: Order,
    pub(super) fields: Result<Vec<Field>, Refused>,
    pub(super) is_structured: bool,
    /// Its own bytes.
    pub(super) length: usize,
}

impl Header {
    pub(super) fn read(source: &mut dyn Read) -> Result<Self, ReadError> {
        let start = scalar::bytes(source, 8)?;
        let width = match start.strip_prefix(b"\x93NUMPY") {
            Some([1, _]) => 2,
            Some([2 | 3, _]) => 4,
            _ => return damaged("it does not start as an NPY file of version 1, 2 or 3"),
        };
        let length = Endian::Little.bits(&scalar::bytes(source, width)?) as usize;
        if length > MAX_HEADER_BYTES {
            return damaged("its header claims more than 1 MiB");
        }
        let text = String::from_utf8(scalar::bytes(source, length)?)
            .unwrap_or_else(|latin| latin.as_bytes().iter().copied().map(char::from).collect());
        Self::parse(&text, 8 + width + length)
            .map_or_else(|| damaged("its header does not give a type, an order and a shape"), Ok)
    }

    fn parse(text: &str, length: usize) -> Option<Self> {
        let Literal::List(entries) = literal::parse(text)? else { return None };
        let get = |key: &str| {
            entries.chunks(2).find_map(|entry| match entry {
                [Literal::Text(name), value] if name == key => Some(value),
                _ => None,
            })
        };
        let &Literal::Bool(is_fortran) = get("fortran_order")? else { return None };
        let descr = get("descr")?;
        Some(Self {
            shape: dtype::shape(get("shape")?)?,
            order: if is_fortran { Order::ColumnMajor } else { Order::RowMajor },
            fields: dtype::fields(descr),
            is_structured: matches!(descr, Literal::List(_)),
            length,
        })
    }

    /// The bytes of one entry, or 0 if that is not known.
    pub(super) fn entry_bytes(&self) -> usize {
        self.fields.iter().flatten().map(Field::span).fold(0, usize::saturating_add)
    }

    /// Holds the header against the `length` of the whole file.
    pub(super) fn check_length(&self, length: u64) -> Result<(), ReadError> {
        let data = self.shape.iter().product::<usize>().saturating_mul(self.entry_bytes());
        match length.checked_sub(data.saturating_add(self.length) as u64) {
            None => Err(ReadError::Truncated),
            Some(1..) if self.fields.is_ok() => Err(surplus()),
            Some(_) => Ok(()),
        }
    }

    /// The next entries, as many as fill `shape`.
    pub(super) fn value(
        &self,
        source: &mut dyn Read,
        shape: &[usize],
        budget: &mut Budget,
    ) -> Result<Value, ReadError> {
        let fields = match &self.fields {
            Ok(fields) => fields,
            Err(Refused(kind)) => return Ok(Value::Unreadable((*kind).to_owned())),
        };
        let cost = fields.iter().map(Field::cost).fold(0, usize::saturating_add);
        let count = budget.spend(shape, cost)?;
        let columns = fields.iter().map(|field| self.empty(field, shape));
        let mut columns = columns.collect::<Result<Vec<_>, _>>()?;
        scalar::each_record(source, count, self.entry_bytes(), |mut entry| {
            for (field, column) in fields.iter().zip(&mut columns) {
                let bytes;
                (bytes, entry) = entry.split_at(field.span());
                bytes.chunks(field.size.max(1)).for_each(|item| push(column, field.item, item));
            }
        })?;
        for column in &mut columns {
            if let Value::Text(text) = column {
                text.pop();
            }
        }
        if !self.is_structured {
            return Ok(columns.remove(0));
        }
        // Padding has no name.
        let named = fields.iter().map(|field| field.name.clone()).zip(columns);
        Ok(Value::Fields(named.filter(|(name, _)| !name.is_empty()).collect()))
    }

    /// A value that is yet to be given its items.
    fn empty(&self, field: &Field, shape: &[usize]) -> Result<Value, ReadError> {
        Ok(match field.item {
            Item::Other(kind) => Value::Unreadable(kind.to_owned()),
            Item::Text(_) => Value::Text(String::new()),
            _ if self.order == Order::ColumnMajor && !field.shape.is_empty() => {
                Value::Unreadable("a field of arrays in Fortran order".to_owned())
            }
            _ => {
                let shape = [shape, &field.shape].concat();
                crate::budget::count(&shape).ok_or(ReadError::TooLarge)?;
                Value::Numbers(Array { shape, order: self.order, re: Vec::new(), im: Vec::new() })
            }
        })
    }
}

fn push(column: &mut Value, item: Item, bytes: &[u8]) {
    match (column, item) {
        (Value::Numbers(array), Item::Real(scalar)) => array.re.push(scalar.decode(bytes)),
        (Value::Numbers(array), Item::Complex(scalar)) => {
            array.re.push(scalar.decode(bytes));
            array.im.push(scalar.decode(&bytes[scalar.size..]));
        }
        (Value::Text(text), Item::Text(unit)) => {
            let codes = bytes.chunks(unit.size).map(|code| unit.decode(code) as u32);
            let codes = codes.take_while(|&code| code != 0);
            text.extend(codes.map(|code| char::from_u32(code).unwrap_or('\u{fffd}')));
            text.push('\n');
        }
        _ => {}
    }
}

/// Repeated calls of `numpy.save` on one open file leave this.
pub(super) fn surplus() -> ReadError {
    ReadError::Unsupported("goes on after its array; save several with `numpy.savez`".to_owned())
}
