//! The limits that keep a small file from taking much memory or time.

use crate::{ReadError, Value};

/// The most that the contents of a file may take in memory, at 8 bytes for a real number.
pub const MAX_BYTES: usize = 512 << 20;

/// How deep cells, structs and groups may nest.
pub(crate) const MAX_DEPTH: usize = 32;

/// The most dimensions of an array, which is NumPy's limit.
pub(crate) const MAX_RANK: usize = 64;

/// What an array, a cell or a field takes beside its numbers.
pub(crate) const VALUE_BYTES: usize = 256;

/// What is left of [`MAX_BYTES`]. Every size that a file claims is spent before it is believed.
#[derive(Clone)]
pub(crate) struct Budget(usize);

impl Budget {
    pub(crate) fn new() -> Self {
        Self(MAX_BYTES)
    }

    /// Pays for an array of `shape` at `size` bytes an entry, and gives the number of entries.
    pub(crate) fn spend(&mut self, shape: &[usize], size: usize) -> Result<usize, ReadError> {
        let count = count(shape).ok_or(ReadError::TooLarge)?;
        let left = count.checked_mul(size).and_then(|bytes| self.0.checked_sub(bytes));
        self.0 = left.ok_or(ReadError::TooLarge)?;
        Ok(count)
    }
}

/// The number of entries, unless the product of any of the sizes overflows.
pub(crate) fn count(shape: &[usize]) -> Option<usize> {
    let count = shape.iter().try_fold(1_usize, |count, &size| count.checked_mul(size.max(1)))?;
    Some(if shape.contains(&0) { 0 } else { count })
}

/// Sets aside a variable that is too large, so that the others can be used.
pub(crate) fn or_unreadable(value: Result<Value, ReadError>) -> Result<Value, ReadError> {
    match value {
        Err(ReadError::TooLarge) => Ok(Value::Unreadable(format!(
            "an array that takes the file over the limit of {} MiB",
            MAX_BYTES >> 20
        ))),
        other => other,
    }
}
