//! Global optimality: at any feasible point the objective is at least the Lagrangian, and the
//! Lagrangian is at least the value of the closed form.

use aircomp_kernel::algebra::Sign;
use aircomp_kernel::names::mention;
use aircomp_kernel::proof::{cost, rows};
use aircomp_kernel::step::{Obligation, Step};
use aircomp_model::syntax::{Comparator, Comparison, Expr};

use super::Multiplier;
use crate::algebra::{switches, varies};
use crate::draft::{Draft, Found, Stuck};
use crate::exprs::{compare, minus, negated, plus, sum, times, total};

type Route<'a> = &'a dyn Fn(&mut Draft) -> Found<()>;

impl Draft {
    pub(super) fn show_global(&mut self, multipliers: &[Multiplier]) -> Found<()> {
        self.take(Step::Show(Obligation::Global))?;
        let routes: [Route; 3] = [
            &|draft| draft.by_lagrangian(multipliers),
            &|draft| draft.by_surrogates(multipliers),
            // With a duality gap, the constraints may still serve as facts.
            &|draft| draft.settle_facts().and_then(|()| draft.use_equations()),
        ];
        let mut first = None;
        for route in routes {
            match self.tentatively(|draft| route(draft).and_then(|()| draft.close())) {
                Err(Stuck::NoWay) => {}
                Err(stuck @ Stuck::At(_)) => _ = first.get_or_insert(stuck),
                outcome => return outcome,
            }
        }
        Err(first.unwrap_or(Stuck::NoWay))
    }

    fn by_lagrangian(&mut self, multipliers: &[Multiplier]) -> Found<()> {
        let best = cost(self.model.statements())?;
        let (any, mut slacks) = (self.context().names().at_any(&best), Vec::new());
        for row in rows(self.model.statements()) {
            let Some(multiplier) = multipliers.iter().find(|it| it.limit == row.limit) else {
                continue;
            };
            let slack = negated(self.context().names().at_any(&row.excess));
            let term = times(mention(&multiplier.symbol), slack);
            slacks.push(row.symbol.indices.iter().rev().fold(term, |term, index| sum(index, term)));
        }
        if slacks.is_empty() {
            return self.bound_below(compare(any, Comparator::AtLeast, best));
        }
        let lagrangian = mention(&self.define("lagrangian", 0, self.proof.lagrangian()?)?);
        self.have(compare(any.clone(), Comparator::AtLeast, lagrangian.clone()), total(slacks))?;
        self.bound_below(compare(lagrangian.clone(), Comparator::AtLeast, best.clone()))?;
        let since: Expr =
            plus(minus(any.clone(), lagrangian.clone()), minus(lagrangian, best.clone()));
        self.have(compare(any, Comparator::AtLeast, best), since)
    }

    /// Shows that a function of the arbitrary point is nowhere below its value at the closed form.
    pub(super) fn bound_below(&mut self, fact: Comparison) -> Found<()> {
        let gap = self.evaluate(&fact.difference())?;
        if let Some(switch) =
            switches(&gap.ratio).into_iter().find(|it| it.dims() == 0 && !varies(it))
        {
            return self
                .in_each_case(&switch, fact.clone(), &|draft| draft.bound_below(fact.clone()));
        }
        if gap.sign.implies(Sign::NONNEGATIVE) {
            return Ok(());
        }
        let (terms, rest) = self.minorize(&gap.ratio, 0)?;
        self.establish(
            "the Lagrangian at the closed form less the value there",
            &rest,
            Sign::ZERO,
        )?;
        let rest = self.context().refresh(&rest)?;
        let rest = self.write(&rest)?;
        self.have(fact, plus(total(terms), rest))
    }
}
