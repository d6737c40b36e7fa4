//! Telling the formats apart by their first bytes.

use std::fmt;

use crate::{ReadError, Value, hdf5, mat, numpy};

/// A format of files that hold arrays.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// One NumPy array.
    Npy,
    /// A ZIP archive. It may turn out to hold no NumPy arrays, as a workbook does not.
    Npz,
    /// MATLAB's `-v4`.
    Mat4,
    /// MATLAB's `-v6` and `-v7`.
    Mat5,
    /// MATLAB's `-v7.3`, which is HDF5 behind a header.
    Mat73,
    /// Plain HDF5.
    Hdf5,
    /// Octave's own text or binary format, which is refused with advice.
    Octave,
    /// A Python pickle, which is refused: to load one is to run it.
    Pickle,
    /// Anything compressed with gzip, which is refused with advice.
    Gzip,
}

impl Format {
    /// The format of a file that starts with `head`, of which 512 bytes are enough.
    pub fn of(head: &[u8]) -> Option<Self> {
        Some(match head {
            [0x93, b'N', b'U', b'M', b'P', b'Y', ..] => Self::Npy,
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Self::Npz,
            [0x89, b'H', b'D', b'F', ..] => Self::Hdf5,
            [0x1f, 0x8b, ..] => Self::Gzip,
            [0x80, 2..=5, ..] => Self::Pickle,
            // The version word decides: some HDF5 files call themselves 7.0.
            _ if matches!(head.get(124..128), Some(b"\0\x02IM" | b"\x02\0MI")) => Self::Mat73,
            _ if matches!(head.get(124..128), Some(b"\0\x01IM" | b"\x01\0MI")) => Self::Mat5,
            _ if head.starts_with(b"MATLAB ") && head.get(11..19) == Some(b"MAT-file") => {
                Self::Mat5
            }
            _ if is_octave(head) => Self::Octave,
            _ if mat::v4::is_start(head) => Self::Mat4,
            _ => return None,
        })
    }

    /// The contents of a whole file: [`Value::Fields`], or for an NPY file its one array.
    ///
    /// A variable that would take the contents past [`MAX_BYTES`](crate::MAX_BYTES) is
    /// [`Value::Unreadable`], so that a small array beside a huge one can still be used.
    pub fn read(self, bytes: &[u8]) -> Result<Value, ReadError> {
        let refuse = |cause: &str| Err(ReadError::Unsupported(cause.to_owned()));
        match self {
            Self::Npy => numpy::read_npy(bytes),
            Self::Npz => numpy::read_npz(bytes),
            Self::Mat4 => mat::v4::read(bytes),
            Self::Mat5 => mat::v5::read(bytes),
            Self::Mat73 => hdf5::read(bytes, hdf5::Dialect::Matlab),
            Self::Hdf5 => hdf5::read(bytes, hdf5::Dialect::Plain),
            Self::Octave => refuse("is in Octave's own format; save it with `save -v7`"),
            Self::Pickle => refuse("is a Python pickle, which is never loaded; use `numpy.savez`"),
            Self::Gzip => refuse("is compressed with gzip; unpack it, or pipe it from `gunzip -c`"),
        }
    }
}

fn is_octave(head: &[u8]) -> bool {
    let lines = || head.split(|&byte| byte == b'\n').take(4);
    let has = |start: &[u8]| lines().any(|line| line.starts_with(start));
    head.starts_with(b"Octave-1-")
        || (head.starts_with(b"# Created by Octave") && has(b"# name: ") && has(b"# type: "))
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Npy => "NPY file",
            Self::Npz => "ZIP archive (NPZ or XLSX)",
            Self::Mat4 | Self::Mat5 | Self::Mat73 => "MATLAB MAT file",
            Self::Hdf5 => "HDF5 file",
            Self::Octave => "Octave file",
            Self::Pickle => "pickle",
            Self::Gzip => "gzip file",
        })
    }
}
