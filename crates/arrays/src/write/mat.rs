//! MAT version 5, little-endian and uncompressed.

use std::io::{self, BufWriter, Seek, SeekFrom, Write};

use super::{WriteError, count};
use crate::mat::{class, tag};

/// MATLAB's own limit on the bytes of a variable.
const MAX_BYTES: u64 = i32::MAX as u64;

/// How many values are turned from row-major to column-major order at a time.
const BLOCK: usize = 1 << 20;

pub(super) fn name_fault(name: &str) -> Option<&'static str> {
    let legal = name.len() <= 63
        && name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    (!legal).then_some("MATLAB takes an ASCII letter, then up to 62 letters, digits and `_`")
}

pub(super) fn start(output: &mut impl Write) -> io::Result<()> {
    write!(output, "{:116}", "MATLAB 5.0 MAT-file, written by aircomp")?;
    output.write_all(b"\0\0\0\0\0\0\0\0\x00\x01IM")
}

pub(super) fn numbers<const PARTS: usize>(
    output: &mut (impl Write + Seek),
    name: &str,
    shape: &[usize],
    mut values: impl Iterator<Item = Result<[f64; PARTS], WriteError>>,
) -> Result<(), WriteError> {
    let complex = if PARTS == 2 { class::COMPLEX } else { 0 };
    let header = header(u32::from(class::DOUBLE) | complex, shape, name)?;
    let part_bytes = within_limit(count(shape).saturating_mul(8), name)?;
    let part_span = 8 + u64::from(part_bytes);
    let bytes = within_limit(header.len() as u64 + PARTS as u64 * part_span, name)?;
    output.write_all(&[&tag_of(tag::MATRIX, bytes), &header[..]].concat())?;
    let start = output.stream_position()?;
    for part in 0..PARTS as u64 {
        output.seek(SeekFrom::Start(start + part * part_span))?;
        output.write_all(&tag_of(tag::DOUBLE, part_bytes))?;
    }

    // A block of whole rows gives a run of neighbouring values in each column.
    let long = long_dimensions(shape);
    let (rows, rest) = long.split_first().map_or((1, &[][..]), |(rows, rest)| (*rows, rest));
    let width = count(rest) as usize;
    let block_rows = (BLOCK / width.max(1)).max(1);
    let mut first_row = 0;
    loop {
        let block = values.by_ref().take((block_rows * width).max(1));
        let block = block.collect::<Result<Vec<_>, _>>()?;
        if block.is_empty() {
            break;
        }
        for part in 0..PARTS {
            let mut buffered = BufWriter::with_capacity(1 << 16, &mut *output);
            for column in 0..width {
                if column == 0 || block_rows < rows {
                    let offset = 8 + 8 * (column * rows + first_row) as u64;
                    buffered.seek(SeekFrom::Start(start + part as u64 * part_span + offset))?;
                }
                for value in block.iter().skip(row_major(column, rest)).step_by(width) {
                    buffered.write_all(&value[part].to_le_bytes())?;
                }
            }
            buffered.flush()?;
        }
        first_row += block_rows;
    }
    output.seek(SeekFrom::Start(start + PARTS as u64 * part_span))?;
    Ok(())
}

pub(super) fn text<S: AsRef<str>>(
    output: &mut (impl Write + Seek),
    name: &str,
    shape: &[usize],
    texts: impl Iterator<Item = Result<S, WriteError>>,
) -> Result<(), WriteError> {
    if !shape.is_empty() && long_dimensions(shape).len() <= 1 {
        return cells(output, name, shape, texts);
    }
    let texts = texts.collect::<Result<Vec<_>, _>>()?;
    if shape.is_empty() {
        return Ok(output.write_all(&characters(name, texts[0].as_ref())?)?);
    }
    cells(output, name, shape, (0..texts.len()).map(|at| Ok(&texts[row_major(at, shape)])))
}

/// A cell array, from texts in column-major order.
fn cells<S: AsRef<str>>(
    output: &mut (impl Write + Seek),
    name: &str,
    shape: &[usize],
    texts: impl Iterator<Item = Result<S, WriteError>>,
) -> Result<(), WriteError> {
    let header = header(class::CELL.into(), shape, name)?;
    let start = output.stream_position()?;
    let mut output = BufWriter::with_capacity(1 << 16, output);
    output.write_all(&[&[0; 8], &header[..]].concat())?;
    let mut bytes = header.len() as u32;
    for text in texts {
        let cell = characters("", text?.as_ref())?;
        bytes = within_limit(u64::from(bytes) + cell.len() as u64, name)?;
        output.write_all(&cell)?;
    }
    output.seek(SeekFrom::Start(start))?;
    output.write_all(&tag_of(tag::MATRIX, bytes))?;
    output.seek(SeekFrom::Current(bytes.into()))?;
    Ok(())
}

/// A char array, in the narrowest encoding with one unit for each character: MATLAB takes the
/// array's width as a count of units, and SciPy as a count of characters.
fn characters(name: &str, text: &str) -> Result<Vec<u8>, WriteError> {
    let length = text.chars().count();
    let (kind, data) = match text.chars().max().map_or(0, u32::from) {
        ..0x80 => (tag::UTF8, text.as_bytes().to_vec()),
        0x80..0x1_0000 => (tag::UTF16, text.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        _ => (tag::UTF32, text.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect()),
    };
    let mut body = header(class::CHAR.into(), &[length.min(1), length], name)?;
    within_limit((body.len() + 16 + data.len()) as u64, name)?;
    body.extend(element(kind, &data));
    Ok(element(tag::MATRIX, &body))
}

/// The flags, dimensions and name with which every array starts.
fn header(flags: u32, shape: &[usize], name: &str) -> Result<Vec<u8>, WriteError> {
    let mut sizes = Vec::new();
    for &size in shape.iter().chain(&[1, 1]).take(shape.len().max(2)) {
        sizes.extend(within_limit(size as u64, name)?.to_le_bytes());
    }
    let flags = element(tag::UINT32, &u64::from(flags).to_le_bytes());
    Ok([flags, element(tag::INT32, &sizes), element(tag::INT8, name.as_bytes())].concat())
}

fn element(kind: u32, data: &[u8]) -> Vec<u8> {
    let mut element = [&tag_of(kind, data.len() as u32), data].concat();
    element.resize(element.len().next_multiple_of(8), 0);
    element
}

fn tag_of(kind: u32, bytes: u32) -> [u8; 8] {
    (u64::from(bytes) << 32 | u64::from(kind)).to_le_bytes()
}

fn within_limit(bytes: u64, name: &str) -> Result<u32, WriteError> {
    if bytes <= MAX_BYTES { Ok(bytes as u32) } else { Err(WriteError::TooLarge(name.to_owned())) }
}

/// Dimensions of size 1 have no bearing on the order of the values.
fn long_dimensions(shape: &[usize]) -> Vec<usize> {
    shape.iter().copied().filter(|&size| size != 1).collect()
}

/// The row-major position of the value whose column-major position is `at`.
fn row_major(mut at: usize, shape: &[usize]) -> usize {
    shape.iter().fold(0, |position, size| {
        let index = at % size;
        at /= size;
        position * size + index
    })
}
