//! The entries of one HDF5 dataset.

use hdf5_reader::{ByteOrder, CompoundField, Dataset, Datatype};

use super::fault;
use crate::array::Order;
use crate::budget::Budget;
use crate::error::damaged;
use crate::scalar::{Endian, Kind, Scalar};
use crate::{Array, ReadError, Value};

pub(super) fn shape(dataset: &Dataset, order: Order) -> Vec<usize> {
    let sizes = dataset.shape().iter().map(|&size| size as usize);
    if order == Order::ColumnMajor { sizes.rev().collect() } else { sizes.collect() }
}

pub(super) fn numbers(
    dataset: &Dataset,
    order: Order,
    budget: &mut Budget,
) -> Result<Value, ReadError> {
    let parts = match dataset.dtype() {
        Datatype::String { .. } => return Ok(Value::Unreadable("HDF5 text".to_owned())),
        Datatype::Compound { fields, .. } => {
            { part(fields, &["real", "r", "re"]).zip(part(fields, &["imag", "i", "im"])) }
                .filter(|_| fields.len() == 2)
                .map(|(re, im)| (re, Some(im)))
        }
        other => scalar(other).map(|scalar| ((scalar, 0), None)),
    };
    let Some((re, im)) = parts else {
        return Ok(Value::Unreadable("HDF5 data that is not numbers".to_owned()));
    };
    let (bytes, size) = entries(dataset, if im.is_some() { 16 } else { 8 }, budget)?;
    let decode = |(scalar, offset): (Scalar, usize)| {
        if offset + scalar.size > size {
            return damaged("a number lies outside its entry");
        }
        Ok(bytes.chunks_exact(size).map(|entry| scalar.decode(&entry[offset..])).collect())
    };
    let (re, im) = (decode(re)?, im.map(decode).transpose()?.unwrap_or_default());
    Ok(Value::Numbers(Array { shape: shape(dataset, order), order, re, im }))
}

pub(super) fn has_references(dataset: &Dataset) -> bool {
    matches!(dataset.dtype(), Datatype::Reference { size: 8, .. })
}

/// The addresses that the dataset holds.
pub(super) fn references(dataset: &Dataset, budget: &mut Budget) -> Result<Vec<u64>, ReadError> {
    if !has_references(dataset) {
        return damaged("a cell array holds no references");
    }
    let (bytes, _) = entries(dataset, 8, budget)?;
    Ok(bytes.chunks_exact(8).map(|address| Endian::Little.bits(address)).collect())
}

/// The bytes of all the entries, which will take `cost` bytes each, and the size of one.
fn entries(
    dataset: &Dataset,
    cost: usize,
    budget: &mut Budget,
) -> Result<(Vec<u8>, usize), ReadError> {
    let size = dataset.raw_element_size().map_err(fault)?;
    let shape = shape(dataset, Order::RowMajor);
    let count = budget.spend(&shape, cost.max(size))?;
    // Chunks are unpacked whole, however little of them lies within the array.
    let whole = |(&size, chunk): (&usize, u32)| size.checked_next_multiple_of(chunk as usize);
    let padded = shape.iter().zip(dataset.chunks().unwrap_or_default()).map(whole);
    let padded = padded.collect::<Option<Vec<_>>>().and_then(|it| crate::budget::count(&it));
    budget.spend(&[padded.ok_or(ReadError::TooLarge)?.saturating_sub(count)], size)?;

    let bytes = dataset.read_raw_bytes().map_err(fault)?;
    if bytes.len() != count * size {
        return damaged("an array's numbers do not match its dimensions");
    }
    Ok((bytes, size))
}

/// The type and the offset of the part of a complex number that has one of `names`.
fn part(fields: &[CompoundField], names: &[&str]) -> Option<(Scalar, usize)> {
    let field = fields.iter().find(|field| names.contains(&&*field.name))?;
    Some((scalar(&field.datatype)?, field.byte_offset as usize))
}

fn scalar(datatype: &Datatype) -> Option<Scalar> {
    let (kind, size, order) = match datatype {
        Datatype::FixedPoint { size, signed: true, byte_order } => (Kind::Signed, size, byte_order),
        Datatype::FixedPoint { size, byte_order, .. } => (Kind::Unsigned, size, byte_order),
        Datatype::FloatingPoint { size, byte_order } => (Kind::Float, size, byte_order),
        // h5py writes `bool` so.
        Datatype::Enum { base, .. } => return scalar(base),
        _ => return None,
    };
    let endian = if *order == ByteOrder::BigEndian { Endian::Big } else { Endian::Little };
    Scalar::new(kind, usize::from(*size), endian)
}
