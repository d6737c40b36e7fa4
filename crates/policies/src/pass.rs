//! One pass over the sensors, in SIMD and on threads.
//!
//! Blocks are summed pairwise along a tree that depends on K alone. That keeps rounding small, and
//! the same whichever thread takes which branch.

use pulp::{Arch, Simd, WithSimd};

use crate::lanes::Lanes;

const BLOCK: usize = 2048;
/// Below this many sensors, waking a thread costs more than it saves.
const THREADED: usize = 1 << 16;

/// N functions of a sensor's amplitude. `terms` must be `#[inline(always)]`.
pub(crate) trait Kernel<const N: usize>: Sync {
    fn terms<S: Simd>(&self, h: Lanes<S>) -> [Lanes<S>; N];
}

/// Each of the kernel's terms, summed over the sensors.
#[inline]
pub(crate) fn sum<const N: usize>(h: &[f64], kernel: &impl Kernel<N>) -> [f64; N] {
    if h.len() <= BLOCK {
        return Arch::new().dispatch(Sum { h, kernel });
    }
    let (left, right) = h.split_at(middle(h));
    let (left, right) = join(h.len(), || sum(left, kernel), || sum(right, kernel));
    std::array::from_fn(|n| left[n] + right[n])
}

/// Writes the kernel's term for each sensor to `out`, which is as long as `h`.
#[inline]
pub(crate) fn write(h: &[f64], out: &mut [f64], kernel: &impl Kernel<1>) {
    if h.len() < THREADED {
        return Arch::new().dispatch(Write { h, out, kernel });
    }
    let (left, right) = h.split_at(middle(h));
    let (out_left, out_right) = out.split_at_mut(left.len());
    rayon::join(|| write(left, out_left, kernel), || write(right, out_right, kernel));
}

/// Enters the thread pool once for all the passes of a large instance, and not once for each.
pub(crate) fn in_pool<T: Send>(sensors: usize, work: impl FnOnce() -> T + Send) -> T {
    join(sensors, work, || ()).0
}

/// Makes `buffer` the right length for [`write()`], without clearing memory needlessly.
pub(crate) fn set_length(buffer: &mut Vec<f64>, length: usize) {
    if buffer.capacity() < length {
        *buffer = vec![0.0; length];
    } else {
        buffer.resize(length, 0.0);
    }
}

fn middle(h: &[f64]) -> usize {
    (h.len() / 2).next_multiple_of(BLOCK)
}

fn join<A: Send, B: Send>(
    sensors: usize,
    a: impl FnOnce() -> A + Send,
    b: impl FnOnce() -> B + Send,
) -> (A, B) {
    if sensors < THREADED { (a(), b()) } else { rayon::join(a, b) }
}

struct Sum<'a, K, const N: usize> {
    h: &'a [f64],
    kernel: &'a K,
}

impl<K: Kernel<N>, const N: usize> WithSimd for Sum<'_, K, N> {
    type Output = [f64; N];

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> [f64; N] {
        let zero = Lanes::zero(simd);
        let (whole, rest) = S::as_simd_f64s(self.h);
        let mut sums = [zero; N];
        for &h in whole {
            let terms = self.kernel.terms(zero.with(h));
            for n in 0..N {
                sums[n] = sums[n] + terms[n];
            }
        }
        if !rest.is_empty() {
            // The lanes past the end load as zero gains, whose terms are not zero.
            let present = zero.with(simd.partial_load_f64s(&[1.0; 32][..rest.len()]));
            let terms = self.kernel.terms(zero.with(simd.partial_load_f64s(rest)));
            for n in 0..N {
                sums[n] = sums[n] + terms[n] * present;
            }
        }
        let mut totals = [0.0; N];
        for n in 0..N {
            totals[n] = sums[n].sum();
        }
        totals
    }
}

struct Write<'a, K> {
    h: &'a [f64],
    out: &'a mut [f64],
    kernel: &'a K,
}

impl<K: Kernel<1>> WithSimd for Write<'_, K> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let (whole, rest) = S::as_simd_f64s(self.h);
        let (out_whole, out_rest) = S::as_mut_simd_f64s(self.out);
        for (&values, out) in whole.iter().zip(out_whole) {
            *out = self.kernel.terms(Lanes { simd, values })[0].values;
        }
        if !rest.is_empty() {
            let [term] = self.kernel.terms(Lanes { simd, values: simd.partial_load_f64s(rest) });
            simd.partial_store_f64s(out_rest, term.values);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    struct Successor;

    impl Kernel<1> for Successor {
        #[inline(always)]
        fn terms<S: Simd>(&self, h: Lanes<S>) -> [Lanes<S>; 1] {
            [h.if_below(2.0, h.splat(1.0), h + 1.0)]
        }
    }

    #[test]
    fn every_instruction_set_counts_each_sensor_once() {
        let mut sets = vec![Arch::Scalar, Arch::new()];
        #[cfg(target_arch = "x86_64")]
        sets.extend(pulp::x86::V3::try_new().map(Arch::V3));
        for (arch, sensors) in sets.into_iter().flat_map(|arch| (1..40).map(move |k| (arch, k))) {
            let h: Vec<_> = (2..sensors + 2).map(f64::from).collect();
            let expected: Vec<_> = h.iter().map(|h| h + 1.0).collect();
            let mut out = vec![0.0; h.len()];
            arch.dispatch(Write { h: &h, out: &mut out, kernel: &Successor });
            assert_eq!(out, expected);
            assert_eq!(
                arch.dispatch(Sum { h: &h, kernel: &Successor }),
                [expected.iter().sum::<f64>()]
            );
        }
    }
}
