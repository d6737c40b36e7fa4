//! The theorems, and the remarks that are stated as claims, before the prover.

use aircomp::policies::{Builtin, builtin, remarks};
use aircomp::prove;
use aircomp::prover::{Outcome, Verdict};
use rayon::prelude::*;

use super::finding::{Finding, Group};
use crate::command::proof_report::details;

const THEOREMS: [(&str, &str); 3] =
    [("sum-power", "Theorem 1"), ("min-power", "Theorem 2"), ("peak-power", "The baseline")];

pub fn groups() -> Vec<Group> {
    let findings =
        THEOREMS.par_iter().filter_map(|&(name, title)| Some(theorem(builtin(name)?, title)));
    let theorems = Group { title: "The closed forms.".to_owned(), findings: findings.collect() };
    [theorems].into_iter().chain(remarks().par_iter().map(claims).collect::<Vec<_>>()).collect()
}

fn theorem(file: &Builtin, title: &str) -> Finding {
    let proof = prove(&file.model());
    let open = proof.obligations().iter().filter(|it| it.verdict() != Verdict::Proved);
    let statement = format!("{title} gives the global optimum of `{}`.", file.name());
    Finding::essential(statement, truth(proof.verdict()))
        .with(open.flat_map(|it| details(proof.model(), it)))
}

fn claims(file: &Builtin) -> Group {
    let model = file.model();
    let proof = prove(&model);
    let finding = |outcome: &Outcome| {
        let is_true = truth(outcome.verdict());
        let finding = if model.claims().iter().any(|claim| claim.name() == outcome.name()) {
            let words = in_words(file.text(), outcome.name()).unwrap_or(outcome.statement());
            Finding::remark(words, is_true)
        } else if is_true == Some(true) {
            return None;
        } else {
            // The claims speak of the optimum only if the file's closed form is one.
            Finding::essential(outcome.statement(), is_true)
        };
        Some(finding.with(details(&model, outcome)))
    };
    let findings = proof.obligations().iter().filter_map(finding).collect();
    Group { title: file.summary().to_owned(), findings }
}

/// The comment on the line before a claim.
fn in_words<'a>(text: &'a str, claim: &str) -> Option<&'a str> {
    let states = |line: &str| {
        line.strip_prefix("claim ").and_then(|rest| rest.split([':', '[']).next()) == Some(claim)
    };
    let (before, _) = text.lines().zip(text.lines().skip(1)).find(|(_, line)| states(line))?;
    before.strip_prefix('#').map(str::trim)
}

fn truth(verdict: Verdict) -> Option<bool> {
    match verdict {
        Verdict::Proved => Some(true),
        Verdict::Refuted => Some(false),
        _ => None,
    }
}
