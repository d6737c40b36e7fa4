//! Small instances side by side, one in each SIMD lane.
//!
//! A step of Newton's method on one small instance mostly waits for the sum across the lanes.
//! With an instance to each lane there is no such sum.

use pulp::{Arch, Simd, WithSimd};

use crate::{NoOptimum, lanes::Lanes};

/// With more sensors the instances no longer stay in cache, and a plain sum loses digits.
pub(crate) const MOST_SENSORS: usize = 1024;

/// An optimal value from power gains. `objective` must be `#[inline(always)]`.
pub(crate) trait Abreast {
    /// Each lane's value, which must not depend on the other lanes. It is not a normal number if
    /// the instance needs more care. `gains` has an entry for each sensor, and may be overwritten.
    fn objective<S: Simd>(&self, simd: S, gains: &mut [S::f64s]) -> Lanes<S>;
}

/// One outcome for each instance of `gains`.
pub(crate) fn objectives(
    formula: &impl Abreast,
    gains: &[f64],
    scratch: &mut Vec<f64>,
    outcomes: &mut [Result<f64, NoOptimum>],
) {
    Arch::new().dispatch(Batch { formula, gains, scratch, outcomes });
}

struct Batch<'a, F> {
    formula: &'a F,
    gains: &'a [f64],
    scratch: &'a mut Vec<f64>,
    outcomes: &'a mut [Result<f64, NoOptimum>],
}

impl<F: Abreast> WithSimd for Batch<'_, F> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Some(sensors) = self.gains.len().checked_div(self.outcomes.len()) else { return };
        let lanes = S::F64_LANES;
        self.scratch.resize((sensors + 2) * lanes, 0.0);
        let aligned = self.scratch.as_ptr().align_offset(size_of::<S::f64s>()).min(lanes);
        let (values, columns) =
            self.scratch[aligned..][..(sensors + 1) * lanes].split_at_mut(lanes);
        let groups = self.gains.chunks(sensors * lanes).zip(self.outcomes.chunks_mut(lanes));
        for (gains, outcomes) in groups {
            // A short last group fills its spare lanes with repeats.
            for (lane, draw) in (0..lanes).zip(gains.chunks_exact(sensors).cycle()) {
                for (sensor, &gain) in columns.chunks_exact_mut(lanes).zip(draw) {
                    sensor[lane] = gain;
                }
            }
            let found = self.formula.objective(simd, S::as_mut_simd_f64s(columns).0);
            S::as_mut_simd_f64s(values).0[0] = found.values;
            for (outcome, &value) in outcomes.iter_mut().zip(&*values) {
                *outcome = if value.is_normal() { Ok(value) } else { Err(NoOptimum::OutOfRange) };
            }
        }
    }
}
