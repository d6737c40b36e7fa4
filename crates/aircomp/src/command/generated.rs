//! `aircomp check` on instances of its own making.

use aircomp::crosscheck::{ClaimReport, Counterexample, Findings};
use aircomp::{Model, Problem};
use serde_json::{Value, json};

use super::exit::Failure;
use super::json;
use super::repeat::repeat;
use super::report::Section;

/// `flags` are those that a repeat must be given too. With none, a function was checked.
pub fn section(model: &Model, findings: &Findings, flags: Option<&str>) -> Section {
    let text = findings.describe(&|data| Some(repeat(model, data, flags?)));
    let (word, (head, body)) =
        (findings.verdict.to_string(), text.split_once('\n').unwrap_or_default());
    let mut subject = head.trim_start_matches(&word).trim_start().to_owned();
    if !model.has_closed_form() && flags.is_some() {
        subject += " (no closed form, so only the solvers are compared)";
    }
    Section { exit: findings.verdict.into(), word, subject, body: body.to_owned() }
}

pub fn object(model: &Model, findings: &Findings, flags: Option<&str>) -> Result<Value, Failure> {
    let (results, faults) = match &findings.counterexample {
        Some(Counterexample { data, report, .. }) => (
            json::results(model.instance(data)?.layout(), report),
            report.faults.iter().map(ToString::to_string).collect(),
        ),
        None => (json!([]), Vec::new()),
    };
    let undecided: Value =
        findings.undecided.iter().map(|(why, count)| (why.as_str(), *count)).collect();
    let report = findings.counterexample.as_ref().map(|it| &it.report);
    let finer =
        findings.failing_tolerance().map(|it| format!(" --tolerance {it:e}")).unwrap_or_default();
    Ok(json!({
        "verdict": findings.verdict.to_string(),
        "results": results,
        "counterexample": findings.failing_data().map(|data| json::data(model, data)),
        "repeat": findings.failing_data().and_then(|data| Some(repeat(model, data, flags?) + &finer)),
        "failing_tolerance": findings.failing_tolerance(),
        "passing_tolerance": report.and_then(|it| it.passing_tolerance),
        "faults": faults,
        "notes": report.map_or(&[][..], |it| &it.notes),
        "claims": claims(model, &findings.claims),
        "instances": findings.instances,
        "agreed": findings.agreed,
        "local": findings.is_local(),
        "agreed_locally": findings.agreed_locally,
        "undecided": undecided,
        "never_reached": findings.never_reached,
        "model": model.name(),
    }))
}

pub fn claims(model: &Model, claims: &[ClaimReport]) -> Value {
    let object = |claim: &ClaimReport| {
        json!({
            "name": claim.name,
            "standing": claim.standing.to_string(),
            "held": claim.held,
            "reason": claim.reason,
            "counterexample": claim.counterexample.as_ref().map(|data| json::data(model, data)),
        })
    };
    claims.iter().map(object).collect()
}
