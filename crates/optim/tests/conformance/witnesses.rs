//! Problems on which a verdict with no witness would be wrong, and feasible ones that are hard to enter.

use aircomp_optim::{ClosureProblem, Options, Solver, Status, analyze};

use crate::awkward::{assert_all, assert_each, assert_never_wrong, assert_solved};
use crate::{SOLVERS, model, solutions};

#[test]
fn equations_with_no_solution_are_not_met_far_out() {
    let cases = [
        "var x start 1e13; var y start 1e13; minimize 0; constraint a: x - y >= 1; constraint b: x <= y",
        // The constant stands in another constraint, or in a bound, than the one that is broken.
        "var x start 1e12; var y start 1e12; var z start 1e12; minimize 0; constraint a: x == y; \
         constraint b: y == z + 1; constraint c: z == x",
        "var x start 1e20; var y start 1e20; var w >= 1; minimize w; constraint a: x + w == y; constraint b: y == x",
        "var x start 1e20; var y start 1e20; var w; minimize w; constraint a: x + w == y; \
         constraint b: y == x; constraint c: w >= 1",
        "var x >= 1e15; var y >= 1; minimize 1/x + x; constraint a: x - y + 1/x >= 1; constraint b: x - y + 1/y <= 0",
        "var x start 3; var y start 1e9; minimize 0; \
         constraint a: sqrt(x^2 + y^2) == sqrt((x - 1)^2 + y^2); constraint b: sqrt(x^2 + y^2) == sqrt((x - 3)^2 + y^2)",
        "var x; minimize 0; constraint a: exp(-x) <= 0",
    ];
    assert_each(&cases.map(|text| (text, ())), |status, _, ()| {
        matches!(status, Status::Infeasible | Status::NotConverged)
    });
    let closures = ClosureProblem::minimize(|_| 0.0)
        .variables("x", 2, ..)
        .at_least("ahead", |x| x[0] - x[1], 1.0)
        .at_most("behind", |x| x[0] - x[1], 0.0);
    assert!(solutions(closures.start([1e15; 2])).iter().all(|it| it.status == Status::Infeasible));
}

#[test]
fn a_constant_that_rounding_hides_is_no_obstacle_where_constraints_cross() {
    assert_solved(&[
        ("var x; var y; minimize x; constraint a: x >= y + 1e-20; constraint b: y >= 3", 3.0),
        ("var x >= 1e12; var y; minimize y; constraint a: y == 2*x + 1e-9", 2e12),
    ]);
}

#[test]
fn a_value_that_is_lost_among_its_terms_is_not_reported() {
    assert_solved(&[
        ("var x start 1e17; var y start 1e17; minimize x - y; constraint a: x - y >= 1", 1.0),
        ("var x >= 0 start 1e12; var y; var w >= 2; minimize x - y + w; constraint a: x >= y", 2.0),
    ]);
}

#[test]
fn a_level_direction_is_not_taken_for_a_falling_one() {
    assert_solved(&[
        (
            "var x >= 0; var y >= 0; var u; minimize u; constraint a: x - y + 1 <= u; constraint b: y - x + 3 <= u",
            2.0,
        ),
        (
            "var x >= 0; var idle >= 0; minimize (x - 1)^2 + 1; constraint a: log(x) <= -1",
            1.0 + (1.0 - (-1.0_f64).exp()).powi(2),
        ),
    ]);
    assert_never_wrong(&[
        ("var x; minimize -exp(x/3); constraint a: x <= 3000", f64::NAN),
        ("var x >= 2; minimize 1/log(x)", f64::NAN),
        (
            "var x >= -2 start 250; var y start -2.5e16; var u; minimize u; \
          constraint a: x + 2*y - 8 <= u; constraint b: 8 - x - 2*y <= u",
            0.0,
        ),
    ]);
}

#[test]
fn a_ray_along_which_functions_overflow_is_still_unbounded() {
    assert_all(
        Status::Unbounded,
        &[
            "var x; var y; maximize x^7; constraint a: y == 1",
            "var x; maximize x; constraint a: x^5 >= 1",
        ],
    );
}

#[test]
fn a_huge_multiplier_hides_no_slope() {
    let problem = model(
        "var x; var y >= 1; var z >= -1e10, <= 1; minimize x^2 + y + (z + 0.5)^2; constraint a: x^2 + y^2 == 1",
    );
    for x in [1e-37, 1e-18, 0.0] {
        assert!(!analyze(&problem, &[x, 1.0, 0.3]).unwrap().is_optimum(), "{x}");
    }
    assert_never_wrong(&[(
        "var x start 0; var y >= 2 start 0; var z >= -1e9, <= 5 start 4; \
         minimize x + y^2 + (z - 1)^2; constraint a: x^2 + y^2 == 4",
        4.0,
    )]);
}

#[test]
fn the_edge_of_a_domain_or_a_pole_is_no_optimum_by_itself() {
    let within = "var x >= 0, <= 1; var y >= 0, <= 3; minimize y; constraint c:";
    for constraint in [
        "log(x + y - 2) <= 1",
        "sqrt(x + y - 2) <= 1",
        "(x + y - 2)^1.5 <= 1",
        "1/(2 - x - y) <= -1",
    ] {
        assert_never_wrong(&[(&format!("{within} {constraint}"), 1.0)]);
    }
    for (text, x) in [
        ("var x >= 0, <= 4; minimize 5 - sqrt(x)", vec![1e-40]),
        (
            "var x >= 1; var y; minimize x; constraint a: 1/x + 0.25/(y + 1) <= 5",
            vec![1.0, -1.0 + 2e-14],
        ),
        ("var x >= 0, <= 4; var y <= 10; minimize 5 - sqrt(x) - y^3", vec![1e-87, 10.0]),
        ("var x >= 0, <= 4; minimize 5 - x - 1e-12*log(x - 1)", vec![1.0 + 1e-15]),
        ("var x; var y; minimize 1 - 6*y; constraint a: 1/(x + 2*y) <= -1", vec![0.0, -1e-21]),
    ] {
        assert!(!analyze(&model(text), &x).unwrap().is_optimum(), "{text}");
    }
}

#[test]
fn an_optimum_close_to_the_edge_of_a_domain_is_found() {
    let optimum = 1.0 + 1e-6 - 1e-6 * 1e-6_f64.ln();
    assert_solved(&[("var x start 2; minimize x - 1e-6*log(x - 1)", optimum)]);
}

#[test]
fn a_feasible_set_is_found_beyond_a_pole_and_on_the_negative_side() {
    assert_solved(&[
        ("var x; minimize (x + 3)^2 + 1; constraint a: 1/x <= -0.1", 1.0),
        ("var x; minimize (x + 5.2)^2 + 1; constraint a: 3/(x + 5) <= -5", 1.0),
        (
            "var x; var y; minimize (x - 1)^2 + (y + 1)^2 + 1; constraint a: 1/x >= 0.5; constraint b: 1/y <= -0.5",
            1.0,
        ),
        ("var x; minimize 1 - log(x - 5) - log(7 - x)", 1.0),
    ]);
}

#[test]
fn an_optimum_of_exactly_zero_is_found_on_a_face_as_at_a_vertex() {
    let cases = [
        "var x >= 0; var y >= 0; var u; minimize u; constraint a: x - y <= u; constraint b: y - x <= u",
        "var x; var y; var u; minimize u; constraint a: x - y - 0.3 <= u; constraint b: y - x + 0.3 <= u",
        "var x >= 1; var y; minimize x - y; constraint a: y <= x",
        "var x; var u; minimize u; constraint a: (x - 0.3)^2 <= u",
        "var a; var b; var t; minimize t; constraint p: a + b - 0.3 <= t; constraint q: 0.3 - a - b <= t; \
         constraint r: 3*a + b - 0.7 <= t; constraint s: 0.7 - 3*a - b <= t",
    ];
    assert_never_wrong(&cases.map(|text| (text, 0.0)));
    for text in cases {
        assert_eq!(Solver::Kkt.solve(&model(text)).unwrap().status, Status::Optimal, "{text}");
    }
}

#[test]
fn restarts_never_lose_the_optimum_of_the_first_start() {
    // The lower of the two wells ends in a kink, where no optimum is confirmed.
    let problem = model("var x start 3; minimize min((x - 3)^2 + 2, abs(x^5 + 3) + 1)");
    for solver in SOLVERS {
        let found = solver.solve_with(&problem, &Options::default().restarts(8)).unwrap();
        assert_eq!((found.status, found.objective), (Status::Optimal, 2.0), "{found:?}");
        assert!((found.better.unwrap()[0] + 3_f64.powf(0.2)).abs() < 1e-3);
    }
}

#[test]
fn both_solvers_have_their_turn_before_a_curved_problem_is_called_infeasible() {
    let starts = |text| Solver::Kkt.solve(&model(text)).map(|it| (it.status, it.starts)).unwrap();
    let linear = starts("var x; minimize x; constraint a: x >= 2; constraint b: x <= 1");
    let curved = starts("var x; minimize x; constraint a: x^2 >= 4; constraint b: x^4 <= 1");
    assert_eq!([linear, curved], [(Status::Infeasible, 4), (Status::Infeasible, 6)]);
}

#[test]
fn a_target_that_is_met_only_at_infinite_power_is_not_met() {
    let cases = [
        "var p >= 0; var q >= 0; minimize 0; constraint a: p/(q + 1) >= 1; constraint b: q/(p + 1) >= 1",
        "var x; var y; minimize 0; constraint a: log(exp(y - x) + exp(-x)) <= 0; constraint b: log(exp(x - y) + exp(-y)) <= 0",
        "var x >= 1; minimize 0; constraint a: log(x + 1) <= log(x)",
        "var x >= 1; minimize 0; constraint a: x/(x + 1) >= 1",
        "var s; var f; minimize f - s; constraint a: s >= 1700000000; constraint b: f >= s + 0.001; constraint c: f <= 1700000000 + 0.0005",
    ];
    assert_each(&cases.map(|text| (text, ())), |status, _, ()| {
        matches!(status, Status::Infeasible | Status::NotConverged)
    });
}

#[test]
fn a_valley_that_is_all_but_level_is_followed_to_its_end() {
    assert_never_wrong(&[
        (
            "var p >= 0; var q >= 0; maximize log(1 + 1e-12*p) - (p - q)^2 + 1; constraint c: p <= 1e12",
            1.0 + 2_f64.ln(),
        ),
        ("var f >= 0; var g >= 0; minimize (f - g)^2 + (f/2.4e12 - 1)^2 + 1", 1.0),
        ("var x >= 0; var y >= 0, <= 1e7; minimize x - 1.0000001*y; constraint c: x >= y + 2", 1.0),
        ("var a; var b; minimize (a + b*1.7e12 - 1)^2 + (a + b*(1.7e12 + 1) - 2)^2 + 1", 1.0),
        (
            "var x; var y; minimize 1 + 0*x; constraint a: x - y == 1; constraint b: x == 1.0000000001*y",
            1.0,
        ),
        (
            "var a; var b; minimize b^2; constraint p: a + b*1700000000 == 1; constraint q: a + b*1700000001 == 3",
            4.0,
        ),
    ]);
    assert_each(
        &[("var x; var y; minimize (x - y)^2 + 1e-12*(x + y) + 1", ())],
        |status, _, ()| matches!(status, Status::Unbounded | Status::NotConverged),
    );
}

#[test]
fn a_kink_that_leads_down_is_no_optimum() {
    assert_never_wrong(&[
        ("var x start 0; minimize x^2 - max(0, x)", -0.25),
        ("var x start 1; minimize (x - 1)^2 - abs(x - 1)", -0.25),
        ("var x start 0; var y start 0; minimize x^2 + y^2 - max(0, min(x, y))", -0.125),
    ]);
}

#[test]
fn a_limit_beyond_a_hundred_decades_is_still_a_limit() {
    assert_never_wrong(&[
        ("var x >= 1; maximize log(x); constraint c: log(x) <= 300", 300.0),
        ("var x >= 1; maximize log(x); constraint c: log(x) <= 3000", 3000.0),
        ("var x >= 1; maximize min(log(x), 400)", 400.0),
        ("var x >= 1; maximize x; constraint c: x <= 1e200", 1e200),
    ]);
}

#[test]
fn nulls_are_steered_to_the_last_digit() {
    let text = "var u complex; var v complex; var w complex; var t; minimize t; \
                constraint a: abs2((2 - 3i)*u + (1 + 7i)*v - 4*w) <= t; \
                constraint b: abs2((9 + 1i)*u - (6 + 5i)*v + 8i*w) <= t; \
                constraint p: abs2(u) + abs2(v) + abs2(w) == 1";
    let found = Solver::Kkt.solve(&model(text)).unwrap();
    assert!(found.status == Status::Optimal && found.objective.abs() < 1e-28, "{found:?}");
}
