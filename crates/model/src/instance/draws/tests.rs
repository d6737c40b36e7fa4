//! The plan against an instance of each draw, whose roots are scanned for and whose rounding is
//! bounded.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::search::{End, root};
use super::*;

/// A model in h[k] and the matrix q, whose optimal value is `value`.
fn evaluator(statements: &str, value: &str, sensors: usize) -> Evaluator {
    let text = format!(
        "index k = 1..K\nindex j = 1..K\nparam h[k] > 0\nparam q[k, j]\nparam c default 3\n\
         var x\nminimize x^2\nsolution x = 0\n{statements}\nsolution objective = {value}"
    );
    let q = Vec::from_iter((0..sensors * sensors).map(|n| 0.5 + n as f64));
    let data = Data::new().with("h", vec![1.0; sensors]).with("q", Value::array([sensors; 2], q));
    Evaluator::new(&Model::parse("test", &text).unwrap(), &data, "h").unwrap()
}

fn outcome(evaluator: &mut Evaluator, draw: &[f64]) -> Result<f64, DrawFault> {
    let mut outcomes = [Ok(f64::NAN)];
    evaluator.evaluate(draw, &mut outcomes);
    outcomes[0]
}

fn agree(a: Result<f64, DrawFault>, b: Result<f64, DrawFault>) -> bool {
    match (a, b) {
        (Ok(a), Ok(b)) => (a - b).abs() <= 1e-11 * b.abs(),
        _ => a == b,
    }
}

const PLANNED: [(&str, &str); 19] = [
    ("", "sum(k, 1 / (1 + c*h[k]^2))"),
    ("", "K + c"),
    ("", "sum(k, log(1 + h[k]) + exp(-h[k]) + h[k]^1.5 + 2^(-h[k]) + abs(sin(h[k])))"),
    ("", "sum(k, min(c, 1 / max(0, h[k] - 1)) + sqrt(h[k]) + sum(j, c))"),
    ("", "sum(k, h[k]^2 * sum(j, q[k, j]*h[j] + 2*q[j, k] + q[j, j]) / sum(j, h[j]^2))"),
    ("", "sum(k, max(1, sqrt(c - h[k])))"),
    ("assume h[k] < 20\nassume c == 3", "sum(k, h[k])"),
    ("assume K < c", "sum(k, h[k])"),
    ("root r > 0: sum(k, 1 / (1 + r*h[k]^2)) == K/5", "r"),
    ("root r > 0: sum(k, r*h[k]^2 / (1 + r*h[k]^2)) == K/2", "r"),
    ("root r > 0: sum(k, h[k]*max(0, 1 - r*h[k])) == r", "r + sum(k, max(0, 1 - r*h[k])^2)"),
    ("root r >= 0: sum(k, max(0, r - 1/h[k])) == c", "sum(k, log(max(1, r*h[k])))"),
    ("root r > 0: sum(k, (h[k] / (h[k]^2 + r))^2) == c", "r"),
    ("root r: r + exp(r) == 1 + sum(k, log(h[k]))", "r"),
    ("root r < sum(k, h[k]): exp(r) == c", "r"),
    ("root r > 1, <= 4: r^2 == sum(k, h[k])", "r"),
    ("root r > 0: r^2 == sum(k, h[k])\nroot s > 0: s*r + s^1.5 == c", "s"),
    ("root r > 0: r^2 == sum(k, h[k]) - 1\nassume r < 5", "r"),
    ("root r > 2: (r - 1)*(r - 5) == c", "r * sum(k, h[k])"),
];

proptest! {
    #![proptest_config(Config {
        cases: 60,
        rng_seed: RngSeed::Fixed(5),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn the_plan_decides_ordinary_draws_as_their_instances_do(
        decades in prop::collection::vec(-1.5..1.5f64, 1..20),
        scale in prop::sample::select(vec![1.0, 1.0, 0.1, 1e-3]),
    ) {
        let draw = Vec::from_iter(decades.iter().map(|&it| scale * 10f64.powf(it)));
        let squares = Vec::from_iter(draw.iter().map(|h| h * h));
        for (statements, value) in PLANNED {
            let mut evaluator = evaluator(statements, value, draw.len());
            let expected = evaluator.by_instance(&draw, Given::Values);
            let mut plan = evaluator.plan.clone().expect(statements);
            for found in [plan.run(&draw, Given::Values), plan.run(&squares, Given::Squares)] {
                let agrees = found.is_some_and(|found| agree(found, expected));
                prop_assert!(agrees, "{statements}, {value}: {found:?} is not {expected:?}");
            }
        }
    }
}

#[test]
fn an_equation_with_two_roots_or_a_pole_is_not_planned() {
    for equation in [
        "root r: r^2 == sum(k, h[k])",
        "root r > 0: r + 1/r == sum(k, h[k])",
        "root r > 0: sum(k, 20*r*h[k] / (1 + r*h[k])^2) == 1",
        "root r > 0: abs(r - 10) == sum(k, h[k])",
        "root r > 0: sum(k, 1 / (r - 3.9*h[k]^2)) == 0.2",
        "root r > 0: r*exp(-r) == 0.1/sum(k, h[k])",
        "root r > 0: min(r, 20 - r) == sum(k, h[k])",
    ] {
        let mut evaluator = evaluator(equation, "r", 2);
        assert!(evaluator.plan.is_none(), "{equation}");
        assert_eq!(outcome(&mut evaluator, &[0.5, 5.0]), Err(DrawFault::Root), "{equation}");
    }
}

#[test]
fn a_flat_stretch_or_a_jump_is_left_to_the_scan() {
    let flat = evaluator("root r > 0: max(0, r - 8) + min(r, 2) == sum(k, h[k])", "r", 1);
    assert_eq!(flat.plan.unwrap().run(&[2.0], Given::Values), None);
    let mut jump = evaluator("root r > 0: sum(k, min(1, max(0, (r - c)/h[k]))) == 0.5", "r", 1);
    assert_eq!(outcome(&mut jump, &[0.0]), Err(DrawFault::Root));
    assert_eq!(jump.plan.unwrap().run(&[0.0], Given::Values), None);
}

#[test]
fn a_default_follows_the_draw() {
    let mut evaluator = evaluator("param total default sum(k, h[k])", "total", 2);
    assert_eq!(outcome(&mut evaluator, &[2.0, 5.0]), Ok(7.0));
    let data = evaluator.data.clone().with("total", Value::formula("2*sum(k, h[k])"));
    let mut by_formula = Evaluator::new(&evaluator.model, &data, "h").unwrap();
    assert_eq!(outcome(&mut by_formula, &[3.0, 5.0]), Ok(16.0));
}

#[test]
fn each_fault_stays_with_its_draw() {
    let statements = "assume h[k] <= 9\nroot r > 0: r^2 == sum(k, h[k]) - 1";
    let mut evaluator = evaluator(statements, "r + sum(k, 0/h[k])", 2);
    let draws = [[9.0, 1.0], [-1.0, 4.0], [f64::NAN, 4.0], [10.0, 1.0], [0.2, 0.2], [0.0, 4.0]];
    let mut outcomes = [Ok(0.0); 6];
    evaluator.evaluate(draws.as_flattened(), &mut outcomes);
    assert!(agree(outcomes[0], Ok(3.0)));
    use DrawFault::{Assumption, Range, Root, Undefined};
    assert_eq!(outcomes[1..], [Range, Range, Assumption, Root, Undefined].map(Err));
}

#[test]
fn a_root_takes_few_evaluations_even_from_afar() {
    let ends = [0.0, f64::INFINITY].map(|value| End { value, strict: true });
    for (start, most) in [(1.0, 9), (5.0, 9), (1e-12, 24), (1e200, 30)] {
        let mut evaluations = 0;
        let residual = |x: f64| {
            evaluations += 1;
            (1..5).map(|k| 1.0 / (f64::from(k) + 1.7) - 1.0 / (f64::from(k) + x)).sum()
        };
        assert!(root(residual, start, ends).is_ok_and(|x| (x - 1.7).abs() < 1e-14));
        assert!(evaluations <= most, "{evaluations} evaluations from {start:e}");
    }
}
