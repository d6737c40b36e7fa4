//! Polynomials with rational coefficients.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use num_traits::{One, Zero};

use super::{Atom, Rational};
use crate::fault::{Checked, Fault};
use crate::work;

/// The most pairs of terms that one product may multiply, and the limits on what it gives.
const MOST_PRODUCTS: usize = 200_000;
pub(super) const HIGHEST_POWER: u32 = 2_000;
pub(super) const MOST_BITS: u64 = 100_000;

/// Atoms with their exponents, greatest atom first. Comparing two is then the lexicographic order,
/// which division needs.
pub type Monomial = Vec<(Atom, u32)>;

/// No coefficient is zero.
#[derive(Clone, Debug, Default)]
pub struct Poly(BTreeMap<Monomial, Rational>);

impl Poly {
    pub fn term(monomial: Monomial, coefficient: Rational) -> Self {
        let mut poly = Self::default();
        poly.add_term(monomial, coefficient);
        poly
    }

    pub fn constant(value: Rational) -> Self {
        Self::term(Vec::new(), value)
    }

    pub fn atom(atom: &Atom) -> Self {
        Self::term(vec![(atom.clone(), 1)], Rational::one())
    }

    pub fn terms(
        &self,
    ) -> impl DoubleEndedIterator<Item = (&Monomial, &Rational)> + ExactSizeIterator {
        self.0.iter()
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn as_atom(&self) -> Option<&Atom> {
        match self.0.first_key_value() {
            Some((monomial, coefficient)) if self.0.len() == 1 && coefficient.is_one() => {
                match &monomial[..] {
                    [(atom, 1)] => Some(atom),
                    _ => None,
                }
            }
            _ => None,
        }
    }

    pub fn atoms(&self) -> BTreeSet<Atom> {
        self.occurrences().cloned().collect()
    }

    pub(crate) fn occurrences(&self) -> impl Iterator<Item = &Atom> {
        self.0.keys().flatten().map(|(atom, _)| atom)
    }

    pub fn add_term(&mut self, monomial: Monomial, coefficient: Rational) {
        let sum = match self.0.remove(&monomial) {
            Some(old) => {
                work::count(effort(&old, &coefficient));
                old + coefficient
            }
            None => coefficient,
        };
        if !sum.is_zero() {
            self.0.insert(monomial, sum);
        }
    }

    pub fn plus(mut self, other: Self) -> Self {
        other
            .0
            .into_iter()
            .for_each(|(monomial, coefficient)| self.add_term(monomial, coefficient));
        self
    }

    pub fn times(&self, other: &Self) -> Checked<Self> {
        if self.0.len() * other.0.len() > MOST_PRODUCTS {
            return Err(Fault::TooLarge);
        }
        let mut product = Self::default();
        for (a, x) in &self.0 {
            for (b, y) in &other.0 {
                work::spend(effort(x, y))?;
                let (monomial, coefficient) = (merge(a, b, u32::checked_add), x * y);
                let small = |monomial: &Monomial| {
                    monomial.iter().all(|(_, power)| *power <= HIGHEST_POWER)
                        && bits(&coefficient) <= MOST_BITS
                };
                product.add_term(monomial.filter(small).ok_or(Fault::TooLarge)?, coefficient);
            }
        }
        Ok(product)
    }

    pub fn power(&self, exponent: u32) -> Checked<Self> {
        (0..exponent).try_fold(Self::constant(Rational::one()), |product, _| product.times(self))
    }

    /// The quotient, if the division leaves no remainder.
    pub fn divided_by(&self, divisor: &Self) -> Option<Self> {
        let (lead, lead_coefficient) = divisor.0.last_key_value()?;
        merge(self.0.first_key_value()?.0, divisor.0.first_key_value()?.0, u32::checked_sub)?;
        let (mut rest, mut quotient) = (self.clone(), Self::default());
        while let Some((monomial, coefficient)) = rest.0.last_key_value() {
            let (monomial, coefficient) =
                (merge(monomial, lead, u32::checked_sub)?, coefficient / lead_coefficient);
            rest = rest.plus(divisor.times(&Self::term(monomial.clone(), -&coefficient)).ok()?);
            quotient.add_term(monomial, coefficient);
            (quotient.0.len() <= 10 * self.0.len() + 100).then_some(())?;
        }
        Some(quotient)
    }

    /// Takes out the leading coefficient and the monomial that divides every term.
    pub(super) fn split_content(self) -> (Rational, Monomial, Self) {
        let Some((mut common, lead)) =
            self.0.last_key_value().map(|(monomial, lead)| (monomial.clone(), lead.clone()))
        else {
            return (Rational::zero(), Vec::new(), self);
        };
        for monomial in self.0.keys() {
            common.retain_mut(|(atom, power)| {
                *power = monomial
                    .iter()
                    .find(|(own, _)| own == atom)
                    .map_or(0, |(_, own)| *own.min(power));
                *power > 0
            });
        }
        let rest = |(monomial, coefficient): (Monomial, Rational)| {
            Some((merge(&monomial, &common, u32::checked_sub)?, coefficient / &lead))
        };
        let rest = Self(self.0.into_iter().filter_map(rest).collect());
        (lead, common, rest)
    }

    /// The work of dividing every coefficient by the leading one.
    pub(super) fn effort_to_split(&self) -> u64 {
        let lead = self.0.values().next_back();
        lead.map_or(0, |lead| self.0.values().map(|coefficient| effort(coefficient, lead)).sum())
    }

    /// The polynomial as one in the chosen atoms, with coefficients in the others.
    pub fn collect(&self, chosen: &dyn Fn(&Atom) -> bool) -> BTreeMap<Monomial, Self> {
        let mut groups: BTreeMap<Monomial, Self> = BTreeMap::new();
        for (monomial, coefficient) in &self.0 {
            let (outer, inner) = monomial.iter().cloned().partition(|(atom, _)| chosen(atom));
            groups.entry(outer).or_default().add_term(inner, coefficient.clone());
        }
        groups
    }
}

impl Ord for Poly {
    fn cmp(&self, other: &Self) -> Ordering {
        let mut orders = self
            .0
            .iter()
            .zip(&other.0)
            .map(|((a, x), (b, y))| a.cmp(b).then_with(|| compare(x, y)));
        orders.find(|order| order.is_ne()).unwrap_or(self.0.len().cmp(&other.0.len()))
    }
}

impl PartialOrd for Poly {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Poly {
    fn eq(&self, other: &Self) -> bool {
        self.0.len() == other.0.len() && self.cmp(other).is_eq()
    }
}

impl Eq for Poly {}

/// The library's own comparison recurses along the continued fractions, and so overflows the stack
/// on long numbers that are close.
pub(super) fn compare(a: &Rational, b: &Rational) -> Ordering {
    if a.denom() == b.denom() {
        return a.numer().cmp(b.numer());
    }
    work::count(4 + bits(a) * bits(b) / 50_000);
    (a.numer() * b.denom()).cmp(&(b.numer() * a.denom()))
}

/// The work in one operation on two numbers. Most of it is a greatest common divisor.
pub(crate) fn effort(a: &Rational, b: &Rational) -> u64 {
    let bits = bits(a) + bits(b);
    20 + bits + bits * bits / 1_000
}

pub(super) fn bits(number: &Rational) -> u64 {
    number.numer().bits() + number.denom().bits()
}

/// Combines the exponents of two monomials, atom by atom.
fn merge(a: &Monomial, b: &Monomial, combine: fn(u32, u32) -> Option<u32>) -> Option<Monomial> {
    let (mut merged, mut a, mut b) =
        (Vec::with_capacity(a.len() + b.len()), a.iter().peekable(), b.iter().peekable());
    while let Some(atom) =
        a.peek().map(|(atom, _)| atom).max(b.peek().map(|(atom, _)| atom)).cloned()
    {
        let [x, y] = [&mut a, &mut b]
            .map(|side| side.next_if(|(own, _)| *own == atom).map_or(0, |(_, power)| *power));
        match combine(x, y)? {
            0 => {}
            power => merged.push((atom, power)),
        }
    }
    Some(merged)
}

impl fmt::Display for Poly {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (at, (monomial, coefficient)) in self.0.iter().rev().enumerate() {
            write!(f, "{}{coefficient}", if at == 0 { "" } else { " + " })?;
            monomial.iter().try_for_each(|(atom, power)| write!(f, "*{atom}^{power}"))?;
        }
        Ok(())
    }
}
