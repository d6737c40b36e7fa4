//! The cross-check agrees with what is right, and names what is wrong.

mod common;

use aircomp_crosscheck::{
    Check, Doubt, Fault, Report, Survey, Verdict, assert_agrees, check, global,
};
use aircomp_model::{Data, Model};
use aircomp_optim::{
    Candidate, ClosedForm, ClosureProblem, ProblemError, Solution, Status, analyze,
};
use common::{altered, builtin, gains, instance};

fn check_text(text: &str) -> Report {
    let instance = Model::parse("test", text).unwrap().instance(&Data::new()).unwrap();
    check(&instance, &instance).unwrap()
}

#[test]
fn both_solvers_reach_the_papers_reference_values() {
    let references = [
        ("S1", "sum-power", [0.9090909090909091, 0.9090909090909091, 1.0, 1.0]),
        ("S1", "min-power", [1.0, 1.58113883008419, 0.3162277660168379, 0.3162277660168379]),
        (
            "S1",
            "peak-power",
            [0.099009900990099, 0.3130967980364732, 3.162277660168379, 3.162277660168379],
        ),
        (
            "S2",
            "sum-power",
            [1.464484126984127, 1.037806433875071, 1.523539244385263, 0.6640953602793678],
        ),
        (
            "S2",
            "min-power",
            [1.250921639626934, 1.47115234102266, 0.2389925473578231, 0.3470964778680737],
        ),
        (
            "S2",
            "peak-power",
            [0.5071796769724491, 0.5464101615137755, 3.162277660168379, 1.327713686912687],
        ),
    ];
    for (set, name, expected) in references {
        let problem = instance(&builtin(name), &gains(set), &[]);
        for (solver, found) in assert_agrees(&problem, &problem).solutions {
            assert_eq!(found.status, Status::Optimal);
            for (value, expected) in
                [found.objective, found.x[0], found.x[1], found.x[10]].iter().zip(expected)
            {
                assert!(
                    (value / expected - 1.0).abs() < 1e-6,
                    "{solver:?} on {name}, {set}: {value} for {expected}"
                );
            }
        }
    }
}

#[test]
fn both_solvers_reach_the_table_of_min_power() {
    let rows = [
        (1.0, 16.44295909, 0.89331105),
        (2.0, 6.432682033, 1.1635761),
        (3.0, 3.389986596, 1.3281849),
        (7.0, 0.4817309372, 1.383437),
        (9.0, 0.1150384475, 0.93344195),
    ];
    for (eps, power, g) in rows {
        let problem = instance(&builtin("min-power"), &gains("S2"), &[("eps", eps)]);
        for (_, found) in assert_agrees(&problem, &problem).solutions {
            assert!(
                (found.objective / power - 1.0).abs() < 1e-6 && (found.x[0] / g - 1.0).abs() < 1e-6,
                "{found:?}"
            );
        }
    }
}

#[test]
fn the_multiplier_of_theorem_1_is_found_three_times() {
    let problem = instance(&builtin("sum-power"), &gains("S2"), &[("sigma2", 2.0)]);
    let report = assert_agrees(&problem, &problem);
    let closed_form = report.closed_form.unwrap();
    let expected = 2.0 * closed_form.candidate.x[0].powi(2) / 10.0;
    for multipliers in report
        .solutions
        .iter()
        .map(|(_, found)| &found.multipliers)
        .chain([&closed_form.analysis.multipliers])
    {
        assert!((multipliers[0] / expected - 1.0).abs() < 1e-6);
    }
}

#[test]
fn sigma_for_its_square_disagrees_unless_the_noise_is_one() {
    let slip = altered("sum-power", "w[k] = P*h[k] / (sigma2 +", "w[k] = P*h[k] / (sqrt(sigma2) +");
    for (sigma2, verdict) in [(1.0, Verdict::Agree), (2.0, Verdict::Disagree)] {
        let problem = instance(&slip, &gains("S2"), &[("sigma2", sigma2)]);
        assert_eq!(check(&problem, &problem).unwrap().verdict, verdict);
    }
}

#[test]
fn h_for_its_square_disagrees_unless_the_gains_are_one() {
    let slip =
        altered("sum-power", "(sigma2 + P*h[k]^2)\nsolution g", "(sigma2 + P*h[k])\nsolution g");
    for (set, verdict) in [("S1", Verdict::Agree), ("S2", Verdict::Disagree)] {
        let problem = instance(&slip, &gains(set), &[]);
        assert_eq!(check(&problem, &problem).unwrap().verdict, verdict);
    }
}

#[test]
fn one_percent_over_the_budget_is_infeasible_by_that_much() {
    let problem = instance(&builtin("sum-power"), &gains("S2"), &[]);
    let greedy = instance(&builtin("sum-power"), &gains("S2"), &[("P", 10.1)]);
    let report = check(&problem, &greedy).unwrap();
    assert_eq!(report.verdict, Verdict::Disagree);
    let [Fault::Infeasible { constraint, amount, .. }] = &report.faults[..] else {
        panic!("{report}")
    };
    assert_eq!(constraint, "power");
    assert!((amount - 0.1).abs() < 1e-12);
}

#[test]
fn silence_has_no_residual_but_is_a_saddle() {
    let problem = instance(&builtin("sum-power"), &gains("S2"), &[]);
    let report = check(&problem, &Candidate::new([0.0; 11])).unwrap();
    assert_eq!(report.closed_form.as_ref().unwrap().analysis.residual(), 0.0);
    assert!(matches!(report.faults[..], [Fault::NotOptimal { saddle: true, .. }]), "{report}");
}

#[test]
fn the_wrong_threshold_of_peak_power_is_beaten() {
    let problem = instance(&builtin("peak-power"), &[1.0, 3.0], &[("Pmax", 1.0)]);
    let report = check(&problem, &Candidate::new([4.0 / 11.0, 1.0, 11.0 / 12.0])).unwrap();
    assert_eq!(
        report.faults[0].to_string(),
        "not optimal: it reaches 0.53719, and 0.5 is possible"
    );
}

#[test]
fn a_right_point_with_a_wrong_value_is_told_apart() {
    let problem = instance(&builtin("sum-power"), &gains("S2"), &[]);
    let report = check(&problem, &problem.candidate().unwrap().with_objective(1.4645)).unwrap();
    assert!(matches!(report.faults[..], [Fault::WrongValue { .. }]), "{report}");
}

#[test]
fn a_slip_that_costs_less_than_the_tolerance_shows_in_the_variables() {
    let problem = instance(&builtin("sum-power"), &gains("S2"), &[("P", 1e-7)]);
    let mut x = problem.candidate().unwrap().x;
    x[0] *= 1.05;
    let report = check(&problem, &Candidate::new(x)).unwrap();
    assert!(report.gap().unwrap() < 1e-9);
    assert_eq!(report.verdict, Verdict::Disagree, "{report}");
}

#[test]
fn the_tolerance_can_be_widened() {
    let problem = instance(&builtin("sum-power"), &gains("S2"), &[]);
    let mut x = problem.candidate().unwrap().x;
    x[0] *= 1.001;
    let rough = Candidate::new(x);
    assert_eq!(check(&problem, &rough).unwrap().verdict, Verdict::Disagree);
    assert_eq!(
        Check::default().tolerance(1e-3).run(&problem, &rough).unwrap().verdict,
        Verdict::Agree
    );
}

#[test]
fn an_undefined_closed_form_disagrees() {
    let report = check_text("var x\nminimize (x - 1)^2\nsolution x = sqrt(0 - 1)");
    assert!(matches!(report.faults[..], [Fault::Undefined(_)]), "{report}");
}

#[test]
fn another_optimum_of_the_same_value_agrees() {
    let report =
        check_text("var x\nvar y\nminimize (x*y - 1)^2 + 1\nsolution x = -7\nsolution y = -1/7");
    assert_eq!(report.verdict, Verdict::Agree, "{report}");
}

#[test]
fn an_optimal_value_of_zero_agrees() {
    let report = check_text(
        "var x\nvar y\nminimize 100*(y - x^2)^2 + (3*x - 1)^2\nsolution x = 1/3\nsolution y = 1/9\nsolution objective = 0",
    );
    assert_eq!(report.verdict, Verdict::Agree, "{report}");
}

#[test]
fn a_local_optimum_is_beaten_by_a_restart() {
    let report = check_text("var x start 2\nminimize 3*x^4 + 4*x^3 - 36*x^2\nsolution x = 2");
    assert_eq!(report.faults[0].to_string(), "not optimal: it reaches -64, and -189 is possible");
}

#[test]
fn a_closed_form_that_beats_the_solvers_is_no_disagreement() {
    let needle = |x: &[f64]| (x[0] - 1.0).powi(2) - 1e3 * (-((x[0] - 7.77) * 1e3).powi(2)).exp();
    let problem = ClosureProblem::minimize(needle).variable("x", ..).build().unwrap();
    let report = check(&problem, &Candidate::new([7.77])).unwrap();
    assert_eq!(
        (report.verdict, report.doubt),
        (Verdict::Undecided, Some(Doubt::LocalOptima)),
        "{report}"
    );
}

#[test]
fn an_infeasible_problem_does_not_count_against_the_closed_form() {
    let report = check_text(
        "var x\nminimize x^2\nconstraint a: x >= 2\nconstraint b: x <= 1\nsolution x = 2",
    );
    assert!(report.is_infeasible_or_unbounded() && report.faults.is_empty(), "{report}");
}

#[test]
fn a_closed_form_of_an_unbounded_problem_disagrees() {
    assert_eq!(check_text("var x\nminimize x^3 - 3*x\nsolution x = 1").verdict, Verdict::Disagree);
}

#[test]
fn min_power_is_silent_when_the_limit_reaches_k() {
    for eps in [3.0, 3.001, 50.0] {
        let problem = instance(&builtin("min-power"), &[0.3, 1.0, 2.0], &[("eps", eps)]);
        let report = check(&problem, &problem).unwrap();
        assert_eq!(report.verdict, Verdict::Agree, "{report}");
        assert!(report.solutions.iter().all(|(_, found)| found.x == [0.0; 4]), "{report:?}");
    }
}

#[test]
#[should_panic(expected = "not optimal")]
fn the_one_line_assertion_fails_with_the_diagnosis() {
    let problem =
        ClosureProblem::minimize(|x| (x[0] - 1.0).powi(2)).variable("x", ..).build().unwrap();
    assert_agrees(&problem, &|| Candidate::new([2.0]));
}

#[test]
fn an_infimum_at_the_floor_of_a_constraint_is_not_optimal() {
    for (h, eps) in [(&[0.0, 0.0, 1.0, 3.0][..], 2.0), (&[0.0, 1e-5], 1.0), (&[0.0, 7.0, 7.0], 1.0)]
    {
        let problem = instance(&altered("min-power", "h[k] > 0", "h[k] >= 0"), h, &[("eps", eps)]);
        for (_, found) in check(&problem, &problem).unwrap().solutions {
            assert_ne!(found.status, Status::Optimal, "{found:?}");
        }
    }
}

#[test]
fn an_optimum_of_zero_on_a_curved_constraint_is_confirmed() {
    let text = "var x\nvar y\nminimize y\nconstraint above: y + 2*x >= x^2 + 1";
    let problem = Model::parse("test", text).unwrap().instance(&Data::new()).unwrap();
    assert!(analyze(&problem, &[1.0, 0.0]).unwrap().is_optimum());
}

#[test]
fn silence_that_misses_the_limit_by_a_hair_is_neither_optimal_nor_a_witness() {
    for digits in 6..=15 {
        let problem =
            instance(&builtin("min-power"), &[1.0, 3.0], &[("eps", 2.0 - 0.1_f64.powi(digits))]);
        let report = check(&problem, &problem).unwrap();
        assert_ne!(report.verdict, Verdict::Disagree, "{digits}: {report}");
        if digits <= 13 {
            assert!(!analyze(&problem, &[0.0; 3]).unwrap().is_optimum(), "{digits}");
            assert_eq!(global(&problem, &[0.0; 3]), None, "{digits}");
            let value = problem.candidate().unwrap().objective.unwrap();
            let is_wrong = |best: &Solution| (best.objective / value - 1.0).abs() > 1e-6;
            assert!(!report.best().is_some_and(is_wrong), "{digits}: {report}");
        }
    }
}

#[test]
fn a_point_beside_a_pole_is_no_optimum() {
    for pole in ["-log(b - 1)", "1/sqrt(b - 1)", "1/(b - 1)^2", "-2*sqrt(b - 1)"] {
        let text = format!("var b >= 0.5, <= 3\nvar y\nminimize (y - 2)^2 + b + ({pole})");
        let problem = Model::parse("test", &text).unwrap().instance(&Data::new()).unwrap();
        for digits in 1..=15 {
            let analysis = analyze(&problem, &[1.0 + 0.1_f64.powi(digits), 2.0]).unwrap();
            assert!(!analysis.is_optimum(), "{pole} at {digits}: {analysis:?}");
        }
        assert_eq!(check(&problem, &problem).unwrap().verdict, Verdict::Agree, "{pole}");
    }
}

#[test]
fn no_solver_calls_a_wrong_value_optimal_at_any_snr() {
    let (h, power) = (1070.7734870271508, 313472777.89289683);
    for decades in -48..=2 {
        for h in [&[h][..], &[h, 0.3 * h, 2.0 * h]] {
            let settings =
                [("sigma2", 1.5309331399232087e-11 * 0.1_f64.powi(decades)), ("P", power)];
            let problem = instance(&builtin("sum-power"), h, &settings);
            let value = problem.candidate().unwrap().objective.unwrap();
            let report = check(&problem, &problem).unwrap();
            assert_ne!(report.verdict, Verdict::Disagree, "{report}");
            for (_, found) in report.solutions.iter().filter(|it| it.1.status == Status::Optimal) {
                // The last digits of the variables are worth 1e-28.
                assert!(
                    (found.objective - value).abs() <= 1e-6 * value + 1e-27,
                    "{value}: {report}"
                );
            }
        }
    }
}

#[test]
fn a_steep_wall_does_not_excuse_an_error_in_a_tiny_value() {
    let text = "var x\nminimize (x - 1)^2 + 1e-21";
    let problem = Model::parse("test", text).unwrap().instance(&Data::new()).unwrap();
    assert!(!analyze(&problem, &[1.0 + 1e-12]).unwrap().is_optimum());
    assert!(analyze(&problem, &[1.0 + 1e-15]).unwrap().is_optimum());
}

#[test]
fn a_limit_near_the_rounding_of_its_constraint_gives_no_wrong_optimum() {
    for decades in 16..=30 {
        let settings = [("sigma2", 4.9e-20), ("eps", 4.4 * 0.1_f64.powi(decades))];
        let problem = instance(&builtin("min-power"), &[528935.05874188], &settings);
        let value = problem.candidate().unwrap().objective.unwrap();
        for (_, found) in check(&problem, &problem).unwrap().solutions {
            let is_right = (found.objective / value - 1.0).abs() < 1e-6;
            assert!(is_right || found.status == Status::NotConverged, "{value}: {found:?}");
        }
    }
}

#[test]
fn theorem_1_is_confirmed_with_its_multiplier_at_very_high_snr() {
    for decades in 6..=26 {
        for h in [&[1.07][..], &[0.3, 1.0, 2.1]] {
            let sigma2 = 0.1_f64.powi(decades);
            let problem = instance(&builtin("sum-power"), h, &[("sigma2", sigma2), ("P", 3.0)]);
            let x = problem.candidate().unwrap().x;
            let analysis = analyze(&problem, &x).unwrap();
            let error = analysis.multipliers[0] / (sigma2 * x[0] * x[0] / 3.0) - 1.0;
            assert!(analysis.is_optimum() && error.abs() < 1e-3, "{decades}: {analysis:?}");
        }
    }
}

#[test]
fn one_value_alone_has_no_gap() {
    let mut report = check_text("var x\nminimize (x - 1)^2 + 1");
    assert!(report.gap().is_some());
    report.solutions.pop();
    assert_eq!(report.gap(), None);
}

#[test]
fn a_tolerance_must_be_a_finite_number_above_zero() {
    let (model, data) = (builtin("sum-power"), Data::new().with("h", vec![1.0, 2.0]));
    let problem = model.instance(&data).unwrap();
    let setters = [
        Check::tolerance,
        Check::variable_tolerance,
        Check::feasibility_tolerance,
        Check::residual_tolerance,
    ];
    for set in setters {
        for value in [f64::NAN, f64::INFINITY, 0.0, -1e-6] {
            let check = set(Check::default(), value);
            let error = check.run(&problem, &problem).unwrap_err();
            assert!(matches!(error, ProblemError::BadTolerance { .. }), "{error}");
            assert_eq!(check.claims(&model, &data).unwrap_err(), error.clone().into());
            assert_eq!(Survey::default().check(check).run(&model).unwrap_err(), error.into());
        }
    }
}
