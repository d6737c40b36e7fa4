//! The entries of one HDF5 dataset.

use hdf5_reader::{ByteOrder, CompoundField, Dataset, Datatype, Hdf5File, VarLenKind};

use super::{chunks, fault};
use crate::array::Order;
use crate::budget::Budget;
use crate::error::damaged;
use crate::scalar::{Endian, Kind, Scalar};
use crate::{Array, ReadError, Value};

const NOT_NUMBERS: &str = "HDF5 data that is not numbers";

/// The type of a number, and its offset in an entry.
type Part = (Scalar, usize);

pub(super) fn shape(dataset: &Dataset, order: Order) -> Vec<usize> {
    let sizes = dataset.shape().iter().map(|&size| size as usize);
    if order == Order::ColumnMajor { sizes.rev().collect() } else { sizes.collect() }
}

pub(super) fn numbers(
    file: &Hdf5File,
    dataset: &Dataset,
    order: Order,
    budget: &mut Budget,
) -> Result<Value, ReadError> {
    let unreadable = |kind: &str| Ok(Value::Unreadable(kind.to_owned()));
    let fields = match dataset.dtype() {
        _ if dataset.shape().is_empty() && dataset.num_elements().map_err(fault)? == 0 => {
            return Ok(Value::Numbers(Array::empty()));
        }
        Datatype::String { .. } | Datatype::VarLen { kind: VarLenKind::String, .. } => {
            return unreadable("HDF5 text");
        }
        Datatype::Compound { fields, .. } => &fields[..],
        other if scalar(other).is_none() => return unreadable(NOT_NUMBERS),
        _ if !has_usual_bits(&dataset.raw_datatype().map_err(fault)?) => {
            return unreadable("HDF5 numbers of an unusual type");
        }
        _ => &[],
    };
    let (bytes, size) = match entries(file, dataset, 8 * fields.len().max(1), budget) {
        Err(ReadError::Unsupported(kind)) => return unreadable(&kind),
        other => other?,
    };
    let decode = |(scalar, offset): Part| {
        if offset + scalar.size > size {
            return damaged("a number lies outside its entry");
        }
        Ok(bytes.chunks_exact(size).map(|entry| scalar.decode(&entry[offset..])).collect())
    };
    let array = |re: Option<Part>, im: Option<Part>| {
        let Some(re) = re else { return unreadable(NOT_NUMBERS) };
        let (re, im) = (decode(re)?, im.map(decode).transpose()?.unwrap_or_default());
        Ok(Value::Numbers(Array { shape: shape(dataset, order), order, re, im }))
    };
    let named = |names: [&str; 3]| fields.iter().find(|it| names.contains(&&*it.name));
    let im = named(["imag", "i", "im"]).and_then(part);
    match named(["real", "r", "re"]).and_then(part) {
        _ if fields.is_empty() => array(scalar(dataset.dtype()).map(|it| (it, 0)), None),
        re @ Some(_) if im.is_some() && fields.len() == 2 => array(re, im),
        _ => {
            let column =
                |field: &CompoundField| Ok((field.name.clone(), array(part(field), None)?));
            fields.iter().map(column).collect::<Result<_, _>>().map(Value::Fields)
        }
    }
}

pub(super) fn has_references(dataset: &Dataset) -> bool {
    matches!(dataset.dtype(), Datatype::Reference { size: 8, .. })
}

/// The addresses that the dataset holds.
pub(super) fn references(
    file: &Hdf5File,
    dataset: &Dataset,
    budget: &mut Budget,
) -> Result<Vec<u64>, ReadError> {
    if !has_references(dataset) {
        return damaged("a cell array holds no references");
    }
    let (bytes, _) = entries(file, dataset, 8, budget)?;
    Ok(bytes.chunks_exact(8).map(|address| Endian::Little.bits(address)).collect())
}

/// The bytes of all the entries, which will take `cost` bytes each, and the size of one.
fn entries(
    file: &Hdf5File,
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

    let bytes = chunks::read(file, dataset, size)?;
    if bytes.len() != count * size {
        return damaged("an array's numbers do not match its dimensions");
    }
    Ok((bytes, size))
}

fn part(field: &CompoundField) -> Option<Part> {
    Some((scalar(&field.datatype)?, field.byte_offset as usize))
}

/// Whether a datatype `message` is of no integer with spare bits, and of no float but IEEE's.
///
/// The parser drops what tells, and would pass off a `bfloat16` as a half-precision number.
fn has_usual_bits(message: &[u8]) -> bool {
    let [class, flags, _, _, size, _, _, _, ref properties @ ..] = *message else { return false };
    let is_full = properties.starts_with(&[0, 0, size.wrapping_mul(8), 0]);
    let is_vax = flags & 0x40 != 0;
    // The place and the width of the exponent, those of the fraction, and the bias.
    let is_ieee = matches!(
        (size, properties.get(4..10)),
        (2, Some([10, 5, 0, 10, 15, 0]))
            | (4, Some([23, 8, 0, 23, 127, 0]))
            | (8, Some([52, 11, 0, 52, 255, 3]))
    );
    match class & 0xf {
        0 => is_full,
        1 => is_full && is_ieee && !is_vax,
        _ => true,
    }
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
