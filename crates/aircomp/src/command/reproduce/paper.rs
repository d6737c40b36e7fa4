//! The paper's settings.

use aircomp::policies::{MinPower, Policy, Solution, SumPower};
use aircomp::{Channels, Data};

use crate::command::exit::Failure;
use crate::command::figure::{Axis, Figure, Series};

pub const SENSORS: usize = 10;
pub const NOISE: f64 = 1.0;

/// One of the two sets of channels.
pub struct Set {
    pub name: &'static str,
    pub channels: Channels,
}

pub fn sets() -> Result<[Set; 2], Failure> {
    let rising: Vec<f64> = (0..SENSORS).map(|k| (2 * k + 1) as f64 / 10.0).collect();
    Ok([
        Set { name: "S1", channels: Channels::from_power_gains([1.0; SENSORS])? },
        Set { name: "S2", channels: Channels::from_power_gains(rising)? },
    ])
}

/// A figure of the two sets, with a note that says what they are.
pub fn figure(x: Axis, y: Axis, series: Vec<Series>) -> Figure {
    let sets = "power gains 1, …, 1 (S1) and 0.1, 0.3, …, 1.9 (S2)";
    Figure { x, y, series, notes: vec![format!("K = {SENSORS}, σ² = {NOISE}; {sets}")] }
}

impl Set {
    /// Theorem 1.
    pub fn least_error(&self, budget: f64) -> Result<Solution, Failure> {
        Ok(SumPower::new(budget, NOISE)?.solve(&self.channels)?)
    }

    /// Theorem 2.
    pub fn least_power(&self, limit: f64) -> Result<Solution, Failure> {
        Ok(MinPower::new(limit, NOISE)?.solve(&self.channels)?)
    }

    pub fn data(&self) -> Data {
        Data::new().with("h", self.channels.amplitudes().to_vec()).with("sigma2", NOISE)
    }
}
