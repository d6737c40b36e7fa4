//! The laws of the elementary functions that the kernel takes on trust.
//!
//! Each holds wherever both of its sides are defined and its guard holds. The kernel shows both
//! before it accepts an instance.
#![allow(missing_docs)]

use std::collections::BTreeMap;

use aircomp_model::syntax::{Comparison, Expr, ExprKind};

use crate::fault::{Checked, invalid};
use crate::step::parse_comparison;

/// The letters in a law stand for any expressions.
pub struct Law {
    pub name: &'static str,
    pub statement: &'static str,
    pub guard: Option<&'static str>,
}

const fn law(name: &'static str, statement: &'static str, guard: Option<&'static str>) -> Law {
    Law { name, statement, guard }
}

pub const LAWS: &[Law] = &[
    law("same-power", "a^c == b^c", Some("a == b")),
    law("same-log", "log(a) == log(b)", Some("a == b")),
    law("same-exp", "exp(a) == exp(b)", Some("a == b")),
    law("power-of-product", "(a*b)^c == a^c * b^c", None),
    law("power-of-power", "(a^b)^c == a^(b*c)", Some("a >= 0")),
    law("power-of-square", "(a^2)^c == abs(a)^(2*c)", None),
    law("power-of-exp", "exp(a)^c == exp(a*c)", None),
    law("log-of-product", "log(a*b) == log(a) + log(b)", None),
    law("log-of-power", "log(a^c) == c*log(a)", None),
    law("log-of-exp", "log(exp(a)) == a", None),
    law("exp-of-sum", "exp(a + b) == exp(a)*exp(b)", None),
    law("exp-of-multiple", "exp(c*a) == exp(a)^c", None),
    law("exp-of-log", "exp(log(a)) == a", None),
    law("log-tangent", "log(a) <= a - 1", None),
    law("exp-tangent", "exp(a) >= 1 + a", None),
    law("log-above", "log(a) > b", Some("a > exp(b)")),
    law("log-below", "log(a) < b", Some("a < exp(b)")),
    law("log-at-least", "log(a) >= b", Some("a >= exp(b)")),
    law("log-at-most", "log(a) <= b", Some("a <= exp(b)")),
    law("exp-above-one", "exp(a) > 1", Some("a > 0")),
    law("exp-below-one", "exp(a) < 1", Some("a < 0")),
    law("sin-and-cos", "sin(a)^2 + cos(a)^2 == 1", None),
];

/// Checks that `instance` is the named law with expressions for its letters, and returns its guard.
pub(crate) fn guard_of(name: &str, instance: &Comparison) -> Checked<Option<Comparison>> {
    let Some(law) = LAWS.iter().find(|law| law.name == name) else {
        return invalid(format!("there is no law `{name}`"));
    };
    let (pattern, mut letters) = (parse_comparison(law.statement)?, BTreeMap::new());
    let sides = [(&pattern.left, &instance.left), (&pattern.right, &instance.right)];
    if pattern.comparator != instance.comparator
        || !sides.iter().all(|(pattern, side)| matches(pattern, side, &mut letters))
    {
        return invalid(format!("this is not of the form {}", law.statement));
    }
    let Some(guard) = law.guard.map(parse_comparison).transpose()? else { return Ok(None) };
    Ok(Some(Comparison {
        left: filled(&guard.left, &letters),
        comparator: guard.comparator,
        right: filled(&guard.right, &letters),
    }))
}

fn matches<'a>(pattern: &Expr, expr: &'a Expr, letters: &mut BTreeMap<String, &'a Expr>) -> bool {
    let same_head = match (&pattern.kind, &expr.kind) {
        (ExprKind::Symbol(letter), _) => {
            return **letters.entry(letter.name.text.clone()).or_insert(expr) == *expr;
        }
        (ExprKind::Number(a), ExprKind::Number(b)) => a.text == b.text,
        (ExprKind::Binary(a, ..), ExprKind::Binary(b, ..)) => a == b,
        (ExprKind::Call(a, _), ExprKind::Call(b, _)) => a == b,
        _ => false,
    };
    same_head
        && pattern
            .children()
            .zip(expr.children())
            .all(|(pattern, expr)| matches(pattern, expr, letters))
}

/// A guard is a letter, a number, or a function of one.
fn filled(pattern: &Expr, letters: &BTreeMap<String, &Expr>) -> Expr {
    match &pattern.kind {
        ExprKind::Symbol(letter) => letters[&letter.name.text].clone(),
        ExprKind::Call(function, argument) => {
            Expr::new(ExprKind::Call(*function, Box::new(filled(argument, letters))))
        }
        _ => pattern.clone(),
    }
}
