//! Quantiles from a histogram whose bins are the leading bits of a double.
//!
//! It needs no logarithm and no range in advance, and histograms merge exactly.

use serde::{Deserialize, Serialize};

/// The bits of the significand that tell bins apart.
const BITS: u32 = 9;
const BINS_PER_OCTAVE: usize = 1 << BITS;
/// One for each sign and exponent.
const OCTAVES: usize = 1 << 12;
const SHIFT: u32 = 52 - BITS;

/// The most by which a quantile differs from that of the sample, relatively: under 0.1%.
pub const QUANTILE_ERROR: f64 = 0.5 / BINS_PER_OCTAVE as f64;

/// Stored as `[bin, count]` for each bin that is not empty.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(into = "Vec<(u32, u64)>", try_from = "Vec<(u32, u64)>")]
pub(crate) struct Sketch {
    /// Where each octave's bins start in `counts`, plus one; zero until it has a value.
    starts: Vec<u32>,
    counts: Vec<u64>,
}

impl Sketch {
    pub fn add(&mut self, values: &[f64]) {
        values.iter().for_each(|&value| *self.count_of(bin_of(value)) += 1);
    }

    pub fn merge(&mut self, other: &Self) {
        other.bins().for_each(|(bin, count)| *self.count_of(bin) += count);
    }

    pub fn total(&self) -> Option<u64> {
        self.counts.iter().try_fold(0_u64, |total, &count| total.checked_add(count))
    }

    /// The middle of the bin that holds the value of that rank, counted from 1.
    pub fn at_rank(&self, rank: u64) -> Option<f64> {
        let mut passed = 0;
        let reached = |&(_, count): &(u32, u64)| {
            passed += count;
            passed >= rank
        };
        self.bins().find(reached).map(|(bin, _)| middle_of(bin))
    }

    #[inline(always)]
    fn count_of(&mut self, bin: u32) -> &mut u64 {
        let (octave, offset) = (bin as usize / BINS_PER_OCTAVE, bin as usize % BINS_PER_OCTAVE);
        let start = match self.starts.get(octave) {
            Some(&start) if start > 0 => start,
            _ => self.open(octave),
        };
        &mut self.counts[start as usize - 1 + offset]
    }

    #[cold]
    fn open(&mut self, octave: usize) -> u32 {
        self.starts.resize(OCTAVES, 0);
        self.starts[octave] = self.counts.len() as u32 + 1;
        self.counts.resize(self.counts.len() + BINS_PER_OCTAVE, 0);
        self.starts[octave]
    }

    /// The bins that are not empty, in rising order.
    fn bins(&self) -> impl Iterator<Item = (u32, u64)> {
        let open = self.starts.iter().enumerate().filter(|&(_, &start)| start > 0);
        open.flat_map(|(octave, &start)| {
            let counts = &self.counts[start as usize - 1..][..BINS_PER_OCTAVE];
            ((octave * BINS_PER_OCTAVE) as u32..).zip(counts.iter().copied())
        })
        .filter(|&(_, count)| count > 0)
    }
}

/// Bins rise with the value: a positive number has its sign bit set, a negative one every bit flipped.
#[inline(always)]
fn bin_of(value: f64) -> u32 {
    let bits = value.to_bits();
    ((bits ^ (((bits as i64 >> 63) as u64) | 1 << 63)) >> SHIFT) as u32
}

fn middle_of(bin: u32) -> f64 {
    let key = u64::from(bin) << SHIFT | 1 << (SHIFT - 1);
    let middle = f64::from_bits(if key >> 63 == 1 { key ^ 1 << 63 } else { !key });
    if middle.is_normal() { middle } else { 0.0 }
}

impl From<Sketch> for Vec<(u32, u64)> {
    fn from(sketch: Sketch) -> Self {
        sketch.bins().collect()
    }
}

impl TryFrom<Vec<(u32, u64)>> for Sketch {
    type Error = &'static str;

    fn try_from(bins: Vec<(u32, u64)>) -> Result<Self, Self::Error> {
        let finite = bin_of(f64::MIN)..=bin_of(f64::MAX);
        if !bins.is_sorted_by(|a, b| a.0 < b.0) || !bins.iter().all(|it| finite.contains(&it.0)) {
            return Err("the bins of the histogram are out of order or out of range");
        }
        let mut sketch = Self::default();
        bins.into_iter().for_each(|(bin, count)| *sketch.count_of(bin) = count);
        Ok(sketch)
    }
}
