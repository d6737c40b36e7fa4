//! Every output of `simulate` and `sweep` says whose values it holds.

use serde_json::{Value, json};

use crate::plot::plot;
use crate::support::Folder;

const PROBLEM: &str = "param h > 0\nparam a default 1\nvar x\nminimize (x - h)^2 + a*x^2\n";
const RUN: &str = "--fading rayleigh --draws 200";

fn folder() -> Folder {
    let with = |rest: &str| format!("{PROBLEM}{rest}\n");
    Folder::new()
        .with("right.air", with("solution x = h/(1 + a)"))
        .with("wrong.air", with("solution x = h"))
        .with("partly.air", with("assume h > 0.5\nsolution x = h/(1 + a)"))
}

#[test]
fn a_simulation_marks_the_values_that_a_solver_gave_for_a_wrong_formula() {
    let (folder, mark) = (folder(), "wrong.air (by kkt, not its closed form)");
    let line = format!("simulate wrong.air {RUN}");
    folder.run(&line).exits(0).prints(mark).prints("By kkt,").prints("not optimal on 200 of 200");
    let object = folder.run(&format!("{line} --json")).object();
    assert_eq!([&object["solver"], &object["values_from"]], ["kkt", "kkt"]);
    assert_eq!(object["values_by"], json!({"kkt": 200}));

    let line = format!("simulate right.air wrong.air partly.air {RUN} --over a=1,2");
    folder.run(&format!("{line} --csv short.csv --out long.csv")).prints("partly by kkt");
    let short = folder.read("short.csv").unwrap();
    let last: Vec<_> = short.lines().filter_map(|row| row.rsplit(',').next()).collect();
    assert_eq!(last[..4], ["values_from", "closed-form", "kkt", "closed-form+kkt"]);
    assert!(folder.read("long.csv").unwrap().contains("values_from,"));
    let picture = plot(&folder, &line, 0).reads(mark).reads("partly.air: by closed form on ");
    assert!(!picture.words().contains("right.air ("));
}

#[test]
fn shards_keep_whose_values_they_hold() {
    let (folder, line) = (folder(), format!("simulate partly.air wrong.air {RUN}"));
    let shards = ["1/2", "2/2"].map(|it| folder.run(&format!("{line} --shard {it}")));
    let unrecorded = shards.iter().flat_map(|it| it.objects()).map(|mut object| {
        object["shard"].as_object_mut().unwrap().remove("sources").unwrap();
        object.to_string() + "\n"
    });
    let folder = folder
        .with("old", unrecorded.collect::<String>())
        .with("new", shards[0].out.clone() + &shards[1].out);
    let sources = |line: &str| -> Vec<Value> {
        let objects = folder.run(&format!("{line} --json")).exits(0).objects();
        objects.iter().map(|it| json!([it["values_by"], it["warnings"]])).collect()
    };
    assert_eq!(sources("merge new"), sources(&line));
    assert_eq!(sources("merge old")[1][0], json!({"unrecorded": 200}));
    folder.run("merge old").prints("perhaps by a solver");
}

#[test]
fn a_sweep_marks_the_rows_at_which_a_solver_stood_in() {
    let (folder, note) = (folder(), "by kkt, not the closed form, at h = 0.2");
    let last_cells = |model: &str| {
        folder.run(&format!("sweep {model} --over h=0.2,1 --csv out.csv"));
        let csv = folder.read("out.csv").unwrap();
        csv.lines().filter_map(|row| row.rsplit(',').next()).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(last_cells("partly.air"), "solver kkt closed-form");
    assert_eq!(last_cells("wrong.air"), "solver closed-form closed-form");
    assert_eq!(last_cells("right.air"), "x 0.1 0.5");
    let line = "sweep partly.air --over h=0.2,1";
    folder.run(line).exits(0).prints(note);
    plot(&folder, line, 0).reads("partly.air (partly by a solver)").reads(note);
}
