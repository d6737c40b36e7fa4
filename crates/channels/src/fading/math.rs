//! Elementary functions without branches or tables, so that a loop over them compiles to SIMD.
//!
//! Everything here must be inlined: only then is it compiled for the instruction set dispatched to.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2, LOG2_E};

use pulp::Simd;

const FRACTION_BITS: u32 = 52;
const ONE: u64 = 1f64.to_bits();
/// ln 2 in two parts. The first has 32 bits, so its product with any exponent is exact.
const LN_2_HIGH: f64 = 2_977_044_471.0 / 4_294_967_296.0;
const LN_2_LOW: f64 = 1.908_214_929_270_587_7e-10;
/// Adding this to a small number rounds it to an integer, which the last bits of the sum then hold.
const ROUNDER: f64 = (3u64 << 51) as f64;

/// A uniform number in (0, 1). Near 0 it keeps all 64 bits, in steps of 5.4e-20.
#[inline(always)]
pub(super) fn uniform(bits: u64) -> f64 {
    const SCALE: f64 = 1.0 / (1u128 << 64) as f64;
    const LARGEST: f64 = 1f64.next_down();
    let u = (bits as f64 + 0.5) * SCALE;
    if u < LARGEST { u } else { LARGEST }
}

/// An exponential number of mean 1.
#[inline(always)]
pub(super) fn exponential<S: Simd>(bits: u64) -> f64 {
    exponential_quantile::<S>(uniform(bits))
}

/// −ln(1 − u). A small u gives a deep fade with all its digits.
#[inline(always)]
pub(super) fn exponential_quantile<S: Simd>(u: f64) -> f64 {
    let (exponent, scale) = split(1.0 - u);
    // Both steps are exact, which 1 − u is not.
    -logarithm::<S>(exponent, mul_add::<S>(-u, scale, scale - 1.0))
}

/// A standard normal number, by the Box–Muller transform.
#[inline(always)]
pub(super) fn normal<S: Simd>(radius: u64, angle: u64) -> f64 {
    (2.0 * exponential::<S>(radius)).sqrt() * quarter_sine::<S>(signed_uniform(angle))
}

/// A uniform number in [−1, 1] that is never 0.
#[inline(always)]
pub(super) fn signed_uniform(bits: u64) -> f64 {
    (bits as i64 as f64 + 0.5) * (1.0 / (1u64 << 63) as f64)
}

/// ln x, for x from 1e-307 to 1e307.
#[inline(always)]
pub(super) fn ln<S: Simd>(x: f64) -> f64 {
    let (exponent, scale) = split(x);
    logarithm::<S>(exponent, mul_add::<S>(x, scale, -1.0))
}

/// eˣ.
#[inline(always)]
pub(super) fn exp<S: Simd>(x: f64) -> f64 {
    const TAYLOR: [f64; 14] = inverse_factorials(0, 1);
    let x = x.clamp(-1400.0, 1400.0);
    let n = mul_add::<S>(x, LOG2_E, ROUNDER) - ROUNDER;
    let rest = mul_add::<S>(n, -LN_2_LOW, mul_add::<S>(n, -LN_2_HIGH, x));
    // With 2ⁿ in two factors, the result overflows and underflows where it should.
    let half = mul_add::<S>(n, 0.5, ROUNDER) - ROUNDER;
    polynomial::<S, _>(rest, TAYLOR) * power_of_two(half) * power_of_two(n - half)
}

/// sin(πx/2), for |x| ≤ 1.
#[inline(always)]
pub(super) fn quarter_sine<S: Simd>(x: f64) -> f64 {
    const TAYLOR: [f64; 11] = inverse_factorials(1, 2);
    let angle = FRAC_PI_2 * x;
    angle * polynomial::<S, _>(-angle * angle, TAYLOR)
}

/// The integer e for which x / 2ᵉ lies in [√½, √2), and 2⁻ᵉ.
#[inline(always)]
fn split(x: f64) -> (f64, f64) {
    let biased = x.to_bits().wrapping_add(ONE - FRAC_1_SQRT_2.to_bits()) >> FRACTION_BITS;
    let exponent = f64::from_bits(ROUNDER.to_bits() | biased) - (ROUNDER + 1023.0);
    (exponent, f64::from_bits((2 * ONE).wrapping_sub(biased << FRACTION_BITS)))
}

/// ln(2ᵉ (1 + f)), for 1 + f in [√½, √2).
///
/// With s = f / (2 + f), ln(1 + f) = 2 artanh s = f − s (f − 2s²/3 − 2s⁴/5 − …). The leading f is
/// exact, so the rounding of s and of the series hardly shows.
#[inline(always)]
fn logarithm<S: Simd>(exponent: f64, f: f64) -> f64 {
    /// The series in s², divided by s², interpolated at the Chebyshev points of its range.
    const SERIES: [f64; 7] = [
        0.666666666666667,
        0.39999999999899505,
        0.28571428625975487,
        0.2222221113479508,
        0.18182889125261723,
        0.15331721600556042,
        0.14616449685043403,
    ];
    let s = f / (2.0 + f);
    let square = s * s;
    let bracket = mul_add::<S>(square, polynomial::<S, _>(square, SERIES), -f);
    let small = mul_add::<S>(s, bracket, exponent * LN_2_LOW);
    mul_add::<S>(exponent, LN_2_HIGH, f) + small
}

#[inline(always)]
fn power_of_two(integer: f64) -> f64 {
    f64::from_bits((integer + (ROUNDER + 1023.0)).to_bits() << FRACTION_BITS)
}

/// The polynomial whose coefficients start with the constant.
#[inline(always)]
fn polynomial<S: Simd, const N: usize>(x: f64, coefficients: [f64; N]) -> f64 {
    let mut sum = coefficients[N - 1];
    for n in (0..N - 1).rev() {
        sum = mul_add::<S>(sum, x, coefficients[n]);
    }
    sum
}

/// Fused only where the processor can do so, since the emulation is slow.
#[inline(always)]
fn mul_add<S: Simd>(a: f64, b: f64, c: f64) -> f64 {
    if S::IS_SCALAR { a * b + c } else { a.mul_add(b, c) }
}

/// 1/first!, 1/(first + step)!, and so on.
const fn inverse_factorials<const N: usize>(first: usize, step: usize) -> [f64; N] {
    let (mut terms, mut factorial, mut n) = ([0.0; N], 1.0, 0);
    while n < first + N * step {
        if n >= first && (n - first).is_multiple_of(step) {
            terms[(n - first) / step] = 1.0 / factorial;
        }
        n += 1;
        factorial *= n as f64;
    }
    terms
}

#[cfg(test)]
mod tests {
    use pulp::{Arch, WithSimd};

    use super::super::stream::{Place, Purpose};
    use super::*;

    fn ulps(found: f64, expected: f64) -> u64 {
        found.to_bits().abs_diff(expected.to_bits())
    }

    /// The worst errors of `exponential`, `ln`, `exp` and `quarter_sine`, against the standard library.
    struct WorstErrors;

    impl WithSimd for WorstErrors {
        type Output = [u64; 4];

        fn with_simd<S: Simd>(self, _: S) -> [u64; 4] {
            let mut stream = Place::new(1, 1, 0).stream(Purpose::Magnitude);
            (0..400_000).fold([0; 4], |worst, n| {
                // Of every magnitude, and as close to all ones.
                let small = stream.bits() >> (n % 64);
                let bits = [small, !small, stream.bits()][n % 3];
                let (u, x) = (uniform(bits), signed_uniform(bits));
                let positive = (x * if n % 2 == 0 { 700.0 } else { 1.0 }).exp();
                let errors = [
                    ulps(exponential::<S>(bits), -(-u).ln_1p()),
                    ulps(ln::<S>(positive), positive.ln()),
                    ulps(exp::<S>(700.0 * x), (700.0 * x).exp()),
                    ulps(quarter_sine::<S>(x), (FRAC_PI_2 * x).sin()),
                ];
                std::array::from_fn(|at| worst[at].max(errors[at]))
            })
        }
    }

    #[test]
    fn the_functions_are_within_a_few_ulps_and_the_logarithm_within_one() {
        for arch in [Arch::Scalar, Arch::new()] {
            let worst = arch.dispatch(WorstErrors);
            assert!(worst.iter().zip([1, 1, 1, 3]).all(|(&ulps, most)| ulps <= most), "{worst:?}");
        }
    }

    /// No run is long enough to count these fades, so the patterns of bits that give them are counted.
    #[test]
    fn the_deepest_fades_have_their_share_of_the_bits() {
        for depth in [1e-14, 1e-16, 1e-18, 1e-19] {
            let patterns = (0..).take_while(|&bits| exponential::<pulp::Scalar>(bits) <= depth);
            assert!((patterns.count() as f64 - depth * 2f64.powi(64)).abs() <= 0.5, "{depth}");
        }
        assert!(exponential::<pulp::Scalar>(0) > 0.0);
        assert!((exponential::<pulp::Scalar>(u64::MAX) - 53.0 * 2f64.ln()).abs() < 1e-14);
    }

    #[test]
    fn exp_overflows_and_underflows_like_the_standard_one() {
        for x in [-1e9, -800.0, -740.0, 0.0, 710.0, 1e9, f64::INFINITY] {
            assert_eq!(exp::<pulp::Scalar>(x), x.exp());
        }
    }
}
