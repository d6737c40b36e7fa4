//! How numbers and text are spelt.

use aircomp_channels::read_cells;

use crate::*;

#[test]
fn thousands_marks_are_read_where_they_can_mean_nothing_else() {
    assert_all_read(
        &[
            ("\"1,234.5\",0.5", "with thousands marks"),
            ("gain\n1,234.5\n0.5", "with thousands marks"),
            ("1.234,5;0,5", "decimal commas and thousands marks"),
            ("1 234,5\t0,5", "thousands marks"),
            ("1\u{a0}234,5 0,5", "thousands marks"),
            ("gain\n1\u{202f}234,5\n0,5", "thousands marks"),
            ("1'234.5;0.5", "thousands marks"),
        ],
        &[&[1234.5, 0.5]],
    );
    assert_all_refused(&[
        ("1.234;0,5", "column 2: `0,5` has another decimal mark"),
        ("1,234.5;0,5", "column 2: `0,5` has another decimal mark"),
        ("2.5;3.5\n0.5;12,34.5", "`12,34.5` is not a number"),
        ("0.5;100 200", "`100 200` is not a number"),
    ]);
}

#[test]
fn typeset_signs_and_spaces_are_read() {
    assert_all_read(
        &[
            ("−0.5,2.5e−1", "K = 2"),
            ("–0.5\u{a0},\u{a0}0.25", "K = 2"),
            ("0.5\u{a0}0.25", "K = 2"),
            ("０．５\n0.25", "K = 2"),
            ("5.0D-01 2.5D-01", "K = 2"),
            ("0.0 − 0.5i 0.25", "K = 2"),
            ("0.5\n\u{feff}0.25\n\x1A", "K = 2"),
        ],
        &[&[0.5, 0.25]],
    );
}

#[test]
fn tabs_that_only_align_are_spaces_but_an_empty_cell_is_missing() {
    let table: &[&[f64]] = &[&[0.5, 0.25], &[0.125, 1.5]];
    assert_all_read(
        &[("0.5\t\t0.25\n0.125\t1.5", "K = 2"), ("0.5 0.25\n0.125\t1.5", "K = 2")],
        table,
    );
    assert_all_refused(&[
        ("0.1\t0.2\t\n\t0.3\t0.4", "line 1, column 3: the cell is empty"),
        ("0.1\t0.2\t0.3\n0.3\t\t0.4", "line 2, column 2: the cell is empty"),
        ("gain\n0.1\n\"\"\n0.4", "line 3, column 1: the cell is empty"),
    ]);
}

#[test]
fn text_cut_within_a_wide_character_is_refused() {
    let bytes: Vec<_> = "\u{feff}0.5\n0.25".encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert!(refusal(&bytes[..bytes.len() - 1]).contains("not valid UTF-16"));
}

#[test]
fn cells_come_trimmed_and_with_decimal_points() {
    let cells = read_cells("d", b"# values\nh; 0,2 ;1.234,5;\n\nP;10 mW\n", None).unwrap();
    assert_eq!(cells, [vec!["h", "0.2", "1234.5"], vec!["P", "10 mW"]]);
    let cells = read_cells("d", b"h,0.2,0.5\nP,10\n", None).unwrap();
    assert_eq!(cells, [vec!["h", "0.2", "0.5"], vec!["P", "10"]]);
}
