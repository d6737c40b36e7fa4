//! The choices that a user makes about a channel file.

use crate::{Columns, Slice, Unit};

/// How to read a file. The default leaves every choice to the file's header and shape.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// What the numbers are (`--as`). It wins over the header.
    pub unit: Option<Unit>,
    /// The columns that hold gains (`--column`).
    pub columns: Option<Columns>,
    /// Whether a table is one instance a column, not a row (`--transpose`).
    pub transpose: bool,
    /// Whether the whole table is one instance, with a row for each sensor, as `h[k, n]` needs.
    pub table: bool,
    /// The variable, cell, field or sheet to read (`--array`): `H`, `H{1}`, `s(2).h`.
    pub array: Option<String>,
    /// The part of an array to read (`--slice`). Text and sheets refuse it.
    pub slice: Option<Slice>,
}
