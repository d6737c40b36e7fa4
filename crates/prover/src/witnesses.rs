//! Data that show a statement not to be empty. The kernel looks for none, so the prover must.
//!
//! Each witness is a counterexample to a statement that is false wherever it says anything, so the
//! refuter confirms it without rounding error.

use std::time::Instant;

use aircomp_kernel::names::{mention, scalar};
use aircomp_kernel::step::Obligation;
use aircomp_model::Model;
use aircomp_model::syntax::{Assertion, Claim, Comparator, Statements};

use crate::exprs::{compare, integer};
use crate::refute::{Effort, Refuter};

/// Why `claim` may say nothing, on data that are known to meet the assumptions.
pub fn emptiness(model: &Model, claim: &Claim, deadline: Instant) -> Option<String> {
    if !can_be_empty(claim) || has_witness(model.statements(), Some(claim), deadline) {
        return None;
    }
    Some(match &claim.assertion {
        Assertion::Comparison(_) => {
            "no data were found that meet its `where`, which may contradict the assumptions".into()
        }
        Assertion::Monotone { parameter, .. } => format!(
            "no data were found at which `{parameter}` can move while the other data stay fixed: \
             the hypotheses may pin it, or contradict each other"
        ),
    })
}

/// A sentence for each trend of a replayed theorem that has no witness.
pub fn trend_notes(model: &Model, deadline: Instant) -> Vec<String> {
    let all = model.statements();
    let note = |claim: &Claim| {
        let Assertion::Monotone { parameter, .. } = &claim.assertion else { return None };
        // The kernel sees a range that is one point.
        let is_free = all.assumptions.is_empty() && claim.conditions.is_empty();
        (!is_free && !has_witness(all, Some(claim), deadline)).then(|| {
            format!(
                "claim `{}` may be empty: it is not shown that `{parameter}` can move while the \
                 other data stay fixed",
                claim.name()
            )
        })
    };
    model.claims().iter().filter_map(note).collect()
}

/// The sizes that are 1 in all data found that meet the assumptions, and at which `claim` applies.
pub fn sizes_stuck_at_one(model: &Model, claim: Option<&Claim>, deadline: Instant) -> Vec<String> {
    let all = model.statements();
    let is_unrestricted =
        all.assumptions.is_empty() && claim.is_none_or(|it| it.conditions.is_empty());
    if is_unrestricted || claim.is_some_and(|it| !can_be_empty(it)) {
        return Vec::new();
    }
    let is_stuck = |size: &&String| {
        let mut larger = all.clone();
        larger.assumptions.push(compare(mention(&scalar(size)), Comparator::Greater, integer(1)));
        !has_witness(&larger, claim, deadline)
    };
    model.sizes().iter().filter(is_stuck).cloned().collect()
}

fn can_be_empty(claim: &Claim) -> bool {
    !claim.conditions.is_empty() || matches!(claim.assertion, Assertion::Monotone { .. })
}

fn has_witness(all: &Statements, claim: Option<&Claim>, deadline: Instant) -> bool {
    let all = Statements { claims: Vec::from_iter(claim.map(absurd)), ..all.clone() };
    let Ok(model) = Model::parse("witness", &all.to_string()) else { return false };
    let mut refuter = Refuter::new(&model);
    match claim.map(|it| Obligation::Claim(it.name().to_owned())) {
        Some(claim) => refuter.refute(&claim, Effort::Thorough, deadline).is_some(),
        None => refuter.admissible(deadline).is_some(),
    }
}

/// Under the same conditions: that 0 > 1, or that the parameter of a trend falls as it rises.
fn absurd(claim: &Claim) -> Claim {
    let mut absurd = claim.clone();
    absurd.symbol.indices = claim.own_indices().into_iter().map(crate::exprs::name).collect();
    absurd.assertion = match &claim.assertion {
        Assertion::Comparison(_) => {
            Assertion::Comparison(compare(integer(0), Comparator::Greater, integer(1)))
        }
        Assertion::Monotone { parameter, .. } => Assertion::Monotone {
            value: mention(parameter),
            increasing: false,
            parameter: parameter.clone(),
        },
    };
    absurd
}
