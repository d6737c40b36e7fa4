//! Constrained optimization problems, two general solvers, and KKT analysis.

mod closed_form;
mod layout;
mod problem;

pub use closed_form::{Candidate, ClosedForm, NoCandidate};
pub use layout::{Block, Layout, Relation, Sense};
pub use problem::{Derivatives, Problem, Sparsity};
