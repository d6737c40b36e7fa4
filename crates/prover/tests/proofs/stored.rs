//! The certificates that are kept in the repository.

use std::fs;
use std::path::Path;
use std::process::Command;

use aircomp_kernel::replay;
use aircomp_policies::catalogue;

use crate::builtin;

/// These stand for the files that users have saved, so they are never regenerated.
pub const FORMAT_1: [(&str, &str); 3] = [
    ("sum-power", include_str!("format-1/sum-power.cert")),
    ("min-power", include_str!("format-1/min-power.cert")),
    ("peak-power", include_str!("format-1/peak-power.cert")),
];
const RENEW: &str = "run `aircomp prove MODEL --certificate proofs`";

/// The name and text of each certificate in `proofs/`.
pub fn current() -> Vec<(String, String)> {
    certificates_in("../../proofs")
}

fn certificates_in(folder: &str) -> Vec<(String, String)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let named = |path: &Path| path.file_stem().unwrap().to_str().unwrap().to_owned();
    let mut all: Vec<_> = paths
        .filter(|path| path.extension().is_some_and(|end| end == "cert"))
        .map(|path| (named(&path), fs::read_to_string(path).unwrap()))
        .collect();
    all.sort();
    all
}

#[test]
fn every_built_in_closed_form_has_a_certificate() {
    let solved = catalogue().iter().filter(|it| it.model().has_closed_form());
    let mut wanted: Vec<_> = solved.map(|it| it.name()).collect();
    wanted.sort_unstable();
    assert_eq!(current().iter().map(|(name, _)| name).collect::<Vec<_>>(), wanted, "{RENEW}");
}

#[test]
fn each_certificate_proves_todays_model() {
    for (name, text) in current() {
        let theorem = replay(&text).unwrap_or_else(|error| panic!("{name}: {error}"));
        assert!(theorem.is_about(&builtin(&name)), "{name} has changed: {RENEW}");
    }
}

#[test]
fn certificates_of_format_1_still_replay() {
    for (name, text) in FORMAT_1 {
        assert!(text.starts_with("aircomp certificate 1"));
        let theorem = replay(text).unwrap_or_else(|error| panic!("{name}: {error}"));
        assert_eq!(theorem.obligations()[..5], ["defined", "feasible", "value", "kkt", "global"]);
    }
}

#[test]
fn saved_proofs_of_trends_under_closed_hypotheses_and_of_complex_claims_still_replay() {
    let all = certificates_in("tests/proofs/format-1/sound");
    assert!(all.len() >= 20);
    for (name, text) in all {
        replay(&text).unwrap_or_else(|error| panic!("{name}: {error}"));
    }
}

#[test]
fn saved_proofs_that_rest_on_a_pin_or_on_an_undefined_part_are_rejected() {
    for (folder, reason) in [("pinned", "the trend is empty"), ("undefined", "is not known that")] {
        let all = certificates_in(&format!("tests/proofs/format-1/{folder}"));
        assert!(all.len() >= 8);
        for (name, text) in all {
            let error = replay(&text).err().unwrap_or_else(|| panic!("{name} is accepted"));
            assert!(error.to_string().contains(reason), "{name}: {error}");
        }
    }
}

#[test]
fn the_kernel_depends_on_neither_egg_nor_the_prover() {
    let searchers_under = |package: &str| {
        let output = Command::new(env!("CARGO"))
            .args(["tree", "--offline", "--all-features", "--edges=no-dev", "--prefix=none"])
            .args(["--package", package])
            .output()
            .unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        let tree = String::from_utf8(output.stdout).unwrap();
        ["egg ", "aircomp-prover "].map(|name| tree.lines().any(|line| line.starts_with(name)))
    };
    assert_eq!(searchers_under("aircomp-kernel"), [false, false]);
    assert_eq!(searchers_under("aircomp-prover"), [true, true]);
}
