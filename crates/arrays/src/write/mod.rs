//! Writing MAT and NPZ files, an array at a time.

mod mat;
mod npz;

use std::collections::HashSet;
use std::io::{self, Seek, Write};

use num_complex::Complex64;
use zip::ZipWriter;

/// A MAT or NPZ file that could not be written. What was written of it is of no use.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum WriteError {
    /// The output failed, or the source of the values did.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The format has no place for an array of this name.
    #[error("`{0}` cannot name an array: {1}")]
    Name(String, &'static str),
    /// The array named is too large for the format.
    #[error("`{0}` is over the 2 GiB that a MAT file holds in one variable; write NPZ or CSV")]
    TooLarge(String),
    /// The values of the array named are more or fewer than its shape holds.
    #[error("the values of `{0}` do not match its shape")]
    Count(String),
}

/// Writes named arrays to a MAT (version 5) or NPZ file, in bounded memory.
///
/// Values come in row-major order for both formats: the last index runs fastest. The empty shape
/// is a scalar. In a MAT file, a scalar is 1×1 and the shape `[n]` is a column, n×1.
///
/// ```
/// use aircomp_arrays::Writer;
///
/// let mut file = Writer::mat(std::io::Cursor::new(Vec::new()))?;
/// file.real("b", &[2, 3], [1.0, 2.0, 3.0, 4.0, 5.0, 6.0].map(Ok))?;
/// file.text("status", &[2], || Ok(["optimal", "infeasible"].map(Ok)))?;
/// assert!(file.finish()?.into_inner().starts_with(b"MATLAB 5.0"));
/// # Ok::<(), aircomp_arrays::WriteError>(())
/// ```
pub struct Writer<W: Write + Seek> {
    output: Output<W>,
    names: HashSet<String>,
}

enum Output<W: Write + Seek> {
    Mat(W),
    Npz(Box<ZipWriter<W>>),
}

impl<W: Write + Seek> Writer<W> {
    /// Starts a MAT file. Its names are MATLAB's: an ASCII letter, then up to 62 letters, digits
    /// and underscores. The output needs no buffer.
    pub fn mat(mut output: W) -> Result<Self, WriteError> {
        mat::start(&mut output)?;
        Ok(Self { output: Output::Mat(output), names: HashSet::new() })
    }

    /// Starts an uncompressed NPZ file. The output needs no buffer.
    pub fn npz(output: W) -> Self {
        Self { output: Output::Npz(Box::new(ZipWriter::new(output))), names: HashSet::new() }
    }

    /// Adds an array of doubles.
    pub fn real(
        &mut self,
        name: &str,
        shape: &[usize],
        values: impl IntoIterator<Item = io::Result<f64>>,
    ) -> Result<(), WriteError> {
        self.numbers(name, shape, values.into_iter().map(|value| value.map(|x| [x])))
    }

    /// Adds an array of complex doubles.
    pub fn complex(
        &mut self,
        name: &str,
        shape: &[usize],
        values: impl IntoIterator<Item = io::Result<Complex64>>,
    ) -> Result<(), WriteError> {
        self.numbers(name, shape, values.into_iter().map(|value| value.map(|z| [z.re, z.im])))
    }

    /// Adds an array of strings: NumPy's `<U`, or a MATLAB cell array, or for a scalar one char
    /// array. `open` may be called twice, since NumPy needs the longest length first.
    pub fn text<I, S>(
        &mut self,
        name: &str,
        shape: &[usize],
        mut open: impl FnMut() -> io::Result<I>,
    ) -> Result<(), WriteError>
    where
        I: IntoIterator<Item = io::Result<S>>,
        S: AsRef<str>,
    {
        self.claim(name)?;
        let mut open = || Ok(counted(name, shape, open()?.into_iter()));
        match &mut self.output {
            Output::Mat(output) => mat::text(output, name, shape, open()?),
            Output::Npz(output) => npz::text(output, name, shape, open),
        }
    }

    /// Ends the file, and flushes it.
    pub fn finish(self) -> Result<W, WriteError> {
        let mut output = match self.output {
            Output::Mat(output) => output,
            Output::Npz(output) => output.finish().map_err(io::Error::from)?,
        };
        output.flush()?;
        Ok(output)
    }

    fn numbers<const PARTS: usize>(
        &mut self,
        name: &str,
        shape: &[usize],
        values: impl Iterator<Item = io::Result<[f64; PARTS]>>,
    ) -> Result<(), WriteError> {
        self.claim(name)?;
        let values = counted(name, shape, values);
        match &mut self.output {
            Output::Mat(output) => mat::numbers(output, name, shape, values),
            Output::Npz(output) => npz::numbers(output, name, shape, values),
        }
    }

    fn claim(&mut self, name: &str) -> Result<(), WriteError> {
        let fault = match self.output {
            Output::Mat(_) => mat::name_fault(name),
            Output::Npz(_) => npz::name_fault(name),
        };
        let taken = !self.names.insert(name.to_owned());
        match fault.or(taken.then_some("the file has another of that name")) {
            Some(fault) => Err(WriteError::Name(name.to_owned(), fault)),
            None => Ok(()),
        }
    }
}

fn count(shape: &[usize]) -> u64 {
    shape.iter().fold(1, |count, &size| count.saturating_mul(size as u64))
}

/// The values, with an error in place of one too many or the first that is missing.
fn counted<T>(
    name: &str,
    shape: &[usize],
    mut values: impl Iterator<Item = io::Result<T>>,
) -> impl Iterator<Item = Result<T, WriteError>> {
    let mut left = count(shape);
    std::iter::from_fn(move || match (values.next(), left) {
        (None, 0) => None,
        (Some(value), 1..) => {
            left -= 1;
            Some(value.map_err(WriteError::Io))
        }
        _ => Some(Err(WriteError::Count(name.to_owned()))),
    })
}
