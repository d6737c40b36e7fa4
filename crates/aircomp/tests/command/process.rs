//! The command among signals, shells and endless input.
#![cfg(target_os = "linux")]

use std::process::{Child, Command, Stdio};
use std::{fs, thread, time::Duration};

use serde_json::{Value, json};

use crate::support::{Folder, assert_near, run, sum_power_with};

const ENDLESS: &str =
    "simulate sum-power --fading rayleigh --set K=10 --set P=100 --json --draws 1e13";

/// Starts the command with the given treatment of SIGINT, whatever the test's own is.
fn start(folder: &Folder, treatment: &str, line: &str) -> Child {
    let mut command = Command::new("env");
    command.arg(format!("--{treatment}-signal=INT")).arg(env!("CARGO_BIN_EXE_aircomp"));
    command.args(line.split_whitespace()).current_dir(folder.path(""));
    command.stdout(Stdio::piped()).spawn().unwrap()
}

/// Waits until the process has worked for so many hundredths of a second, and says if it lives.
fn works_for(child: &Child, time: u64) -> bool {
    loop {
        let stat = fs::read_to_string(format!("/proc/{}/stat", child.id())).unwrap();
        let fields: Vec<_> = stat.split(' ').collect();
        if fields[2] == "Z" || fields[13].parse::<u64>().unwrap() >= time {
            return fields[2] != "Z";
        }
        thread::sleep(Duration::from_millis(10));
    }
}

fn signal(child: &Child, name: &str) {
    Command::new("sh").args(["-c", &format!("kill -{name} {}", child.id())]).status().unwrap();
}

#[test]
fn an_interrupt_prints_the_estimate_so_far() {
    let folder = Folder::new();
    let child = start(&folder, "default", ENDLESS);
    assert!(works_for(&child, 20));
    signal(&child, "INT");
    let output = child.wait_with_output().unwrap();
    let object: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!((output.status.code(), &object["partial"]), (Some(3), &json!(true)));
    assert!(object["warnings"][0].as_str().unwrap().starts_with("partial"));
    assert_near(&object["mean"], 0.40785, 0.05);
}

#[test]
fn an_interrupt_that_the_caller_ignores_stays_ignored() {
    let folder = Folder::new();
    let mut child = start(&folder, "ignore", ENDLESS);
    assert!(works_for(&child, 10));
    signal(&child, "INT");
    let goes_on = works_for(&child, 50);
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(goes_on);
}

#[test]
fn a_signal_while_a_file_is_written_leaves_only_the_older_file() {
    for name in ["INT", "TERM"] {
        let folder = Folder::new().with("out.csv", "older");
        let line = "solve sum-power --set h=1 --set K=200000 --out out.csv";
        let mut child = start(&folder, "default", line);
        let is_writing = || {
            let open = fs::read_dir(format!("/proc/{}/fd", child.id())).unwrap().flatten();
            open.flat_map(|it| fs::read_link(it.path())).any(|it| it.starts_with(folder.path("")))
        };
        // The older file is opened before the work, to see whether it is a snapshot.
        works_for(&child, 2);
        while !is_writing() {
            assert!(works_for(&child, 0), "it was never seen writing");
            thread::sleep(Duration::from_millis(1));
        }
        signal(&child, name);
        child.wait().unwrap();
        assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 1);
        let text = folder.read("out.csv").unwrap();
        assert!(text == "older" || text.lines().count() == 2);
    }
}

#[test]
fn an_endless_shard_is_refused_at_a_limit() {
    run("merge /dev/zero").exits(2).says("over the limit of 512 MiB");
}

#[test]
fn the_commands_that_a_report_offers_run_for_a_model_named_like_a_flag() {
    let folder = Folder::new().with("-x.air", sum_power_with("w[k] / g", "w[k]"));
    let offered = |command: &str| folder.run(command.strip_prefix("aircomp ").unwrap());
    let object = folder.run("check --json -- -x.air").exits(1).object();
    offered(object["repeat"].as_str().unwrap()).exits(1).leads_with("disagree");
    for line in ["solve --set h=1,2", "sweep --set h=1,2 --over P=1,2"] {
        let run = folder.run(&format!("{line} -- -x.air"));
        assert!((run.out + &run.err).contains("`aircomp check ./-x.air`"), "{line}");
    }
    folder.run("new -- -y.air").exits(0).prints("`aircomp check ./-y.air`");
}
