//! A statement is not proved by being about nothing.

use std::time::Duration;

use aircomp_prover::{Prover, Verdict, prove};

use crate::{carrying, last_outcome};

const DATA: &str = "index k = 1..K; param h[k] > 0; param P > 0; param Q > 0; param R > 0";

#[test]
fn a_trend_in_a_pinned_parameter_is_unknown_and_names_the_pin() {
    for (statements, pin) in [
        ("assume P == K*Q; claim c: P decreasing in P", "`P == K*Q`"),
        ("assume Q == 2*P; claim c: P - Q decreasing in P", "`Q == 2*P`"),
        ("claim c: P decreasing in P where P <= Q and P >= Q", "`P <= Q` and `P >= Q`"),
        ("claim c: P increasing in P where P <= Q and Q <= R and R <= P", "`P <= Q` and `R <= P`"),
        ("let snr = P/Q; claim c: snr decreasing in P where snr == 10", "`snr == 10`"),
        ("claim c[k]: h[k] decreasing in h[k] where h[k] == Q", "`h[k] == Q`"),
        ("assume sum(k, h[k]) == K; claim c: sum(k, h[k]) decreasing in h[k]", "sum(k, h[k]) == K"),
        ("param a >= 1, <= 1; claim c: a decreasing in a", "`a >= 1` and `a <= 1`"),
    ] {
        let outcome = last_outcome(&carrying(&format!("{DATA}; {statements}")));
        assert!(outcome.reason().is_some_and(|it| it.contains(pin)), "{statements}: {outcome:?}");
    }
}

#[test]
fn a_pin_that_the_kernel_does_not_see_leaves_a_trend_without_a_witness() {
    let outcome = last_outcome(&carrying("param P; claim c: P increasing in P where P^2 <= 0"));
    assert!(outcome.reason().unwrap().contains("`P` can move"), "{outcome:?}");
    for statements in [
        "param P; root M: M == P; claim c: P increasing in P where M == 1",
        "param P > 0; param Q > 0; claim c: P increasing in P where P^2 <= Q^2 and P^3 >= Q^3",
    ] {
        let proof = Prover::default().time_limit(Duration::from_millis(300));
        assert_eq!(proof.prove(&carrying(statements)).verdict(), Verdict::Unknown, "{statements}");
    }
}

#[test]
fn a_trend_in_a_parameter_that_can_move_is_proved_beside_any_equality() {
    for statements in [
        "assume Q == K*R; claim c: P*(Q - K*R + 1) increasing in P",
        "assume sum(k, h[k]^2) == K; claim c: P*sum(k, h[k]^2) - P*K/2 increasing in P",
        "claim c: P*(Q - R + 1) increasing in P where Q <= R and Q >= R",
        "claim c: (P - Q)^2 - (P - R)^2 increasing in P where Q <= P <= R",
        "claim c: P^2 increasing in P where max(0, P - Q) == 0",
        "param a >= 1, <= 1.0001; claim c: (a - 1)^2 increasing in a",
    ] {
        let outcome = last_outcome(&carrying(&format!("{DATA}; {statements}")));
        assert!(outcome.verdict() == Verdict::Proved && outcome.notes().is_empty(), "{outcome:?}");
    }
}

#[test]
fn a_size_that_the_hypotheses_hold_at_one_is_noted() {
    let proof = prove(&carrying("index k = 1..K; index n = 1..N; assume N < 2 and K > 3"));
    assert_eq!(proof.sizes_stuck_at_one(), ["N"]);
    let proof = prove(&carrying("index k = 1..K; claim c: K^2 == K where K == 1"));
    assert!(proof.verdict() == Verdict::Proved && proof.sizes_stuck_at_one().is_empty());
    assert!(proof.obligations()[4].notes()[0].contains("K > 1"));
}
