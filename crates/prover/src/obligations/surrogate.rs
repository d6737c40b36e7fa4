//! Global optimality of a problem that is well behaved only when it is written another way.
//!
//! A limit on a norm is one on its square, a limit on a quotient is one on a difference, and the
//! least logarithm is that of the least argument. Each surrogate has the slope of the original at the
//! closed form, so the multipliers stay the same.

use aircomp_kernel::algebra::{Atom, Kind, Ratio, Sign};
use aircomp_kernel::names::mention;
use aircomp_kernel::proof::{cost, rows};
use aircomp_model::syntax::Comparator;

use super::Multiplier;
use crate::algebra::{coefficients, factored, one, ratio, switches, varies, with_atom};
use crate::draft::{Draft, Found, Stuck};
use crate::exprs::{compare, integer, minus, negated, plus, sum, times, total};

impl Draft {
    pub(super) fn by_surrogates(&mut self, multipliers: &[Multiplier]) -> Found<()> {
        let best = cost(self.model.statements())?;
        let names = self.context().names().clone();
        let gap = self.evaluate(&minus(names.at_any(&best), best))?.ratio;
        let surrogate = self.surrogate(&gap)?;
        let (mut is_new, mut slacks) = (surrogate != gap, Vec::new());
        let gap = self.write(&surrogate)?;
        for row in rows(self.model.statements()) {
            let Some(multiplier) = multipliers.iter().find(|it| it.limit == row.limit) else {
                continue;
            };
            let slack = self.evaluate(&negated(names.at_any(&row.excess)))?.ratio;
            let surrogate = self.surrogate(&slack)?;
            is_new |= surrogate != slack;
            self.prove(&surrogate, if row.is_equality() { Sign::ZERO } else { Sign::NONNEGATIVE })?;
            let symbol = self.with_usual_indices(&multiplier.symbol)?;
            let term = times(mention(&symbol), self.write(&self.context().refresh(&surrogate)?)?);
            slacks.push(symbol.indices.iter().rev().fold(term, |term, index| sum(index, term)));
        }
        if !is_new {
            return Err(Stuck::NoWay);
        }
        let (slacks, at_least_zero) =
            (total(slacks), |it| compare(it, Comparator::AtLeast, integer(0)));
        let excess = minus(gap.clone(), slacks.clone());
        self.bound_below(at_least_zero(excess.clone()))?;
        self.have(at_least_zero(gap), plus(excess, slacks))
    }

    /// A simpler function that is likely to be non-negative where this one is.
    fn surrogate(&mut self, value: &Ratio) -> Found<Ratio> {
        let mut value = value.clone();
        // A convex kink lies above the piece on which the closed form is.
        for switch in switches(&value).into_iter().filter(varies) {
            let there = self.at_closed_form(&Ratio::atom(&switch), 0)?;
            value = with_atom(&value, &switch, &there)?;
        }
        if let Some(plain) = self.without_outer_function(&value)? {
            value = self.settle(&plain)?;
        }
        let poles =
            value.partition(|factor, power| power < 0 && factor.atoms().iter().any(varies)).0;
        let there = self.at_closed_form(&poles, 0)?;
        Ok(value.times(&factored(&there)?)?.over(&poles)?)
    }

    /// For a·√x + c, or multiples of logarithms plus c, the same comparison of the arguments.
    fn without_outer_function(&mut self, value: &Ratio) -> Found<Option<Ratio>> {
        let (poly, below) = value.expanded()?;
        let moving: Vec<Atom> = poly.atoms().into_iter().filter(varies).collect();
        if let [radical] = &moving[..]
            && let (Kind::Radical(radicand, 2), [c, a]) =
                (radical.kind(), &coefficients(&poly, radical)[..])
            && !c.is_zero()
        {
            let (a, c) = (ratio(a)?, ratio(c)?);
            let squared = a.power(2)?.times(radicand)?.minus(&c.power(2)?)?;
            return Ok(Some(squared.over(&c.times(&Ratio::integer(-2))?)?.times(&below)?));
        }
        let (mut argument, mut unit) = (one(), None);
        for atom in &moving {
            let (Kind::Log(inner), [_, weight]) = (atom.kind(), &coefficients(&poly, atom)[..])
            else {
                return Ok(None);
            };
            let weight = ratio(weight)?;
            let multiple = weight.over(unit.get_or_insert_with(|| weight.clone()))?;
            let Some(power) =
                [1, -1].into_iter().find(|it| multiple == Ratio::integer((*it).into()))
            else {
                return Ok(None);
            };
            argument = argument.times(&inner.power(power)?)?;
        }
        let Some(unit) = unit.filter(|unit| !unit.involves(&varies)) else { return Ok(None) };
        let growth = argument.over(&self.at_closed_form(&argument, 0)?)?.minus(&one())?;
        Ok(Some(unit.times(&below)?.times(&growth)?))
    }
}
