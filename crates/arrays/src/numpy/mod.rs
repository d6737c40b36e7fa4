//! NumPy's NPY and NPZ files.

mod dtype;
mod header;
mod literal;
mod rows;

use std::io::{Cursor, Read};

use zip::{ZipArchive, result::ZipError};

use crate::budget::{Budget, VALUE_BYTES, or_unreadable};
use crate::{ReadError, Value};
use header::Header;
pub use rows::Rows;

pub(crate) fn read_npy(mut bytes: &[u8]) -> Result<Value, ReadError> {
    let length = bytes.len() as u64;
    array(&mut bytes, length, &mut Budget::new())
}

pub(crate) fn read_npz(bytes: &[u8]) -> Result<Value, ReadError> {
    // The list of an archive's members is at its end.
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(|_| ReadError::Truncated)?;
    let (mut variables, mut budget) = (Vec::new(), Budget::new());
    let mut has_arrays = archive.is_empty();
    for index in 0..archive.len() {
        budget.spend(&[], VALUE_BYTES)?;
        let mut member = archive.by_index(index).map_err(unopened)?;
        let (name, length) =
            (String::from_utf8_lossy(member.name_raw()).into_owned(), member.size());
        if member.is_dir() || name.starts_with("__MACOSX/") {
            continue;
        }
        variables.push(match name.strip_suffix(".npy") {
            Some(name) => {
                has_arrays = true;
                (name.to_owned(), or_unreadable(array(&mut member, length, &mut budget))?)
            }
            None => (name, Value::Unreadable("a file that is not NPY".to_owned())),
        });
    }
    if !has_arrays {
        let cause = "is a ZIP archive with no NumPy arrays; unpack it, or use `numpy.savez`";
        return Err(ReadError::Unsupported(cause.to_owned()));
    }
    Ok(Value::Fields(variables))
}

fn array(source: &mut dyn Read, length: u64, budget: &mut Budget) -> Result<Value, ReadError> {
    let header = Header::read(source)?;
    budget.spend(&[header.length], 16)?;
    header.check_length(length)?;
    let value = header.value(source, &header.shape, budget)?;
    // An archive tests a member's checksum when its end is reached.
    if header.fields.is_ok() && source.read(&mut [0])? > 0 {
        return Err(header::surplus());
    }
    Ok(value)
}

fn unopened(error: ZipError) -> ReadError {
    match error {
        ZipError::Io(error) => error.into(),
        other => ReadError::Unsupported(format!("has a member that cannot be unpacked: {other}")),
    }
}
