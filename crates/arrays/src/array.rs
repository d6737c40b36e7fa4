//! An array of real or complex numbers.

use num_complex::Complex64;

use crate::budget;

/// Numbers of any shape, held as doubles whatever their type in the file.
#[derive(Clone, Debug, PartialEq)]
pub struct Array {
    pub(crate) shape: Vec<usize>,
    pub(crate) order: Order,
    pub(crate) re: Vec<f64>,
    /// Empty, or as long as `re`.
    pub(crate) im: Vec<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Order {
    RowMajor,
    ColumnMajor,
}

impl Array {
    /// From values in row-major order, if they are as many as `shape` holds.
    pub fn new(shape: Vec<usize>, values: impl IntoIterator<Item = Complex64>) -> Option<Self> {
        let (re, mut im): (Vec<_>, Vec<_>) = values.into_iter().map(|z| (z.re, z.im)).unzip();
        if im.iter().all(|&part| part == 0.0) {
            im = Vec::new();
        }
        let fits = budget::count(&shape) == Some(re.len());
        fits.then_some(Self { shape, order: Order::RowMajor, re, im })
    }

    /// MATLAB's `[]`.
    pub(crate) fn empty() -> Self {
        Self { shape: vec![0, 0], order: Order::ColumnMajor, re: Vec::new(), im: Vec::new() }
    }

    /// The size of each dimension. A MAT file has no arrays of fewer than two.
    pub fn shape(&self) -> &[usize] {
        &self.shape
    }

    /// The number of entries.
    pub fn count(&self) -> usize {
        self.re.len()
    }

    /// Whether it has imaginary parts.
    pub fn is_complex(&self) -> bool {
        !self.im.is_empty()
    }

    /// For each dimension, the difference of the offsets of neighbours along it.
    pub fn strides(&self) -> Vec<usize> {
        let faster = |axis: usize| match self.order {
            Order::RowMajor => &self.shape[axis + 1..],
            Order::ColumnMajor => &self.shape[..axis],
        };
        (0..self.shape.len()).map(|axis| faster(axis).iter().product()).collect()
    }

    /// The entry at `offset`: the sum of its indices, from 0, times their [strides](Self::strides).
    ///
    /// # Panics
    /// If `offset` is not below [`count`](Self::count).
    pub fn at(&self, offset: usize) -> Complex64 {
        Complex64::new(self.re[offset], self.im.get(offset).copied().unwrap_or(0.0))
    }

    /// The entries in row-major order: the last index runs fastest.
    pub fn values(&self) -> impl Iterator<Item = Complex64> + Clone {
        let strides = self.strides();
        (0..self.count()).map(move |mut position| {
            let mut offset = 0;
            for (size, stride) in self.shape.iter().zip(&strides).rev() {
                offset += position % size * stride;
                position /= size;
            }
            self.at(offset)
        })
    }

    /// The shape without its dimensions of size 1.
    pub fn squeezed_shape(&self) -> Vec<usize> {
        self.shape.iter().copied().filter(|&size| size != 1).collect()
    }
}
