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

mod appraisal;
mod bound;
mod candidate;
mod check;
mod claims;
mod determined;
mod family;
#[doc(hidden)]
pub mod figures;
mod generate;
#[doc(hidden)]
pub mod mutate;
mod noise;
#[doc(hidden)]
pub mod refute;
mod report;
mod snapshot;
mod survey;
mod sweep;
mod vertices;

#[doc(hidden)]
pub use appraisal::{Appraisal, objection};
pub use bound::{Global, global};
#[doc(hidden)]
pub use bound::{has_convex_constraints, show_infeasibility, tangent_bound};
pub use candidate::CandidateError;
#[doc(hidden)]
pub use candidate::exact_candidate;
pub use check::{Check, assert_agrees, check};
pub use claims::{ClaimReport, Standing};
pub use family::{Family, Values};
#[doc(hidden)]
pub use generate::admissible_instances;
#[doc(hidden)]
pub use report::LOCAL_OPTIMUM;
pub use report::{Doubt, Examined, Fault, Report, Verdict};
pub use snapshot::{Change, Snapshot, SnapshotError};
#[doc(hidden)]
pub use snapshot::{write_atomically, write_atomically_with};
pub use survey::{Counterexample, Findings, Survey, SurveyError, assert_always_agrees};
#[doc(hidden)]
pub use sweep::default_restarts;
pub use sweep::{Axis, Row, Sweep, SweepError, Table};
#[doc(hidden)]
pub use vertices::{better_vertex, solve_from_vertex};
