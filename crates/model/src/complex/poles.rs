//! The magnitude of a complex quotient, where a division by zero counts as infinite.
//!
//! Each part of 1/h is 0/0 at h = 0, while its magnitude is infinite, as that of a real quotient is.
//! So under `min` and `max`, and in bounds, |a/b|² is written as |a|²/|b|².

use std::collections::{HashMap, HashSet};

use super::domain::natural;
use super::parts::{At, HIGHEST_POWER, Parts, Splitter};
use crate::error::Flaw;
use crate::syntax::{
    Assertion, Complex, Definition, Expr, ExprKind, Function, Name, Operator, Statements, Symbol,
};

pub(super) struct Poles {
    /// The lets that are quotients.
    quotients: HashMap<String, Definition>,
    /// The lets that a bound, a `min` or a `max` uses.
    clamped: HashSet<String>,
}

struct Fraction {
    above: Parts,
    /// Kept apart, so that each is still seen not to vanish.
    divisors: Vec<Parts>,
}

impl Poles {
    pub fn new(all: &Statements) -> Self {
        let lets: HashMap<_, _> =
            all.lets.iter().map(|it| (it.symbol.name.text.as_str(), &it.value)).collect();
        let bounds = all.vars.iter().flat_map(|it| it.range.limits()).map(|it| (it, true));
        let mut pending: Vec<_> = formulas(all).map(|it| (it, false)).chain(bounds).collect();
        let mut clamped = HashSet::new();
        while let Some((expr, is_clamped)) = pending.pop() {
            if let ExprKind::Symbol(Symbol { name, .. }) = &expr.kind
                && let Some(value) = lets.get(name.text.as_str()).filter(|_| is_clamped)
                && clamped.insert(name.text.clone())
            {
                pending.push((value, true));
            }
            let clamps = matches!(expr.kind, ExprKind::Binary(Operator::Min | Operator::Max, ..));
            pending.extend(expr.children().map(|it| (it, is_clamped || clamps)));
        }
        Self { quotients: HashMap::new(), clamped }
    }

    /// Takes a `let`, after every one that it uses.
    pub fn add_let(&mut self, definition: &Definition) {
        if self.is_quotient(&definition.value) {
            self.quotients.insert(definition.symbol.name.text.clone(), definition.clone());
        }
    }

    pub fn is_clamped(&self, name: &str) -> bool {
        self.clamped.contains(name)
    }

    /// Whether a division is reached by arithmetic and conjugation alone.
    pub fn is_quotient(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Binary(Operator::Div, ..) => true,
            ExprKind::Symbol(symbol) => self.quotients.contains_key(&symbol.name.text),
            ExprKind::Binary(Operator::Pow, base, _) => self.is_quotient(base),
            ExprKind::Binary(Operator::Add | Operator::Sub | Operator::Mul, ..)
            | ExprKind::Call(Function::Complex(Complex::Conj), _)
            | ExprKind::Neg(_) => expr.children().any(|it| self.is_quotient(it)),
            _ => false,
        }
    }

    /// The definition of a quotient, at the subscripts of this use, unless one is repeated.
    fn written_out(&self, used: &Symbol) -> Option<Expr> {
        let Definition { symbol, value } = self.quotients.get(&used.name.text)?;
        let (mut value, mut own) = (value.clone(), symbol.indices.clone());
        for (at, wanted) in used.indices.iter().enumerate() {
            // Exchanging two names everywhere cannot capture an index, as renaming one could.
            let pair = [own[at].clone(), wanted.clone()];
            own.iter_mut().for_each(|index| exchange(index, &pair));
            exchange_in(&mut value, &pair);
        }
        (own == used.indices).then_some(value)
    }
}

impl Splitter<'_> {
    /// The squared magnitude of a quotient.
    pub(super) fn abs2_of_quotient(&mut self, at: At, expr: &Expr) -> Result<Expr, Flaw> {
        let Fraction { above, divisors } = self.fraction(expr)?;
        let squares = divisors.into_iter().map(|it| at.abs2(it));
        let below = squares.reduce(|all, it| at.binary(Operator::Mul, all, it));
        Ok(below.into_iter().fold(at.abs2(above), |above, it| at.binary(Operator::Div, above, it)))
    }

    fn fraction(&mut self, expr: &Expr) -> Result<Fraction, Flaw> {
        let (at, poles) = (At(expr.span), &self.forms.poles);
        self.spend(at, 1)?;
        if !poles.is_quotient(expr) {
            return self.undivided(expr);
        }
        match &expr.kind {
            ExprKind::Symbol(symbol) => match poles.written_out(symbol) {
                Some(value) => self.fraction(&value),
                None => self.undivided(expr),
            },
            ExprKind::Neg(inner) => {
                let Fraction { above, divisors } = self.fraction(inner)?;
                Ok(Fraction { above: above.map(|it| at.negated(it)), divisors })
            }
            ExprKind::Call(_, inner) => {
                let Fraction { above, divisors } = self.fraction(inner)?;
                let divisors = divisors.into_iter().map(|it| at.conjugate(it)).collect();
                Ok(Fraction { above: at.conjugate(above), divisors })
            }
            ExprKind::Binary(Operator::Div, above, below) => {
                let mut fraction = self.fraction(above)?;
                fraction.divisors.push(self.split(below)?);
                Ok(fraction)
            }
            ExprKind::Binary(Operator::Mul, left, right) => {
                let (a, b) = (self.fraction(left)?, self.fraction(right)?);
                let above = self.times_all(at, a.above, &[b.above])?;
                Ok(Fraction { above, divisors: [a.divisors, b.divisors].concat() })
            }
            ExprKind::Binary(Operator::Pow, base, exponent) => match natural(exponent) {
                Some(power @ 1..=HIGHEST_POWER) => {
                    let Fraction { above, divisors } = self.fraction(base)?;
                    let raised = divisors.into_iter().map(|it| self.raised(at, it, power));
                    let divisors = raised.collect::<Result<_, _>>()?;
                    Ok(Fraction { above: self.raised(at, above, power)?, divisors })
                }
                _ => self.undivided(expr),
            },
            ExprKind::Binary(operator, left, right) => {
                let (a, b) = (self.fraction(left)?, self.fraction(right)?);
                let [only_a, only_b] = [(&a, &b), (&b, &a)].map(|(a, b)| a.divisors_beyond(b));
                let left = self.times_all(at, a.above, &only_b)?;
                let right = self.times_all(at, b.above, &only_a)?;
                let above = at.join_parts(*operator, left, right);
                Ok(Fraction { above, divisors: [a.divisors, only_b].concat() })
            }
            ExprKind::Number(_) | ExprKind::Sum(..) => self.undivided(expr),
        }
    }

    fn undivided(&mut self, expr: &Expr) -> Result<Fraction, Flaw> {
        Ok(Fraction { above: self.split(expr)?, divisors: Vec::new() })
    }

    fn times_all(&mut self, at: At, first: Parts, others: &[Parts]) -> Result<Parts, Flaw> {
        others.iter().try_fold(first, |product, it| self.counted(at, at.product(&product, it)))
    }
}

impl Fraction {
    /// Its divisors, less one for each equal divisor of `other`.
    fn divisors_beyond(&self, other: &Self) -> Vec<Parts> {
        let mut rest = self.divisors.clone();
        for divisor in &other.divisors {
            if let Some(at) = rest.iter().position(|it| it == divisor) {
                rest.remove(at);
            }
        }
        rest
    }
}

/// Every expression of a model that may use a `let`, apart from the bounds.
fn formulas(all: &Statements) -> impl Iterator<Item = &Expr> {
    let mut comparisons: Vec<_> = all.constraints.iter().map(|it| &it.comparison).collect();
    let mut values: Vec<_> = all.lets.iter().chain(&all.solutions).map(|it| &it.value).collect();
    comparisons.extend(&all.assumptions);
    values.extend(all.objective.iter().map(|it| &it.value));
    values.extend(all.roots.iter().flat_map(|it| it.range.limits().chain([&it.left, &it.right])));
    for claim in &all.claims {
        comparisons.extend(&claim.conditions);
        match &claim.assertion {
            Assertion::Comparison(comparison) => comparisons.push(comparison),
            Assertion::Monotone { value, .. } => values.push(value),
        }
    }
    values.into_iter().chain(comparisons.into_iter().flat_map(|it| [&it.left, &it.right]))
}

fn exchange(index: &mut Name, pair: &[Name; 2]) {
    if let Some(at) = pair.iter().position(|it| it == index) {
        index.clone_from(&pair[1 - at]);
    }
}

fn exchange_in(expr: &mut Expr, pair: &[Name; 2]) {
    match &mut expr.kind {
        ExprKind::Number(_) => {}
        ExprKind::Symbol(symbol) => symbol.indices.iter_mut().for_each(|it| exchange(it, pair)),
        ExprKind::Neg(inner) | ExprKind::Call(_, inner) => exchange_in(inner, pair),
        ExprKind::Binary(_, left, right) => {
            exchange_in(left, pair);
            exchange_in(right, pair);
        }
        ExprKind::Sum(index, summand) => {
            exchange(index, pair);
            exchange_in(summand, pair);
        }
    }
}
