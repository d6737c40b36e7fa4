//! The built-in AirComp models and their tuned closed forms.
//!
//! K sensors send at once. Sensor k scales its reading by bₖ, the channel by hₖ, noise of power σ²
//! is added, and the receiver scales the sum by g. The error is MSE = Σ |g hₖ bₖ − 1|² + σ² g².
//!
//! ```
//! use aircomp_channels::Channels;
//! use aircomp_policies::{Policy, SumPower};
//!
//! let channels = Channels::from_amplitudes([1e-5, 2e-5])?;
//! let solution = SumPower::new(0.1, 1e-11)?.solve(&channels)?;
//! assert!((solution.objective() - 0.7).abs() < 1e-14);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod abreast;
mod batch;
mod catalogue;
mod error;
mod lanes;
mod min_power;
mod objective;
mod pass;
mod peak_power;
mod policy;
mod solution;
mod sum_power;

pub use catalogue::{Builtin, builtin, catalogue, remarks};
pub use error::{BatchError, NoOptimum, SettingError};
pub use min_power::MinPower;
pub use objective::Objective;
pub use peak_power::PeakPower;
pub use policy::Policy;
pub use solution::{Optimum, Outcome, Solution};
pub use sum_power::SumPower;
