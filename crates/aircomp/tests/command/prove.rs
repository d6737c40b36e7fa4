//! `aircomp prove`

use serde_json::{Value, json};

use crate::support::{Folder, run, sum_power_with};

const SQUARE: &str = "param a\nvar x\nminimize (x - a)^2\nsolution x = a\n";
const SLIP: &str = "param a\nvar x\nminimize (x - a)^2\nsolution x = 2*a\n";
const NO_FORMULA: &str = "param a\nvar x\nminimize (x - a)^2\n";

fn folder() -> Folder {
    Folder::new().with("square.air", SQUARE).with("slip.air", SLIP).with("open.air", NO_FORMULA)
}

fn first_refuted(object: &Value) -> &Value {
    object["obligations"].as_array().unwrap().iter().find(|it| it["verdict"] == "refuted").unwrap()
}

#[test]
fn a_proof_leads_with_its_verdict_and_lists_each_obligation() {
    let report = run("prove sum-power").exits(0).leads_with("proved  sum-power, for every K");
    assert!(report.out.lines().count() <= 12, "{}", report.out);
    let object = run("prove sum-power --json").exits(0).object();
    let obligations = object["obligations"].as_array().unwrap();
    let names: Vec<_> = obligations.iter().map(|it| it["name"].as_str().unwrap()).collect();
    let claims = ["error_falls_with_power", "better_than_silence"];
    assert_eq!(names, [&["defined", "feasible", "value", "kkt", "global"][..], &claims].concat());
    assert!(obligations.iter().all(|it| it["verdict"] == "proved" && it["reason"].is_null()));
    assert!(object["verdict"] == "proved" && object["seconds"].as_f64().unwrap() > 0.0);
}

#[test]
fn a_counterexample_is_data_for_check_and_comes_with_its_command() {
    let false_claim = sum_power_with("objective decreasing", "g decreasing");
    for model in [sum_power_with("w[k] / g", "w[k] * g"), false_claim] {
        let folder = Folder::new().with("m.air", model);
        let object = folder.run("prove m.air --json").exits(1).object();
        let (refuted, command) = (first_refuted(&object), &first_refuted(&object)["repeat"]);
        let command = command.as_str().unwrap();
        folder.run("prove m.air").exits(1).leads_with("refuted  m.air: ").prints(command);
        folder.run(command.strip_prefix("aircomp ").unwrap()).exits(1);
        let folder = folder.with("data.json", refuted["counterexample"].to_string());
        folder.run("check m.air --data data.json").exits(1);
    }
}

#[test]
fn no_command_is_offered_for_a_fault_that_floating_point_misses() {
    let model = sum_power_with("objective = ", "objective = (1 + 1e-20) * ");
    let object = Folder::new().with("m.air", model).run("prove m.air --json").exits(1).object();
    let refuted = first_refuted(&object);
    assert!(refuted["name"] == "value" && refuted["repeat"].is_null(), "{refuted}");
    assert!(refuted["counterexample"]["h"].is_array(), "{refuted}");
}

#[test]
fn the_gravest_verdict_decides_the_exit_code() {
    let folder = folder();
    folder.run("prove open.air").exits(3).leads_with("unknown").prints("no closed form");
    folder.run("prove square.air open.air").exits(3);
    folder.run("prove .").exits(1).leads_with("refuted  3 models: 1 refuted, 1 unknown, 1 proved");
    assert_eq!(folder.run("prove . --json").exits(1).objects().len(), 3);
    folder.run("prove square.air sum-powr").exits(2).says("did you mean `sum-power`");
}

#[test]
fn the_assumptions_are_printed_and_so_is_a_size_that_they_hold_at_one() {
    let assumed = "h[k] >= sum(k, h[k])";
    let model = format!("index k = 1..K\nparam h[k] > 0\nassume {assumed}\n{SQUARE}");
    let folder = Folder::new().with("m.air", &model).with("slip.air", model.replace("= a", "= 0"));
    let report = folder.run("prove m.air --certificate m.cert --latex m.tex").exits(0);
    assert!(!report.prints(assumed).prints("no data with K > 1").out.contains("every K"));
    assert!(folder.read("m.tex").unwrap().contains("No data with $K > 1$"));
    folder.run("prove slip.air").exits(1).prints(assumed).prints("no data with K > 1");
    let object = folder.run("prove m.air --json").object();
    assert_eq!(object["assumptions"], json!([assumed]));
    assert_eq!(object["sizes_stuck_at_one"], json!(["K"]));
    folder
        .run("replay m.cert")
        .leads_with("proved  the model written in it, by m.cert, assuming h");
    assert_eq!(folder.run("replay m.cert --json").object()["assumptions"], json!([assumed]));

    run("prove min-power").prints("for every K and all admissible data, assuming eps < K (");
}

#[test]
fn a_claim_named_as_another_obligation_is_told_apart_from_it() {
    let folder = Folder::new()
        .with("true.air", format!("{SQUARE}claim global: x == a\nclaim value: x >= a"))
        .with("false.air", format!("{SQUARE}claim global: x > a"));
    let report =
        folder.run("prove false.air --latex a.tex").leads_with("refuted  false.air: claim g");
    report.prints("proved   global  ").prints("refuted  claim global  x > a");
    assert!(folder.read("a.tex").unwrap().contains("claim global"));
    let object = folder.run("prove false.air --json").object();
    let [own, claim] = [3, 4].map(|at| &object["obligations"][at]);
    assert!(own["name"] == "global" && own["kind"] == "closed-form", "{own}");
    assert!(claim["name"] == "global" && claim["kind"] == "claim", "{claim}");

    folder.run("prove true.air --certificate a.cert").exits(0);
    folder.run("replay a.cert").prints("kkt, global, claim global, claim value\n");
    assert_eq!(folder.run("replay a.cert --json").object()["claims"], json!(["global", "value"]));
}

#[test]
fn a_domain_that_cuts_off_part_of_a_range_is_reported() {
    let model = "var x >= -8, <= 1\nmaximize x^(2/3)\nsolution x = 1";
    let (folder, note) = (Folder::new().with("m.air", model), "has no value where `x < 0`");
    folder.run("prove m.air --certificate m.cert").exits(0).prints("a note on global").prints(note);
    folder.run("replay m.cert").exits(0).prints(note);
    let object = folder.run("prove m.air --json").object();
    assert!(object["obligations"][3]["notes"][0].as_str().unwrap().contains(note), "{object}");
}

#[test]
fn the_time_limit_gives_unknown() {
    let object = run("prove min-power --time-limit 1e-9 --json").exits(3).object();
    assert!(object["obligations"][0]["reason"].as_str().unwrap().contains("time"), "{object}");
    folder().run("prove square.air --time-limit 1e300").exits(0);
    for limit in ["0", "-1", "nan", "soon"] {
        run(&format!("prove sum-power --time-limit {limit}")).exits(2).says("seconds above 0");
    }
}

#[test]
fn one_model_writes_files_and_several_fill_a_folder() {
    let folder = folder().with("only/one.v2.air", SQUARE);
    folder
        .run("prove square.air --certificate a.cert --latex a.tex")
        .exits(0)
        .prints("wrote a.tex");
    folder.run("replay a.cert --model square.air").exits(0);
    assert!(folder.read("a.tex").unwrap().contains("\\begin"));

    let objects = folder.run("prove . --certificate out --latex out --json").exits(1).objects();
    let saved: Vec<_> = objects.iter().map(|it| it["certificate"].is_string()).collect();
    assert_eq!(saved, [false, false, true]);
    assert!(folder.read("out/slip.tex").is_some() && folder.read("out/slip.cert").is_none());

    folder.run("prove only --certificate new").exits(0);
    folder.run("prove square.air --certificate new").exits(0);
    folder.run("replay new/one.v2.cert new/square.cert out/square.cert").exits(0);
}

#[test]
fn an_older_certificate_is_kept_and_called_old() {
    let folder = folder();
    folder.run("prove slip.air --certificate a.cert").exits(1).prints("no certificate is written");
    assert_eq!(folder.read("a.cert"), None);
    folder.run("prove square.air --certificate a.cert").exits(0);
    let (before, old) = (folder.read("a.cert"), "a.cert is from an earlier run");
    folder.run("prove slip.air --certificate a.cert").exits(1).prints(old);
    let object = folder.run("prove open.air --certificate a.cert --json").says(old).object();
    assert!(object["certificate"].is_null());
    assert_eq!(folder.read("a.cert"), before);
    folder.run("prove sum-power --certificate a.cert").exits(0);
    assert_ne!(folder.read("a.cert"), before);
}

#[test]
fn nothing_is_written_over_a_model_or_another_result() {
    let folder = folder().with("other/square.air", SQUARE).with("notes.txt", SQUARE);
    let cases = [
        ("--latex slip.air square.air", "is named as a model"),
        ("notes.txt --latex ./notes.txt", "would hold both the model"),
        ("square.air --certificate notes.txt", "is not a certificate"),
        ("square.air --certificate a --latex ./a", "would hold both"),
        ("square.air other --certificate out", "would hold both"),
        ("square.air slip.air --latex notes.txt", "need a folder"),
    ];
    for (arguments, message) in cases {
        assert_eq!(folder.run(&format!("prove {arguments}")).exits(2).says(message).out, "");
    }
    assert_eq!(folder.read("slip.air").unwrap(), SLIP);
    assert_eq!(folder.read("notes.txt").unwrap(), SQUARE);
}

#[test]
fn a_file_that_cannot_be_written_does_not_cost_the_verdict() {
    let run = folder().run("prove square.air --certificate slip.air/a.cert");
    assert!(!run.exits(2).says("cannot write").leads_with("proved").out.contains("wrote"));
}
