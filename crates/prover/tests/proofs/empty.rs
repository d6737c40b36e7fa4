//! A statement is not proved by being about nothing.

use std::time::{Duration, Instant};

use aircomp_kernel::{ReplayError, Theorem, replay};
use aircomp_prover::{Prover, Verdict, prove, trend_notes};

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
    let outcome =
        last_outcome(&carrying("param P; claim c: P increasing in P where P^2 + 1 <= 2*P"));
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
fn an_equality_from_which_the_parameter_cancels_leaves_a_trend_to_be_decided() {
    for hypotheses in [
        "let p[k] = P*h[k]; assume sum(k, p[k]) == P; claim c: TREND",
        "assume P*Q == P; claim c: TREND",
        "assume P*Q^2 == 2*P; claim c: TREND",
        "assume sum(k, P*h[k] + Q) == P + K*Q; claim c: TREND",
        "claim c: TREND where P*Q == P*R",
        "claim c: TREND where P*Q <= P and P*Q >= P",
        "claim c: TREND where P^2*Q == 3*P^2*R",
    ] {
        for (trend, verdict) in
            [("P*Q increasing in P", Verdict::Proved), ("P*Q decreasing in P", Verdict::Refuted)]
        {
            let statements = hypotheses.replace("TREND", trend);
            let outcome = last_outcome(&carrying(&format!("{DATA}; {statements}")));
            assert_eq!(outcome.verdict(), verdict, "{statements}: {outcome:?}");
        }
    }
}

/// Replays a proof of `P increasing in P` that uses none of the assumptions.
fn replay_beside(assumptions: &str) -> Result<Theorem, ReplayError> {
    let model = carrying(&format!("{DATA}; param a; {assumptions}; claim c: P increasing in P"));
    let lines = model.to_string().lines().map(|line| format!("| {line}\n")).collect::<String>();
    let steps = ["defined", "feasible", "kkt", "global", "claim c"];
    let steps = steps.map(|it| format!("show {it}\nqed\n")).concat();
    replay(&format!("aircomp certificate 1\n{lines}{steps}"))
}

#[test]
fn assumptions_that_a_proof_never_uses_still_pin_its_trend() {
    for assumptions in [
        "assume h[k] == P",
        "assume a*P == 1",
        "assume (P - Q)^2 <= 0",
        "assume log(1 + P) == Q",
        "assume a > 1; assume P/(a - 1) == Q",
        "assume P <= Q and Q <= R and R <= P",
        "assume P <= Q and Q == R and R <= P",
        "assume P <= K*Q and Q <= R and K*R <= P",
        "assume P/Q <= 1 and Q/R <= 2 and 2*R <= a and a <= P",
        "assume P + Q <= R and R <= a + 1 and a <= P and Q >= 1",
        "assume P <= sum(k, h[k]) and sum(k, h[k]) <= Q and Q <= P",
        "assume P <= h[k] and h[k] <= Q and Q <= P",
    ] {
        let error = replay_beside(assumptions).err().unwrap_or_else(|| panic!("{assumptions}"));
        assert!(error.to_string().contains("the trend is empty"), "{assumptions}: {error}");
    }
}

#[test]
fn assumptions_that_leave_some_room_do_not_reject_a_trend() {
    for assumptions in [
        "assume P*Q == P",
        "assume a*P == 0",
        "assume a*P + Q == R",
        "assume P^2*Q + P*Q == P^2 + P",
        "assume sqrt(P*Q) == sqrt(P)",
        "assume min(P, Q) == Q",
        "assume P <= Q and Q <= R and R <= 2*P",
        "assume P <= Q and Q <= R and R <= a and a <= Q",
        "index j = 1..K; assume h[k] - h[j] <= P",
    ] {
        replay_beside(assumptions).unwrap_or_else(|error| panic!("{assumptions}: {error}"));
    }
}

#[test]
fn a_replayed_trend_without_a_witness_is_noted() {
    let notes = |assumptions| {
        let deadline = Instant::now() + Duration::from_secs(60);
        trend_notes(replay_beside(assumptions).unwrap().model(), deadline)
    };
    assert!(notes("assume P^2 + 1 <= 2*P")[0].contains("not shown that `P` can move"));
    assert!(notes("assume P^2 <= 2*P").is_empty());
}

#[test]
fn a_size_that_the_hypotheses_hold_at_one_is_noted() {
    let proof = prove(&carrying("index k = 1..K; index n = 1..N; assume N < 2 and K > 3"));
    assert_eq!(proof.sizes_stuck_at_one(), ["N"]);
    let proof = prove(&carrying("index k = 1..K; claim c: K^2 == K where K == 1"));
    assert!(proof.verdict() == Verdict::Proved && proof.sizes_stuck_at_one().is_empty());
    assert!(proof.obligations()[4].notes()[0].contains("K > 1"));
}
