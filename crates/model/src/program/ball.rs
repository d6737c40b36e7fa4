//! Numbers that carry a bound on their rounding error.

use std::cell::RefCell;

use super::Scalar;
use super::run::Scratch;
use crate::error::number;
use crate::graph::{Binary, Unary};

const UNIT: f64 = f64::EPSILON / 2.0;
/// Covers an underflow. It is a normal number, because arithmetic on subnormal ones is slow.
const TINY: f64 = f64::MIN_POSITIVE;

/// A step that certainly has no value, whatever the rounding before it.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Fault {
    SquareRoot,
    Logarithm,
    Division,
    Power,
}

/// The true value is within `radius` of `mid`.
///
/// An infinite radius means that nothing is known, not even that there is a value. An infinite
/// `mid` with no radius is a true division by zero on its way to a `min` or `max`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Ball {
    /// With a fault, the operand that caused it.
    mid: f64,
    radius: f64,
    fault: Option<Fault>,
}

impl Ball {
    pub fn new(mid: f64, radius: f64) -> Self {
        Self {
            mid,
            radius: if mid.is_finite() && radius >= 0.0 { radius } else { f64::INFINITY },
            fault: None,
        }
    }

    fn faulty(fault: Fault, operand: f64) -> Self {
        Self { mid: operand, radius: f64::INFINITY, fault: Some(fault) }
    }

    pub fn mid(self) -> f64 {
        if self.fault.is_some() { f64::NAN } else { self.mid }
    }

    pub fn radius(self) -> f64 {
        self.radius
    }

    pub fn is_known(self) -> bool {
        self.mid.is_finite() && self.radius.is_finite()
    }

    pub fn is_zero(self) -> bool {
        self.mid == 0.0 && self.radius == 0.0
    }

    /// Whether it is positive, if it is certainly not zero.
    pub fn sign(self) -> Option<bool> {
        (self.mid.abs() > self.radius).then_some(self.mid > 0.0)
    }

    fn is_pole(self) -> bool {
        self.mid.is_infinite() && self.radius == 0.0
    }

    /// What makes it certainly undefined, worded to follow its name.
    pub fn fault(self) -> Option<String> {
        let operand = number(self.mid);
        Some(match self.fault.or(self.is_pole().then_some(Fault::Division))? {
            Fault::SquareRoot => format!("is the square root of a negative number ({operand})"),
            Fault::Logarithm => {
                format!("is the logarithm of a number that is not positive ({operand})")
            }
            Fault::Division => "divides by zero".to_owned(),
            Fault::Power => format!("is a fractional power of a negative number ({operand})"),
        })
    }

    /// A computed result, with the error that its operands pass on and `roundings` of its own.
    fn computed(mid: f64, inherited: f64, roundings: f64) -> Self {
        Self::new(mid, inherited + roundings * UNIT * mid.abs() + TINY)
    }

    fn unknown(mid: f64) -> Self {
        Self::new(mid, f64::INFINITY)
    }

    fn power(a: Self, b: Self, mid: f64) -> Self {
        let whole = b.radius == 0.0 && b.mid.fract() == 0.0;
        match a.sign() {
            Some(false) if (b.mid - b.mid.round()).abs() > b.radius => {
                Self::faulty(Fault::Power, a.mid)
            }
            Some(positive) if positive || whole => {
                let spread = -(-a.radius / a.mid.abs()).ln_1p();
                let exponent =
                    (b.mid.abs() + b.radius) * spread + b.radius * a.mid.abs().ln().abs();
                Self::computed(mid, (mid.abs() + TINY) * exponent.exp_m1(), 2.0)
            }
            None if a.is_zero() && b.sign() == Some(false) => Self::faulty(Fault::Division, 0.0),
            None if b.is_zero() || (a.is_zero() && b.sign() == Some(true)) => Self::exact(mid),
            None if b.mid > b.radius && (whole || a.mid >= a.radius) => {
                let reach = a.mid.abs() + a.radius;
                Self::computed(
                    mid,
                    2.0 * reach.powf(b.mid - b.radius).max(reach.powf(b.mid + b.radius)),
                    2.0,
                )
            }
            _ => Self::unknown(mid),
        }
    }

    /// An operation of which an operand is faulty, unknown or a pole.
    #[cold]
    fn exceptional(op: Binary, a: Self, b: Self, mid: f64) -> Self {
        if let Some(faulty) = [a, b].into_iter().find(|it| it.fault.is_some()) {
            return faulty;
        }
        if op == Binary::Div && b.is_zero() {
            return Self::faulty(Fault::Division, 0.0);
        }
        if a.radius.is_infinite() || b.radius.is_infinite() {
            return Self::unknown(mid);
        }
        let (pole, other) = if a.is_pole() { (a, b) } else { (b, a) };
        match op {
            Binary::Min | Binary::Max if mid == pole.mid => pole,
            Binary::Min | Binary::Max => other,
            Binary::Mul | Binary::Div | Binary::Ratio
                if other.sign().is_none() && !other.is_zero() =>
            {
                Self::unknown(mid)
            }
            _ if mid.is_infinite() => Self::exact(mid),
            _ => Self::faulty(Fault::Division, 0.0),
        }
    }
}

impl Scalar for Ball {
    fn exact(mid: f64) -> Self {
        Self { mid, radius: 0.0, fault: None }
    }

    fn rounded(mid: f64) -> Self {
        Self::new(mid, UNIT * mid.abs())
    }

    #[inline]
    fn unary(op: Unary, a: Self) -> Self {
        let (mid, radius) = (f64::unary(op, a.mid), a.radius);
        match op {
            _ if a.fault.is_some() => a,
            _ if radius.is_infinite() => Self::unknown(mid),
            Unary::Neg | Unary::Abs => Self { mid, ..a },
            _ if a.is_pole() && mid == f64::INFINITY => Self::exact(mid),
            _ if a.is_pole() => Self::faulty(Fault::Division, 0.0),
            Unary::Log if a.mid <= -radius => Self::faulty(Fault::Logarithm, a.mid),
            Unary::LogOnePlus if 1.0 + a.mid <= -radius => {
                Self::faulty(Fault::Logarithm, 1.0 + a.mid)
            }
            Unary::Sqrt if a.mid < -radius => Self::faulty(Fault::SquareRoot, a.mid),
            _ if a.is_zero() || (op == Unary::Log && a == Self::exact(1.0)) => Self::exact(mid),
            Unary::Square => Self::computed(mid, radius * (2.0 * a.mid.abs() + radius), 1.0),
            Unary::Sqrt if a.mid >= radius => {
                Self::computed(mid, radius / (mid + (a.mid - radius).sqrt()), 1.0)
            }
            Unary::Log if a.mid > radius => Self::computed(mid, radius / (a.mid - radius), 2.0),
            Unary::LogOnePlus if 1.0 + a.mid > radius => {
                Self::computed(mid, radius / (1.0 + a.mid - radius), 2.0)
            }
            Unary::Exp if radius > 1.0 => Self::computed(mid, (a.mid + radius).exp(), 2.0),
            Unary::Exp => Self::computed(mid, mid * radius.exp_m1(), 2.0),
            Unary::Sin | Unary::Cos => Self::computed(mid, radius.min(2.0), 2.0),
            Unary::Sqrt | Unary::Log | Unary::LogOnePlus | Unary::Sign => Self::unknown(mid),
        }
    }

    #[inline]
    fn binary(op: Binary, a: Self, b: Self) -> Self {
        let mid = f64::binary(op, a.mid, b.mid);
        if !(a.is_known() && b.is_known()) {
            return Self::exceptional(op, a, b, mid);
        }
        match op {
            Binary::Add | Binary::Sub => {
                // Knuth's two-sum gives the rounding itself, so sums of exact data stay exact.
                let addend = if op == Binary::Add { b.mid } else { -b.mid };
                let taken = mid - a.mid;
                Self::new(
                    mid,
                    a.radius + b.radius + ((a.mid - (mid - taken)) + (addend - taken)).abs(),
                )
            }
            Binary::Mul if a.is_zero() || b.is_zero() => Self::exact(0.0),
            Binary::Mul => Self::computed(
                mid,
                a.mid.abs() * b.radius + a.radius * (b.mid.abs() + b.radius),
                1.0,
            ),
            Binary::Div | Binary::Ratio if b.sign().is_some() && a.is_zero() => Self::exact(0.0),
            Binary::Div | Binary::Ratio if b.sign().is_some() => {
                let least = b.mid.abs() - b.radius;
                Self::computed(mid, a.radius / least + mid.abs() * (b.radius / least), 1.0)
            }
            Binary::Ratio if b.is_zero() && a.sign().is_some() => Self::exact(mid),
            Binary::Div | Binary::Ratio if b.is_zero() && (op == Binary::Div || a.is_zero()) => {
                Self::faulty(Fault::Division, 0.0)
            }
            Binary::Pow => Self::power(a, b, mid),
            Binary::Min | Binary::Max => {
                let (chosen, other) = if mid == a.mid { (a, b) } else { (b, a) };
                Self::new(mid, chosen.radius.max(other.radius - (a.mid - b.mid).abs()))
            }
            Binary::Div | Binary::Ratio | Binary::AtMost | Binary::Gate => Self::unknown(mid),
        }
    }

    fn with_scratch(run: impl FnOnce(&mut Scratch<Self>)) {
        thread_local!(static SCRATCH: RefCell<Scratch<Ball>> = const { RefCell::new(Scratch::new()) });
        SCRATCH.with_borrow_mut(run);
    }
}
