//! "Global" is said only with a reason, and a bound never cuts off a feasible point.

mod common;

use aircomp_crosscheck::{Global, global, has_convex_constraints, tangent_bound};
use aircomp_model::{Data, Instance, Model};
use aircomp_optim::{ClosedForm, Options, Problem, Solver, Status};
use common::{altered, builtin, gains, instance};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

fn stated(text: &str) -> Instance {
    Model::parse("test", &text.replace("; ", "\n")).unwrap().instance(&Data::new()).unwrap()
}

fn solved(problem: &Instance) -> (f64, Option<Global>) {
    let solution = Solver::Kkt.solve(problem).unwrap();
    assert_eq!(solution.status, Status::Optimal, "{problem:?}");
    (solution.objective, global(problem, &solution.x))
}

fn assert_bound_meets_the_value(problem: &Instance) {
    let (value, found) = solved(problem);
    let bound = found.as_ref().and_then(|found| found.bound);
    let gap = bound.map(|bound| problem.layout().sense().sign() * (value - bound) / value.abs());
    let meets = gap.is_some_and(|gap| (0.0..=1e-6).contains(&gap));
    assert!(meets, "{found:?} for {value}: {}{problem:?}", problem.model());
}

fn variants() -> Vec<Model> {
    let noise = "+ sigma2*g^2";
    vec![
        builtin("sum-power"),
        builtin("min-power"),
        builtin("peak-power"),
        altered("sum-power", "sum(k, b[k]^2)", "sum(k, (1 + h[k]^2/sigma2)*b[k]^2)"),
        altered("sum-power", noise, "+ sigma2*g^2 + 0.1*sigma2*g^2*sum(k, b[k]^2)"),
        altered("sum-power", noise, "+ sigma2*g*g + 0.003*sum(k, b[k]^2)"),
        altered("sum-power", "var g >= 0", "var g"),
        altered("sum-power", "var b[k]", "var b[k] >= 0, <= 1.1"),
        altered(
            "sum-power",
            "(g*h[k]*b[k] - 1)^2)",
            "(g*h[k]*b[k] - 1)^2) + (sum(k, g*h[k]*b[k]) - K)^2",
        ),
    ]
}

#[test]
fn the_built_in_models_and_their_variants_get_a_bound_in_any_units() {
    for model in variants() {
        for (gain, sigma2) in [(1.0, 1.0), (1e-5, 1e-12), (1e-10, 1e-20), (1e3, 1e8)] {
            let h: Vec<f64> = gains("S2").iter().map(|h| h * gain).collect();
            assert_bound_meets_the_value(&instance(&model, &h, &[("sigma2", sigma2)]));
        }
    }
}

#[test]
fn convex_models_get_a_bound() {
    for text in [
        "var p >= 0; var q >= 0; maximize log(1 + p) + log(1 + 0.1*q); constraint c: p + q <= 1",
        "var p >= 0; var q >= 0; maximize log(1 + 1e10*p) + log(1 + 2e10*q); constraint c: p + q == 1e-9",
        "var x >= 0; var y >= 0; maximize 3*x + 2*y; constraint a: x + y <= 4; constraint b: x + 3*y <= 6",
        "var x; var y; minimize x + y; constraint a: x + 2*y >= 1; constraint b: 3*x + y >= 1",
        "var x; minimize 1e-12*(x - 3)^2 + 1e-12",
        "var x; minimize x - log(x)",
        "var x; var y; minimize sqrt((x - 3)^2 + y^2); constraint c: exp(x) + y^2 <= 2",
    ] {
        assert_bound_meets_the_value(&stated(text));
    }
}

#[test]
fn no_local_optimum_of_a_model_that_is_not_convex_is_called_global() {
    for text in [
        "var x; minimize (x^2 - 1)^2 + 0.1*x",
        "var x; minimize (x^2 - 1)^2",
        "var x >= -1, <= 2; var y >= -1, <= 2; minimize x*y",
        "var x >= 0, <= 2; var y >= -1, <= 2; minimize x*y - x^2 - y^2",
        "var x >= -1, <= 2; minimize -x^2",
        "var x >= -1, <= 2; maximize sqrt(x^2)",
        "var x >= -2, <= 2; minimize x^3 - 2*x",
        "var x >= -2, <= 2; minimize 1/x + x; constraint c: x^2 >= 0.01",
        "var x; minimize min((x - 1)^2, (x + 1)^2 + 1) + 1",
        "param w default -1; var x >= -1, <= 2; minimize w*x^2",
        "var x; var y; minimize (x - 0.1)^2 + 2*y^2; constraint c: x^2 + y^2 == 1",
        "var g; var b; minimize (g*b - 1)^2 + g^2 - 0.1*g; constraint c: b^2 <= 1",
        "var g; var b >= -2, <= 1; minimize (g*b - 1)^2 + g^2",
    ] {
        let problem = stated(text);
        for start in [-1.5, -0.7, 0.0, 0.8, 1.9] {
            let start = vec![start; problem.layout().variable_count()];
            let found = Solver::Kkt.solve_with(&problem, &Options::default().start(start)).unwrap();
            assert_eq!(global(&problem, &found.x), None, "{text}");
        }
    }
}

#[test]
fn a_saddle_a_poor_point_and_an_infeasible_one_are_not_called_global() {
    let problem = instance(&builtin("sum-power"), &gains("S2"), &[]);
    let optimum = problem.candidate().unwrap().x;
    assert!(global(&problem, &optimum).is_some());
    for factor in [0.0, 1e-30, 0.99, 1.01] {
        let x: Vec<f64> = optimum.iter().map(|x| x * factor).collect();
        assert_eq!(global(&problem, &x), None, "{factor}");
    }
}

#[test]
fn silence_is_global_when_nothing_costs_less() {
    let problem = instance(&builtin("min-power"), &[1.0, 2.0], &[("eps", 3.0)]);
    assert_eq!(solved(&problem).1.unwrap().bound, Some(0.0));
}

#[test]
fn convexity_is_the_reason_past_the_size_of_a_linear_program() {
    let h: Vec<f64> = (1..=1000).map(|k| f64::from(k) / 500.0).collect();
    for name in ["sum-power", "min-power", "peak-power"] {
        let reason = solved(&instance(&builtin(name), &h, &[])).1.unwrap().reason;
        assert!(reason.starts_with("the problem is convex in g·b and g²"), "{reason}");
    }
}

#[test]
fn only_convex_constraints_make_infeasibility_conclusive() {
    assert!(has_convex_constraints(&stated("var x; minimize cos(x); constraint c: x^2 <= -1")));
    assert!(!has_convex_constraints(&stated("var x; minimize x; constraint c: x^2 >= 1")));
}

#[test]
fn a_bound_from_any_point_never_exceeds_the_optimum() {
    let (mut rng, mut bounds) = (Xoshiro256PlusPlus::seed_from_u64(1), 0);
    for model in variants().iter().cycle().take(180) {
        let gain = 10_f64.powf(rng.random_range(-8.0..2.0));
        let h: Vec<f64> = (0..6).map(|_| gain * 10_f64.powf(rng.random_range(-1.0..1.0))).collect();
        let sigma2 = gain * gain * 10_f64.powf(rng.random_range(-3.0..2.0));
        let problem = instance(model, &h, &[("sigma2", sigma2)]);
        let best = Solver::Kkt.solve(&problem).unwrap();
        assert_eq!(best.status, Status::Optimal);
        for spread in [1e-12, 1e-8, 1e-4, 0.3] {
            let moved = |x: &f64| x * (1.0 + spread * rng.random_range(-1.0..1.0));
            let x: Vec<f64> = best.x.iter().map(moved).collect();
            if let Some(bound) = tangent_bound(&problem, &x) {
                assert!(bound <= best.objective * (1.0 + 1e-9), "{bound} in {problem:?}");
                bounds += 1;
            }
            if global(&problem, &x).is_some() {
                assert!(problem.objective(&x) <= best.objective * (1.0 + 2e-6), "{problem:?}");
            }
        }
    }
    assert!(bounds >= 360, "only {bounds} bounds were put to the test");
}

/// A random expression in `g` and `b`.
fn expression(rng: &mut impl Rng, depth: usize) -> String {
    const LEAVES: [&str; 9] = ["g", "b", "g*b", "g^2", "b^2", "(g*b - 1)", "(b - 1)", "0.5", "2"];
    const SHAPES: [&str; 16] = [
        "A + B",
        "A + B",
        "A - B",
        "A*B",
        "A/B",
        "A^2",
        "A^2",
        "A^3",
        "A^1.5",
        "A^-2",
        "sqrt(A)",
        "-log(A)",
        "exp(A)",
        "abs(A)",
        "max(A, B)",
        "min(A, B)",
    ];
    if depth == 0 || rng.random_bool(0.2) {
        return format!("({})", LEAVES[rng.random_range(0..LEAVES.len())]);
    }
    let (a, b) = (expression(rng, depth - 1), expression(rng, depth - 1));
    format!("({})", SHAPES[rng.random_range(0..SHAPES.len())].replace('A', &a).replace('B', &b))
}

#[test]
fn no_feasible_point_beats_the_bound_or_the_global_optimum_of_a_random_model() {
    const RANGES: [&str; 5] = ["", ">= 0", ">= -2, <= 2", ">= 0, <= 1.5", ">= 0.5, <= 3"];
    let (mut rng, mut claims) = (Xoshiro256PlusPlus::seed_from_u64(2), 0);
    for _ in 0..1500 {
        let [g, b] = [(); 2].map(|()| RANGES[rng.random_range(0..RANGES.len())]);
        let [first, second, limited] = [2, 1, 1].map(|depth| expression(&mut rng, depth));
        let text = format!(
            "var g {g}; var b {b}; minimize {first} + {second}; constraint c: {limited} <= 1.5"
        );
        let problem = stated(&text);
        let x =
            Solver::Kkt.solve_with(&problem, &Options::default().max_iterations(100)).unwrap().x;
        let claim = global(&problem, &x).map(|_| problem.objective(&x));
        let Some(bound) = claim.into_iter().chain(tangent_bound(&problem, &x)).reduce(f64::max)
        else {
            continue;
        };
        claims += 1;
        let (lower, upper) = (problem.layout().lower(), problem.layout().upper());
        for cell in 0..41 * 41 {
            let (x, mut limit) = ([cell / 41, cell % 41].map(|it| f64::from(it - 20) / 5.0), [0.0]);
            problem.constraints(&x, &mut limit);
            let feasible = limit[0] <= 0.0 && (0..2).all(|i| (lower[i]..=upper[i]).contains(&x[i]));
            let value = problem.objective(&x);
            let beats = value.is_finite() && value < bound - 2e-6 * (bound.abs() + 1e-3);
            assert!(!(feasible && beats), "{text}: {value} at {x:?} is below {bound}");
        }
    }
    assert!(claims >= 150, "only {claims} claims were put to the test");
}

#[test]
fn rounding_beside_a_pole_is_no_excuse_for_a_poor_point() {
    for objective in ["b - log(b - 1)", "b + 1/sqrt(b - 1)"] {
        let problem = stated(&format!("var b >= 0.5, <= 3; minimize {objective}"));
        for exponent in -15..-1 {
            let x = [1.0 + 10_f64.powi(exponent)];
            assert_eq!(global(&problem, &x), None, "{objective} at {x:?}");
        }
    }
}

#[test]
fn a_square_that_the_solver_brings_next_to_zero_is_global() {
    let problem = stated("var x; minimize 1e-12*(x - 3)^2");
    assert!(solved(&problem).1.is_some());
    assert!(global(&problem, &[3.0 + 1e-14]).is_some());
}
