//! Makes atoms in the form that the facts allow, and substitutes into them.

use super::Context;
use crate::algebra::{Atom, Dims, Kind, Poly, Ratio, Sign};
use crate::fault::Checked;
use crate::work;

type Substitution<'a> = &'a dyn Fn(&Atom) -> Checked<Ratio>;

impl Context {
    /// The sum over the index of one size, with the factors that do not depend on it taken out.
    pub fn sum(&self, dim: Dims, summand: &Ratio) -> Checked<Ratio> {
        self.rewritten(&self.plain(Kind::Sum(dim, summand.clone()))?)
    }

    /// A function of an argument that must be within its domain.
    pub fn apply(&self, function: Kind) -> Checked<Ratio> {
        self.rewritten(&self.plain(function)?)
    }

    fn plain(&self, kind: Kind) -> Checked<Ratio> {
        let (zero, one) = (Ratio::integer(0), Ratio::integer(1));
        let atom = |kind: Kind| Ok(Ratio::atom(&Atom::compound(kind)?));
        match kind {
            Kind::Sum(dim, summand) => {
                let (inside, outside) = summand
                    .partition(|factor, _| factor.occurrences().any(|atom| atom.dims() & dim != 0));
                outside.times(&if inside == one {
                    self.names.size(dim)
                } else {
                    atom(Kind::Sum(dim, inside))?
                })
            }
            Kind::Switch(argument) => {
                let sign = self.sign(&argument)?;
                if sign.is_strict() {
                    return Ok(if sign == Sign::POSITIVE { one } else { zero });
                }
                let (open, known) = argument.partition(|factor, power| {
                    !self.factor_sign(factor).is_ok_and(|sign| sign.power(power).is_strict())
                });
                match self.sign(&known)? {
                    Sign::POSITIVE => atom(Kind::Switch(open)),
                    Sign::NEGATIVE => one.minus(&atom(Kind::Switch(open))?),
                    _ => atom(Kind::Switch(argument)),
                }
            }
            Kind::Radical(radicand, _) if radicand == zero || radicand == one => Ok(radicand),
            Kind::Log(argument) if argument == one => Ok(zero),
            Kind::Exp(argument) | Kind::Cos(argument) if argument == zero => Ok(one),
            Kind::Sin(argument) if argument == zero => Ok(zero),
            kind => atom(kind),
        }
    }

    pub(super) fn rewritten(&self, value: &Ratio) -> Checked<Ratio> {
        Self::map(value, &|atom| {
            Ok(self.rewrites.get(atom).cloned().unwrap_or_else(|| Ratio::atom(atom)))
        })
    }

    /// The same value in terms of the atoms that are in use now.
    pub fn refresh(&self, value: &Ratio) -> Checked<Ratio> {
        Self::map(value, &|atom| self.refresh_atom(atom))
    }

    pub(super) fn refresh_atom(&self, atom: &Atom) -> Checked<Ratio> {
        if let Some(known) = self
            .rewrites
            .get(atom)
            .cloned()
            .or_else(|| self.memo.refreshed.borrow().get(atom).cloned())
        {
            return Ok(known);
        }
        let fresh = self.rewritten(&self.rebuild(atom, &|inner| self.refresh_atom(inner))?)?;
        self.memo.refreshed.borrow_mut().insert(atom.clone(), fresh.clone());
        Ok(fresh)
    }

    /// The atom with its argument refreshed.
    pub(super) fn rebuild(&self, atom: &Atom, refresh: Substitution) -> Checked<Ratio> {
        match atom.kind() {
            Kind::Sum(dim, summand) => {
                self.plain(Kind::Sum(*dim, self.universal().refresh(summand)?))
            }
            _ => self.with_argument(atom, refresh),
        }
    }

    fn with_argument(&self, atom: &Atom, substitution: Substitution) -> Checked<Ratio> {
        let Some(inner) = atom.inner() else { return Ok(Ratio::atom(atom)) };
        let inner = Self::map(inner, substitution)?;
        self.plain(match atom.kind() {
            Kind::Radical(_, degree) => Kind::Radical(inner, *degree),
            Kind::Log(_) => Kind::Log(inner),
            Kind::Exp(_) => Kind::Exp(inner),
            Kind::Sin(_) => Kind::Sin(inner),
            Kind::Cos(_) => Kind::Cos(inner),
            Kind::Sum(dim, _) => Kind::Sum(*dim, inner),
            Kind::Switch(_) | Kind::Symbol(..) => Kind::Switch(inner),
        })
    }

    /// Puts values in place of symbols, at any depth. Each value must be one that holds for every
    /// index, and the caller must know that the result is defined.
    pub fn substitute(
        &self,
        value: &Ratio,
        symbols: &dyn Fn(&Atom) -> Option<Ratio>,
    ) -> Checked<Ratio> {
        Self::map(value, &|atom| {
            let context =
                if matches!(atom.kind(), Kind::Sum(..)) { self.universal() } else { self };
            let replaced = match symbols(atom) {
                Some(value) => value,
                None => context.with_argument(atom, &|inner| {
                    context.substitute(&Ratio::atom(inner), symbols)
                })?,
            };
            self.refresh(&replaced)
        })
    }

    /// Replaces the atoms at the top level.
    pub fn map(value: &Ratio, substitution: Substitution) -> Checked<Ratio> {
        let mut changed = std::collections::BTreeMap::new();
        for atom in value.atoms() {
            work::spend(30)?;
            let new = substitution(&atom)?;
            if new != Ratio::atom(&atom) {
                changed.insert(atom, new);
            }
        }
        if changed.is_empty() {
            return Ok(value.clone());
        }
        let (moved, mut product) = value
            .partition(|factor, _| factor.occurrences().any(|atom| changed.contains_key(atom)));
        for (factor, power) in moved.factors() {
            let mut sum = Ratio::integer(0);
            for (monomial, coefficient) in factor.collect(&|atom| changed.contains_key(atom)) {
                let term = Self::map_poly(
                    &Poly::term(monomial, crate::algebra::rational(1, 1)),
                    &|atom| Ok(changed[atom].clone()),
                )?;
                sum = sum.plus(&term.times(&Ratio::from_poly(coefficient)?)?)?;
            }
            product = product.times(&sum.power(power)?)?;
        }
        Ok(product)
    }

    pub(super) fn map_poly(poly: &Poly, substitution: Substitution) -> Checked<Ratio> {
        let mut sum = Ratio::integer(0);
        for (monomial, coefficient) in poly.terms() {
            let mut term = Ratio::number(coefficient.clone());
            for (atom, power) in monomial {
                term = term.times(&substitution(atom)?.power(*power as i32)?)?;
            }
            sum = sum.plus(&term)?;
        }
        Ok(sum)
    }
}
