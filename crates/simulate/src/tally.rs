//! All that is kept of a sample, and the statistics that follow from it.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use statrs::distribution::{ContinuousCDF, Normal, StudentsT};

use crate::moments::Moments;
use crate::sketch::Sketch;
use crate::tail::{self, Body, Largest};

/// The variance is infinite for a tail index up to 2. The margin is for the error of the estimate.
const HEAVY_BELOW: f64 = 2.3;

/// Why a draw has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Miss {
    /// Its problem has no feasible point.
    Infeasible,
    /// Its objective improves without end.
    Unbounded,
    /// No optimum was found, or the draw is not valid data for the problem.
    Undecided,
}

/// The values that count as an outage.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Threshold {
    /// Those above this, as for an error.
    Above(f64),
    /// Those below this, as for a rate.
    Below(f64),
}

/// How often the value is beyond a threshold, or the draw infeasible.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outage {
    /// What was counted.
    pub threshold: Threshold,
    /// The draws in outage.
    pub count: u64,
    /// Their share of the draws that were decided.
    pub probability: f64,
    /// Wilson's interval, widened to hold whichever way the undecided draws would have gone.
    pub interval: [f64; 2],
}

/// A summary of a sample, whose size does not grow with it. A statistic that does not exist is NaN.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Tally {
    pub(crate) moments: Moments,
    misses: BTreeMap<Miss, Missed>,
    /// The draws that were left to [`Sampler::careful`](crate::Sampler::careful).
    pub(crate) careful: u64,
    /// Each threshold, with the number of values beyond it.
    beyond: Vec<(Threshold, u64)>,
    histogram: Sketch,
    largest: Largest,
    largest_negated: Largest,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Missed {
    count: u64,
    first_draw: u64,
    reason: String,
}

impl Tally {
    pub(crate) fn new(thresholds: &[Threshold]) -> Self {
        Self { beyond: thresholds.iter().map(|&it| (it, 0)).collect(), ..Self::default() }
    }

    /// Adds finite values to all but the moments, which alone depend on the order.
    pub(crate) fn count(&mut self, values: &[f64]) {
        self.histogram.add(values);
        for &value in values {
            self.largest.add(value);
            self.largest_negated.add(-value);
        }
        for (threshold, count) in &mut self.beyond {
            *count += match *threshold {
                Threshold::Above(limit) => values.iter().filter(|&&x| x > limit).count(),
                Threshold::Below(limit) => values.iter().filter(|&&x| x < limit).count(),
            } as u64;
        }
    }

    pub(crate) fn miss(&mut self, miss: Miss, draw: u64, reason: String) {
        self.add_missed(miss, Missed { count: 1, first_draw: draw, reason });
    }

    fn add_missed(&mut self, miss: Miss, mut missed: Missed) {
        if let Some(known) = self.misses.remove(&miss) {
            let count = known.count + missed.count;
            missed = Missed { count, ..std::cmp::min_by_key(known, missed, |it| it.first_draw) };
        }
        self.misses.insert(miss, missed);
    }

    /// Adds the tally of other draws, which was made with the same thresholds.
    pub fn merge(&mut self, other: &Self) {
        self.moments.merge(other.moments);
        other.misses.iter().for_each(|(&miss, missed)| self.add_missed(miss, missed.clone()));
        self.careful += other.careful;
        self.beyond.iter_mut().zip(&other.beyond).for_each(|(mine, theirs)| mine.1 += theirs.1);
        self.histogram.merge(&other.histogram);
        self.largest.merge(&other.largest);
        self.largest_negated.merge(&other.largest_negated);
    }

    /// Whether its parts count the same draws. Ask this first of a tally that was read from a file.
    pub fn is_consistent(&self) -> bool {
        let count = self.moments.count;
        let draws = self.misses.values().try_fold(count, |sum, it| sum.checked_add(it.count));
        draws.is_some_and(|draws| self.careful <= draws)
            && self.moments.spread >= 0.0
            && self.histogram.total() == Some(count)
            && self.beyond.iter().all(|it| it.1 <= count)
            && self.largest.fits(count)
            && self.largest_negated.fits(count)
    }

    /// Every draw, with or without a value.
    pub fn draws(&self) -> u64 {
        self.moments.count + self.failed()
    }

    /// The draws that have no value, for any reason.
    pub fn failed(&self) -> u64 {
        self.misses.values().map(|missed| missed.count).sum()
    }

    /// The draws that have no value for this reason.
    pub fn missed(&self, miss: Miss) -> u64 {
        self.misses.get(&miss).map_or(0, |missed| missed.count)
    }

    /// The first of them, with what was said of it.
    pub fn first_missed(&self, miss: Miss) -> Option<(u64, &str)> {
        self.misses.get(&miss).map(|missed| (missed.first_draw, missed.reason.as_str()))
    }

    /// The draws that the quick way left open.
    pub fn careful(&self) -> u64 {
        self.careful
    }

    /// The mean of the values.
    pub fn mean(&self) -> f64 {
        if self.moments.count > 0 { self.moments.mean } else { f64::NAN }
    }

    /// The standard error of the mean.
    pub fn standard_error(&self) -> f64 {
        match self.moments.count {
            0 | 1 => f64::NAN,
            count => self.moments.spread / ((count - 1) as f64).sqrt(),
        }
    }

    /// Student's interval for the mean, at a `confidence` between 0 and 1.
    pub fn interval(&self, confidence: f64) -> [f64; 2] {
        let half = student(confidence, self.moments.count as f64 - 1.0) * self.standard_error();
        [self.mean() - half, self.mean() + half]
    }

    /// The least value that `level` of the values do not exceed, within
    /// [`QUANTILE_ERROR`](crate::QUANTILE_ERROR). The levels 0 and 1 give the exact extremes.
    pub fn quantile(&self, level: f64) -> f64 {
        let count = self.moments.count;
        let (Some(negated), Some(most), true) =
            (self.largest_negated.first(), self.largest.first(), (0.0..=1.0).contains(&level))
        else {
            return f64::NAN;
        };
        // So that 0.07 of 100 is rank 7, though the product is rounded up.
        match (level * count as f64 * (1.0 - 2.0 * f64::EPSILON)).ceil() as u64 {
            0 | 1 => -negated,
            rank if rank >= count => most,
            rank => self.histogram.at_rank(rank).map_or(f64::NAN, |it| it.max(-negated).min(most)),
        }
    }

    /// The outage at each threshold.
    pub fn outages(&self, confidence: f64) -> Vec<Outage> {
        let (draws, undecided) = (self.draws(), self.missed(Miss::Undecided));
        let outage = |&(threshold, beyond): &(Threshold, u64)| {
            let count = beyond + self.missed(Miss::Infeasible);
            let [low, _] = wilson(count, draws, confidence);
            let [_, high] = wilson(count + undecided, draws, confidence);
            let probability = count as f64 / (draws - undecided) as f64;
            Outage { threshold, count, probability, interval: [low, high] }
        };
        self.beyond.iter().map(outage).collect()
    }

    /// Whether there are enough values to look for a heavy tail.
    pub fn shows_tails(&self) -> bool {
        self.moments.count >= tail::LEAST_COUNT
    }

    /// The estimated α of a tail that falls as x^−α, if it is too heavy for the interval to hold.
    pub fn heavy_tail(&self) -> Option<f64> {
        let Moments { count, mean, spread } = self.moments;
        let median = self.quantile(0.5);
        let index = |largest, sign: f64| {
            tail::index(largest, &Body { count, mean: sign * mean, median: sign * median, spread })
        };
        let indices = [index(&self.largest, 1.0), index(&self.largest_negated, -1.0)];
        indices.into_iter().flatten().reduce(f64::min).filter(|&index| index < HEAVY_BELOW)
    }
}

fn normal(confidence: f64) -> f64 {
    let is_valid = confidence > 0.0 && confidence < 1.0;
    if is_valid { -Normal::standard().inverse_cdf(0.5 - confidence / 2.0) } else { f64::NAN }
}

fn student(confidence: f64, freedom: f64) -> f64 {
    let z = normal(confidence);
    // statrs inverts a beta function, which loses digits as the freedom grows; Fisher's series gains them.
    if freedom > 1000.0 || z.is_nan() {
        let second = (5.0 * z.powi(5) + 16.0 * z.powi(3) + 3.0 * z) / 96.0;
        return z + ((z.powi(3) + z) / 4.0 + second / freedom) / freedom;
    }
    StudentsT::new(0.0, 1.0, freedom).map_or(f64::NAN, |t| t.inverse_cdf(0.5 + confidence / 2.0))
}

fn wilson(count: u64, draws: u64, confidence: f64) -> [f64; 2] {
    let (hits, all, z) = (count as f64, draws as f64, normal(confidence));
    let half = z * (hits * (all - hits) / all + z * z / 4.0).sqrt();
    let end = |half: f64| (hits + z * z / 2.0 + half) / (all + z * z);
    [if count == 0 { 0.0 } else { end(-half) }, if count == draws { 1.0 } else { end(half) }]
}
