//! Shows from its form that an equation is monotone in its unknown, whatever the draw.
//!
//! Such an equation is also continuous on the one interval where it is defined, so a single change
//! of sign stands for the scan of the whole range.

use crate::graph::{Binary, Unary};

/// A closed range, whose ends may be infinite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Span(pub f64, pub f64);

impl Span {
    pub const ANY: Self = Self(f64::NEG_INFINITY, f64::INFINITY);
    const ZERO: Self = Self(0.0, 0.0);
    const POSITIVE: Self = Self(0.0, f64::INFINITY);

    pub fn of(numbers: &[f64]) -> Self {
        let point = |&x: &f64| if x.is_finite() { Self(x, x) } else { Self::ANY };
        numbers.iter().map(point).reduce(Self::hull).unwrap_or(Self::ANY)
    }

    fn hull(self, other: Self) -> Self {
        Self(self.0.min(other.0), self.1.max(other.1))
    }

    fn has_sign(self) -> bool {
        self.0 >= 0.0 || self.1 <= 0.0
    }

    fn neg(self) -> Self {
        Self(-self.1, -self.0)
    }

    fn add(self, other: Self) -> Self {
        // `max` and `min` turn the NaN of opposite infinities into no bound.
        Self((self.0 + other.0).max(f64::NEG_INFINITY), (self.1 + other.1).min(f64::INFINITY))
    }

    fn mul(self, other: Self) -> Self {
        let times = |a: f64, b: f64| if a == 0.0 || b == 0.0 { 0.0 } else { a * b };
        let by = |a| Self(times(a, other.0), times(a, other.0)).with(times(a, other.1));
        by(self.0).hull(by(self.1))
    }

    fn with(self, x: f64) -> Self {
        self.hull(Self(x, x))
    }

    fn recip(self) -> Self {
        match self {
            Self(low, high) if low >= 0.0 => Self(high.abs().recip(), low.abs().recip()),
            Self(_, high) if high <= 0.0 => self.neg().recip().neg(),
            _ => Self::ANY,
        }
    }

    fn abs(self) -> Self {
        Self(self.0.max(-self.1).max(0.0), self.1.max(-self.0))
    }

    /// The image under a rising function.
    fn map(self, rising: fn(f64) -> f64) -> Self {
        Self(rising(self.0), rising(self.1))
    }

    /// The part that is not negative, to which a logarithm or a root confines its argument.
    fn positive_part(self) -> Self {
        self.map(|x| x.max(0.0))
    }
}

/// What holds for every entry of an array f, as the unknown x runs over its range.
#[derive(Clone, Copy, Debug)]
pub(super) struct Trend {
    pub value: Span,
    /// Holds df/dx. Only its sign is tracked.
    slope: Span,
    /// Holds d ln f / d ln x, if f ≥ 0 and x ≥ 0. It shows that a quotient like x / (1 + x) rises.
    elasticity: Option<Span>,
}

impl Trend {
    const UNKNOWN: Self = Self { value: Span::ANY, slope: Span::ANY, elasticity: None };

    pub fn constant(value: Span) -> Self {
        Self { value, slope: Span::ZERO, elasticity: (value.0 >= 0.0).then_some(Span::ZERO) }
    }

    pub fn unknown(range: Span) -> Self {
        let elasticity = (range.0 >= 0.0).then_some(Span(1.0, 1.0));
        Self { value: range, slope: Span::POSITIVE, elasticity }
    }

    /// Whether it never falls, or never rises; `None` if it may do both.
    pub fn rises(self) -> Option<bool> {
        self.slope.has_sign().then_some(self.slope.0 >= 0.0)
    }

    pub fn sum(self, terms: usize) -> Self {
        Self { value: self.value.mul(Span::of(&[terms as f64])), ..self }
    }

    pub fn unary(self, op: Unary) -> Self {
        let Self { value, slope, .. } = self;
        let scaled = |by| self.elasticity.map(|it| it.mul(Span(by, by)));
        let (value, slope, elasticity) = match op {
            Unary::Neg => (value.neg(), slope.neg(), None),
            Unary::Square => (value.abs().map(|x| x * x), slope.mul(value), scaled(2.0)),
            Unary::Abs => (value.abs(), slope.mul(value), scaled(1.0)),
            Unary::Sqrt => (value.positive_part().map(f64::sqrt), slope, scaled(0.5)),
            Unary::Log => (value.positive_part().map(f64::ln), slope, None),
            Unary::LogOnePlus => {
                (value.add(Span(1.0, 1.0)).positive_part().map(f64::ln), slope, None)
            }
            Unary::Exp => (value.map(f64::exp), slope, None),
            _ => (Span::ANY, Span::ANY, None),
        };
        Self { value, slope, elasticity }.settle(&[self])
    }

    pub fn binary(self, op: Binary, other: Self) -> Self {
        let (a, b) = (self.value, other.value);
        let both = self.elasticity.zip(other.elasticity);
        let (either, mixed) = (self.slope.hull(other.slope), both.map(|(a, b)| a.hull(b)));
        let (value, slope, elasticity) = match op {
            Binary::Add => (a.add(b), either, mixed),
            Binary::Sub => return self.binary(Binary::Add, other.unary(Unary::Neg)),
            Binary::Mul => {
                let slope = self.slope.mul(b).hull(other.slope.mul(a));
                (a.mul(b), slope, both.map(|(a, b)| a.add(b)))
            }
            Binary::Div => return self.binary(Binary::Mul, other.recip()),
            // At a zero it is +∞, which is its limit only from above.
            Binary::Ratio if b.0 >= 0.0 => return self.binary(Binary::Div, other),
            Binary::Min => (Span(a.0.min(b.0), a.1.min(b.1)), either, mixed),
            Binary::Max => (Span(a.0.max(b.0), a.1.max(b.1)), either, mixed),
            Binary::Pow if a.0 >= 0.0 => {
                let power = self.unary(Unary::Log).binary(Binary::Mul, other).unary(Unary::Exp);
                let elasticity = self.elasticity.filter(|_| other.slope == Span::ZERO);
                (power.value, power.slope, elasticity.map(|it| it.mul(b)))
            }
            _ => (Span::ANY, Span::ANY, None),
        };
        Self { value, slope, elasticity }.settle(&[self, other])
    }

    fn recip(self) -> Self {
        let (value, elasticity) = (self.value.recip(), self.elasticity.map(Span::neg));
        let smooth = Self { value, slope: self.slope.neg(), elasticity };
        if self.value.has_sign() { smooth } else { Self::UNKNOWN }.settle(&[self])
    }

    /// Reduces the slope to its sign, taking it from the elasticity where that says more.
    fn settle(self, operands: &[Self]) -> Self {
        if operands.iter().all(|it| it.slope == Span::ZERO) {
            return Self::constant(self.value);
        }
        // Even multiplied by zero, an operand that rises and falls may be undefined here and there.
        let tame = self.slope.has_sign() && operands.iter().all(|it| it.slope.has_sign());
        let slope = match self.elasticity {
            _ if tame => self.slope,
            Some(elasticity) => elasticity,
            None => Span::ANY,
        };
        Self { slope: slope.mul(Span::POSITIVE), ..self }
    }
}
