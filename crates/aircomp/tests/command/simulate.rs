//! `simulate`, and one draw in `solve` and `check`.

use serde_json::json;

use crate::support::{Folder, assert_near, run};

/// Infeasible where h < 0.5, which under Rayleigh fading has the probability 1 − exp(−1/4).
const CAPPED: &str = "param h > 0\nvar b >= 0, <= 2\nminimize b\nconstraint reach: h*b >= 1\n";
const RATE: &str = "param c > 0\nvar p >= 0, <= 1\nmaximize log(1 + p*c^2)\nsolution p = 1\n";

#[test]
fn the_report_leads_with_the_mean() {
    run("simulate sum-power --fading none --mean-gain 0dB --set K=10 --draws 1e3 --outage 4,6")
        .exits(0)
        .leads_with("mean 0.909090909091  sum-power, 1000 draws\n")
        .prints("K = 10, sigma2 = 1, P = 10")
        .prints("outage above 4   0 (0 to 0.003827)");
}

#[test]
fn settings_follow_the_swept_size_into_json_and_csv() {
    let folder = Folder::new();
    let line = "simulate sum-power peak-power --fading rayleigh --draws 2000 --over K=1:100:3:log \
                --set P=10*K --quantiles 0.5 --outage 1";
    let objects = folder.run(&format!("{line} --json --csv out.csv")).exits(0).objects();
    assert_eq!(objects.len(), 6);
    assert_eq!(objects[2]["parameters"], json!({"K": 10, "sigma2": 1.0, "P": 100.0}));
    assert_eq!(objects[3]["parameters"], json!({"K": 10, "sigma2": 1.0, "Pmax": 10.0}));
    assert_eq!([&objects[2]["draws"], &objects[2]["failed"]], [2000, 0]);
    assert_near(&objects[2]["mean"], 0.40785, 0.05);

    let csv = folder.read("out.csv").unwrap();
    let rows: Vec<_> = csv.lines().collect();
    assert_eq!(
        rows[0],
        "model,K,sigma2,P,Pmax,mean,standard_error,interval_low,interval_high,draws,failed,\
         heavy_tail,partial,quantile_0.5,outage_above_1,outage_above_1_low,outage_above_1_high,\
         values_from"
    );
    assert!(rows[3].starts_with(&format!("sum-power,10,1,100,,{},", objects[2]["mean"])), "{csv}");
    folder.run(line).leads_with("means  sum-power, peak-power").prints("P from 10 to 1000");
}

#[test]
fn infeasible_draws_are_counted_and_can_be_solved_alone() {
    let folder = Folder::new().with("capped.air", CAPPED);
    let line = "simulate capped.air --fading rayleigh --draws 400 --outage 100";
    let object = folder.run(&format!("{line} --json")).exits(1).object();
    assert_near(&object["failed"], 400.0 * (1.0 - f64::exp(-0.25)), 0.3);
    assert_eq!(object["failures"]["infeasible"], object["failed"]);
    assert_eq!(object["outages"][0]["count"], object["failed"]);

    let report = folder.run(line).prints("400 draws, less ").prints("are infeasible").out;
    let first = report.split("the first is draw ").nth(1).unwrap().split(':').next().unwrap();
    let solve = format!("solve capped.air --fading rayleigh --draw {first}");
    folder.run(&solve).exits(1).leads_with("infeasible");
}

#[test]
fn draws_outside_the_declared_range_are_counted_even_if_the_first_is_one() {
    let folder = Folder::new().with("m.air", RATE.replace("c > 0", "c > 0, < 0.3"));
    let line = "simulate m.air --fill c --fading rayleigh --draws 2000 --json";
    let object = folder.run(line).exits(3).object();
    assert_near(&object["failures"]["undecided"], 2000.0 * f64::exp(-0.09), 0.03);
    assert!(object["warnings"][0].as_str().unwrap().contains("is draw 1: c = "), "{object}");
}

#[test]
fn a_model_that_maximizes_is_in_outage_below_the_threshold() {
    let folder = Folder::new().with("rate.air", RATE);
    let line = "simulate rate.air --fill c --fading rayleigh --draws 2e4 --outage 0.693147 --json";
    let outage = &folder.run(line).exits(0).object()["outages"][0];
    assert_eq!(outage["side"], "below");
    assert_near(&outage["probability"], 1.0 - f64::exp(-1.0), 0.02);
}

#[test]
fn a_channel_file_is_resampled_by_gain_or_by_row() {
    let folder = Folder::new().with("h.csv", "1, 1\n3, 3\n").with("dead.csv", "0\n1\n");
    let line = "simulate sum-power --channels h.csv --set P=1 --draws 2e4 --outage 0.4,0.8 --json";
    for (fading, mixed, weak) in [("resample --set K=2", 0.75, 0.25), ("resample-rows", 0.5, 0.5)] {
        let object = folder.run(&format!("{line} --fading {fading}")).exits(0).object();
        assert_near(&object["outages"][0]["probability"], mixed, 0.05);
        assert_near(&object["outages"][1]["probability"], weak, 0.05);
    }
    let line = "simulate min-power --fading resample --channels dead.csv --set K=2 --set eps=1.5";
    assert_near(&folder.run(&format!("{line} --json")).exits(1).object()["failed"], 25e3, 0.03);
}

#[test]
fn each_fading_flag_reaches_the_generator() {
    let line = "simulate sum-power --draws 100 --json --path-loss-exponent 2";
    let flags = "--fading none --distances 10,100 --reference-loss 20dB --set P=1e4";
    assert_near(&run(&format!("{line} {flags}")).object()["mean"], 0.5 + 1.0 / 1.01, 1e-12);
    for (flags, words) in [
        ("rician:10dB --mean-gain -20dB --disc 50", ["factor=10.0, mean=0.01", "outer=50.0"]),
        ("nakagami:2 --disc 5:50 --shadowing 8", ["nakagami(m=2.0", "shadowing(8.0 dB)"]),
    ] {
        run(&format!("{line} --set K=2 --fading {flags}")).prints(words[0]).prints(words[1]);
    }
}

#[test]
fn solve_and_check_take_the_draws_of_simulate() {
    let flags = "sum-power --fading nakagami:2 --set K=5 --seed 9 --json";
    let solve = |draw| run(&format!("solve {flags} --draw {draw}")).exits(0).object();
    let [first, second] = [1, 2].map(|draw| solve(draw)["objective"].as_f64().unwrap());
    let mean = &run(&format!("simulate {flags} --draws 2")).object()["mean"];
    assert_near(mean, (first + second) / 2.0, 1e-13);
    assert_ne!(first, second);
    let checked = run(&format!("check {flags}")).exits(0).object();
    assert_near(&checked["results"][0]["objective"], first, 1e-13);
    assert_eq!(checked["phases"].as_array().unwrap().len(), 5);
}

#[test]
fn bad_settings_are_refused_before_any_draw() {
    let folder = Folder::new().with("h.csv", "1, 2\n");
    for (flags, cause) in [
        ("--set K=2", "--fading is needed"),
        ("--fading rayleigh", "set it, as in K=10"),
        ("--fading rician --set K=2", "give the K-factor"),
        ("--fading rayleigh --set h=1,2", "the fading draws `h`"),
        ("--fading rayleigh --channels h.csv", "try --fading resample"),
        ("--fading resample --set K=2", "needs --channels"),
        ("--fading rayleigh --set K=1e9", "gains"),
        ("--fading rayleigh --set K=1e6 --over P=1:2:100000", "sweep fewer values"),
        ("--fading rayleigh --set K=2 --set Q=1", "`Q`"),
        ("--fading rayleigh --set K=2 --over P=1,-1", "at P = -1"),
        ("--fading rayleigh --over K=2,2.5", "whole number"),
        ("--fading rayleigh --set K=2 --fill g", "no parameter `g`"),
        ("--fading rayleigh --set K=2 --confidence 95", "such as 0.95"),
        ("--fading rayleigh --set K=2 --quantiles 50", "from 0 to 1"),
        ("--fading rayleigh --set K=2 --threads 0", "threads"),
        ("--fading rayleigh --set K=2 --shard 0/4", "counted from 1"),
        ("--fading rayleigh --set K=2 --csv no/such.csv", "does not exist"),
        ("--fading resample --set K=2 --channels h.csv --csv h.csv", "replace an input"),
        ("--fading rayleigh --set K=2 --disc 10", "--path-loss-exponent"),
        ("--fading rayleigh --set K=2 --distances 1,2,3 --path-loss-exponent 2", "of 3 sensors"),
    ] {
        folder.run(&format!("simulate sum-power --draws 1e15 {flags}")).exits(2).says(cause);
    }
    run("simulate sum-power --fading rayleigh --set K=2 --draws 0.5").exits(2).says("whole number");
}
