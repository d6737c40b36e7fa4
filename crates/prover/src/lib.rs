//! Proves a closed form globally optimal for every K, or refutes it.

#[doc(hidden)]
pub mod refute;

pub use refute::Counterexample;
