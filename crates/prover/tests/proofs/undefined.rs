//! An expression with an undefined part is undefined, to the prover and in floating point alike.

use std::time::Duration;

use aircomp_model::{Data, Value};
use aircomp_optim::Problem;
use aircomp_prover::{Prover, Verdict, prove};

use crate::{carrying, last_outcome, parse};

/// Ample for trying a gain of zero, and far less than a search that finds nothing takes.
const QUICK_SEARCH: Duration = Duration::from_millis(100);
/// Each is 0 where `a` is positive, and undefined at a = 0.
const ZEROS: [&str; 14] = [
    "im(log(a))",
    "im(root_let)",
    "re(1i*sqrt(a - a^2/(2*a)))",
    "re(conj(1i/a))",
    "re(lopsided) - 1",
    "im(1i*lopsided) - 1",
    "im(a^(-1/2)*abs2(lopsided))",
    "im(sum(k, 1/a))",
    "im(min(1, log(a)))",
    "re(0*min(1, 1/a) + 1i/a)",
    "0*log(a)",
    "log(a)^0 - 1",
    "1/a - 1/a",
    "min(0, log(a)^2)",
];
const NAMES: &str = "index k = 1..2; let root_let = sqrt(1/a); let lopsided = 1 + 1i*log(a)";

#[test]
fn a_claim_with_an_undefined_part_is_refuted_and_is_proved_where_that_has_a_value() {
    for zero in ZEROS {
        for (range, verdict) in [(">= 0", Verdict::Refuted), ("> 0", Verdict::Proved)] {
            let model = carrying(&format!("param a {range}; {NAMES}; claim c: {zero} == 0"));
            assert_eq!(last_outcome(&model).verdict(), verdict, "{zero}, a {range}");
        }
    }
}

#[test]
fn floating_point_gives_no_value_to_an_expression_with_an_undefined_part() {
    for zero in ZEROS {
        let text = format!("var a; {NAMES}; minimize {zero}").replace("; ", "\n");
        let instance = parse(&text).instance(&Data::new()).unwrap();
        assert!(instance.objective(&[0.0]).is_nan(), "{zero}");
        assert_eq!(instance.objective(&[2.0]), 0.0, "{zero}");
    }
}

#[test]
fn an_undefined_part_counts_in_every_kind_of_statement() {
    for (statements, failing) in [
        ("minimize x^2; solution x = im(sqrt(a))", "defined"),
        ("minimize x^2 + im(sqrt(a)); solution x = 0", "defined"),
        ("minimize x^2; solution x = 0; solution objective = im(sqrt(a))", "defined"),
        ("minimize x^2; root r: r == im(sqrt(a)); solution x = r", "defined"),
        ("minimize x^2; constraint c: re(x + 1i*sqrt(a)) <= 1; solution x = 0", "feasible"),
        ("minimize x^2; solution x = 0; claim c: a + im(sqrt(a)) increasing in a", "c"),
    ] {
        let proof = prove(&parse(&format!("param a; var x; {statements}").replace("; ", "\n")));
        let refuted = proof.obligations().iter().find(|it| it.verdict() == Verdict::Refuted);
        assert_eq!(refuted.map(|it| it.name()), Some(failing), "{statements}");
    }
    // A hypothesis holds only where it is defined.
    for statements in
        ["assume im(sqrt(a)) == 0; claim c: a >= 0", "claim c: a >= 0 where im(sqrt(a)) == 0"]
    {
        let outcome = last_outcome(&carrying(&format!("param a; {statements}")));
        assert_eq!(outcome.verdict(), Verdict::Proved, "{statements}");
    }
}

#[test]
fn a_clipped_magnitude_has_the_same_value_at_a_zero_gain_whether_that_is_real_or_complex() {
    let lets = "let inverse[j] = 2/(h[j]*sum(k, 1)); let size[k] = abs(inverse[k])";
    for magnitude in [
        "abs(1/h[k])",
        "abs(-conj(3/h[k]))",
        "abs(1 + 1/h[k])",
        "abs(2/h[k]*(1/(1 + h[k])))",
        "abs(inverse[k])",
        "size[k]",
    ] {
        let [real, complex] = ["", "complex"].map(|kind| {
            let head = format!("index k = 1..K; index j = 1..K; param h[k] {kind}; {lets}");
            let text = format!("{head}; var x; minimize x^2 + sum(k, min(9, {magnitude}))");
            let data = Data::new().with("h", [0.0, 2.0]);
            let value = parse(&text.replace("; ", "\n")).instance(&data).unwrap().objective(&[0.0]);
            let claim = carrying(&format!("{head}; claim c[k]: min(9, {magnitude}) >= 0"));
            let limited = Prover::default().time_limit(QUICK_SEARCH);
            assert_ne!(limited.prove(&claim).verdict(), Verdict::Refuted, "{magnitude} {kind}");
            value
        });
        assert!(real > 9.0 && (real - complex).abs() < 1e-12, "{magnitude}: {real}, {complex}");
    }
    let unclipped = carrying("param h complex; claim c: abs(1/h) > 0");
    assert_eq!(last_outcome(&unclipped).verdict(), Verdict::Refuted);
}

#[test]
fn clipping_changes_no_magnitude_away_from_its_poles() {
    let complex = |re: f64, im: f64| Value::complex([], [(re, im)]);
    let data = Data::new().with("g", complex(0.3, -1.2)).with("h", complex(-0.7, 0.4));
    for quotient in ["g/h - conj(h/g)", "(g/h + 1i)^3*(h/2)", "1/h + g/h/g - 1/(1/g)", "-(g/3)^2"] {
        let [plain, clipped] = ["abs2(#)", "max(0, abs2(#))"].map(|form| {
            let objective = form.replace('#', quotient);
            let text = format!("param g complex\nparam h complex\nvar x\nminimize {objective}");
            parse(&text).instance(&data).unwrap().objective(&[0.0])
        });
        assert!((plain - clipped).abs() < 1e-12 * plain, "{quotient}: {plain}, {clipped}");
    }
}
