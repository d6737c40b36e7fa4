//! The rules of disciplined convex programming. What they cannot show counts as not so.

use super::form::{Atom, Form, Term};

/// The bounds of the variables, within which the rules speak.
#[derive(Clone, Debug)]
pub(super) struct Domain {
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
}

/// What is known of a function wherever it is defined. If it is convex or concave, the set on
/// which it is defined is convex.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shape {
    pub convex: bool,
    pub concave: bool,
    pub least: f64,
    pub most: f64,
}

impl Shape {
    fn new(convex: bool, concave: bool, never_negative: bool) -> Self {
        let least = if never_negative { 0.0 } else { f64::NEG_INFINITY };
        Self { convex, concave, least, most: f64::INFINITY }
    }

    /// `weight` is not zero.
    fn scaled(self, weight: f64) -> Self {
        let (least, most) = (weight * self.least, weight * self.most);
        if weight > 0.0 {
            Self { least, most, ..self }
        } else {
            Self { convex: self.concave, concave: self.convex, least: most, most: least }
        }
    }

    fn is_affine(self) -> bool {
        self.convex && self.concave
    }

    fn abs(self) -> Self {
        let rises = self.convex && self.least >= 0.0;
        let falls = self.concave && self.most <= 0.0;
        Self::new(self.is_affine() || rises || falls, false, true)
    }

    fn power(self, exponent: f64) -> Self {
        let (is_even, is_whole) = (exponent % 2.0 == 0.0, exponent.fract() == 0.0);
        // A fractional power is undefined below zero, so there its argument is never negative.
        let on_the_right = self.least >= 0.0 || !is_whole;
        let convex = match exponent {
            _ if exponent < 0.0 => self.concave && on_the_right,
            _ if exponent < 1.0 => false,
            _ if is_even => self.abs().convex,
            _ => (self.convex && self.least >= 0.0) || (self.is_affine() && on_the_right),
        };
        let concave = self.concave && 0.0 < exponent && exponent < 1.0;
        Self::new(convex, concave, is_even || on_the_right)
    }
}

impl Domain {
    pub fn shape(&self, form: &Form) -> Shape {
        let start =
            Shape { convex: true, concave: true, least: form.constant, most: form.constant };
        form.terms.iter().fold(start, |sum, (weight, term)| {
            let term = self.term(term).scaled(*weight);
            Shape {
                convex: sum.convex && term.convex,
                concave: sum.concave && term.concave,
                least: sum.least + term.least,
                most: sum.most + term.most,
            }
        })
    }

    fn term(&self, term: &Term) -> Shape {
        match term {
            Term::Monomial(factors) => self.monomial(factors),
            Term::Apply(Atom::Power(0.5), inner) if self.is_sum_of_squares(inner) => {
                Shape::new(true, false, true)
            }
            Term::Apply(atom, inner) => {
                let inner = self.shape(inner);
                match *atom {
                    Atom::Power(exponent) => inner.power(exponent),
                    Atom::Exp => Shape::new(inner.convex, false, true),
                    Atom::Log => Shape::new(false, inner.concave, inner.least >= 1.0),
                    Atom::Abs => inner.abs(),
                }
            }
            Term::Max(pair) => {
                let (left, right) = (self.shape(&pair[0]), self.shape(&pair[1]));
                let never_negative = left.least >= 0.0 || right.least >= 0.0;
                Shape::new(left.convex && right.convex, false, never_negative)
            }
        }
    }

    fn monomial(&self, factors: &[(usize, f64)]) -> Shape {
        if let [(at, exponent)] = *factors {
            let (least, most) = (self.lower[at], self.upper[at]);
            let variable = Shape { convex: true, concave: true, least, most };
            return if exponent == 1.0 { variable } else { variable.power(exponent) };
        }
        // An even power above the line is the same power of |x|, and the monomial rises with that.
        let is_positive = |&(at, exponent): &(usize, f64)| {
            self.lower[at] >= 0.0 || (exponent > 0.0 && exponent % 2.0 == 0.0)
        };
        let positive = factors.iter().all(is_positive);
        let above = factors.iter().filter(|(_, exponent)| *exponent > 0.0).count();
        let degree: f64 = factors.iter().map(|(_, exponent)| exponent).sum();
        let convex = above == 0 || (above == 1 && degree >= 1.0);
        let concave = above == factors.len() && degree <= 1.0;
        Shape::new(positive && convex, positive && concave, positive)
    }

    /// Whether its square root is the length of an affine vector.
    fn is_sum_of_squares(&self, form: &Form) -> bool {
        let is_square = |term: &Term| match term {
            Term::Monomial(factors) => matches!(factors[..], [(_, 2.0)]),
            Term::Apply(Atom::Power(2.0), inner) => inner.terms.iter().all(|it| it.1.is_linear()),
            _ => false,
        };
        form.constant >= 0.0 && form.terms.iter().all(|it| it.0 > 0.0 && is_square(&it.1))
    }
}
