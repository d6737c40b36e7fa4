//! A poor vertex is beaten, even where the solvers' random starts end there too.

use aircomp_crosscheck::{Check, Survey, Verdict, assert_agrees, better_vertex, check};
use aircomp_model::{Data, Instance};
use aircomp_optim::{Candidate, Problem};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::common::{builtin, instance};
use crate::{bind, parse};

const HEAD: &str = "index k = 1..K\nparam h[k] > 0\nparam a[k] > 0\nparam c[k] > 0\n";

type Vertices = fn(&[f64], &[f64]) -> Vec<Vec<f64>>;

/// One entry alone, of the size that `reach` gives for its a.
fn on_axes(a: &[f64], reach: fn(f64) -> f64) -> Vec<Vec<f64>> {
    let axis = |k: usize| (0..a.len()).map(|i| if i == k { reach(a[k]) } else { 0.0 }).collect();
    (0..a.len()).map(axis).collect()
}

/// Each entry at 0 or at c, but for one that takes what is left of the budget.
fn of_a_cut_box(a: &[f64], c: &[f64]) -> Vec<Vec<f64>> {
    let vertex = |(full, k): (usize, usize)| {
        let mut p: Vec<f64> =
            (0..a.len()).map(|i| if i != k && full >> i & 1 == 1 { c[i] } else { 0.0 }).collect();
        let left = 1.0 - p.iter().zip(a).map(|(p, a)| p * a).sum::<f64>();
        p[k] = c[k].min(left / a[k]);
        (left >= 0.0).then_some(p)
    };
    (0..1 << a.len())
        .flat_map(|full| (0..a.len()).map(move |k| (full, k)))
        .filter_map(vertex)
        .collect()
}

/// One entry up to the tighter of two budgets, or two entries that use up both.
fn of_two_budgets(a: &[f64], c: &[f64]) -> Vec<Vec<f64>> {
    let vertex = |(i, k): (usize, usize)| {
        let (mut p, determinant) = (vec![0.0; a.len()], a[i] * c[k] - a[k] * c[i]);
        (p[i], p[k]) = match i == k {
            true => (0.0, 1.0 / a[k].max(c[k])),
            false => ((c[k] - a[k]) / determinant, (a[i] - c[i]) / determinant),
        };
        p.iter().all(|&it| it >= 0.0).then_some(p)
    };
    (0..a.len()).flat_map(|i| (i..a.len()).map(move |k| (i, k))).filter_map(vertex).collect()
}

const KINDS: [(&str, Vertices); 6] = [
    (
        "var p[k] >= 0\nmaximize sum(k, h[k]*p[k]^2)\nconstraint s: sum(k, a[k]*p[k]) <= 1",
        |a, _| on_axes(a, f64::recip),
    ),
    (
        "var p[k] >= 0\nmaximize sum(k, h[k]*p[k]^3)\nconstraint s: sum(k, a[k]*p[k]) == 1",
        |a, _| on_axes(a, f64::recip),
    ),
    (
        "var p[k] >= 0\nminimize sum(k, log(1 + h[k]*p[k]))\nconstraint s: sum(k, a[k]*p[k]) >= 1",
        |a, _| on_axes(a, f64::recip),
    ),
    (
        "var p[k] >= 0\nmaximize sum(k, h[k]*p[k]^4)\nconstraint s: sum(k, a[k]*p[k]^2) <= 1",
        |a, _| on_axes(a, |a| a.powf(-0.5)),
    ),
    (
        "var p[k] >= 0, <= c[k]\nmaximize sum(k, h[k]*p[k]^2)\nconstraint s: sum(k, a[k]*p[k]) <= 1",
        of_a_cut_box,
    ),
    (
        "var p[k] >= 0\nmaximize sum(k, h[k]*p[k]^2)\nconstraint s: sum(k, a[k]*p[k]) <= 1\nconstraint t: sum(k, c[k]*p[k]) <= 1",
        of_two_budgets,
    ),
];

/// Instances over eight decades, each with its vertices, the best first.
fn instances(count: usize) -> impl Iterator<Item = (Instance, Vec<Vec<f64>>)> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    (0..count).map(move |number| {
        let ((text, vertices), size) = (KINDS[number % KINDS.len()], random.random_range(2..=6));
        let [h, a, c] = [(); 3].map(|()| {
            (0..size).map(|_| 10f64.powf(random.random_range(-4.0..4.0))).collect::<Vec<_>>()
        });
        let mut vertices = vertices(&a, &c);
        let problem =
            bind(&format!("{HEAD}{text}"), Data::new().with("h", h).with("a", a).with("c", c));
        let cost = |p: &[f64]| problem.layout().sense().sign() * problem.objective(p);
        vertices.sort_by(|p, q| cost(p).total_cmp(&cost(q)));
        (problem, vertices)
    })
}

fn loss(problem: &Instance, p: &[f64], best: &[f64]) -> f64 {
    (problem.objective(p) / problem.objective(best) - 1.0).abs()
}

#[test]
fn the_best_vertex_is_reached_from_the_worst() {
    for (problem, vertices) in instances(300) {
        let worst = vertices.last().unwrap();
        let found = better_vertex(&problem, worst).unwrap_or_else(|| worst.clone());
        assert!(
            loss(&problem, &found, &vertices[0]) < 1e-6,
            "{problem:?}: {found:?} for {:?}",
            vertices[0]
        );
    }
}

#[test]
fn the_second_best_vertex_disagrees_and_the_best_does_not() {
    for (problem, vertices) in instances(36) {
        let report = |p: &[f64]| check(&problem, &Candidate::new(p)).unwrap();
        let best = report(&vertices[0]);
        assert_ne!(best.verdict, Verdict::Disagree, "{problem:?}: {best}");
        if let Some(poorer) = vertices.iter().find(|it| loss(&problem, it, &vertices[0]) > 1e-4) {
            let poorer = report(poorer);
            assert_eq!(poorer.verdict, Verdict::Disagree, "{problem:?}: {poorer}");
        }
    }
}

#[test]
fn an_agreement_says_in_its_first_line_if_its_optimum_is_local() {
    let first_line = |text: String| text.lines().next().unwrap().to_owned();
    let text = "param a > 0\nvar x >= -1, <= 2\nmaximize a*x^2\nsolution x = 2";
    let problem = bind(text, Data::new().with("a", 3.0));
    assert!(first_line(assert_agrees(&problem, &problem).to_string()).contains("local optimum"));
    let findings = Survey::default().instances(5).run(&parse(text)).unwrap();
    assert!(first_line(findings.to_string()).contains("local optimum"), "{findings}");

    let convex = instance(&builtin("sum-power"), &[1.0, 2.0], &[]);
    assert_eq!(first_line(assert_agrees(&convex, &convex).to_string()), "agree");
}

#[test]
fn the_gap_is_that_to_the_best_solver() {
    let problem =
        bind("var x start 2\nminimize 3*x^4 + 4*x^3 - 36*x^2\nsolution x = -3", Data::new());
    let mut report = Check::default().run(&problem, &problem).unwrap();
    report.solutions[1].1.objective = -64.0;
    assert!(report.verdict == Verdict::Agree && report.gap().unwrap() < 1e-9, "{report}");
}
