//! `aircomp replay`

use crate::support::{Folder, sum_power_with};

const SUM_POWER: &str = include_str!("../../../../proofs/sum-power.cert");
const SQUARE: &str = "aircomp certificate 1
| var x
| minimize x^2
| solution x = 0
show defined\nqed\nshow feasible\nqed\nshow kkt\nqed\nshow global\nqed\n";

#[test]
fn the_report_says_which_model_is_proved_whatever_the_file_is_called() {
    let folder = Folder::new().with("a.cert", SUM_POWER).with("sum-power.cert", SQUARE);
    folder.run("replay a.cert").exits(0).leads_with("proved  sum-power, by a.cert");
    let other = folder.run("replay sum-power.cert").exits(0);
    other.leads_with("proved  the model written in it").prints("minimize x^2");
    let [known, other] = folder.run("replay . --json").exits(0).objects().try_into().unwrap();
    assert!(known["verdict"] == "proved" && known["model"] == "sum-power", "{known}");
    assert!(other["model"].is_null() && other["text"].as_str().unwrap().contains("minimize x^2"));
    assert_eq!(other["obligations"], serde_json::json!(["defined", "feasible", "kkt", "global"]));
}

#[test]
fn a_certificate_of_another_model_than_the_one_demanded_is_rejected() {
    let folder = Folder::new()
        .with("a.cert", SUM_POWER)
        .with("same.air", sum_power_with("w[k] / g", "w[k]/g  # spacing is no statement"))
        .with("edited.air", sum_power_with("param P > 0", "param P >= 0"));
    folder.run("replay a.cert --model same.air").exits(0).leads_with("proved  same.air");
    let edited = folder.run("replay a.cert --model edited.air").exits(1).leads_with("rejected");
    edited
        .prints("only in the certificate: param P > 0")
        .prints("only in edited.air: param P >= 0");
    folder.run("replay a.cert --model missing.air").exits(2);
}

#[test]
fn a_false_or_garbled_proof_is_rejected_at_its_line() {
    let cases =
        [("x = 0", "x = 1", 10), ("show kkt", "shw kkt", 9), ("show global\nqed\n", "", 10)];
    for (from, to, line) in cases {
        let folder = Folder::new().with("a.cert", SQUARE).with("b.cert", SQUARE.replace(from, to));
        let report = folder.run("replay .").exits(1).prints(&format!("line {line}: "));
        report.leads_with("rejected  2 certificates: 1 rejected, 1 proved");
        let object = folder.run("replay b.cert --json").exits(1).object();
        assert!(object["verdict"] == "rejected" && object["line"] == line, "{object}");
        assert!(object["reason"].is_string() && object["obligations"].is_null(), "{object}");
    }
}

#[test]
fn a_file_that_cannot_be_read_is_bad_input_and_no_verdict() {
    let folder = Folder::new()
        .with("good.cert", SQUARE)
        .with("later.cert", SQUARE.replace("certificate 1", "certificate 2"))
        .with("empty.cert", "")
        .with("binary.cert", [0xff, 0xfe, 0])
        .with("models/a.air", "var x\nminimize x^2\n");
    let cases = [
        ("missing.cert", "cannot read the certificate missing.cert"),
        ("later.cert", "format version 2"),
        ("empty.cert", "not a certificate"),
        ("binary.cert", "not UTF-8"),
        ("models", "holds no .cert file"),
        ("models/a.air", "`aircomp prove MODEL --certificate FILE` makes one"),
    ];
    for (file, message) in cases {
        assert_eq!(folder.run(&format!("replay good.cert {file}")).exits(2).says(message).out, "");
    }
}

#[test]
fn a_model_made_with_the_builder_is_proved_and_its_certificate_replays() {
    use aircomp::prelude::*;

    let m = Builder::new("built");
    let k = m.index("k", "K");
    let h = m.param("h").over(k).above(0.0);
    let sigma2 = m.param("sigma2").above(0.0).default(1.0);
    let budget = m.param("P").above(0.0).default(10.0);
    let (g, b) = (m.var("g").at_least(0.0), m.var("b").over(k));
    m.minimize(sum(k, |k| (g * h.at(k) * b.at(k) - 1.0).powi(2)) + sigma2 * g.powi(2));
    m.constraint("power", sum(k, |k| b.at(k).powi(2)).le(budget));
    let received = sigma2 + budget * h.at(k).powi(2);
    let w = m.define("w", budget * h.at(k) / received).over(k);
    m.solution(g, (sum(k, |k| w.at(k).powi(2)) / budget).sqrt());
    m.solution(b.at(k), w.at(k) / g);
    m.solution(m.objective(), sum(k, |_| sigma2 / received));
    m.claim("error_falls_with_power", m.objective().decreasing_in(budget));
    m.claim("better_than_silence", m.objective().lt(k.size()));
    let model = m.build().unwrap();

    let text = prove(&model).certificate().unwrap().to_string();
    assert!(replay(&text).unwrap().is_about(&model));
    Folder::new().with("built.cert", text).run("replay built.cert --model sum-power").exits(0);
}
