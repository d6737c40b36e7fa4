#![allow(dead_code)]

use aircomp_model::{Data, Instance, Model};
use proptest::test_runner::{Config, RngSeed};

pub const SUM_POWER: &str = include_str!("../../../policies/models/sum-power.air");
pub const MIN_POWER: &str = include_str!("../../../policies/models/min-power.air");
pub const PEAK_POWER: &str = include_str!("../../../policies/models/peak-power.air");

pub fn model(text: &str) -> Model {
    Model::parse("mine.air", text).unwrap_or_else(|error| panic!("{error}"))
}

pub fn instance(text: &str, data: Data) -> Instance {
    model(text).instance(&data).unwrap_or_else(|error| panic!("{error}"))
}

#[track_caller]
pub fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance * expected.abs(),
        "{found:e} is not {expected:e}"
    );
}

#[track_caller]
pub fn assert_says(message: impl ToString, part: &str) {
    let message = message.to_string();
    assert!(message.contains(part), "no `{part}` in:\n{message}");
}

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
