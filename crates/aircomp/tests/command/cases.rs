//! Small models that invite a wrong verdict. Each file in `tests/cases` begins with the command to run
//! on it and the right answer: an optimum, a verdict, or `not` and a verdict.

use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::support::{Folder, INFEASIBLE, KINK, assert_near};

/// The lower of its two wells ends in a kink, where no optimum is confirmed.
const WELLS: &str = "var x start 3\nminimize min((x - 3)^2 + 2, abs(x^5 + 3) + 1)\n";

fn is_right(answer: &str, result: &Value) -> bool {
    let word = result.get("verdict").unwrap_or(&result["status"]).as_str().unwrap();
    match (answer.parse::<f64>(), answer.strip_prefix("not ")) {
        (Ok(optimum), _) => {
            let is_near = |found: f64| (found - optimum).abs() <= 1e-8 * optimum.abs();
            word == "optimal" && result["objective"].as_f64().is_some_and(is_near)
        }
        (_, Some(wrong)) => word != wrong,
        _ => word == answer,
    }
}

#[test]
fn every_case_gets_its_right_answer() {
    let cases = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases")).unwrap();
    let read = |entry: fs::DirEntry| {
        (entry.file_name().into_string().unwrap(), fs::read_to_string(entry.path()).unwrap())
    };
    let files: Vec<(String, String)> = cases.map(|entry| read(entry.unwrap())).collect();
    let folder = files.iter().fold(Folder::new(), |folder, (name, text)| folder.with(name, text));
    let models: Vec<_> = files.iter().filter(|(name, _)| name.ends_with(".air")).collect();
    assert!(models.len() >= 17);
    let mut faults = Vec::new();
    for (name, text) in models {
        let field = |key: &str| text.lines().find_map(|line| line.strip_prefix(key)).unwrap();
        let result = folder.run(&format!("{} {name} --json", field("# run: "))).object();
        if !field("# right: ").split(", or ").any(|answer| is_right(answer, &result)) {
            faults.push(format!("{name} should give {}: {result}", field("# right: ")));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn json_says_whether_infeasibility_is_shown() {
    let ring = "var x\nminimize x\nconstraint outside: x^2 >= 4\nconstraint inside: x^4 <= 1\n";
    let folder = Folder::new().with("convex.air", INFEASIBLE).with("ring.air", ring);
    assert_eq!(folder.run("solve convex.air --json").exits(1).object()["infeasibility"], "shown");
    assert_eq!(folder.run("solve ring.air --json").exits(1).object()["infeasibility"], "not-found");
    folder.run("solve ring.air").prints("starts of both solvers, though one may exist");
}

#[test]
fn a_solver_that_stalls_gives_its_best_point() {
    let folder = Folder::new().with("kink.air", KINK);
    let result = folder.run("solve kink.air --json").exits(3).object();
    assert_near(&result["variables"]["x"], 2_f64.sqrt(), 1e-6);
    assert_near(&result["objective"], 2_f64.sqrt() - 1.0, 1e-6);
    folder.run("solve kink.air").prints("The best point so far has objective 0.41421");
}

#[test]
fn a_local_optimum_is_reported_with_the_better_point_that_a_restart_stalled_at() {
    let run = Folder::new().with("wells.air", WELLS).run("solve wells.air").exits(0);
    run.leads_with("optimal  wells.air: objective 2\n")
        .prints("It is not the best: a start stalled");
}

#[test]
fn a_formula_is_beaten_by_a_point_that_a_restart_stalled_at() {
    let folder = Folder::new().with("wells.air", format!("{WELLS}solution x = 3\n"));
    folder.run("check wells.air").exits(1).leads_with("disagree");
}

#[test]
fn a_linear_program_with_an_optimum_of_zero_is_solved_globally() {
    let folder = Folder::new().with("zero.air", include_str!("../cases/zero-optimum.air"));
    folder.run("solve zero.air").exits(0).prints("A global optimum");
}
