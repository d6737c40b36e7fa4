//! `new`, `sweep`, the reasons that `solve` gives, and faults in model files, through the binary.

use std::fs;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

const SWEEP: &str = "sweep mine.air --set h=1,2 --over P=0.1:100:4:log --snapshot mine.snap";

struct Desk(TempDir);

impl Desk {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn with(model: &str) -> Self {
        let desk = Self::new();
        desk.write("mine.air", &model.replace("; ", "\n"));
        desk
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.0.path().join(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    /// Standard output and then standard error, of a run that must end in `code` and say `words`.
    #[track_caller]
    fn expect_in(&self, ci: &str, line: &str, code: i32, words: &str) -> String {
        let mut command = Command::new(env!("CARGO_BIN_EXE_aircomp"));
        let run =
            command.args(line.split(' ')).current_dir(&self.0).env("CI", ci).output().unwrap();
        let text = String::from_utf8([run.stdout, run.stderr].concat()).unwrap();
        assert!(
            run.status.code() == Some(code) && text.contains(words),
            "{line}: {}\n{text}",
            run.status
        );
        text
    }

    #[track_caller]
    fn expect(&self, line: &str, code: i32, words: &str) -> String {
        self.expect_in("", line, code, words)
    }

    #[track_caller]
    fn json(&self, line: &str, code: i32) -> Vec<Value> {
        let text = self.expect(&format!("{line} --json"), code, "");
        text.lines().map_while(|line| serde_json::from_str(line).ok()).collect()
    }
}

#[test]
fn a_new_model_passes_as_it_is_and_never_replaces_a_file() {
    let desk = Desk::new();
    desk.expect("new mine.air", 0, "aircomp check mine.air");
    desk.expect("check mine.air --set h=0.3,2 --set sigma2=0.2", 0, "global optimum");
    desk.write("mine.air", "my work");
    desk.expect("new mine.air --from min-power", 2, "already exists");
    assert_eq!(desk.read("mine.air"), "my work");
    desk.expect("new models/other.air --from min-power", 0, "");
    assert!(desk.read("models/other.air").contains("constraint error"));
}

#[test]
fn a_snapshot_catches_a_slip_and_only_update_rewrites_it() {
    let desk = Desk::new();
    desk.expect("new mine.air", 0, "");
    desk.expect_in("true", SWEEP, 2, "--update");
    desk.expect(SWEEP, 0, "nothing was compared");
    desk.expect_in("true", &format!("{SWEEP} --solver kkt"), 0, "unchanged");
    let (model, stored) = (desk.read("mine.air"), desk.read("mine.snap"));
    desk.write("mine.air", &model.replace("w[k] / g", "w[k] / g^2"));
    desk.expect(SWEEP, 1, "P = 0.1: objective was");
    desk.write("mine.air", &model);
    desk.expect(&format!("{SWEEP} --set sigma2=2"), 1, "sigma2 was 1, is 2");
    desk.expect(&format!("{SWEEP} --csv ./mine.snap"), 2, "would replace");
    assert_eq!(desk.read("mine.snap"), stored);
    desk.expect(&format!("{SWEEP} --set sigma2=2 --update"), 0, "updated");
    desk.expect(&format!("{SWEEP} --set sigma2=2"), 0, "unchanged");
    desk.write("mine.snap", "my notes");
    desk.expect(&format!("{SWEEP} --update"), 2, "not a snapshot");
    assert_eq!(desk.read("mine.snap"), "my notes");
}

#[test]
fn a_sweep_takes_decibels_and_sizes() {
    let desk = Desk::new();
    let rows = desk.json("sweep sum-power --set h=1 --over P=0dBm:30dBm:4 --csv out.csv", 0);
    let powers: Vec<_> = rows.iter().map(|row| row["parameters"]["P"].clone()).collect();
    assert_eq!(powers, [1e-3, 1e-2, 0.1, 1.0]);
    assert!(desk.read("out.csv").starts_with("P,status,objective,g,b[1]\n0.001,optimal,"));
    let rows = desk.json("sweep sum-power --set h=1 --set P=10*K --over K=1,3", 0);
    assert_eq!(rows[1]["parameters"]["P"], 30.0);
    assert_eq!(rows[1]["parameters"]["K"], 3);
    desk.expect("sweep min-power --set h=1,2 --over eps=1,3", 0, "kkt");
}

#[test]
fn a_sweep_that_makes_no_sense_is_refused() {
    for (over, cause) in [
        ("P", "FROM:TO:COUNT"),
        ("P=1:2:0.1", "not a step"),
        ("P=1:2:1e12", "100000"),
        ("P=0:2:3:log", "above zero"),
        ("P=1:-1:3", "out of range"),
        ("sigma=1,2", "sigma2"),
        ("K=1,1e12", "K"),
        ("K=1.5,2", "K"),
    ] {
        Desk::new().expect(&format!("sweep sum-power --set h=1 --over {over}"), 2, cause);
    }
}

#[test]
fn solve_says_global_only_with_a_reason() {
    let found =
        &Desk::new().json("solve sum-power --set h=1e-5,2e-5 --set sigma2=1e-11 --set P=0.1", 0)[0];
    assert!((found["global"]["bound"].as_f64().unwrap() - 0.7).abs() < 1e-9);
    let wells = Desk::with("var x start 1; minimize (x^2 - 1)^2 + 0.1*x");
    wells.expect("solve mine.air", 0, "local optimum, best of 9 starts");
    let [one, many] =
        ["0", "8"].map(|n| wells.json(&format!("solve mine.air --restarts {n}"), 0).remove(0));
    assert!(
        one["variables"]["x"].as_f64() > Some(0.0) && many["variables"]["x"].as_f64() < Some(0.0)
    );
    assert!(one["global"].is_null() && many["global"].is_null());
}

#[test]
fn a_closed_form_in_the_poorer_well_gives_way_to_the_solver() {
    let desk = Desk::with("var x; minimize 3*x^4 + 4*x^3 - 12*x^2; solution x = 1");
    desk.expect("solve mine.air", 0, "only a local optimum");
    assert!((desk.json("solve mine.air", 0)[0]["objective"].as_f64().unwrap() + 32.0).abs() < 1e-8);
}

#[test]
fn infeasibility_is_certain_only_for_convex_constraints() {
    let convex = Desk::with("var x; minimize x; constraint low: x <= 1; constraint high: x >= 2");
    convex.expect("solve mine.air", 1, "no point is feasible: `low`, `high`");
    let other = Desk::with("var x; minimize x; constraint far: cos(x) >= 2");
    other.expect("solve mine.air", 1, "no feasible point was found from 11 starts of both solvers");
    Desk::with("var x; minimize x").expect("solve mine.air", 1, "unbounded");
}

#[test]
fn a_model_pasted_from_a_paper_on_windows_is_read() {
    let desk = Desk::with("\u{feff}var x ≥ 0\r\nminimize (2·x − 6)^2\r\nconstraint c: x ≤ 1\r\n");
    assert!((desk.json("solve mine.air", 0)[0]["objective"].as_f64().unwrap() - 16.0).abs() < 1e-8);
}

#[test]
fn a_fault_in_a_model_is_shown_with_its_place() {
    let deep = format!("var x; minimize {}x{}", "(".repeat(100_000), ")".repeat(100_000));
    let long = format!("var x; minimize x{}", " + x".repeat(100_000));
    for (model, cause) in [
        ("param sigma2 default 1; var g; minimize sigma*g^2", "^^^^^ did you mean `sigma2`?"),
        ("index k = 1..3; var b[k]; minimize sum(k, b^2)", "mine.air:3:17"),
        ("index k = 1..3; var b[k]; minimize b[k]^2", "mine.air:3:12"),
        ("var x; let a = b; let b = a; minimize x + a", "mine.air:"),
        ("var x; var y; minimize x^2 + y^2; solution x = 0", "`y`"),
        (&deep, "256"),
        (&long, "256"),
        (&"# filler\n".repeat(200_000), "limit"),
    ] {
        Desk::with(model).expect("solve mine.air", 2, cause);
    }
    Desk::new().expect("solve sum-power --set h=1 --set K=1e12", 2, "K");
}
