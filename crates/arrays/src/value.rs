//! What a file holds.

use std::{fmt, sync::LazyLock};

use crate::Array;

/// Every leaf repeats the path above it, so a long name over many cells would fill the memory.
const MAX_PATH_BYTES: usize = 256;

static TOO_FAR: LazyLock<Value> =
    LazyLock::new(|| Value::Unreadable(format!("a value with a path over {MAX_PATH_BYTES} bytes")));

/// The contents of a file, a variable, a cell or a field. It displays as a few words on its kind.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// Numbers or logical values. A sparse matrix is filled in.
    Numbers(Array),
    /// A string, or several with a line for each.
    Text(String),
    /// Values by name: the variables of a file, or the fields of one struct.
    Fields(Vec<(String, Value)>),
    /// A cell array: its shape, and its cells in column-major order.
    Cells(Vec<usize>, Vec<Value>),
    /// An array of structs: its shape, and the [`Fields`](Self::Fields) of each in column-major order.
    Structs(Vec<usize>, Vec<Value>),
    /// Something that is not read, in words such as "a MATLAB table".
    Unreadable(String),
}

impl Value {
    /// All the numbers, texts and unreadable things within, each with the path that
    /// [picks](Self::pick) it. Every path starts with `path`, which is that of `self`.
    pub fn leaves(&self, path: &str) -> Vec<(String, &Self)> {
        let mut leaves = Vec::new();
        self.gather(path.to_owned(), &mut leaves);
        leaves
    }

    fn gather<'a>(&'a self, path: String, leaves: &mut Vec<(String, &'a Self)>) {
        match self {
            Self::Fields(_) | Self::Cells(..) | Self::Structs(..)
                if path.len() > MAX_PATH_BYTES =>
            {
                leaves.push((path, &TOO_FAR));
            }
            Self::Fields(fields) if !fields.is_empty() => {
                let dot = if path.is_empty() { "" } else { "." };
                for (name, value) in fields {
                    value.gather(format!("{path}{dot}{name}"), leaves);
                }
            }
            Self::Cells(shape, items) | Self::Structs(shape, items) if !items.is_empty() => {
                let (open, close) =
                    if let Self::Cells(..) = self { ('{', '}') } else { ('(', ')') };
                for (at, item) in items.iter().enumerate() {
                    item.gather(format!("{path}{open}{}{close}", subscripts(at, shape)), leaves);
                }
            }
            _ => leaves.push((path, self)),
        }
    }

    /// One struct as its fields, and any other number of them as an array.
    pub(crate) fn structs(shape: Vec<usize>, items: Vec<Self>) -> Self {
        match <[Self; 1]>::try_from(items) {
            Ok([only]) => only,
            Err(items) => Self::Structs(shape, items),
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Numbers(array) => {
                let complex = if array.is_complex() { "complex " } else { "" };
                match array.count() {
                    0 => f.write_str("empty"),
                    1 => write!(f, "one {complex}number"),
                    _ => write!(f, "{} {complex}numbers", sizes(array.shape())),
                }
            }
            Self::Text(_) => f.write_str("text"),
            Self::Fields(_) => f.write_str("a struct"),
            Self::Cells(shape, _) => write!(f, "{} cells", sizes(shape)),
            Self::Structs(shape, _) => write!(f, "{} structs", sizes(shape)),
            Self::Unreadable(kind) => f.write_str(kind),
        }
    }
}

fn sizes(shape: &[usize]) -> String {
    shape.iter().map(usize::to_string).collect::<Vec<_>>().join(" × ")
}

/// MATLAB's subscripts of the entry at a column-major position: `2` in a vector, else `2,3`.
fn subscripts(mut at: usize, shape: &[usize]) -> String {
    if shape.iter().filter(|&&size| size != 1).count() <= 1 {
        return (at + 1).to_string();
    }
    let index = |&size: &usize| {
        let index = at % size.max(1);
        at /= size.max(1);
        (index + 1).to_string()
    };
    shape.iter().map(index).collect::<Vec<_>>().join(",")
}
