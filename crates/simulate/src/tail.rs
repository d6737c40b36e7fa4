//! The largest values of a sample, and how heavy a tail they show.

use serde::{Deserialize, Serialize};

/// The deepest that an estimate looks into a tail.
const MOST_DEPTH: usize = 1000;
const KEPT: usize = MOST_DEPTH + 1;
/// Fewer values than this say nothing of a tail.
pub(crate) const LEAST_COUNT: u64 = 100;

/// At least the `KEPT` largest values. Stored as exactly those, from the largest down.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(into = "Vec<f64>", from = "Vec<f64>")]
pub(crate) struct Largest {
    values: Vec<f64>,
    /// `KEPT` values are known to be no less than this.
    floor: f64,
}

impl Default for Largest {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl Largest {
    #[inline(always)]
    pub fn add(&mut self, value: f64) {
        if value > self.floor {
            self.keep(value);
        }
    }

    #[cold]
    fn keep(&mut self, value: f64) {
        self.values.push(value);
        if self.values.len() >= 2 * KEPT {
            self.floor = *self.values.select_nth_unstable_by(KEPT - 1, |a, b| b.total_cmp(a)).1;
            self.values.truncate(KEPT);
        }
    }

    pub fn merge(&mut self, other: &Self) {
        other.values.iter().for_each(|&value| self.add(value));
    }

    pub fn first(&self) -> Option<f64> {
        self.values.iter().copied().reduce(f64::max)
    }

    /// Whether it holds as many values as a sample of `count` leaves.
    pub fn fits(&self, count: u64) -> bool {
        self.values.len().min(KEPT) as u64 == count.min(KEPT as u64)
    }

    pub fn descending(&self) -> Vec<f64> {
        let mut values = self.values.clone();
        values.sort_unstable_by(|a, b| b.total_cmp(a));
        values.truncate(KEPT);
        values
    }
}

impl From<Largest> for Vec<f64> {
    fn from(largest: Largest) -> Self {
        largest.descending()
    }
}

impl From<Vec<f64>> for Largest {
    fn from(values: Vec<f64>) -> Self {
        Self { values, floor: f64::NEG_INFINITY }
    }
}

/// The sample around an upper tail.
pub(crate) struct Body {
    pub count: u64,
    pub mean: f64,
    pub median: f64,
    pub spread: f64,
}

/// The α of P(X > x) ~ x^−α, or none if the tail is too slight to bear on the interval.
///
/// Hill's estimate is taken at two depths, and the lighter counts: a bounded quantity may follow a
/// power law for a while, but not up to its largest values.
pub(crate) fn index(largest: &Largest, body: &Body) -> Option<f64> {
    /// A tail with less of the variance than this cannot spoil it.
    const LEAST_SHARE: f64 = 0.1;
    /// A relative spread below this is a solver's rounding.
    const NOISE: f64 = 1e-9;

    if body.count < LEAST_COUNT || body.spread <= NOISE * body.mean.abs() {
        return None;
    }
    let top = largest.descending();
    let deep = (2 * body.count.isqrt()).min(MOST_DEPTH as u64) as usize;
    let shallow = (deep / 4).max(10);
    let squares = top[..shallow].iter().map(|x| ((x - body.mean) / body.spread).powi(2));
    if squares.sum::<f64>() < LEAST_SHARE * body.count as f64 {
        return None;
    }
    // One huge value drags the mean into the tail, but the median is known only roughly.
    let is_resolved = top[deep] - body.median > 20.0 * crate::QUANTILE_ERROR * body.median.abs();
    let centre = if is_resolved { body.median } else { body.mean };
    let hill = |depth: usize| {
        let base = top[depth] - centre;
        let logs = top[..depth].iter().map(|x| ((x - centre) / base).ln());
        if base > 0.0 { depth as f64 / logs.sum::<f64>() } else { 0.0 }
    };
    Some(hill(deep).max(hill(shallow))).filter(|index| index.is_finite())
}
