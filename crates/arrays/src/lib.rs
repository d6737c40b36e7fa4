//! Named numeric arrays in MAT, NPY and NPZ files.

mod mat;
mod write;

pub use num_complex::Complex64;
pub use write::{WriteError, Writer};
