//! The continuous solvers' verdicts, held against answers that owe nothing to them.

mod differential;
mod downlink;
mod grid;
mod infeasibility;
mod random_model;
