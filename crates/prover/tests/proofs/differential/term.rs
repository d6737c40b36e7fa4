//! Expressions with their text and their exact value. They share no code with the product.

use std::fmt;

use num_rational::BigRational as Number;
use num_traits::{Signed, Zero};

pub const SCALARS: [&str; 3] = ["a", "b", "c"];

#[derive(Clone, Debug)]
pub struct Point {
    pub scalars: Vec<Number>,
    /// The entries of `h`, of which there are K.
    pub entries: Vec<Number>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Parameter {
    Scalar(usize),
    Entry,
}

#[derive(Clone, Copy, Debug)]
pub enum Form {
    Plus,
    Minus,
    Times,
    Over,
    Min,
    Max,
    /// The square of the first, plus the second.
    Square,
    Distance,
    /// Each of these is the first, if the root or the reciprocal of the second has a value.
    RealPart,
    ImaginaryPart,
    TimesZero,
    PowerZero,
}

#[derive(Clone, Debug)]
pub enum Term {
    Whole(i32),
    Datum(Parameter),
    /// The variable, whose optimum is `a` whatever the closed form says.
    Optimum,
    Size,
    Sum(Box<Term>),
    Of(Form, Box<Term>, Box<Term>),
}

#[derive(Clone, Debug)]
pub struct Relation(pub Term, pub &'static str, pub Term);

pub fn fraction(above: i32, below: i32) -> Number {
    Number::new(above.into(), below.into())
}

impl Point {
    pub fn with(&self, parameter: Parameter, k: usize, value: Number) -> Self {
        let mut moved = self.clone();
        match parameter {
            Parameter::Scalar(at) => moved.scalars[at] = value,
            Parameter::Entry => moved.entries[k] = value,
        }
        moved
    }
}

impl Term {
    pub fn of(form: Form, left: Self, right: Self) -> Self {
        Self::Of(form, Box::new(left), Box::new(right))
    }

    pub fn value(&self, point: &Point, k: usize) -> Option<Number> {
        Some(match self {
            Self::Whole(number) => Number::from_integer((*number).into()),
            Self::Datum(Parameter::Scalar(at)) => point.scalars[*at].clone(),
            Self::Datum(Parameter::Entry) => point.entries[k].clone(),
            Self::Optimum => point.scalars[0].clone(),
            Self::Size => Number::from_integer(point.entries.len().into()),
            Self::Sum(term) => {
                (0..point.entries.len()).map(|k| term.value(point, k)).sum::<Option<_>>()?
            }
            Self::Of(form, left, right) => {
                let (a, b) = (left.value(point, k)?, right.value(point, k)?);
                match form {
                    Form::Plus => a + b,
                    Form::Minus => a - b,
                    Form::Times => a * b,
                    Form::Over => (!b.is_zero()).then(|| a / b)?,
                    Form::Min => a.min(b),
                    Form::Max => a.max(b),
                    Form::Square => &a * &a + b,
                    Form::Distance => (a - b).abs(),
                    Form::RealPart | Form::TimesZero | Form::PowerZero => {
                        (!b.is_negative()).then_some(a)?
                    }
                    Form::ImaginaryPart => (!b.is_zero()).then_some(a)?,
                }
            }
        })
    }

    /// Whether it may be undefined. Under `min` and `max`, the language has rules of its own for that.
    pub fn is_partial(&self) -> bool {
        use Form::{ImaginaryPart, Over, PowerZero, RealPart, TimesZero};
        match self {
            Self::Of(Over | RealPart | ImaginaryPart | TimesZero | PowerZero, ..) => true,
            Self::Of(_, left, right) => left.is_partial() || right.is_partial(),
            Self::Sum(term) => term.is_partial(),
            _ => false,
        }
    }
}

impl Relation {
    /// An undefined relation does not hold.
    pub fn holds(&self, point: &Point, k: usize) -> bool {
        self.gap(point, k).is_some_and(|gap| self.allows(&gap))
    }

    /// The left side less the right.
    pub fn gap(&self, point: &Point, k: usize) -> Option<Number> {
        Some(self.0.value(point, k)? - self.2.value(point, k)?)
    }

    pub fn allows(&self, gap: &Number) -> bool {
        match self.1 {
            "<" => gap.is_negative(),
            "<=" => !gap.is_positive(),
            "==" => gap.is_zero(),
            ">=" => !gap.is_negative(),
            _ => gap.is_positive(),
        }
    }
}

impl fmt::Display for Parameter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if let Self::Scalar(at) = self { SCALARS[*at] } else { "h[k]" })
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Whole(number) if *number < 0 => write!(f, "({number})"),
            Self::Whole(number) => write!(f, "{number}"),
            Self::Datum(parameter) => write!(f, "{parameter}"),
            Self::Optimum => f.write_str("x"),
            Self::Size => f.write_str("K"),
            Self::Sum(term) => write!(f, "sum(k, {term})"),
            Self::Of(form, a, b) => match form {
                Form::Plus => write!(f, "({a} + {b})"),
                Form::Minus => write!(f, "({a} - {b})"),
                Form::Times => write!(f, "({a}*{b})"),
                Form::Over => write!(f, "({a}/{b})"),
                Form::Min => write!(f, "min({a}, {b})"),
                Form::Max => write!(f, "max({a}, {b})"),
                Form::Square => write!(f, "({a}^2 + {b})"),
                Form::Distance => write!(f, "abs({a} - {b})"),
                Form::RealPart => write!(f, "re({a} + 1i*sqrt({b}))"),
                Form::ImaginaryPart => write!(f, "im(conj(1/{b} - 1i*{a}))"),
                Form::TimesZero => write!(f, "({a} + 0*sqrt({b}))"),
                Form::PowerZero => write!(f, "({a}*sqrt({b})^0)"),
            },
        }
    }
}

impl fmt::Display for Relation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {} {}", self.0, self.1, self.2)
    }
}
