//! Closed forms: their values, their rounding, their roots, and why they may have no value.

mod common;

use aircomp_model::syntax::Expr;
use aircomp_model::{Data, Value};
use aircomp_optim::{Candidate, ClosedForm, NoCandidate, Problem};
use common::*;
use proptest::prelude::*;

fn s2() -> Data {
    Data::new().with("h", (0..10).map(|k| (0.1 + 0.2 * f64::from(k)).sqrt()).collect::<Vec<_>>())
}

fn solved(lines: &str) -> Result<Candidate, NoCandidate> {
    instance(&format!("var x\nminimize x^2\n{lines}"), Data::new()).candidate()
}

fn root(declaration: &str) -> Result<Candidate, NoCandidate> {
    solved(&format!("root {declaration}\nsolution x = r"))
}

#[test]
fn the_three_models_give_their_reference_values() {
    let s1 = || Data::new().with("K", 10).with("h", 1.0);
    for (text, data, expected) in [
        (SUM_POWER, s1(), [0.9090909090909091, 0.9090909090909091, 1.0, 1.0]),
        (MIN_POWER, s1(), [1.0, 1.58113883008419, 0.3162277660168379, 0.3162277660168379]),
        (
            PEAK_POWER,
            s1(),
            [0.09900990099009901, 0.3130967980364732, 3.162277660168379, 3.162277660168379],
        ),
        (
            SUM_POWER,
            s2(),
            [1.464484126984127, 1.037806433875071, 1.523539244385263, 0.6640953602793678],
        ),
        (
            MIN_POWER,
            s2(),
            [1.250921639626934, 1.47115234102266, 0.2389925473578231, 0.3470964778680737],
        ),
        (
            PEAK_POWER,
            s2(),
            [0.5071796769724491, 0.5464101615137755, 3.162277660168379, 1.327713686912687],
        ),
    ] {
        let problem = instance(text, data);
        let best = problem.candidate().unwrap();
        for (found, expected) in
            [best.objective.unwrap(), best.x[0], best.x[1], best.x[10]].into_iter().zip(expected)
        {
            assert_close(found, expected, 1e-13);
        }
        assert_close(problem.objective(&best.x), expected[0], 1e-13);
        assert!(
            best.x_rounding
                .iter()
                .zip(&best.x)
                .all(|(radius, x)| (1e-17..1e-12).contains(&(radius / x)))
        );
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn min_power_inverts_sum_power_within_the_stated_rounding_in_any_units(
        scale in -9.0..3.0, noise in -20.0..2.0, share in -5.0..-0.001, spread in prop::collection::vec(-1.5..1.5f64, 1..30),
    ) {
        let h: Vec<f64> = spread.iter().map(|exponent| 10f64.powf(scale + exponent)).collect();
        let eps = h.len() as f64 * 10f64.powf(share);
        let data = Data::new().with("h", h).with("sigma2", 10f64.powf(noise));
        prop_assert!(instance(PEAK_POWER, data.clone()).candidate().is_ok());
        let least = instance(MIN_POWER, data.clone().with("eps", eps)).candidate().unwrap();
        let power = least.objective.unwrap();
        prop_assert!(least.objective_rounding < 1e-10 * power);
        let error = |power| instance(SUM_POWER, data.clone().with("P", power)).candidate().unwrap();
        let (above, below) = (error(power - least.objective_rounding), error(power + least.objective_rounding));
        prop_assert!(above.objective.unwrap() + above.objective_rounding >= eps);
        prop_assert!(below.objective.unwrap() - below.objective_rounding <= eps);
    }
}

#[test]
fn the_rounding_bound_covers_cancellation() {
    for (formula, exact) in [
        ("(1e16 + 1) - 1e16", 1.0),
        ("(0.1 + 0.2 - 0.3)*1e20", 0.0),
        ("(sqrt(2)^2 - 2)*1e20", 0.0),
        ("(exp(log(1e-3 + 1)) - 1)*1e3", 1.0),
        ("(1 + 1e-12)^1e12", std::f64::consts::E * (1.0 - 5e-13)),
        ("(sin(0.3)^2 + cos(0.3)^2 - 1)*1e20", 0.0),
        ("max(0, (1e16 + 1) - 1e16)", 1.0),
    ] {
        let found = solved(&format!("solution x = {formula}")).unwrap();
        assert!((found.x[0] - exact).abs() <= found.x_rounding[0], "{formula} gave {found:?}");
    }
}

#[test]
fn a_certain_fault_names_the_first_definition_and_entry() {
    let undefined = |text: &str| Err(NoCandidate::Undefined(text.to_owned()));
    assert_eq!(
        solved("solution x = sqrt(-0.3)"),
        undefined("`x` is the square root of a negative number (-0.3)")
    );
    assert_eq!(solved("let t = 1/(2 - 2)\nsolution x = t"), undefined("`x` divides by zero"));
    let text = "index k = 1..K\nparam h[k]\nvar x\nminimize x\nlet w[k] = log(h[k])\nsolution x = min(1, sum(k, w[k]))";
    let found = instance(text, Data::new().with("h", [1.0, -2.0])).candidate();
    assert_eq!(found, undefined("`w[2]` is the logarithm of a number that is not positive (-2)"));
}

#[test]
fn a_fault_that_rounding_may_have_caused_is_not_blamed_on_the_formula() {
    for formula in
        ["sqrt(0.3 - 0.1 - 0.2)", "1/((1e16 + 1) - 1e16)", "1/(1e-200*1e-200)", "exp(800)/exp(799)"]
    {
        let found = solved(&format!("solution x = {formula}"));
        assert!(matches!(found, Err(NoCandidate::Rounding(_))), "{formula} gave {found:?}");
    }
}

#[test]
fn roots_are_found_at_any_magnitude_and_beside_poles_and_edges() {
    for (declaration, expected) in [
        ("r > 0: r == 3e-290", 3e-290),
        ("r > 0: 1/r == 4e-290", 2.5e289),
        ("r: r^3 == -8e30", -2e10),
        ("r: exp(r) == 1e100", 100.0 * std::f64::consts::LN_10),
        ("r < 0: r^2 == 2", -std::f64::consts::SQRT_2),
        ("r > 5, < 6: 1/(r - 5) == 1e6", 5.000001),
        ("r > 0: 1/(r - 2) == 1", 3.0),
        ("r > 0: 1/(r - 2.5) == 0.01", 102.5),
        ("r > 0: sqrt(2 - r) == 0.001", 1.999999),
        ("r >= 0: r*(1 + r) == 0", 0.0),
        ("r: r + r^3 == 0", 0.0),
        ("r >= 0, <= 1: r == 1", 1.0),
    ] {
        let found = root(declaration).unwrap_or_else(|error| panic!("{declaration}: {error}"));
        assert_close(found.x[0], expected, 1e-15);
        assert!(
            found.x_rounding[0] <= 1e-14 * expected.abs() + 1e-290,
            "{declaration} gave {found:?}"
        );
    }
}

#[test]
fn no_root_and_several_roots_are_undefined() {
    for (declaration, cause) in [
        ("r > 0: r + 1 == 0", "the equation for `r` has no root with r > 0"),
        ("r: 1/(r - 2.5) == 0", "no root"),
        ("r > 0: 1/(r^2 - 2) == 0", "no root"),
        ("r > 0: sqrt(2 - r) == -1", "no root"),
        ("r: r^2 == 4", "several roots: -2 and 2"),
        ("r > 0: (r - 2)*(r - 2.01) == 0", "several roots"),
        ("r > 0: sqrt(-1 - r) == 1", "square root of a negative number"),
    ] {
        let found = root(declaration);
        assert!(
            matches!(&found, Err(NoCandidate::Undefined(text)) if text.contains(cause)),
            "{declaration}: {found:?}"
        );
    }
}

#[test]
fn a_root_that_only_touches_or_that_rounding_hides_is_left_open() {
    for declaration in
        ["r > 0: (r - 2.1)^2 == 0", "r > 0: 1/(1 + r) == 1 - 1e-17", "r > 0: r^2*1e-300 == 1e100"]
    {
        let found = root(declaration);
        assert!(matches!(found, Err(NoCandidate::Rounding(_))), "{declaration} gave {found:?}");
    }
}

#[test]
fn a_root_may_use_the_solution_that_uses_it() {
    let text = "index k = 1..K\nparam h[k] > 0\nvar p[k] >= 0\nmaximize sum(k, log(1 + h[k]*p[k]))
root level > 0: sum(k, p[k]) == 1\nsolution p[k] = max(0, level - 1/h[k])";
    let found = instance(text, Data::new().with("h", Value::from([1.0, 2.0, 0.1, 0.0]).measured()))
        .candidate()
        .unwrap();
    found
        .x
        .iter()
        .zip([0.25, 0.75, 0.0, 0.0])
        .for_each(|(&p, expected)| assert_close(p, expected, 1e-15));
    assert_eq!(found.objective, None);
}

#[test]
fn a_failed_assumption_makes_the_closed_form_not_apply() {
    let problem = instance(MIN_POWER, s2().with("eps", 10.0));
    assert_eq!(
        problem.candidate(),
        Err(NoCandidate::NotApplicable("`assume eps < K` does not hold".to_owned()))
    );
    let text = "index k = 1..K\nparam a[k]\nassume 0 < a[k] < 1 and K >= 2\nvar x\nminimize x";
    let failure = |a: &[f64]| instance(text, Data::new().with("a", a)).failed_assumption();
    assert_eq!(failure(&[0.5, 0.2]), None);
    assert_eq!(failure(&[0.5, 1.0]).unwrap(), "`assume a[k] < 1` does not hold at k = 2");
    assert_eq!(failure(&[0.5]).unwrap(), "`assume K >= 2` does not hold");
}

#[test]
fn a_zero_gain_leaves_a_closed_form_standing_where_it_is_defined() {
    let data = |h: [f64; 2]| Data::new().with("h", Value::from(h).measured());
    assert_eq!(instance(SUM_POWER, data([0.0, 1.0])).candidate().unwrap().x[1], 0.0);
    assert_close(
        instance(PEAK_POWER, data([0.0, 1.0])).candidate().unwrap().x[1],
        10f64.sqrt(),
        1e-15,
    );
    for problem in [
        instance(SUM_POWER, data([0.0, 0.0])),
        instance(MIN_POWER, data([0.0, 1.0]).with("eps", 0.5)),
    ] {
        assert!(
            matches!(problem.candidate(), Err(NoCandidate::NotApplicable(_))),
            "{:?}",
            problem.candidate()
        );
    }
}

#[test]
fn expressions_are_evaluated_at_the_closed_form_or_at_a_given_point() {
    let text = "index k = 1..K\nparam a[k]\nvar x[k]\nminimize sum(k, (x[k] - a[k])^2) + 1\nroot r: r == sum(k, x[k])\n";
    let data = Data::new().with("a", [1.0, 2.0]);
    let (open, closed) =
        (instance(text, data.clone()), instance(&format!("{text}solution x[k] = a[k]"), data));
    let expr = Expr::parse("x[k]*objective + r").unwrap();
    let mids =
        |values: Vec<(f64, f64)>| values.into_iter().map(|value| value.0).collect::<Vec<_>>();
    assert_eq!(closed.model().prepare(&expr).indices(), ["k"]);
    assert_eq!(closed.evaluate(&expr, None).map(mids), Ok(vec![4.0, 5.0]));
    assert_eq!(open.evaluate(&expr, None), Err(NoCandidate::Absent));
    assert_eq!(open.evaluate(&Expr::parse("a[k]*K").unwrap(), None).map(mids), Ok(vec![2.0, 4.0]));
    for problem in [open, closed] {
        assert_eq!(
            problem.evaluate(&expr, Some(&Candidate::new([2.0, 2.0]))).map(mids),
            Ok(vec![8.0, 8.0])
        );
        assert_says(
            problem.evaluate(&Expr::parse("y").unwrap(), None).unwrap_err(),
            "`y` is not declared",
        );
    }
}
