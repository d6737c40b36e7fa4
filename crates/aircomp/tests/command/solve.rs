//! `solve` and `models`.

use serde_json::{Value, json};

use crate::support::*;

#[test]
fn every_method_solves_a_problem_in_watts() {
    for (flag, solver, tolerance) in [
        ("", "closed-form", 1e-12),
        ("--solver kkt", "kkt", 1e-6),
        ("--solver argmin", "argmin", 1e-6),
    ] {
        let data = "--set h=1e-5,2e-5 --set sigma2=-80dBm --set P=100mW";
        let found = run(&format!("solve sum-power {data} {flag} --json")).exits(0).object();
        assert_eq!((&found["status"], &found["solver"]), (&json!("optimal"), &json!(solver)));
        assert_near(&found["objective"], 0.7, tolerance);
        assert_near(&found["variables"]["g"], 4.1e10_f64.sqrt(), tolerance);
        assert_near(&found["variables"]["b"][1], (0.16_f64 / 4.1).sqrt(), tolerance);
        assert_near(&found["multipliers"]["power"], 4.1, 100.0 * tolerance);
        assert!(found["iterations"].is_u64() && found["seconds"].is_f64());
    }
}

#[test]
fn an_indexed_block_is_a_list_even_for_one_sensor() {
    let found = run("solve peak-power --set h=1 --set Pmax=1 --json").exits(0).object();
    assert_eq!(found["variables"], json!({"g": 0.5, "b": [1.0]}));
    assert_near(&found["multipliers"]["peak"][0], 0.25, 1e-9);
}

#[test]
fn a_report_leads_with_the_answer_and_says_what_a_multiplier_means() {
    run("solve sum-power --set h=1 --set P=1")
        .leads_with("optimal  sum-power, K = 1: objective 0.5\n")
        .prints("data: h = (1), sigma2 = 1 (default), P = 1\n")
        .prints("falls by 0.25 per unit added to the limit");
    let folder = Folder::new().with("floor.air", "var x\nminimize x^2\nconstraint floor: x >= 3\n");
    folder.run("solve floor.air").exits(0).prints("rises by 6 per unit");
}

#[test]
fn a_report_fits_on_a_screen_whatever_k_is() {
    let report = run("solve peak-power --set K=5000 --set h=-0.5").exits(0).out;
    assert!(report.lines().count() <= 24, "{report}");
    assert!(report.lines().all(|line| line.chars().count() <= 160), "{report}");
}

#[test]
fn min_power_is_silent_when_the_limit_reaches_k() {
    for eps in ["2", "5"] {
        let line = format!("solve min-power --set h=1,3 --set eps={eps}");
        run(&line).exits(0).prints("`assume eps < K` does not hold");
        let found = run(&format!("{line} --json")).object();
        assert_eq!(found["solver"], "kkt");
        assert_eq!(found["variables"], json!({"g": 0.0, "b": [0.0, 0.0]}));
    }
}

#[test]
fn a_zero_gain_is_a_warning_until_it_makes_min_power_infeasible() {
    let line = |eps| format!("solve min-power --set h=0,0,1 --set eps={eps} --json");
    let found = run(&line(2.5)).exits(0).says("warning: h[1] (from --set) is zero").object();
    assert_near(&found["objective"], 1.0, 1e-12);
    let found = run(&line(1.5)).exits(1).object();
    assert_eq!(found["status"], "infeasible");
    assert_eq!((&found["objective"], &found["variables"]), (&Value::Null, &Value::Null));
}

#[test]
fn a_closed_form_that_is_no_optimum_is_never_called_optimal() {
    let g = "solution g = sqrt(sum(k, w[k]^2) / P)";
    for (text, cause) in [
        (sum_power_with("sigma2 + P*h[k]^2)", "sigma2 + P*h[k])"), "fails the KKT conditions"),
        (sum_power_with("b[k] = w[k] / g", "b[k] = 1.01*w[k] / g"), "is not feasible"),
        (sum_power_with(g, "solution g = sqrt(-P)"), "is undefined"),
        (sum_power_with(g, "solution g = 0").replace("w[k] / g", "0"), "is a saddle"),
    ] {
        let folder = Folder::new().with("slip.air", text);
        let line = "solve slip.air --set h=0.3,2 --json";
        let found = folder.run(line).exits(0).says(cause).says("aircomp check slip.air").object();
        assert_eq!(found["solver"], "kkt");
        assert_near(&found["objective"], 1.0 / 1.9 + 1.0 / 41.0, 1e-9);

        let found = folder.run(&format!("{line} --solver closed-form")).exits(3).object();
        assert_eq!(found["status"], "not-converged");
        assert!(found["reason"].as_str().unwrap().contains(cause), "{found}");
    }
}

#[test]
fn the_objective_is_the_value_reached_and_not_the_value_stated() {
    let text = sum_power_with("solution objective = ", "solution objective = 2*");
    let run = Folder::new().with("slip.air", text).run("solve slip.air --set h=1 --set P=1 --json");
    let found = run.exits(0).says("states 1, but its point reaches 0.5").object();
    assert_near(&found["objective"], 0.5, 1e-12);
}

#[test]
fn a_problem_with_no_optimum_exits_1_and_a_solver_that_fails_exits_3() {
    let folder =
        Folder::new().with("a.air", INFEASIBLE).with("b.air", UNBOUNDED).with("c.air", KINK);
    folder.run("solve a.air").exits(1).leads_with("infeasible").prints("p >= 0.6");
    folder.run("solve b.air").exits(1).leads_with("unbounded");
    folder.run("solve c.air").exits(3).leads_with("not-converged");
}

#[test]
fn a_listed_model_prints_as_a_file_that_gives_the_same_answers() {
    let listing = run("models").exits(0).out;
    let names: Vec<_> = listing.lines().filter_map(|line| line.split(' ').next()).collect();
    for name in ["sum-power", "min-power", "peak-power"] {
        assert!(names.contains(&name), "{listing}");
        let folder = Folder::new().with("copy.air", run(&format!("models {name}")).exits(0).out);
        let variables = |model: &str| {
            let line = format!("solve {model} --set h=1,2,3,4,5,6 --json");
            folder.run(&line).exits(0).object()["variables"].clone()
        };
        assert_eq!(variables("copy.air"), variables(name));
    }
}

#[test]
fn a_limit_ends_in_not_converged_with_the_best_point_and_the_reason() {
    for solver in ["kkt", "argmin"] {
        let line = format!("solve sum-power --set h=1,2,3 --solver {solver}");
        let report =
            run(&format!("{line} --max-iterations 2")).exits(3).leads_with("not-converged");
        report.prints("limit of 2 iterations").prints("best point so far").prints("variable b");
        let found = run(&format!("{line} --max-iterations 2 --json")).exits(3).object();
        assert_eq!(found["iterations"], 2);
        assert!(found["objective"].is_number() && found["variables"]["g"].is_number());
        run(&format!("{line} --time-limit 1e-9")).exits(3).prints("time limit");
        run(&format!("{line} --time-limit 1e300 --max-iterations 10000")).exits(0);
    }
    for flag in
        ["--max-iterations -1", "--max-iterations 2.5", "--time-limit 0", "--time-limit nan"]
    {
        run(&format!("solve sum-power --set h=1 {flag}")).exits(2).says("invalid value");
    }
}

#[test]
fn a_limit_covers_the_restarts_and_keeps_an_optimum_in_hand() {
    let folder =
        Folder::new().with("waves.air", "var x >= -9, <= 9 start 1\nminimize sin(3*x) + x/9");
    let solve =
        |flags: &str| folder.run(&format!("solve waves.air --json {flags}")).exits(0).object();
    let first = solve("--restarts 0");
    let limit = first["iterations"].as_u64().unwrap() + 1;
    let cut = solve(&format!("--restarts 50 --max-iterations {limit}"));
    assert_eq!((&cut["objective"], &cut["iterations"]), (&first["objective"], &limit.into()));
}

#[test]
fn verbose_prints_each_iteration_apart_from_the_answer() {
    let run = run("solve sum-power --set h=1,2,3 --solver kkt --restarts 0 --json --verbose");
    let run = run.exits(0).says("iteration  start");
    assert_eq!(run.object()["iterations"], run.err.lines().count() - 1);
}
