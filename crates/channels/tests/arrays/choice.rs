//! Which of a file's arrays holds the gains.

use aircomp_channels::Complex64;

use crate::*;

#[test]
fn the_only_array_beside_settings_is_read() {
    let file = mat(&[("P", &[], &[10.0]), ("H", &[1, 2], &[0.3, 0.5])]);
    assert_eq!(gains(&file, ""), [[0.3, 0.5]]);
    assert_eq!(
        read(&file, "").unwrap().description(),
        "g: 1 instance of K = 2, from `H` (1 × 2 numbers), as amplitudes (by default)"
    );
}

#[test]
fn h_wins_and_the_arrays_passed_over_are_named() {
    let file = r#"{"b": [0.1, 0.2], "h": [0.3, 0.5], "P": 10}"#;
    assert_eq!(gains(file, ""), [[0.3, 0.5]]);
    assert!(read(file, "").unwrap().description().ends_with("; skipped `b`"));
}

#[test]
fn several_arrays_are_listed_with_the_flag_that_picks() {
    let file = mat(&[("P", &[], &[10.0]), ("A", &[2], &[0.1, 0.2]), ("B", &[2], &[0.3, 0.5])]);
    let all = "holds `A` (2 × 1 numbers), `B` (2 × 1 numbers), `P` (one number)";
    assert_refused(&file, "", &format!("g: {all}; pick the gains with --array"));
    assert_refused(&file, "--array C", &format!("g: has no `C`; it {all}"));
    assert_eq!(gains(&file, "--array B"), [[0.3, 0.5]]);
}

#[test]
fn another_array_never_stands_in_for_an_h_that_is_no_array() {
    for h in ["0.5", "[]", r#""0.3,0.5""#, r#"{"a": 0.3, "b": 0.5}"#, "[[0.3], [0.5, 0.7]]"] {
        assert_refused(format!(r#"{{"h": {h}, "x": [0.1, 0.2]}}"#), "", "--array");
    }
    assert_refused(r#"{"h": [], "P": 10}"#, "", "`h` is empty");
}

#[test]
fn one_number_of_a_series_is_not_read_as_all_of_it() {
    assert_refused(r#"[{"h": 0.5}, {"h": "lost"}]"#, "", "`h{1}` (one number), `h{2}` (text)");
    assert_refused(r#"[{"h": 0.5}, {"note": "lost"}]"#, "", "--array");
}

#[test]
fn lists_of_unlike_lengths_are_picked_as_cells() {
    let file = r#"{"H": [[0.1, 0.2], [0.3, 0.4, 0.5]]}"#;
    assert_refused(file, "", "`H{1}` (2 numbers), `H{2}` (3 numbers)");
    assert_refused(file, "--array H{:}", "entry 2 is 3 numbers");
    assert_eq!(gains(file, "--array H{2}"), [[0.3, 0.4, 0.5]]);
}

#[test]
fn column_picks_named_lists_as_a_table() {
    let file = r#"{"id": [1, 2], "h1": [0.1, 0.2], "h2": [0.3, 0.4], "x": [0.5], "h_db": [0, 1]}"#;
    assert_refused(file, "", "--column h1,h2,…");
    assert_eq!(gains(file, "--column h1,h2"), [[0.1, 0.3], [0.2, 0.4]]);
    assert_eq!(gains(file, "--column h2"), [[0.3, 0.4]]);
    assert_refused(file, "--column h1,x", "one length and one unit");
    assert_refused(file, "--column h1,h_db", "one length and one unit");
    assert_refused(file, "--column h3", "has no column `h3`");
}

#[test]
fn real_and_imaginary_parts_are_joined() {
    for (file, flags) in [
        (r#"{"H_re": [3, 0], "H_im": [4, -1]}"#, ""),
        (r#"{"H_re": [3, 0], "H_im": [4, -1]}"#, "--column H_re,H_im"),
        (r#"{"h": {"real": [3, 0], "imag": [4, -1]}}"#, "--array h"),
        (r#"[{"re": 3, "im": 4}, {"re": 0, "im": -1}]"#, ""),
        (r#"[{"h": {"imag": 4, "real": 3}}, {"h": {"imag": -1, "real": 0}}]"#, ""),
        (r#"["3+4i", "-1j"]"#, ""),
    ] {
        let instance = read(file, flags).unwrap().next().unwrap().unwrap();
        let expected = [Complex64::new(3.0, 4.0), Complex64::new(0.0, -1.0)];
        assert_eq!(instance.channels().coefficients(), expected, "{file}");
    }
}

#[test]
fn one_part_is_read_alone_if_it_is_asked_for() {
    assert_eq!(gains(r#"{"H_re": [3, 1], "H_im": [4, 2]}"#, "--array H_im"), [[4.0, 2.0]]);
}

#[test]
fn pairs_that_may_be_complex_numbers_get_a_warning() {
    let file = "[[0.3, -0.4], [-0.1, 0.2], [0.5, 0.7]]";
    assert_warned(file, "", "real and imaginary parts");
    assert_eq!(gains(file, "--column 1:2").len(), 3);
}

#[test]
fn a_file_without_gains_says_what_it_holds() {
    assert_refused(mat(&[]), "", "g: the MATLAB MAT file holds no variables");
    assert_refused(mat(&[("H", &[0, 3], &[])]), "", "g: `H` is empty");
    assert_refused(r#"{"h": "none"}"#, "", "g: `h` is text, not numbers");
    assert_refused("[]", "", "holds no numbers");
    assert_refused(b"\x80\x04N.", "", "g: is a Python pickle, which is never loaded");
}
