//! The short formulas that people read: a normal form in terms of the model's own names.

use std::collections::BTreeMap;

use aircomp_kernel::algebra::{Atom, Ratio, Sign};
use aircomp_kernel::names::{mention, scalar};
use aircomp_model::syntax::{Expr, ExprKind, Operator, Symbol};
use egg::{CostFunction, Extractor, Id, Language, SymbolLang};
use num_traits::Signed;

use super::{Graph, NormalForm, Term, expression, spell};
use crate::algebra::{factored, nested_atoms, one, ratio, varies};
use crate::draft::{Draft, Found};
use crate::exprs::{integer, negated, over, product, raised, size, times, total};

/// How many names may be taken out of one value as factors.
const MOST_NAMES: usize = 3;
const BEAM: usize = 6;

/// Counts nodes, and those inside each leaf.
struct Length;

impl CostFunction<SymbolLang> for Length {
    type Cost = usize;

    fn cost<C: FnMut(Id) -> usize>(&mut self, node: &SymbolLang, mut of: C) -> usize {
        let own = Expr::parse(node.op.as_str()).ok().filter(|_| node.is_leaf());
        node.fold(own.as_ref().map_or(1, size), |sum, child| sum + of(child))
    }
}

/// About the number of nodes that a value has when it is written out.
fn length(value: &Ratio) -> usize {
    let atoms = nested_atoms(value, &|_| true);
    let inners = atoms.iter().filter_map(|atom| atom.inner()).chain([value]);
    let terms = inners.flat_map(Ratio::factors).flat_map(|(factor, _)| factor.terms());
    terms.map(|(monomial, _)| monomial.len().max(1)).sum()
}

/// Powers of names, by their place in the list of names, and what is left of a value without them.
type Split = (Vec<(usize, i32)>, Ratio);

impl Draft {
    /// A short expression with this value. The part that varies stays a polynomial.
    pub fn shorten(&mut self, value: &Ratio, own_names: &[Symbol]) -> Found<Expr> {
        let mut names = self.names_with_values(own_names);
        for argument in value.atoms().iter().filter(|it| it.is_switch()).filter_map(Atom::inner) {
            for side in [argument.clone(), argument.negated()] {
                let part = Expr::binary(Operator::Max, integer(0), self.write(&side)?);
                names.push((part.clone(), factored(&self.context().value(&part)?.ratio)?));
            }
        }
        let (moving, fixed) = value.partition(|factor, _| factor.atoms().iter().any(varies));
        let (poly, below) = moving.expanded()?;
        let mut terms = Vec::new();
        for (monomial, coefficient) in poly.collect(&varies).into_iter().rev() {
            let coefficient = ratio(&coefficient)?.times(&fixed)?;
            let monomial = self.write(&Ratio::monomial(&monomial)?.times(&below)?)?;
            terms.push(times(self.shorten_constant(&coefficient, &names)?, monomial));
        }
        terms.sort_by_key(|term| matches!(term.kind, ExprKind::Neg(_)));
        Ok(total(terms))
    }

    fn names_with_values(&self, own_names: &[Symbol]) -> Vec<(Expr, Ratio)> {
        let model = self.model.statements();
        let defined = model.solutions.iter().chain(&model.lets).map(|it| it.symbol.clone());
        let params = model.params.iter().map(|param| param.symbol.clone());
        let roots = model.roots.iter().map(|root| scalar(&root.name.text));
        let with_value = |symbol: Symbol| {
            let name = mention(&self.with_usual_indices(&symbol).ok()?);
            let value = factored(&self.context().value(&name).ok()?.ratio).ok()?;
            let is_plain = value.as_atom().is_some_and(|atom| atom.inner().is_none());
            (symbol.name.text != "objective" && !is_plain && value.as_number().is_none())
                .then_some((name, value))
        };
        own_names
            .iter()
            .cloned()
            .chain(defined)
            .chain(params)
            .chain(roots)
            .filter_map(with_value)
            .collect()
    }

    fn shorten_constant(&mut self, value: &Ratio, names: &[(Expr, Ratio)]) -> Found<Expr> {
        let value = factored(value)?;
        if value.scale().is_negative() && self.is_evident(&value, Sign::NONPOSITIVE)? {
            return Ok(negated(self.shorten_constant(&value.negated(), names)?));
        }
        let context = self.context().clone();
        let mut graph = Graph::new(NormalForm { context, classes: Some(BTreeMap::new()) });
        let mut add = |expr: &Expr| {
            let mut term = Term::default();
            spell(expr, &mut term);
            graph.add_expr(&term)
        };
        names.iter().for_each(|(name, _)| _ = add(name));
        let (powers, rest) = self.best_split(&value, names)?;
        let side = |sign: i32| {
            let own = powers.iter().filter(move |(_, power)| power * sign > 0);
            own.map(|(at, power)| raised(names[*at].0.clone(), integer(power.abs())))
        };
        let (below, above) = rest.partition(|_, power| power < 0);
        let above = product([self.write(&above)?].into_iter().chain(side(1)));
        let written =
            over(above, product([self.write(&one().over(&below)?)?].into_iter().chain(side(-1))));
        let class = add(&written);
        graph.rebuild();
        let short =
            expression(&Extractor::new(&graph, Length).find_best(class).1).unwrap_or(written);
        let is_same = |short: &Expr| self.context().value(short)?.ratio.minus(&value)?.is_zero();
        if is_same(&short).unwrap_or(false) { Ok(short) } else { self.write(&value) }
    }

    /// A beam search for the powers of names that leave the least behind.
    fn best_split(&self, value: &Ratio, names: &[(Expr, Ratio)]) -> Found<Split> {
        let cost = |(powers, rest): &Split| powers.len() + length(rest);
        let (mut beam, mut best): (Vec<Split>, Split) =
            (vec![(Vec::new(), value.clone())], (Vec::new(), value.clone()));
        for _ in 0..MOST_NAMES {
            let mut next = Vec::new();
            for (powers, rest) in &beam {
                for (at, (_, own)) in names.iter().enumerate() {
                    if own.dims() & !value.dims() != 0 || powers.iter().any(|(used, _)| *used == at)
                    {
                        continue;
                    }
                    let can_divide = self.is_evident(own, Sign::NONZERO)?;
                    for power in [1, 2, -1, -2].into_iter().filter(|power| *power > 0 || can_divide)
                    {
                        let rest = rest.over(&own.power(power)?)?;
                        let poles = rest.partition(|_, power| power < 0).0;
                        let is_pole_safe = |(pole, _)| {
                            self.context()
                                .factor_sign(pole)
                                .is_ok_and(|it| it.implies(Sign::NONZERO))
                        };
                        if poles.factors().all(is_pole_safe) {
                            next.push(([&powers[..], &[(at, power)]].concat(), rest));
                        }
                    }
                }
            }
            next.sort_by_cached_key(cost);
            next.truncate(BEAM);
            if let Some(first) = next.first().filter(|first| cost(first) < cost(&best)) {
                best = first.clone();
            }
            beam = next;
        }
        Ok(best)
    }
}
