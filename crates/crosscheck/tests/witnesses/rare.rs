//! A check without data finds the rare data that a thorough refutation finds.

use aircomp_crosscheck::{Findings, Standing, Survey, Verdict};

use crate::parse;

fn survey(text: &str, instances: usize) -> Findings {
    let model = parse(&text.replace("; ", "\n"));
    Survey::default().instances(instances).unshrunk().run(&model).unwrap()
}

#[test]
fn a_divisor_that_vanishes_at_a_coincidence_of_several_parameters_disagrees() {
    let complex = "param z complex; param w complex";
    let real = "param a > 0; param b > 0; param c > 0";
    let slips = [
        format!(
            "{complex}; var x complex; minimize abs2((z + 2*w)*x - 1); solution x = 1/(z + 2*w)"
        ),
        format!(
            "{complex}; var x >= 0; maximize x; constraint c: x <= 1; \
             constraint d: x*abs(z) <= abs(w); solution x = min(1, abs(w/z))"
        ),
        format!(
            "{real}; var x; minimize ((a + 2*b - 7*c)*x - 1)^2; solution x = 1/(a + 2*b - 7*c)"
        ),
        format!(
            "index k = 1..K; param h[k] > 0; {real}; var x[k]; \
             minimize sum(k, ((a + h[k]*b - 7*c)*x[k] - 1)^2); solution x[k] = 1/(a + h[k]*b - 7*c)"
        ),
    ];
    for slip in slips {
        let findings = survey(&slip, 120);
        assert_eq!(findings.verdict, Verdict::Disagree, "{slip}\n{findings}");
    }
}

#[test]
fn a_claim_that_needs_a_margin_beyond_its_hypotheses_is_false() {
    let problem = "param a > 0; param b > 0; var x; minimize x^2; solution x = 0";
    let claims = [
        "assume a > b; claim c: a > 1.000001*b",
        "assume a^2 > 7*b; claim c: a^2 > 7.00000001*b",
        "claim c: a + b < 36.999999 where a + b < 37",
    ];
    for claim in claims {
        let findings = survey(&format!("{problem}; {claim}"), 2);
        assert_eq!(findings.claims[0].standing, Standing::False, "{claim}\n{findings}");
    }
    let findings = survey(&format!("{problem}; assume a > 1.000001*b; claim c: a > b"), 2);
    assert_eq!(findings.verdict, Verdict::Agree, "{findings}");
}

#[test]
fn a_trend_whose_parameter_an_equality_holds_still_is_untested_for_that_reason() {
    let problem = "param P > 0; param Q > 0; var x; minimize (x - P)^2; solution x = P";
    for claim in
        ["assume P == 2*Q; claim c: x increasing in P", "claim c: x increasing in P where P == 2*Q"]
    {
        let findings = survey(&format!("{problem}; {claim}"), 4);
        assert_eq!(findings.claims[0].standing, Standing::Untested, "{findings}");
        assert!(findings.to_string().contains("cannot move alone"), "{findings}");
    }
}
