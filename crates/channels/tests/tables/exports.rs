//! Tables as pandas, R, NumPy and instruments write them.

use crate::*;

const LIST: &[&[f64]] = &[&[0.5, 2.0, 0.25]];

/// Each text is read with a warning that holds the words beside it.
#[track_caller]
fn assert_all_warned(cases: &[(&str, &str)]) {
    for (text, words) in cases {
        let file = read(text).unwrap();
        assert!(file.warnings().iter().any(|it| it.contains(words)), "{text:?}: {file:?}");
    }
}

fn read_column(text: &str, column: &str) -> Result<ChannelFile, ReadError> {
    let mut options = ReadOptions::default();
    options.columns = Some(column.parse().unwrap());
    read_bytes("g", text.as_bytes(), &options)
}

#[test]
fn a_long_table_is_not_one_instance_unless_it_is_asked_for() {
    let long = "trial,sensor,gain\n1,S1,0.5\n1,S2,2\n2,S1,0.25\n2,S2,3";
    assert_all_refused(&[
        (long, "column 2 `sensor` repeats `S1`"),
        ("id,run,gain\n1,1,0.5\n2,1,2\n3,2,0.25\n4,2,3", "column 2 `run` repeats `1`"),
        ("time,ID,re,im\n1,7,0.5,1\n2,7,2,1", "--column 3,4"),
    ]);
    let picked = read_column(long, "gain").unwrap();
    assert!(picked.warnings()[0].contains("several instances"), "{picked:?}");
    assert_all_read(
        &[
            ("trial,sensor,gain\n1,1,0.5\n1,2,2\n1,3,0.25", "K = 3"),
            ("id,device,gain\n1,phone,0.5\n2,phone,2\n3,laptop,0.25", "K = 3"),
        ],
        LIST,
    );
}

#[test]
fn a_row_of_sensor_numbers_is_a_header() {
    for ids in ["1,2,3", "101,104,110", "1.0e+00,2.0e+00,3.0e+00"] {
        let file = read(format!("{ids}\n0.5,1.5,0.25")).unwrap();
        assert!(file.warnings()[0].contains("taken for a header"), "{file:?}");
        assert_eq!(amplitudes(file), [[0.5, 1.5, 0.25]]);
    }
    assert_all_read(&[("trial,101,104,110\n1,0.5,1.5,0.25", "K = 3")], &[&[0.5, 1.5, 0.25]]);
    assert_all_read(&[("2,3,4\n0.5,2,0.25", "2 instances")], &[&[2.0, 3.0, 4.0], LIST[0]]);
}

#[test]
fn the_names_of_rows_need_no_heading() {
    assert_all_read(
        &[
            ("\"x\"\n\"1\" 0.5\n\"2\" 2\n\"3\" 0.25", "column 2 `x`"),
            ("\"id\",\"power\"\n\"a\",7,0.25\n\"b\",8,4\n\"c\",9,0.0625", "power gains"),
            ("   gain\n0  0.50\n1  2.00\n2  0.25", "column 2 `gain`"),
            ("site,gain,\nA,0.5,0\nB,2,1\nC,0.25,2", "column 2 `gain`"),
            (" 0\n0 0.5\n1 2\n2 0.25", "column 2"),
        ],
        LIST,
    );
    assert_all_refused(&[("\"id\",\"gain\"\n1,0.5,7\n2,0.6,8", "the row has 3 cells")]);
}

#[test]
fn a_remark_on_a_sensor_does_not_make_its_row_a_summary() {
    assert_all_read(
        &[
            ("id,gain,quality\n1,0.5,good\n2,2,mean\n3,0.25,average", "K = 3"),
            (",site,gain\n0,a,0.5\n1,b,2\n2,c,0.25\n3,Total,2.75", "line 5"),
        ],
        LIST,
    );
    assert_all_warned(&[("user,gain\nAda,0.5\nBo,2\nMax,0.25", "skipped as a summary")]);
}

#[test]
fn parts_are_joined_under_i_and_q_and_under_any_comment_that_names_them() {
    assert_all_read(
        &[
            ("I,Q\n-3,4\n0,2", "K = 2"),
            ("# re im\n3.0,4.0\n0.0,2.0", "K = 2"),
            ("# re,im\n3 4\n0 2", "K = 2"),
            ("# Columns: re im\n3 4\n0 2", "K = 2"),
            ("i,q\n1,5\n2,2.0", "column 2"),
        ],
        &[&[5.0, 2.0]],
    );
}

#[test]
fn other_quantities_are_not_read_as_gains() {
    assert_all_refused(&[
        ("id,phase\n1,0.5\n2,0.1", "`phase` is not named like gains"),
        ("# mag phase\n0.5 0.1\n0.7 0.2", "unlike names"),
        ("# GHz S MA R 50\n2.4 0.5 10.5\n2.5 0.7 20.5", "1 `frequency`, 2 `magnitude`"),
        ("1,1,0.5\n1,2,0.1\n1,3,0.7", "--column 3,"),
    ]);
}

#[test]
fn headings_state_units_in_many_spellings() {
    for (headings, value) in [
        (&["|h|^{2}", "|h|2", "hsq", "channelpower", "rx_pwr", "value (mW)"][..], "0.01"),
        (&["S21dB", "S21 Log Mag", "gain_dBi", "DBGAIN"], "-20"),
        (&["FSPL (dB)", "Dämpfung (dB)"], "20"),
        (&["sqrt(power)", "amplitude at 10 mW"], "0.1"),
    ] {
        for heading in headings {
            assert_all_read(&[(&format!("N°,{heading}\n1,{value}"), "by the header")], &[&[0.1]]);
        }
    }
    assert_all_refused(&[("Gain (not dB)\n0.5\n2", "--as")]);
}

#[test]
fn a_unit_that_stands_elsewhere_gets_a_warning() {
    assert_all_warned(&[
        ("# |h|^2\n# seed 3\n0.5\n2", "--as power"),
        ("Power gains at 2.4 GHz\n\n0.5,2\n0.7,3.5", "--as power"),
        ("id,value,unit\n1,0.5,dB\n2,2,dB", "`dB` beside the table"),
        ("id,h2\n1,0.5\n2,2", "if the 2 is a square"),
    ]);
    assert_all_read(&[("Power: 10 mW\n0.5\n2\n0.25", "K = 3")], LIST);
}

#[test]
fn an_arrangement_that_may_be_misread_gets_a_warning() {
    assert_all_warned(&[
        ("sensor,run1,run2\n1,0.5,2.5\n2,0.7,3.5", "--transpose"),
        ("re,0.5,0.1\nim,0.7,0.2", "the rows `re` and `im`"),
        ("2.41,0.5\n2.42,0.1\n2.43,0.7\n2.44,0.2", "column 1 rises in even steps"),
        ("0.5 0.1\n-0.7 0.2\n0.3 -0.4", "real and imaginary parts"),
        ("0\n0.5\n0.7\n0.2", "`0` on line 1"),
        ("3\n0.5\n0.7\n0.2", "`3` on line 1"),
        ("id,gain\nS1,0.5\nS2,0.7\n\nP,10", "the empty row above line 5"),
        ("| id | gain |\n|---:|-----:|\n| 1 | 0.5 |", "line 2 was taken for a row of units"),
    ]);
}

#[test]
fn an_instrument_s_settings_end_at_its_mark() {
    for text in [
        "Trace\nA.14,N9020A\nPoints,2\nDATA\n2400,0.5\n2500,2",
        "Type;FSV;\nx-Unit;Hz;\ny-Unit;V;\nValues;2;\n2400;0.5;\n2500;2;",
    ] {
        assert_eq!(amplitudes(read_column(text, "2").unwrap()), [[0.5, 2.0]], "{text:?}");
    }
    let touchstone = read_column("! Sweep\n# GHz S DB R 50\n2.4 -20 10\n2.5 0 20", "2");
    assert_eq!(amplitudes(touchstone.unwrap()), [[0.1, 1.0]]);
}

#[test]
fn cells_of_values_by_name_keep_their_places_and_one_decimal_mark() {
    let cells = |text: &str| aircomp_channels::read_cells("d", text.as_bytes(), None);
    let ragged = cells("h,P\n0.5,4\n2\n0.25").unwrap();
    assert_eq!(ragged, [&["h", "P"][..], &["0.5", "4"], &["2"], &["0.25"]]);
    assert_eq!(cells("h\n0.5\n\"\"\n2").unwrap(), [&["h"][..], &["0.5"], &[], &["2"]]);
    let mixed = cells("h\tP\n0.5\t4,000").unwrap_err().to_string();
    assert!(mixed.contains("line 2, column 2: `4,000` has another decimal mark"), "{mixed}");
}

#[test]
fn numbers_above_pandas_index_are_a_header() {
    let text = ",2.4,2.5,2.6\n0,0.5,2,0.25\n1,0.5,2,0.25";
    assert_all_read(&[(text, "2 instances")], &[LIST[0], LIST[0]]);
    assert_all_refused(&[(",2.4,2.5\n0,0.5,2\n0.5,0.5,2", "line 1, column 1: the cell is empty")]);
}
