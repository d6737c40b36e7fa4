//! Checks a closed form against numerical solvers.
