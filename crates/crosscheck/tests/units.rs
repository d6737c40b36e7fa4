//! A change of units changes no solver's answer.

mod common;

use aircomp_optim::{Solver, Status};
use common::{builtin, instance};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, rng_seed: RngSeed::Fixed(2), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn rescaling_the_gains_and_the_power_rescales_the_optimum(
        h in prop::collection::vec(0.05..5.0_f64, 1..12),
        gain_decades in -9.0..3.0_f64,
        power_decades in -9.0..9.0_f64,
        share in 0.05..0.9_f64,
    ) {
        let (gain, power) = (10_f64.powf(gain_decades), 10_f64.powf(power_decades));
        let scaled: Vec<f64> = h.iter().map(|h| h * gain).collect();
        let eps = share * h.len() as f64;
        for (name, limit, value, of_limit, of_objective) in
            [("sum-power", "P", 3.0, power, 1.0), ("peak-power", "Pmax", 3.0, power, 1.0), ("min-power", "eps", eps, 1.0, power)]
        {
            let plain = instance(&builtin(name), &h, &[(limit, value)]);
            let rescaled = instance(&builtin(name), &scaled, &[(limit, value * of_limit), ("sigma2", gain * gain * power)]);
            for solver in [Solver::Kkt, Solver::Argmin] {
                let (a, b) = (solver.solve(&plain).unwrap(), solver.solve(&rescaled).unwrap());
                prop_assert_eq!((a.status, b.status), (Status::Optimal, Status::Optimal));
                prop_assert!((b.objective / of_objective / a.objective - 1.0).abs() < 1e-7);
                prop_assert!((b.x[0] * gain * power.sqrt() / a.x[0] - 1.0).abs() < 1e-5);
            }
        }
    }
}
