//! MATLAB's MAT files.

/// The types of the elements of a version 5 file.
pub(crate) mod tag {
    pub const INT8: u32 = 1;
    pub const INT32: u32 = 5;
    pub const UINT32: u32 = 6;
    pub const DOUBLE: u32 = 9;
    pub const MATRIX: u32 = 14;
    pub const UTF8: u32 = 16;
    pub const UTF16: u32 = 17;
    pub const UTF32: u32 = 18;
}

/// The classes of the arrays of a version 5 file, and a flag that is stored with them.
pub(crate) mod class {
    pub const CELL: u8 = 1;
    pub const CHAR: u8 = 4;
    pub const DOUBLE: u8 = 6;
    pub const COMPLEX: u32 = 0x800;
}
