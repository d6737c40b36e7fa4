//! Limits on iterations and time, and the observer.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use aircomp_optim::{Iteration, Options, Problem, Solution, Solver, Status, analyze};

use crate::hock_schittkowski::cases;
use crate::{SOLVERS, model, sum_power};

fn observed(solver: Solver, problem: &dyn Problem, options: Options) -> (Solution, Vec<Iteration>) {
    let seen = Arc::new(Mutex::new(Vec::new()));
    let log = Arc::clone(&seen);
    let options = options.observer(move |iteration| log.lock().unwrap().push(*iteration));
    let solution = solver.solve_with(problem, &options).unwrap();
    (solution, seen.lock().unwrap().clone())
}

#[test]
fn a_limit_on_iterations_ends_with_its_reason() {
    let problem = sum_power([1.0, 2.0], 1.0, 10.0).build().unwrap();
    for (solver, limit) in SOLVERS.into_iter().flat_map(|solver| [(solver, 0), (solver, 2)]) {
        let found = solver.solve_with(&problem, &Options::default().max_iterations(limit)).unwrap();
        assert_eq!((found.status, found.iterations), (Status::NotConverged, limit));
        assert!(found.interrupted);
        assert_eq!(found.reason.unwrap(), format!("the limit of {limit} iterations was reached"));
        assert_eq!(found.objective, problem.objective(&found.x));
    }
}

#[test]
fn a_limit_on_time_ends_with_its_reason() {
    let problem = sum_power([1.0, 2.0], 1.0, 10.0).build().unwrap();
    let limit = Duration::from_millis(20);
    for solver in SOLVERS {
        let slow =
            Options::default().time_limit(limit).observer(move |_| std::thread::sleep(limit));
        let found = solver.solve_with(&problem, &slow).unwrap();
        assert_eq!((found.status, found.interrupted), (Status::NotConverged, true));
        assert_eq!(found.reason.unwrap(), "the time limit of 0.02 s was reached");
        assert_eq!(found.objective, problem.objective(&found.x));
    }
}

#[test]
fn limits_that_are_not_reached_change_nothing() {
    let problem = sum_power([1.0, 2.0], 1.0, 10.0).build().unwrap();
    let ample = Options::default().max_iterations(usize::MAX).time_limit(Duration::MAX);
    for solver in SOLVERS {
        let (free, limited) = (solver.solve(&problem), solver.solve_with(&problem, &ample));
        let (free, limited) = (free.unwrap(), limited.unwrap());
        assert_eq!((limited.status, limited.interrupted), (Status::Optimal, false));
        assert_eq!((limited.x, limited.iterations), (free.x, free.iterations));
    }
}

#[test]
fn no_iterate_is_better_than_the_point_that_a_limit_returns() {
    let mut interrupted = 0;
    for case in cases() {
        for (solver, limit) in [(Solver::Kkt, 4), (Solver::Argmin, 40)] {
            let options = Options::default().max_iterations(limit);
            let (found, seen) = observed(solver, &case.instance, options);
            assert!(found.iterations <= limit, "{}: {found:?}", case.name);
            if found.status == Status::Optimal {
                continue;
            }
            assert!(found.interrupted, "{}: {found:?}", case.name);
            interrupted += 1;
            let violation = analyze(&case.instance, &found.x).unwrap().infeasibility;
            for step in seen.iter().filter(|step| !step.seeks_feasibility) {
                let is_better = if step.infeasibility <= 1e-9 {
                    step.objective < found.objective || violation > 1e-9
                } else {
                    step.infeasibility < violation
                };
                assert!(!is_better, "{}: {step:?} beats {found:?}", case.name);
            }
        }
    }
    assert!(interrupted > 100, "{interrupted}");
}

#[test]
fn infeasibility_is_not_reported_before_every_start_has_had_its_turn() {
    let problem = model("var x; minimize x; constraint a: x >= 2; constraint b: x^2 <= 1");
    for solver in SOLVERS {
        let (whole, seen) = observed(solver, &problem, Options::default());
        assert_eq!(whole.status, Status::Infeasible);
        assert!(seen.iter().any(|step| step.seeks_feasibility));
        let second = seen.iter().find(|step| step.start == 2).unwrap().count;
        let cut = solver.solve_with(&problem, &Options::default().max_iterations(second)).unwrap();
        assert_eq!((cut.status, cut.conflict.len()), (Status::NotConverged, 0));
    }
}

#[test]
fn the_observer_follows_a_solve_to_its_end() {
    let problem = model("var x; var y; maximize x + y; constraint a: x^2 + y^2 <= 2");
    for solver in SOLVERS {
        let (found, seen) = observed(solver, &problem, Options::default());
        assert!(seen.windows(2).all(|pair| pair[0].count < pair[1].count));
        let last = seen.last().unwrap();
        assert_eq!((last.count, last.start), (found.iterations, 1));
        assert!((last.objective - 2.0).abs() < 1e-8 && last.infeasibility < 1e-9);
    }
}
