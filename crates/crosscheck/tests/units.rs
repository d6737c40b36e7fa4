//! A change of units changes no solver's answer.

mod common;

use aircomp_model::{Instance, Model};
use aircomp_optim::{ClosedForm, Solver, Status};
use common::{builtin, instance};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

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

/// One of the paper's two problems at K = 20, in units and at an SNR drawn over many decades.
fn in_any_units(rng: &mut impl Rng, [sum_power, min_power]: &[Model; 2]) -> Instance {
    let mut log_uniform = |low: f64, high: f64| low * (high / low).powf(rng.random());
    let (mean_gain, spread) = (log_uniform(1e-16, 1e4), log_uniform(1.0, 1e6));
    let gains: Vec<f64> = (0..20).map(|_| log_uniform(1.0, spread)).collect();
    let mean = gains.iter().sum::<f64>() / 20.0;
    let h: Vec<f64> = gains.iter().map(|gain| (gain / mean * mean_gain).sqrt()).collect();
    let (sigma2, snr) = (log_uniform(1e-20, 1e2), log_uniform(1e-3, 1e7));
    let eps = 20.0 * log_uniform(1e-5, 0.98);
    if rng.random() {
        instance(sum_power, &h, &[("sigma2", sigma2), ("P", snr * sigma2 / mean_gain)])
    } else {
        instance(min_power, &h, &[("sigma2", sigma2), ("eps", eps)])
    }
}

/// `SEED` draws other instances, and `--nocapture` shows the figures.
#[test]
fn a_thousand_instances_in_any_units_are_solved_and_none_wrongly() {
    let seed = std::env::var("SEED").map_or(1, |seed| seed.parse().unwrap());
    let (mut rng, models) =
        (Xoshiro256PlusPlus::seed_from_u64(seed), ["sum-power", "min-power"].map(builtin));
    let instances: Vec<_> = (0..1000).map(|_| in_any_units(&mut rng, &models)).collect();
    for (solver, least) in [(Solver::Kkt, 1000), (Solver::Argmin, 950)] {
        let (mut solved, mut worst) = (0, 0.0_f64);
        for instance in &instances {
            let found = solver.solve(instance).unwrap();
            if found.status == Status::NotConverged {
                continue;
            }
            let exact = instance.candidate().unwrap().objective.unwrap();
            let error = (found.objective / exact - 1.0).abs();
            let is_right = found.status == Status::Optimal && error <= 1e-6;
            assert!(is_right, "{found:?} is not {exact}, on {:?}", instance.data());
            (solved, worst) = (solved + 1, worst.max(error));
        }
        println!("{} solves {solved}, with an error of at most {worst:.0e}", solver.name());
        assert!(solved >= least);
    }
}
