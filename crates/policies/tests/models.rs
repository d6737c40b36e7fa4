//! The catalogue, and the tuned code against the formulas in its files.

mod common;

use std::{fs, path::Path};

use aircomp_model::Data;
use aircomp_optim::ClosedForm;
use aircomp_policies::{MinPower, PeakPower, Policy, SumPower, builtin, catalogue};
use common::{amplitudes, assert_close, channels};

#[test]
fn the_catalogue_holds_every_model_file_and_each_compiles() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("models");
    let files = fs::read_dir(&folder).unwrap().filter(|it| it.as_ref().unwrap().path().is_file());
    assert_eq!(files.count(), catalogue().len());
    for entry in catalogue() {
        let file = folder.join(entry.name()).with_extension("air");
        assert_eq!(entry.text(), fs::read_to_string(file).unwrap());
        assert_eq!(builtin(entry.name()).unwrap().model().name(), entry.name());
        assert!(!entry.summary().is_empty());
        assert!(entry.text().starts_with(&format!("# {}", entry.summary())));
    }
    assert!(builtin("sum_power").is_none());
}

fn assert_equal_to_the_files(sensors: usize, gain: f64, sigma2: f64, snr: f64, share: f64) {
    let h = amplitudes(sensors, gain.sqrt(), sensors as u64);
    let (budget, eps) = (snr * sigma2 / gain, share * sensors as f64);
    let policies: [(&str, &str, f64, &dyn Policy); 3] = [
        ("sum-power", "P", budget, &SumPower::new(budget, sigma2).unwrap()),
        ("min-power", "eps", eps, &MinPower::new(eps, sigma2).unwrap()),
        ("peak-power", "Pmax", budget, &PeakPower::new(budget, sigma2).unwrap()),
    ];
    for (name, setting, value, policy) in policies {
        let data = Data::new().with("h", h.clone()).with("sigma2", sigma2).with(setting, value);
        let file = builtin(name).unwrap().model().instance(&data).unwrap().candidate().unwrap();
        let tuned = policy.solve(&channels(&h)).unwrap();
        assert_close(tuned.objective(), file.objective.unwrap(), 1e-12);
        assert_eq!(file.x.len(), 1 + sensors);
        for (tuned, file) in [tuned.g()].iter().chain(tuned.b()).zip(file.x) {
            assert_close(*tuned, file, 1e-12);
        }
    }
}

#[test]
fn the_tuned_code_equals_the_model_files_at_every_scale() {
    for sensors in (1..=17).chain([100]) {
        for (gain, sigma2) in [(1e-16, 1e-20), (1e-16, 1e2), (1.0, 0.3), (1e4, 1e-20)] {
            for (snr, share) in [(1e-3, 0.98), (1.0, 0.5), (30.0, 0.1), (1e7, 1e-5)] {
                assert_equal_to_the_files(sensors, gain, sigma2, snr, share);
            }
        }
    }
}

#[test]
fn the_tuned_code_equals_the_model_files_across_blocks_and_threads() {
    for sensors in [2047, 2048, 2049, 4097, 65_535, 65_536, 65_537, 140_003] {
        assert_equal_to_the_files(sensors, 1e-10, 1e-12, 10.0, 0.2);
    }
}
