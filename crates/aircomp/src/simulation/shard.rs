//! A part of a simulation's draws, and what is stored of it.

use std::fmt::{self, Write};
use std::ops::Range;
use std::str::FromStr;

use aircomp_simulate::Tally;
use serde::{Deserialize, Serialize};

use super::error::require;
use super::estimate::Setup;
use super::point::Point;
use super::sources::Sources;
use super::{Simulation, SimulationError};
use crate::Method;

/// The version of [`Stored`].
pub(super) const FORMAT: u64 = 1;

/// One of several equal runs of consecutive draws. It reads and displays as `3/8`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    index: u32,
    count: u32,
}

impl Shard {
    /// Shard `index` of `count`, counted from 1.
    pub fn new(index: u32, count: u32) -> Result<Self, SimulationError> {
        require((1..=count).contains(&index), || {
            format!("there is no shard {index}/{count}: shards are counted from 1 to their number")
        })?;
        Ok(Self { index, count })
    }

    pub(super) fn draws(self, all: u64) -> Range<u64> {
        let end =
            |index: u32| (u128::from(all) * u128::from(index) / u128::from(self.count)) as u64;
        end(self.index - 1)..end(self.index)
    }
}

impl FromStr for Shard {
    type Err = SimulationError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parts = text.split_once('/');
        match parts.map(|(index, count)| (index.trim().parse(), count.trim().parse())) {
            Some((Ok(index), Ok(count))) => Self::new(index, count),
            _ => Err(SimulationError::Setting("write a shard as 3/8, the third of eight".into())),
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

/// Where an estimate belongs among those of all shards. Everything is counted from 1.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Origin {
    pub index: u32,
    pub count: u32,
    pub fingerprint: String,
    /// Its place among the models and swept values.
    pub result: usize,
    pub results: usize,
}

impl Origin {
    pub fn new(
        Shard { index, count }: Shard,
        fingerprint: &str,
        at: usize,
        results: usize,
    ) -> Self {
        Self { index, count, fingerprint: fingerprint.to_owned(), result: at + 1, results }
    }

    pub fn shard(&self) -> Shard {
        Shard { index: self.index, count: self.count }
    }
}

/// The field `shard` of a result's JSON: all that `merge` reads.
#[derive(Serialize, Deserialize)]
pub(super) struct Stored {
    pub format: u64,
    #[serde(flatten)]
    pub origin: Origin,
    pub setup: Setup,
    pub seconds: f64,
    pub tally: Tally,
    /// Not every shard of format 1 has it.
    pub sources: Option<Sources>,
}

/// A hash of all that decides the results. Computed numbers are rounded first, since their last
/// digits may differ between machines.
pub(super) fn fingerprint(simulation: &Simulation, points: &[Point]) -> String {
    let mut hash = Fnv::default();
    describe(simulation, points, &mut hash).expect("hashing cannot fail");
    format!("{:032x}", hash.0)
}

fn describe(simulation: &Simulation, points: &[Point], out: &mut impl Write) -> fmt::Result {
    let Simulation { fading, channel, draws, seed, confidence, quantiles, outages, .. } =
        simulation;
    let method = match simulation.method {
        Method::Automatic => "automatic",
        Method::ClosedForm => "closed-form",
        Method::Solver(solver) => solver.name(),
    };
    writeln!(out, "{fading}\n{channel} {draws} {seed} {method} {:?}", simulation.restarts)?;
    writeln!(out, "{confidence} {quantiles:?} {outages:?}")?;
    for point in points {
        writeln!(out, "{}", point.first.model())?;
        // The first draw is among the data, which tells one generator from another.
        for (name, value) in point.first.data().iter() {
            let is_random = name == channel || point.followers.iter().any(|it| it == name);
            let (digits, most) = if is_random { (6, 4) } else { (13, usize::MAX) };
            let formula = point.data.get(name).and_then(|given| given.as_formula());
            write!(out, "{name} {:?} {:?}", value.shape(), formula.filter(|_| is_random))?;
            value.numbers().iter().take(most).try_for_each(|x| write!(out, " {x:.digits$e}"))?;
            writeln!(out)?;
        }
    }
    Ok(())
}

/// FNV-1a in 128 bits. Unlike the standard library's hashers, it is the same in every release.
struct Fnv(u128);

impl Default for Fnv {
    fn default() -> Self {
        Self(0x6c62_272e_07bb_0142_62b8_2175_6295_c58d)
    }
}

impl Write for Fnv {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        const PRIME: u128 = (1 << 88) + 0x13b;
        text.bytes().for_each(|byte| self.0 = (self.0 ^ u128::from(byte)).wrapping_mul(PRIME));
        Ok(())
    }
}
