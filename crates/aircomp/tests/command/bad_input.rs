//! Bad input exits 2 with the place and the cause, and prints no result.

use crate::support::*;

#[track_caller]
fn assert_refused(folder: &Folder, line: &str, parts: &[&str]) {
    let run = parts.iter().fold(folder.run(line).exits(2), |run, part| run.says(part));
    assert!(run.err.starts_with("error: ") && !run.err.contains("error: error"), "{}", run.err);
    assert_eq!(run.out, "");
}

#[test]
fn a_bad_channel_file_is_refused() {
    let cases: [(&str, &[&str]); 4] = [
        ("", &["h.csv", "no numbers"]),
        ("0.1,0.2\n0.3,oops\n", &["h.csv, line 2, column 2", "`oops` is not a number"]),
        ("0.1,0.2\nNaN,0.4\n", &["h.csv, line 2, column 1", "not a finite number"]),
        ("0.1,0.2\n0.3\n", &["h.csv, line 2"]),
    ];
    for command in ["solve", "check"] {
        let line = format!("{command} sum-power --channels h.csv --json");
        assert_refused(&Folder::new(), &line, &["h.csv", "cannot be read"]);
        for (text, parts) in cases {
            assert_refused(&Folder::new().with("h.csv", text), &line, parts);
        }
    }
}

#[test]
fn a_bad_data_file_is_refused() {
    let line = "solve sum-power --data d.json";
    assert_refused(&Folder::new(), line, &["d.json", "cannot be read"]);
    let deep = format!("{{\"h\": {}", "[".repeat(100_000));
    for (text, cause) in [
        ("", "d.json: is empty"),
        ("[1, 2]", "d.json: is not a JSON object"),
        ("{\n\"h\": [1, NaN]}", "d.json, line 2, column 10: `NaN` is not a finite number"),
        ("{\n\"h\": [1, \"x\"]}", "d.json, line 2, column 12: in `h`, `x`"),
        ("{\"h\": [1, null]}", "d.json, line 1, column 14: invalid type: null"),
        ("{\"h\": [[1, 2], [3]]}", "entry 2 of a list in `h` is not shaped as the first"),
        ("{\"h\": []}", "`h` holds an empty list"),
        ("{\"h\": [1], \"h\": [2]}", "`h` is given twice"),
        ("{\"h\": [1]} {}", "d.json, line 1, column 12: trailing characters"),
        ("{\"h\": [1], \"P\": -1}", "P = -1 (from d.json) is out of range"),
        ("{\"h\": [1], \"sigma\": 1}", "did you mean `sigma2`?"),
        (&deep, "recursion limit"),
    ] {
        assert_refused(&Folder::new().with("d.json", text), line, &[cause]);
    }
}

#[test]
fn a_bad_setting_is_refused() {
    for (setting, cause) in [
        ("P=-1", "P = -1 (from --set) is out of range: sum-power declares `param P > 0`"),
        ("P=nan", "--set P: `nan` is not a finite number"),
        ("P=1,2", "give a single number"),
        ("P=1,x", "--set P: `x` is not a number"),
        ("P=10*Q", "`Q` is not declared"),
        ("P=", "--set P: the value is missing"),
        ("P", "write NAME=VALUE"),
        ("sigma=1", "did you mean `sigma2`?"),
        ("K=3", "the data disagrees on K"),
        ("h=1,x", "`x` (gain 2) is not a gain"),
        ("h=1,NaN", "(gain 2) is not a finite number"),
        ("h=oops", "`oops` is not declared"),
    ] {
        for command in ["solve", "check"] {
            let line = format!("{command} sum-power --set h=1,2 --set {setting}");
            assert_refused(&Folder::new(), &line, &[cause]);
        }
    }
}

#[test]
fn a_bad_model_is_refused() {
    let folder = (Folder::new().with("empty.air", "").with("none/notes.txt", ""))
        .with("mine.air", "var x\nminimize (x - y)^2\n");
    for (line, cause) in [
        ("solve sumpower", "did you mean `sum-power`?"),
        ("models peak_power", "did you mean `peak-power`?"),
        ("check mine", "did you mean `mine.air`?"),
        ("check elsewhere/x.air", "the built-in models are"),
        ("check mine.air", "mine.air:2:15"),
        ("solve empty.air", "empty.air"),
        ("solve none", "none is a folder"),
        ("check none", "holds no .air file"),
    ] {
        assert_refused(&folder, line, &[cause]);
    }
}

#[test]
fn flags_that_cannot_apply_are_refused() {
    let folder = Folder::new().with("plain.air", "var x\nminimize x^2\n").with("h.csv", "0.1,0.2");
    for (line, cause) in [
        ("solve sum-power", "no value for `h`"),
        ("solve plain.air --channels h.csv", "`h`, which is not a parameter of plain.air"),
        ("solve plain.air --solver closed-form", "states no `solution`"),
        ("solve plain.air --solver ipopt", "closed-form, kkt, argmin"),
        ("solve sum-power --set h=1 --column 2", "--channels"),
        ("solve sum-power --set h=1 --as db", "--channels"),
        ("solve sum-power --set h=1 --transpose", "--channels"),
        ("solve sum-power --channels h.csv --as volts", "is not a unit"),
        ("solve sum-power --channels h.csv --column 3", "column 3"),
        ("check sum-power --set h=1 --tolerance 0", "above 0"),
        ("check sum-power --set h=1 --tolerance -1e-6", "above 0"),
        ("check sum-power --set h=1 --tolerance nan", "above 0"),
    ] {
        assert_refused(&folder, line, &[cause]);
    }
}
