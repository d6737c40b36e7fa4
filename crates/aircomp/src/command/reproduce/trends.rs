//! Comparing sampled means. A difference counts only where the intervals do not overlap.

use super::finding::all;

/// A mean with its interval. Each is NaN where there is no estimate.
#[derive(Clone, Copy)]
pub struct Mean {
    pub value: f64,
    pub low: f64,
    pub high: f64,
}

impl Mean {
    pub fn exists(&self) -> bool {
        self.value.is_finite()
    }

    /// For positive means.
    pub fn over(self, other: Self) -> Self {
        let high = if other.low <= 0.0 { f64::INFINITY } else { self.high / other.low };
        Self { value: self.value / other.value, low: self.low / other.high, high }
    }

    pub fn minus(self, other: Self) -> Self {
        let (low, high) = (self.low - other.high, self.high - other.low);
        Self { value: self.value - other.value, low, high }
    }

    pub fn is_below(self, other: Self) -> Option<bool> {
        let is_below = self.high < other.low;
        (is_below || other.high < self.low).then_some(is_below)
    }
}

/// True if every step is seen to go up; false if any mean is seen to be below an earlier one.
pub fn rises(means: impl IntoIterator<Item = Mean>) -> Option<bool> {
    let means: Vec<Mean> = means.into_iter().collect();
    let pairs = (0..means.len()).flat_map(|later| (0..later).map(move |earlier| (earlier, later)));
    all(pairs.map(|(earlier, later)| means[earlier].is_below(means[later])))
}

pub fn falls(means: impl DoubleEndedIterator<Item = Mean>) -> Option<bool> {
    rises(means.rev())
}

/// The places of the means that are not seen to be below another.
pub fn summit(means: &[Mean]) -> impl Iterator<Item = usize> {
    let is_beaten = |mean: Mean| means.iter().any(|&other| mean.is_below(other) == Some(true));
    (0..means.len()).filter(move |&at| !is_beaten(means[at]))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn near(value: f64) -> Mean {
        Mean { value, low: value - 0.1, high: value + 0.1 }
    }

    #[test]
    fn a_trend_is_settled_only_beyond_the_intervals() {
        assert_eq!(rises([1.0, 2.0, 3.0].map(near)), Some(true));
        assert_eq!(rises([1.0, 2.0, 2.1].map(near)), None);
        assert_eq!(rises([1.0, f64::NAN, 3.0].map(near)), None);
        assert_eq!(rises([1.0].map(near)), None);
        assert_eq!(rises([2.0, 1.85, 1.7].map(near)), Some(false));
        assert_eq!(Vec::from_iter(summit(&[1.0, 2.0, 2.1, 1.0].map(near))), [1, 2]);
    }
}
