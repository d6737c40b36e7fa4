//! One field of one result, and the bytes in which it waits.

use std::io::{self, Read, Write};

use aircomp::channels::Complex64;

#[derive(Clone, Debug, PartialEq)]
pub enum Cell {
    Text(String),
    /// In row-major order.
    Numbers {
        shape: Vec<usize>,
        values: Vec<Complex64>,
        is_complex: bool,
    },
}

/// What stands for a number that a result lacks.
pub const MISSING: Complex64 = Complex64::new(f64::NAN, f64::NAN);

impl Cell {
    pub fn number(value: f64) -> Self {
        Self::Numbers { shape: Vec::new(), values: vec![value.into()], is_complex: false }
    }

    pub fn into_text(self) -> String {
        match self {
            Self::Text(text) => text,
            Self::Numbers { .. } => String::new(),
        }
    }

    /// The numbers, padded to `room`, which is no smaller along any index.
    pub fn into_numbers(self, room: &[usize]) -> Vec<Complex64> {
        let count = room.iter().product();
        let Self::Numbers { shape, values, .. } = self else { return vec![MISSING; count] };
        if values.len() == count {
            return values;
        }
        let mut padded = vec![MISSING; count];
        for (mut rest, value) in values.into_iter().enumerate() {
            let (mut place, mut stride) = (0, 1);
            for (index, room) in room.iter().enumerate().rev() {
                let size = shape.get(index).copied().unwrap_or(1);
                (place, rest, stride) = (place + rest % size * stride, rest / size, stride * room);
            }
            padded[place] = value;
        }
        padded
    }

    pub fn write(&self, to: &mut impl Write) -> io::Result<()> {
        match self {
            Self::Text(text) => {
                to.write_all(&[0])?;
                write_size(text.len(), to)?;
                to.write_all(text.as_bytes())
            }
            Self::Numbers { shape, values, is_complex } => {
                to.write_all(&[1 + u8::from(*is_complex)])?;
                [shape.len()].iter().chain(shape).try_for_each(|&size| write_size(size, to))?;
                values.iter().try_for_each(|value| {
                    to.write_all(&value.re.to_ne_bytes())?;
                    if *is_complex { to.write_all(&value.im.to_ne_bytes()) } else { Ok(()) }
                })
            }
        }
    }

    pub fn read(from: &mut impl Read) -> io::Result<Self> {
        let ([kind], length) = (bytes(from)?, read_size(from)?);
        if kind == 0 {
            let mut text = vec![0; length];
            from.read_exact(&mut text)?;
            return String::from_utf8(text).map(Self::Text).map_err(io::Error::other);
        }
        let shape = (0..length).map(|_| read_size(from)).collect::<io::Result<Vec<_>>>()?;
        let is_complex = kind == 2;
        let mut part = || bytes(from).map(f64::from_ne_bytes);
        let value = |_| Ok(Complex64::new(part()?, if is_complex { part()? } else { 0.0 }));
        let values = (0..shape.iter().product()).map(value).collect::<io::Result<_>>()?;
        Ok(Self::Numbers { shape, values, is_complex })
    }
}

fn write_size(size: usize, to: &mut impl Write) -> io::Result<()> {
    to.write_all(&u32::try_from(size).map_err(io::Error::other)?.to_ne_bytes())
}

fn read_size(from: &mut impl Read) -> io::Result<usize> {
    bytes(from).map(|bytes| u32::from_ne_bytes(bytes) as usize)
}

fn bytes<const COUNT: usize>(from: &mut impl Read) -> io::Result<[u8; COUNT]> {
    let mut bytes = [0; COUNT];
    from.read_exact(&mut bytes).map(|()| bytes)
}
