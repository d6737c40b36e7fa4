//! True claims pass, false ones get a counterexample, and the rest are not taken for either.

mod common;

use aircomp_crosscheck::{Check, Standing, Survey, Verdict};
use aircomp_model::{Data, Model};
use common::builtin;

/// Tests claims on a built-in model, with or without its closed form.
fn expect(name: &str, closed_form: bool, claims: &[(&str, Standing)]) {
    let mut all = builtin(name).statements().clone();
    all.claims.clear();
    if !closed_form {
        (all.solutions, all.lets, all.roots) = Default::default();
    }
    let lines: String = claims.iter().map(|(claim, _)| format!("\nclaim {claim}")).collect();
    let model = Model::parse(name, &format!("{all}{lines}")).unwrap();
    let findings = Survey::default().instances(60).run(&model).unwrap();
    println!("{findings}");
    assert_eq!(findings.claims.len(), claims.len());
    for (at, (found, (claim, standing))) in findings.claims.iter().zip(claims).enumerate() {
        assert_eq!(found.standing, *standing, "{claim}");
        assert_eq!(found.counterexample.is_some(), *standing == Standing::False);
        if let Some(data) = &found.counterexample {
            assert_eq!(findings.verdict, Verdict::Disagree);
            assert!(data.get("K").unwrap().numbers()[0] <= 3.0);
            assert_eq!(Check::default().claims(&model, data).unwrap()[at].reason, found.reason);
        }
    }
}

const THEOREM_1: [(&str, Standing); 9] = [
    ("power: objective decreasing in P", Standing::Holds),
    ("gain: objective decreasing in h[k]", Standing::Holds),
    ("noise: objective increasing in sigma2", Standing::Holds),
    ("silence: objective < K", Standing::Holds),
    ("spent: sum(k, b[k]^2) == P", Standing::Holds),
    ("receiver: g decreasing in P", Standing::False),
    ("strong: g decreasing in P where P*h[k]^2 > sigma2", Standing::Holds),
    ("senders[k]: b[k] increasing in P", Standing::False),
    ("never: g < 0 where P < 0", Standing::Untested),
];

#[test]
fn the_remarks_on_theorem_1_are_sorted_at_the_closed_form() {
    expect("sum-power", true, &THEOREM_1);
}

#[test]
fn the_remarks_on_theorem_1_are_sorted_by_the_solvers_alone() {
    expect("sum-power", false, &THEOREM_1);
}

#[test]
fn the_remarks_on_theorem_2_are_sorted() {
    let claims = [
        ("senders[k]: b[k] increasing in sigma2", Standing::Holds),
        ("power: objective increasing in sigma2", Standing::Holds),
        ("receiver: g decreasing in sigma2", Standing::Holds),
        ("limit: g increasing in eps", Standing::False),
        ("half: g^2*sigma2 == 1/4 where K == 1 and eps == 1/2", Standing::Holds),
        ("narrow: g < 0 where 3 < sigma2 < 3.001", Standing::False),
        ("slight: objective == sigma2*M*(1 + 1e-9)", Standing::False),
    ];
    expect("min-power", true, &claims);
}

#[test]
fn an_entry_is_paired_with_its_own_parameter() {
    let claims = [
        ("own[k]: h[k]*w[k] increasing in h[k]", Standing::Holds),
        ("hump[k]: w[k] increasing in h[k]", Standing::False),
        ("weak[k]: w[k] increasing in h[k] where P*h[k]^2 < sigma2", Standing::Holds),
    ];
    expect("sum-power", true, &claims);
}

#[test]
fn a_strict_claim_that_is_met_with_equality_is_false() {
    let model = Model::parse(
        "test",
        &format!("{}claim under: sum(k, b[k]^2) < P", builtin("sum-power").text()),
    )
    .unwrap();
    let findings = Survey::default().instances(20).run(&model).unwrap();
    assert_eq!(
        (findings.verdict, findings.claims[2].standing),
        (Verdict::Disagree, Standing::False)
    );
}

#[test]
fn claims_are_untested_on_given_data_outside_the_assumptions() {
    let data = Data::new().with("h", [1.0, 2.0]);
    let standing = |eps: f64| {
        Check::default().claims(&builtin("min-power"), &data.clone().with("eps", eps)).unwrap()[0]
            .standing
    };
    assert_eq!([standing(1.0), standing(3.0)], [Standing::Holds, Standing::Untested]);
}

#[test]
fn a_flat_valley_is_no_evidence_against_a_claim() {
    let text = include_str!("variants/estimation-error.air").split("let ").next().unwrap();
    let claims = "claim spent: sum(k, b[k]^2) == P\nclaim noise: g decreasing in sigma2";
    let model = Model::parse("test", &format!("{text}{claims}")).unwrap();
    for seed in 0..3 {
        let findings = Survey::default().seed(seed).run(&model).unwrap();
        assert_eq!(findings.verdict, Verdict::Agree, "{findings}");
    }
}
