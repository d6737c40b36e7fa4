//! The tutorial's commands do what it says, and every printed `repeat` line repeats its fault.
#![cfg(unix)]

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::Value;

/// Runs a line in a shell that finds the command, and returns its exit code and all its output.
fn shell(folder: &Path, line: &str) -> (i32, String) {
    let binaries = Path::new(env!("CARGO_BIN_EXE_aircomp")).parent().unwrap();
    let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
    let mut command = Command::new("sh");
    command.args(["-c", line]).current_dir(folder).env("PATH", path).env_remove("CI");
    let output = command.output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8([output.stdout, output.stderr].concat()).unwrap(),
    )
}

#[test]
fn the_tutorial_runs_as_written() {
    let folder = tempfile::tempdir().unwrap();
    let (file, mut commands) = (folder.path().join("robust.air"), 0);
    for block in include_str!("../../../docs/tutorial.md").split("```").skip(1).step_by(2) {
        match block.split_once('\n').unwrap() {
            ("text", model) => fs::write(&file, model).unwrap(),
            ("diff", edit) => {
                let side = |sign: char| -> String {
                    edit.lines()
                        .filter_map(|line| line.strip_prefix(sign))
                        .map(|it| format!("{it}\n"))
                        .collect()
                };
                let (text, old, new) = (fs::read_to_string(&file).unwrap(), side('-'), side('+'));
                assert!(text.contains(&old), "{old}");
                fs::write(
                    &file,
                    if old.is_empty() { text + &new } else { text.replace(&old, &new) },
                )
                .unwrap();
            }
            ("console", session) => {
                let (line, shown) = session.strip_prefix("$ ").unwrap().split_once('\n').unwrap();
                let (code, output) = shell(folder.path(), line);
                assert_eq!(code, i32::from(line.ends_with("# exits 1")), "{line}\n{output}");
                for expected in shown.lines().map(|it| it.trim_end_matches('…').trim()) {
                    assert!(output.contains(expected), "{line} lacks `{expected}`:\n{output}");
                }
                commands += 1;
            }
            (language, _) => panic!("a `{language}` block would go untested"),
        }
    }
    assert!(commands >= 6);
}

#[test]
fn the_printed_command_and_the_counterexample_both_repeat_the_fault() {
    let head = "index k = 1..K\nindex n = 1..N\n";
    let models = [
        "param h[k] > 0\nparam σ > 0 default 1\nvar x[k, n]\nminimize sum(k, sum(n, (x[k, n] - σ*h[k])^2))\nsolution x[k, n] = h[k]",
        "param c[k, n]\nvar x\nminimize sum(k, sum(n, (x - c[k, n])^2))\nsolution x = sum(k, sum(n, c[k, n])) / K",
        "param h[k]\nvar x[k]\nminimize sum(k, (x[k] - h[k])^2) + N\nsolution x[k] = abs(h[k])",
        "param a[k] >= 0\nvar x\nminimize sum(k, (x - a[k])^2) + N\nsolution x = sum(k, a[k]) / K\nclaim top[k]: x <= a[k]",
        "param a > 0\nvar x\nminimize (x - a)^2 + x^2 + K*N\nclaim falls: x decreasing in a",
    ];
    let folder = tempfile::tempdir().unwrap();
    let json = |line: &str| {
        let (code, output) = shell(folder.path(), &format!("{line} --json"));
        assert_eq!(code, 1, "{line}\n{output}");
        serde_json::from_str::<Value>(&output).unwrap()
    };
    for model in models {
        fs::write(folder.path().join("it's mine.air"), format!("{head}{model}")).unwrap();
        let found = json("aircomp check \"it's mine.air\" --seed 3");
        fs::write(folder.path().join("data.json"), found["counterexample"].to_string()).unwrap();
        for line in [
            found["repeat"].as_str().unwrap(),
            "aircomp check \"it's mine.air\" --seed 3 --data data.json",
        ] {
            let again = json(line);
            assert_eq!(again["faults"], found["faults"], "{line}");
            assert_eq!(again["claims"][0]["reason"], found["claims"][0]["reason"], "{line}");
        }
    }
}

#[test]
fn data_is_generated_only_where_it_is_incomplete_or_asked_for() {
    let cases = [
        ("--set h=1,2", "agree  sum-power, K = 2\n"),
        ("--set h=1,2 --instances 5", "instances, K = 2, seed 0"),
        ("--set K=3 --set 'P=10*K'", "instances, K = 3, seed 0"),
        ("--set P=-1", "out of range"),
    ];
    for (flags, expected) in cases {
        let (_, output) = shell(Path::new("."), &format!("aircomp check sum-power {flags}"));
        assert!(output.contains(expected), "{flags}: {output}");
    }
}

#[test]
fn a_candidate_is_judged_in_place_of_the_closed_form() {
    let folder = tempfile::tempdir().unwrap();
    let cases = [
        (r#"{"g": 0.5, "b": [1, 0.666667], "objective": 0.5}"#, 0, "agree"),
        (r#"{"g": 0.363636, "b": [1, 0.916667]}"#, 1, "it reaches 0.53719, and 0.5 is possible"),
        (r#"{"g": 0.5, "b": [1.1, 0.666667]}"#, 1, "it breaks `peak[1]` by 0.21"),
        (r#"{"g": 0.5}"#, 2, "no value for `b`"),
    ];
    for (candidate, exit, expected) in cases {
        fs::write(folder.path().join("mine.json"), candidate).unwrap();
        let line = "aircomp check peak-power --set h=1,3 --set Pmax=1 --candidate mine.json";
        let (code, output) = shell(folder.path(), line);
        assert!(code == exit && output.contains(expected), "{candidate}: {output}");
    }
}
