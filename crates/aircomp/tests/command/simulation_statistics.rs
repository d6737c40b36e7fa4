//! The library's simulation against what is known exactly.

use aircomp::channels::Fading;
use aircomp::crosscheck::Axis;
use aircomp::model::Value;
use aircomp::simulation::{Control, Estimate, MergeError, Shard, Simulation, merge};
use aircomp::{Data, Method, Model, Solver, find_model};

use crate::support::sum_power_with;

/// K, and E[MSE]/K = a eᵃ E₁(a) of `sum-power` at a = σ²/(Pμ) = 1/(10K).
const EXACT: [(f64, f64); 5] = [
    (1.0, 0.2014642545),
    (5.0, 0.06844954752),
    (10.0, 0.04078511443),
    (50.0, 0.01130136301),
    (100.0, 0.00633787407),
];

fn rayleigh(draws: u64, seed: u64) -> Simulation {
    Simulation::new(Fading::rayleigh(1.0).unwrap()).draws(draws).seed(seed)
}

/// A built-in model with the paper's settings.
fn paper(simulation: &Simulation, name: &str, sensors: f64) -> Estimate {
    let (setting, formula) = if name == "min-power" { ("eps", "0.2*K") } else { ("P", "10*K") };
    let data = Data::new().with("K", sensors).with(setting, Value::formula(formula));
    simulation.run(&find_model(name).unwrap(), &data).unwrap()
}

fn covers([low, high]: [f64; 2], value: f64) -> bool {
    low <= value && value <= high
}

#[test]
fn means_agree_with_the_exact_rayleigh_formula() {
    for (sensors, exact) in EXACT {
        let estimate = paper(&rayleigh(200_000, 0).confidence(0.999), "sum-power", sensors);
        assert!(covers(estimate.interval(), sensors * exact), "{}", estimate.to_json());
        assert!(estimate.standard_error() < 0.003 * estimate.mean());
    }
}

#[test]
fn intervals_of_95_percent_cover_the_exact_mean_95_percent_of_the_time() {
    for (sensors, exact) in [EXACT[0], EXACT[2]] {
        let interval = |seed| paper(&rayleigh(1000, seed), "sum-power", sensors).interval();
        let covered = (0..2000).filter(|&seed| covers(interval(seed), sensors * exact)).count();
        // Three standard deviations of the count about 1900.
        assert!((1871..=1929).contains(&covered), "{covered} of 2000 at K = {sensors}");
    }
}

#[test]
fn quantiles_and_outage_agree_with_the_exact_distribution() {
    // For one sensor, MSE > x if h² < (1/x − 1)/10.
    let beyond = |x: f64| 1.0 - f64::exp(-(1.0 / x - 1.0) / 10.0);
    let estimate = paper(&rayleigh(500_000, 0).outages([0.5]).confidence(0.999), "sum-power", 1.0);
    assert!(covers(estimate.outages()[0].interval, beyond(0.5)));
    for (level, quantile) in estimate.quantiles() {
        assert!((1.0 - beyond(quantile) - level).abs() < 0.003, "{level}: {quantile}");
    }
}

#[test]
fn min_power_warns_of_its_tail_at_2_and_4_sensors_and_sum_power_never() {
    for (draws, seeds) in [(10_000, 60), (100_000, 6), (1_000_000, 1)] {
        for seed in 0..seeds {
            for (name, sensors, warns) in [
                ("min-power", 2.0, true),
                ("min-power", 4.0, true),
                ("min-power", 50.0, false),
                ("sum-power", 1.0, false),
                ("sum-power", 4.0, false),
                ("sum-power", 50.0, false),
            ] {
                let warnings = paper(&rayleigh(draws, seed), name, sensors).warnings();
                let case = format!("{name}, K = {sensors}, {draws} draws of seed {seed}");
                assert_eq!(warnings.len(), usize::from(warns), "{case}: {warnings:?}");
                assert!(warnings.iter().all(|warning| warning.starts_with("heavy tail")), "{case}");
            }
        }
    }
}

fn stored(estimate: &Estimate) -> (&'static str, String) {
    ("shard", estimate.to_json().to_string())
}

#[test]
fn threads_and_shards_leave_the_statistics_as_they_are() {
    let simulation = rayleigh(30_001, 5).outages([10.0]);
    let whole = paper(&simulation.clone().threads(1), "min-power", 4.0);
    assert_eq!(paper(&simulation.clone().threads(3), "min-power", 4.0).mean(), whole.mean());
    for count in [1, 2, 37] {
        let shard = |index| simulation.clone().shard(Shard::new(index, count).unwrap());
        let parts = (1..=count).rev().map(|index| stored(&paper(&shard(index), "min-power", 4.0)));
        let merged = &merge(parts).unwrap()[0];
        assert!((merged.mean() / whole.mean() - 1.0).abs() < 1e-14);
        assert!((merged.standard_error() / whole.standard_error() - 1.0).abs() < 1e-14);
        assert_eq!((merged.draws(), merged.quantiles()), (30_001, whole.quantiles()));
        assert_eq!((merged.outages(), merged.warnings()), (whole.outages(), whole.warnings()));
    }
}

#[test]
fn a_stopped_shard_is_partial_and_does_not_merge() {
    let control = Control::new();
    control.stop();
    let simulation = rayleigh(1000, 0).control(&control).shard(Shard::new(1, 1).unwrap());
    let estimate = paper(&simulation, "sum-power", 2.0);
    assert!(estimate.is_partial() && estimate.mean().is_nan());
    assert!(matches!(merge([stored(&estimate)]), Err(MergeError::Partial(_))));
}

#[test]
fn a_built_in_model_its_file_and_both_solvers_give_one_mean() {
    let data = Data::new().with("K", 6);
    for name in ["sum-power", "min-power", "peak-power"] {
        let built_in = find_model(name).unwrap();
        let file = Model::parse("mine.air", built_in.text()).unwrap();
        let expected = rayleigh(40, 1).run(&built_in, &data).unwrap().mean();
        for (method, tolerance) in [
            (Method::Automatic, 1e-12),
            (Method::Solver(Solver::Kkt), 1e-6),
            (Method::Solver(Solver::Argmin), 1e-6),
        ] {
            let found = rayleigh(40, 1).method(method).run(&file, &data).unwrap();
            assert!((found.mean() / expected - 1.0).abs() < tolerance, "{name}, {method:?}");
            assert_eq!(found.solved_singly(), if method == Method::Automatic { 0 } else { 40 });
        }
    }
}

/// `sum-power` with one change, and as it is, on the same draws.
fn changed(right: &str, wrong: &str) -> [Estimate; 2] {
    let mine = Model::parse("mine.air", &sum_power_with(right, wrong)).unwrap();
    let models = [mine, find_model("sum-power").unwrap()];
    let both = rayleigh(200, 0).run_all(&models, &Data::new().with("K", 3), None).unwrap();
    assert!((both[0].mean() / both[1].mean() - 1.0).abs() < 1e-6, "{}", both[0].to_json());
    both.try_into().unwrap()
}

#[test]
fn a_solver_takes_the_draws_that_break_an_assumption() {
    let [mine, _] = changed("var g", "assume h[k] > 0.3\nvar g");
    assert!((20..80).contains(&mine.solved_singly()), "{}", mine.solved_singly());
    assert_eq!(mine.warnings(), [""; 0]);
}

#[test]
fn a_wrong_closed_form_is_reported_and_stays_out_of_the_mean() {
    for (right, wrong) in [("objective = sum", "objective = 1.001*sum"), ("w[k] / g", "w[k]")] {
        let [mine, _] = changed(right, wrong);
        assert!(mine.warnings()[0].starts_with("the closed form fails on draw 1"), "{wrong}");
    }
}

#[test]
fn a_setting_that_uses_the_channel_follows_each_draw() {
    // With P = 3/h², one sensor's error is 1/4 whatever its channel.
    let data = Data::new().with("K", 1).with("P", Value::formula("3 / sum(k, h[k]^2)"));
    let estimate = rayleigh(500, 0).run(&find_model("sum-power").unwrap(), &data).unwrap();
    assert!([0.0, 1.0].iter().all(|&end| (estimate.quantile(end) - 0.25).abs() < 1e-14));
    assert_eq!(estimate.parameters()["P"], "3 / sum(k, h[k]^2)");
}

#[test]
fn several_models_share_their_draws() {
    // For one sensor, the two limits on power are the same problem.
    let models = ["sum-power", "peak-power"].map(|name| find_model(name).unwrap());
    let data = Data::new().with("K", 1).with("P", 3).with("Pmax", 3);
    let axis = Axis::list("sigma2", [1.0, 2.0]).unwrap();
    let all = rayleigh(1000, 0).run_all(&models, &data, Some(&axis)).unwrap();
    assert!(all.chunks(2).all(|pair| (pair[0].mean() - pair[1].mean()).abs() < 1e-14));
    assert_eq!((all[3].model(), all[3].over()), ("peak-power", Some(("sigma2", 2.0))));
    assert!(all[2].mean() > 1.2 * all[0].mean());
}
