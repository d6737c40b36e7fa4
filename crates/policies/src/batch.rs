//! Many instances of one size, shared among threads.

use pulp::Simd;

use crate::{
    BatchError, NoOptimum, Outcome,
    lanes::Lanes,
    pass::{self, Kernel},
    policy::Formula,
};

pub(crate) fn solve<F: Formula + ?Sized>(
    formula: &F,
    amplitudes: &[f64],
    sensors: usize,
    b: Option<&mut [f64]>,
    outcomes: &mut [Outcome],
) -> Result<(), BatchError> {
    if sensors == 0 {
        return Err(BatchError::NoSensors);
    }
    let instances = outcomes.len();
    let fits = |buffer, found| match sensors.checked_mul(instances) {
        Some(expected) if expected == found => Ok(()),
        _ => Err(BatchError::Length { buffer, found, sensors, instances }),
    };
    fits("amplitudes", amplitudes.len())?;
    b.as_ref().map_or(Ok(()), |b| fits("b", b.len()))?;
    divide(formula, amplitudes, sensors, b, outcomes);
    Ok(())
}

fn divide<F: Formula + ?Sized>(
    formula: &F,
    h: &[f64],
    sensors: usize,
    mut b: Option<&mut [f64]>,
    outcomes: &mut [Outcome],
) {
    const GAINS_PER_TASK: usize = 1 << 14;
    if outcomes.len() > 1 && h.len() > GAINS_PER_TASK {
        let (first, second) = outcomes.split_at_mut(outcomes.len() / 2);
        let (h_first, h_second) = h.split_at(first.len() * sensors);
        let (b_first, b_second) = b.map(|b| b.split_at_mut(h_first.len())).unzip();
        rayon::join(
            || divide(formula, h_first, sensors, b_first, first),
            || divide(formula, h_second, sensors, b_second, second),
        );
        return;
    }
    // One scan of the whole task is cheaper than one for each instance.
    let all_valid = pass::sum(h, &Invalid) == [0.0];
    for (n, (h, outcome)) in h.chunks_exact(sensors).zip(outcomes).enumerate() {
        let mut b = b.as_deref_mut().map(|b| &mut b[n * sensors..][..sensors]);
        let bad = || h.iter().position(|h| !(0.0..f64::INFINITY).contains(h));
        *outcome = match if all_valid { None } else { bad() } {
            Some(index) => Err(NoOptimum::BadAmplitude { index }),
            None => formula.optimum(h, b.as_deref_mut()),
        };
        if let (Err(_), Some(b)) = (outcome, b) {
            b.fill(f64::NAN);
        }
    }
}

/// Zero for a valid amplitude, positive for a negative one, and NaN for one that is not finite.
pub(crate) struct Invalid;

impl Kernel<1> for Invalid {
    #[inline(always)]
    fn terms<S: Simd>(&self, h: Lanes<S>) -> [Lanes<S>; 1] {
        [h.abs() - h]
    }
}
