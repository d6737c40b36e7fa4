//! Helpers that several test binaries share.
#![allow(dead_code, reason = "each binary uses some of them")]

use aircomp_channels::Channels;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

#[track_caller]
pub fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance * expected.abs(),
        "{found:e} is not {expected:e}"
    );
}

pub fn channels(h: &[f64]) -> Channels {
    Channels::from_amplitudes(h).unwrap()
}

/// Seeded amplitudes, spread evenly in decibels over 60 dB around `scale`.
pub fn amplitudes(count: usize, scale: f64, seed: u64) -> Vec<f64> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    (0..count).map(|_| scale * 10f64.powf(rng.random_range(-1.5..1.5))).collect()
}

/// The error of any point, from its definition.
pub fn error(h: &[f64], sigma2: f64, g: f64, b: &[f64]) -> f64 {
    h.iter().zip(b).map(|(h, b)| (g * h * b - 1.0).powi(2)).sum::<f64>() + sigma2 * g * g
}

pub fn power(b: &[f64]) -> f64 {
    b.iter().map(|b| b * b).sum()
}
