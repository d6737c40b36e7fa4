//! Numbers that keep what their sums have lost, as 0.3 is lost in 0.3 + 1e18.

use std::cell::RefCell;

use super::Scalar;
use super::run::Scratch;
use crate::graph::{Binary, Unary};

#[derive(Clone, Copy)]
pub(crate) struct Compensated {
    value: f64,
    /// It is carried through linear steps, and dropped by any other.
    pub lost: f64,
}

impl Scalar for Compensated {
    fn exact(value: f64) -> Self {
        Self { value, lost: 0.0 }
    }

    fn rounded(value: f64) -> Self {
        Self::exact(value)
    }

    fn unary(op: Unary, a: Self) -> Self {
        Self { value: f64::unary(op, a.value), lost: if op == Unary::Neg { -a.lost } else { 0.0 } }
    }

    fn binary(op: Binary, a: Self, b: Self) -> Self {
        let value = f64::binary(op, a.value, b.value);
        let lost = match op {
            Binary::Sub => Self::binary(Binary::Add, a, Self::unary(Unary::Neg, b)).lost,
            Binary::Add => {
                let taken = value - a.value;
                a.lost + b.lost + ((a.value - (value - taken)) + (b.value - taken))
            }
            Binary::Mul => a.lost * b.value + a.value * b.lost,
            Binary::Div => (a.lost - value * b.lost) / b.value,
            _ => 0.0,
        };
        Self { value, lost }
    }

    fn with_scratch(run: impl FnOnce(&mut Scratch<Self>)) {
        thread_local!(static SCRATCH: RefCell<Scratch<Compensated>> = const { RefCell::new(Scratch::new()) });
        SCRATCH.with_borrow_mut(run);
    }
}
