//! The set of signs that a quantity may have.

use std::fmt;

use aircomp_model::syntax::Comparator;
use num_traits::{Signed, Zero};

use super::Rational;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Sign(u8);

impl Sign {
    pub const NEGATIVE: Self = Self(1);
    pub const ZERO: Self = Self(2);
    pub const NONPOSITIVE: Self = Self(3);
    pub const POSITIVE: Self = Self(4);
    pub const NONZERO: Self = Self(5);
    pub const NONNEGATIVE: Self = Self(6);
    pub const ANY: Self = Self(7);

    pub fn of(number: &Rational) -> Self {
        match number {
            _ if number.is_zero() => Self::ZERO,
            _ if number.is_positive() => Self::POSITIVE,
            _ => Self::NEGATIVE,
        }
    }

    /// What a comparison says of its left side less its right.
    pub fn stated_by(comparator: Comparator) -> Self {
        match comparator {
            Comparator::Less => Self::NEGATIVE,
            Comparator::AtMost => Self::NONPOSITIVE,
            Comparator::Equal => Self::ZERO,
            Comparator::AtLeast => Self::NONNEGATIVE,
            Comparator::Greater => Self::POSITIVE,
        }
    }

    pub fn implies(self, other: Self) -> bool {
        self.0 & !other.0 == 0
    }

    pub fn is_strict(self) -> bool {
        self == Self::POSITIVE || self == Self::NEGATIVE
    }

    /// No sign is left, so the hypotheses contradict each other.
    pub fn is_absurd(self) -> bool {
        self.0 == 0
    }

    pub fn and(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    pub fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn negated(self) -> Self {
        self.times(Self::NEGATIVE)
    }

    pub fn times(self, other: Self) -> Self {
        self.combine(other, |a, b| Self::unit(a * b))
    }

    pub fn plus(self, other: Self) -> Self {
        self.combine(other, |a, b| if a * b < 0 { Self::ANY } else { Self::unit(a + b) })
    }

    pub fn larger(self, other: Self) -> Self {
        self.combine(other, |a, b| Self::unit(a.max(b)))
    }

    /// A negative exponent is only ever applied to what is not zero.
    pub fn power(self, exponent: i32) -> Self {
        let base = if exponent < 0 { self.and(Self::NONZERO) } else { self };
        base.combine(Self::POSITIVE, |a, _| Self::unit(a.pow(exponent.unsigned_abs())))
    }

    fn unit(number: i8) -> Self {
        Self(1 << (number.signum() + 1))
    }

    fn combine(self, other: Self, rule: impl Fn(i8, i8) -> Self) -> Self {
        let members = |set: Self| (-1..=1).filter(move |&number| Self::unit(number).implies(set));
        let pairs = members(self).flat_map(|a| members(other).map(move |b| (a, b)));
        pairs.fold(Self(0), |all, (a, b)| all.or(rule(a, b)))
    }
}

impl fmt::Display for Sign {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(
            ["is absurd", "< 0", "== 0", "<= 0", "> 0", "is not zero", ">= 0", "is real"]
                [self.0 as usize],
        )
    }
}
