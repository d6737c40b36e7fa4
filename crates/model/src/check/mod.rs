//! Validation: after it, every name is known, every index is bound, and no definition is circular.

mod dependence;
mod scope;

pub(crate) use dependence::definition_order;
pub(crate) use scope::{Meaning, Scope};

use std::collections::HashSet;

use crate::error::{Flaw, suggestion};
use crate::limits;
use crate::syntax::{Assertion, Claim, Comparison, Name, Statements, Symbol};

pub(crate) fn check(all: &Statements) -> Result<Scope, Flaw> {
    let scope = Scope::new(all)?;
    let Some(objective) = &all.objective else {
        return Err(Flaw::whole(
            "the model has no objective",
            "add a line `minimize …` or `maximize …`",
        ));
    };
    for (at, index) in all.indices.iter().enumerate().filter(|it| it.1.default.is_some()) {
        if all.indices[..at].iter().any(|it| it.size == index.size && it.default.is_some()) {
            let message = format!("the size `{}` has two defaults", index.size);
            return Err(Flaw::at(index.name.span, message, "keep only one"));
        }
    }
    for param in &all.params {
        if let Some(symbol) = param.range.limits().flat_map(|limit| limit.symbols()).next() {
            let hint = "state a condition that involves other data with `assume`";
            return Err(Flaw::at(
                symbol.name.span,
                "the range of a parameter holds numbers only",
                hint,
            ));
        }
        scope.check_all(&param.symbol.indices, param.range.limits().chain(&param.default))?;
    }
    all.assumptions.iter().try_for_each(|assumption| condition(&scope, assumption))?;
    for var in &all.vars {
        scope.check_all(&var.symbol.indices, var.range.limits().chain(&var.start))?;
    }
    scope.check_all(&[], [&objective.value])?;
    for it in &all.constraints {
        scope.check_all(&it.symbol.indices, [&it.comparison.left, &it.comparison.right])?;
    }
    for definition in all.lets.iter().chain(&all.solutions) {
        scope.check_all(&definition.symbol.indices, [&definition.value])?;
    }
    for root in &all.roots {
        scope.check_all(&[], root.range.limits().chain([&root.left, &root.right]))?;
    }
    if let Some(root) = all.roots.get(limits::ROOTS) {
        return Err(Flaw::at(
            root.name.span,
            "too many roots",
            format!("the limit is {}", limits::ROOTS),
        ));
    }
    all.claims.iter().try_for_each(|it| claim(all, &scope, it))?;
    distinct("constraint", all.constraints.iter().map(|it| &it.symbol))?;
    distinct("claim", all.claims.iter().map(|it| &it.symbol))?;
    distinct("solution", all.solutions.iter().map(|it| &it.symbol))?;
    if all.vars.is_empty() {
        return Err(Flaw::whole("the model has no variable", "declare one with `var`"));
    }
    solutions(all, &scope)?;
    dependence::check_uses(all, &scope)?;
    definition_order(all, &scope)?;
    Ok(scope)
}

fn condition(scope: &Scope, comparison: &Comparison) -> Result<(), Flaw> {
    scope.check_open(&comparison.left)?;
    scope.check_open(&comparison.right)
}

fn claim(all: &Statements, scope: &Scope, claim: &Claim) -> Result<(), Flaw> {
    match &claim.assertion {
        Assertion::Comparison(it) => {
            scope.check_all(&claim.symbol.indices, [&it.left, &it.right])?
        }
        Assertion::Monotone { value, parameter, .. } => {
            scope.check_all(&claim.symbol.indices, [value])?;
            if !matches!(scope.check_symbol(parameter)?, Meaning::Param(_)) {
                let hint = nearest(
                    &parameter.name,
                    all.params.iter().map(|it| &it.symbol),
                    "name a `param` here",
                );
                return Err(Flaw::at(
                    parameter.name.span,
                    format!("`{}` is not a parameter", parameter.name),
                    hint,
                ));
            }
        }
    }
    claim.conditions.iter().try_for_each(|comparison| condition(scope, comparison))
}

fn nearest<'a>(name: &Name, known: impl Iterator<Item = &'a Symbol>, otherwise: &str) -> String {
    suggestion(&name.text, known.map(|symbol| symbol.name.text.as_str()))
        .unwrap_or_else(|| otherwise.to_owned())
}

fn distinct<'a>(kind: &str, mut symbols: impl Iterator<Item = &'a Symbol>) -> Result<(), Flaw> {
    let mut seen = HashSet::new();
    match symbols.find(|symbol| !seen.insert(&symbol.name.text)) {
        Some(Symbol { name, .. }) => Err(Flaw::at(
            name.span,
            format!("the {kind} `{name}` is stated twice"),
            "rename or remove one",
        )),
        None => Ok(()),
    }
}

fn solutions(all: &Statements, scope: &Scope) -> Result<(), Flaw> {
    for solution in &all.solutions {
        let name = &solution.symbol.name;
        if !matches!(scope.meaning(&name.text), Some(Meaning::Var(_) | Meaning::Objective)) {
            let hint = nearest(
                name,
                all.vars.iter().map(|it| &it.symbol),
                "a solution is for a `var` or `objective`",
            );
            return Err(Flaw::at(name.span, format!("`{name}` is not a variable"), hint));
        }
        scope.check_symbol(&solution.symbol)?;
    }
    match all.vars.iter().find(|var| scope.solution(&var.symbol.name.text).is_none()) {
        Some(var) if !all.solutions.is_empty() => Err(Flaw::at(
            var.symbol.name.span,
            format!("the closed form has no solution for `{}`", var.symbol.name),
            format!("add `solution {} = …`; a closed form gives every variable", var.symbol),
        )),
        _ => Ok(()),
    }
}
