//! Files of many instances.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use crate::support::*;

fn gain(row: usize) -> f64 {
    0.5 + row as f64 / 1024.0
}

/// Rows of two sensors, which are both out of reach in the rows of `dead`, counted from 1.
fn table(count: usize, dead: &[usize]) -> Folder {
    let row = |row| match dead.contains(&row) {
        true => "0,0\n".to_owned(),
        false => format!("{0},{0}\n", gain(row)),
    };
    Folder::new().with("h.csv", (1..=count).map(row).collect::<String>())
}

#[test]
fn results_come_in_the_order_of_the_file() {
    let found = table(700, &[]).run("solve sum-power --channels h.csv --json").exits(0).objects();
    assert_eq!(found.len(), 700);
    for (row, object) in (1..).zip(&found) {
        assert_eq!(object["source"], format!("h.csv, row {row}"));
        assert_near(&object["objective"], 2.0 / (1.0 + 10.0 * gain(row).powi(2)), 1e-12);
    }
}

#[test]
fn a_long_report_is_cut_in_the_middle_but_keeps_its_failures() {
    for command in ["solve", "check"] {
        let line = format!("{command} min-power --channels h.csv --set eps=1");
        let run = table(200, &[77, 150]).run(&line).exits(1);
        let report =
            run.leads_with("infeasible  min-power, K = 2, 200 instances: 2 infeasible").out;
        let shown: Vec<usize> =
            report.lines().filter_map(|line| line.split("  ").next()?.parse().ok()).collect();
        assert_eq!(shown, [1, 2, 3, 4, 5, 77, 150, 198, 199, 200]);
        assert!(report.lines().count() <= 24, "{report}");
    }
}

#[test]
fn failures_and_warnings_too_many_to_show_are_counted() {
    let dead: Vec<usize> = (11..=60).collect();
    let run = table(100, &dead).run("solve min-power --channels h.csv --set eps=1").exits(1);
    run.prints("not shown: 38 infeasible, 42 optimal").says("45 more warnings");
}

#[test]
fn a_closed_pipe_ends_quietly() {
    // Far more output than a pipe holds, so the command is still writing when it closes.
    let folder = table(5000, &[]);
    let mut command = folder.command("solve sum-power --channels h.csv --json");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let first = BufReader::new(child.stdout.take().unwrap()).lines().next();
    assert!(first.unwrap().unwrap().contains("optimal"));
    let ended = child.wait_with_output().unwrap();
    assert_eq!((ended.status.code(), &*String::from_utf8_lossy(&ended.stderr)), (Some(0), ""));
}

#[test]
fn results_come_before_the_input_ends_and_a_closed_pipe_stops_an_endless_one() {
    let folder = Folder::new();
    let mut command = folder.command("solve sum-power --channels - --json");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    let writer = std::thread::spawn(move || {
        (1..).take_while(|&row| writeln!(input, "{0},{0}", gain(row)).is_ok()).count()
    });
    let lines = BufReader::new(child.stdout.take().unwrap()).lines();
    // Past the rows from which the layout is decided.
    for (row, line) in (1..=11_000).zip(lines) {
        assert!(line.unwrap().contains(&format!(r#""standard input, row {row}""#)));
    }
    let ended = child.wait_with_output().unwrap();
    assert_eq!((ended.status.code(), &*String::from_utf8_lossy(&ended.stderr)), (Some(0), ""));
    assert!(writer.join().unwrap() >= 11_000);
}

#[test]
fn a_fault_deep_in_a_stream_is_an_error_and_leaves_no_file() {
    let folder = table(10_500, &[]);
    let text = folder.read("h.csv").unwrap() + "0.5,\n";
    let folder = folder.with("h.csv", text);
    let run = folder.run("solve sum-power --channels h.csv --out o.csv").exits(2);
    assert_eq!(run.says("h.csv, line 10501, column 2").out, "");
    assert_eq!(folder.read("o.csv"), None);
}
