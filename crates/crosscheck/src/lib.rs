//! Checks a closed form against two numerical solvers.
//!
//! ```
//! use aircomp_crosscheck::assert_agrees;
//! use aircomp_optim::{Candidate, ClosureProblem};
//!
//! let problem = ClosureProblem::minimize(|x| (x[0] * x[1] - 1.0).powi(2) + x[0].powi(2))
//!     .variable("g", 0.0..)
//!     .variable("b", ..)
//!     .at_most("power", |x| x[1].powi(2), 1.0)
//!     .build()?;
//! assert_agrees(&problem, &|| Candidate::new([0.5, 1.0]).with_objective(0.5));
//! # Ok::<(), aircomp_optim::ProblemError>(())
//! ```

mod check;
#[doc(hidden)]
pub mod figures;
mod report;

pub use check::{Check, assert_agrees, check};
pub use report::{Doubt, Examined, Fault, Report, Verdict};
