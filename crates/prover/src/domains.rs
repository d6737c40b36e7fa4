//! Powers, roots and logarithms whose domains may cut off points that the stated limits allow.
//!
//! Such points are not feasible, so a reader who takes (−8)^(2/3) for 4 would misread `global`.

use std::time::{Duration, Instant};

use aircomp_kernel::algebra::Sign;
use aircomp_kernel::step::{Obligation, Step};
use aircomp_model::Model;
use aircomp_model::syntax::{Expr, ExprKind, Function, Operator};

use crate::draft::{Draft, Found};
use crate::exprs::{name, reached, sum};

/// Showing that a domain cuts off nothing only spares a note, so it is given little time.
const TIME_LIMIT: Duration = Duration::from_secs(2);

/// A sentence for each domain that the bounds and the other constraints are not shown to lie in.
pub fn domain_notes(model: &Model, deadline: Instant) -> Vec<String> {
    let deadline = deadline.min(Instant::now() + TIME_LIMIT);
    let Ok(plain) = Draft::new(model, deadline) else { return Vec::new() };
    let all = model.statements();
    let sides = all.constraints.iter().flat_map(|it| [&it.comparison.left, &it.comparison.right]);
    let found = restrictions(&plain, all.objective.iter().map(|it| &it.value).chain(sides));
    let is_kept = |argument: &Expr| {
        within_limits(&plain, argument).is_some_and(|mut draft| {
            let value = draft.evaluate(&draft.context().names().at_any(argument));
            value.and_then(|it| draft.prove(&it.ratio, Sign::NONNEGATIVE)).is_ok()
        })
    };
    let note = |(whole, argument)| {
        format!(
            "`{whole}` has no value where `{argument} < 0`, so its domain cuts off any such point"
        )
    };
    found.into_iter().filter(|(_, argument)| !is_kept(argument)).map(note).collect()
}

/// Each operation within `exprs` that needs an argument in the variables not to be negative, with
/// that argument.
fn restrictions<'a>(
    draft: &'a Draft,
    exprs: impl Iterator<Item = &'a Expr>,
) -> Vec<(&'a Expr, &'a Expr)> {
    let context = draft.context();
    let is_whole = |exponent: &Expr| {
        context.value(exponent).is_ok_and(|it| it.ratio.as_number().is_some_and(|n| n.is_integer()))
    };
    let mut found = Vec::new();
    for whole in reached(draft.model.statements(), exprs) {
        let argument = match &whole.kind {
            ExprKind::Call(Function::Sqrt | Function::Log, argument) => &**argument,
            ExprKind::Binary(Operator::Pow, base, exponent) if !is_whole(exponent) => base,
            _ => continue,
        };
        if context.names().at_any(argument) != *argument && !found.contains(&(whole, argument)) {
            found.push((whole, argument));
        }
    }
    found
}

/// A proof at any point where `argument` has a value, within the bounds and those constraints that
/// have no such operation.
fn within_limits(plain: &Draft, argument: &Expr) -> Option<Draft> {
    plain.check_time().ok()?;
    let mut all = plain.model.statements().clone();
    all.objective.as_mut()?.value =
        argument.free_indices().into_iter().fold(argument.clone(), |it, k| sum(&name(k), it));
    all.constraints.retain(|it| {
        restrictions(plain, [&it.comparison.left, &it.comparison.right].into_iter()).is_empty()
    });
    let open = |model: Model| -> Found<Draft> {
        let mut draft = Draft::new(&model, plain.deadline)?;
        draft.take_assumptions()?;
        draft.take(Step::Show(Obligation::Global))?;
        Ok(draft)
    };
    open(Model::parse("limits", &all.to_string()).ok()?).ok()
}
