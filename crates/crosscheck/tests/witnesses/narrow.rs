//! A check without data finds the slips that random instances miss.

use aircomp_crosscheck::{Check, Findings, Standing, Survey, Verdict};
use aircomp_model::{Data, Model};

use crate::common::{altered, builtin};
use crate::parse;

const W: &str = "P*h[k] / (sigma2 + P*h[k]^2)";
const G: &str = "sqrt(sum(k, w[k]^2) / P)";
const ERROR: &str = "sum(k, sigma2 / (sigma2 + P*h[k]^2))";

/// One random instance, so that the slips are left to the refuter.
fn survey() -> Survey {
    Survey::default().instances(1).unshrunk()
}

fn check_of(findings: &Findings) -> Check {
    findings.failing_tolerance().into_iter().fold(Check::default(), Check::tolerance)
}

/// Returns whether the default tolerance shows the slip on its counterexample.
fn is_caught_plainly(model: &Model) -> bool {
    let findings = survey().run(model).unwrap();
    assert_eq!(findings.verdict, Verdict::Disagree, "{model}\n{findings}");
    let again = model.instance(findings.failing_data().unwrap()).unwrap();
    let report = check_of(&findings).run(&again, &again).unwrap();
    assert_eq!(report.verdict, Verdict::Disagree, "{findings}\n{report}");
    findings.failing_tolerance().is_none()
}

fn with_factor(factor: &str) -> Model {
    altered("sum-power", ERROR, &format!("{ERROR} * ({factor})"))
}

#[test]
fn guards_and_caps_disagree_on_data_where_they_matter() {
    let slips = [
        ("sum-power", W, "P*h[k] / (sigma2 + P*h[k]^2 + 2.2e-16)"),
        ("sum-power", W, "P*h[k] / (sigma2 + P*h[k]^2 + 1e-12)"),
        ("sum-power", W, "P*h[k] / (sigma2 + P*h[k]^2 + 2^(-52))"),
        ("sum-power", W, "P*h[k] / max(sigma2 + P*h[k]^2, 1e-30)"),
        ("sum-power", W, "min(P*h[k] / (sigma2 + P*h[k]^2), 1e9)"),
        ("sum-power", G, "sqrt(sum(k, w[k]^2) / P + 1e-40)"),
        ("sum-power", G, "max(sqrt(sum(k, w[k]^2) / P), 1e-30)"),
        ("sum-power", G, "min(sqrt(sum(k, w[k]^2) / P), 1e15)"),
        ("sum-power", "w[k] / g", "w[k] / (g + 1e-20)"),
        ("min-power", "= sigma2*M", "= sigma2*min(M, 1e20)"),
        ("peak-power", "1 / (g*h[k])", "1 / (g*h[k] + 1e-15)"),
    ];
    for (name, from, to) in slips {
        assert!(is_caught_plainly(&altered(name, from, to)), "{to}");
    }
    let guarded = "param a > 0\nvar x\nminimize exp(x) - a*x\nsolution x = log(a + 1e-12)";
    assert!(is_caught_plainly(&parse(guarded)));
}

#[test]
fn a_slip_at_one_size_one_value_or_a_tie_disagrees() {
    let factors = [
        "1 + max(0, 1 - abs(K - 37))",
        "1 + max(0, K - 100)",
        "1 + max(0, K - 700)",
        "1 + exp(-20*(K - 64)^2)",
        "1 + max(0, 1 - 1e9*abs(P - 7.25))",
        "1 + max(0, 1 - 1e9*abs(P - sigma2))",
        "(P - sigma2) / (P - sigma2)",
        "(sigma2 - 0.37) / (sigma2 - 0.37)",
        "(P^2 - 49) / (P^2 - 49)",
    ];
    let cancelled = "P*h[k]*(sigma2 - P*h[k]^2) / (sigma2^2 - P^2*h[k]^4)";
    assert!(is_caught_plainly(&altered("sum-power", W, cancelled)));
    for factor in factors {
        assert!(is_caught_plainly(&with_factor(factor)), "{factor}");
    }
}

#[test]
fn a_constant_that_is_wrong_in_a_far_digit_disagrees_at_a_finer_tolerance() {
    assert!(!is_caught_plainly(&with_factor("1.000000001")));
    assert!(!is_caught_plainly(&with_factor("1 + 1e-25")));
    assert!(!is_caught_plainly(&with_factor("log(2) / 0.69314718")));
    let ridge = "param a > 0\nvar x\nminimize (x - a)^2 + 2*x^2\nsolution x = ";
    for formula in ["0.333333333*a", "0.3333333333333333*a"] {
        assert!(!is_caught_plainly(&parse(&format!("{ridge}{formula}"))), "{formula}");
    }
    is_caught_plainly(&altered("sum-power", "w[k] / g", "0.999999999*w[k] / g"));
    is_caught_plainly(&altered("sum-power", "w[k] / g", "1.000000001*w[k] / g"));
}

#[test]
fn a_tolerance_that_is_set_decides_what_counts() {
    let verdict = |tolerance: f64| {
        let check = Check::default().tolerance(tolerance);
        survey().check(check).run(&with_factor("0.999999999")).unwrap().verdict
    };
    assert_eq!([verdict(1e-6), verdict(1e-10)], [Verdict::Agree, Verdict::Disagree]);
}

#[test]
fn the_search_keeps_to_what_is_fixed() {
    let run = |factor: &str, fixed: Data| survey().fix(fixed).run(&with_factor(factor)).unwrap();
    let at_37 = "1 + max(0, 1 - abs(K - 37))";
    assert_eq!(run(at_37, Data::new().with("K", 3)).verdict, Verdict::Agree);
    assert_eq!(run("max(1, P/1e9)", Data::new().with("P", 5)).verdict, Verdict::Agree);
    let findings = run(at_37, Data::new().with("P", 5));
    assert_eq!(findings.failing_data().unwrap().get("P").unwrap().as_scalar(), Some(5.0));
}

#[test]
fn a_claim_that_fails_narrowly_is_false() {
    let claims = [
        "objective > 1e-20",
        "g <= 1e15",
        "sum(k, b[k]^2) == P*(1 + 1e-20)",
        "abs(P - 7.25) > 0",
        "1/(P - 3) == 1/(P - 3)",
        "max(0, K - 36)*max(0, 38 - K) <= 0",
    ];
    for claim in claims {
        let model = parse(&format!("{}claim it: {claim}", builtin("sum-power").text()));
        let findings = survey().run(&model).unwrap();
        assert_eq!(findings.verdict, Verdict::Disagree, "{claim}: {findings}");
        let again = check_of(&findings).claims(&model, findings.failing_data().unwrap()).unwrap();
        assert_eq!(again[2].standing, Standing::False, "{claim}");
    }
}

#[test]
fn a_divisor_that_is_zero_for_all_data_disagrees() {
    assert!(is_caught_plainly(&altered(
        "min-power",
        "eps - sum(k, tau[k]^2)",
        "eps - sum(k, sqrt(tau[k])^2)"
    )));
}
