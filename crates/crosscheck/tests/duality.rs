//! The PW–MSE curves of Theorems 1 and 2 coincide, by the closed forms and by both solvers.

mod common;

use aircomp_crosscheck::figures::table;
use aircomp_optim::{ClosedForm, Solver, Status};
use common::{builtin, gains, instance};

/// The optimal value by the closed form, `kkt` and `argmin`.
fn three_ways(name: &str, set: &str, setting: (&str, f64)) -> [f64; 3] {
    let problem = instance(&builtin(name), &gains(set), &[setting]);
    let [kkt, argmin] = [Solver::Kkt, Solver::Argmin].map(|solver| solver.solve(&problem).unwrap());
    assert_eq!((kkt.status, argmin.status), (Status::Optimal, Status::Optimal));
    [problem.candidate().unwrap().objective.unwrap(), kkt.objective, argmin.objective]
}

fn curve(set: &str) -> String {
    let header = [
        "MSE limit",
        "PW Theorem 2",
        "PW kkt",
        "PW argmin",
        "MSE Theorem 1",
        "MSE kkt",
        "MSE argmin",
    ];
    let mut rows = vec![header.map(String::from).to_vec()];
    for eps in (1..20).map(|halves| f64::from(halves) / 2.0) {
        let powers = three_ways("min-power", set, ("eps", eps));
        let errors = three_ways("sum-power", set, ("P", powers[0]));
        assert!(powers.iter().all(|power| (power / powers[0] - 1.0).abs() < 1e-8), "{powers:?}");
        assert!(errors.iter().all(|error| (error / eps - 1.0).abs() < 1e-8), "{errors:?}");
        // Six digits, so that no instruction set's last bit shows.
        rows.push(
            [eps]
                .iter()
                .chain(&powers)
                .chain(&errors)
                .map(|value| format!("{value:.5e}"))
                .collect(),
        );
    }
    table(&rows)
}

#[test]
fn the_duality_curves_are_as_recorded() {
    insta::with_settings!({ snapshot_path => "../../../snapshots", omit_expression => true }, {
        for set in ["S1", "S2"] {
            insta::assert_snapshot!(set, curve(set));
        }
    });
}
