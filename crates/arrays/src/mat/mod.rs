//! MATLAB's MAT files of versions 4 and 5, and what version 7.3 shares with them.

mod element;
pub(crate) mod v4;
pub(crate) mod v5;

use crate::array::Order;
use crate::budget::Budget;
use crate::error::damaged;
use crate::{Array, Complex64, ReadError, Value};

/// The types of the elements of a version 5 file.
pub(crate) mod tag {
    pub const INT8: u32 = 1;
    pub const UINT8: u32 = 2;
    pub const INT16: u32 = 3;
    pub const UINT16: u32 = 4;
    pub const INT32: u32 = 5;
    pub const UINT32: u32 = 6;
    pub const SINGLE: u32 = 7;
    pub const DOUBLE: u32 = 9;
    pub const INT64: u32 = 12;
    pub const UINT64: u32 = 13;
    pub const MATRIX: u32 = 14;
    pub const COMPRESSED: u32 = 15;
    pub const UTF8: u32 = 16;
    pub const UTF16: u32 = 17;
    pub const UTF32: u32 = 18;
}

/// The classes of the arrays of a version 5 file, and the flags that are stored with them.
pub(crate) mod class {
    pub const CELL: u8 = 1;
    pub const STRUCT: u8 = 2;
    pub const OBJECT: u8 = 3;
    pub const CHAR: u8 = 4;
    pub const SPARSE: u8 = 5;
    /// The first of the numeric classes.
    pub const DOUBLE: u8 = 6;
    /// The last of the numeric classes.
    pub const UINT64: u8 = 15;
    pub const FUNCTION: u8 = 16;
    pub const OPAQUE: u8 = 17;
    pub const LOGICAL: u32 = 0x200;
    pub const COMPLEX: u32 = 0x800;
}

/// A value of a class that only MATLAB can decode.
pub(crate) fn object(class: &str) -> Value {
    Value::Unreadable(match class {
        "function_handle" => "a function handle".to_owned(),
        "table" | "timetable" | "string" => format!("a MATLAB {class}"),
        _ => format!("a MATLAB object of class {}", class.escape_debug()),
    })
}

/// A char array with `rows` rows, from its UTF-16 units or code points in column-major order.
pub(crate) fn text(rows: usize, codes: &[f64]) -> Value {
    let line = |row: usize| {
        let mut units = Vec::new();
        for &code in codes[row..].iter().step_by(rows) {
            match char::from_u32(code as u32) {
                Some(c) => units.extend_from_slice(c.encode_utf16(&mut [0; 2])),
                None => units.push(code as u16),
            }
        }
        String::from_utf16_lossy(&units)
    };
    let mut text = String::new();
    for row in 0..rows.min(codes.len()) {
        text.extend([if row > 0 { "\n" } else { "" }, &line(row)]);
    }
    Value::Text(text)
}

/// A sparse matrix in full, from the row, the column and the value of each entry, counted from 0.
pub(crate) fn filled(
    shape: [usize; 2],
    is_complex: bool,
    entries: impl Iterator<Item = (f64, f64, Complex64)>,
    budget: &mut Budget,
) -> Result<Value, ReadError> {
    let count = budget.spend(&shape, if is_complex { 16 } else { 8 })?;
    let (mut re, mut im) = (vec![0.0; count], vec![0.0; if is_complex { count } else { 0 }]);
    let is_within = |index: f64, size: usize| (0.0..size as f64).contains(&index);
    for (row, column, value) in entries {
        if !is_within(row, shape[0]) || !is_within(column, shape[1]) {
            return damaged("a sparse matrix has an entry outside it");
        }
        let offset = column as usize * shape[0] + row as usize;
        re[offset] = value.re;
        if is_complex {
            im[offset] = value.im;
        }
    }
    Ok(Value::Numbers(Array { shape: shape.to_vec(), order: Order::ColumnMajor, re, im }))
}

/// A sparse matrix of `height` rows in full, from the row of each value and where each column starts.
pub(crate) fn from_columns(
    height: usize,
    (rows, starts): (&[f64], &[f64]),
    (re, im): (&[f64], &[f64]),
    budget: &mut Budget,
) -> Result<Value, ReadError> {
    let stored = rows.len().min(re.len()).min(if im.is_empty() { usize::MAX } else { im.len() });
    let ends_within = starts.last().is_some_and(|&last| last <= stored as f64);
    if !ends_within || !starts.is_sorted() {
        return damaged("the columns of a sparse matrix do not match its values");
    }
    let entries = starts.windows(2).enumerate().flat_map(|(column, span)| {
        (span[0] as usize..span[1] as usize).map(move |at| {
            (rows[at], column as f64, Complex64::new(re[at], im.get(at).copied().unwrap_or(0.0)))
        })
    });
    filled([height, starts.len() - 1], !im.is_empty(), entries, budget)
}

/// A name that ends at its first zero byte, if it has one.
fn name(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes.split(|&byte| byte == 0).next().unwrap_or_default()).into_owned()
}

/// The variables of a file. As in MATLAB, one that was appended replaces an earlier namesake.
fn workspace(mut variables: Vec<(String, Value)>) -> Value {
    let mut seen = std::collections::HashSet::new();
    variables.reverse();
    variables.retain(|(name, _)| seen.insert(name.clone()));
    variables.reverse();
    Value::Fields(variables)
}
