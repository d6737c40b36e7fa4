//! A unit is not converted in silence for a model that wants the number as it was written.

use crate::support::{Folder, run};

const WATER: &str = "index k = 1..K\nparam h[k] > 0\nparam P > 0 default 1\nvar p[k] >= 0\n\
                     maximize sum(k, log(1 + h[k]*p[k]))\nconstraint budget: sum(k, p[k]) <= P\n";

fn limited_by(name: &str, lines: &str) -> Folder {
    Folder::new().with("m.air", format!("param {name}\nvar x >= 0\nmaximize x\n{lines}\n"))
}

#[test]
fn a_level_for_a_model_that_converts_it_itself_gets_a_warning() {
    for (name, lines) in [
        ("PdBm", "constraint c: x <= 10^((PdBm - 30)/10)"),
        ("L", "let bels = L/10\nconstraint c: x <= 10^bels"),
        ("L", "param P default exp(L*log(10)/10)\nconstraint c: x <= P"),
        ("snr_db", "constraint c: x <= snr_db"),
        ("P_mW", "constraint c: x <= P_mW"),
    ] {
        let folder = limited_by(name, lines).with("d.json", format!(r#"{{"{name}": "20dBm"}}"#));
        let warning = format!("`{name}` was converted to");
        for line in [
            format!("solve m.air --set {name}=20dBm"),
            format!("solve m.air --set {name}=100mW --json"),
            format!("sweep m.air --over {name}=0dB:10dB:2"),
            "solve m.air --data d.json".to_owned(),
        ] {
            folder.run(&line).exits(0).says(&warning).says("with no unit");
        }
        assert_eq!(folder.run(&format!("solve m.air --set {name}=20")).exits(0).err, "");
    }
}

#[test]
fn a_level_for_a_linear_parameter_gets_none() {
    for lines in ["constraint c: x <= exp(-1/P)", "constraint c: x <= 10^(log(P)/2)"] {
        assert_eq!(limited_by("P", lines).run("solve m.air --set P=20dBm").exits(0).err, "");
    }
    assert_eq!(run("solve channel-inversion --set h=-3dB,-6dB").exits(0).err, "");
}

#[test]
fn the_root_of_a_gain_in_decibels_is_not_taken_in_silence() {
    let folder = Folder::new()
        .with("water.air", WATER)
        .with("squared.air", WATER.replace("h[k]*p", "h[k]^2*p"))
        .with("d.toml", "h = [\"10dB\", \"20dB\"]")
        .with("d.csv", "h\n10dB\n20dB\n")
        .with("h.csv", "gain_db\n10\n13\n");
    let (said, warned) = ("h is the amplitude: the root of the power gain", "never squares it");
    for data in ["--set h=10dB,20dB", "--data d.toml", "--data d.csv"] {
        folder.run(&format!("solve water.air {data}")).exits(0).prints(said).says(warned);
        assert_eq!(folder.run(&format!("solve squared.air {data}")).prints(said).err, "");
    }
    folder.run("sweep water.air --set K=1 --over h=0dB:10dB:2").prints(said).says(warned);
    folder.run("solve water.air --channels h.csv").says(warned).says("--as amplitude");
    let plain = folder.run("solve water.air --set h=10,20").exits(0);
    assert!(!plain.out.contains(said) && plain.err.is_empty());
}
