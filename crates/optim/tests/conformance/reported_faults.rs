//! Kinds of fault that users have reported against other solvers. Both solvers must pass each.

use std::f64::consts::PI;

use aircomp_optim::{ClosureProblem, Options, Status};

use crate::{SOLVERS, assert_optimum, assert_status, solutions, sum_power};

#[test]
fn data_in_watts_is_not_solved_at_the_start() {
    for start in [None, Some([1.0; 3])] {
        let problem = sum_power([1e-5, 2e-5], 1e-11, 0.1);
        for solution in solutions(match start {
            Some(x) => problem.start(x),
            None => problem,
        }) {
            assert_eq!(solution.status, Status::Optimal, "{solution:?}");
            assert!((solution.objective - 0.7).abs() < 1e-8);
            assert!((solution.x[1].powi(2) - 0.060976).abs() < 1e-6);
            assert!((solution.x[2].powi(2) - 0.039024).abs() < 1e-6);
        }
    }
}

#[test]
fn a_tiny_objective_is_not_solved_at_the_start() {
    let problem = ClosureProblem::minimize(|x| 1e-12 * (x[0] - 3.0).powi(2));
    assert_optimum(problem.variable("x", ..).start([0.0]), &[3.0], 0.0);
}

#[test]
fn a_start_that_is_already_optimal_is_no_error() {
    let problem = ClosureProblem::minimize(|x| (x[0] - 2.0).powi(2));
    assert_optimum(problem.variable("x", ..).start([2.0]), &[2.0], 0.0);
}

#[test]
fn a_step_out_of_the_domain_is_taken_back() {
    let problem = ClosureProblem::minimize(|x| x[0] - x[0].ln());
    assert_optimum(problem.variable("x", ..).start([5.0]), &[1.0], 1.0);
}

#[test]
fn a_maximum_is_left_along_its_negative_curvature() {
    let problem = ClosureProblem::minimize(|x| x[0].cos());
    assert_optimum(problem.variable("x", -1.0..=4.0).start([0.0]), &[PI], -1.0);
    let problem = ClosureProblem::minimize(|x| x[0].powi(4) - x[0].powi(2));
    assert_optimum(problem.variable("x", ..).start([0.0]), &[], -0.25);
}

#[test]
fn the_saddle_of_silence_is_left() {
    assert_optimum(sum_power([1.0, 2.0], 1.0, 10.0).start([0.0; 3]), &[], 1.0 / 11.0 + 1.0 / 41.0);
}

#[test]
fn an_inflection_is_no_optimum() {
    let problem = ClosureProblem::minimize(|x| x[0].powi(3));
    assert_optimum(problem.variable("x", -1.0..).start([0.0]), &[-1.0], -1.0);
}

#[test]
fn an_infeasible_problem_names_the_constraints_that_conflict() {
    let problem = ClosureProblem::minimize(|x| x[0] + x[1])
        .variables("p", 2, ..)
        .at_most("sum", |x| x[0] + x[1], 1.0)
        .at_least("first", |x| x[0], 0.6)
        .at_most("innocent", |x| x[0], 7.0)
        .at_least("second", |x| x[1], 0.6);
    for solution in solutions(problem) {
        assert_eq!(solution.status, Status::Infeasible, "{solution:?}");
        assert_eq!(solution.conflict, ["sum", "first", "second"]);
    }
}

#[test]
fn bounds_can_be_part_of_a_conflict() {
    let problem = ClosureProblem::minimize(|x| x[0]).variables("p", 2, 0.6..).at_most(
        "sum",
        |x| x[0] + x[1],
        1.0,
    );
    for solution in solutions(problem) {
        assert_eq!(solution.conflict, ["sum", "p[1] >= 0.6", "p[2] >= 0.6"], "{solution:?}");
    }
}

#[test]
fn bounds_hold_exactly() {
    let problem = ClosureProblem::maximize(|x| {
        assert!(x[0] >= 0.0 && x[1] >= 0.0, "evaluated outside the bounds at {x:?}");
        x[0].ln_1p() + (0.1 * x[1]).ln_1p()
    });
    for solution in solutions(problem.variables("p", 2, 0.0..).at_most("sum", |x| x[0] + x[1], 1.0))
    {
        assert_eq!(solution.status, Status::Optimal, "{solution:?}");
        assert!((solution.x[0] - 1.0).abs() < 1e-8);
        assert_eq!(solution.x[1], 0.0);
        assert!((solution.multipliers[0] - 0.5).abs() < 1e-6);
    }
}

#[test]
fn a_product_of_unknowns_is_solved() {
    let problem = ClosureProblem::minimize(|x| (x[0] * x[1] - 1.0).powi(2) + x[0] * x[0]);
    assert_optimum(
        problem.variable("g", ..).variable("b", ..).at_most("power", |x| x[1] * x[1], 1.0),
        &[],
        0.5,
    );
}

#[test]
fn a_cost_that_merely_stalls_is_not_convergence() {
    // The constant hides every change of the cost from a test on the cost alone.
    let problem = ClosureProblem::minimize(|x| 1e17 + (x[0] - 3.0).powi(2) + (x[1] + x[0]).powi(2))
        .gradient(|x, g| {
            g.copy_from_slice(&[2.0 * (x[0] - 3.0) + 2.0 * (x[1] + x[0]), 2.0 * (x[1] + x[0])])
        });
    assert_optimum(problem.variables("x", 2, ..).start([1.0, 1.0]), &[3.0, -3.0], 1e17);
}

#[test]
fn an_infimum_that_is_not_attained_is_not_optimal() {
    assert_status(
        ClosureProblem::minimize(|x| 1.0 / x[0]).variable("x", 1.0..),
        Status::NotConverged,
    );
}

#[test]
fn an_optimum_at_zero_is_found() {
    assert_optimum(
        ClosureProblem::minimize(|x| x[0].powi(4)).variable("x", ..).start([1.0]),
        &[0.0],
        0.0,
    );
    assert_optimum(
        ClosureProblem::minimize(|x| x[0] + x[1]).variables("x", 2, 0.0..),
        &[0.0; 2],
        0.0,
    );
    assert_optimum(ClosureProblem::minimize(|x| x[0] * x[1]).variables("x", 2, 0.0..), &[], 0.0);
    assert_optimum(ClosureProblem::minimize(|x| 1.0 + x[0] * x[0]).variable("x", ..), &[], 1.0);
    assert_optimum(
        ClosureProblem::minimize(|x| x[0]).variable("x", ..).at_least("c", |x| x[0], 0.0),
        &[0.0],
        0.0,
    );
}

#[test]
fn unbounded_problems_say_so() {
    assert_status(ClosureProblem::minimize(|x| x[0]).variable("x", ..), Status::Unbounded);
    assert_status(ClosureProblem::maximize(|x| x[0].ln()).variable("x", 0.0..), Status::Unbounded);
    assert_status(ClosureProblem::minimize(|x| x[0].ln()).variable("x", 0.0..), Status::Unbounded);
    let wedge = ClosureProblem::maximize(|x| x[0] + x[1]).variables("x", 2, 0.0..);
    assert_status(wedge.at_most("gap", |x| x[0] - x[1], 1.0), Status::Unbounded);
}

#[test]
fn a_distant_limit_is_not_taken_for_none() {
    let problem =
        ClosureProblem::maximize(|x| x[0]).variable("x", ..).at_most("far", |x| x[0], 1e40);
    assert_optimum(problem, &[1e40], 1e40);
}

#[test]
fn an_infeasible_problem_with_a_falling_direction_is_not_unbounded() {
    let problem = ClosureProblem::maximize(|x| x[0] + x[1])
        .variables("x", 2, ..)
        .at_least("ahead", |x| x[0] - x[1], 1.0)
        .at_least("behind", |x| x[1] - x[0], 1.0);
    assert_status(problem, Status::Infeasible);
}

#[test]
fn repeated_equalities_are_solved() {
    let problem = ClosureProblem::minimize(|x| x[0] * x[0] + x[1] * x[1])
        .variables("x", 2, ..)
        .equal("once", |x| x[0] + x[1], 2.0)
        .equal("twice", |x| 2.0 * x[0] + 2.0 * x[1], 4.0);
    assert_optimum(problem, &[1.0, 1.0], 2.0);
}

#[test]
fn a_curved_valley_is_followed_from_a_start_outside_the_bounds() {
    let problem =
        ClosureProblem::minimize(|x| 100.0 * (x[1] - x[0] * x[0]).powi(2) + (1.0 - x[0]).powi(2));
    assert_optimum(problem.variables("x", 2, -1.5..).start([-2.0, 1.0]), &[1.0, 1.0], 0.0);
}

#[test]
fn a_function_that_is_never_defined_is_not_solved() {
    assert_status(ClosureProblem::minimize(|_| f64::NAN).variable("x", ..), Status::NotConverged);
}

#[test]
fn restarts_find_the_better_of_two_wells() {
    let problem = ClosureProblem::minimize(|x| (x[0] * x[0] - 1.0).powi(2) + 0.3 * x[0])
        .variable("x", ..)
        .start([1.0])
        .build()
        .unwrap();
    for solver in SOLVERS {
        assert!(solver.solve(&problem).unwrap().x[0] > 0.0);
        assert!(solver.solve_with(&problem, &Options::default().restarts(4)).unwrap().x[0] < 0.0);
    }
}
