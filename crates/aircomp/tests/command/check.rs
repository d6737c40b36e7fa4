//! `check` on given data.

use serde_json::Value;

use crate::support::*;

fn with_slip() -> Folder {
    Folder::new().with("slip.air", sum_power_with("sigma2 + P*h[k]^2)", "sigma2 + P*h[k])"))
}

#[test]
fn the_first_command_of_the_readme_agrees() {
    let readme = include_str!("../../../../README.md").replace("\\\n", " ");
    let line = readme.lines().find_map(|line| line.strip_prefix("cargo run --release -- check"));
    run(&format!("check {}", line.unwrap())).exits(0).leads_with("agree");
}

#[test]
fn an_agreement_lists_the_closed_form_and_both_solvers() {
    let found = run("check sum-power --set h=1,2 --set P=1 --json").exits(0).object();
    assert_eq!(found["verdict"], "agree");
    assert_eq!(found.get("counterexample"), Some(&Value::Null));
    let results = found["results"].as_array().unwrap();
    let solvers: Vec<_> = results.iter().map(|result| result["solver"].clone()).collect();
    assert_eq!(solvers, ["closed-form", "kkt", "argmin"]);
    for result in results {
        assert_eq!(result["status"], "optimal");
        assert_near(&result["objective"], 0.7, 1e-6);
    }
}

#[test]
fn a_counterexample_read_back_as_data_disagrees_again() {
    let found =
        with_slip().run("check slip.air --set h=0.3,2 --set P=3*K --json").exits(1).object();
    assert_eq!(found["verdict"], "disagree");
    assert_eq!(found["results"][0]["status"], "not-converged");
    assert_eq!(found["counterexample"]["P"], 6.0);
    let folder = with_slip().with("case.json", found["counterexample"].to_string());
    folder.run("check slip.air --data case.json").exits(1).leads_with("disagree");
    folder.run("check sum-power --data case.json").exits(0);
}

#[test]
fn the_tolerance_decides_whether_a_small_slip_counts() {
    let text = sum_power_with("solution objective = ", "solution objective = 1.0001*");
    let folder = Folder::new().with("slip.air", text);
    folder.run("check slip.air --set h=1,2").exits(1).prints("wrong value");
    folder.run("check slip.air --set h=1,2 --tolerance 1e-3").exits(0);
}

#[test]
fn a_problem_with_no_optimum_exits_1() {
    let folder = Folder::new().with("a.air", INFEASIBLE).with("b.air", UNBOUNDED);
    folder.run("check a.air").exits(1).leads_with("infeasible");
    folder.run("check b.air").exits(1).leads_with("unbounded");
    run("check min-power --set h=0,0,1 --set eps=1.5").exits(1).leads_with("infeasible");
}

#[test]
fn solvers_that_fail_do_not_count_against_a_closed_form() {
    let folder = Folder::new().with("kink.air", format!("{KINK}solution x = sqrt(2)\n"));
    folder.run("check kink.air").exits(3).leads_with("undecided");
}

#[test]
fn the_first_line_says_when_no_closed_form_took_part() {
    let report = run("check min-power --set h=1,3 --set eps=2").exits(0).out;
    assert!(report.lines().next().unwrap().contains("no closed form applies"), "{report}");
}

#[test]
fn among_several_models_a_disagreement_outranks_a_doubt() {
    let folder = with_slip().with("kink.air", KINK);
    folder.run("check sum-power kink.air --set h=0.3,2").exits(3);
    let run = folder.run("check kink.air slip.air sum-power --set h=0.3,2");
    run.exits(1).leads_with("disagree  3 models: 1 disagree, 1 undecided, 1 agree\n");
}

#[test]
fn a_folder_stands_for_its_models_and_each_takes_the_names_that_it_has() {
    let text = |name| aircomp::find_model(name).unwrap().text().to_owned();
    let folder = (Folder::new().with("mine/notes.txt", "no model"))
        .with("mine/b.air", text("min-power"))
        .with("mine/a.air", text("sum-power"));
    let found =
        folder.run("check mine --set h=1 --set P=1 --set eps=0.2 --json").exits(0).objects();
    assert_eq!(found.len(), 2);
    assert_near(&found[0]["results"][0]["objective"], 0.5, 1e-12);
    assert_near(&found[1]["results"][0]["objective"], 4.0, 1e-12);
    folder.run("check mine --set h=1 --set Pmax=1").exits(2).says("`Pmax`");
}

const VERTICES: &str =
    "index k = 1..K\nparam h[k] > 0\nparam a[k] > 0 default 1\nparam P > 0 default 1
var p[k] >= 0\nmaximize sum(k, h[k]*p[k]^2)\nconstraint c: sum(k, a[k]*p[k]) <= P\n";
const SPREAD: &str = "--set h=0.58,9338,0.0024 --set a=0.00027,0.715,5132 --set P=633";

#[test]
fn the_best_vertex_beats_a_candidate_and_is_what_solve_finds() {
    let candidate = format!(r#"{{"p": [0, {}, 0]}}"#, 633.0 / 0.715);
    let folder = Folder::new().with("m.air", VERTICES).with("p.json", candidate);
    folder.run(&format!("check m.air {SPREAD} --candidate p.json")).exits(1).leads_with("disagree");
    let found = folder.run(&format!("solve m.air {SPREAD} --json")).exits(0).object();
    assert_near(&found["objective"], 0.58 * (633.0_f64 / 0.00027).powi(2), 1e-6);
}

#[test]
fn every_first_line_and_the_json_tell_of_a_local_optimum() {
    let text = "index k = 1..K\nparam h[k] > 0\nvar x >= -1, <= 2\nmaximize sum(k, h[k])*x^2\nsolution x = 2\n";
    let folder = Folder::new().with("m.air", text).with("h.csv", "1, 2\n3, 4\n5, 7\n");
    for words in ["--set h=1,2", "--instances 4", "--channels h.csv", "sum-power --set h=1,2"] {
        let report = folder.run(&format!("check m.air {words}")).exits(0).out;
        assert!(report.lines().next().unwrap().contains("local optimum"), "{report}");
        let objects = folder.run(&format!("check m.air {words} --json")).objects();
        assert_eq!(objects[0]["local"], true, "{words}");
    }
    assert_eq!(run("check sum-power --set h=1,2 --json").object()["local"], false);
}

#[test]
fn the_repeat_of_a_narrow_slip_disagrees_too() {
    let slips = [
        sum_power_with("sigma2 + P*h[k]^2)", "sigma2 + P*h[k]^2 + 2.2e-16)"),
        sum_power_with("solution objective = ", "solution objective = 1.000000001*"),
        sum_power_with("objective < K", "sum(k, b[k]^2) == P*(1 + 1e-20)"),
    ];
    for slip in slips {
        let folder = Folder::new().with("slip.air", slip);
        let found = folder.run("check slip.air --instances 2 --json").exits(1).object();
        let repeat = found["repeat"].as_str().unwrap().strip_prefix("aircomp ").unwrap();
        folder.run(repeat).exits(1).leads_with("disagree");
    }
}

#[test]
fn a_candidate_with_too_few_digits_is_told_the_tolerance_that_passes_it() {
    let folder = Folder::new().with("x.json", r#"{"g": 0.6403, "b": [0.7809, 0.6247]}"#);
    let command = "check sum-power --set h=1,2 --set P=1 --candidate x.json";
    folder.run(command).exits(1).prints("could explain this; a tolerance of");
    let tolerance = folder.run(&format!("{command} --json")).object()["passing_tolerance"].clone();
    folder.run(&format!("{command} --tolerance {tolerance}")).exits(0);
}
