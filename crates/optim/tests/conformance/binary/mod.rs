//! The two exact methods for binary variables.

mod differential;
mod nonlinear;
mod oracle;
mod random;

use std::time::Duration;

use aircomp_model::{Data, Instance, Model, Value};
use aircomp_optim::{Layout, Options, Problem, Relation, Sense, Solver, Status};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::model;

const EXACT: [Solver; 2] = [Solver::Milp, Solver::Enumeration];
const COVER: &str = "index k = 1..K\nparam c[k]\nparam n[k]\nparam D\nvar on[k] binary\n\
                     minimize sum(k, c[k]*on[k])\nconstraint enough: sum(k, n[k]*on[k]) >= D\n";

fn instance(text: &str, data: Data) -> Instance {
    Model::parse("test", text).unwrap().instance(&data).unwrap()
}

#[track_caller]
fn assert_best(problem: &dyn Problem, x: &[f64], objective: f64) {
    for solver in EXACT {
        let found = solver.solve(problem).unwrap();
        assert_eq!(
            (found.status, &found.x[..x.len()]),
            (Status::Optimal, x),
            "{solver:?} {found:?}"
        );
        assert!((found.objective - objective).abs() <= 1e-12 * objective.abs(), "{found:?}");
    }
}

#[track_caller]
fn assert_ends(text: &str, status: Status) {
    for solver in EXACT {
        let found = solver.solve(&model(text)).unwrap();
        assert_eq!(found.status, status, "{solver:?} {found:?}");
    }
}

#[test]
fn a_huge_cost_hides_no_small_one_whether_it_is_avoided_or_paid() {
    for huge in [1e6, 1e12, 1e18, 1e100] {
        let cover = |n: f64, demand: f64| {
            let data = Data::new().with("c", [4.0, 2.0, 1.25, huge]).with("n", [8.0, 2.0, 5.0, n]);
            instance(COVER, data.with("D", demand))
        };
        assert_best(&cover(1.0, 7.0), &[0.0, 1.0, 1.0, 0.0], 3.25);
        assert_best(&cover(100.0, 107.0), &[0.0, 1.0, 1.0, 1.0], huge + 3.25);
    }
}

#[test]
fn a_cover_with_weak_sensors_equals_dynamic_programming() {
    for seed in 0..20 {
        let mut dice = Xoshiro256PlusPlus::seed_from_u64(seed);
        let weak = |k: usize| if k.is_multiple_of(7) { 1e13 } else { 1.0 };
        let costs: Vec<f64> = (0..60).map(|k| weak(k) / dice.random_range(0.01..1.0)).collect();
        let counts: Vec<f64> = (0..60).map(|_| f64::from(dice.random_range(1..20))).collect();
        let mut least = [f64::INFINITY; 201];
        least[0] = 0.0;
        for (cost, &count) in costs.iter().zip(&counts) {
            for need in (1..=200_usize).rev() {
                least[need] = least[need].min(cost + least[need.saturating_sub(count as usize)]);
            }
        }
        let data = Data::new().with("c", costs).with("n", counts).with("D", 200.0);
        assert_best(&instance(COVER, data), &[], least[200]);
    }
}

#[test]
fn a_dear_supply_hides_no_fixed_charge() {
    let text = "var a binary; var b binary; var c binary; var p >= 0; var q >= 0; var r >= 0; \
                minimize 0.001*p + 0.01*q + 1e6*r + a + b + c; constraint d: p + q + r >= 1e5; \
                constraint u: p <= 1e4*a; constraint v: q <= 1e6*b; constraint w: r <= 1e7*c";
    assert_best(&model(text), &[1.0, 1.0, 0.0, 1e4, 9e4, 0.0], 912.0);
}

#[test]
fn huge_terms_that_cancel_or_never_change_hide_no_small_cost() {
    let with = |huge: &str| {
        model(&format!(
            "var a binary; var b binary; var y binary; var z binary; \
             minimize 0.3*a + {huge} + 0.2*b; constraint one: a + b >= 1; constraint tie: y == z"
        ))
    };
    assert_best(&with("1e20"), &[0.0, 1.0], 1e20);
    assert_best(&with("1e17*y - 1e17*z"), &[0.0, 1.0], 0.2);
    assert_best(&with("1e17*(1 - y)"), &[0.0, 1.0, 1.0], 0.2);
    assert_best(&with("1e17*(1 - b)"), &[0.0, 1.0], 0.2);
}

#[test]
fn a_huge_penalty_that_is_not_paid_hides_no_cost() {
    let text = "index k = 1..K\nparam c[k]\nparam M\nvar on[k] binary\n\
                minimize sum(k, c[k]*on[k]) + M*(1 - sum(k, on[k]))\n\
                constraint one: sum(k, on[k]) <= 1\n";
    for penalty in [1e9, 1e15, 1e20] {
        let data = Data::new().with("c", [0.03, 0.02, 0.01, 0.04, 0.05]).with("M", penalty);
        assert_best(&instance(text, data), &[0.0, 0.0, 1.0, 0.0, 0.0], 0.01);
    }
}

#[test]
fn a_cost_that_huge_ones_swallow_as_they_cancel_still_counts() {
    let problem = crate::model(
        "var x binary; var y binary; minimize 1e18*x - 0.3*x - 1e18*y; constraint c: y <= x",
    );
    assert_best(&problem, &[1.0, 1.0], -0.3);
}

#[test]
fn a_row_keeps_a_coefficient_that_huge_ones_swallow() {
    let with = |row: &str| {
        model(&format!("var x binary; var z binary; minimize x + 5*z; constraint c: {row}"))
    };
    assert_best(&with("(1e18 + 0.3)*x + z - 1e18*x >= 0.2"), &[1.0, 0.0], 1.0);
    assert_best(&with("1e18*x + 0.3*x + z - 1e18*x >= 0.4"), &[0.0, 1.0], 5.0);
    assert_best(&with("1e30*x - 2*x - z - 1e30*x == -2"), &[1.0, 0.0], 1.0);
    assert_best(&with("1e18*x + 3*x - 1e18*z >= 1e18*(x - z) + 2"), &[1.0, 0.0], 1.0);
}

#[test]
fn a_continuous_variable_keeps_a_coefficient_that_huge_ones_swallow() {
    let with = |rest: &str| model(&format!("var z binary; var p >= 0, <= 4; {rest}"));
    let row = "minimize p + 5*z; constraint c: (1e18 + 0.25)*p + z - 1e18*p >= 0.5";
    assert_best(&with(row), &[0.0, 2.0], 2.0);
    let half = "minimize p + 5*z; constraint c: (1e15 + 0.5 + 0.3)*p + z - (1e15 + 0.5)*p >= 0.6";
    assert_best(&with(half), &[0.0], 2.0);
    let switch = "maximize p + z; constraint c: 1e30*z + p - 1e15*(1 - z) - 0.3 - 1e30*z <= 0; \
                  constraint on: z >= 1";
    assert_best(&with(switch), &[1.0, 0.3], 1.3);
    let cost = "minimize 1e18*p - 0.25*p - 4e18*z; constraint c: p == 4*z";
    assert_best(&with(cost), &[1.0, 4.0], -1.0);
}

#[test]
fn decimals_that_cancel_leave_no_coefficient() {
    let binary = "var x binary; maximize x; constraint c: 0.1*x + 0.9*x - x <= 0";
    assert_best(&model(binary), &[1.0], 1.0);
    let free = "var z binary; var p; minimize z; constraint c: 0.1*p + 0.9*p - p + z >= 1";
    assert_best(&model(free), &[1.0], 1.0);
}

#[test]
fn a_coefficient_that_is_swallowed_twice_gives_no_verdict() {
    let text = "var x binary; var z binary; minimize x + 5*z; \
                constraint c: (1e60 + 1e30 + 3 - 1e60 - 1e30)*x + 2*z >= 2";
    assert_ends(text, Status::NotConverged);
}

#[test]
fn a_choice_at_which_a_function_overflows_is_not_taken_for_infeasible() {
    let status = |objective: &str| {
        let text =
            format!("var x binary; var y binary; maximize {objective}; constraint c: x + y <= 1");
        Solver::Enumeration.solve(&crate::model(&text)).unwrap().status
    };
    assert_eq!(status("log(1 + exp(800*x + 900*y))"), Status::NotConverged);
    assert_eq!(status("log(x*exp(800*x) + y*exp(900*y))"), Status::NotConverged);
    // Only the choice that the constraint forbids overflows, and only that of none is undefined.
    assert_eq!(status("exp(400*x + 500*y) + 1/(x + y)"), Status::Optimal);
}

#[test]
fn a_row_holds_to_the_rounding_of_data_that_cancel_in_a_coefficient() {
    let text = "index k = 1..K\nparam r[k]\nparam B\nvar x[k] binary\nmaximize sum(k, x[k])\n\
                constraint c: sum(k, (1 - r[k])*x[k]) <= B\n";
    let data = Data::new().with("r", [0.99998; 2]).with("B", 0.00004);
    assert_best(&instance(text, data), &[1.0, 1.0], 2.0);
}

#[test]
fn an_optimum_of_zero_that_many_choices_share_is_shown() {
    let text = "index k = 1..K\nparam p[k]\nvar side[k] binary\nvar t\nminimize t\n\
                constraint left: sum(k, p[k]*(2*side[k] - 1)) <= t\n\
                constraint right: sum(k, p[k]*(1 - 2*side[k])) <= t\n";
    let problem = instance(text, Data::new().with("p", Vec::from_iter((1..=40).map(f64::from))));
    let found = Solver::Milp.solve(&problem).unwrap();
    assert_eq!((found.status, found.objective), (Status::Optimal, 0.0));
}

#[test]
fn a_dense_continuous_part_gets_the_optimum_that_its_dual_confirms() {
    let mut dice = Xoshiro256PlusPlus::seed_from_u64(1);
    let diagonal = |at: usize| if at.is_multiple_of(41) { 30.0 } else { 0.0 };
    let a: Vec<f64> = (0..1600).map(|at| diagonal(at) + dice.random::<f64>()).collect();
    // Every row is tight at x = 1, where multipliers of 1 cancel the costs.
    let optimum = a.iter().sum::<f64>() - 0.5;
    for relation in ["<=", "=="] {
        let text = format!(
            "index k = 1..40\nindex j = 1..40\nparam a[j, k]\nvar on binary\nvar x[k] >= 0\n\
             maximize sum(j, sum(k, a[j, k]*x[k])) - 0.5*on\n\
             constraint row[j]: sum(k, a[j, k]*x[k]) {relation} on*sum(k, a[j, k])\n"
        );
        let data = Data::new().with("a", Value::array([40, 40], a.clone()));
        assert_best(&instance(&text, data), &[1.0], optimum);
    }
}

#[test]
fn a_huge_coefficient_excuses_no_violation() {
    let room = "var a binary; var b binary; var c binary; maximize 9*a + 2*b + c; \
                constraint room: 1e15*a + b + c <= 1e15 + 1";
    assert_best(&model(room), &[1.0, 1.0, 0.0], 11.0);
    for big in ["1e9", "1e15", "1e18", "1234567890123.4"] {
        let switch = format!(
            "var on binary; var p >= 0.001; maximize on - p; constraint off: p <= {big}*(1 - on)"
        );
        assert_best(&model(&switch), &[0.0, 0.001], -0.001);
    }
}

#[test]
fn decimals_that_fit_exactly_fit_in_spite_of_rounding() {
    let pair = "var a binary; var b binary; maximize a + b; constraint room: 0.1*a + 0.2*b <= 0.3";
    assert_best(&model(pair), &[1.0, 1.0], 2.0);
    let supplies = "var on binary; var p <= 0.7; var q <= 0.2; var r; minimize on; \
                    constraint switch: r <= 0.1*on; constraint demand: p + q + r >= 1";
    assert_best(&model(supplies), &[1.0], 1.0);
    let twice = "var on binary; var x >= 0; var y >= 0; minimize on + x + y; \
                 constraint once: 0.1*x + 0.7*y == 0.7; constraint thrice: 0.3*x + 2.1*y == 2.1";
    assert_best(&model(twice), &[0.0], 1.0);
}

#[test]
fn rows_that_are_parallel_but_for_rounding_have_no_optimum() {
    let text = "var on binary; var x; var y; minimize on; \
                constraint once: 0.1*x + 0.7*y == 1; constraint thrice: 0.3*x + 2.1*y == 4";
    assert_ends(text, Status::NotConverged);
}

#[test]
fn free_variables_make_no_bounded_problem_unbounded_and_no_infeasible_one_feasible() {
    let free = "var on binary; var x; var y; ";
    let gap = "constraint far: x >= 1e15*on; constraint gap: x - y >= 1 + on";
    assert_best(&model(&format!("{free}minimize x - y - 3*on; {gap}")), &[1.0], -1.0);
    assert_ends(
        &format!("{free}minimize on; {gap}; constraint c: x - y <= 0.999"),
        Status::Infeasible,
    );
    assert_ends(&format!("{free}minimize 1e15*on + 1e-9*y; {gap}"), Status::Unbounded);
    let half = format!("{free}minimize y; {gap}; constraint half: 2*on == 1");
    assert_ends(&half, Status::Infeasible);
}

#[test]
fn an_infeasible_relaxation_names_its_conflict() {
    let text = "var a binary; var p >= 0; minimize a; constraint idle: p <= 9; \
                constraint switch: p <= 2*a; constraint demand: p >= 3";
    assert_eq!(Solver::Milp.solve(&model(text)).unwrap().conflict, ["switch", "demand", "a <= 1"]);
}

#[test]
fn the_longest_time_limit_is_no_limit() {
    let problem = model("var a binary; var b binary; maximize a + 2.5*b; constraint c: a + b <= 1");
    for solver in EXACT {
        let found =
            solver.solve_with(&problem, &Options::default().time_limit(Duration::MAX)).unwrap();
        assert_eq!((found.status, found.objective), (Status::Optimal, 2.5));
    }
}

#[test]
fn a_search_that_is_cut_short_gives_its_best_point() {
    // Every choice is even, so none reaches the odd bound, and no bound tells them apart.
    let weights: Vec<f64> = (0..80).map(|k| f64::from(2000 + 2 * k * k)).collect();
    let data = Data::new().with("c", weights.iter().map(|it| it * 1.1).collect::<Vec<_>>());
    let problem = instance(COVER, data.with("n", weights).with("D", 200_001.0));
    let options = Options::default().time_limit(Duration::from_millis(400));
    for solver in EXACT {
        let found = solver.solve_with(&problem, &options).unwrap();
        assert_eq!((found.status, found.interrupted), (Status::NotConverged, true), "{found:?}");
        assert_eq!(found.objective, problem.objective(&found.x));
        assert!(found.objective >= 1.1 * 200_001.0, "{found:?}");
    }
}

/// A linear problem that gives neither derivatives nor the sizes of its terms.
struct Bare(Layout);

impl Problem for Bare {
    fn layout(&self) -> &Layout {
        &self.0
    }

    fn objective(&self, x: &[f64]) -> f64 {
        1e15 + 0.004 * x[0] + 0.002 * x[1] + 0.001 * x[2]
    }

    fn constraints(&self, x: &[f64], values: &mut [f64]) {
        values[0] = 0.9 * x[0] + 0.1 * x[1] + 0.7 * x[2] - 0.8;
    }

    fn is_linear(&self) -> bool {
        true
    }
}

#[test]
fn a_problem_without_derivatives_loses_no_cost_beside_a_constant() {
    let mut layout = Layout::new(Sense::Minimize);
    let variables = layout.add_variables("on", &[3]);
    layout.make_binary(variables);
    layout.add_constraints("enough", &[], Relation::AtLeast);
    assert_best(&Bare(layout), &[0.0, 1.0, 1.0], 1e15);
}
