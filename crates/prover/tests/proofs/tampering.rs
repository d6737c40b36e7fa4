//! The kernel rejects a changed certificate, unless what is left is a true and whole proof.

use aircomp_kernel::replay;

use crate::changes::{Change, each_line, is_statement, is_step, slips};
use crate::stored::{FORMAT_1, current};

/// The changes that leave a valid proof. Each names the models for which it does, and a part of the
/// line as it is after the change, in which `$` is the line's end.
const VALID: [(&[&str], &str); 13] = [
    // The factor before these is mu[k], a multiple of on[k] - 1, and on[k]*(on[k] - 1) = 0.
    (&["peak-power"], "any_b[k] + on[k] / (r*h[k]))^2"),
    (&["peak-power"], "any_b[k] - on[k] * (r*h[k]))^2"),
    (&["peak-power"], "any_b[k] - on[k] / (r/h[k]))^2"),
    (&["peak-power"], "any_b[k] - on[k] / (sigma2*h[k]))^2"),
    // (-g, -b) is as good as (g, b), so the bound only picks one of two optima.
    (EVERY, "| var g$"),
    (EVERY, "| var g >= -1"),
    // Without noise the budget does not bind, and the formula is one of many optima.
    (&["imperfect-csi"], "| param sigma2 >= 0 "),
    // At M = 0 the sum is K, which exceeds eps, so the range gains no root.
    (&["min-power"], "| root M >= 0:"),
    // Negating h negates b, and leaves the rest as it is.
    (PAPER, "| param h[k] < 0"),
    // The optimum meets the constraint with equality, so it stays the best of fewer points.
    (&["sum-power"], "| constraint power: sum(k, b[k]^2) == P$"),
    (&["min-power"], "| constraint error: sum(k, (g*h[k]*b[k] - 1)^2) + sigma2*g^2 == eps$"),
    // This is weaker than what was proved.
    (&["sum-power"], "| claim better_than_silence: objective <= K$"),
    // A trend need not be strict, and sigma2 is constant.
    (&["sum-power"], "| claim error_falls_with_power: sigma2 decreasing in P$"),
];
const EVERY: &[&str] =
    &["sum-power", "min-power", "peak-power", "interference", "imperfect-csi", "channel-inversion"];
const PAPER: &[&str] = &["sum-power", "min-power"];

/// A certificate's model and text.
type Named = (String, String);

fn frozen() -> Vec<Named> {
    FORMAT_1.map(|(name, text)| (name.to_owned(), text.to_owned())).into()
}

/// The frozen certificates, and those of today that differ from them. Tests that turn on the very
/// words of a step take the frozen ones alone.
fn all() -> Vec<Named> {
    frozen().into_iter().chain(current().into_iter().filter(|it| !frozen().contains(it))).collect()
}

fn is_valid(name: &str, Change { old, new, .. }: &Change) -> bool {
    // A theorem is about all data in range, so a default has no part in it.
    let range = |line: &str| line.split_once(" default ").map(|it| it.0.to_owned());
    let is_listed = |(models, part): &(&[&str], &str)| {
        models.contains(&name) && format!("{new}$").contains(part)
    };
    (range(old).is_some() && range(old) == range(new)) || VALID.iter().any(is_listed)
}

/// The kernel accepts exactly the valid changes, among `least` or more, and none of those to the
/// model passes for a proof of the original.
#[track_caller]
fn assert_rejected(certificates: &[Named], least: usize, changes: impl Fn(&str) -> Vec<Change>) {
    let (mut tried, mut valid, mut wrong) = (0, 0, String::new());
    for (name, text) in certificates {
        // Taking a text apart and joining it again must not be what spoils it.
        let original = replay(&each_line(text, |line| vec![line.to_owned()])[0].text).unwrap();
        for change in changes(text) {
            let (Change { old, new, text }, is_valid) = (&change, is_valid(name, &change));
            match replay(text) {
                Ok(theorem) if is_valid => {
                    assert_eq!(theorem.is_about(original.model()), is_step(old), "{new}");
                    valid += 1;
                }
                Err(_) if !is_valid => {}
                Ok(_) => wrong += &format!("{name} is accepted:\n- {old}\n+ {new}\n"),
                Err(error) => wrong += &format!("{name} is listed as valid:\n+ {new}\n{error}\n"),
            }
            tried += 1;
        }
    }
    println!("{valid} of {tried} changes leave a valid proof");
    assert!(wrong.is_empty(), "{wrong}");
    assert!(tried >= least, "only {tried} changes were tried");
}

fn when(condition: bool, lines: impl IntoIterator<Item = String>) -> Vec<String> {
    lines.into_iter().filter(|_| condition).collect()
}

#[test]
fn no_step_can_be_deleted() {
    let deleted = |text: &str| each_line(text, |line| when(is_step(line), [String::new()]));
    assert_rejected(&all(), 80, deleted);
}

#[test]
fn no_obligation_can_be_left_out() {
    let without_each_block = |text: &str| {
        let lines: Vec<_> = text.lines().collect();
        let without = |at: usize| {
            let end = (at..).find(|&end| lines[end] == "qed").unwrap();
            let text = [&lines[..at], &lines[end + 1..]].concat().join("\n");
            Change { old: lines[at].to_owned(), new: String::new(), text }
        };
        let opens = |at: &usize| ["show ", "root "].iter().any(|it| lines[*at].starts_with(it));
        (0..lines.len()).filter(opens).map(without).collect()
    };
    assert_rejected(&all(), 21, without_each_block);
}

#[test]
fn no_multiplier_can_be_scaled() {
    let scalings = |line: &str| {
        let parts = line.split_once(" = ").filter(|_| line.starts_with("multiplier "));
        let factors = ["2", "0.5", "0", "-1", "1 + 1e-20", "K"];
        let scaled = |(limit, value)| factors.map(|it| format!("{limit} = ({it})*({value})"));
        parts.into_iter().flat_map(scaled).collect()
    };
    assert_rejected(&all(), 18, |text| each_line(text, scalings));
}

#[test]
fn no_number_sign_or_name_of_a_step_can_be_changed() {
    let changed = |text: &str| each_line(text, |line| when(is_step(line), slips(line, text)));
    assert_rejected(&frozen(), 1000, changed);
}

#[test]
fn no_side_condition_can_be_dropped_or_weakened() {
    let weakenings = |line: &str| match line.split(' ').nth(1).unwrap_or_default() {
        "assume" => {
            vec![String::new(), line.replace(" < ", " <= "), line.replace(" < ", " < 1e-20 + ")]
        }
        "param" | "var" | "root" if is_statement(line) => ["", " >= 0", " > -1e-20"]
            .map(|weaker| line.replacen(" > 0", weaker, 1))
            .into_iter()
            .chain(["", " >= -1e-20"].map(|weaker| line.replacen(" >= 0", weaker, 1)))
            .filter(|it| it != line)
            .collect(),
        _ => when(line.starts_with("given "), [String::new()]),
    };
    assert_rejected(&all(), 40, |text| each_line(text, weakenings));
}

#[test]
fn no_statement_of_the_model_can_be_changed() {
    let changed = |text: &str| {
        let deleted = || [String::new()].into_iter();
        each_line(text, |line| when(is_statement(line), deleted().chain(slips(line, text))))
    };
    assert_rejected(&frozen(), 400, changed);
}
