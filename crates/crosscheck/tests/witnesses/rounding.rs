//! A user's function that fails by its rounding is told from one that has a slip.

use aircomp_crosscheck::{Check, Family, Report, Survey, Values, Verdict, check};
use aircomp_model::Data;
use aircomp_optim::{Candidate, ClosedForm};

use crate::common::{builtin, instance};

/// Theorem 1, with `weight` from h, sigma2 and P.
fn theorem_1(weight: fn(f64, f64, f64) -> f64) -> Family {
    Family::from(&builtin("sum-power")).closed_form(move |data: &Values| {
        let (noise, power) = (data.number("sigma2"), data.number("P"));
        let w: Vec<f64> = data["h"].iter().map(|&h| weight(h, noise, power)).collect();
        let g = (w.iter().map(|w| w * w).sum::<f64>() / power).sqrt();
        Candidate::new([g].into_iter().chain(w.iter().map(|w| w / g)).collect::<Vec<_>>())
    })
}

fn blames_rounding(report: &Report) -> bool {
    assert_eq!(report.verdict, Verdict::Disagree, "{report}");
    report.notes.iter().any(|note| note.contains("could explain"))
}

#[test]
fn cancellation_that_leaves_no_digit_is_named_with_no_tolerance() {
    let family = theorem_1(|h, s, p| (1.0 - s / (s + p * h * h)) / h);
    let report = Survey::default().run(family).unwrap().counterexample.unwrap().report;
    assert!(blames_rounding(&report) && report.to_string().contains("no tolerance"), "{report}");
}

#[test]
fn cancellation_in_a_function_is_named_with_a_tolerance_that_passes() {
    let family = Family::from(&builtin("sum-power")).try_closed_form(|instance| {
        let (x, h) = (instance.candidate()?.x, instance.data().get("h").unwrap().numbers());
        let value = h.iter().zip(&x[1..]).map(|(h, b)| 1.0 - x[0] * h * b).sum();
        Ok(Candidate::new(x).with_objective(value))
    });
    let found = Survey::default().run(family.clone()).unwrap().counterexample.unwrap();
    assert!(blames_rounding(&found.report), "{}", found.report);
    let wider = Check::default().tolerance(found.report.passing_tolerance.unwrap());
    let again = builtin("sum-power").instance(&found.data).unwrap();
    assert_eq!(wider.run_on(&family, &again).unwrap().verdict, Verdict::Agree);
}

#[test]
fn the_tolerance_that_is_named_for_single_precision_passes_the_whole_survey() {
    let model = crate::parse("param a > 0.1, < 10\nvar x\nminimize -x\nconstraint limit: 3*x <= a");
    let family = Family::from(&model).closed_form(|data| {
        Candidate::new([f64::from((data.number("a") as f32 / 3.0 + 50.0) - 50.0)])
    });
    let survey = Survey::default().instances(30);
    let report = survey.run(family.clone()).unwrap().counterexample.unwrap().report;
    assert!(blames_rounding(&report), "{report}");
    let wider = Check::default().tolerance(report.passing_tolerance.unwrap());
    assert_eq!(survey.check(wider).run(family).unwrap().verdict, Verdict::Agree);
}

#[test]
fn a_slip_in_a_function_is_not_put_down_to_rounding() {
    let slips: [fn(f64, f64, f64) -> f64; 5] = [
        |h, s, p| p * h / (s.sqrt() + p * h * h),
        |h, s, p| 1.001 * p * h / (s + p * h * h),
        |h, s, p| p * h / (s + p * h * h + 1e-9),
        |h, s, p| (p * h / (s + p * h * h)).min(10.0),
        |h, s, p| (1.0 - s / (s + p * h)) / h,
    ];
    for slip in slips {
        let findings = Survey::default().run(theorem_1(slip)).unwrap();
        let Some(found) = &findings.counterexample else {
            panic!("{}: {findings}", slip(1.0, 1.0, 1.0))
        };
        let report = &found.report;
        assert!(!blames_rounding(report) && report.passing_tolerance.is_none(), "{report}");
    }
}

#[test]
fn a_value_that_cancels_at_a_high_snr_is_put_down_to_rounding() {
    let problem = instance(&builtin("sum-power"), &[1.0], &[("sigma2", 1e-13), ("P", 1.0)]);
    let point = Candidate::new(problem.candidate().unwrap().x);
    let cancelled = point.clone().with_objective(1.0 - 1.0 / (1.0 + 1e-13));
    let report = check(&problem, &cancelled).unwrap();
    assert!(blames_rounding(&report), "{report}");
    assert_eq!(report.passing_tolerance, Some(1e-3));
    assert!(!blames_rounding(&check(&problem, &point.with_objective(2e-13)).unwrap()));
}

#[test]
fn a_candidate_of_three_digits_is_told_from_a_wrong_one() {
    let problem = instance(&builtin("sum-power"), &[1.0, 2.0], &[("P", 1.0)]);
    let values = |g: f64| Data::new().with("g", g).with("b", [0.781, 0.625]);
    let report = Check::default().run_candidate(&problem, &values(0.64)).unwrap();
    assert!(blames_rounding(&report), "{report}");
    let wider = Check::default().tolerance(report.passing_tolerance.unwrap());
    assert_eq!(wider.run_candidate(&problem, &values(0.64)).unwrap().verdict, Verdict::Agree);
    assert!(!blames_rounding(&Check::default().run_candidate(&problem, &values(0.65)).unwrap()));
}
