//! Exact arithmetic judges models with binary variables too.

use aircomp_crosscheck::{Check, Findings, Standing, Survey, Verdict};
use aircomp_model::Data;
use aircomp_optim::Candidate;

use crate::{bind, parse};

const SWITCH: &str = "param a > 0; var x binary; var p >= 0; minimize a*x + p; \
    constraint c: p <= 1e9*x; constraint d: p >= 1";

fn survey(text: &str) -> Findings {
    Survey::default().instances(8).unshrunk().run(&parse(&text.replace("; ", "\n"))).unwrap()
}

#[test]
fn a_fault_that_a_tiny_fraction_would_hide_disagrees() {
    let priced = "param a > 0; var x binary; var p >= 0; minimize p + 1e9*a*x";
    let cases = [
        (SWITCH, [1e-9, 1.0], None),
        (priced, [1e-9, 0.0], Some(1.0)),
        (priced, [-1e-9, 0.5], None),
    ];
    for (problem, [x, p], value) in cases {
        let stated = value.map_or(String::new(), |it| format!("; solution objective = {it}"));
        let formula = format!("{problem}; solution x = {x:e}; solution p = {p}{stated}");
        let [bare, solved] =
            [problem, &formula].map(|it| bind(&it.replace("; ", "\n"), Data::new().with("a", 1)));
        let candidate =
            value.into_iter().fold(Candidate::new(vec![x, p]), Candidate::with_objective);
        for report in
            [Check::default().run(&solved, &solved), Check::default().run(&bare, &candidate)]
        {
            let report = report.unwrap();
            assert_eq!(report.verdict, Verdict::Disagree, "{formula}\n{report}");
        }
    }
}

#[test]
fn a_candidate_whose_nearest_choice_is_the_optimum_agrees() {
    let instance = bind(&SWITCH.replace("; ", "\n"), Data::new().with("a", 1));
    let report = Check::default().run(&instance, &Candidate::new(vec![1.0 - 1e-9, 1.0])).unwrap();
    assert_eq!(report.verdict, Verdict::Agree, "{report}");
}

#[test]
fn narrow_slips_in_a_choice_disagree() {
    let one = "param a > 0; var x binary; minimize";
    let two = "param a > 0; var x binary; var y binary; minimize";
    let slips = [
        format!("{one} a*x; solution x = 0/(a - 3)"),
        format!("{one} a*x; solution x = 1e-9"),
        format!("{one} a*x; solution x = max(0, 1 - 1e9*abs(a - 7))/2"),
        format!("{one} -a*x; constraint c: a*x <= 1e14; solution x = 1"),
        format!("{one} -a*x; solution x = 1; solution objective = -a*1.000000001"),
        format!("{one} (1e13 - a)*x; solution x = 0"),
        format!("{two} a*x + 1e-8*a*y; constraint c: x >= 1; solution x = 1; solution y = 1"),
        format!("{two} a*x + 1e13*y; constraint c: x + y == 1; solution x = 1; solution y = 0"),
    ];
    for slip in slips {
        let findings = survey(&slip);
        assert_eq!(findings.verdict, Verdict::Disagree, "{slip}\n{findings}");
    }
}

#[test]
fn a_claim_on_a_choice_that_fails_at_one_value_is_false() {
    let findings =
        survey("param a > 0; var x binary; minimize a*x; solution x = 0; claim d: (a - 3)^2 > 0");
    assert_eq!(findings.claims[0].standing, Standing::False, "{findings}");
}

#[test]
fn neither_the_relaxation_nor_an_infeasible_flip_refutes_a_right_choice() {
    let right = [
        "param a > 0; var x binary; maximize a*x; constraint c: 2*x <= 1; solution x = 0",
        "param a > 0; var x binary; minimize a*(x - 0.4)^2; solution x = 0",
        &format!("{SWITCH}; solution x = 1; solution p = 1; claim c1: objective > a"),
    ];
    for text in right {
        let findings = survey(text);
        assert_eq!(findings.verdict, Verdict::Agree, "{text}\n{findings}");
    }
}
