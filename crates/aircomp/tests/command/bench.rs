//! `aircomp bench`. No test here depends on how long anything takes.

use serde_json::{Value, json};

use crate::support::{Folder, INFEASIBLE, KINK, run, sum_power_with};

const SMALL: &str = "--over K=2,70 --instances 3";

fn column(rows: &[Value], name: &str) -> Value {
    rows.iter().map(|row| row[name].clone()).collect()
}

#[test]
fn each_solver_gets_a_row_at_each_size() {
    let rows = run(&format!("bench sum-power {SMALL} --set P=K --json")).exits(0).objects();
    let solvers = ["closed-form", "kkt", "argmin"];
    assert_eq!(column(&rows, "solver"), json!([solvers, solvers].concat()));
    assert_eq!(rows[3]["parameters"], json!({"K": 70.0}));
    for row in &rows {
        let times = ["seconds_min", "seconds_q1", "seconds", "seconds_q3", "seconds_max"];
        let times = times.map(|name| row[name].as_f64().unwrap());
        assert!(times[0] > 0.0 && times.is_sorted(), "{row}");
        assert_eq!((&row["successes"], &row["success_rate"]), (&json!(3), &json!(1.0)));
        assert_eq!(row["machine"]["aircomp"], env!("CARGO_PKG_VERSION"));
        assert!(row["machine"]["rustc"].as_str().unwrap().starts_with("1."));
        if row["solver"] == "closed-form" {
            assert!(row["error"].is_null() && row["iterations"].is_null());
        } else {
            assert!(row["error_max"].as_f64().unwrap() < 1e-8);
            assert!(row["iterations"].as_f64().unwrap() > 1.0);
        }
    }
}

#[test]
fn the_seed_decides_the_instances() {
    let errors = |seed| {
        let line = format!("bench sum-power {SMALL} --solver kkt --seed {seed} --json");
        column(&run(&line).exits(0).objects(), "error")
    };
    assert_eq!(errors(1), errors(1));
    assert_ne!(errors(1), errors(2));
}

#[test]
fn the_report_and_the_files_hold_the_same_rows() {
    let folder = Folder::new();
    let line =
        format!("bench min-power {SMALL} --set eps=K/2 --csv a.csv --latex a.tex --plot a.svg");
    let run = folder.run(&line).exits(0).leads_with("bench  min-power, 18 of 18 solves optimal");
    run.prints("data: h drawn, sigma2 = 1 (default), eps = K/2; seed 0\nmachine: ").prints("3/3");
    let csv = folder.read("a.csv").unwrap();
    assert!(csv.starts_with("K,solver,seconds,seconds_min,"), "{csv}");
    assert_eq!(csv.lines().count(), 7);
    assert!(csv.lines().nth(5).unwrap().starts_with("70,kkt,"));
    let latex = folder.read("a.tex").unwrap();
    assert!(latex.is_ascii() && latex.contains("70 & closed{-}form & "), "{latex}");
    assert_eq!(latex.matches(" & 3/3 \\\\\n").count(), 6);
    assert!(folder.read("a.svg").unwrap().contains("<svg"));
}

#[test]
fn a_model_of_any_shape_gets_its_missing_data_drawn_within_range() {
    let text = "index n = 1..N\nindex m = 1..M\nparam a[n, m] < -2\nparam w[n] > 0.2, < 0.3\n\
                var x[n]\nminimize sum(n, w[n]*sum(m, (x[n] - a[n, m])^2))\n";
    let folder = Folder::new().with("fit.air", text);
    folder.run("bench fit.air").exits(2).says("the size M is not known");
    let rows = folder.run("bench fit.air --set M=2 --instances 1 --solver kkt --json");
    let rows = rows.exits(0).objects();
    assert_eq!(column(&rows, "parameters"), json!([1e1, 1e2, 1e3, 1e4].map(|it| json!({"N": it}))));
    assert_eq!(rows[0]["data"], "M = 2, a drawn, w drawn");
    // With no closed form and no second solver, there is nothing to measure an error from.
    assert!(rows.iter().all(|row| row["error"].is_null()));
}

#[test]
fn complex_and_binary_models_get_the_data_and_the_solvers_that_suit_them() {
    let rows =
        run("bench beamforming --over K=2 --instances 1 --restarts 2 --json").exits(0).objects();
    assert_eq!(column(&rows, "solver"), json!(["kkt", "argmin"]));
    let rows = run("bench device-selection --instances 1 --json").exits(0).objects();
    assert_eq!(column(&rows, "solver"), json!(vec!["milp"; 4]));
    let line = "bench device-selection --over K=6 --solver enumeration,milp --json";
    assert_eq!(column(&run(line).exits(0).objects(), "successes"), json!([10, 10]));
}

#[test]
fn the_rows_of_a_channel_file_are_the_instances() {
    let folder = Folder::new().with("h.csv", "1,2,3\n0.5,1,2\n");
    let row = folder.run("bench sum-power --channels h.csv --solver kkt --json").exits(0).object();
    assert_eq!((&row["instances"], &row["parameters"]), (&json!(2), &json!({})));
    folder.run("bench sum-power --channels h.csv --instances 3").exits(2).says("holds 2");
    folder.run("bench sum-power --channels h.csv --plot a.svg").exits(2).says("needs an axis");
    folder.run("bench sum-power --channels h.csv --csv h.csv").exits(2).says("would replace");
    assert_eq!(folder.read("h.csv").unwrap(), "1,2,3\n0.5,1,2\n");
}

#[test]
fn a_failure_is_counted_and_explained() {
    let folder = Folder::new()
        .with("slip.air", sum_power_with("w[k] / g", "w[k] * g"))
        .with("kink.air", KINK)
        .with("none.air", INFEASIBLE);
    let rows = folder.run("bench slip.air --over K=5 --instances 2 --json").exits(3).objects();
    assert_eq!(column(&rows, "successes"), json!([0, 2, 2]));
    let kink = folder.run("bench kink.air --instances 1 --solver kkt").exits(3);
    kink.prints("0/1").prints("kkt: instance 1 is not-converged");
    folder.run("bench none.air --instances 1 --solver kkt").exits(1).prints("is infeasible");
}

#[test]
fn a_local_optimum_that_is_not_the_best_is_no_success() {
    let text = "var x start 1\nminimize (x^2 - 1)^2 + 0.1*x + 1\n\
                root r < -1: 4*r*(r^2 - 1) == -0.1\nsolution x = r\n";
    let folder = Folder::new().with("wells.air", text);
    let row = folder.run("bench wells.air --instances 1 --solver kkt --json").exits(3).object();
    assert_eq!(row["successes"], 0);
    assert!((0.2..0.25).contains(&row["error"].as_f64().unwrap()), "{row}");
}

#[test]
fn a_solver_out_of_time_leaves_the_other_instances() {
    let line = "bench sum-power --over K=50 --solver argmin --time-limit 1e-12 --json";
    let row = run(line).exits(3).object();
    assert_eq!((&row["instances"], &row["successes"]), (&json!(1), &json!(0)));
    assert!(row["failure"].as_str().unwrap().contains("time limit"));
}

#[test]
fn bad_flags_are_refused_before_the_work() {
    run("bench sum-power --over Q=1,2").exits(2).says("at Q = 1");
    run("bench sum-power --set K=3 --over P=1,-1").exits(2).says("at P = -1");
    run("bench sum-power --csv missing/a.csv").exits(2).says("folder that does not exist");
    run("bench sum-power --instances 0").exits(2);
    run("bench sum-power --time-limit 0").exits(2).says("above 0");
    run("bench sum-power --csv a --latex a").exits(2).says("would replace");
    Folder::new()
        .with("k.air", KINK)
        .run("bench k.air --solver closed-form")
        .exits(2)
        .says("states no");
}
