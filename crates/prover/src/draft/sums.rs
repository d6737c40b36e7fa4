//! Sums for every K: each new sum is a combination of the earlier ones, or joins them in the basis.

use aircomp_kernel::algebra::{Atom, Dims, Ratio, Sign};
use aircomp_kernel::step::Step;
use aircomp_model::syntax::{Comparator, Expr, ExprKind};

use super::{Draft, Found, Stuck};
use crate::algebra::{combination, factored, is_sum, one, ratio, with_atom, zero};
use crate::exprs::{compare, size, times, total};

impl Draft {
    /// The summands of the basis for one size, in terms of the atoms that are in use now.
    pub fn basis(&self, dim: Dims) -> Vec<Ratio> {
        let own = self.notes.basis.iter().filter(|(own, _)| *own == dim);
        let universal = self.context().universal();
        let indexed = |summand: Ratio| {
            summand.partition(|factor, _| factor.atoms().iter().any(|it| it.dims() & dim != 0)).0
        };
        own.filter_map(|(_, summand)| universal.refresh(summand).ok()).map(indexed).collect()
    }

    pub(super) fn relate(&mut self, atom: &Atom, dim: Dims, summand: &Ratio) -> Found<()> {
        let mut basis = self.basis(dim);
        basis.retain(|other| other != summand && *other != one());
        basis.insert(0, one());
        let members: Vec<Ratio> = basis.iter().map(factored).collect::<Result<_, _>>()?;
        let found = combination(&factored(summand)?, &members, &|it| it.dims() & dim != 0)?;
        if let Some(weights) = &found
            && self.attempt(|draft| draft.state_relation(dim, summand, &one(), weights, &basis))?
            && self.context().refresh(&Ratio::atom(atom))? != Ratio::atom(atom)
        {
            return Ok(());
        }
        if !self.basis(dim).contains(summand) {
            self.notes.basis.push((dim, summand.clone()));
        }
        // A weight's denominator may vanish, and the relation is still true without it.
        if let Some(weights) = found {
            let mut common = one();
            for weight in &weights {
                for (pole, power) in
                    weight.times(&common)?.factors().filter(|(_, power)| *power < 0)
                {
                    common = common.times(&ratio(pole)?.power(-power)?)?;
                }
            }
            self.attempt(|draft| {
                draft.state_relation(dim, summand, &common, &weights, &basis)?;
                draft.use_equations()
            })?;
        }
        Ok(())
    }

    /// Restates a sum with a switch of the basis, in place of another with the same threshold.
    pub(super) fn unite_switches(&mut self, dim: Dims, summand: &Ratio) -> Found<()> {
        let own_switches = |value: &Ratio| value.atoms().into_iter().filter(Atom::is_switch);
        let usual: Vec<Atom> = self.basis(dim).iter().flat_map(own_switches).collect();
        let mut restated = summand.clone();
        for switch in own_switches(summand).filter(|it| !usual.contains(it)) {
            for twin in usual.iter().map(Ratio::atom) {
                for twin in [one().minus(&twin)?, twin] {
                    if self.seen(&twin.minus(&Ratio::atom(&switch))?) == Some(Sign::ZERO) {
                        restated = with_atom(&restated, &switch, &twin)?;
                    }
                }
            }
        }
        if restated == *summand {
            return Err(Stuck::NoWay);
        }
        let gap = summand.minus(&restated)?;
        self.one_of(&gap, &[Sign::ZERO])?;
        let [left, right, since] = [summand, &restated, &gap].map(|it| self.write_sum(dim, it));
        let (fact, over) = (compare(left?, Comparator::Equal, right?), Some(self.index(dim)?.text));
        self.take(Step::Have { fact, since: Some(since?), over })
    }

    pub(super) fn note_sums(&mut self, expr: &Expr) {
        if !matches!(expr.kind, ExprKind::Sum(..)) {
            return expr.children().for_each(|child| self.note_sums(child));
        }
        let Ok(value) = self.context().value(expr) else { return };
        let is_new = |atom: &Atom| is_sum(atom) && !self.notes.settled.contains(atom);
        if let Some(atom) = value.ratio.atoms().into_iter().rev().find(is_new) {
            self.notes.spelt.entry(atom).or_insert_with(|| expr.clone());
        }
    }

    fn shortest_sum(&mut self, dim: Dims, summand: &Ratio) -> Found<Expr> {
        let (plain, value) = (self.write_sum(dim, summand)?, self.context().sum(dim, summand)?);
        let spelt = value.as_atom().and_then(|atom| self.notes.spelt.get(atom)).cloned();
        let Some(spelt) =
            spelt.filter(|spelt| size(spelt) < size(&plain) && spelt.free_indices().is_empty())
        else {
            return Ok(plain);
        };
        let multiple = self.context().value(&spelt)?.ratio.over(&value)?;
        let has_same_index = matches!((&spelt.kind, &plain.kind), (ExprKind::Sum(a, _), ExprKind::Sum(b, _)) if a == b);
        if !has_same_index
            || !self.is_evident(&multiple, Sign::NONZERO)?
            || !multiple.atoms().is_disjoint(&value.atoms())
        {
            return Ok(plain);
        }
        Ok(times(self.write(&multiple.power(-1)?)?, spelt))
    }

    fn state_relation(
        &mut self,
        dim: Dims,
        summand: &Ratio,
        multiple: &Ratio,
        weights: &[Ratio],
        basis: &[Ratio],
    ) -> Found<()> {
        let mut terms = Vec::new();
        for (weight, member) in weights.iter().zip(basis).filter(|(weight, _)| **weight != zero()) {
            let weight = weight.times(multiple)?;
            // The kernel would open a sum in the last factor of a term, unless a sum follows it.
            terms.push(match *member == one() && !weight.atoms().iter().any(is_sum) {
                true => self.write(&weight.times(&self.context().names().size(dim))?)?,
                false => times(self.write(&weight)?, self.shortest_sum(dim, member)?),
            });
        }
        let left = times(self.write(multiple)?, self.shortest_sum(dim, summand)?);
        let fact = compare(left, Comparator::Equal, total(terms));
        self.take(Step::Have { fact, since: None, over: Some(self.index(dim)?.text) })
    }
}
