//! Splits radicals, logarithms and exponentials into their simplest parts.
//!
//! The kernel's laws are the rewrite rules. One fires only where its result is known to be defined
//! and its guard is known to hold, and egg's explanation becomes the steps of the proof.

use std::sync::LazyLock;

use aircomp_kernel::algebra::{Atom, Kind, Poly, Ratio, Rational, Sign, rational};
use aircomp_kernel::laws::{LAWS, Law};
use aircomp_kernel::step::{Step, parse_comparison};
use aircomp_model::syntax::{Comparator, Expr, ExprKind, Operator};
use egg::{
    ConditionalApplier, CostFunction, ENodeOrVar, Extractor, FlatTerm, Id, Language, Pattern,
    PatternAst, Rewrite, Runner, Subst, SymbolLang,
};
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::{Graph, NormalForm, Term, expression, join, spell};
use crate::algebra::{factored, one, ratio};
use crate::draft::{Draft, Found, Stuck};
use crate::exprs::{compare, integer, number};

/// The laws that take a function apart, read from left to right.
const SPLITTING: [&str; 9] = [
    "power-of-product",
    "power-of-power",
    "power-of-square",
    "log-of-product",
    "log-of-power",
    "log-of-exp",
    "exp-of-sum",
    "exp-of-multiple",
    "exp-of-log",
];
const MOST_NODES: usize = 2_000;

static RULES: LazyLock<Vec<Rewrite<SymbolLang, NormalForm>>> = LazyLock::new(|| {
    LAWS.iter().filter(|law| SPLITTING.contains(&law.name)).filter_map(rule).collect()
});

fn pattern(expr: &Expr) -> PatternAst<SymbolLang> {
    let mut term = Term::default();
    spell(expr, &mut term);
    let is_letter =
        |node: &SymbolLang| node.is_leaf() && node.op.as_str().starts_with(char::is_alphabetic);
    let node = |node: &SymbolLang| match format!("?{}", node.op).parse() {
        Ok(letter) if is_letter(node) => ENodeOrVar::Var(letter),
        _ => ENodeOrVar::ENode(node.clone()),
    };
    term.iter().map(node).collect::<Vec<_>>().into()
}

fn rule(law: &Law) -> Option<Rewrite<SymbolLang, NormalForm>> {
    let statement = parse_comparison(law.statement).ok()?;
    let mut needs = vec![(pattern(&statement.right), Sign::ANY)];
    if let Some(guard) = law.guard {
        let guard = parse_comparison(guard).ok()?;
        needs.push((pattern(&guard.difference()), Sign::stated_by(guard.comparator)));
    }
    let condition = move |graph: &mut Graph, _: Id, letters: &Subst| {
        needs.iter().all(|(pattern, sign)| {
            let value = filled(pattern, pattern.root(), graph, letters)
                .and_then(|expr| graph.analysis.context.value(&expr).ok());
            value.is_some_and(|value| value.sign.implies(*sign))
        })
    };
    let applier =
        ConditionalApplier { condition, applier: Pattern::new(pattern(&statement.right)) };
    Rewrite::new(law.name, Pattern::new(pattern(&statement.left)), applier).ok()
}

fn filled(
    pattern: &PatternAst<SymbolLang>,
    at: Id,
    graph: &Graph,
    letters: &Subst,
) -> Option<Expr> {
    match &pattern[at] {
        ENodeOrVar::Var(letter) => graph[*letters.get(*letter)?].data.written.clone(),
        ENodeOrVar::ENode(node) => join(node, |child| filled(pattern, child, graph, letters)),
    }
}

/// Counts nodes, and charges a function heavily for each node under it.
struct Depth;

impl CostFunction<SymbolLang> for Depth {
    /// The charge, then the number of nodes.
    type Cost = (usize, usize);

    fn cost<C: FnMut(Id) -> Self::Cost>(&mut self, node: &SymbolLang, mut of: C) -> Self::Cost {
        let (charge, nodes) =
            node.children().iter().map(|it| of(*it)).fold((0, 1), |a, b| (a.0 + b.0, a.1 + b.1));
        let under = match (node.op.as_str(), node.children()) {
            ("log" | "exp", [argument]) => 2 * of(*argument).1.pow(3),
            ("^", [base, _]) => of(*base).1.pow(3),
            _ => 0,
        };
        (charge + under, nodes)
    }
}

/// The instances of laws that lead from a term to its simplest equal.
fn derivation(analysis: NormalForm, term: &Term) -> Option<Vec<Step>> {
    let runner = Runner::<_, _, ()>::new(analysis).with_explanations_enabled();
    let runner = runner.with_node_limit(MOST_NODES).with_time_limit(std::time::Duration::MAX);
    let mut runner = runner.with_expr(term).run(RULES.iter());
    let (_, simplest) = Extractor::new(&runner.egraph, Depth).find_best(runner.roots[0]);
    let mut explanation = runner.explain_equivalence(term, &simplest);
    explanation
        .make_flat_explanation()
        .windows(2)
        .map(|pair| instance(&pair[0], &pair[1]))
        .collect()
}

fn instance(before: &FlatTerm<SymbolLang>, after: &FlatTerm<SymbolLang>) -> Option<Step> {
    let (law, left, right) = match (after.forward_rule, after.backward_rule) {
        (Some(law), _) => (law, before, after),
        (_, Some(law)) => (law, after, before),
        _ => return before.children.iter().zip(&after.children).find_map(|(a, b)| instance(a, b)),
    };
    let [left, right] = [left, right].map(|side| expression(&side.get_recexpr()));
    Some(Step::Law(law.to_string(), compare(left?, Comparator::Equal, right?)))
}

fn leaf(term: &mut Term, expr: &Expr) -> Id {
    term.add(SymbolLang::leaf(expr.to_string()))
}

fn node(term: &mut Term, head: &str, children: &[Id]) -> Id {
    term.add(SymbolLang::new(head, children.to_vec()))
}

fn raised(term: &mut Term, base: Id, exponent: &Rational) -> Id {
    if exponent.is_one() {
        return base;
    }
    let exponent = leaf(term, &number(exponent));
    node(term, "^", &[base, exponent])
}

impl Draft {
    pub fn rewrite_by_laws(&mut self, atom: &Atom) -> Found<()> {
        let mut term = Term::default();
        let head = match atom.kind() {
            Kind::Radical(radicand, degree) => {
                let base = self.spell_product(radicand, false, &mut term)?;
                raised(&mut term, base, &rational(1, (*degree).into()))
            }
            Kind::Log(argument) => {
                let argument = self.spell_product(argument, true, &mut term)?;
                node(&mut term, "log", &[argument])
            }
            Kind::Exp(argument) => {
                let argument = self.spell_terms(argument, &mut term)?;
                node(&mut term, "exp", &[argument])
            }
            _ => return Ok(()),
        };
        if term.len() > term[head].len() + 1 {
            let analysis = NormalForm { context: self.context().clone(), classes: None };
            let spelt = expression(&term).ok_or(Stuck::NoWay)?;
            self.identify(atom, spelt)?;
            derivation(analysis, &term)
                .ok_or(Stuck::NoWay)?
                .into_iter()
                .try_for_each(|it| self.take(it))?;
        }
        self.unite_degrees(atom)
    }

    /// An argument in other factors makes another atom, which a law then has to tie to this one.
    fn identify(&mut self, atom: &Atom, spelt: Expr) -> Found<()> {
        let value = self.meeting_needs(|proof| proof.context().value(&spelt))?.ratio;
        let (Some(own), Some(other)) = (atom.inner(), value.as_atom().and_then(Atom::inner)) else {
            return Ok(());
        };
        if own != other && value != Ratio::atom(atom) {
            let (argument, mut left) = (Box::new(self.write(own)?), spelt.clone());
            let law = match &mut left.kind {
                ExprKind::Call(function, inner) => (format!("same-{}", function.name()), inner),
                ExprKind::Binary(_, base, _) => ("same-power".to_owned(), base),
                _ => return Err(Stuck::NoWay),
            };
            *law.1 = argument;
            self.take(Step::Law(law.0, compare(left, Comparator::Equal, spelt)))?;
        }
        Ok(())
    }

    /// The argument as a product of powers, each of a base whose sign is known if it can be.
    fn spell_product(&mut self, argument: &Ratio, of_log: bool, term: &mut Term) -> Found<Id> {
        let argument = factored(argument)?;
        let signs = if of_log {
            [Sign::POSITIVE, Sign::NEGATIVE]
        } else {
            [Sign::NONNEGATIVE, Sign::NONPOSITIVE]
        };
        let (mut parts, mut rest) =
            (Vec::new(), Ratio::integer(if argument.scale().is_negative() { -1 } else { 1 }));
        for (prime, power) in primes(argument.scale()) {
            let base = leaf(term, &integer(prime));
            parts.push(raised(term, base, &rational(power, 1)));
        }
        for (factor, power) in argument.factors() {
            let mut base = ratio(factor)?;
            let is_switch = factor.as_atom().is_some_and(Atom::is_switch);
            match self.one_of(&base, &signs) {
                Err(Stuck::OutOfTime) => return Err(Stuck::OutOfTime),
                Ok(sign) if !is_switch => {
                    let unit = Ratio::integer(if sign == signs[0] { 1 } else { -1 });
                    (base, rest) = (base.times(&unit)?, rest.times(&unit.power(power)?)?);
                    let base = self.spell_base(&base, of_log, term)?;
                    parts.push(raised(term, base, &rational(power.into(), 1)));
                }
                _ if power % 2 == 0 && !of_log => {
                    let base = leaf(term, &self.write(&base)?);
                    let square = raised(term, base, &rational(2, 1));
                    parts.push(raised(term, square, &rational((power / 2).into(), 1)));
                }
                _ => rest = rest.times(&base.power(power)?)?,
            }
        }
        if rest != one() {
            self.one_of(&rest, &signs[..1])?;
            parts.push(leaf(term, &self.write(&rest)?));
        }
        parts.into_iter().reduce(|a, b| node(term, "*", &[a, b])).ok_or(Stuck::NoWay)
    }

    fn spell_base(&mut self, base: &Ratio, of_log: bool, term: &mut Term) -> Found<Id> {
        Ok(match base.as_atom().filter(|_| base.scale().is_one()).map(Atom::kind) {
            Some(Kind::Radical(radicand, degree)) => {
                let radicand = leaf(term, &self.write(radicand)?);
                raised(term, radicand, &rational(1, (*degree).into()))
            }
            Some(Kind::Exp(argument)) if of_log => {
                let argument = leaf(term, &self.write(argument)?);
                node(term, "exp", &[argument])
            }
            _ => leaf(term, &self.write(base)?),
        })
    }

    /// The argument as a sum of small multiples.
    fn spell_terms(&mut self, argument: &Ratio, term: &mut Term) -> Found<Id> {
        let (poly, below) = argument.expanded()?;
        let mut parts = Vec::new();
        for (monomial, coefficient) in poly.terms() {
            let whole = ratio(&Poly::term(monomial.clone(), coefficient.clone()))?.times(&below)?;
            let is_small = |it: &Rational| {
                it.numer().abs() <= BigInt::from(50) && *it.denom() <= BigInt::from(12)
            };
            let multiple = Some(whole.scale().clone()).filter(is_small).unwrap_or(rational(1, 1));
            let rest = whole.over(&Ratio::number(multiple.clone()))?;
            let multiple = (!multiple.is_one()).then(|| leaf(term, &number(&multiple)));
            let rest = match rest.as_atom().filter(|_| rest.scale().is_one()).map(Atom::kind) {
                Some(Kind::Log(inner)) => {
                    let inner = leaf(term, &self.write(inner)?);
                    node(term, "log", &[inner])
                }
                _ => leaf(term, &self.write(&rest)?),
            };
            parts.push(multiple.map_or(rest, |multiple| node(term, "*", &[multiple, rest])));
        }
        parts.into_iter().reduce(|a, b| node(term, "+", &[a, b])).ok_or(Stuck::NoWay)
    }

    /// Writes two radicals of one radicand as powers of a third.
    fn unite_degrees(&mut self, atom: &Atom) -> Found<()> {
        let Kind::Radical(radicand, degree) = atom.kind() else { return Ok(()) };
        let degree_of = |other: &Atom| match other.kind() {
            Kind::Radical(own, degree) if own == radicand => {
                Some((other.clone(), i64::from(*degree)))
            }
            _ => None,
        };
        let radicals: Vec<(Atom, i64)> = self.settled().filter_map(degree_of).collect();
        let divides = |multiple: &i64| radicals.iter().all(|(_, own)| multiple % own == 0);
        let common = (i64::from(*degree)..=64).find(divides).ok_or(Stuck::NoWay)?;
        for (radical, own) in radicals.into_iter().filter(|(_, own)| *own != common) {
            let (base, [b, c]) =
                (self.write(radicand)?, [number(&rational(1, common)), integer(common / own)]);
            let power = |base: Expr, exponent: Expr| Expr::binary(Operator::Pow, base, exponent);
            let left = power(power(base.clone(), b.clone()), c.clone());
            let law =
                compare(left, Comparator::Equal, power(base, Expr::binary(Operator::Mul, b, c)));
            self.take(Step::Law("power-of-power".to_owned(), law.clone()))?;
            let quantity = self.write_atom(&radical)?;
            self.take(Step::Eliminate(quantity, law))?;
        }
        Ok(())
    }
}

/// The small primes of a number's size, and what is left, each with its exponent.
fn primes(number: &Rational) -> Vec<(BigInt, i64)> {
    let mut found = Vec::new();
    for (part, unit) in [(number.numer(), 1), (number.denom(), -1)] {
        let mut rest = part.abs();
        for prime in 2..1000 {
            let mut power = 0;
            while !rest.is_zero() && (&rest % BigInt::from(prime)).is_zero() {
                (rest, power) = (rest / prime, power + unit);
            }
            found.extend((power != 0).then(|| (BigInt::from(prime), power)));
        }
        found.extend((!rest.is_one()).then_some((rest, unit)));
    }
    found
}
