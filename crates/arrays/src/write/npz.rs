//! NPZ: a ZIP archive with an NPY file for each array.

use std::io::{self, BufWriter, Seek, Write};

use zip::{CompressionMethod, ZipWriter, write::SimpleFileOptions};

use super::{WriteError, count};

pub(super) fn name_fault(name: &str) -> Option<&'static str> {
    let legal = (1..=255).contains(&name.len()) && !name.contains(['\0', '/', '\\']);
    (!legal).then_some("an NPZ file takes 1 to 255 bytes, without slashes")
}

pub(super) fn numbers<const PARTS: usize>(
    archive: &mut ZipWriter<impl Write + Seek>,
    name: &str,
    shape: &[usize],
    values: impl Iterator<Item = Result<[f64; PARTS], WriteError>>,
) -> Result<(), WriteError> {
    let kind = if PARTS == 1 { "<f8" } else { "<c16" };
    let mut member = start(archive, name, shape, kind, 8 * PARTS)?;
    for value in values {
        member.write_all(value?.map(f64::to_le_bytes).as_flattened())?;
    }
    Ok(member.flush()?)
}

pub(super) fn text<S: AsRef<str>, I: Iterator<Item = Result<S, WriteError>>>(
    archive: &mut ZipWriter<impl Write + Seek>,
    name: &str,
    shape: &[usize],
    mut open: impl FnMut() -> io::Result<I>,
) -> Result<(), WriteError> {
    let mut width = 1;
    for text in open()? {
        width = width.max(text?.as_ref().chars().count());
    }
    let mut member = start(archive, name, shape, &format!("<U{width}"), 4 * width)?;
    for text in open()? {
        let text = text?;
        let mut chars = text.as_ref().chars();
        for _ in 0..width {
            member.write_all(&chars.next().map_or(0, u32::from).to_le_bytes())?;
        }
        if chars.next().is_some() {
            return Err(WriteError::Count(name.to_owned()));
        }
    }
    Ok(member.flush()?)
}

/// Opens a member and writes its header, for values of `size` bytes each.
fn start<'a, W: Write + Seek>(
    archive: &'a mut ZipWriter<W>,
    name: &str,
    shape: &[usize],
    kind: &str,
    size: usize,
) -> io::Result<BufWriter<&'a mut ZipWriter<W>>> {
    let large = count(shape).saturating_mul(size as u64) >= 1 << 31;
    let options = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    archive.start_file(format!("{name}.npy"), options.large_file(large))?;

    let sizes: String = shape.iter().map(|size| format!("{size},")).collect();
    let header = format!("{{'descr': '{kind}', 'fortran_order': False, 'shape': ({sizes}), }}");
    // With the ten bytes before it and its line end, the header fills whole blocks of 64 bytes.
    let width = (header.len() + 11).next_multiple_of(64) - 11;
    let length = u16::try_from(width + 1).map_err(io::Error::other)?;
    let mut member = BufWriter::with_capacity(1 << 16, archive);
    member.write_all(b"\x93NUMPY\x01\x00")?;
    member.write_all(&length.to_le_bytes())?;
    writeln!(member, "{header:width$}")?;
    Ok(member)
}
