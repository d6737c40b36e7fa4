//! MAT version 4: matrices one after another, each behind five integers and a name.

use crate::array::Order;
use crate::budget::{Budget, VALUE_BYTES, or_unreadable};
use crate::error::damaged;
use crate::scalar::{Endian, Kind, Scalar};
use crate::{Array, Complex64, ReadError, Value};

const HEADER_BYTES: usize = 20;

struct Header {
    scalar: Scalar,
    form: Form,
    shape: [usize; 2],
    is_complex: bool,
    name_bytes: usize,
}

#[derive(Clone, Copy)]
enum Form {
    Full,
    Text,
    Sparse,
}

impl Header {
    fn parse(bytes: &[u8; HEADER_BYTES]) -> Option<Self> {
        // The decimal digits of the first integer are the byte order, 0, the type and the form.
        let is_little = Endian::Little.bits(&bytes[..4]) < 1000;
        let (endian, digit) = if is_little { (Endian::Little, 0) } else { (Endian::Big, 1000) };
        let [code, rows, columns, imaginary, name_bytes] =
            std::array::from_fn(|at| endian.bits(&bytes[4 * at..][..4]) as usize);
        let code = code.checked_sub(digit)?;
        let (float, signed, unsigned) = (Kind::Float, Kind::Signed, Kind::Unsigned);
        let types =
            [(float, 8), (float, 4), (signed, 4), (signed, 2), (unsigned, 2), (unsigned, 1)];
        let &(kind, size) = types.get(code / 10)?;
        (imaginary <= 1 && (2..=256).contains(&name_bytes)).then_some(Self {
            scalar: Scalar::new(kind, size, endian)?,
            form: *[Form::Full, Form::Text, Form::Sparse].get(code % 10)?,
            shape: [rows, columns],
            is_complex: imaginary == 1,
            name_bytes,
        })
    }

    fn value(&self, mut data: &[u8], budget: &mut Budget) -> Result<Value, ReadError> {
        let count = budget.spend(&self.shape, if self.is_complex { 16 } else { 8 })?;
        let re = self.scalar.read(&mut data, count)?;
        let im = self.scalar.read(&mut data, if self.is_complex { count } else { 0 })?;
        let (shape, order) = (self.shape.to_vec(), Order::ColumnMajor);
        match self.form {
            Form::Full => Ok(Value::Numbers(Array { shape, order, re, im })),
            Form::Text => Ok(super::text(self.shape[0], &re)),
            Form::Sparse => sparse(self.shape, &re, budget),
        }
    }
}

/// The format has no signature, but no text starts with such a header.
pub(crate) fn is_start(head: &[u8]) -> bool {
    head.first_chunk().and_then(Header::parse).is_some()
}

pub(crate) fn read(mut bytes: &[u8]) -> Result<Value, ReadError> {
    let (mut variables, mut budget) = (Vec::new(), Budget::new());
    while !bytes.is_empty() {
        budget.spend(&[], VALUE_BYTES)?;
        let (header, rest) = bytes.split_first_chunk().ok_or(ReadError::Truncated)?;
        let Some(header) = Header::parse(header) else {
            return damaged(format!("variable {} has no valid header", variables.len() + 1));
        };
        let (name, rest) = rest.split_at_checked(header.name_bytes).ok_or(ReadError::Truncated)?;
        let size = header.scalar.size << usize::from(header.is_complex);
        let length = header.shape[0].saturating_mul(header.shape[1]).saturating_mul(size);
        let (data, rest) = rest.split_at_checked(length).ok_or(ReadError::Truncated)?;
        variables.push((super::name(name), or_unreadable(header.value(data, &mut budget))?));
        bytes = rest;
    }
    Ok(super::workspace(variables))
}

/// A table of row, column, real part and perhaps imaginary part, whose last line is the shape.
fn sparse(shape: [usize; 2], table: &[f64], budget: &mut Budget) -> Result<Value, ReadError> {
    let [lines @ (1..), width @ 3..=4] = shape else {
        return damaged("a sparse matrix is not a table of three or four columns");
    };
    let at = |line: usize, column: usize| table.get(column * lines + line).copied().unwrap_or(0.0);
    let entry = |n| (at(n, 0) - 1.0, at(n, 1) - 1.0, Complex64::new(at(n, 2), at(n, 3)));
    let shape = [0, 1].map(|column| at(lines - 1, column) as usize);
    super::filled(shape, width == 4, (0..lines - 1).map(entry), budget)
}
