//! Numbers for which a step that has no value gives zero, so that the rest of a formula still counts.

use std::cell::RefCell;

use super::Scalar;
use super::run::Scratch;
use crate::graph::{Binary, Unary};

#[derive(Clone, Copy)]
pub(crate) struct Finite(pub f64);

impl Scalar for Finite {
    fn exact(value: f64) -> Self {
        Self(if value.is_finite() { value } else { 0.0 })
    }

    fn rounded(value: f64) -> Self {
        Self::exact(value)
    }

    fn unary(op: Unary, a: Self) -> Self {
        Self::exact(f64::unary(op, a.0))
    }

    fn binary(op: Binary, a: Self, b: Self) -> Self {
        Self::exact(f64::binary(op, a.0, b.0))
    }

    fn with_scratch(run: impl FnOnce(&mut Scratch<Self>)) {
        thread_local!(static SCRATCH: RefCell<Scratch<Finite>> = const { RefCell::new(Scratch::new()) });
        SCRATCH.with_borrow_mut(run);
    }
}
