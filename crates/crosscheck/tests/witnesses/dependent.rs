//! A better point is confirmed although its constraints depend on each other.

use aircomp_crosscheck::{Check, Fault, Verdict, check};
use aircomp_model::Data;

use crate::bind;

const HEAD: &str = "param a > 0\nparam b > 0\nvar x\nvar y\nvar z\nminimize x^2 + 2*y^2 + z^2\n";

fn stated(constraints: &[&str], [x, y, z]: [&str; 3]) -> String {
    let lines = constraints.iter().enumerate().map(|(at, it)| format!("constraint c{at}: {it}\n"));
    format!(
        "{HEAD}{}solution x = {x}\nsolution y = {y}\nsolution z = {z}",
        lines.collect::<String>()
    )
}

#[test]
fn a_redundant_constraint_with_irrational_data_hides_no_slip() {
    let (first, second) = ("x + y == sqrt(a)", "y + z == sqrt(b)");
    let systems: [&[&str]; 6] = [
        &[first, second, "x - z == sqrt(a) - sqrt(b)"],
        &[first, second, "a*(x + y) + (y + z)/b == a^1.5 + 1/sqrt(b)", first],
        &["x - z <= sqrt(a) - sqrt(b)", first, second],
        &["x + y <= sqrt(a)", "x + y >= sqrt(a)", second],
        &[first, "exp(y + z) == exp(sqrt(b))", "2*x + 2*y == sqrt(4*a)"],
        &[first, second, "x + 2*y + z == exp(log(a)/2) + sqrt(b)", "y^2 <= 1/a^3"],
    ];
    for system in systems {
        let text = stated(system, ["sqrt(a)", "0", "sqrt(b)"]);
        let problem = bind(&text, Data::new().with("a", 2).with("b", 3));
        let saved = Data::new().with("x", 2f64.sqrt()).with("y", 0).with("z", 3f64.sqrt());
        let of_saved = Check::default().run_candidate(&problem, &saved).unwrap();
        for report in [check(&problem, &problem).unwrap(), of_saved] {
            assert!(matches!(report.faults[..], [Fault::NotOptimal { .. }]), "{text}\n{report}");
        }
    }
}

#[test]
fn a_constraint_that_is_redundant_only_to_rounding_beats_no_right_formula() {
    let nearly = [
        "x + (1 + exp(-b))*y == sqrt(a)",
        "x + y + exp(-b)*y^2 == sqrt(a)",
        "x + y + 1e-30*y == sqrt(a)",
        "x + y + exp(-b)*y <= sqrt(a)",
    ];
    for second in nearly {
        let text = stated(&["x + y == sqrt(a)", second], ["sqrt(a)", "0", "0"]);
        let problem = bind(&text, Data::new().with("a", 2).with("b", 500));
        let report = check(&problem, &problem).unwrap();
        assert_ne!(report.verdict, Verdict::Disagree, "{second}: {report}");
    }
}
