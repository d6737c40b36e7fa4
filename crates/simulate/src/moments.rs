//! The mean and the spread, without the cancellation of a raw sum of squares.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Moments {
    pub count: u64,
    pub mean: f64,
    /// The root of the mean squared deviation. Its square may be beyond double precision.
    pub spread: f64,
}

impl Moments {
    /// Of finite values, in units of the largest, so that nothing overflows or underflows.
    pub fn of(values: &[f64]) -> Self {
        let Some(&first) = values.first() else { return Self::default() };
        let largest = fold(values, f64::abs, |a, b| if a > b { a } else { b });
        // A power of two scales exactly.
        let unit = f64::from_bits(largest.to_bits() >> 52 << 52).clamp(1e-300, 1e300);
        let (scale, count) = (unit.recip(), values.len() as f64);
        let origin = first * scale;
        let mean = origin + fold(values, |x| x * scale - origin, |a, b| a + b) / count;
        let squares = fold(values, |x| (x * scale - mean).powi(2), |a, b| a + b);
        Self {
            count: values.len() as u64,
            mean: mean * unit,
            spread: (squares / count).sqrt() * unit,
        }
    }

    /// The pairwise update of Chan, Golub and LeVeque.
    pub fn merge(&mut self, other: Self) {
        if other.count == 0 {
            return;
        }
        let count = self.count + other.count;
        let [mine, theirs] = [self.count, other.count].map(|part| part as f64 / count as f64);
        let half_gap = other.mean / 2.0 - self.mean / 2.0;
        let within = (self.spread * mine.sqrt()).hypot(other.spread * theirs.sqrt());
        let spread = within.hypot(half_gap * (2.0 * (mine * theirs).sqrt()));
        let mean = self.mean + half_gap * theirs + half_gap * theirs;
        *self = Self { count, mean, spread };
    }
}

/// Joins the terms in independent lanes, which the compiler vectorises. Zero must be neutral.
#[inline(always)]
fn fold(values: &[f64], term: impl Fn(f64) -> f64, join: impl Fn(f64, f64) -> f64) -> f64 {
    let (chunks, rest) = values.as_chunks::<8>();
    let mut lanes = [0.0; 8];
    for chunk in chunks {
        lanes.iter_mut().zip(chunk).for_each(|(lane, &x)| *lane = join(*lane, term(x)));
    }
    lanes.into_iter().chain(rest.iter().map(|&x| term(x))).fold(0.0, join)
}
