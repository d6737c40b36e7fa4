//! The signs that are evident from the facts, with no search.

use std::rc::Rc;

use super::{Approach, Context, Value};
use crate::algebra::{Atom, Kind, Poly, Ratio, Rational, Sign, rational};
use crate::fault::Checked;
use crate::work;

impl Context {
    pub fn signed(&self, ratio: Ratio) -> Checked<Value> {
        Ok(Value { sign: self.sign(&ratio)?, ratio })
    }

    pub fn sign(&self, value: &Ratio) -> Checked<Sign> {
        if value.is_zero()? {
            return Ok(Sign::ZERO);
        }
        let (known, open) = self.split_known(value)?;
        let mut sign = Sign::POSITIVE;
        for (factor, power) in open.factors() {
            sign = sign.times(self.factor_sign(factor)?.power(power));
        }
        if open.factors().count() > 1
            && self.facts.values().any(|(_, stated)| stated.factors().count() > 1)
        {
            sign = sign.and(self.recorded(&cleared(&open)?.0));
        }
        Ok(known.times(sign))
    }

    /// The sign of the factors whose sign is strict, and the product of the others.
    fn split_known(&self, value: &Ratio) -> Checked<(Sign, Ratio)> {
        let (mut known, mut signs) = (Sign::of(value.scale()), Vec::new());
        for (factor, power) in value.factors() {
            signs.push(self.factor_sign(factor)?.power(power));
        }
        signs.iter().filter(|sign| sign.is_strict()).for_each(|sign| known = known.times(*sign));
        let mut signs = signs.into_iter();
        Ok((known, value.partition(|_, _| signs.next().is_some_and(|sign| !sign.is_strict())).0))
    }

    fn recorded(&self, poly: &Poly) -> Sign {
        self.facts.get(poly).map_or(Sign::ANY, |(sign, _)| *sign)
    }

    pub fn factor_sign(&self, factor: &Poly) -> Checked<Sign> {
        if let Some(atom) = factor.as_atom() {
            return self.atom_sign(atom);
        }
        let mut sign = self.recorded(factor);
        if !sign.is_strict() {
            sign = sign.and(self.sign_of_terms(factor)?);
        }
        match &self.approach {
            Some(approach) if !sign.is_strict() => {
                Ok(sign.and(self.eventual_sign(factor, approach)?))
            }
            _ => Ok(sign),
        }
    }

    fn sign_of_terms(&self, poly: &Poly) -> Checked<Sign> {
        let mut sum = Sign::ZERO;
        for (monomial, coefficient) in poly.terms() {
            let mut term = Sign::of(coefficient);
            for (atom, power) in monomial {
                term = term.times(self.atom_sign(atom)?.power(*power as i32));
            }
            sum = sum.plus(term);
        }
        Ok(sum)
    }

    fn atom_sign(&self, atom: &Atom) -> Checked<Sign> {
        work::spend(2)?;
        if let Some(sign) = self.memo.signs.borrow().get(atom) {
            return Ok(*sign);
        }
        let own = match atom.kind() {
            Kind::Radical(radicand, _) => self.sign(radicand)?.and(Sign::NONNEGATIVE),
            Kind::Log(argument) => self.sign(&argument.minus(&Ratio::integer(1))?)?,
            Kind::Exp(_) => Sign::POSITIVE,
            Kind::Switch(_) => Sign::NONNEGATIVE,
            Kind::Sum(_, summand) => {
                let term = self.universal().sign(summand)?;
                term.or(term.plus(term))
            }
            Kind::Symbol(..) | Kind::Sin(_) | Kind::Cos(_) => Sign::ANY,
        };
        let mut sign = own.and(self.recorded(&Poly::atom(atom)));
        if let Some(approach) = self.approach.as_ref().filter(|approach| approach.root == *atom) {
            sign = sign.and(self.eventual_sign(&Poly::atom(atom), approach)?);
        }
        self.memo.signs.borrow_mut().insert(atom.clone(), sign);
        Ok(sign)
    }

    /// Near the end of a root's range, a polynomial in the root, its radicals and its logarithm has
    /// the sign of its dominant term, provided that this term's coefficient is never zero. A sum has
    /// finitely many terms, so one value of the root serves them all.
    fn eventual_sign(&self, poly: &Poly, approach: &Approach) -> Checked<Sign> {
        let root = Ratio::atom(&approach.root);
        let moves = |atom: &Atom| atom.involves(&|own| *own == approach.root);
        let inward = if approach.upper { Sign::NEGATIVE } else { Sign::POSITIVE };
        let shift = approach.end.as_ref().filter(|end| **end != Ratio::integer(0));
        let mut groups = poly.collect(&moves);
        if groups.keys().all(Vec::is_empty) {
            return Ok(Sign::ANY);
        }
        let mut outside = Sign::POSITIVE;
        if let Some(end) = shift {
            // From here on the root's atom stands for its difference from the end.
            if groups.keys().flatten().any(|(atom, _)| *atom != approach.root) {
                return Ok(Sign::ANY);
            }
            let moved = root.plus(end)?;
            let replaced = |atom: &Atom| {
                Ok(if *atom == approach.root { moved.clone() } else { Ratio::atom(atom) })
            };
            let (numerator, below) = Self::map_poly(poly, &replaced)?.expanded()?;
            (groups, outside) = (numerator.collect(&moves), self.sign(&below)?);
        }
        let (towards, root_sign) =
            if approach.end.is_some() { (-1, inward) } else { (1, inward.negated()) };
        let mut terms: Vec<((Rational, u32), Sign, &Poly)> = Vec::new();
        for (monomial, coefficient) in &groups {
            let (mut growth, mut sign) = ((rational(0, 1), 0), outside);
            for (atom, power) in monomial {
                let (degree, own) = match atom.kind() {
                    Kind::Symbol(..) => (rational(towards, 1), root_sign),
                    Kind::Radical(radicand, degree) if *radicand == root => {
                        (rational(towards, i64::from(*degree)), Sign::POSITIVE)
                    }
                    Kind::Log(argument) if *argument == root => {
                        growth.1 += power;
                        (rational(0, 1), Sign::of(&rational(towards, 1)))
                    }
                    _ => return Ok(Sign::ANY),
                };
                growth.0 += degree * rational(i64::from(*power), 1);
                sign = sign.times(own.power(*power as i32));
            }
            terms.push((growth, sign, coefficient));
        }
        terms.sort_by(|a, b| b.0.cmp(&a.0));
        let Some((growth, sign, coefficient)) = terms.first() else { return Ok(Sign::ANY) };
        let sign = sign.times(self.sign(&Ratio::from_poly((*coefficient).clone())?)?);
        Ok(if sign.is_strict() && terms.get(1).is_none_or(|second| second.0 != *growth) {
            sign
        } else {
            Sign::ANY
        })
    }

    /// Files a true fact under the factors of which it says something new.
    pub(super) fn record(&mut self, value: &Ratio, sign: Sign) -> Checked<()> {
        for (factor, power) in value.factors() {
            if power < 0 || sign.implies(Sign::NONZERO) {
                self.record_factor(factor, Sign::NONZERO);
            }
        }
        self.forget_memo();
        let (known, open) = self.split_known(value)?;
        self.is_absurd |= open.as_number().is_some() && sign.and(known).is_absurd();
        let sign = sign.times(known);
        match open.factors().collect::<Vec<_>>()[..] {
            _ if !known.is_strict() => {}
            [] => {}
            [(factor, power)] if power % 2 != 0 || sign == Sign::ZERO => {
                self.record_factor(factor, sign)
            }
            [_] => {}
            _ => {
                let (poly, stated) = cleared(&open)?;
                let sign = sign.and(self.recorded(&poly));
                self.is_absurd |= sign.is_absurd();
                Rc::make_mut(&mut self.facts).insert(poly, (sign, stated));
            }
        }
        self.forget_memo();
        Ok(())
    }

    pub(super) fn record_factor(&mut self, factor: &Poly, sign: Sign) {
        let sign = sign.and(self.recorded(factor));
        self.is_absurd |= sign.is_absurd();
        let stated = Ratio::from_poly(factor.clone());
        if let (Ok(stated), false) = (stated, sign == Sign::ANY) {
            Rc::make_mut(&mut self.facts).insert(factor.clone(), (sign, stated));
        }
    }
}

/// A polynomial with the sign of `value`, and the same in factors. Denominators are not zero, so
/// multiplying by their squares changes no sign.
fn cleared(value: &Ratio) -> Checked<(Poly, Ratio)> {
    let stated = value.over(&value.partition(|_, power| power < 0).0.power(2)?)?;
    let mut poly = Poly::constant(stated.scale().clone());
    for (factor, power) in stated.factors() {
        poly = poly.times(&factor.power(power.unsigned_abs())?)?;
    }
    Ok((poly, stated))
}
