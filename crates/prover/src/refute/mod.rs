//! Finds counterexamples in floating point, and confirms them in outward-rounded arithmetic.
