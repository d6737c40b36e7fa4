//! A closed form is stated for all admissible data, those without an optimum included.

use aircomp_crosscheck::{Survey, Verdict, check};

use crate::parse;

/// Each model, and the assumption that mends it.
const MODELS: [(&str, &str); 5] = [
    ("param a >= 0\nvar x\nminimize a*x^2 - 2*x\nsolution x = 1/a", "a > 0"),
    ("param a\nvar x\nminimize a*x^2 + 1\nsolution x = 0*sqrt(a)", "a >= 0"),
    ("param a\nvar x >= 0\nmaximize x\nconstraint cap: x <= a\nsolution x = a", "a >= 0"),
    (
        "param a > 0\nparam b > 0\nvar x\nminimize x\nconstraint low: x >= a
constraint high: x <= b\nsolution x = a",
        "a < b",
    ),
    (
        "index k = 1..K\nparam a[k] >= 0\nvar x[k]\nminimize sum(k, a[k]*x[k]^2 - 2*x[k])
solution x[k] = 1/a[k]",
        "a[k] > 0",
    ),
];

#[test]
fn a_formula_that_fails_where_there_is_no_optimum_needs_an_assumption() {
    let survey = Survey::default().instances(12);
    for (text, assumption) in MODELS {
        let findings = survey.run(&parse(text)).unwrap();
        assert_eq!(findings.verdict, Verdict::Disagree, "{text}\n{findings}");
        assert!(findings.to_string().contains("an `assume`"), "{findings}");

        let findings = survey.run(&parse(&format!("{text}\nassume {assumption}"))).unwrap();
        assert_eq!(findings.verdict, Verdict::Agree, "{text}\n{findings}");
    }
}

#[test]
fn a_formula_that_names_a_point_of_an_unbounded_problem_disagrees() {
    let text = "param a\nvar x >= 0\nminimize a*x\nsolution x = 0";
    let findings = Survey::default().instances(12).run(&parse(text)).unwrap();
    assert_eq!(findings.verdict, Verdict::Disagree, "{findings}");
}

#[test]
fn given_data_with_no_optimum_leave_nothing_to_compare() {
    for (text, _) in &MODELS[..4] {
        let findings = Survey::default().instances(12).run(&parse(text)).unwrap();
        let given = parse(text).instance(findings.failing_data().unwrap()).unwrap();
        let report = check(&given, &given).unwrap();
        assert!(report.verdict == Verdict::Undecided && report.is_infeasible_or_unbounded());
    }
}
