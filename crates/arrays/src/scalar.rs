//! Numbers as they lie in a file.

use std::io::{self, Read};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Signed,
    Unsigned,
    Float,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Endian {
    Little,
    Big,
}

impl Endian {
    /// The unsigned integer in at most eight bytes.
    pub(crate) fn bits(self, bytes: &[u8]) -> u64 {
        let shift_in = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        match self {
            Self::Little => bytes.iter().rev().fold(0, shift_in),
            Self::Big => bytes.iter().fold(0, shift_in),
        }
    }
}

/// The type of a real number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Scalar {
    kind: Kind,
    pub(crate) size: usize,
    endian: Endian,
}

impl Scalar {
    /// None for a size that no such number has on every machine.
    pub(crate) fn new(kind: Kind, size: usize, endian: Endian) -> Option<Self> {
        let exists = matches!(size, 2 | 4 | 8) || (size == 1 && kind != Kind::Float);
        exists.then_some(Self { kind, size, endian })
    }

    /// The number with which `bytes` start.
    pub(crate) fn decode(self, bytes: &[u8]) -> f64 {
        let bits = self.endian.bits(&bytes[..self.size]);
        let spare = 64 - 8 * self.size;
        match (self.kind, self.size) {
            (Kind::Unsigned, _) => bits as f64,
            (Kind::Signed, _) => ((bits << spare) as i64 >> spare) as f64,
            (Kind::Float, 2) => half(bits as u16),
            (Kind::Float, 4) => f32::from_bits(bits as u32).into(),
            (Kind::Float, _) => f64::from_bits(bits),
        }
    }

    /// The next `count` numbers. Memory is taken as they arrive, not on the word of a header.
    pub(crate) fn read(self, source: &mut dyn Read, count: usize) -> io::Result<Vec<f64>> {
        let mut numbers = Vec::new();
        each_record(source, count, self.size, |bytes| numbers.push(self.decode(bytes)))?;
        Ok(numbers)
    }
}

/// Hands `take` each of the next `count` runs of `size` bytes.
pub(crate) fn each_record(
    source: &mut dyn Read,
    mut count: usize,
    size: usize,
    mut take: impl FnMut(&[u8]),
) -> io::Result<()> {
    let mut buffer = Vec::new();
    while count > 0 && size > 0 {
        let records = count.min((1 << 16) / size + 1);
        fill(&mut buffer, source, records * size)?;
        buffer.chunks_exact(size).for_each(&mut take);
        count -= records;
    }
    Ok(())
}

/// The next `length` bytes.
pub(crate) fn bytes(source: &mut dyn Read, length: usize) -> io::Result<Vec<u8>> {
    let mut buffer = Vec::new();
    fill(&mut buffer, source, length).map(|()| buffer)
}

fn fill(buffer: &mut Vec<u8>, source: &mut dyn Read, length: usize) -> io::Result<()> {
    buffer.clear();
    let found = source.take(length as u64).read_to_end(buffer)?;
    if found < length { Err(io::ErrorKind::UnexpectedEof.into()) } else { Ok(()) }
}

/// Passes over the next `length` bytes.
pub(crate) fn skip(source: &mut dyn Read, length: u64) -> io::Result<()> {
    let found = io::copy(&mut source.take(length), &mut io::sink())?;
    if found < length { Err(io::ErrorKind::UnexpectedEof.into()) } else { Ok(()) }
}

/// An IEEE 754 number of 16 bits.
fn half(bits: u16) -> f64 {
    let fraction = f64::from(bits & 0x3ff);
    let magnitude = match i32::from(bits >> 10 & 0x1f) {
        0 => fraction * 2f64.powi(-24),
        31 if fraction == 0.0 => f64::INFINITY,
        31 => f64::NAN,
        exponent => (1024.0 + fraction) * 2f64.powi(exponent - 25),
    };
    if bits >> 15 == 1 { -magnitude } else { magnitude }
}
