//! Rounding and underflow are never taken for a slip in a model's formulas.

use aircomp_crosscheck::{Check, Fault, Standing, Survey, Verdict, assert_agrees, check};
use aircomp_model::Data;

use crate::common::{altered, instance};
use crate::{bind, parse};

const BUDGET: &str = "param P > 0\nvar a >= 0\nminimize 1/a\nconstraint power: a <= P\n";

#[test]
fn a_formula_that_cancels_in_doubles_is_judged_by_its_true_value() {
    let formulas = [
        "root c > 0: a == P\nsolution a = max(0, c - 1)",
        "root c > 1: c - 1 == P\nsolution a = c - 1",
        "root c > 0: a == P\nsolution a = max(0, 1/c - 1e6)",
        "solution a = max(0, (P + 1) - 1)",
        "solution a = sqrt((1 + P^2) - 1)",
        "solution a = P\nsolution objective = 1/((1 + P) - 1)",
    ];
    for formula in formulas {
        for power in [1e-9, 1e-17, 1e-25] {
            let problem = bind(&format!("{BUDGET}{formula}"), Data::new().with("P", power));
            assert_agrees(&problem, &problem);
        }
        let findings = Survey::default().instances(12).run(&parse(&format!("{BUDGET}{formula}")));
        assert_eq!(findings.unwrap().verdict, Verdict::Agree, "{formula}");
    }
}

#[test]
fn a_slip_that_cancellation_hides_from_doubles_disagrees() {
    let text = format!("{BUDGET}solution a = (P/2 + 1) - 1");
    let problem = bind(&text, Data::new().with("P", 1e-20));
    let report = check(&problem, &problem).unwrap();
    assert!(matches!(report.faults[..], [Fault::NotOptimal { .. }]), "{report}");
}

#[test]
fn a_root_beyond_the_range_of_doubles_is_not_missing() {
    let decay = "index k = 1..K\nparam q[k] > 0\nparam a[k] > 0\nparam T > 0\nvar t[k] >= 0
minimize sum(k, q[k]*exp(-a[k]*t[k]))\nconstraint total: sum(k, t[k]) <= T\n";
    let formulas = [
        "root lam > 0: sum(k, t[k]) == T\nsolution t[k] = max(0, log(q[k]*a[k]/lam)/a[k])",
        "root mu > 0: sum(k, t[k]) == T\nsolution t[k] = max(0, log(q[k]*a[k]*mu)/a[k])",
    ];
    for formula in formulas {
        let findings = Survey::default().instances(16).run(&parse(&format!("{decay}{formula}")));
        assert_ne!(findings.unwrap().verdict, Verdict::Disagree, "{formula}");
    }
    let lone = "param T > 0\nvar t\nminimize (t - T)^2 + T\nroot r > 0: -log(r) == T\nsolution t = -log(r)";
    for (limit, verdict) in [(1e3, Verdict::Agree), (1e9, Verdict::Undecided)] {
        let problem = bind(lone, Data::new().with("T", limit));
        assert_eq!(check(&problem, &problem).unwrap().verdict, verdict, "{limit}");
    }
}

#[test]
fn a_slip_among_a_thousand_sensors_is_confirmed() {
    let h: Vec<f64> = (1..=1000).map(|k| f64::from(k).sqrt() / 10.0).collect();
    let slip = altered("peak-power", "== sigma2*r", "== 2*sigma2*r");
    let problem = instance(&slip, &h, &[]);
    let report = Check::default().restarts(0).run(&problem, &problem).unwrap();
    assert_eq!(report.verdict, Verdict::Disagree, "{report}");
}

#[test]
fn a_trend_is_not_false_across_a_gap_in_its_conditions() {
    let text = "param a > 0\nvar x\nminimize (x - a)^2\nsolution x = a
claim falls: 1/(x - 1.02) decreasing in a where abs(a - 1.02) > 0.001";
    let claims = Check::default().claims(&parse(text), &Data::new().with("a", 1.0)).unwrap();
    assert_ne!(claims[0].standing, Standing::False, "{}", claims[0]);
}
