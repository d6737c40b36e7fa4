//! The numbers that a program can run on.

use std::cell::RefCell;

use super::run::Scratch;
use crate::graph::{Binary, Unary};

pub(crate) trait Scalar: Copy {
    /// Whether its operations are the processor's own, which SIMD can take.
    const IS_PLAIN: bool = false;

    fn exact(value: f64) -> Self;
    /// A decimal of which `value` is the nearest double.
    fn rounded(value: f64) -> Self;
    fn unary(op: Unary, a: Self) -> Self;
    fn binary(op: Binary, a: Self, b: Self) -> Self;
    /// Lends this thread's working memory, so that a run allocates nothing.
    fn with_scratch(run: impl FnOnce(&mut Scratch<Self>));
}

impl Scalar for f64 {
    const IS_PLAIN: bool = true;

    #[inline(always)]
    fn exact(value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn rounded(value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn unary(op: Unary, a: Self) -> Self {
        match op {
            Unary::Neg => -a,
            Unary::Square => a * a,
            Unary::Sqrt => a.sqrt(),
            // Not −∞, which exp would turn back into a number.
            Unary::Log if a == 0.0 => Self::NAN,
            Unary::Log => a.ln(),
            Unary::LogOnePlus if a == -1.0 => Self::NAN,
            Unary::LogOnePlus => a.ln_1p(),
            Unary::Exp => a.exp(),
            Unary::Sin => a.sin(),
            Unary::Cos => a.cos(),
            Unary::Abs => a.abs(),
            Unary::Sign if a == 0.0 => 0.0,
            Unary::Sign => a.signum(),
        }
    }

    #[inline(always)]
    fn binary(op: Binary, a: Self, b: Self) -> Self {
        match op {
            Binary::Add => a + b,
            Binary::Sub => a - b,
            Binary::Mul => a * b,
            Binary::Div => a / if b == 0.0 { Self::NAN } else { b },
            // Adding zero clears the sign of a zero, which would otherwise pick the infinity.
            Binary::Ratio => a / (b + 0.0),
            Binary::Pow if a.is_nan() || b.is_nan() || (a == 0.0 && b < 0.0) => Self::NAN,
            Binary::Pow => a.powf(b),
            Binary::Min if a <= b || a.is_nan() => a,
            Binary::Max if a >= b || a.is_nan() => a,
            Binary::Min | Binary::Max => b,
            Binary::AtMost => Self::from(a <= b),
            Binary::Gate if a == 0.0 => 0.0,
            Binary::Gate => b,
        }
    }

    fn with_scratch(run: impl FnOnce(&mut Scratch<Self>)) {
        thread_local!(static SCRATCH: RefCell<Scratch<f64>> = const { RefCell::new(Scratch::new()) });
        SCRATCH.with_borrow_mut(run);
    }
}
