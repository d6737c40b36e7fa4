//! Constrained optimization problems, two general solvers, and KKT analysis.
//!
//! State a problem with [`ClosureProblem`] or by implementing [`Problem`], solve it with a
//! [`Solver`], and examine any point with [`analyze`] or [`first_order`]. Test derivatives of
//! your own with [`check_derivatives`].

mod analysis;
mod binary;
mod budget;
mod closed_form;
mod closures;
mod derivative_check;
mod descent;
mod differences;
mod driver;
mod error;
#[doc(hidden)]
pub mod interrupt;
mod kkt;
mod lagrangian;
mod layout;
mod linear;
mod local;
mod newton;
mod problem;
mod projection;
mod solver;
mod standard;

#[doc(hidden)]
pub use analysis::Resolution;
pub use analysis::{Analysis, Curvature, FirstOrder, analyze, first_order};
#[doc(hidden)]
pub use binary::Fixed;
pub use closed_form::{Candidate, ClosedForm, NoCandidate};
pub use closures::{ClosureBuilder, ClosureProblem};
pub use derivative_check::{DerivativeCheck, Mismatch, check_derivatives};
pub use error::ProblemError;
pub use layout::{Block, Layout, Relation, Sense};
pub use problem::{Derivatives, Problem, Remainder, Sparsity};
pub use solver::{Iteration, Options, Solution, Solver, Status};
