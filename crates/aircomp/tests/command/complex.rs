//! Complex values, from the model's text to reports and proofs.

use aircomp::channels::Complex64;
use aircomp::model::Value;
use aircomp::prelude::*;
use serde_json::Value as Json;

use crate::support::{Folder, assert_near, run};

const MATCHED_FILTER: &str = "\
index n = 1..N
param h[n] complex
let energy = sum(n, abs2(h[n]))
assume energy > 0
var m[n] complex
minimize sum(n, abs2(m[n]))
constraint gain: re(sum(n, conj(m[n])*h[n])) >= 1
solution m[n] = h[n] / energy
solution objective = 1 / energy
";

const NEAREST: &str = "\
param a complex
param c > 0 default 1
var z complex
minimize abs2(z - a) + c*abs2(z)
solution z = a / (1 + c)
";

const ONE_ANTENNA: &str = r#"{"h": [["0.3-0.4j"], ["-1.2"], ["2j"], ["0.6+0.8i"]]}"#;

fn number(text: &Json) -> Complex64 {
    text.as_str().unwrap().parse().unwrap()
}

#[test]
fn each_operation_is_that_of_complex_arithmetic() {
    let (a, z, i) = (Complex64::new(0.3, -1.2), Complex64::new(-0.7, 0.4), Complex64::i());
    let real = Complex64::from;
    let operands = [
        ("a", a),
        ("conj(z)", z.conj()),
        ("2.5", real(2.5)),
        ("1.5i", 1.5 * i),
        ("(-w)", -(a * z + 1.0)),
    ];
    let mut cases = Vec::new();
    for (left, x) in operands {
        for (right, y) in operands {
            let results = [("+", x + y), ("-", x - y), ("*", x * y), ("/", x / y)];
            cases.extend(results.map(|(sign, value)| (format!("{left} {sign} {right}"), value)));
        }
        cases.extend((1..=7).map(|n| (format!("{left}^{n}"), x.powi(n))));
        cases.push((format!("abs({left})^2"), real(x.norm_sqr())));
        let calls = [
            ("exp", x.exp()),
            ("conj", x.conj()),
            ("abs", real(x.norm())),
            ("abs2", real(x.norm_sqr())),
            ("re", real(x.re)),
            ("im", real(x.im)),
        ];
        cases.extend(calls.map(|(name, value)| (format!("{name}({left})"), value)));
    }
    let data = Data::new().with("a", Value::complex([], [(a.re, a.im)]));
    for (text, expected) in cases {
        for (part, expected) in [("re", expected.re), ("im", expected.im)] {
            let head = "param a complex\nvar z complex\nlet w = a*z + 1";
            let model = Model::parse("mine", &format!("{head}\nminimize {part}({text})")).unwrap();
            let printed = Model::parse("printed", &model.to_string()).unwrap();
            assert_eq!(printed.statements(), model.statements());
            let found = model.instance(&data).unwrap().objective(&[z.re, z.im]);
            assert!((found - expected).abs() < 1e-12, "{part}({text}) is {expected}, not {found}");
        }
    }
}

#[test]
fn a_complex_value_where_a_real_one_belongs_is_refused_at_its_place() {
    let long = vec!["z"; 40].join("*");
    for (line, column, cause) in [
        ("minimize conj(z)*z", 10, "the objective must be real"),
        ("constraint c: x <= 2*w", 20, "a constraint must be real"),
        ("constraint c: z == 1", 15, "a constraint must be real"),
        ("var y >= a", 10, "a bound must be real"),
        ("var y complex >= 0", 7, "has no range"),
        ("param p default 1i", 17, "`p` must be real"),
        ("let y = sqrt(z)", 14, "`sqrt` must be real"),
        ("let y = max(1, a)", 16, "`max` must be real"),
        ("let y = 2^z", 11, "an exponent must be real"),
        ("let y = z^0.5", 11, "a whole number"),
        ("assume a > 0", 8, "an assumption must be real"),
        ("root r: r == a", 14, "equation must be real"),
        ("solution x = a\nsolution z = a", 14, "`x` must be real"),
        ("claim c: z > 0", 10, "a claim must be real"),
        ("claim c: x increasing in a", 26, "the complex `a`"),
        ("let y = z_re", 9, "not declared"),
        ("var y complex\nvar y_im", 5, "also a part of `y`"),
        (&format!("let y = {long}"), 9, "too large"),
    ] {
        let objective = if line.starts_with("minimize") { "" } else { "minimize x" };
        let text = format!("{line}\nparam a complex\nvar z complex\nvar x\nlet w = z\n{objective}");
        let error = Model::parse("mine", &text).unwrap_err();
        assert!(error.message().contains(cause), "{error}");
        assert_eq!(error.place(), Some((1, column)), "{error}");
    }
}

#[test]
fn the_builder_and_the_typesetting_keep_the_declared_names() {
    let m = Builder::new("mine");
    let (a, z) = (m.param("a").default(m.imaginary_unit()).complex(), m.var("z").complex());
    m.minimize((z - a.conj()).abs2() + z.re() * z.im());
    let model = m.build().unwrap();
    let text =
        "param a complex default 1i\nvar z complex\nminimize abs2(z - conj(a)) + re(z)*im(z)\n";
    assert_eq!(model.to_string(), text);
    for part in [r"z \in \mathbb{C}", r"\lvert z - \overline{a}\rvert ^{2}", r"\operatorname{Im}"] {
        assert!(model.latex().contains(part), "{}", model.latex());
    }
}

#[test]
fn complex_data_and_results_go_by_their_declared_names() {
    let folder = Folder::new().with("near.air", NEAREST).with("filter.air", MATCHED_FILTER);
    folder.run("solve near.air --set a=1-3j").exits(0).prints("a = 1-3j").prints("0.5-1.5j");
    let by_formula = folder.run("solve near.air --set a=c*(1+1i) --set c=3 --json").object();
    assert_eq!(by_formula["variables"], serde_json::json!({"z": "0.75+0.75j"}));
    let filter = folder.run("solve filter.air --set h=1i,-1 --json").exits(0).object();
    assert_eq!(filter["variables"]["m"], serde_json::json!(["0+0.5j", "-0.5+0j"]));
    assert!(filter["phases"].is_null());

    folder.run("solve near.air").exits(2).says("no value for `a`; give");
    folder.run("solve near.air --set a=1,2i").exits(2).says("`param a`");
    folder
        .run("solve near.air --set a=1 --set c=1+2j")
        .exits(2)
        .says("`c` (from --set) is complex");
    folder.run("solve near.air --set a=1 --set c=2*a").exits(2).says("must be real");
    folder.run("solve near.air --set a=1 --set a_im=2").exits(2).says("so is its part");
}

#[test]
fn a_right_closed_form_agrees_and_a_lost_conjugate_is_found() {
    let slip = MATCHED_FILTER.replace("= h[n] /", "= conj(h[n]) /");
    let folder = Folder::new().with("right.air", MATCHED_FILTER).with("slip.air", slip);
    folder.run("check right.air --instances 20 --set N=3").exits(0);
    folder.run("prove right.air").exits(0);
    // On real channels the two are the same.
    folder.run("check slip.air --set h=1,-2").exits(0);
    let found = folder.run("check slip.air --instances 20 --set N=2 --json").exits(1).object();
    folder.run("check slip.air --instances 20 --set N=2").exits(1).prints("j)");
    let folder = folder.with("failing.json", found["counterexample"].to_string());
    folder.run("check slip.air --data failing.json").exits(1);
    folder.run("prove slip.air").exits(1).leads_with("refuted").prints("j)");
}

#[test]
fn a_certificate_holds_the_complex_model_and_no_other() {
    let folder = Folder::new().with("near.air", NEAREST);
    folder.run("prove near.air --certificate near.cert").exits(0);
    folder.run("replay near.cert --model near.air").exits(0);
    let certificate = folder.read("near.cert").unwrap();
    assert!(certificate.contains("| var z complex"));
    for wrong in ["z = conj(a) /", "z = re(a) /", "z = abs(a) /"] {
        let folder = Folder::new()
            .with("wrong.cert", certificate.replace("z = a /", wrong))
            .with("wrong.air", NEAREST.replace("z = a /", wrong));
        folder.run("replay wrong.cert").exits(1);
        folder.run("prove wrong.air").exits(1);
    }
}

#[test]
fn beamforming_with_one_antenna_is_sum_power() {
    let folder = Folder::new().with("h.json", ONE_ANTENNA);
    let scalar = run("solve sum-power --set h=0.5,1.2,2,1 --set P=3 --json").object();
    for solver in ["kkt", "argmin"] {
        let line = format!("solve beamforming --data h.json --set P=3 --solver {solver} --json");
        let found = folder.run(&line).exits(0).object();
        assert_near(&found["objective"], scalar["objective"].as_f64().unwrap(), 1e-8);
        assert_near(&scalar["variables"]["g"], number(&found["variables"]["m"][0]).norm(), 1e-5);
    }
}

#[test]
fn uniform_forcing_inverts_the_weakest_channel_or_matches_the_only_one() {
    let folder = Folder::new()
        .with("antenna.json", ONE_ANTENNA)
        .with("sensor.json", r#"{"h": [["1+1j", "-2j", 2]]}"#);
    for (file, optimum) in [("antenna", 4.0), ("sensor", 0.1)] {
        let found = folder.run(&format!("check uniform-forcing --data {file}.json --json"));
        for result in found.exits(0).object()["results"].as_array().unwrap() {
            assert_near(&result["objective"], optimum, 1e-7);
        }
    }
}

#[test]
fn a_channel_file_holds_a_sensor_in_each_row_and_an_antenna_in_each_column() {
    let folder = Folder::new()
        .with("h.csv", "1+1i,-2i\n0.5,1-1i\n-1,0.3+2i\n")
        .with("h.json", r#"{"h": [["1+1j", "-2j"], [0.5, "1-1j"], [-1, "0.3+2j"]]}"#);
    let solved =
        |flag: &str| folder.run(&format!("solve beamforming {flag} --json")).exits(0).object();
    assert_eq!(solved("--channels h.csv")["variables"], solved("--data h.json")["variables"]);
}

#[test]
fn an_optimum_at_another_phase_is_the_same_optimum() {
    let draw = "beamforming --fading rayleigh --set K=3 --set N=2";
    let found = run(&format!("solve {draw} --json")).exits(0).object();
    let turned = |name: &str, angle: f64| -> Vec<String> {
        let entries = found["variables"][name].as_array().unwrap().iter();
        entries.map(|it| (number(it) * Complex64::cis(angle)).to_string()).collect()
    };
    let check = |angles: [f64; 2]| {
        let point = serde_json::json!({"m": turned("m", angles[0]), "b": turned("b", angles[1])});
        let folder = Folder::new().with("point.json", point.to_string());
        folder.run(&format!("check {draw} --candidate point.json --json"))
    };
    assert!(check([1.0, 1.0]).exits(0).object()["distance"].as_f64().unwrap() < 1e-5);
    check([1.0, 1.1]).exits(1);
}

#[test]
fn local_optima_are_reported_as_such_and_are_no_disagreement() {
    let draw = "uniform-forcing --fading rayleigh --set K=8 --set N=3";
    run(&format!("solve {draw}")).exits(0).prints("A local optimum, best of");
    let checked = run(&format!("check {draw} --json")).object();
    assert_ne!(checked["verdict"], "disagree");
    // Slack constraints leave their sums without curvature, which the test of an optimum must bear.
    assert!(checked["results"].as_array().unwrap().iter().all(|it| it["status"] == "optimal"));
}

#[test]
fn a_simulation_solves_the_complex_draws_that_solve_is_given() {
    let flags = "beamforming --fading rayleigh --set K=3 --set N=2 --seed 5 --json";
    let objective =
        |draw: u8| run(&format!("solve {flags} --draw {draw}")).object()["objective"].as_f64();
    let mean = (1..=3).filter_map(objective).sum::<f64>() / 3.0;
    assert_near(&run(&format!("simulate {flags} --draws 3")).exits(0).object()["mean"], mean, 1e-7);
}
