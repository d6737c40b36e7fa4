//! The sign of a combination of sums, from the sign of each term of one merged sum.

use aircomp_kernel::algebra::{Atom, Dims, Kind, Poly, Ratio, Sign};
use aircomp_kernel::fault::Checked;
use aircomp_kernel::step::Step;
use aircomp_model::syntax::{Expr, Operator};

use crate::algebra::{one, quotient, ratio, zero};
use crate::draft::{Draft, Found, Stuck};
use crate::exprs::{plus, sum};

/// A summand and a rest, such that the polynomial is the sum plus the rest. In each term, `pick`
/// chooses which of the sums is opened.
fn opened(poly: &Poly, dim: Dims, pick: impl Fn(&[&Atom]) -> usize) -> Checked<(Ratio, Ratio)> {
    let is_own = |atom: &Atom| matches!(atom.kind(), Kind::Sum(own, _) if *own == dim);
    let (mut summand, mut rest) = (zero(), zero());
    for (monomial, coefficient) in poly.collect(&is_own) {
        let term = ratio(&coefficient)?.times(&Ratio::monomial(&monomial)?)?;
        let sums: Vec<&Atom> = monomial.iter().map(|(atom, _)| atom).collect();
        match sums.get(pick(&sums)).and_then(|atom| Some((atom, atom.inner()?))) {
            Some((atom, inner)) => {
                summand = summand.plus(&term.over(&Ratio::atom(atom))?.times(inner)?)?
            }
            None => rest = rest.plus(&term)?,
        }
    }
    Ok((summand, rest))
}

impl Draft {
    pub(super) fn by_merging(&mut self, poly: &Poly, sign: Sign) -> Found<()> {
        let value = ratio(poly)?;
        let mut ways = Vec::new();
        for dim in (0..Dims::BITS).map(|bit| 1 << bit).filter(|dim| value.dims() & dim == 0) {
            for last in [false, true] {
                let parts =
                    opened(poly, dim, |sums| if last { sums.len().saturating_sub(1) } else { 0 })?;
                if parts.0 != zero() && !self.context().is_particular() {
                    ways.extend(self.spreads(dim, parts)?.into_iter().map(|way| (dim, way)));
                }
            }
        }
        let mut tried = Vec::new();
        for way in ways {
            let (dim, (summand, rest)) = &way;
            if tried.contains(&way)
                || self.is_denied(rest, sign.or(Sign::ZERO))
                || self.is_denied(summand, sign)
            {
                continue;
            }
            if self.attempt(|draft| draft.by_terms(&value, sign, *dim, summand, rest))? {
                return Ok(());
            }
            tried.push(way);
        }
        Err(Stuck::NoWay)
    }

    /// Ways to deal with the rest: leave it, share it equally, or share it as another sum's terms.
    fn spreads(&self, dim: Dims, (summand, rest): (Ratio, Ratio)) -> Found<Vec<(Ratio, Ratio)>> {
        let mut ways = vec![(summand.clone(), rest.clone())];
        for share in [one()].into_iter().chain(self.basis(dim)).filter(|_| rest != zero()) {
            let whole = self.context().sum(dim, &share)?;
            if whole.dims() & !rest.dims() == 0 && self.is_evident(&whole, Sign::NONZERO)? {
                ways.push((summand.plus(&rest.times(&share)?.over(&whole)?)?, zero()));
            }
        }
        if let Some(even) = self.evened_at_limit(dim, &summand, &rest)? {
            ways.insert(0, (even, zero()));
        }
        Ok(ways)
    }

    fn by_terms(
        &mut self,
        value: &Ratio,
        sign: Sign,
        dim: Dims,
        summand: &Ratio,
        rest: &Ratio,
    ) -> Found<()> {
        let weak = sign.or(Sign::ZERO);
        let is_strict = sign.is_strict()
            && (self.attempt(|draft| draft.prove(rest, sign))?
                || self.attempt(|draft| draft.prove(summand, sign))?);
        self.prove(rest, weak)?;
        self.prove(summand, weak)?;
        let summand = self.context().refresh(summand)?;
        if sign.is_strict() && !is_strict {
            self.by_support(dim, &summand)?;
        }
        let rest = self.context().refresh(rest)?;
        let since = plus(self.write_sum(dim, &summand)?, self.write(&rest)?);
        self.conclude(value, sign, since)
    }

    /// Terms that are not negative have a positive sum if their products with something have a sum
    /// that is not zero.
    fn by_support(&mut self, dim: Dims, summand: &Ratio) -> Found<()> {
        let mut others = self.basis(dim);
        let size = self.context().refresh(&self.context().names().size(dim))?;
        for (fact, _) in self.context().facts().filter(|(_, sign)| sign.implies(Sign::NONZERO)) {
            let (terms, rest) = opened(fact, dim, |_| 0)?;
            if terms != zero() && ratio(fact)?.dims() & dim == 0 {
                others.push(terms.plus(&rest.over(&size)?)?);
            }
        }
        for other in others {
            let multiple = quotient(self.context(), &other, summand)?;
            if !summand.times(&multiple)?.minus(&other)?.is_zero()? {
                continue;
            }
            let cite = |draft: &mut Self| {
                let product =
                    Expr::binary(Operator::Mul, draft.write(summand)?, draft.write(&multiple)?);
                let known = sum(&draft.index(dim)?, product);
                let total = draft.write_sum(dim, summand)?;
                draft.evaluate(&total)?;
                if !draft.evaluate(&known)?.sign.implies(Sign::NONZERO) {
                    return Err(Stuck::NoWay);
                }
                draft.apply(Step::Support(known))
            };
            if self.attempt(cite)? {
                return Ok(());
            }
        }
        Err(Stuck::NoWay)
    }
}
