//! A solution from elsewhere gets the same diagnosis as a closed form.

mod common;

use aircomp_crosscheck::{Check, Verdict, admissible_instances, check};
use aircomp_model::{Data, Model};
use common::{builtin, instance};

#[test]
fn a_right_candidate_printed_to_six_digits_agrees() {
    let six = |value: &f64| format!("{value:.5e}").parse::<f64>().unwrap();
    for name in ["sum-power", "min-power", "peak-power"] {
        for problem in admissible_instances(&builtin(name), &Data::new(), 3, 60, 6).unwrap() {
            let exact = check(&problem, &problem).unwrap();
            let Ok(examined) = &exact.closed_form else { continue };
            let x: Vec<f64> = examined.candidate.x.iter().map(six).collect();
            let value = six(&examined.candidate.objective.unwrap());
            let values = Data::new().with("g", x[0]).with("b", &x[1..]).with("objective", value);
            let report = Check::default().run_candidate(&problem, &values).unwrap();
            // Far below the noise floor the solvers do not locate the variables at all.
            let located = exact.verdict == Verdict::Agree && examined.distance.unwrap() < 1e-6;
            let expected =
                [Verdict::Agree, if located { Verdict::Agree } else { Verdict::Undecided }];
            assert!(expected.contains(&report.verdict), "{problem:?} {report}");
        }
    }
}

#[test]
fn the_wrong_threshold_gets_a_better_point_a_distance_and_a_direction() {
    let problem = instance(&builtin("peak-power"), &[1.0, 3.0], &[("Pmax", 1.0)]);
    let values = Data::new().with("g", 4.0 / 11.0).with("b", [1.0, 11.0 / 12.0]);
    let text = Check::default().run_candidate(&problem, &values).unwrap().to_string();
    for part in [
        "disagree",
        "it reaches 0.53719, and 0.5 is possible",
        "optimum is 3e-1",
        "improves along g",
    ] {
        assert!(text.contains(part), "{text}");
    }
}

#[test]
fn short_numbers_are_no_excuse() {
    let problem = instance(&builtin("sum-power"), &[1.0], &[("P", 1.0)]);
    for (g, verdict) in [(0.5, Verdict::Agree), (0.501, Verdict::Disagree)] {
        let values = Data::new().with("g", g).with("b", 1.0);
        assert_eq!(Check::default().run_candidate(&problem, &values).unwrap().verdict, verdict);
    }
}

#[test]
fn missing_extra_and_misshapen_variables_are_errors() {
    let (problem, g) =
        (instance(&builtin("sum-power"), &[1.0, 2.0], &[]), Data::new().with("g", 1.0));
    let cases = [
        (g.clone(), "no value for `b`"),
        (g.clone().with("B", [1.0, 1.0]), "`B` is not a variable"),
        (g.with("b", [1.0; 3]), "`b` is a list of 3, but the problem needs a list of 2"),
    ];
    for (values, message) in cases {
        let error = Check::default().run_candidate(&problem, &values).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

/// The verdict on a split of a budget so small that `rate`, as written, loses most of its digits.
fn split(rate: &str, budget: f64, shares: [f64; 3]) -> Verdict {
    let text = format!(
        "index k = 1..3\nparam P > 0\nvar p[k] >= 0\nmaximize sum(k, {rate})
constraint budget: sum(k, p[k]) <= P"
    );
    let problem = Model::parse("rate", &text).unwrap().instance(&Data::new().with("P", budget));
    let values = Data::new().with("p", shares.map(|share| share * budget));
    Check::default().run_candidate(&problem.unwrap(), &values).unwrap().verdict
}

#[test]
fn rounding_within_a_term_of_the_objective_is_no_better_point() {
    for rate in
        ["log(1 + p[k])", "log((2 + p[k])/2)", "log(1 + p[k] + p[k])", "log(sqrt(1 + p[k]))"]
    {
        for power in 6..15 {
            let verdict = split(rate, 10f64.powi(-power), [1.0 / 3.0; 3]);
            assert_ne!(verdict, Verdict::Disagree, "{rate} at 1e-{power}");
        }
    }
}

#[test]
fn a_rate_keeps_its_digits_at_a_low_snr() {
    assert_eq!(split("log(1 + p[k])", 1e-12, [1.0 / 3.0; 3]), Verdict::Agree);
    assert_eq!(split("log(1 + p[k])", 1e-12, [0.33331234; 3]), Verdict::Disagree);
}
