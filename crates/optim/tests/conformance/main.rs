//! One suite that every solver must pass.

mod awkward;
mod binary;
mod derivatives;
mod hock_schittkowski;
mod limits;
mod reported_faults;
mod witnesses;

use aircomp_model::{Data, Instance, Model};
use aircomp_optim::{ClosureBuilder, ClosureProblem, Solution, Solver, Status};

const SOLVERS: [Solver; 2] = [Solver::Kkt, Solver::Argmin];

fn solutions(problem: ClosureBuilder) -> [Solution; 2] {
    let problem = problem.build().unwrap();
    SOLVERS.map(|solver| solver.solve(&problem).unwrap())
}

#[track_caller]
fn assert_optimum(problem: ClosureBuilder, x: &[f64], objective: f64) {
    for solution in solutions(problem) {
        assert_eq!(solution.status, Status::Optimal, "{solution:?}");
        assert!(
            (solution.objective - objective).abs() <= 1e-8 * objective.abs() + 1e-18,
            "{solution:?}"
        );
        for (found, expected) in solution.x.iter().zip(x) {
            assert!((found - expected).abs() <= 1e-6 * expected.abs() + 1e-9, "{solution:?}");
        }
    }
}

#[track_caller]
fn assert_status(problem: ClosureBuilder, status: Status) {
    for solution in solutions(problem) {
        assert_eq!(solution.status, status, "{solution:?}");
        assert!(solution.reason.is_some());
    }
}

fn sum_power(h: [f64; 2], sigma2: f64, power: f64) -> ClosureBuilder<'static> {
    ClosureProblem::minimize(move |x| {
        (0..2).map(|k| (x[0] * h[k] * x[1 + k] - 1.0).powi(2)).sum::<f64>() + sigma2 * x[0] * x[0]
    })
    .variable("g", 0.0..)
    .variables("b", 2, ..)
    .at_most("power", |x| x[1] * x[1] + x[2] * x[2], power)
}

/// A model that needs no data. A semicolon ends a line.
fn model(text: &str) -> Instance {
    Model::parse("test", &text.replace("; ", "\n")).unwrap().instance(&Data::new()).unwrap()
}
