//! The name that a sweep varies, and its values.

use super::SweepError;

/// The most values in one sweep.
const MOST_VALUES: usize = 100_000;
/// Values closer than this, relatively, are the same row of a snapshot.
pub(crate) const SAME_VALUE: f64 = 1e-10;

/// A name and the distinct, finite values that it takes in turn.
#[derive(Clone, Debug, PartialEq)]
pub struct Axis {
    name: String,
    values: Vec<f64>,
    spaced: bool,
}

impl Axis {
    /// The given values, in their order.
    pub fn list(name: &str, values: impl Into<Vec<f64>>) -> Result<Self, SweepError> {
        let values: Vec<f64> = values.into();
        check_count(name, values.len())?;
        if let Some(value) = values.iter().find(|value| !value.is_finite()) {
            return Err(refusal(name, format!("{value} is not a finite number")));
        }
        let mut sorted = values.clone();
        sorted.sort_by(f64::total_cmp);
        let alike = |pair: &&[f64]| pair[1] - pair[0] <= 4.0 * SAME_VALUE * pair[0].abs();
        if let Some(pair) = sorted.windows(2).find(alike) {
            return Err(refusal(name, format!("{} comes twice, to nine digits", pair[0])));
        }
        Ok(Self { name: name.to_owned(), values, spaced: false })
    }

    /// `count` values in equal steps, both ends included.
    pub fn linear(name: &str, from: f64, to: f64, count: usize) -> Result<Self, SweepError> {
        let last = count.saturating_sub(1) as f64;
        Self::spaced(name, [from, to], count, |step| {
            let (left, right) = (from * ((last - step) / last), to * (step / last));
            let cancels = (left + right).abs() <= 4.0 * f64::EPSILON * left.abs();
            if cancels { 0.0 } else { left + right }
        })
    }

    /// `count` values in equal ratios, both ends included.
    pub fn logarithmic(name: &str, from: f64, to: f64, count: usize) -> Result<Self, SweepError> {
        if !(from > 0.0 && to > 0.0) {
            return Err(refusal(name, "both ends of a logarithmic range must be above zero"));
        }
        let (first, last) = (from.log10(), count.saturating_sub(1) as f64);
        Self::spaced(name, [from, to], count, |step| {
            10_f64.powf(first + (to.log10() - first) * step / last)
        })
    }

    fn spaced(
        name: &str,
        [from, to]: [f64; 2],
        count: usize,
        between: impl Fn(f64) -> f64,
    ) -> Result<Self, SweepError> {
        check_count(name, count)?;
        if count == 1 && from != to {
            return Err(refusal(name, "a range needs a count of at least 2"));
        }
        let value = |step: usize| match step {
            0 => from,
            _ if step + 1 == count => to,
            // So that 0.3 is not 0.30000000000000004, whatever the platform's `powf` does.
            _ => super::rounded(between(step as f64)),
        };
        Ok(Self { spaced: true, ..Self::list(name, (0..count).map(value).collect::<Vec<_>>())? })
    }

    /// The name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The values, in order.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The axis for a size: a range is rounded to whole numbers, while a list is taken at its word.
    #[doc(hidden)]
    #[must_use]
    pub fn whole(&self) -> Self {
        let mut axis = self.clone();
        if self.spaced {
            axis.values.iter_mut().for_each(|value| *value = value.round());
            axis.values.dedup();
        }
        axis
    }
}

fn check_count(name: &str, count: usize) -> Result<(), SweepError> {
    if (1..=MOST_VALUES).contains(&count) {
        return Ok(());
    }
    Err(refusal(name, format!("a sweep takes from 1 to {MOST_VALUES} values")))
}

pub(super) fn refusal(name: &str, cause: impl Into<String>) -> SweepError {
    SweepError::Axis { name: name.to_owned(), cause: cause.into() }
}
