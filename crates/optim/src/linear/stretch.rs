//! A sparsity pattern as stretches of evenly placed entries.
//!
//! An indexed problem has a few long ones, along which a product with the matrix needs no indices
//! and runs in SIMD.

use std::ops::Range;

/// The indices of a stretch on one side of the matrix: all the same, or rising by one.
#[derive(Clone, Copy)]
pub(crate) struct Side {
    first: u32,
    rises: bool,
}

impl Side {
    pub fn first(self) -> usize {
        self.first as usize
    }

    /// Multiplies each of `values` by its entry of `factors`.
    pub fn scale(self, values: &mut [f64], factors: &[f64]) {
        let factors = &factors[self.first()..];
        if self.rises {
            values.iter_mut().zip(factors).for_each(|(value, factor)| *value *= factor);
        } else {
            let factor = factors[0];
            values.iter_mut().for_each(|value| *value *= factor);
        }
    }
}

/// Consecutive entries of a pattern.
#[derive(Clone, Copy)]
pub(crate) struct Stretch {
    start: u32,
    length: u32,
    pub rows: Side,
    pub columns: Side,
}

impl Stretch {
    /// Covers the numbered `entries`, in their order. The entries of a stretch are all of one `kind`.
    pub fn cover(
        entries: impl Iterator<Item = (usize, (u32, u32))>,
        kind: impl Fn(u32, u32) -> u32,
    ) -> Vec<Self> {
        let single = |(at, (row, column)): (usize, (u32, u32))| Self {
            start: at as u32,
            length: 1,
            rows: Side { first: row, rises: false },
            columns: Side { first: column, rises: false },
        };
        let (mut entries, mut all) = (entries.peekable(), Vec::new());
        while let Some(mut open) = entries.next().map(single) {
            let (row, column) = (open.rows.first, open.columns.first);
            if let Some(&(_, (next_row, next_column))) = entries.peek() {
                (open.rows.rises, open.columns.rises) = (next_row > row, next_column > column);
            }
            let (down, across) = (u32::from(open.rows.rises), u32::from(open.columns.rises));
            let follows = |&(at, (i, k)): &(usize, (u32, u32)), length: u32| {
                (at as u32, i, k)
                    == (open.start + length, row + down * length, column + across * length)
                    && kind(i, k) == kind(row, column)
            };
            let mut length = 1;
            while entries.next_if(|entry| follows(entry, length)).is_some() {
                length += 1;
            }
            all.push(Self { length, ..open });
        }
        all
    }

    pub fn entries(&self) -> Range<usize> {
        self.start as usize..(self.start + self.length) as usize
    }

    /// Its part in the first `count` rows, if it has one.
    pub fn in_first_rows(&self, count: usize) -> Option<Self> {
        let room = count.checked_sub(self.rows.first()).filter(|&room| room > 0)?;
        let length = if self.rows.rises { self.length.min(room as u32) } else { self.length };
        Some(Self { length, ..*self })
    }

    pub fn transposed(&self) -> Self {
        Self { rows: self.columns, columns: self.rows, ..*self }
    }

    /// Adds its share of the product of the matrix and `vector` to `sum`. `entry` is applied to each
    /// of the matrix's `values`.
    #[inline]
    pub fn multiply(
        &self,
        values: &[f64],
        vector: &[f64],
        sum: &mut [f64],
        entry: impl Fn(f64) -> f64,
    ) {
        self.add_products(values, vector, &mut sum[self.rows.first()..], entry);
    }

    /// As [`multiply`](Self::multiply), where `sum` begins at the first row of the stretch.
    #[inline]
    pub fn add_products(
        &self,
        values: &[f64],
        vector: &[f64],
        sum: &mut [f64],
        entry: impl Fn(f64) -> f64,
    ) {
        let (values, vector) = (&values[self.entries()], &vector[self.columns.first()..]);
        match (self.rows.rises, self.columns.rises) {
            (true, true) => {
                let terms = values.iter().zip(vector);
                sum.iter_mut().zip(terms).for_each(|(sum, (&value, x))| *sum += entry(value) * x);
            }
            (true, false) => {
                let x = vector[0];
                sum.iter_mut().zip(values).for_each(|(sum, &value)| *sum += entry(value) * x);
            }
            (false, true) => sum[0] += dot(values, &vector[..values.len()], entry),
            (false, false) => values.iter().for_each(|&value| sum[0] += entry(value) * vector[0]),
        }
    }

    /// Adds each entry, times `factor`, to its column of `sum`.
    #[inline]
    pub fn spread(&self, values: &[f64], factor: f64, sum: &mut [f64], entry: impl Fn(f64) -> f64) {
        let column = Self { rows: self.columns, columns: Side { first: 0, rises: false }, ..*self };
        column.multiply(values, &[factor], sum, entry);
    }
}

/// Separate lanes let the additions run side by side.
#[inline]
pub(crate) fn dot(a: &[f64], b: &[f64], entry: impl Fn(f64) -> f64) -> f64 {
    let ((a_groups, a_rest), (b_groups, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let lanes = a_groups.iter().zip(b_groups).fold([0.0; 4], |sum, (a, b)| {
        std::array::from_fn(|lane| sum[lane] + entry(a[lane]) * b[lane])
    });
    let sum = (lanes[0] + lanes[2]) + (lanes[1] + lanes[3]);
    a_rest.iter().zip(b_rest).fold(sum, |sum, (&a, b)| sum + entry(a) * b)
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::Stretch;

    #[test]
    fn stretches_multiply_as_their_entries_do() {
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        let mut entries = Vec::new();
        for _ in 0..200 {
            let [i, k] = [0; 2].map(|_| rng.random_range(0..4));
            let [down, across] = [0; 2].map(|_| rng.random_range(0..3));
            entries.extend((0..rng.random_range(1..12)).map(|at| (i + down * at, k + across * at)));
        }
        // Small whole numbers add up exactly in any order.
        let mut draw = |count| (0..count).map(|_| f64::from(rng.random_range(-9..9))).collect();
        let (values, vector): (Vec<f64>, Vec<f64>) = (draw(entries.len()), draw(30));
        let (mut found, mut expected) = ([0.0; 10], [0.0; 10]);
        for (&(i, k), value) in entries.iter().zip(&values).filter(|((i, _), _)| *i < 10) {
            expected[i as usize] += value.abs() * vector[k as usize];
        }
        let stretches = Stretch::cover(entries.iter().copied().enumerate(), |i, k| (i == k).into());
        assert!(stretches.len() < entries.len());
        for stretch in stretches.iter().filter_map(|it| it.in_first_rows(10)) {
            let own = &entries[stretch.entries()];
            assert!(own.iter().all(|(i, k)| (i == k) == (own[0].0 == own[0].1)));
            stretch.multiply(&values, &vector, &mut found, f64::abs);
        }
        assert_eq!(found, expected);
    }
}
