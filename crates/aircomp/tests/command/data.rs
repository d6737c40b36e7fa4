//! What the data flags mean.

use std::f64::consts::{FRAC_PI_2, PI};

use serde_json::json;

use crate::support::*;

/// Holds `flags` to give `sum-power` the gains `h` and the ratio P/σ².
#[track_caller]
fn assert_means(folder: &Folder, flags: &str, h: &[f64], ratio: f64) {
    let found = folder.run(&format!("solve sum-power --json {flags}")).exits(0).object();
    let error = h.iter().map(|h| 1.0 / (1.0 + ratio * h * h)).sum();
    assert_near(&found["objective"], error, 1e-12);
}

#[test]
fn set_takes_lists_units_formulas_and_sizes() {
    let folder = Folder::new();
    assert_means(&folder, "--set h=[1,2] --set P=20dB", &[1.0, 2.0], 100.0);
    assert_means(&folder, "--set h=1,2 --set P=100mW --set sigma2=0dBm", &[1.0, 2.0], 100.0);
    assert_means(&folder, "--set P=min(10*K,50) --set K=3 --set h=2", &[2.0; 3], 30.0);
    assert_means(&folder, "--set h=-20dB,3+4i", &[0.1, 5.0], 10.0);
    assert_means(&folder, "--set h=1/2", &[0.5], 10.0);
}

#[test]
fn set_wins_over_channels_which_win_over_data() {
    let folder =
        Folder::new().with("d.json", r#"{"h": [1, 2], "P": 2}"#).with("h.csv", "0.3,0.4,0.5");
    assert_means(&folder, "--data d.json", &[1.0, 2.0], 2.0);
    assert_means(&folder, "--channels h.csv --data d.json", &[0.3, 0.4, 0.5], 2.0);
    assert_means(&folder, "--set h=7 --set P=3 --channels h.csv --data d.json", &[7.0], 3.0);
    folder.run("solve sum-power --set h=7 --channels h.csv").says("h.csv is not used");
}

#[test]
fn channels_come_from_a_file_or_standard_input_in_any_unit() {
    let folder = Folder::new().with("h.txt", "5.5 20\n7.5 40\n");
    assert_means(&folder, "--channels h.txt --column 2 --as loss-db", &[0.1, 0.01], 10.0);
    assert_means(&folder, "--channels - --column 2 --as db < h.txt", &[10.0, 100.0], 10.0);
    let run =
        folder.run("solve sum-power --channels h.txt --column 1:2 --as power --transpose --json");
    assert_near(&run.objects()[1]["objective"], 1.0 / 201.0 + 1.0 / 401.0, 1e-12);
}

#[test]
fn complex_and_negative_channels_come_back_with_their_phases() {
    let folder = Folder::new().with("h.csv", "1,-2,3i").with("d.json", r#"{"h": [1, -2, "3i"]}"#);
    for flags in ["--set h=1,-2,3i", "--channels h.csv", "--data d.json"] {
        assert_means(&folder, flags, &[1.0, 2.0, 3.0], 10.0);
        for command in ["solve", "check"] {
            let line = format!("{command} sum-power {flags}");
            folder.run(&line).prints("phases (0, 3.14159, -1.5708) rad");
            let found = folder.run(&format!("{line} --json")).object();
            assert_eq!(found["phases"], json!([0.0, PI, -FRAC_PI_2]));
        }
    }
    assert!(run("solve sum-power --set h=1,2 --json").object()["phases"].is_null());
}

#[test]
fn an_h_that_may_be_negative_keeps_its_sign() {
    let folder =
        Folder::new().with("m.air", "param h\nvar x\nminimize (x - h)^2\nsolution x = h\n");
    let found = folder.run("solve m.air --set h=-3 --json").exits(0).object();
    assert_eq!((&found["variables"]["x"], &found["phases"]), (&json!(-3.0), &json!(null)));
}

#[test]
fn the_outer_list_runs_over_the_first_index() {
    let model = "index k = 1..K\nindex n = 1..N\nparam a[k, n]\nvar x[k, n]\n\
        minimize sum(k, sum(n, (x[k, n] - a[k, n])^2))\nsolution x[k, n] = a[k, n]\n";
    let a = json!([[1.0, 2.0, 3.0], [4.0, 5.0, 6.0]]);
    let folder = Folder::new().with("m.air", model).with("d.json", json!({"a": a}).to_string());
    folder.run("solve m.air --data d.json").leads_with("optimal  m.air, K = 2, N = 3");
    assert_eq!(folder.run("solve m.air --data d.json --json").object()["variables"]["x"], a);
}
