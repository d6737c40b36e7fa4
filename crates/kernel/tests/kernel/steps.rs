//! Each step's side conditions, with a use that is right beside one that is not.

use aircomp_kernel::replay;

use crate::{PLAIN, about_claims, assert_rejected, certificate};

const DATA: &str = "index k = 1..K\nindex j = 1..K\nparam a\nparam b\nparam h[k]\nparam w[k] > 0";

fn claimed(claim: &str, steps: &str) -> String {
    about_claims(&format!("{DATA}\nclaim it{claim}"), &format!("show claim it\n{steps}\nqed"))
}

#[track_caller]
fn assert_proved(claim: &str, steps: &str) {
    replay(&claimed(claim, steps)).unwrap();
}

#[test]
fn a_divisor_must_be_known_not_to_vanish() {
    assert_rejected(&claimed(": (a - a)/(a - a) == 1", ""), "qed", "the divisor");
    assert_rejected(&claimed(": a/a == 1", ""), "qed", "the divisor");
    assert_rejected(&claimed(": 0*(1/a) == 0 where a >= 0", ""), "qed", "the divisor");
    assert_proved(": a/a == 1 where a > 0", "");
}

#[test]
fn a_long_sum_cancels_at_once() {
    let names = Vec::from_iter((0..30).map(|at| format!("t{at}")));
    let params = String::from_iter(names.iter().map(|name| format!("param {name}\n")));
    let claim = format!("claim it: {} - {} == t0", names.join(" + "), names[1..].join(" - "));
    replay(&about_claims(&(params + &claim), "show claim it\nqed")).unwrap();
}

#[test]
fn a_negative_factor_turns_an_inequality() {
    assert_proved(": a >= b where -sqrt(3)*(a - b) <= 0", "");
    assert_rejected(&claimed(": a <= b where -sqrt(3)*(a - b) <= 0", ""), "qed", "not known");
    assert_rejected(&claimed(": a > b where -sqrt(3)*(a - b) <= 0", ""), "qed", "not known");
}

#[test]
fn the_root_of_a_square_needs_the_sign() {
    let law = "law power-of-square: (a^2)^(1/2) == abs(a)^(2*(1/2))";
    assert_proved(": sqrt(a^2) == a where a >= 0", law);
    assert_rejected(&claimed(": sqrt(a^2) == a", law), "qed", "not known");
    let unguarded = "law power-of-power: (a^2)^(1/2) == a^(2*(1/2))";
    assert_rejected(&claimed(": sqrt(a^2) == a", unguarded), "law", "`a - 0` >= 0");
    assert_rejected(
        &claimed(": a == b", "law exp-of-log: exp(log(w[k])) == a"),
        "law",
        "not of the form",
    );
}

#[test]
fn two_indices_of_one_size_are_never_confused() {
    let swap = ": sum(k, sum(j, h[k]*h[j])) == K*sum(k, h[k]^2)";
    assert_rejected(&claimed(swap, ""), "qed", "two indices of the same size");
    assert_rejected(&claimed("[k, j]: h[k] == h[j]", ""), "show", "two indices of the same size");
    assert_rejected(&claimed(": 0 == 0", "let u = h[k]"), "let", "not bound");
    assert_proved(": sum(k, h[k]*sum(j, h[j])) == sum(j, h[j])^2", "");
}

#[test]
fn a_hypothesis_about_one_index_says_nothing_of_a_sum() {
    assert_rejected(&claimed("[k]: sum(k, h[k]) > 0 where h[k] > 0", ""), "qed", "not known");
    assert_proved("[k]: sum(k, h[k]) > 0 where h[j] > 0", "");
    let cases = "cases h[k]\nhave sum(k, h[k]) >= 0";
    assert_rejected(&claimed(": 0 == 0", cases), "have", "not known");
}

#[test]
fn a_sum_may_have_a_single_term() {
    let part = "part w[k] <= sum(k, w[k])";
    assert_proved("[k]: w[k] <= sum(k, w[k])", part);
    assert_rejected(&claimed("[k]: w[k] < sum(k, w[k])", part), "qed", "not known");
    assert_rejected(&claimed(": 0 == 0", "part h[k] <= sum(k, h[k])"), "part", "every term");
    assert_rejected(&claimed(": K > 1", ""), "qed", "not known");
}

#[test]
fn hypotheses_end_with_their_block() {
    let claims = format!("{DATA}\nclaim right: a > 0 where a > 0\nclaim wrong: a >= 0");
    assert_rejected(
        &about_claims(&claims, "show claim right\nqed\nhave a >= 0"),
        "have",
        "not known",
    );
    assert_rejected(
        &about_claims(&claims, "cases a\nshow claim wrong"),
        "show claim",
        "inside a block",
    );
    assert_rejected(
        &about_claims(&claims, "cases a\nso a >= 0; otherwise\nqed"),
        "qed",
        "not known",
    );
    let bounded = "var x >= 0\nminimize x\nsolution x = 0";
    assert_rejected(
        &certificate(bounded, "show global\nqed\nhave any_x >= 0"),
        "have",
        "not known",
    );
}

#[test]
fn a_proof_cannot_rename_what_the_model_names() {
    for name in ["a", "x", "any_x", "K", "k", "objective"] {
        assert_rejected(&claimed(": 0 == 0", &format!("let {name} = 1")), "let", "is taken");
    }
    let clash = "param any_x\nvar x\nminimize (x - any_x)^2\nsolution x = 0";
    assert_rejected(&certificate(clash, "show global\nqed"), "qed", "any feasible point");
}

#[test]
fn a_multiplier_is_a_constant_that_is_given_once() {
    let model = "var x >= 0\nminimize x\nsolution x = 0";
    replay(&certificate(model, &format!("multiplier below x = 1\n{PLAIN}"))).unwrap();
    assert_rejected(&certificate(model, "multiplier below x = any_x"), "multiplier", "a constant");
    let twice = "multiplier below x = 1\nmultiplier below x = 2";
    assert_rejected(&certificate(model, twice), "multiplier below x = 2", "once");
    assert_rejected(&certificate(model, "multiplier above x = 0"), "multiplier", "no such");
}

#[test]
fn a_root_must_be_defined_on_its_range_and_unique() {
    let ends = "root M\nnear lower end negative\nqed\nnear upper end positive\nqed\non root\nqed";
    replay(&about_claims("param a\nroot M: M^3 + M == a", ends)).unwrap();
    assert_rejected(&about_claims("root M: M^3 - M == 0", ends), "qed", "the slope");
    assert_rejected(&about_claims("root M: M + 1/M == 0", ends), "near lower", "the divisor");
    assert_rejected(&about_claims("param a\nroot M > 0: M == a", ends), "qed", "near this end");
    assert_rejected(&about_claims("param a\nroot M > 0, < a: M == 1", ends), "root M", "the width");
    assert_rejected(
        &about_claims("root M: M == 0", "root M\non root"),
        "on root",
        "opposite signs",
    );
    assert_rejected(&about_claims("root M: M == 0", ""), "qed", "`M` has no value");
}

#[test]
fn monotonicity_needs_an_interval() {
    assert_proved(": -1/a increasing in a where a > 0", "");
    assert_rejected(&claimed(": -1/a increasing in a where a^2 > 0", ""), "qed", "the divisor");
    let gap = about_claims(
        "param a\nassume a^2 > 0\nclaim it: -1/a increasing in a",
        "given 1\nshow claim it",
    );
    assert_rejected(&gap, "show claim", "may leave gaps");
}
