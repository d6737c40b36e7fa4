//! MAT version 5, which MATLAB's `-v6` and `-v7` write.

use std::io::{BufReader, Read};

use flate2::bufread::ZlibDecoder;

use super::element::{Elements, Tag};
use super::{class, tag};
use crate::array::Order;
use crate::budget::{self, Budget, MAX_DEPTH, MAX_RANK, VALUE_BYTES, or_unreadable};
use crate::error::damaged;
use crate::scalar::Endian;
use crate::{Array, ReadError, Value};

pub(crate) fn read(bytes: &[u8]) -> Result<Value, ReadError> {
    let (header, mut rest) = bytes.split_at_checked(128).ok_or(ReadError::Truncated)?;
    let endian = match &header[124..] {
        b"\0\x01IM" => Endian::Little,
        b"\x01\0MI" => Endian::Big,
        _ => return damaged("its header has no version; was it copied as text?"),
    };
    let (mut variables, mut budget) = (Vec::new(), Budget::new());
    while !rest.is_empty() {
        let start = rest.get(..8).ok_or(ReadError::Truncated)?;
        let (kind, length) = (endian.bits(&start[..4]) as u32, endian.bits(&start[4..]) as usize);
        let is_cut = rest.len() < 8 + length;
        let element = &rest[..rest.len().min(8 + length)];
        let variable = match kind {
            tag::COMPRESSED if is_cut => Err(ReadError::Truncated),
            tag::COMPRESSED => compressed(element, endian, &mut budget),
            _ => plain(rest, 8 + length, endian, &mut budget),
        };
        let (name, value, taken) = variable.or_else(|error| match error {
            _ if is_cut => Err(ReadError::Truncated),
            ReadError::Truncated => damaged("a variable is shorter than it says"),
            other => Err(other),
        })?;
        // MATLAB keeps the insides of its objects in a last variable with no name.
        if !name.is_empty() {
            variables.push((name, value));
        }
        rest = &rest[taken..];
    }
    Ok(super::workspace(variables))
}

/// The name and the value of a variable, and the bytes of the file that it takes.
type Variable = (String, Value, usize);

fn compressed(element: &[u8], endian: Endian, budget: &mut Budget) -> Result<Variable, ReadError> {
    let mut source = BufReader::new(ZlibDecoder::new(&element[8..]));
    let (name, value) = variable(&mut source, endian, budget)?;
    if is_read(&name, &value) {
        check_padding(&mut source)?;
    }
    Ok((name, value, element.len()))
}

/// The variable at the start of `rest`, which says that it takes `length` bytes.
fn plain(
    rest: &[u8],
    length: usize,
    endian: Endian,
    budget: &mut Budget,
) -> Result<Variable, ReadError> {
    /// No array fits in so few bytes.
    const MOST_OVERSTATED: usize = 40;
    let element = &rest[..length.min(rest.len())];
    let mut source = element;
    let (name, value) = variable(&mut source, endian, budget)?;
    if is_read(&name, &value) {
        // Octave overstates the length of a small char matrix, and of whatever holds one.
        let end = (element.len() - source.len()).next_multiple_of(8);
        let next = rest.get(end..end + 4).map(|kind| endian.bits(kind) as u32);
        let is_short = (end + 1..=end + MOST_OVERSTATED).contains(&length);
        if is_short && (end == rest.len() || next == Some(tag::MATRIX)) {
            return Ok((name, value, end));
        }
        check_padding(&mut source)?;
    }
    if element.len() < length { Err(ReadError::Truncated) } else { Ok((name, value, length)) }
}

fn is_read(name: &str, value: &Value) -> bool {
    !name.is_empty() && !matches!(value, Value::Unreadable(_))
}

fn variable(
    source: &mut dyn Read,
    endian: Endian,
    budget: &mut Budget,
) -> Result<(String, Value), ReadError> {
    let mut elements = Elements::new(source, endian, budget);
    elements.budget.spend(&[], VALUE_BYTES)?;
    end_of_array(&mut elements)?;
    let header = Header::read(&mut elements)?;
    if header.name.is_empty() {
        return Ok((header.name, Value::Fields(Vec::new())));
    }
    let value = or_unreadable(header.value(&mut elements, 0))?;
    Ok((header.name, value))
}

/// Reads to the end of a variable, which is where the checksum of a compressed one is tested.
fn check_padding(source: &mut dyn Read) -> Result<(), ReadError> {
    const MOST_PADDING: usize = 1 << 12;
    let mut rest = Vec::new();
    source.take(MOST_PADDING as u64).read_to_end(&mut rest)?;
    // The last element's own padding may hold anything.
    if rest.len() == MOST_PADDING || rest.iter().skip(7).any(|&byte| byte != 0) {
        return damaged("a variable goes on after its contents");
    }
    Ok(())
}

/// Reads the tag of an array, and gives the position at which the array ends.
fn end_of_array(elements: &mut Elements) -> Result<u64, ReadError> {
    match elements.tag()? {
        found if found.kind == tag::MATRIX => Ok(elements.position() + found.length as u64),
        found => damaged(format!("an element of type {} stands in place of an array", found.kind)),
    }
}

/// A cell or a field.
fn nested(elements: &mut Elements, depth: usize) -> Result<Value, ReadError> {
    let end = end_of_array(elements)?;
    let value = if end == elements.position() {
        Value::Numbers(Array::empty())
    } else {
        Header::read(elements)?.value(elements, depth + 1)?
    };
    // Octave overstates the length of a small char matrix, so a length is the last resort.
    if matches!(value, Value::Unreadable(_)) {
        elements.skip_to(end)?;
    }
    Ok(value)
}

struct Header {
    flags: u32,
    shape: Vec<usize>,
    name: String,
}

impl Header {
    fn read(elements: &mut Elements) -> Result<Self, ReadError> {
        let [flags, _] = elements.numbers()?[..] else { return damaged("an array has no flags") };
        let flags = flags as u32;
        let sizes = if flags as u8 == class::OPAQUE { vec![1.0; 2] } else { elements.numbers()? };
        if !(1..=MAX_RANK).contains(&sizes.len()) || sizes.iter().any(|&size| size < 0.0) {
            return damaged("an array has no valid dimensions");
        }
        let shape = sizes.iter().map(|&size| size as usize).collect();
        Ok(Self { flags, shape, name: elements.name()? })
    }

    fn value(&self, elements: &mut Elements, depth: usize) -> Result<Value, ReadError> {
        match self.flags as u8 {
            class::CELL | class::STRUCT if depth >= MAX_DEPTH => {
                Ok(Value::Unreadable(format!("a value nested over {MAX_DEPTH} deep")))
            }
            class::CELL => {
                let count = elements.budget.spend(&self.shape, VALUE_BYTES)?;
                let cells = (0..count).map(|_| nested(elements, depth));
                Ok(Value::Cells(self.shape.clone(), cells.collect::<Result<_, _>>()?))
            }
            class::STRUCT => self.structs(elements, depth),
            class::CHAR => self.text(elements),
            class::SPARSE => self.sparse(elements.tag()?, elements),
            class::DOUBLE..=class::UINT64 => {
                // Both parts must fit before either is read.
                let size = if self.has(class::COMPLEX) { 16 } else { 8 };
                elements.budget.clone().spend(&self.shape, size)?;
                let first = elements.tag()?;
                // Octave gives a logical sparse matrix the class of a full one. Its rows come first.
                if self.has(class::LOGICAL) && first.kind == tag::INT32 {
                    return self.sparse(first, elements);
                }
                let re = self.part(first, elements)?;
                let im = if self.has(class::COMPLEX) {
                    self.part(elements.tag()?, elements)?
                } else {
                    Vec::new()
                };
                let (shape, order) = (self.shape.clone(), Order::ColumnMajor);
                Ok(Value::Numbers(Array { shape, order, re, im }))
            }
            class::FUNCTION => Ok(super::object("function_handle")),
            class::OBJECT => Ok(super::object(&elements.name()?)),
            class::OPAQUE => {
                let _type_system = elements.name()?;
                Ok(super::object(&elements.name()?))
            }
            other => Ok(super::object(&other.to_string())),
        }
    }

    fn has(&self, flag: u32) -> bool {
        self.flags & flag != 0
    }

    /// The real or the imaginary parts.
    fn part(&self, tag: Tag, elements: &mut Elements) -> Result<Vec<f64>, ReadError> {
        if budget::count(&self.shape) != Some(tag.length / elements.scalar(tag)?.size) {
            return damaged("an array's numbers do not match its dimensions");
        }
        elements.numbers_of(tag)
    }

    fn text(&self, elements: &mut Elements) -> Result<Value, ReadError> {
        let tag = elements.tag()?;
        let codes = if tag.kind == tag::UTF8 {
            elements.budget.spend(&[tag.length], 8)?;
            let bytes = elements.bytes(tag)?;
            String::from_utf8_lossy(&bytes).chars().map(|c| u32::from(c).into()).collect()
        } else {
            elements.numbers_of(tag)?
        };
        Ok(super::text(self.shape[0], &codes))
    }

    fn sparse(&self, rows: Tag, elements: &mut Elements) -> Result<Value, ReadError> {
        let (rows, starts) = (elements.numbers_of(rows)?, elements.numbers()?);
        let mut tag = elements.tag()?;
        // MATLAB calls the bytes of a logical matrix doubles.
        if self.has(class::LOGICAL) && starts.last().is_some_and(|&n| tag.length as f64 <= n) {
            tag.kind = tag::UINT8;
        }
        let re = elements.numbers_of(tag)?;
        let im = if self.has(class::COMPLEX) { elements.numbers()? } else { Vec::new() };
        match self.shape[..] {
            [height, width] if width < starts.len() => {
                super::from_columns(height, (&rows, &starts[..=width]), (&re, &im), elements.budget)
            }
            _ => damaged("the columns of a sparse matrix do not match its dimensions"),
        }
    }

    fn structs(&self, elements: &mut Elements, depth: usize) -> Result<Value, ReadError> {
        let [width] = elements.numbers()?[..] else { return damaged("a struct has no fields") };
        let width = (width as usize).clamp(1, 1 << 16);
        let tag = elements.tag()?;
        let each = (tag.length / width + 1) * (VALUE_BYTES + width);
        elements.budget.spend(&[], each)?;
        let count = elements.budget.spend(&self.shape, each)?;
        let names: Vec<_> = elements.bytes(tag)?.chunks(width).map(super::name).collect();
        let mut items = Vec::new();
        for _ in 0..count {
            let fields = names.iter().map(|name| Ok((name.clone(), nested(elements, depth)?)));
            items.push(Value::Fields(fields.collect::<Result<_, ReadError>>()?));
        }
        Ok(Value::structs(self.shape.clone(), items))
    }
}
