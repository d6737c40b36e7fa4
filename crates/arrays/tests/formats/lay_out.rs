//! Files laid out from the formats' descriptions, with none of the code under test.

use std::io::{Cursor, Write};

use flate2::{Compression, write::ZlibEncoder};
use zip::{CompressionMethod, ZipWriter, write::SimpleFileOptions};

/// A type of number, by its codes in NPY, in MAT 5 and, where it has one, in MAT 4.
#[derive(Clone, Copy, Debug)]
pub struct Type {
    pub npy: &'static str,
    pub mat5: u32,
    pub mat4: Option<u32>,
}

pub const DOUBLE: Type = Type { npy: "f8", mat5: 9, mat4: Some(0) };
pub const TYPES: [Type; 10] = [
    DOUBLE,
    Type { npy: "f4", mat5: 7, mat4: Some(1) },
    Type { npy: "i4", mat5: 5, mat4: Some(2) },
    Type { npy: "i2", mat5: 3, mat4: Some(3) },
    Type { npy: "u2", mat5: 4, mat4: Some(4) },
    Type { npy: "u1", mat5: 2, mat4: Some(5) },
    Type { npy: "i1", mat5: 1, mat4: None },
    Type { npy: "u4", mat5: 6, mat4: None },
    Type { npy: "i8", mat5: 12, mat4: None },
    Type { npy: "u8", mat5: 13, mat4: None },
];

impl Type {
    /// The number of this type that has the lowest of `bits`, and its bytes.
    pub fn number(self, bits: u64, endian: Endian) -> (f64, Vec<u8>) {
        let number = match self.npy {
            "f8" => f64::from_bits(bits),
            "f4" => f32::from_bits(bits as u32).into(),
            "i1" => (bits as i8).into(),
            "i2" => (bits as i16).into(),
            "i4" => (bits as i32).into(),
            "i8" => bits as i64 as f64,
            "u1" => (bits as u8).into(),
            "u2" => (bits as u16).into(),
            "u4" => (bits as u32).into(),
            _ => bits as f64,
        };
        (number, endian.bytes(bits, self.size()))
    }

    pub fn size(self) -> usize {
        self.npy[1..].parse().unwrap()
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Endian {
    Little,
    Big,
}

pub const CELL_CLASS: u32 = 1;
pub const CHAR_CLASS: u32 = 4;
pub const SPARSE_CLASS: u32 = 5;
pub const DOUBLE_CLASS: u32 = 6;
pub const COMPLEX_FLAG: u32 = 0x800;

impl Endian {
    fn bytes(self, bits: u64, size: usize) -> Vec<u8> {
        match self {
            Self::Little => bits.to_le_bytes()[..size].to_vec(),
            Self::Big => bits.to_be_bytes()[8 - size..].to_vec(),
        }
    }

    pub fn words(self, words: &[u32]) -> Vec<u8> {
        words.iter().flat_map(|&word| self.bytes(word.into(), 4)).collect()
    }

    /// An element of MAT 5, in the short form where it fits.
    pub fn element(self, kind: u32, data: &[u8]) -> Vec<u8> {
        let mut bytes = match data.len() as u32 {
            length @ 1..=4 => self.words(&[length << 16 | kind]),
            length => self.words(&[kind, length]),
        };
        bytes.extend(data);
        bytes.resize(bytes.len().next_multiple_of(8), 0);
        bytes
    }

    pub fn matrix(self, name: &str, flags: u32, shape: &[u32], body: &[u8]) -> Vec<u8> {
        let flags = self.element(6, &self.words(&[flags, 0]));
        let (shape, name) = (self.element(5, &self.words(shape)), self.element(1, name.as_bytes()));
        self.element(14, &[&flags, &shape, &name, body].concat())
    }

    /// A row of doubles in MAT 5.
    pub fn row(self, name: &str, numbers: &[f64]) -> Vec<u8> {
        let data: Vec<_> = numbers.iter().flat_map(|x| self.bytes(x.to_bits(), 8)).collect();
        self.matrix(name, DOUBLE_CLASS, &[1, numbers.len() as u32], &self.element(9, &data))
    }

    pub fn compressed(self, matrix: &[u8]) -> Vec<u8> {
        let mut encoder = ZlibEncoder::new(Vec::new(), Compression::fast());
        encoder.write_all(matrix).unwrap();
        let packed = encoder.finish().unwrap();
        [self.words(&[15, packed.len() as u32]), packed].concat()
    }

    pub fn mat5(self, variables: &[Vec<u8>]) -> Vec<u8> {
        let text = format!("{:124}", "MATLAB 5.0 MAT-file").into_bytes();
        [text, self.bytes(0x100, 2), self.bytes(0x4d49, 2), variables.concat()].concat()
    }

    /// One full matrix named `h`.
    pub fn mat4(self, kind: u32, shape: [u32; 2], is_complex: bool, data: &[u8]) -> Vec<u8> {
        let code = 10 * kind + if self == Self::Big { 1000 } else { 0 };
        let header = self.words(&[code, shape[0], shape[1], is_complex.into(), 2]);
        [&header, &b"h\0"[..], data].concat()
    }
}

pub fn npy_header(descr: &str, is_fortran: bool, shape: &[impl ToString]) -> String {
    let order = if is_fortran { "True" } else { "False" };
    let shape: String = shape.iter().map(|size| size.to_string() + ", ").collect();
    format!("{{'descr': '{descr}', 'fortran_order': {order}, 'shape': ({shape}), }}\n")
}

pub fn npy(version: u8, header: &str, data: &[u8]) -> Vec<u8> {
    let length = Endian::Little.bytes(header.len() as u64, if version == 1 { 2 } else { 4 });
    [b"\x93NUMPY", &[version, 0][..], &length, header.as_bytes(), data].concat()
}

pub fn zip(members: &[(&str, &[u8])], is_compressed: bool) -> Vec<u8> {
    let method =
        if is_compressed { CompressionMethod::Deflated } else { CompressionMethod::Stored };
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for &(name, bytes) in members {
        archive.start_file(name, SimpleFileOptions::default().compression_method(method)).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}
