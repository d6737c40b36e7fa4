//! The mean of a model's optimum over random channels.
//!
//! ```
//! use aircomp::channels::Fading;
//! use aircomp::prelude::*;
//! use aircomp::simulation::{Shard, Simulation, merge};
//!
//! let model = find_model("sum-power")?;
//! let data = Data::new().with("K", 10).with("P", 100);
//! let simulation = Simulation::new(Fading::rayleigh(1.0)?).draws(100_000).seed(1);
//! let whole = simulation.run(&model, &data)?;
//! assert!((whole.mean() - 0.40785).abs() < 4.0 * whole.standard_error());
//!
//! // The same draws, in two parts that may run on different machines.
//! let mut parts = Vec::new();
//! for index in 1..=2 {
//!     let part = simulation.clone().shard(Shard::new(index, 2)?).run(&model, &data)?;
//!     parts.push((format!("part {index}"), part.to_json().to_string()));
//! }
//! assert!((merge(parts)?[0].mean() - whole.mean()).abs() < 1e-14);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod error;
mod estimate;
mod export;
mod merge;
mod point;
mod quick;
mod sampler;
mod settings;
mod shard;
mod sources;

pub use aircomp_simulate::{Control, Miss, Outage, QUANTILE_ERROR, Threshold};

pub use error::SimulationError;
pub use estimate::Estimate;
pub use export::to_csv;
pub use merge::{MergeError, merge};
#[doc(hidden)]
pub use point::channel_shape;
pub use settings::Simulation;
pub use shard::Shard;
