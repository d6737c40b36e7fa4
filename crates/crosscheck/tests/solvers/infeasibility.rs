//! When a solver's failure to find a feasible point shows that there is none.

use aircomp_crosscheck::show_infeasibility;
use aircomp_model::{Data, Model};
use aircomp_optim::Solver;

fn is_shown(text: &str) -> [bool; 2] {
    let model = Model::parse("test", &text.replace("; ", "\n")).unwrap();
    let instance = model.instance(&Data::new()).unwrap();
    let shown = |solver: Solver| show_infeasibility(&instance, solver.solve(&instance).unwrap());
    [Solver::Kkt, Solver::Argmin].map(|solver| shown(solver).is_shown_infeasible)
}

#[test]
fn convex_constraints_that_conflict_are_shown_to() {
    for text in [
        "var x; var y; minimize x + y; constraint a: x^2 + y^2 <= 1; constraint b: (x - 3)^2 + y^2 <= 1",
        "var x; var y; minimize x^2; constraint a: x + y == 1; constraint b: 2*x + 2*y == 3",
        "var x start 3; minimize x; constraint a: x^2 + 1 <= 0",
        "var p >= 0.6; var q >= 0.6; minimize p; constraint sum: p + q <= 1",
        "var p >= 0; var q >= 0; minimize p + q; constraint a: p >= 2*(q + 1e-13); constraint b: q >= 2*(p + 1e-13)",
        "var p >= 0, <= 1e-3; maximize p; constraint rate: log(1 + 1e4*p) >= 5",
        "var x >= 2, <= 1; minimize x",
    ] {
        assert_eq!(is_shown(text), [true; 2], "{text}");
    }
}

#[test]
fn a_solver_that_stalls_shows_nothing() {
    for text in [
        "var x; var y; minimize 0; constraint a: x - y >= 1; constraint b: x <= (1 + 1e-13)*y",
        "var x; minimize x; constraint a: x^2 >= 4; constraint b: x^4 <= 1",
    ] {
        assert_eq!(is_shown(text), [false; 2], "{text}");
    }
}
