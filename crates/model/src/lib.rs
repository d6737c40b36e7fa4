//! Indexed optimization models: the `.air` language, a builder, and exact sparse derivatives.
//!
//! A [`Model`] is compiled once. Bound to [`Data`] it gives an [`Instance`], which is both a
//! [`Problem`](aircomp_optim::Problem) for the solvers and a
//! [`ClosedForm`](aircomp_optim::ClosedForm) to be judged against them.
//!
//! ```
//! use aircomp_model::{Data, Model};
//! use aircomp_optim::{ClosedForm, Problem};
//!
//! let text = "
//!     index k = 1..K
//!     param a[k]
//!     var x
//!     minimize sum(k, (x - a[k])^2)
//!     solution x = sum(k, a[k]) / K
//! ";
//! let instance = Model::parse("mean", text)?.instance(&Data::new().with("a", [1.0, 2.0, 6.0]))?;
//! let candidate = instance.candidate()?;
//! assert_eq!(candidate.x, [3.0]);
//! assert_eq!(instance.objective(&candidate.x), 14.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod builder;
mod check;
mod compile;
mod complex;
mod data;
mod error;
mod graph;
mod instance;
#[doc(hidden)]
pub mod latex;
mod limits;
mod linearity;
mod model;
mod parameter;
mod program;
#[doc(hidden)]
pub mod syntax;

pub use builder::{Builder, sum};
pub use data::{Data, Value};
pub use error::{DataError, DataErrorKind, ModelError};
#[doc(hidden)]
pub use instance::Prepared;
pub use instance::{DrawFault, Evaluator, EvaluatorError, Instance};
pub use model::Model;
pub use parameter::{Bound, Parameter};

/// Runs the manual's example as a test.
#[cfg(doctest)]
#[doc = include_str!("../../../docs/language.md")]
struct Manual;
