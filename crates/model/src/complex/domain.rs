//! Keeps the domain of a part that `re` or `im` leaves out. A complex value is undefined where either
//! of its parts is, so the part that stays gains a term of zero that is undefined in the same places.

use std::collections::{BTreeMap, HashMap};

use super::parts::At;
use crate::syntax::{Definition, Expr, ExprKind, Function, Operator, Statements};

/// The names in the real model that may have no value. Each goes with a name that has the same
/// domain, which the two parts of a `let` mostly share.
pub(super) struct Domains(HashMap<String, String>);

/// Expressions, by their text, that all have a value exactly where some other expression has one.
type Conditions = BTreeMap<String, Expr>;

impl Domains {
    pub fn new(all: &Statements) -> Self {
        Self(all.roots.iter().map(|it| (it.name.text.clone(), it.name.text.clone())).collect())
    }

    /// Takes the parts of one `let`, after those of every `let` that it uses.
    pub fn add_let(&mut self, parts: &[Definition]) {
        let conditions: Vec<_> = parts.iter().map(|it| self.conditions(&it.value)).collect();
        for (part, own) in parts.iter().zip(&conditions).filter(|it| !it.1.is_empty()) {
            let like = if *own == conditions[0] { &parts[0] } else { part };
            self.0.insert(part.symbol.name.text.clone(), like.symbol.name.text.clone());
        }
    }

    /// `kept`, but undefined wherever `dropped` is.
    pub fn restricted(&self, at: At, kept: Option<Expr>, dropped: Option<Expr>) -> Expr {
        let mut missing = dropped.map(|it| self.conditions(&it)).unwrap_or_default();
        if let Some(kept) = kept.as_ref().filter(|_| !missing.is_empty()) {
            let met = self.conditions(kept);
            missing.retain(|text, _| !met.contains_key(text));
        }
        let missing: Vec<Expr> = missing.into_values().collect();
        let zero = total(at, &missing).map(|it| at.binary(Operator::Mul, at.integer(0), it));
        at.or_zero(at.join(Operator::Add, kept, zero))
    }

    fn conditions(&self, expr: &Expr) -> Conditions {
        self.restrictions(expr).into_iter().map(|it| (it.to_string(), it)).collect()
    }

    /// The outermost operations of `expr` that may have no value.
    fn restrictions(&self, expr: &Expr) -> Vec<Expr> {
        let at = At(expr.span);
        let inner = || expr.children().flat_map(|it| self.restrictions(it)).collect::<Vec<_>>();
        match &expr.kind {
            ExprKind::Symbol(symbol) => Vec::from_iter(self.0.get(&symbol.name.text).map(|like| {
                let mut symbol = symbol.clone();
                symbol.name.text.clone_from(like);
                at.node(ExprKind::Symbol(symbol))
            })),
            ExprKind::Call(Function::Sqrt | Function::Log, _) => vec![expr.clone()],
            ExprKind::Binary(Operator::Pow, _, exponent) if natural(exponent).is_none() => {
                vec![expr.clone()]
            }
            ExprKind::Binary(Operator::Div, above, below) if natural(below).unwrap_or(0) == 0 => {
                let reciprocal = at.binary(Operator::Div, at.integer(1), Expr::clone(below));
                [self.restrictions(above), vec![reciprocal]].concat()
            }
            // These may discard a division by zero, so their operands do not tell their domain.
            ExprKind::Binary(Operator::Min | Operator::Max, ..) if !inner().is_empty() => {
                vec![expr.clone()]
            }
            ExprKind::Binary(Operator::Min | Operator::Max, ..) => Vec::new(),
            ExprKind::Sum(index, _) => {
                let summed = |it| at.node(ExprKind::Sum(index.clone(), Box::new(it)));
                inner().into_iter().map(summed).collect()
            }
            _ => inner(),
        }
    }
}

/// The value of a literal that is a whole number. The text decides, since a decimal may round to a
/// whole number without being one.
pub(super) fn natural(expr: &Expr) -> Option<u32> {
    match &expr.kind {
        ExprKind::Number(number) => number.text.parse().ok(),
        _ => None,
    }
}

/// Added in halves, so that many terms stay within the limit on depth.
fn total(at: At, terms: &[Expr]) -> Option<Expr> {
    if terms.len() <= 1 {
        return terms.first().cloned();
    }
    let (left, right) = terms.split_at(terms.len() / 2);
    at.join(Operator::Add, total(at, left), total(at, right))
}
