//! Values against sums written by hand, and derivatives against finite differences.

mod common;

use aircomp_model::{Data, Instance, Value};
use aircomp_optim::{Derivatives, Problem};
use common::*;
use proptest::prelude::*;

const HEADER: &str =
    "index k = 1..K\nindex j = 1..K\nindex n = 1..N\nparam h[k]\nparam a[k, n]\nparam q[k, j]
param p default 2.5\nvar g\nvar b[k]\nvar c[k, n]\nvar s[k, j]\n";

fn spread(count: usize, seed: f64) -> Vec<f64> {
    (0..count).map(|at| 0.5 + (seed + 0.618_034 * at as f64).fract()).collect()
}

fn sample(body: &str, k: usize, n: usize) -> Instance {
    let data = Data::new()
        .with("h", spread(k, 0.11))
        .with("a", Value::array([k, n], spread(k * n, 0.23)))
        .with("q", Value::array([k, k], spread(k * k, 0.37)));
    instance(&format!("{HEADER}{body}"), data)
}

fn rows(problem: &Instance, x: &[f64]) -> Vec<f64> {
    let mut values = vec![problem.objective(x); 1 + problem.layout().constraint_count()];
    problem.constraints(x, &mut values[1..]);
    values
}

/// The dense gradient of each row, and of each column, by the chain rule; and the raw entries.
fn first_order(problem: &Instance, x: &[f64]) -> (Vec<Vec<f64>>, Vec<Vec<f64>>, Vec<f64>) {
    let (pattern, n, stated) =
        (problem.sparsity(), x.len(), 1 + problem.layout().constraint_count());
    let mut values = vec![f64::NAN; pattern.jacobian.len()];
    problem.jacobian(x, &mut values);
    let mut columns: Vec<Vec<f64>> =
        (0..n).map(|at| (0..n).map(|other| f64::from(at == other)).collect()).collect();
    let gradient = |row: usize, columns: &[Vec<f64>]| {
        let entries =
            || pattern.jacobian.iter().zip(&values).filter(|(at, _)| at.0 as usize == row);
        (0..n)
            .map(|i| entries().map(|(at, value)| value * columns[at.1 as usize][i]).sum())
            .collect()
    };
    for row in stated..stated + pattern.intermediates {
        columns.push(gradient(row, &columns));
    }
    ((0..stated).map(|row| gradient(row, &columns)).collect(), columns, values)
}

fn dense_hessian(problem: &Instance, x: &[f64], weights: &[f64]) -> Vec<Vec<f64>> {
    let (pattern, n) = (problem.sparsity(), x.len());
    let (_, columns, jacobian) = first_order(problem, x);
    let mut all = [weights, &vec![0.0; pattern.intermediates]].concat();
    for at in (0..pattern.intermediates).rev() {
        let users =
            pattern.jacobian.iter().zip(&jacobian).filter(|(entry, _)| entry.1 as usize == n + at);
        all[weights.len() + at] = users.map(|(entry, value)| all[entry.0 as usize] * value).sum();
    }
    let mut values = vec![f64::NAN; pattern.hessian.len()];
    problem.hessian(x, &all, &mut values);
    let entry = |i: usize, j: usize| {
        let term = |(&(a, b), value): (&(u32, u32), &f64)| {
            let (u, v) = (&columns[a as usize], &columns[b as usize]);
            value * (u[i] * v[j] + if a == b { 0.0 } else { v[i] * u[j] })
        };
        pattern.hessian.iter().zip(&values).map(term).sum()
    };
    (0..n).map(|i| (0..n).map(|j| entry(i, j)).collect()).collect()
}

fn assert_derivatives_match(body: &str, k: usize, n: usize) {
    const STEP: f64 = 1e-6;
    let problem = sample(body, k, n);
    let x = spread(problem.layout().variable_count(), 0.07);
    let weights = spread(1 + problem.layout().constraint_count(), 0.9);
    let (gradients, hessian) = (first_order(&problem, &x).0, dense_hessian(&problem, &x, &weights));
    let size = |values: &[f64]| values.iter().fold(1.0, |most: f64, value| most.max(value.abs()));
    let scale =
        size(&rows(&problem, &x)).max(size(&gradients.concat())).max(size(&hessian.concat()));
    let check = |exact: f64, above: f64, below: f64| {
        let estimate = (above - below) / (2.0 * STEP);
        assert!(
            (exact - estimate).abs() <= 1e-7 * scale,
            "{exact} against {estimate} at K = {k} in {body}"
        );
    };
    for i in 0..x.len() {
        let moved = [STEP, -STEP].map(|step| {
            let mut moved = x.clone();
            moved[i] += step;
            (rows(&problem, &moved), first_order(&problem, &moved).0)
        });
        for (row, gradient) in gradients.iter().enumerate() {
            check(gradient[i], moved[0].0[row], moved[1].0[row]);
        }
        for (j, &exact) in hessian[i].iter().enumerate() {
            let slope = |gradients: &[Vec<f64>]| {
                gradients.iter().zip(&weights).map(|(row, w)| w * row[j]).sum()
            };
            check(exact, slope(&moved[0].1), slope(&moved[1].1));
        }
    }
}

#[test]
fn derivatives_match_finite_differences() {
    for body in [
        "minimize sum(k, (g*h[k]*b[k] - 1)^2) + p*g^2\nconstraint power: sum(k, b[k]^2) <= p",
        "minimize sum(k, b[k])^2 + g*sum(k, b[k]^3)\nconstraint fair[k]: b[k] <= sum(k, b[k]) / K",
        "minimize sum(k, sum(j, q[k, j]*b[k]*b[j]^2))\nconstraint pair[j, k]: b[k]*b[j] >= s[k, j]*s[j, k]",
        "minimize sum(k, sum(j, s[k, j]*s[j, k]*s[k, k]*s[j, j]))",
        "maximize sum(k, log(1 + h[k]*b[k] / (p + sum(j, q[k, j]*b[j]) - q[k, k]*b[k])))",
        "minimize sum(n, (sum(k, a[k, n]*c[k, n]) - 1)^2)\nconstraint each[k]: sum(n, c[k, n]^2) / N <= g",
        "minimize sqrt(sum(k, exp(b[k] / sum(j, b[j]^2 + sum(n, c[j, n])^2))))",
        "minimize sum(k, g) + sum(k, sum(k, b[k])*h[k]) - sum(n, sum(k, g*b[k]))",
        "minimize sum(k, b[k]^p + p^b[k] + b[k]^g + b[k]^-3 + b[k]^0.5 + b[k]^0 + b[k]^7)",
        "minimize sum(k, abs(b[k] - 1)^3 + min(b[k]^2, g*h[k]) * max(g, sin(b[k])) + cos(g*b[k]))",
        "minimize sum(k, max(0, b[k] - 1)^1.5)",
        "let t[k] = sum(j, q[k, j]*b[j])\nlet u[j] = sum(k, t[k]*t[j]*s[j, k])\nminimize sum(j, u[j]*t[j])",
        "minimize p\nconstraint data: p <= 3\nconstraint same[n, k]: g^2 == a[k, n]",
        "root r > 0: r^2 == p\nminimize r*g^2 - -sum(k, b[k]*g) / r",
    ] {
        for (k, n) in [(1, 1), (3, 2), (2, 5)] {
            assert_derivatives_match(body, k, n);
        }
    }
}

fn smooth_expression() -> impl Strategy<Value = String> {
    let leaves = [
        "g", "b[k]", "b[j]", "c[k, n]", "c[j, n]", "s[k, j]", "s[j, k]", "s[k, k]", "h[j]", "p",
        "w[j]", "2",
    ];
    let forms = [
        "(A + B)",
        "(A - B)",
        "A*B",
        "A / (1 + (B)^2)",
        "sin(A)",
        "sum(k, A)",
        "sum(j, A)",
        "sum(n, A)",
        "-A",
    ];
    prop::sample::select(leaves.to_vec()).prop_map(String::from).prop_recursive(
        5,
        24,
        2,
        move |inner| {
            (prop::sample::select(forms.to_vec()), inner.clone(), inner)
                .prop_map(|(form, a, b)| form.replace('A', &a).replace('B', &b))
        },
    )
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn derivatives_of_random_models_match_finite_differences(f in smooth_expression(), c in smooth_expression()) {
        let body = format!(
            "let w[k] = sum(j, b[j]*q[k, j]) / K\nminimize sum(k, sum(j, sum(n, {f})))\nconstraint c[j, n, k]: {c} <= 1"
        );
        assert_derivatives_match(&body, 2, 2);
    }
}

#[test]
fn a_let_does_not_capture_the_index_of_its_user() {
    let problem = sample("let t[k] = sum(j, q[k, j]*b[j])\nminimize sum(j, h[j]*t[j])", 3, 1);
    let x = spread(problem.layout().variable_count(), 0.0);
    let (h, q) = (spread(3, 0.11), spread(9, 0.37));
    let expected: f64 = (0..9).map(|at| h[at / 3] * q[at] * x[1 + at % 3]).sum();
    assert_close(problem.objective(&x), expected, 1e-14);
}

#[test]
fn constraints_are_laid_out_with_their_last_index_fastest() {
    let problem = sample("minimize g\nconstraint flipped[n, k]: a[k, n] <= 0", 300, 2);
    let (values, a) =
        (rows(&problem, &vec![0.0; problem.layout().variable_count()]), spread(600, 0.23));
    assert!((0..600).all(|at| values[1 + at] == a[at % 300 * 2 + at / 300]));
}

#[test]
fn entries_stay_linear_in_k_for_a_squared_or_repeated_sum() {
    let text = "index k = 1..K\nvar b[k]\nminimize sum(k, b[k])^2\nconstraint fair[k]: b[k] <= sum(k, b[k]) / K";
    let problem = instance(text, Data::new().with("K", 1000));
    let pattern = problem.sparsity();
    assert_eq!(
        (pattern.intermediates, pattern.jacobian.len(), pattern.hessian.len()),
        (1, 3001, 1)
    );
}

#[test]
fn sum_power_lists_each_position_once_and_is_right_past_one_chunk() {
    let (h, x) = (spread(1001, 0.3), spread(1002, 0.5));
    let problem = instance(SUM_POWER, Data::new().with("h", h.clone()));
    let pattern = problem.sparsity();
    assert_eq!(
        (pattern.intermediates, pattern.jacobian.len(), pattern.hessian.len()),
        (0, 2003, 2003)
    );
    let error = |k: usize| x[0] * h[k] * x[k + 1] - 1.0;
    assert_close(
        problem.objective(&x),
        (0..1001).map(|k| error(k).powi(2)).sum::<f64>() + x[0] * x[0],
        1e-13,
    );
    let mut values = vec![0.0; 2003];
    problem.jacobian(&x, &mut values);
    let at = pattern.jacobian.iter().position(|&entry| entry == (0, 1001)).unwrap();
    assert_close(values[at], 2.0 * error(1000) * x[0] * h[1000], 1e-14);
}

#[test]
fn term_sizes_add_up_both_sides_through_sums() {
    let text = "index k = 1..2\nvar x[k]\nminimize sum(k, x[k] - 1) / 2\nconstraint c[k]: x[k] - 3 <= -(x[k] - 1)^2";
    let mut sizes = [0.0; 3];
    instance(text, Data::new()).term_sizes(&[-1.0, 4.0], &mut sizes);
    assert_eq!(sizes, [3.5, 8.0, 16.0]);
}

#[test]
fn nothing_turns_an_undefined_value_back_into_a_number() {
    for objective in [
        "min(1, sqrt(x - 1))",
        "min(sqrt(x - 1), 1)",
        "max(1, log(x))",
        "max(x/x, 1)",
        "0*log(x - 1)",
        "sqrt(x - 1)^0",
        "1^sqrt(x - 1)",
        "1/(1/x)",
        "exp(log(x))",
        "exp(-x^-2)",
        "min(1, 1/(1/x))",
    ] {
        let value =
            instance(&format!("var x\nminimize {objective}"), Data::new()).objective(&[0.0]);
        assert!(!value.is_finite(), "{objective} gave {value}");
    }
}
