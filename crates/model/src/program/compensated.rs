//! Numbers that keep what rounding has taken from them, as 0.3 is taken from 0.3 + 1e18.

use std::cell::RefCell;

use aircomp_optim::Remainder;

use super::run::Scratch;
use super::{Ball, Scalar};
use crate::graph::{Binary, Unary};

/// The true result for the data as doubles is `value + lost`.
#[derive(Clone, Copy)]
pub(crate) struct Compensated {
    /// What plain doubles give.
    value: f64,
    lost: Ball,
    /// See [`Remainder::doubt`].
    doubt: f64,
}

fn add(a: Ball, b: Ball) -> Ball {
    Ball::binary(Binary::Add, a, b)
}

fn times(a: Ball, b: Ball) -> Ball {
    Ball::binary(Binary::Mul, a, b)
}

impl Compensated {
    /// All zero where no bound can be had, as at the edge of a domain.
    pub fn remainder(self) -> Remainder {
        if !(self.lost.is_known() && self.doubt.is_finite()) {
            return Remainder::default();
        }
        Remainder { lost: self.lost.mid(), error: self.lost.radius(), doubt: self.doubt }
    }

    fn ball(self) -> Ball {
        if self.value.is_finite() {
            add(Ball::exact(self.value), self.lost)
        } else {
            Ball::exact(self.value)
        }
    }

    /// A function with no exact remainder. Its result is rounded like a datum.
    fn enclosed(value: f64, function: impl Fn(&dyn Fn(Self) -> Ball) -> Ball) -> Self {
        let widened = |it: Self| match it.ball() {
            ball if ball.is_known() => Ball::new(ball.mid(), ball.radius() + it.doubt),
            ball => ball,
        };
        let (ball, wide) = (function(&Self::ball), function(&widened));
        let doubt = 2.0 * if wide.is_known() { wide.radius() } else { ball.radius() };
        Self { value, lost: add(ball, Ball::exact(-value)), doubt }
    }

    /// The same number, counted from another double.
    fn beside(self, value: f64) -> Self {
        let shift = add(Ball::exact(self.value), Ball::exact(-value));
        Self { value, lost: add(shift, self.lost), ..self }
    }
}

impl Scalar for Compensated {
    fn exact(value: f64) -> Self {
        let doubt = if value.fract() == 0.0 { 0.0 } else { 4.0 * f64::EPSILON * value.abs() };
        Self { value, lost: Ball::exact(0.0), doubt }
    }

    fn rounded(value: f64) -> Self {
        Self::exact(value)
    }

    fn unary(op: Unary, a: Self) -> Self {
        let value = f64::unary(op, a.value);
        match op {
            Unary::Neg => Self { value, lost: Ball::unary(op, a.lost), ..a },
            Unary::Square => Self::binary(Binary::Mul, a, a),
            Unary::Abs => Self::binary(Binary::Max, a, Self::unary(Unary::Neg, a)).beside(value),
            _ => Self::enclosed(value, |ball| Ball::unary(op, ball(a))),
        }
    }

    fn binary(op: Binary, a: Self, b: Self) -> Self {
        let (value, exact) = (f64::binary(op, a.value, b.value), Ball::exact);
        let enclosed = || Self::enclosed(value, |ball| Ball::binary(op, ball(a), ball(b)));
        if !(a.value.is_finite() && b.value.is_finite() && value.is_finite()) {
            return enclosed();
        }
        let size = |it: Self| (it.value + it.lost.mid()).abs();
        match op {
            Binary::Sub => Self::binary(Binary::Add, a, Self::unary(Unary::Neg, b)),
            Binary::Add => {
                let taken = value - a.value;
                let own = exact((a.value - (value - taken)) + (b.value - taken));
                Self { value, lost: add(add(a.lost, b.lost), own), doubt: a.doubt + b.doubt }
            }
            Binary::Mul => {
                let own = exact(a.value.mul_add(b.value, -value));
                let passed = add(times(a.lost, b.ball()), times(exact(a.value), b.lost));
                let doubt = a.doubt * (size(b) + b.doubt) + size(a) * b.doubt;
                Self { value, lost: add(passed, own), doubt }
            }
            Binary::Div | Binary::Ratio => {
                let own = exact((-value).mul_add(b.value, a.value));
                let left = add(add(own, a.lost), times(exact(-value), b.lost));
                let lost = Ball::binary(Binary::Div, left, b.ball());
                let passed = (a.doubt + size(a) / size(b) * b.doubt) / size(b);
                Self { value, lost, doubt: passed + 8.0 * lost.radius() }
            }
            Binary::Min | Binary::Max => {
                let difference = Self::binary(Binary::Sub, a, b).ball();
                let is_first = (difference.mid() < 0.0) == (op == Binary::Min);
                let chosen = if is_first { a } else { b }.beside(value);
                let overlap = (difference.radius() - difference.mid().abs()).max(0.0);
                Self { lost: add(chosen.lost, Ball::new(0.0, overlap)), ..chosen }
            }
            Binary::Pow | Binary::AtMost | Binary::Gate => enclosed(),
        }
    }

    fn with_scratch(run: impl FnOnce(&mut Scratch<Self>)) {
        thread_local!(static SCRATCH: RefCell<Scratch<Compensated>> = const { RefCell::new(Scratch::new()) });
        SCRATCH.with_borrow_mut(run);
    }
}
