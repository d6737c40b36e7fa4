//! Symbolic values and their arithmetic.

use std::fmt;
use std::ops::{Add, Div, Mul, Neg, Sub};

use super::{Builder, Declared, Index};
use crate::error::number;

/// A symbolic value. It takes `+ - * /` with other terms and with `f64`.
#[derive(Clone, Copy)]
pub struct Term<'m> {
    pub(super) builder: &'m Builder,
    pub(super) at: usize,
}

/// A comparison of two terms, or a statement that a term moves one way with a parameter.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Condition<'m>(Term<'m>);

/// What can stand in an expression: a [`Term`], a [`Declared`] scalar, or an `f64`.
pub trait Operand {
    #[doc(hidden)]
    fn text_for(self, builder: &Builder) -> String;
}

/// The sum of `body` over an index.
pub fn sum<'m, T: Operand>(index: Index<'m>, body: impl FnOnce(Index<'m>) -> T) -> Term<'m> {
    let builder = index.name.builder;
    builder.term(format!("sum({}, {})", index.name.text(), body(index).text_for(builder)))
}

impl Operand for Term<'_> {
    fn text_for(self, builder: &Builder) -> String {
        if !std::ptr::eq(self.builder, builder) {
            builder.note(format!(
                "`{}` belongs to the builder of {}",
                self.text(),
                self.builder.name
            ));
        }
        self.text()
    }
}

impl Operand for Declared<'_> {
    fn text_for(self, builder: &Builder) -> String {
        self.name.text_for(builder)
    }
}

/// A number stands for the shortest decimal that gives it, so `0.1` is exactly a tenth.
impl Operand for f64 {
    fn text_for(self, builder: &Builder) -> String {
        if !self.is_finite() {
            builder.note(format!("{self} is not a finite number"));
        }
        if self < 0.0 { format!("({})", number(self)) } else { number(self.abs()) }
    }
}

impl Condition<'_> {
    pub(super) fn text_for(self, builder: &Builder) -> String {
        self.0.text_for(builder)
    }
}

macro_rules! functions {
    ($($method:ident $name:literal $doc:literal;)*) => {$(
        #[doc = $doc]
        pub fn $method(self) -> Self {
            self.builder.term(format!("{}({})", $name, self.text()))
        }
    )*};
}

macro_rules! conditions {
    ($($method:ident $sign:literal;)*) => {$(
        #[doc = concat!("`self ", $sign, " other`")]
        pub fn $method(self, other: impl Operand) -> Condition<'m> {
            Condition(self.builder.term(format!("{} {} {}", self.text(), $sign, other.text_for(self.builder))))
        }
    )*};
}

impl<'m> Term<'m> {
    functions! {
        sqrt "sqrt" "The square root.";
        ln "log" "The natural logarithm.";
        exp "exp" "The exponential.";
        sin "sin" "The sine.";
        cos "cos" "The cosine.";
        abs "abs" "The absolute value.";
        abs2 "abs2" "The squared magnitude.";
        conj "conj" "The complex conjugate.";
        re "re" "The real part.";
        im "im" "The imaginary part.";
    }

    conditions! {
        lt "<";
        le "<=";
        equals "==";
        ge ">=";
        gt ">";
        increasing_in "increasing in";
        decreasing_in "decreasing in";
    }

    /// A whole power.
    pub fn powi(self, exponent: i32) -> Self {
        self.pow(f64::from(exponent))
    }

    /// Any power.
    pub fn pow(self, exponent: impl Operand) -> Self {
        self.infix("^", exponent)
    }

    /// The lesser of the two.
    pub fn min(self, other: impl Operand) -> Self {
        self.builder.term(format!("min({}, {})", self.text(), other.text_for(self.builder)))
    }

    /// The greater of the two.
    pub fn max(self, other: impl Operand) -> Self {
        self.builder.term(format!("max({}, {})", self.text(), other.text_for(self.builder)))
    }

    fn infix(self, sign: &str, right: impl Operand) -> Self {
        self.builder.term(format!("({} {sign} {})", self.text(), right.text_for(self.builder)))
    }

    pub(super) fn text(self) -> String {
        self.builder.draft.borrow().terms[self.at].clone()
    }
}

impl fmt::Debug for Term<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text())
    }
}

macro_rules! arithmetic {
    ($handle:ident) => {
        arithmetic!($handle: Add add "+", Sub sub "-", Mul mul "*", Div div "/");

        impl<'m> Neg for $handle<'m> {
            type Output = Term<'m>;

            fn neg(self) -> Term<'m> {
                self.builder.term(format!("(-{})", self.text()))
            }
        }
    };
    ($handle:ident: $($operator:ident $method:ident $sign:literal),*) => {$(
        impl<'m, T: Operand> $operator<T> for $handle<'m> {
            type Output = Term<'m>;

            fn $method(self, right: T) -> Term<'m> {
                self.infix($sign, right)
            }
        }

        impl<'m> $operator<$handle<'m>> for f64 {
            type Output = Term<'m>;

            fn $method(self, right: $handle<'m>) -> Term<'m> {
                right.builder.number(self).infix($sign, right)
            }
        }
    )*};
}

arithmetic!(Term);
arithmetic!(Declared);
