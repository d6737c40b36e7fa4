//! The paper's settings.

use aircomp::policies::{MinPower, Policy, Solution, SumPower};
use aircomp::{Channels, Data};

use crate::command::exit::Failure;

pub const SENSORS: usize = 10;
pub const NOISE: f64 = 1.0;

/// One of the two sets of channels.
pub struct Set {
    pub name: &'static str,
    pub channels: Channels,
}

/// S1 has the power gains 1, …, 1, and S2 has 0.1, 0.3, …, 1.9.
pub fn sets() -> Result<[Set; 2], Failure> {
    let rising: Vec<f64> = (0..SENSORS).map(|k| (2 * k + 1) as f64 / 10.0).collect();
    Ok([
        Set { name: "S1", channels: Channels::from_power_gains([1.0; SENSORS])? },
        Set { name: "S2", channels: Channels::from_power_gains(rising)? },
    ])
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
