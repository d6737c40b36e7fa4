//! JSON and TOML.

use crate::*;

const TABLE: [[f64; 3]; 2] = [[0.1, 0.2, 0.4], [0.7, 0.5, 0.6]];

#[test]
fn a_table_is_recognised_by_its_content() {
    for file in [
        "[[0.1, 0.2, 0.4], [0.7, 0.5, 0.6]]",
        "\u{feff}\n [[0.1, 0.2, 0.4],\r\n [0.7, 0.5, \"0.6\"]]\r\n",
        "[0.1, 0.2, 0.4]\n[0.7, 0.5, 0.6]\n",
        "{\"h\": [0.1, 0.2, 0.4]}\n{\"h\": [0.7, 0.5, 0.6]}\n",
        "# hall B\nday = 2024-01-02\n[run]\nh = [\n  [0.1, 0.2, 0.4],\n  [0.7, 0.5, 0.6],\n]\n",
        "[[run]]\nh = [0.1, 0.2, 0.4]\n[[run]]\nh = [0.7, 0.5, 0.6]\n",
    ] {
        assert_eq!(gains(file, ""), TABLE, "{file}");
    }
}

#[test]
fn a_long_document_is_recognised_by_its_start() {
    for start in ["", "h = "] {
        let file = format!("{start}[{}[1.5e-1, 0.25]]", "[1.5e-1, 0.25],\n".repeat(1000));
        assert_eq!(gains(file, ""), [[0.15, 0.25]; 1001]);
    }
}

#[test]
fn text_under_a_bracket_or_a_setting_stays_text() {
    for (title, rows) in
        [("[1] Hall B", 3), ("[1] Hall B", 2000), ("[Data]", 3), ("Range = [1, 2]", 2000)]
    {
        let file = format!("{title}\ngain\n{}", "0.5\n".repeat(rows));
        assert_eq!(read(file, "").and_then(amplitudes).unwrap(), [vec![0.5; rows]], "{title}");
    }
}

#[test]
fn a_list_that_is_cut_short_is_not_read_as_lines_of_text() {
    assert_refused("[\n0.1,\n0.2,\n", "", "bad JSON");
    assert_refused("[\n0.1,\n0.2,\n0.", "", "bad JSON");
    assert_refused("h = [\n0.1,\n0.2,\n", "", "bad TOML");
}

#[test]
fn the_name_decides_where_the_content_is_broken() {
    let refusal =
        |name, text: &str| read_bytes(name, text.as_bytes(), &options("")).unwrap_err().to_string();
    assert!(
        refusal("g.JSON", "[0.1,\n 0.2 0.3]").starts_with("g.JSON, line 2, column 6: bad JSON")
    );
    assert!(refusal("g.toml", "P = 1\nh = 0.2 0.3").starts_with("g.toml, line 2, column"));
}

#[test]
fn what_is_no_gain_is_refused_with_its_place() {
    assert_refused("[0.1, NaN]", "", "g, line 1, column 7: `NaN` is not a finite number");
    assert_refused(r#"{"h": [0.1, null]}"#, "", "`h(2) = NaN` is not a finite number");
    assert_refused("h = [0.1, inf]", "", "`h(2) = inf` is not a finite number");
    assert_refused(r#"[0.1, "0,2"]"#, "", "a list with `0,2` as entry 2");
    assert_refused("[0.1, true]", "", "a list with `true` as entry 2");
    assert_refused(r#"{"h": [0.1], "h": [0.2]}"#, "", "`h` is given twice");
}

#[test]
fn nesting_without_end_is_refused() {
    assert_refused(format!("{{\"h\": {}", "[".repeat(100_000)), "", "recursion limit");
    for toml in [format!("h = {}", "[".repeat(100_000)), format!("{}h = 1", "a.".repeat(100_000))] {
        let error = read_bytes("g.toml", format!("P = 1\n{toml}").as_bytes(), &options(""));
        assert!(error.unwrap_err().to_string().contains("bad TOML"));
    }
}

#[test]
fn a_table_from_pandas_keeps_its_rows() {
    for file in [
        r#"[{"0":0.1,"1":0.2,"2":0.4},{"0":0.7,"1":0.5,"2":0.6}]"#,
        r#"{"columns":[0,1,2],"index":[0,1],"data":[[0.1,0.2,0.4],[0.7,0.5,0.6]]}"#,
    ] {
        assert_eq!(gains(file, ""), TABLE, "{file}");
    }
}

#[test]
fn numbered_lists_are_columns_with_a_warning_that_they_may_be_rows() {
    let columns = r#"{"0":{"0":0.1,"1":0.7},"1":{"0":0.2,"1":0.5},"2":{"0":0.4,"1":0.6}}"#;
    assert_warned(columns, "", "if they are rows, use --transpose");
    assert_eq!(read(columns, "").and_then(amplitudes).unwrap(), TABLE);
    assert_eq!(gains(r#"{"0":[0.1,0.2,0.4],"1":[0.7,0.5,0.6]}"#, "--transpose"), TABLE);
}

#[test]
fn a_column_from_pandas_keeps_its_unit_and_loses_its_ids() {
    for file in [
        r#"{"id":{"3":1,"7":2},"power":{"3":0.25,"7":4.0}}"#,
        r#"{"0":{"id":1,"power":0.25},"1":{"id":2,"power":4.0}}"#,
        r#"[{"id":1,"site":"A","power":0.25},{"id":2,"site":"B","power":4.0}]"#,
        r#"{"columns":["id","power"],"index":[0,1],"data":[[1,0.25],[2,4.0]]}"#,
        r#"{"name":"power","index":[0,1],"data":[0.25,4.0]}"#,
    ] {
        assert_eq!(gains(file, ""), [[0.5, 2.0]], "{file}");
    }
}
