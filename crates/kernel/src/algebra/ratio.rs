//! Rational functions, kept as products so that signs and denominators stay in view.
//!
//! Every operation keeps the value at each point where the factors with negative exponents are not
//! zero. The context sees to it that only such factors are ever given one.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::rc::Rc;

use num_traits::{One, Zero};

use super::poly::{HIGHEST_POWER, MOST_BITS, bits, compare, effort};
use super::{Atom, Dims, Kind, Monomial, Poly, Rational};
use crate::fault::{Checked, Fault, invalid};
use crate::work;

/// A number times powers of factors. A factor is an atom, or has several terms with no common
/// monomial and a leading coefficient of 1. Zero has no factors.
#[derive(Clone, Debug)]
pub struct Ratio {
    factors: BTreeMap<Rc<Poly>, i32>,
    scale: Rational,
}

impl Ratio {
    pub fn number(scale: Rational) -> Self {
        Self { scale, factors: BTreeMap::new() }
    }

    pub fn integer(value: i64) -> Self {
        Self::number(super::rational(value, 1))
    }

    pub fn atom(atom: &Atom) -> Self {
        Self { scale: Rational::one(), factors: BTreeMap::from([(Rc::new(Poly::atom(atom)), 1)]) }
    }

    pub fn monomial(monomial: &Monomial) -> Checked<Self> {
        Self::from_poly(Poly::term(monomial.clone(), Rational::one()))
    }

    pub fn from_poly(poly: Poly) -> Checked<Self> {
        let (poly, outside) = reduce(poly)?;
        work::spend(poly.effort_to_split())?;
        Self::factored(poly).times(&outside)
    }

    fn factored(poly: Poly) -> Self {
        let (scale, common, rest) = poly.split_content();
        let atoms = common.iter().map(|(atom, power)| (Rc::new(Poly::atom(atom)), *power as i32));
        let several = rest.terms().len() > 1;
        Self { scale, factors: atoms.chain(several.then(|| (Rc::new(rest), 1))).collect() }
    }

    pub fn scale(&self) -> &Rational {
        &self.scale
    }

    pub fn factors(&self) -> impl Iterator<Item = (&Poly, i32)> {
        self.factors.iter().map(|(factor, power)| (&**factor, *power))
    }

    pub fn as_number(&self) -> Option<&Rational> {
        self.factors.is_empty().then_some(&self.scale)
    }

    /// The atom of which this is a multiple.
    pub fn as_atom(&self) -> Option<&Atom> {
        self.factors()
            .next()
            .filter(|(_, power)| *power == 1 && self.factors.len() == 1)?
            .0
            .as_atom()
    }

    pub fn atoms(&self) -> BTreeSet<Atom> {
        self.occurrences().cloned().collect()
    }

    fn occurrences(&self) -> impl Iterator<Item = &Atom> {
        self.factors.keys().flat_map(|factor| factor.occurrences())
    }

    pub fn involves(&self, test: &dyn Fn(&Atom) -> bool) -> bool {
        self.atoms().iter().any(|atom| atom.involves(test))
    }

    pub fn dims(&self) -> Dims {
        self.occurrences().fold(0, |dims, atom| dims | atom.dims())
    }

    /// The chosen factors, and the rest with the number.
    pub fn partition(&self, mut chosen: impl FnMut(&Poly, i32) -> bool) -> (Self, Self) {
        work::count(10 + 2 * self.factors.len() as u64);
        let (yes, no) =
            self.factors.clone().into_iter().partition(|(factor, power)| chosen(factor, *power));
        (
            Self { scale: Rational::one(), factors: yes },
            Self { scale: self.scale.clone(), factors: no },
        )
    }

    pub fn negated(&self) -> Self {
        Self { scale: -&self.scale, factors: self.factors.clone() }
    }

    pub fn times(&self, other: &Self) -> Checked<Self> {
        self.joined(other, 1).tidied()
    }

    /// The caller must know that `other` is not zero.
    pub fn over(&self, other: &Self) -> Checked<Self> {
        self.times(&other.power(-1)?)
    }

    /// For a negative exponent, the caller must know that this is not zero.
    pub fn power(&self, exponent: i32) -> Checked<Self> {
        if exponent < 0 && self.scale.is_zero() {
            return invalid("a division by zero");
        }
        if exponent.unsigned_abs() > HIGHEST_POWER
            || bits(&self.scale) * u64::from(exponent.unsigned_abs()) > MOST_BITS
        {
            return Err(Fault::TooLarge);
        }
        Self::integer(1).joined(self, exponent).tidied()
    }

    fn joined(&self, other: &Self, exponent: i32) -> Self {
        let scale = other.scale.pow(exponent);
        work::count(effort(&self.scale, &scale) + self.factors.len() as u64);
        let mut product = Self { scale: &self.scale * scale, factors: self.factors.clone() };
        for (factor, power) in &other.factors {
            *product.factors.entry(factor.clone()).or_default() += power * exponent;
        }
        product.factors.retain(|_, power| *power != 0 && !product.scale.is_zero());
        product
    }

    /// Brings each radical's exponent below its degree, and each switch's down to 1.
    fn tidied(mut self) -> Checked<Self> {
        loop {
            work::spend(1)?;
            if self.factors.values().any(|power| power.unsigned_abs() > HIGHEST_POWER)
                || bits(&self.scale) > MOST_BITS
            {
                return Err(Fault::TooLarge);
            }
            let untidy = |(factor, power): (&Poly, i32)| {
                let atom = factor.as_atom()?;
                match atom.kind() {
                    Kind::Radical(radicand, degree) if !(0..*degree as i32).contains(&power) => {
                        let whole = power.div_euclid(*degree as i32);
                        Some((atom.clone(), whole * *degree as i32, radicand.power(whole)))
                    }
                    Kind::Switch(_) if power > 1 => {
                        Some((atom.clone(), power - 1, Ok(Self::integer(1))))
                    }
                    _ => None,
                }
            };
            let Some((atom, removed, worth)) = self.factors().filter_map(untidy).last() else {
                return Ok(self);
            };
            self = self.joined(&Self::atom(&atom), -removed).joined(&worth?, 1);
        }
    }

    pub fn minus(&self, other: &Self) -> Checked<Self> {
        self.plus(&other.negated())
    }

    pub fn plus(&self, other: &Self) -> Checked<Self> {
        if self.scale.is_zero() || other.scale.is_zero() {
            return Ok(if self.scale.is_zero() { other } else { self }.clone());
        }
        let mut common = Self::integer(1);
        for factor in self.factors.keys().chain(other.factors.keys()) {
            work::spend(1)?;
            let [a, b] = [self, other].map(|side| side.factors.get(factor).copied().unwrap_or(0));
            common.factors.extend((a.min(b) != 0).then(|| (factor.clone(), a.min(b))));
        }
        let [a, b] = [self, other].map(|side| side.joined(&common, -1).product_above());
        let mut sum = Self::from_poly(a?.plus(b?))?.joined(&common, 1);
        for divisor in self.factors.keys().chain(other.factors.keys()) {
            work::spend(sum.factors.len() as u64)?;
            sum = sum.split_off(divisor);
        }
        sum.tidied()
    }

    /// The same value, with `divisor` as a factor of its own wherever it divides one above the line.
    pub fn split_off(mut self, divisor: &Poly) -> Self {
        if divisor.terms().len() <= 1 {
            return self;
        }
        loop {
            let divides = |(factor, power): (&Rc<Poly>, &i32)| {
                let quotient = (*power > 0 && **factor != *divisor && factor.terms().len() > 1)
                    .then(|| factor.divided_by(divisor))??;
                quotient.occurrences().next()?;
                Some((factor.clone(), *power, quotient))
            };
            let Some((factor, power, quotient)) = self.factors.iter().find_map(divides) else {
                return self;
            };
            self.factors.remove(&factor);
            self = self
                .joined(&Self::factored(quotient), power)
                .joined(&Self::factored(divisor.clone()), power);
        }
    }

    fn product_above(&self) -> Checked<Poly> {
        let mut above = self.factors().filter(|(_, power)| *power > 0);
        above.try_fold(Poly::constant(self.scale.clone()), |product, (factor, power)| {
            product.times(&factor.power(power as u32)?)
        })
    }

    /// One reduced polynomial, and what it is multiplied by, which has only negative exponents.
    pub fn expanded(&self) -> Checked<(Poly, Self)> {
        let (poly, outside) = reduce(self.product_above()?)?;
        Ok((poly, self.partition(|_, power| power < 0).0.joined(&outside, 1)))
    }

    pub fn is_zero(&self) -> Checked<bool> {
        // Only radicals and switches let a product of factors that are not zero vanish.
        let related = self
            .occurrences()
            .any(|atom| matches!(atom.kind(), Kind::Radical(..) | Kind::Switch(_)));
        Ok(self.scale.is_zero()
            || (related
                && self.factors.values().filter(|power| **power > 0).count() > 1
                && self.expanded()?.0.is_zero()))
    }
}

impl Ord for Ratio {
    fn cmp(&self, other: &Self) -> Ordering {
        self.factors.cmp(&other.factors).then_with(|| compare(&self.scale, &other.scale))
    }
}

impl PartialOrd for Ratio {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Ratio {
    fn eq(&self, other: &Self) -> bool {
        self.factors == other.factors && compare(&self.scale, &other.scale).is_eq()
    }
}

impl Eq for Ratio {}

/// Applies rᵠ = radicand and s² = s. The result is the polynomial times the second part.
fn reduce(mut poly: Poly) -> Checked<(Poly, Ratio)> {
    let mut outside = Ratio::integer(1);
    let reducible = |(atom, power): &(Atom, u32)| match atom.kind() {
        Kind::Radical(_, degree) => power >= degree,
        kind => matches!(kind, Kind::Switch(_)) && *power > 1,
    };
    while let Some(atom) = poly
        .terms()
        .flat_map(|(monomial, _)| monomial)
        .filter(|entry| reducible(entry))
        .map(|(atom, _)| atom)
        .max()
        .cloned()
    {
        let groups = poly.collect(&|own| *own == atom);
        let power_of = |monomial: &Monomial| monomial.first().map_or(0, |(_, power)| *power);
        let mut reduced = Poly::default();
        if let Kind::Radical(radicand, degree) = atom.kind() {
            let most = groups.keys().map(power_of).max().unwrap_or(0) / degree;
            let below = radicand.partition(|_, power| power < 0).0;
            let (numerator, denominator) =
                (radicand.product_above()?, Ratio::integer(1).joined(&below, -1).product_above()?);
            for (monomial, coefficient) in &groups {
                let (whole, left) = (power_of(monomial) / degree, power_of(monomial) % degree);
                let worth = numerator.power(whole)?.times(&denominator.power(most - whole)?)?;
                reduced = reduced
                    .plus(coefficient.times(&worth)?.times(&Poly::atom(&atom).power(left)?)?);
            }
            outside = outside.joined(&below, most as i32);
        } else {
            for (monomial, coefficient) in &groups {
                reduced = reduced
                    .plus(coefficient.times(&Poly::atom(&atom).power(power_of(monomial).min(1))?)?);
            }
        }
        poly = reduced;
    }
    Ok((poly, outside))
}

impl fmt::Display for Ratio {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.scale)?;
        self.factors().try_for_each(|(factor, power)| write!(f, "*({factor})^{power}"))
    }
}
