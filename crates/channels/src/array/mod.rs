//! Files that hold arrays, not lines of text.

use crate::{ChannelFile, ReadError, ReadFault, ReadOptions, source::Source};

/// A format, in the words of a message.
#[derive(Clone, Copy)]
pub(crate) struct Format(&'static str);

impl Format {
    /// The format of a file that starts with `head`, or none for text.
    pub(crate) fn of(_name: &str, head: &[u8]) -> Option<Self> {
        let mat = head.starts_with(b"MATLAB") && matches!(head.get(126..128), Some(b"IM" | b"MI"));
        let signatures: [(&[u8], _); 5] = [
            (b"\x93NUMPY", "a NumPy NPY file"),
            (b"PK\x03\x04", "a ZIP archive, such as an XLSX workbook or an NPZ file"),
            (b"\xD0\xCF\x11\xE0", "an XLS workbook"),
            (b"\x89HDF", "an HDF5 file"),
            (b"\x1F\x8B", "compressed with gzip"),
        ];
        let signed = signatures.into_iter().find(|(start, _)| head.starts_with(start));
        mat.then_some("a MATLAB MAT file").or(signed.map(|(_, format)| format)).map(Self)
    }
}

pub(crate) fn read(
    _name: &str,
    format: Format,
    _source: Source,
    _options: &ReadOptions,
) -> Result<ChannelFile, ReadError> {
    Err(ReadFault::Format(format.0).into())
}
