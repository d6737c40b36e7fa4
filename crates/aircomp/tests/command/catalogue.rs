//! The real-valued variants among the built-in models, and data with two indices.

use aircomp::channels::{Fading, PathLoss};
use serde_json::{Value, json};

use crate::support::{Folder, assert_near, run};

const VARIANTS: [&str; 7] = [
    "sum-and-peak",
    "interference",
    "imperfect-csi",
    "channel-inversion",
    "ofdm",
    "fading-average-power",
    "device-selection",
];
const GAINS: &str = "0.3\n0.5\n1.2\n2.1\n";

/// The optimal value, with `gains` as the channel file.
fn optimum(gains: &str, line: &str) -> f64 {
    let line = format!("solve {line} --channels h.csv --set sigma2=0.7 --json");
    Folder::new().with("h.csv", gains).run(&line).exits(0).object()["objective"].as_f64().unwrap()
}

#[test]
fn each_is_solved_checked_and_simulated_at_its_defaults() {
    for name in VARIANTS {
        let data = format!("{name} --fading rayleigh --set K=6");
        run(&format!("solve {data}")).exits(0).leads_with("optimal");
        run(&format!("check {data}")).exits(0).leads_with("agree");
        run(&format!("simulate {data} --draws 12")).exits(0);
    }
}

#[test]
fn each_reduces_to_a_simpler_model() {
    let (sum, peak) = ("sum-power --set P=3", "peak-power --set Pmax=2");
    for (variant, simpler) in [
        ("sum-and-peak --set P=3 --set Pmax=3", sum),
        ("sum-and-peak --set P=9 --set Pmax=2", peak),
        ("interference --set I=6 --set a=2", sum),
        ("imperfect-csi --set P=3 --set e=0", sum),
        ("ofdm --set P=3", sum),
        ("fading-average-power --set Pavg=2", peak),
    ] {
        assert_near(&json!(optimum(GAINS, variant)), optimum(GAINS, simpler), 1e-7);
    }
    let both = optimum(GAINS, "sum-and-peak --set P=3 --set Pmax=1");
    assert!(both > 1.001 * optimum(GAINS, sum).max(optimum(GAINS, "peak-power --set Pmax=1")));
}

#[test]
fn equal_subcarriers_share_the_budget_and_equal_states_change_nothing() {
    let thrice: String = GAINS.lines().map(|h| format!("{h};{h};{h}\n")).collect();
    let (sum, peak) = ("sum-power --set P=3", "peak-power --set Pmax=2");
    assert_near(&json!(optimum(&thrice, "ofdm --set P=9")), 3.0 * optimum(GAINS, sum), 1e-7);
    let mean = optimum(&thrice, "fading-average-power --set Pavg=2");
    assert_near(&json!(mean), optimum(GAINS, peak), 1e-7);
}

#[test]
fn inversion_is_the_best_policy_only_as_the_power_grows() {
    let excess = |power: f64| {
        let value = |name| optimum(GAINS, &format!("{name} --set P={power}"));
        value("channel-inversion") / value("sum-power") - 1.0
    };
    assert!(excess(1.0) > 1.0 && (0.0..1e-6).contains(&excess(1e8)));
}

#[test]
fn none_disagrees_on_generated_data() {
    for name in VARIANTS {
        run(&format!("check {name} --instances 18")).exits(0).leads_with("agree");
    }
}

#[test]
fn a_zero_gain_costs_its_sensor_and_makes_inversion_infeasible() {
    let with_zero = format!("{GAINS}0\n");
    for name in VARIANTS.into_iter().filter(|&name| name != "channel-inversion") {
        let lost = if name == "device-selection" { 0.0 } else { 1.0 };
        assert_near(&json!(optimum(&with_zero, name)), optimum(GAINS, name) + lost, 1e-7);
    }
    (Folder::new().with("h.csv", with_zero).run("solve channel-inversion --channels h.csv"))
        .leads_with("infeasible")
        .prints("`inversion[5]`")
        .says("h[5] (from h.csv) is zero");
}

#[test]
fn a_table_has_a_row_for_each_sensor_unless_it_is_transposed() {
    let folder = (Folder::new().with("rows.csv", "0.5,1.5,-2.5\n0.2,0.4,0.9\n"))
        .with("columns.csv", "0.5,0.2\n1.5,0.4\n-2.5,0.9\n")
        .with("h.json", r#"{"h": [[0.5, 1.5, -2.5], [0.2, 0.4, 0.9]]}"#);
    let solved = |flags: &str| folder.run(&format!("solve ofdm {flags} --json")).exits(0).object();
    let expected = solved("--data h.json");
    for flags in ["--channels rows.csv", "--channels columns.csv --transpose"] {
        let found = solved(flags);
        assert_eq!(found["variables"], expected["variables"]);
        assert_eq!(found["phases"], expected["phases"]);
    }
    (folder.run("check ofdm --channels rows.csv").leads_with("agree  ofdm, K = 2, N = 3"))
        .prints("1 instance of 2 × 3, one sensor a row");
    folder.run("check ofdm sum-power --channels rows.csv").says("run them separately");
    folder.run("solve ofdm --channels rows.csv --set N=4").says("N");
}

#[test]
fn a_large_table_is_reported_on_one_screen_with_its_starts() {
    let report = run("solve ofdm --fading rayleigh --set K=12 --set N=40").exits(0);
    let report = report.prints("in 12 × 40").prints("best of 3 starts").out;
    assert!(report.lines().count() <= 24, "{report}");
}

#[test]
fn the_entries_of_one_sensor_share_its_path_loss_and_shadowing() {
    let cell = PathLoss::in_ring(1.0, 50.0, 3.0, 0.0).unwrap();
    let fading = Fading::steady(1.0).unwrap().with_path_loss(cell).unwrap();
    let fading = fading.with_shadowing(6.0).unwrap();
    let (mut single, mut table) = ([0.0; 4], [0.0; 12]);
    fading.power_gains(3, 5, 2, &mut single);
    fading.for_array(&[2, 3]).power_gains(3, 5, 6, &mut table);
    for (gains, own) in table.chunks(3).zip(single) {
        gains.iter().for_each(|&gain| assert_near(&json!(gain), own, 1e-12));
    }
    let sites = "--fading none --distances 1,2 --path-loss-exponent 2 --set N=3 --set sigma2=0.7";
    let drawn: Value = run(&format!("solve ofdm {sites} --json")).exits(0).object();
    assert_near(&drawn["objective"], optimum("1;1;1\n0.5;0.5;0.5\n", "ofdm"), 1e-8);
}
