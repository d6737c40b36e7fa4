//! Enumeration of nonlinear problems whose values rounding blurs.

use aircomp_optim::{Solution, Solver, Status};

use crate::model;

fn solve(rest: &str) -> Solution {
    Solver::Enumeration.solve(&model(&format!("var x binary; var z binary; {rest}"))).unwrap()
}

#[track_caller]
fn assert_best(rest: &str, x: &[f64], objective: f64) {
    let found = solve(rest);
    assert_eq!((found.status, &found.x[..x.len()]), (Status::Optimal, x), "{found:?}");
    assert!((found.objective - objective).abs() <= 1e-12 * objective.abs(), "{found:?}");
}

#[test]
fn a_huge_term_hides_no_small_nonlinear_cost() {
    assert_best("minimize 1e18 + (x - 0.9)^2 + z", &[1.0, 0.0], 1e18);
    assert_best("maximize log(1 + x) - z/3 - 1e30", &[1.0, 0.0], -1e30);
    assert_best("minimize 1e18*(z - 1)^2 + 1e18*z + (x - 0.9)^2 - 1e18", &[1.0], 0.01);
    assert_best("minimize abs(1e18 - x*z) - 1e18", &[1.0, 1.0], -1.0);
    // In doubles the best choice seems the worst.
    assert_best("minimize 1e18*z - 5*z - 1e18*z + z^2 + x", &[0.0, 1.0], -4.0);
}

#[test]
fn a_huge_term_neither_breaks_nor_excuses_a_nonlinear_constraint() {
    let with =
        |limit| format!("minimize x + 5*z; constraint c: 1e18 + x^2 + 3*z - 1e18 >= {limit}");
    assert_best(&with(0.5), &[1.0, 0.0], 1.0);
    assert_best(&with(1.5), &[0.0, 1.0], 5.0);
    assert_eq!(solve(&with(4.5)).status, Status::Infeasible);
}

#[test]
fn rounding_that_hides_the_best_choice_gives_no_verdict() {
    for (rest, cause) in [
        ("minimize sqrt(1e36 - 1e18*x + z)", "objective"),
        ("minimize x + z; constraint c: sqrt(1e36 + 2e18*x) + z >= 1e18 + 0.5", "constraint"),
    ] {
        let found = solve(rest);
        assert_eq!(found.status, Status::NotConverged, "{found:?}");
        assert!(found.reason.unwrap().contains(cause));
    }
}

#[test]
fn ties_and_optima_of_zero_are_optimal() {
    assert_best("minimize (x - z)^2", &[], 0.0);
    assert_best("minimize x*z*0.1 + 7", &[], 7.0);
    assert_best("minimize abs(sqrt(2 + x) - sqrt(2 + z))", &[], 0.0);
    assert_best("minimize exp(0.3 + x*z)", &[], 0.3_f64.exp());
    assert_best("maximize log(1 + x) + log(1 + z); constraint c: x + z <= 1", &[], 2_f64.ln());
    assert_best("maximize x + z; constraint c: 0.1*x^2 + 0.2*z <= 0.3", &[1.0, 1.0], 2.0);
    assert_best("maximize x + z; constraint c: sqrt(x + z)^2 == 2", &[1.0, 1.0], 2.0);
}
