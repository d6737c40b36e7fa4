//! A function of the scalar variables, with the data worked in and products multiplied out.
//!
//! Simplifying may widen a domain, as x/x does. A lower bound over more points is still one.

use std::collections::BTreeMap;

/// A sparse vector, in which a place may come more than once.
pub(super) type Slope = Vec<(usize, f64)>;

/// The most terms that one product may be multiplied out to.
const MOST_PRODUCTS: usize = 250_000;

/// A constant plus a weighted sum of terms.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Form {
    pub constant: f64,
    pub terms: Vec<(f64, Term)>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Term {
    /// Variables in rising order, each with its exponent. That is whole unless the variable's
    /// bounds keep it from being negative.
    Monomial(Vec<(usize, f64)>),
    Apply(Atom, Form),
    Max(Box<[Form; 2]>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Atom {
    Power(f64),
    Exp,
    Log,
    Abs,
}

impl Form {
    pub fn number(constant: f64) -> Self {
        Self { constant, terms: Vec::new() }
    }

    pub fn of(term: Term) -> Self {
        Self { constant: 0.0, terms: vec![(1.0, term)] }
    }

    pub fn variable(at: usize, exponent: f64) -> Self {
        Self::of(Term::Monomial(vec![(at, exponent)]))
    }

    pub fn as_number(&self) -> Option<f64> {
        self.terms.is_empty().then_some(self.constant)
    }

    pub fn plus(mut self, other: Self) -> Self {
        self.constant += other.constant;
        self.terms.extend(other.terms);
        self
    }

    pub fn scaled(mut self, factor: f64) -> Self {
        self.constant *= factor;
        self.terms.iter_mut().for_each(|(weight, _)| *weight = product(*weight, factor));
        self.terms.retain(|(weight, _)| *weight != 0.0);
        self
    }

    pub fn times(self, other: Self, lower: &[f64]) -> Option<Self> {
        match (self.as_number(), other.as_number()) {
            (Some(factor), _) => return Some(other.scaled(factor)),
            (_, Some(factor)) => return Some(self.scaled(factor)),
            _ if self == other => return self.power(2.0, lower),
            _ if self.terms.len().saturating_mul(other.terms.len()) > MOST_PRODUCTS => return None,
            _ => {}
        }
        let mut result = other.clone().scaled(self.constant);
        for (weight, term) in &self.terms {
            result
                .terms
                .extend(Self::of(term.clone()).scaled(product(*weight, other.constant)).terms);
            for (other_weight, other_term) in &other.terms {
                let (Term::Monomial(left), Term::Monomial(right)) = (term, other_term) else {
                    return None;
                };
                let monomial = Self::monomial(left.iter().chain(right).copied());
                result = result.plus(monomial.scaled(product(*weight, *other_weight)));
            }
        }
        Some(result)
    }

    pub fn monomial(factors: impl IntoIterator<Item = (usize, f64)>) -> Self {
        let mut factors = merged(factors.into_iter().collect());
        factors.retain(|(_, exponent)| *exponent != 0.0);
        if factors.is_empty() { Self::number(1.0) } else { Self::of(Term::Monomial(factors)) }
    }

    /// `lower` holds the lower bounds of the variables.
    pub fn power(self, exponent: f64, lower: &[f64]) -> Option<Self> {
        match &self.terms[..] {
            [] => Some(Self::number(self.constant.powf(exponent))),
            _ if !exponent.is_finite() => None,
            _ if exponent == 0.0 => Some(Self::number(1.0)),
            _ if exponent == 1.0 => Some(self),
            // The root of x² is not x, unless x cannot be negative.
            [(weight, Term::Monomial(factors))]
                if self.constant == 0.0
                    && (exponent.fract() == 0.0 || factors.iter().all(|it| lower[it.0] >= 0.0)) =>
            {
                let raised = factors.iter().map(|&(at, own)| (at, own * exponent));
                let weight = Some(weight.powf(exponent)).filter(|&weight| weight != 0.0)?;
                Some(Self::monomial(raised).scaled(weight))
            }
            _ => self.apply(Atom::Power(exponent)),
        }
    }

    pub fn apply(self, atom: Atom) -> Option<Self> {
        Some(match self.as_number() {
            Some(number) => Self::number(atom.at(number).0),
            None => Self::of(Term::Apply(atom, self.tidy()?)),
        })
    }

    pub fn max(self, other: Self) -> Option<Self> {
        Some(match (self.as_number(), other.as_number()) {
            (Some(left), Some(right)) => Self::number(left.max(right)),
            _ => Self::of(Term::Max(Box::new([self.tidy()?, other.tidy()?]))),
        })
    }

    /// With like monomials added up; none if a number in it is not finite.
    pub fn tidy(self) -> Option<Self> {
        let (mut terms, mut places) = (Vec::<(f64, Term)>::new(), BTreeMap::new());
        let is_alone = self.terms.len() == 1;
        for (weight, term) in self.terms {
            let place = match &term {
                Term::Monomial(factors) if !is_alone => {
                    let key: Vec<_> = factors.iter().map(|it| (it.0, it.1.to_bits())).collect();
                    *places.entry(key).or_insert(terms.len())
                }
                _ => terms.len(),
            };
            match terms.get_mut(place) {
                Some(known) => known.0 += weight,
                None => terms.push((weight, term)),
            }
        }
        terms.retain(|(weight, _)| *weight != 0.0);
        let is_finite = self.constant.is_finite() && terms.iter().all(|it| it.0.is_finite());
        is_finite.then_some(Self { constant: self.constant, terms })
    }

    /// Calls `visit` with each monomial, at any depth.
    pub fn each_monomial(&self, visit: &mut impl FnMut(&[(usize, f64)])) {
        for (_, term) in &self.terms {
            match term {
                Term::Monomial(factors) => visit(factors),
                Term::Apply(_, inner) => inner.each_monomial(visit),
                Term::Max(pair) => pair.iter().for_each(|inner| inner.each_monomial(visit)),
            }
        }
    }

    /// The value at `x`. The gradient is appended to `slope`.
    pub fn at(&self, x: &[f64], slope: &mut Slope) -> f64 {
        self.terms
            .iter()
            .fold(self.constant, |sum, (weight, term)| sum + term.at(*weight, x, slope))
    }
}

impl Term {
    /// The value of `weight` times the term. Its gradient, or at a kink one side's, is appended.
    pub fn at(&self, weight: f64, x: &[f64], slope: &mut Slope) -> f64 {
        let start = slope.len();
        let (value, outer) = match self {
            Self::Monomial(factors) => {
                let raised = |skipped: usize| -> f64 {
                    let others = factors.iter().filter(|it| it.0 != skipped);
                    others.map(|&(at, exponent)| x[at].powf(exponent)).product()
                };
                slope.extend(factors.iter().map(|&(at, exponent)| {
                    (at, exponent * x[at].powf(exponent - 1.0) * raised(at))
                }));
                (raised(usize::MAX), 1.0)
            }
            Self::Apply(atom, inner) => atom.at(inner.at(x, slope)),
            Self::Max(pair) => {
                let left = pair[0].at(x, slope);
                let middle = slope.len();
                let right = pair[1].at(x, slope);
                slope.drain(if right > left { start..middle } else { middle..slope.len() });
                (if left.is_nan() || right.is_nan() { f64::NAN } else { left.max(right) }, 1.0)
            }
        };
        slope[start..].iter_mut().for_each(|entry| entry.1 *= weight * outer);
        weight * value
    }

    pub fn is_linear(&self) -> bool {
        matches!(self, Self::Monomial(factors) if matches!(factors[..], [(_, 1.0)]))
    }
}

impl Atom {
    /// The value and the derivative.
    fn at(self, x: f64) -> (f64, f64) {
        match self {
            Self::Power(exponent) => (x.powf(exponent), exponent * x.powf(exponent - 1.0)),
            Self::Exp => (x.exp(), x.exp()),
            Self::Log => (x.ln(), 1.0 / x),
            Self::Abs => (x.abs(), if x == 0.0 { 0.0 } else { x.signum() }),
        }
    }
}

/// In rising order, with one entry for each place.
pub(super) fn merged(mut entries: Slope) -> Slope {
    entries.sort_by_key(|entry| entry.0);
    entries.dedup_by(|next, kept| {
        kept.1 += if next.0 == kept.0 { next.1 } else { 0.0 };
        next.0 == kept.0
    });
    entries
}

/// NaN on underflow, so that a term never vanishes unless it is truly zero.
fn product(a: f64, b: f64) -> f64 {
    if a * b == 0.0 && a != 0.0 && b != 0.0 { f64::NAN } else { a * b }
}
