//! Problems that break the assumptions of the textbook methods.

use aircomp_optim::{ClosureProblem, Solver, Status};

use crate::{SOLVERS, assert_optimum, assert_status, model, solutions};

/// Solves each model with each solver, and lists all that `is_right` refuses.
#[track_caller]
pub fn assert_each<T>(cases: &[(&str, T)], is_right: impl Fn(Status, f64, &T) -> bool) {
    let mut faults = Vec::new();
    for (text, expected) in cases {
        for solver in SOLVERS {
            let found = solver.solve(&model(text)).unwrap();
            if !is_right(found.status, found.objective, expected) {
                faults.push(format!("{} on {text}: {found:?}", solver.name()));
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

fn is_near(found: f64, optimum: f64) -> bool {
    (found - optimum).abs() <= if optimum == 0.0 { 1e-20 } else { 1e-6 * optimum.abs() }
}

#[track_caller]
pub fn assert_solved(cases: &[(&str, f64)]) {
    assert_each(cases, |status, found, &optimum| {
        status == Status::Optimal && is_near(found, optimum)
    });
}

/// NaN stands for a problem with no optimum.
#[track_caller]
pub fn assert_never_wrong(cases: &[(&str, f64)]) {
    assert_each(cases, |status, found, &optimum| {
        status == Status::NotConverged || (status == Status::Optimal && is_near(found, optimum))
    });
}

#[track_caller]
pub fn assert_all(status: Status, texts: &[&str]) {
    let cases: Vec<_> = texts.iter().map(|&text| (text, ())).collect();
    assert_each(&cases, |found, _, ()| found == status);
}

#[test]
fn infeasible_problems_say_so() {
    assert_all(
        Status::Infeasible,
        &[
            "var x; var y; minimize x + y; constraint a: x^2 + y^2 <= 1; constraint b: (x - 3)^2 + y^2 <= 1",
            "var x; var y; minimize x^2; constraint a: x + y == 1; constraint b: 2*x + 2*y == 3",
            "var x start 3; minimize x; constraint a: x^2 + 1 <= 0",
            "var x >= 0, <= 1; var y >= 0, <= 1; maximize x; constraint a: x*y >= 2",
            "var x; minimize x; constraint a: x >= 1e-12; constraint b: x <= 0.999e-12",
            "var x; var y; minimize 0; constraint a: x == 1; constraint b: y == 1; constraint c: x + y == 3",
            "var x >= 2, <= 1; minimize x",
        ],
    );
}

#[test]
fn unbounded_problems_say_so() {
    assert_all(
        Status::Unbounded,
        &[
            "var x start 0; minimize -x^2",
            "var x start 1; minimize x^3",
            "var x start 0; var y start 0; minimize x^2 - y^2",
            "var x; var y; minimize x + y; constraint a: x == y",
            "var x; var y; maximize x; constraint a: y >= x^2",
            "var x >= 0; var y >= 0; maximize x - y; constraint a: x*y >= 1",
            "var x; var y; minimize (y - 1)^2 - 1e-12*x",
        ],
    );
}

#[test]
fn redundant_and_rank_deficient_constraints_are_solved() {
    assert_solved(&[
        (
            "var x; var y; minimize x + y; constraint a: x^2 + y^2 == 2; constraint b: 3*x^2 + 3*y^2 == 6",
            -2.0,
        ),
        (
            "var x; var y; minimize x + y; constraint a: x^2 + y^2 <= 2; constraint b: x^2 + y^2 <= 2",
            -2.0,
        ),
        (
            "var x; var y; minimize x^2 + y^2; constraint a: x + y <= 2; constraint b: x + y >= 2",
            2.0,
        ),
        (
            "var x; var y; minimize x*y; constraint a: x == 1; constraint b: y == 2; constraint c: x + y == 3",
            2.0,
        ),
        (
            "var x; var y; var z; minimize x^2 + y^2 + z^2; constraint a: x + y == 1; constraint b: y + z == 1; constraint c: x - z == 0",
            2.0 / 3.0,
        ),
        ("var x >= 1; minimize x; constraint a: x >= 1; constraint b: x^3 >= 1", 1.0),
        ("var x; minimize (x - 1)^2 + 1; constraint a: 0*x == 0; constraint b: x - x <= 0", 1.0),
        // The Jacobian is zero at the start.
        ("var x start 0; var y start 0; minimize x + y; constraint a: x^2 + y^2 == 2", -2.0),
    ]);
}

#[test]
fn degenerate_optima_are_found() {
    assert_solved(&[
        // Active with no multiplier.
        ("var x; var y; minimize (x - 1)^2 + y^2 + 1; constraint a: x + y <= 1", 1.0),
        // Four constraints through one vertex.
        (
            "var x <= 1; var y <= 1; maximize x + y; constraint a: x + 2*y <= 3; constraint b: 2*x + y <= 3",
            2.0,
        ),
        // A whole face, and a whole circle.
        ("var x >= 0; var y >= 0; maximize x + y; constraint a: x + y <= 1", 1.0),
        ("var x; var y; minimize (x^2 + y^2 - 1)^2 + 1", 1.0),
        // No curvature at the optimum.
        ("var x start 5; minimize (x - 0.3)^4 + 2", 2.0),
        ("var x >= 2, <= 2; var y; var unused; minimize (y - x)^2 + x", 2.0),
        // Only a feasible point is asked for.
        (
            "var x start 2; var y start 1; minimize 7; constraint a: x^2 + y^2 == 13; constraint b: x*y == 6",
            7.0,
        ),
        ("var x; var y; minimize 0; constraint a: x^2 + y^2 <= 9; constraint b: x*y >= 4", 0.0),
    ]);
}

#[test]
fn an_optimum_of_zero_with_no_curvature_is_found() {
    assert_solved(&[
        ("var x start 5; minimize (x - 0.3)^4", 0.0),
        ("var x start 5; var y start 2; minimize (x - 0.3)^4 + (x - 2*y)^2", 0.0),
        (
            "var x start 5; var y start 2; var z start 1; minimize (x - 0.3)^4 + (y - 0.7)^2; constraint a: x + y + z^3 == 3",
            0.0,
        ),
    ]);
}

#[test]
fn an_optimum_of_zero_that_rests_on_constants_that_cancel_is_found() {
    assert_solved(&[
        ("var x; minimize x; constraint a: x + 1 >= 1", 0.0),
        ("var x start 7; maximize 3*x; constraint a: exp(x) <= 1", 0.0),
        ("var x; var y; minimize y; constraint a: x^2 + (y - 1)^2 <= 1", 0.0),
        ("var t; var x; minimize t; constraint a: 3*x - 1 <= t; constraint b: 1 - 3*x <= t", 0.0),
    ]);
    let closure = ClosureProblem::minimize(|x| x[0]).variable("x", ..);
    assert_optimum(closure.at_least("a", |x| x[0] + 1.0, 1.0), &[0.0], 0.0);
}

#[test]
fn a_zero_that_needs_every_digit_is_found_by_kkt_and_not_misjudged_by_argmin() {
    let cases = [
        ("var x start 5; var y start 2; minimize (x - 0.3)^6 + (y - 0.7)^2", 0.0),
        ("var x; var y; minimize x; constraint a: x + y >= 1; constraint b: y <= 1", 0.0),
    ];
    assert_never_wrong(&cases);
    for (text, _) in cases {
        assert_eq!(Solver::Kkt.solve(&model(text)).unwrap().status, Status::Optimal, "{text}");
    }
}

#[test]
fn an_optimum_near_zero_is_not_taken_for_zero() {
    assert_never_wrong(&[
        ("var x; minimize x; constraint a: x + 1 >= 1 + 2^(-40)", 0.5_f64.powi(40)),
        ("var x; minimize x; constraint a: x + 1 >= 1 - 2^(-51)", -0.5_f64.powi(51)),
        ("var x; minimize x; constraint a: 1 + (x - 1e-9)^2 <= 1", 1e-9),
        ("var x; var y; minimize x; constraint a: x + y >= y + 5", 5.0),
        (
            "var x; var y start 1e20; var z start 1e20; minimize x; constraint a: x + y - z >= 5; constraint b: y <= z",
            5.0,
        ),
        ("var x; var y <= 1e12; var z >= 1e12; minimize x; constraint a: x + y - z >= 5", 5.0),
        ("var x; var y; minimize x; constraint a: sqrt(y^2 + 1) - y <= x", f64::NAN),
        ("var x start 5; var y start 2; minimize (x - 0.3)^4 + (x - 2*y)^2 + 1e-20*x", 3e-21),
    ]);
}

#[test]
fn an_optimum_with_no_multipliers_is_found_or_left_open() {
    assert_never_wrong(&[
        ("var x; minimize x + 1; constraint a: x^2 <= 0", 1.0),
        (
            "var x; var y; minimize y + 1; constraint a: (x - 1)^2 + y^2 <= 1; constraint b: (x + 1)^2 + y^2 <= 1",
            1.0,
        ),
        ("var x; var y; minimize x + 1; constraint a: y^2 == x^3", 1.0),
        ("var x >= 0; var y >= 0; minimize (x - 1)^2 + (y - 1)^2; constraint a: x*y == 0", 1.0),
    ]);
}

#[test]
fn a_stationary_point_that_is_no_optimum_is_never_called_one() {
    assert_never_wrong(&[
        ("var x >= -1, <= 1 start 0; var y >= -1, <= 1 start 0; minimize x*y", -1.0),
        ("var x >= -1, <= 1 start 0; minimize -x^4", -1.0),
        ("var x >= 0 start 2; minimize (x - 1)^3", -1.0),
        ("var x >= 0 start 2; minimize (x - 1)^3 + 3", 2.0),
        ("var x start 2; minimize (x - 1)^5 + 3; constraint a: x >= 0", 2.0),
        ("var x >= -1 start 2; var y start 1; minimize x^5 + (y - 0.3)^2 + 3", 2.0),
        ("var x >= 0 start 2; var y start 5; minimize (x - 1)^5 + (y - x)^2 + 3", 2.0),
        ("var x >= 0 start 2; var y start 5; minimize (x - 1)^3 + (y - x^2)^2 + 3", 2.0),
        ("var x >= 0 start 2; var y start 5; minimize y + 3; constraint a: y == (x - 1)^5", 2.0),
        ("var x >= 0 start 2; minimize (x - 1)^7 + 3", 2.0),
        ("var x >= 0 start 2; var y start 0; minimize (x - 1)^5 + y^2; constraint a: y >= 2", 3.0),
        ("var x >= 0 start 2; minimize (x - 1)^5 + 3", 2.0),
        ("var x >= 0 start 2; var y start 3; minimize (x - 1)^3 + (y - x)^2", -1.0),
        // A minimum along every line through the start, but not along y = 2x².
        ("var x >= -1, <= 1 start 0; var y start 0; minimize (y - x^2)*(y - 3*x^2)", -1.0),
        // The highest point of the circle.
        ("var x start 0; var y start 1; minimize y; constraint a: x^2 + y^2 == 1", -1.0),
        ("var x >= 0, <= 1 start 0; var y >= 0, <= 1 start 0; minimize -x*y", -1.0),
        (
            "var x >= 0, <= 1 start 0; var y >= 0, <= 1 start 0; var z >= 0, <= 1 start 0; minimize -x*y*z",
            -1.0,
        ),
    ]);
}

#[test]
fn the_tail_of_an_exponential_is_no_optimum() {
    for start in [-25, -32, -40, -60, -90] {
        let text = format!(
            "var x >= -100, <= 100 start {start}; var y start 1; \
             minimize exp(x)*(x + 5) + y^2; constraint a: y >= 2"
        );
        assert_never_wrong(&[(&text, 4.0 - (-6.0_f64).exp())]);
    }
}

#[test]
fn a_huge_variable_excuses_no_error_in_a_bounded_function() {
    assert_never_wrong(&[
        ("var x; minimize sin(x)", -1.0),
        ("var x start 1e20; minimize sin(x)", -1.0),
        ("var x start 1e40; minimize 2 + cos(x)", 1.0),
        ("var x start 1e20; minimize sin(x); constraint a: sin(x) == 0.5", 0.5),
    ]);
    let infeasible = [
        ("var x; var y; minimize y^2; constraint a: sin(x) + cos(y) == 3", ()),
        ("var x start 1e11; var y; minimize y^2; constraint a: sin(x) + cos(y) == 3", ()),
        ("var x; var y; minimize y^2; constraint a: sin(x) + cos(y) == 2.001", ()),
    ];
    assert_each(&infeasible, |status, _, ()| {
        matches!(status, Status::Infeasible | Status::NotConverged)
    });
}

#[test]
fn a_start_outside_the_bounds_is_never_evaluated() {
    for start in [[-5.0, 9.0], [1e30, -1e30], [0.0, 0.0]] {
        let problem = ClosureProblem::minimize(|x| {
            assert!(x.iter().all(|x| (1.0..=4.0).contains(x)), "evaluated at {x:?}");
            x[0].ln() + 1.0 / x[1]
        });
        let problem = problem.variables("x", 2, 1.0..=4.0).at_most("sum", |x| x[0] + x[1], 3.0);
        assert_optimum(problem.start(start), &[1.0, 2.0], 0.5);
    }
}

#[test]
fn a_start_at_which_a_closure_is_undefined_is_replaced() {
    let objective = ClosureProblem::minimize(|x| x[0] - x[0].ln()).variable("x", ..);
    assert_optimum(objective.start([-1.0]), &[1.0], 1.0);
    let constraint = ClosureProblem::minimize(|x| x[0]).variable("x", ..);
    assert_optimum(constraint.at_least("root", |x| x[0].sqrt(), 2.0).start([-1.0]), &[4.0], 4.0);
}

#[test]
fn a_region_of_nan_or_infinity_is_stepped_back_from() {
    for bad in [f64::NAN, f64::INFINITY] {
        let problem = ClosureProblem::minimize(move |x| {
            if x[0] > 3.5 { bad } else { (1.0 + (x[0] - 3.0).powi(2)).sqrt() }
        });
        assert_optimum(problem.variable("x", ..).start([-4.0]), &[3.0], 1.0);
    }
}

#[test]
fn the_edge_of_a_region_of_nan_is_no_optimum() {
    let cut = |x: &[f64]| if x[0] > 2.0 { f64::NAN } else { (x[0] - 3.0).powi(2) };
    assert_status(
        ClosureProblem::minimize(cut).variable("x", ..).start([0.0]),
        Status::NotConverged,
    );
}

#[test]
fn a_constraint_or_a_gradient_that_is_always_nan_is_not_ignored() {
    let bowl = || ClosureProblem::minimize(|x| (x[0] - 3.0).powi(2)).variable("x", ..);
    for problem in
        [bowl().at_most("c", |_| f64::NAN, 1.0), bowl().gradient(|_, g| g.fill(f64::NAN))]
    {
        for solution in solutions(problem) {
            assert_eq!(solution.status, Status::NotConverged);
            assert!(solution.reason.unwrap().contains("undefined"));
        }
    }
}
