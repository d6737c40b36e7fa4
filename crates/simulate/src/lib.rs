//! Monte Carlo on many threads or machines, in constant memory.
//!
//! A [`Sampler`] gives the value of each numbered draw. [`run`] gathers a range of draws in a
//! [`Tally`], and the tallies of several ranges merge into that of the whole.

mod control;
mod engine;
mod moments;
mod sketch;
mod tail;
mod tally;

pub use control::Control;
pub use engine::{Draw, Sampler, run};
pub use sketch::QUANTILE_ERROR;
pub use tally::{Miss, Outage, Tally, Threshold};
