//! `simulate --shard` and `merge`.

use serde_json::json;

use crate::support::{Folder, assert_near, run, sum_power_with};

const RUN: &str = "simulate sum-power peak-power --fading rayleigh --over K=2,5 --draws 3000";
/// Two shards as the first release wrote them. Never make this file anew.
const FORMAT_1: &str = include_str!("../fixtures/shards-format-1.jsonl");

fn shard(line: &str, which: &str) -> String {
    run(&format!("{line} --shard {which}")).exits(0).out
}

fn three_shards() -> Folder {
    let add = |folder: Folder, i| folder.with(&format!("{i}"), shard(RUN, &format!("{i}/3")));
    (1..=3).fold(Folder::new(), add)
}

#[test]
fn merged_shards_are_the_whole_run() {
    let (folder, whole) = (three_shards(), run(&format!("{RUN} --json")).objects());
    let merged = folder.run("merge 3 - 2 --json --csv all.csv < 1").exits(0).objects();
    assert_eq!((merged.len(), folder.read("all.csv").unwrap().lines().count()), (4, 5));
    for (merged, whole) in merged.iter().zip(&whole) {
        assert_near(&merged["mean"], whole["mean"].as_f64().unwrap(), 1e-14);
        for field in ["model", "parameters", "draws", "quantiles", "warnings", "shard"] {
            assert_eq!(merged[field], whole[field]);
        }
    }
    folder.run("merge 1 2 3").leads_with("means  sum-power, peak-power, 3000 draws each");
}

#[test]
fn missing_repeated_and_damaged_shards_are_refused() {
    let folder = three_shards();
    let last = folder.read("3").unwrap();
    let folder = folder
        .with("short", last.lines().next().unwrap())
        .with("cut", &last[..last.len() - 100])
        .with("empty", "")
        .with("whole", run(&format!("{RUN} --json")).out)
        .with("later", last.replace("\"format\":1", "\"format\":2"))
        .with("edited", last.replace("\"count\":1000", "\"count\":999"));
    for (files, cause) in [
        ("1 3", "shard 2/3 is missing"),
        ("2", "shards 1/3, 3/3 are missing"),
        ("1 2 3 2", "shard 2/3 comes twice"),
        ("1 2 short", "shard 3/3 holds only 1 of its 4 results"),
        ("1 2 cut", "cut, line 4: the line is cut short"),
        ("1 2 empty", "empty is empty"),
        ("whole", "not the output of `aircomp simulate --shard`"),
        ("1 2 later", "format 2"),
        ("1 2 edited", "do not add up"),
        ("1 2 3 --csv 3", "replace an input"),
    ] {
        folder.run(&format!("merge {files}")).exits(2).says(cause);
    }
}

#[test]
fn shards_of_different_runs_are_refused() {
    let folder = Folder::new()
        .with("a.air", sum_power_with("# Least", "# The least"))
        .with("b.air", sum_power_with("P > 0", "P > 1"));
    let line = "simulate a.air --fading rayleigh --set K=2 --draws 200 --seed 1 --shard 2/2";
    let first = folder.run(&line.replace("2/2", "1/2")).out;
    let merge = |from: &str, to: &str| {
        let second = folder.run(&line.replace(from, to)).exits(0).out;
        Folder::new().with("both", first.clone() + &second).run("merge both")
    };
    for (from, to, cause) in [
        ("--seed 1", "--seed 2", "the seed"),
        ("200", "201", "the number of draws"),
        ("2/2", "2/3", "the number of shards"),
        ("rayleigh", "rayleigh --mean-gain 2", "the fading"),
        ("K=2", "K=2 --set P=10.000001", "the data"),
        ("a.air", "b.air", "model text"),
        ("K=2", "K=2 --outage 1", "statistics"),
        ("K=2", "K=2 --solver kkt", "solver"),
    ] {
        merge(from, to).exits(2).says("from another run").says(cause);
    }
    // Neither the path, the comments nor the threads bear on the results.
    merge("a.air", "./a.air --threads 1").exits(0);
    merge("a.air", "sum-power").exits(0);
}

#[test]
fn shards_of_format_1_still_merge() {
    let object = Folder::new().with("old", FORMAT_1).run("merge old --json").exits(1).object();
    assert_eq!(object["failures"], json!({"infeasible": 3, "unbounded": 0, "undecided": 0}));
    assert_eq!([&object["draws"], &object["outages"][0]["count"]], [24, 11]);
    assert_near(&object["mean"], 4.397869982336201, 1e-14);
    assert_near(&object["standard_error"], 1.0316829503631948, 1e-14);
    assert_near(&object["quantiles"][1]["value"], 1.6923828125, 1e-14);
}
