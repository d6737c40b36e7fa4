//! Constructors of expressions, which leave out terms of 0 and factors of 1, and walks over them.

use std::collections::BTreeSet;

use aircomp_kernel::algebra::{Rational, Sign};
use aircomp_model::syntax::{
    Comparator, Comparison, Expr, ExprKind, Function, Name, Number, Operator, Span, Statements,
};
use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

pub fn name(text: &str) -> Name {
    Name { text: text.to_owned(), span: Span::default() }
}

pub fn integer(value: impl Into<BigInt>) -> Expr {
    let value: BigInt = value.into();
    let size = value.abs();
    let literal = Expr::new(ExprKind::Number(Number {
        text: size.to_string(),
        value: size.to_f64().unwrap_or(f64::INFINITY),
    }));
    if value.is_negative() { negated(literal) } else { literal }
}

pub fn number(value: &Rational) -> Expr {
    over(integer(value.numer().clone()), integer(value.denom().clone()))
}

fn is(expr: &Expr, text: &str) -> bool {
    matches!(&expr.kind, ExprKind::Number(number) if number.text == text)
}

pub fn negated(expr: Expr) -> Expr {
    match expr.kind {
        ExprKind::Neg(inner) => *inner,
        _ if is(&expr, "0") => expr,
        _ => Expr::new(ExprKind::Neg(Box::new(expr))),
    }
}

pub fn plus(a: Expr, b: Expr) -> Expr {
    match b.kind {
        _ if is(&a, "0") => b,
        _ if is(&b, "0") => a,
        ExprKind::Neg(b) => Expr::binary(Operator::Sub, a, *b),
        _ => Expr::binary(Operator::Add, a, b),
    }
}

pub fn minus(a: Expr, b: Expr) -> Expr {
    plus(a, negated(b))
}

pub fn times(a: Expr, b: Expr) -> Expr {
    match (&a.kind, &b.kind) {
        (ExprKind::Neg(_), _) => negated(times(negated(a), b)),
        (_, ExprKind::Neg(_)) => negated(times(a, negated(b))),
        _ if is(&a, "1") || is(&b, "0") => b,
        _ if is(&b, "1") || is(&a, "0") => a,
        _ => Expr::binary(Operator::Mul, a, b),
    }
}

pub fn over(a: Expr, b: Expr) -> Expr {
    match &a.kind {
        _ if is(&b, "1") => a,
        ExprKind::Neg(_) => negated(over(negated(a), b)),
        _ => Expr::binary(Operator::Div, a, b),
    }
}

pub fn raised(base: Expr, exponent: Expr) -> Expr {
    if is(&exponent, "1") { base } else { Expr::binary(Operator::Pow, base, exponent) }
}

pub fn call(function: Function, argument: Expr) -> Expr {
    Expr::new(ExprKind::Call(function, Box::new(argument)))
}

pub fn sum(index: &Name, summand: Expr) -> Expr {
    Expr::new(ExprKind::Sum(index.clone(), Box::new(summand)))
}

/// Long sums are added in groups, to keep within the parser's limit on nesting.
pub fn total(terms: impl IntoIterator<Item = Expr>) -> Expr {
    const GROUP: usize = 40;
    let terms: Vec<Expr> = terms.into_iter().collect();
    if terms.len() > GROUP {
        return total(terms.chunks(GROUP).map(|group| total(group.to_vec())).collect::<Vec<_>>());
    }
    terms.into_iter().fold(integer(0), plus)
}

pub fn product(factors: impl IntoIterator<Item = Expr>) -> Expr {
    factors.into_iter().fold(integer(1), times)
}

pub fn compare(left: Expr, comparator: Comparator, right: Expr) -> Comparison {
    Comparison { left, comparator, right }
}

/// The comparison with zero that states a sign, if there is one.
pub fn signed(value: Expr, sign: Sign) -> Option<Comparison> {
    use Comparator::{AtLeast, AtMost, Equal, Greater, Less};
    let comparator =
        [Less, AtMost, Equal, AtLeast, Greater].into_iter().find(|it| Sign::stated_by(*it) == sign);
    Some(compare(value, comparator?, integer(0)))
}

/// Every part of `exprs`, and of the lets and roots that they use.
pub fn reached<'a>(all: &'a Statements, exprs: impl Iterator<Item = &'a Expr>) -> Vec<&'a Expr> {
    let (mut found, mut seen, mut next) = (Vec::from_iter(exprs), BTreeSet::new(), 0);
    while let Some(&expr) = found.get(next) {
        next += 1;
        found.extend(expr.children());
        if let ExprKind::Symbol(symbol) = &expr.kind
            && seen.insert(&symbol.name.text)
        {
            let lets = all.lets.iter().filter(|it| it.symbol.name == symbol.name);
            let roots = all.roots.iter().filter(|it| it.name == symbol.name);
            found.extend(lets.map(|it| &it.value));
            found.extend(roots.flat_map(|it| it.range.limits().chain([&it.left, &it.right])));
        }
    }
    found
}

/// The number of nodes.
pub fn size(expr: &Expr) -> usize {
    1 + expr.children().map(size).sum::<usize>()
}
