//! `--out`. `.ci/read_back.py` reads its NPZ and MAT files with NumPy and SciPy.

use std::collections::HashMap;
use std::process::Stdio;

use serde_json::Value;

use crate::support::{Folder, INFEASIBLE};

/// The rows of a CSV file whose only quoted cells hold no quotes.
fn rows(text: &str) -> Vec<HashMap<String, String>> {
    let cells = |line: &str| {
        let mut is_quoted = false;
        let separates = |c: char| {
            is_quoted ^= c == '"';
            c == ',' && !is_quoted
        };
        line.split(separates).map(|cell| cell.trim_matches('"').to_owned()).collect::<Vec<_>>()
    };
    let mut lines = text.lines().map(cells);
    let header = lines.next().unwrap();
    let named = |row: Vec<String>| {
        assert_eq!(row.len(), header.len());
        header.iter().cloned().zip(row).collect()
    };
    lines.map(named).collect()
}

#[test]
fn csv_holds_every_digit_that_json_prints() {
    let folder = Folder::new().with("h.csv", "0.3,0.5\n1.2,0.1\n2,0.7\n");
    let objects =
        folder.run("solve sum-power --channels h.csv --json --out r.csv").exits(0).objects();
    let rows = rows(&folder.read("r.csv").unwrap());
    assert_eq!(rows.len(), 3);
    for (row, object) in rows.iter().zip(objects) {
        let number = |name: &str| Value::from(row[name].parse::<f64>().unwrap());
        assert_eq!(number("objective"), object["objective"]);
        assert_eq!(number("b[2]"), object["variables"]["b"][1]);
        assert_eq!(number("multiplier_power"), object["multipliers"]["power"]);
        assert_eq!(row["source"], object["source"]);
        assert_eq!([&row["status"], &row["global"]], ["optimal", "1"]);
    }
}

#[test]
fn json_is_one_object_or_a_list_and_the_report_is_still_printed() {
    let folder = Folder::new();
    let read = |name| serde_json::from_str::<Value>(&folder.read(name).unwrap()).unwrap();
    folder.run("solve sum-power --set h=1,2 --out one.json").exits(0).leads_with("optimal");
    assert_eq!(read("one.json")["status"], "optimal");
    folder.run("sweep sum-power --set h=1,2 --over P=1,2,3 --out many.JSON").exits(0);
    assert_eq!(read("many.JSON")[2]["parameters"]["P"], 3.0);
    let run = folder.run("check sum-power --set h=1,2 --json --out lines.jsonl").exits(0);
    assert_eq!(folder.read("lines.jsonl").unwrap(), run.out);
}

#[test]
fn what_a_result_lacks_is_an_empty_cell() {
    let folder = Folder::new().with("no.air", INFEASIBLE);
    folder.run("sweep ofdm --set h=1 --set K=2 --over N=1,2 --out r.csv").exits(0);
    let swept = rows(&folder.read("r.csv").unwrap());
    let filled =
        |row: usize| ["b[1, 1]", "b[1, 2]", "b[2, 1]"].map(|it| !swept[row][it].is_empty());
    assert_eq!([filled(0), filled(1)], [[true, false, true], [true; 3]]);
    folder.run("solve no.air --out r.csv").exits(1);
    let row = &rows(&folder.read("r.csv").unwrap())[0];
    assert_eq!([&row["status"], &row["objective"]], ["infeasible", ""]);
}

#[test]
fn a_variable_does_not_take_the_name_of_a_field() {
    let folder = Folder::new().with("m.air", "var residual\nminimize (residual - 3)^2 + 1\n");
    folder.run("solve m.air --out r.csv").exits(0);
    let row = &rows(&folder.read("r.csv").unwrap())[0];
    let number = |name: &str| row[name].parse::<f64>().unwrap();
    assert!((number("variables_residual") - 3.0).abs() < 1e-6 && number("residual") < 1e-6);
}

#[test]
fn a_name_that_looks_like_a_formula_stays_text_in_csv() {
    let text = aircomp::find_model("sum-power").unwrap().text().to_owned();
    let folder = Folder::new().with("=1+é.air", text);
    for line in [
        "solve =1+é.air --set h=1,2 --out r.csv",
        "simulate =1+é.air --fading rayleigh --set K=2 --draws 10 --csv r.csv",
    ] {
        folder.run(line).exits(0);
        let text = folder.read("r.csv").unwrap();
        assert_eq!(rows(text.strip_prefix('\u{feff}').unwrap())[0]["model"], "'=1+é.air", "{line}");
    }
}

#[test]
fn a_failed_run_leaves_the_older_file() {
    let folder = Folder::new().with("h.csv", "1,2\n1,oops\n").with("r.npz", "older");
    folder.run("solve sum-power --channels h.csv --out r.npz").exits(2);
    assert_eq!(folder.read("r.npz").unwrap(), "older");
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 2);
}

#[test]
fn a_file_that_cannot_be_made_is_refused_before_the_work() {
    let folder = Folder::new().with("h.csv", "1\n2\n");
    for (file, cause) in
        [("r.xls", ".npz or .mat"), ("./h.csv", "replace an input"), ("no/r.csv", "does not exist")]
    {
        let run = folder.run(&format!("check sum-power --channels h.csv --out {file}"));
        assert_eq!(run.exits(2).says(cause).out, "");
    }
}

#[test]
fn the_file_is_whole_although_the_reader_of_the_output_leaves() {
    let folder = Folder::new().with("h.csv", "0.3,0.5\n".repeat(2000));
    let mut command = folder.command("solve sum-power --channels h.csv --json --out r.csv");
    let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    assert!(child.wait().unwrap().success());
    assert_eq!(rows(&folder.read("r.csv").unwrap()).len(), 2000);
}

#[test]
fn real_channels_among_complex_ones_have_phase_zero() {
    let folder = Folder::new().with("h.csv", "0.5,1.5\n0.3,-1i\n2.5,0.7\n");
    folder.run("solve sum-power --channels h.csv --out o.csv").exits(0);
    let rows = rows(&folder.read("o.csv").unwrap());
    let phases: Vec<f64> = rows.iter().map(|row| row["phases[2]"].parse().unwrap()).collect();
    assert_eq!(phases, [0.0, std::f64::consts::FRAC_PI_2, 0.0]);
}
