//! Whole certificates: their text, and what becomes of them when it is changed.

use aircomp_kernel::laws::LAWS;
use aircomp_kernel::{Certificate, ReplayError, replay};
use aircomp_model::Model;

use crate::random::Random;
use crate::{about_claims, assert_rejected};

const MANUAL: &str = include_str!("../../../../docs/certificates.md");

/// The manual's example, which has a root, kinks and an indexed multiplier.
fn example() -> &'static str {
    MANUAL.split("```text\n").nth(1).unwrap().split("```").next().unwrap()
}

#[test]
fn the_example_replays_and_prints_as_it_is_written() {
    let certificate = Certificate::parse(example()).unwrap();
    assert_eq!(
        certificate.check().unwrap().obligations(),
        ["defined", "feasible", "kkt", "global"]
    );
    assert_eq!(certificate.to_string(), example());
    replay(&format!("\u{feff}{}", example().replace('\n', " # why\r\n").replacen(" # why", "", 1)))
        .unwrap();
}

#[test]
fn no_line_of_the_example_can_be_left_out() {
    let lines: Vec<_> = example().lines().collect();
    for at in (0..lines.len()).filter(|at| !lines[*at].is_empty()) {
        let rest = [&lines[..at], &lines[at + 1..]].concat().join("\n");
        assert!(replay(&rest).is_err(), "{}", lines[at]);
    }
}

#[test]
fn a_theorem_is_about_its_statements_and_no_others() {
    let text = "param a > 0\nvar x\nminimize x^2\nsolution x = 0";
    let theorem = replay(&about_claims("param a > 0", "")).unwrap();
    let is_about = |text: &str| theorem.is_about(&Model::parse("model", text).unwrap());
    assert!(is_about(&text.replace("x^2", "x ^ 2  # a comment")));
    for (old, new) in [
        (">", ">="),
        ("minimize", "maximize"),
        ("= 0", "= 1e-300"),
        ("^2", "^2.00000000000000000001"),
    ] {
        assert!(!is_about(&text.replace(old, new)), "{new}");
    }
    assert!(!is_about(&format!("{text}\nclaim more: a > 1")));
}

#[test]
fn a_text_that_is_no_certificate_is_told_apart() {
    assert_eq!(replay("").unwrap_err(), ReplayError::NotACertificate);
    assert_eq!(
        replay("aircomp certificate 2").unwrap_err(),
        ReplayError::UnknownVersion("2".to_owned())
    );
    assert_rejected(&about_claims("param a\nassume a > c", ""), "| assume", "`c` is not declared");
    assert_rejected(&about_claims("param a", "have a # > 0"), "have", "not a comparison");
    assert_rejected(
        &about_claims("param a", "have 1 > 0\n| assume a > 0"),
        "| assume",
        "before the steps",
    );
    assert_rejected(
        &about_claims("param a # harmless\rassume a > 0", ""),
        "| param",
        "control character",
    );
}

#[test]
fn a_garbled_certificate_is_rejected_at_one_of_its_lines() {
    let (mut random, mut rejected) = (Random::new(8), 0);
    let words: Vec<_> = example().split_inclusive([' ', '\n', '(', '[', '*']).collect();
    for _ in 0..1_500 {
        let mut garbled = words.clone();
        for _ in 0..=random.below(2) {
            let other = random.pick(&words);
            garbled[3 + random.below(words.len() - 3)] =
                random.pick(&[other, other, "", "0 ", "-", "²", "\n"]);
        }
        let text = garbled.concat();
        if let Err(ReplayError::Rejected { line, .. }) = replay(&text) {
            assert!((1..=text.lines().count()).contains(&line), "{text}");
            rejected += 1;
        }
    }
    assert!(rejected > 1_200, "{rejected}");
}

#[test]
fn the_manual_lists_exactly_the_laws() {
    let rows = LAWS.iter().map(|law| {
        let guard = law.guard.map_or(String::new(), |guard| format!("`{guard}` "));
        format!("| `{}` | `{}` | {guard}|\n", law.name, law.statement)
    });
    assert!(MANUAL.contains(&format!("|---|\n{}\n", String::from_iter(rows))));
}
