//! Certificates for false statements. Each must fail at the step that does not follow.

use crate::{about_claims, assert_rejected};

#[test]
fn a_name_keeps_no_value_from_a_closed_block() {
    let text = about_claims(
        "param a\nclaim right: 1 > 0\nclaim wrong: a > 0",
        "show claim right
           let u = a
           let v = u
         qed
         let u = 1
         cases a
         so u > 0; otherwise
         qed
         show claim wrong
         qed",
    );
    assert_rejected(&text, "qed", "`a - 0` > 0");
}

#[test]
fn a_condition_on_a_root_is_not_taken_for_an_interval() {
    // The value falls from 1/2 at P = -2 to -1/2 at P = 2.
    let text = about_claims(
        "param P\nlet u = M\nroot M: u == P\nclaim wrong: -1/P increasing in P where u^2 > 1",
        "root M
           near lower end negative
           qed
           near upper end positive
           qed
           on root
             eliminate M; using M == P
           qed
         show claim wrong
           have P^2 > 0; since (P^2 - 1) + 1
         qed",
    );
    assert_rejected(&text, "have P^2", "not known");
}

#[test]
fn a_pin_that_only_the_steps_bring_out_is_rejected_where_the_trend_is_closed() {
    let data = "param P > 0\nparam Q > 0\nparam A > 0";
    let squares = "(P - Q)^3 decreasing in P where P^2 <= Q^2 and P^3 >= Q^3";
    let equal = "have P - Q <= 0; since (P^2 - Q^2)/(P + Q)
                 have P - Q >= 0; since (P^3 - Q^3)/(P^2 + P*Q + Q^2)";
    // With Q gone, the slope would be -1, and not 1.
    let kink = "P - 2*Q decreasing in P where max(P, A) == Q and A < Q";
    for (claim, steps) in [(squares, equal), (kink, "eliminate Q; using max(P, A) == Q")] {
        let steps = format!("show claim wrong\n{steps}\nqed");
        let text = about_claims(&format!("{data}\nclaim wrong: {claim}"), &steps);
        assert_rejected(&text, "qed", "the trend is empty");
    }
}

#[test]
fn switches_that_coincide_inside_a_case_stay_apart_outside_it() {
    let text = about_claims(
        "param a\nparam b\nclaim wrong: b == 1 where a == 0",
        "show claim wrong
           switch s = a
           switch t = -a
           cases b
             eliminate a; using a == 0
           so s == t; otherwise
             eliminate a; using a == 0
           qed
           have b - 1 == 0; since 4*(b - 1)*(s - 1/2)^2
         qed",
    );
    assert_rejected(&text, "so s == t", "the switch");
}

#[test]
fn a_switch_on_which_a_case_depends_is_not_chosen_again() {
    let text = about_claims(
        "param a\nparam p\nparam b\nclaim wrong: b >= 0 where a == 0 and p == 0",
        "show claim wrong
           switch s = a
           cases p
             cases (2*s - 1)*b
               eliminate a; using a == p
             so b >= 0; otherwise
               eliminate a; using a == -p
             qed
           so b >= 0; otherwise
             cases (2*s - 1)*b
               eliminate a; using a == -p
             so b >= 0; otherwise
               eliminate a; using a == p
             qed
           qed
         qed",
    );
    assert_rejected(&text, "so b >= 0", "the switch `s`");
}

#[test]
fn a_switch_has_one_value_inside_and_outside_a_sum() {
    let text = about_claims(
        "index k = 1..K\nparam a[k]\nclaim wrong[k]: K >= 2 where a[k] == 0",
        "switch s[k] = a[k]
         switch t[k] = -a[k]
         cases a[k]
         so 1 - s[k] >= 0; otherwise
         qed
         show claim wrong
           eliminate a[k]; using a[k] == 0
           part s[k] <= sum(k, s[k])
           part t[k] <= sum(k, t[k])
           part 1 - s[k] <= sum(k, 1 - s[k])
           part 1 - t[k] <= sum(k, 1 - t[k])
           cases 0
             have K >= 2; since (sum(k, s[k]) - 1) + (sum(k, t[k]) - 1); termwise in k
           so K >= 2; otherwise
             have K >= 2; since (sum(k, s[k]) - 1) + (sum(k, t[k]) - 1); termwise in k
           qed
         qed",
    );
    assert_rejected(&text, "part s[k]", "the switch `s`");
}

#[test]
fn two_kinks_that_meet_at_a_root_are_not_one() {
    // Both square roots of c solve the equation: it crosses zero at one and touches it at the other.
    let text = about_claims(
        "param c > 1
         param d
         assume d + 1 == 0
         let G = M^2 - c
         root M: M*G + (M + 1)*(max(0, G) + max(0, d*G)) == 0",
        "given 1
         root M
           near lower end negative
             eliminate d; using d + 1 == 0
           qed
           near upper end positive
             eliminate d; using d + 1 == 0
           qed
           on root
             cases G
               eliminate d; using d + 1 == 0
               have (2*M + 1)*(2*M - 1) > 0; since 4*G + 4*(c - 1) + 3
               have G == 0; since G*(2*M + 1) / (2*M + 1)
             so G == 0; otherwise
               eliminate d; using d + 1 == 0
             qed
             eliminate c; using G == 0
             eliminate d; using d + 1 == 0
             have M^2 > 0; since (M^2 - 1) + 1
           qed",
    );
    assert_rejected(&text, "qed", "kinks");
}

#[test]
fn a_contradiction_among_the_assumptions_proves_nothing() {
    let text = about_claims(
        "param a\nparam b\nparam c\nassume a > b > c > a\nclaim empty: a > b",
        "given 1
         given 2
         given 3
         have a > a; since (a - b) + (b - c) + (c - a)
         show claim empty
         qed",
    );
    assert_rejected(&text, "have a > a", "contradict");
}

#[test]
fn an_equation_is_read_at_the_end_of_its_range_only_if_it_is_defined_there() {
    let near = |equation: &str, sign: &str| {
        let steps = format!("root M\nnear lower end {sign}\nqed\nlet reached = undeclared");
        about_claims(&format!("root M > 0: {equation} == 0"), &steps)
    };
    assert_rejected(&near("2 - exp(M)", "positive"), "let reached", "undeclared");
    assert_rejected(&near("2 - exp(M)", "negative"), "qed", "near this end");
    assert_rejected(&near("1 - exp(M)", "positive"), "qed", "near this end");
    assert_rejected(&near("2 - exp(1/M)", "positive"), "qed", "near this end");
    assert_rejected(&near("2 - 3*(exp(M) - 1)/M", "positive"), "qed", "near this end");
}

#[test]
fn an_empty_case_excuses_itself_and_no_other() {
    let steps = "switch on = a
         cases a*on - 1
           cases a
           so a*on >= 1; otherwise
           qed
         so a*on >= 1; otherwise
         qed # of the outer cases";
    assert_rejected(&about_claims("param a", steps), "qed # of the outer", "not known");
}

const TWO_ZEROS: &str = "index k = 1..K\nparam h[k]\nparam a\nparam b\nparam c";

#[test]
fn a_switch_that_is_restated_twice_takes_one_form_in_a_sum_and_beside_it() {
    let text = about_claims(
        &format!("{TWO_ZEROS}\nclaim wrong: c == 0 where a == 0 and b == 0"),
        "show claim wrong
           switch s = b - a
           have sum(k, h[k] + s*c) == sum(k, h[k]) + K*s*c; termwise in k
           eliminate b; using b == 0
           eliminate a; using a == 0
           have sum(k, h[k] + s*c) == sum(k, h[k]) + K*s*c; termwise in k
           have c^2 == 0; since (sum(k, h[k] + s*c) - sum(k, h[k]) - K*s*c)^2/K^2
         qed",
    );
    assert_rejected(&text, "have c^2", "not the same");
}

#[test]
fn a_switch_that_is_restated_twice_takes_one_form_on_both_sides_of_a_law() {
    let text = about_claims(
        &format!("{TWO_ZEROS}\nclaim wrong: c == 0 where a == 0 and b == 0"),
        "show claim wrong
           switch s = b - a
           law log-of-exp: log(exp(s + 1)) == s + 1
           eliminate b; using b == 0
           eliminate a; using a == 0
           cases 0
             law log-of-exp: log(exp(s + 1)) == s + 1
           so c == 0; otherwise
             law log-of-exp: log(exp(s + 1)) == s + 1
           qed
         qed",
    );
    assert_rejected(&text, "so c == 0", "not known");
}

#[test]
fn a_case_cannot_choose_again_a_switch_that_it_takes_out_of_a_sum() {
    let text = about_claims(
        &format!("{TWO_ZEROS}\nclaim wrong[k]: c == 0 where a == 0 and b == 0 and h[k] > 0"),
        "switch s = exp(b) - exp(a)
         have sum(k, h[k] + s*c) == sum(k, h[k]) + K*s*c; termwise in k
         show claim wrong
           eliminate b; using b == 0
           eliminate a; using a == 0
           cases sum(k, exp(b) - exp(a))
             have sum(k, h[k] + s*c) == sum(k, h[k]) + K*s*c; termwise in k
           so c == 0; otherwise
             have sum(k, h[k] + s*c) == sum(k, h[k]) + K*s*c; termwise in k
           qed
         qed",
    );
    assert_rejected(&text, "have sum", "the switch `s`");
}

/// `a` and `p` are zero, though neither is seen to be. So `s` and `t` may be made equal or opposite.
const HIDDEN_ZEROS: &str = "param a\nparam p\nparam q\nparam r
claim wrong: p < 0 where a - p == r and a + p == q and q == 0 and r == 0";

/// Shows `p + D <= 0`, which holds for equal switches only, by `cases`, and applies it to opposite ones.
fn through_equal_switches(cases: &str) -> String {
    let steps = format!(
        "show claim wrong
           switch s = a
           switch t = p
           let D = 2*(s - t)^2 - 1
           {cases}
           have a + p == 0; since (a + p - q) + q
           eliminate a; using a + p == 0
           have p < 0; since (p + D) - 1
         qed"
    );
    about_claims(HIDDEN_ZEROS, &steps)
}

/// With equal switches the hypothesis `p + D >= 0` gives both of their arguments a strict sign.
const MADE_STRICT: &str = "have a - p == 0; since (a - p - r) + r
     eliminate a; using a - p == 0
     have p > 0; since (p - 1) + 1
     eliminate q; using q == 0";

#[test]
fn a_strict_sign_does_not_excuse_a_switch_in_the_hypothesis_that_gave_it() {
    let text = through_equal_switches(&format!(
        "cases p + D
           {MADE_STRICT}
         so p + D <= 0; otherwise
         qed"
    ));
    assert_rejected(&text, "so p + D", "has been restated");
}

#[test]
fn a_strict_sign_does_not_excuse_a_switch_in_the_hypothesis_of_an_outer_case() {
    let text = through_equal_switches(&format!(
        "cases p + D
           cases p - 5
             {MADE_STRICT}
           so 0 > 1; otherwise
             {MADE_STRICT}
           qed
         so p + D <= 0; otherwise
         qed"
    ));
    assert_rejected(&text, "so 0 > 1", "has been restated");
}
