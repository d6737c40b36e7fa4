//! Named numeric arrays in MAT, NPY and NPZ files.
//!
//! ```
//! use aircomp_arrays::{Format, Value, Writer};
//!
//! let mut file = Writer::npz(std::io::Cursor::new(Vec::new()));
//! file.real("h", &[2], [0.3, 0.5].map(Ok))?;
//! let bytes = file.finish()?.into_inner();
//!
//! let contents = Format::of(&bytes).unwrap().read(&bytes)?;
//! let Value::Numbers(h) = &*contents.pick("h")? else { panic!() };
//! assert_eq!(h.values().map(|h| h.re).collect::<Vec<_>>(), [0.3, 0.5]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod array;
mod budget;
mod error;
mod format;
mod hdf5;
mod mat;
mod numpy;
mod path;
mod scalar;
mod value;
mod write;

pub use array::Array;
pub use budget::MAX_BYTES;
pub use error::ReadError;
pub use format::Format;
pub use num_complex::Complex64;
pub use numpy::Rows;
pub use path::PickError;
pub use value::Value;
pub use write::{WriteError, Writer};
