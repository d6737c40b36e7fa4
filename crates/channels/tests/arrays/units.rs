//! What the numbers of an array are.

use crate::*;

#[test]
fn the_name_of_an_array_gives_its_unit() {
    for file in [
        r#"{"power": [0.01, 1]}"#,
        r#"{"run": {"gain_dB": [-20, 0]}}"#,
        r#"{"pathLossDb": [20, 0]}"#,
        r#"{"h_db": [-20, 0], "unit": "dB"}"#,
    ] {
        assert_eq!(gains(file, ""), [[0.1, 1.0]], "{file}");
    }
    assert_eq!(gains(r#"{"power": [[0.01, 1], [4]]}"#, "--array power{1}"), [[0.1, 1.0]]);
}

#[test]
fn a_name_that_only_hints_at_decibels_needs_the_flag() {
    for name in ["pathloss", "H_10dB"] {
        let file = format!(r#"{{"{name}": [20, 0]}}"#);
        assert_refused(&file, "", "may or may not be in dB");
        assert_eq!(gains(&file, "--as loss-db"), [[0.1, 1.0]]);
    }
}

#[test]
fn a_sign_of_another_unit_gets_a_warning() {
    assert_warned(r#"{"rssi": [-60, -70]}"#, "", "`rssi` is a received level");
    assert_warned(r#"{"power": [0.3, 0.5]}"#, "--as amplitude", "overrides the unit in the name");
    assert_warned(r#"{"power": {"h": [0.3, 0.5]}}"#, "", "use --as power");
    assert_warned(r#"{"h": [0.3, 0.5], "units": "power"}"#, "", "use --as power");
    assert_warned("[-60, -70]", "", "look like gains in dB");
}

#[test]
fn a_number_that_the_unit_rules_out_is_refused() {
    assert_refused("[0.3, -0.5]", "--as power", "`entry (2) = -0.5` is negative");
    assert_refused(r#"["1+2i"]"#, "--as db", "is complex");
}
