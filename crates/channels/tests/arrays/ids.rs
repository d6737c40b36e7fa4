//! Ids are not read as gains.

use crate::*;

#[test]
fn a_column_of_ids_is_refused_with_the_columns_to_read() {
    for (file, column, rest) in [
        ("[[1, 0.3], [2, 0.5]]", 1, "2"),
        ("[[1, 60, 72], [2, 71, 64], [3, 65, 80]]", 1, "2:3"),
        ("[[101, 3], [102, 1], [103, 7], [104, 2]]", 1, "2"),
        ("[[7, 0.3], [7, 0.5], [9, 0.2], [9, 0.8]]", 1, "2"),
        ("[[1, 10, 0.3], [2, 25, 0.5], [3, 40, 0.2], [4, 15, 0.8]]", 1, "3"),
        ("[[0.3, 0.1, 0], [0.5, 0.9, 1], [0.2, 0.4, 2]]", 3, "1:2"),
    ] {
        let words = format!(
            "column {column} looks like an id or a distance, not like gains; \
             leave it out with --column {rest},"
        );
        assert_refused(file, "", &words);
    }
}

#[test]
fn ids_are_left_out_or_read_as_the_refusal_says() {
    let file = "[[1, 2, 3], [0.3, 0.5, 0.2]]";
    assert_refused(file, "", "leave it out with --slice 2:end,:, or read it with --slice 1:end,:");
    assert_eq!(gains(file, "--slice 2:end,:"), [[0.3, 0.5, 0.2]]);
    assert_eq!(gains(file, "--slice 1:end,:"), [[1.0, 2.0, 3.0], [0.3, 0.5, 0.2]]);
    assert_eq!(gains("[[1, 0.3], [2, 0.5]]", "--column 2"), [[0.3, 0.5]]);
    assert_eq!(gains("[[1, 0.3], [2, 0.5]]", "--column 1:2"), [[1.0, 0.3], [2.0, 0.5]]);
}

#[test]
fn a_row_of_distances_is_refused_where_it_would_spoil_every_instance() {
    let file = "[[10, 25, 40], [0.3, 0.5, 0.2]]";
    assert_refused(file, "--transpose", "row 1 looks like ids");
    assert_refused(file, "--table", "row 1 looks like ids");
    assert_warned(file, "", "row 1 looks like ids");
}

#[test]
fn numbers_that_may_have_been_typed_get_only_a_warning() {
    assert_warned("[[1, 2, 3, 4, 5], [2, 0, 0, 0, 0], [3, 0, 0, 0, 0]]", "", "looks like");
    let times = "[[0.1, 0.7], [0.2, 0.3], [0.3, 0.9], [0.4, 0.2], [0.5, 0.6]]";
    assert_warned(times, "", "column 1 looks like");
}

#[test]
fn a_list_named_as_an_id_or_an_axis_is_read_only_if_asked_for() {
    for name in ["id", "sensorId", "node_index", "k", "distance_m", "time"] {
        assert_eq!(gains(format!(r#"{{"{name}": [4, 9], "G": [0.3, 0.5]}}"#), ""), [[0.3, 0.5]]);
        let alone = format!(r#"{{"{name}": [4, 9], "note": "hall B"}}"#);
        assert_refused(format!(r#"{{"{name}": [4, 9]}}"#), "", "holds only ids");
        assert_refused(&alone, "", "--array");
        assert_warned(&alone, &format!("--array {name}"), "named like an id");
    }
}

#[test]
fn a_name_that_only_resembles_an_id_still_leaves_a_choice() {
    for other in [
        r#""grid": [0.1, 0.2]"#,
        r#""freq_response": [0.1, 0.2]"#,
        r#""N": [[0.1, 0.2], [0.4, 0.3]]"#,
    ] {
        assert_refused(format!(r#"{{{other}, "G": [0.3, 0.5]}}"#), "", "--array");
    }
}
