//! Warnings that a unit was converted for a model that seems to want the number as it was written.

use std::collections::HashSet;

use aircomp::model::syntax::{Expr, ExprKind, Function, Operator};
use aircomp::policies::builtin;
use aircomp::{CHANNEL, Model};

use crate::command::load::takes;
use crate::command::setting::Notation;

/// The warning, if any, on a value of `name` that `origin` wrote in `notation`.
pub fn doubt(model: &Model, name: &str, notation: Notation, origin: &str) -> Option<String> {
    if notation == Notation::Plain || !takes(model, name) || is_built_in(model) {
        return None;
    }
    let converted = match notation {
        _ if name == CHANNEL => "an amplitude, the root of the power gain",
        Notation::Decibels => "a linear value (20dB to 100, and 20dBm to 0.1)",
        _ => "watts",
    };
    let (sign, remedy) = if is_exponent_of_ten(model, name) {
        ("converts it from decibels itself", "write the number with no unit")
    } else if let Some(sign) = unit_in_name(name) {
        (sign, "write the number with no unit")
    } else if name == CHANNEL && model.parts_of(name).is_none() && !is_squared(model, name) {
        ("never squares it", "if its `h` is a power gain, give that as a plain number")
    } else {
        return None;
    };
    let remedy = match notation {
        Notation::File => "to keep the file's numbers as they are, use --as amplitude",
        _ => remedy,
    };
    let model = model.name();
    Some(format!("{origin}: `{name}` was converted to {converted}, but {model} {sign}; {remedy}"))
}

/// The `h` of such a model is known to be an amplitude.
pub fn is_built_in(model: &Model) -> bool {
    builtin(model.name()).is_some_and(|it| it.text() == model.text())
}

fn unit_in_name(name: &str) -> Option<&'static str> {
    let lower = name.to_lowercase();
    let has_word = |words: &[&str]| lower.split('_').any(|word| words.contains(&word));
    if name.contains("dB") || ["db", "dbm", "dbw"].iter().any(|end| lower.ends_with(end)) {
        Some("names it as a number of decibels")
    } else if name.ends_with("mW") || (name.contains('_') && has_word(&["mw", "uw", "µw", "kw"])) {
        Some("names it in another unit")
    } else {
        None
    }
}

/// As in `10^(P/10)` or `exp(P*log(10)/10)`.
fn is_exponent_of_ten(model: &Model, name: &str) -> bool {
    let is_ten = |expr: &Expr| matches!(&expr.kind, ExprKind::Number(it) if it.value == 10.0);
    let is_log_of_ten =
        |expr: &Expr| matches!(&expr.kind, ExprKind::Call(Function::Log, it) if is_ten(it));
    stands_in(model, name, |expr| match &expr.kind {
        ExprKind::Binary(Operator::Pow, base, exponent) => {
            (base.symbols().is_empty() && parts(base).any(is_ten)).then_some(&**exponent)
        }
        ExprKind::Call(Function::Exp, inner) => parts(inner).any(is_log_of_ten).then_some(&**inner),
        _ => None,
    })
}

/// As in `h[k]^2`, `(g*h[k] - 1)^2` or `h[k]*h[k]`.
fn is_squared(model: &Model, name: &str) -> bool {
    let is_two = |expr: &Expr| matches!(&expr.kind, ExprKind::Number(it) if it.value == 2.0);
    stands_in(model, name, |expr| match &expr.kind {
        ExprKind::Binary(Operator::Pow, base, exponent) if is_two(exponent) => Some(&**base),
        ExprKind::Binary(Operator::Mul, left, right) if left == right => Some(&**left),
        _ => None,
    })
}

/// Whether `name` stands in an expression that `operand` picks from the problem, itself or through
/// lets and defaults. Under a logarithm or a root it has another unit, and does not count.
fn stands_in(model: &Model, name: &str, operand: impl Fn(&Expr) -> Option<&Expr>) -> bool {
    let stated = model.statements();
    let defaults = stated.params.iter().filter_map(|it| Some((&it.symbol, it.default.as_ref()?)));
    let lets = stated.lets.iter().map(|it| (&it.symbol, &it.value));
    let definitions: Vec<_> = defaults.chain(lets).collect();
    let sides =
        stated.constraints.iter().flat_map(|it| [&it.comparison.left, &it.comparison.right]);
    let problem = (stated.objective.iter().map(|it| &it.value).chain(sides))
        .chain(stated.vars.iter().flat_map(|it| it.range.limits()))
        .chain(definitions.iter().map(|&(_, value)| value));
    let mut pending: Vec<_> = problem.flat_map(parts).filter_map(operand).collect();
    let mut seen = HashSet::new();
    while let Some(expr) = pending.pop() {
        match &expr.kind {
            ExprKind::Call(Function::Log | Function::Sqrt, _) => {}
            ExprKind::Symbol(symbol) if seen.insert(&*symbol.name.text) => {
                let own = definitions.iter().find(|(it, _)| it.name.text == symbol.name.text);
                pending.extend(own.map(|&(_, value)| value));
            }
            _ => pending.extend(expr.children()),
        }
    }
    seen.contains(name)
}

/// The expression and all within it.
fn parts(expr: &Expr) -> impl Iterator<Item = &Expr> {
    let mut pending = vec![expr];
    std::iter::from_fn(move || pending.pop().inspect(|next| pending.extend(next.children())))
}
