//! The analysis of a given point, and faults in the statement of a problem.

use aircomp_optim::{
    ClosureProblem, Curvature, FirstOrder, Problem, ProblemError, Solver, analyze, first_order,
};

/// The least x + y on the unit disc, at −(1, 1)/√2 with the multiplier 1/√2.
fn disc() -> ClosureProblem<'static> {
    ClosureProblem::minimize(|x| x[0] + x[1])
        .variables("x", 2, ..)
        .at_most("disc", |x| x[0] * x[0] + x[1] * x[1], 1.0)
        .build()
        .unwrap()
}

const ROOT: f64 = std::f64::consts::FRAC_1_SQRT_2;

#[test]
fn an_optimum_has_its_multiplier_and_positive_curvature() {
    let analysis = analyze(&disc(), &[-ROOT, -ROOT]).unwrap();
    assert!(analysis.is_optimum() && analysis.residual() < 1e-10);
    assert_eq!(analysis.curvature, Curvature::Positive);
    assert!((analysis.multipliers[0] - ROOT).abs() < 1e-9);
    assert!((disc().layout().price(0, analysis.multipliers[0]) + ROOT).abs() < 1e-9);
}

#[test]
fn a_multiplier_of_the_wrong_sign_does_not_count() {
    let analysis = analyze(&disc(), &[ROOT, ROOT]).unwrap();
    assert!(analysis.stationarity > 0.5 && analysis.multipliers == [0.0]);
}

#[test]
fn the_maximum_on_a_circle_is_a_kkt_point_with_negative_curvature() {
    let circle = ClosureProblem::minimize(|x| x[0] + x[1])
        .variables("x", 2, ..)
        .equal("circle", |x| x[0] * x[0] + x[1] * x[1], 1.0)
        .build()
        .unwrap();
    let analysis = analyze(&circle, &[ROOT, ROOT]).unwrap();
    let Curvature::Negative { better, .. } = analysis.curvature else { panic!("{analysis:?}") };
    assert!(better[0] + better[1] < 2.0 * ROOT - 1e-6);
    assert!((better[0].hypot(better[1]) - 1.0).abs() < 1e-10);
}

#[test]
fn a_point_outside_a_bound_is_infeasible() {
    let problem = ClosureProblem::minimize(|x| x[0]).variable("x", 1.0..).build().unwrap();
    assert!(analyze(&problem, &[0.9]).unwrap().infeasibility > 0.05);
}

#[test]
fn the_linear_program_gives_multipliers_or_a_direction() {
    let FirstOrder::Multipliers(multipliers) = first_order(&disc(), &[-ROOT, -ROOT], 1e-8).unwrap()
    else {
        panic!()
    };
    assert!((multipliers[0] - ROOT).abs() < 1e-7);
    let FirstOrder::Improvement(direction) = first_order(&disc(), &[-1.0, 0.0], 1e-8).unwrap()
    else {
        panic!()
    };
    assert!(direction[0] + direction[1] < 0.0 && direction[0] >= 0.0, "{direction:?}");
    assert_eq!(first_order(&disc(), &[-2.0, 0.0], 1e-8).unwrap(), FirstOrder::Unknown);
}

#[test]
fn dependent_active_constraints_have_multipliers() {
    let fan = (0..7).fold(
        ClosureProblem::minimize(|x| 0.01 * x[0] + x[1]).variables("x", 2, ..),
        |problem, i| {
            let slope = f64::from(i).powi(3);
            problem.at_least(&format!("c{i}"), move |x| slope * x[0] + x[1], slope + 1.0)
        },
    );
    let problem = fan.build().unwrap();
    assert!(analyze(&problem, &[1.0, 1.0]).unwrap().is_optimum());
    assert!(matches!(
        first_order(&problem, &[1.0, 1.0], 1e-8).unwrap(),
        FirstOrder::Multipliers(_)
    ));
}

#[test]
fn faults_in_the_statement_are_errors() {
    let problem = || ClosureProblem::minimize(|x| x[0]).variable("x", ..);
    assert_eq!(
        problem().variable("x", ..).build().err(),
        Some(ProblemError::DuplicateName("x".into()))
    );
    assert_eq!(
        problem().start([1.0, 2.0]).build().err().unwrap().to_string(),
        "the start has 2 entries, but 1 are needed"
    );
    let undefined_bound = problem().variable("y", f64::NAN..).build().unwrap();
    assert!(matches!(Solver::Kkt.solve(&undefined_bound), Err(ProblemError::NotANumber { .. })));
    assert!(matches!(analyze(&disc(), &[1.0]), Err(ProblemError::WrongLength { .. })));
}
