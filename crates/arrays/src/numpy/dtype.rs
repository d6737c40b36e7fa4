//! NumPy's types, and the values that their bytes stand for.

use super::literal::Literal;
use crate::budget::{self, MAX_RANK};
use crate::scalar::{Endian, Kind, Scalar};

/// A column of a structured array, or the whole entry of any other.
pub(super) struct Field {
    pub(super) name: String,
    pub(super) item: Item,
    /// The bytes of one item.
    pub(super) size: usize,
    /// The items of one entry.
    pub(super) shape: Vec<usize>,
}

#[derive(Clone, Copy)]
pub(super) enum Item {
    Real(Scalar),
    Complex(Scalar),
    Text(Scalar),
    Other(&'static str),
}

/// What an array holds whose entries have no fixed layout.
pub(super) struct Refused(pub(super) &'static str);

const UNKNOWN: Refused = Refused("an array of an unknown NumPy type");

pub(super) fn fields(descr: &Literal) -> Result<Vec<Field>, Refused> {
    let column = |column: &Literal| {
        let Literal::List(parts) = column else { return Err(UNKNOWN) };
        let [Literal::Text(name), Literal::Text(code), rest @ ..] = &parts[..] else {
            return Err(Refused("a structured array with nested fields"));
        };
        let shape = rest.first().map_or(Some(Vec::new()), shape).ok_or(UNKNOWN)?;
        Ok(Field { name: name.clone(), shape, ..field(code)? })
    };
    match descr {
        Literal::Text(code) => Ok(vec![field(code)?]),
        Literal::List(columns) => columns.iter().map(column).collect(),
        _ => Err(UNKNOWN),
    }
}

pub(super) fn shape(literal: &Literal) -> Option<Vec<usize>> {
    let Literal::List(sizes) = literal else { return None };
    let size = |size: &Literal| if let Literal::Size(size) = size { Some(*size) } else { None };
    let shape: Vec<_> = sizes.iter().map(size).collect::<Option<_>>()?;
    (shape.len() <= MAX_RANK && budget::count(&shape).is_some()).then_some(shape)
}

/// From a code such as `<f8`.
fn field(code: &str) -> Result<Field, Refused> {
    let endian = if code.starts_with('>') { Endian::Big } else { Endian::Little };
    let mut rest = code.trim_start_matches(['<', '>', '|', '=']).chars();
    let letter = rest.next().ok_or(UNKNOWN)?;
    if letter == 'O' {
        return Err(Refused("an array of Python objects"));
    }
    let digits = rest.as_str().split('[').next().unwrap_or_default();
    let count = digits.parse::<u32>().map_err(|_| UNKNOWN)? as usize;
    let size = if letter == 'U' { 4 * count } else { count };
    let scalar = |kind, size| Scalar::new(kind, size, endian);
    let item = match letter {
        'b' | 'u' => scalar(Kind::Unsigned, size).map(Item::Real),
        'i' => scalar(Kind::Signed, size).map(Item::Real),
        'f' => scalar(Kind::Float, size).map(Item::Real),
        'c' if size.is_multiple_of(2) => scalar(Kind::Float, size / 2).map(Item::Complex),
        'S' => scalar(Kind::Unsigned, 1).map(Item::Text),
        'U' => scalar(Kind::Unsigned, 4).map(Item::Text),
        'M' | 'm' => Some(Item::Other("an array of dates or times")),
        'V' => Some(Item::Other("an array of raw bytes")),
        _ => return Err(UNKNOWN),
    };
    let item = item.unwrap_or(Item::Other("an array of long doubles"));
    Ok(Field { name: String::new(), item, size, shape: Vec::new() })
}

impl Field {
    /// The bytes that it takes of an entry.
    pub(super) fn span(&self) -> usize {
        self.shape.iter().product::<usize>().saturating_mul(self.size)
    }

    /// The bytes that it takes of an entry once read.
    pub(super) fn cost(&self) -> usize {
        let each = if let Item::Complex(_) = self.item { 16 } else { 8 };
        self.shape.iter().product::<usize>().saturating_mul(each).max(self.span())
    }
}
