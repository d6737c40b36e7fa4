//! Channel gains, their units, the files that hold them, and random fading.
//!
//! ```
//! use aircomp_channels::{ReadOptions, read_bytes};
//!
//! let text = "sensor,Path loss (dB)\n1,20\n2,40\n";
//! let mut file = read_bytes("survey.csv", text.as_bytes(), &ReadOptions::default())?;
//! let instance = file.next().unwrap()?;
//! assert_eq!(instance.channels().amplitudes(), [0.1, 0.01]);
//! # Ok::<(), aircomp_channels::ReadError>(())
//! ```

mod array;
mod clock;
mod columns;
mod error;
mod fading;
mod gains;
mod layout;
mod number;
mod options;
mod quantity;
mod read;
mod source;
mod text;
mod unit;
mod workbook;

pub use array::Slice;
pub use columns::Columns;
pub use error::{ParseError, ReadError, ReadFault};
pub use fading::{Fading, FadingError, PathLoss};
pub use gains::{Channels, GainError, GainFault};
pub use num_complex::Complex64;
pub use options::*;
pub use quantity::{Quantity, parse_gains, parse_quantity};
pub use read::{ChannelFile, Instance, read_bytes, read_cells, read_from, read_path};
pub use unit::Unit;
