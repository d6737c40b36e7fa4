//! Tests of the kernel, in one binary so that they link once.

mod algebra;
mod exact;
mod inference;
mod limits;
mod random;
mod steps;
mod text;
mod unsound;

use aircomp_kernel::{ReplayError, replay};

/// A problem whose own obligations need no steps, to carry the claims under test.
const TRIVIAL: &str = "var x\nminimize x^2\nsolution x = 0";
const PLAIN: &str = "show defined\nqed\nshow feasible\nqed\nshow kkt\nqed\nshow global\nqed";

fn certificate(model: &str, steps: &str) -> String {
    let statements = model.lines().map(|line| format!("| {}\n", line.trim()));
    format!("aircomp certificate 1\n{}{steps}\n", statements.collect::<String>())
}

/// A certificate for the claims among `statements`.
fn about_claims(statements: &str, steps: &str) -> String {
    certificate(&format!("{statements}\n{TRIVIAL}"), &format!("{steps}\n{PLAIN}"))
}

/// Holds that the certificate is rejected at a line that starts with `step`, for this reason.
#[track_caller]
fn assert_rejected(text: &str, step: &str, why: &str) {
    match replay(text) {
        Err(ReplayError::Rejected { line, reason, .. }) => {
            let at = text.lines().nth(line - 1).unwrap().trim();
            assert!(
                at.starts_with(step) && reason.contains(why),
                "line {line}, `{at:.80}`: {reason}"
            );
        }
        other => panic!("not rejected at a line: {other:?}"),
    }
}
