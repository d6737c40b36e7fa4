//! What stands above, below and beside the gains.

use crate::*;

const LIST: &[&[f64]] = &[&[0.5, 2.0, 0.25]];
const TABLE: &[&[f64]] = &[&[0.5, 0.25], &[0.75, 1.5]];

#[test]
fn a_preamble_is_skipped_and_named() {
    assert_all_read(
        &[
            ("Survey of hall B\ngain\n0.5\n2\n0.25", "skipped line 1 (`Survey of hall B`)"),
            ("Channel gains\nvalue\n0.5\n2\n0.25", "`value`"),
            ("Survey of hall B\n\nx\n0.5\n2\n0.25", "`x`"),
            ("Survey, hall B; March\n\nid,gain\n1,0.5\n2,2\n3,0.25", "line 1"),
            ("2.4 GHz survey\ngain\n0.5\n2\n0.25", "line 1"),
            ("2024-01-31 10:15\nid;gain\n1;0,5\n2;2\n3;0,25", "line 1"),
            ("Survey 2024,\n,\nid,gain\n1,0.5\n2,2\n3,0.25", "line 1"),
            ("Carrier: 2.4 GHz\nPoints = 3\n0.5\n2\n0.25", "lines 1 to 2"),
            ("Device,VNA\nCarrier,2.4e9\nPoints,3\nid,gain\n1,0.5\n2,2\n3,0.25", "lines 1 to 3"),
            ("Points,3\nDevice,VNA\nid,gain\n1,0.5\n2,2\n3,0.25", "lines 1 to 2"),
            ("A,1\nB,2\nC,3\nD,4\nE,5\n[Data]\nid\tgain\n1\t0,5\n2\t2\n3\t0,25", "lines 1 to 6"),
            ("Points 3\nCarrier 2.4 GHz\nid gain\n1 0.5\n2 2\n3 0.25", "lines 1 to 2"),
            ("!VNA A.09\nBEGIN\nid,gain\n1,0.5\n2,2\n3,0.25\nEND", "line 7 (`END`)"),
            ("Details,Values\nid,gain\n1,0.5\n2,2\n3,0.25", "line 1"),
            ("Survey\n,0\n0,0.5\n1,2\n2,0.25", "line 1"),
            ("sep=;\nid;gain\n1;0,5\n2;2\n3;0,25", "decimal commas"),
            ("sep=|\nid|gain\n1|0.5\n2|2\n3|0.25", "column 2"),
            ("```csv\n0.5\n2\n0.25\n```", "K = 3"),
        ],
        LIST,
    );
    assert_all_read(
        &[
            ("Survey\n0.5,0.25\n0.75,1.5", "line 1"),
            ("Channel gains,\n,\n0.5,0.25\n0.75,1.5", "line 1"),
            ("Survey of hall B\n0.5 0.25\n0.75 1.5", "line 1"),
            ("Run 3 of 10\n0.5 0.25\n0.75 1.5", "line 1"),
            ("Carrier,2.4e9\n\n0.5,0.25\n0.75,1.5", "line 1"),
            ("Carrier:,2.4e9\n0.5,0.25\n0.75,1.5", "line 1"),
            ("Gains\n,0,1\n0,0.5,0.25\n1,0.75,1.5", "line 1"),
        ],
        TABLE,
    );
}

#[test]
fn a_faulty_first_row_is_never_taken_for_a_preamble() {
    assert_all_refused(&[
        ("abc,0.2\n0.3,0.4\n0.5,0.6", "line 1, column 1: `abc` is not a number"),
        ("about 0.5\n0.3\n0.4", "line 2"),
        ("gain\nabout 0.5\n0.3\n0.4", "line 2"),
        ("gain\nabc\n0.3\n0.4", "line 2, column 1: `abc`"),
        ("x\nabc\n0.3\n0.4", "line 2, column 1: `abc`"),
        ("site,gain\nroof,abc\nhall,0.5", "line 2, column 2: `abc`"),
        ("site,x\nroof,abc\nhall,0.5", "line 2, column 2: `abc`"),
        ("site,gain\nroof,\nhall,0.5", "line 2, column 2: the cell is empty"),
        ("0.1\n0.2\ngain\n0.3\n0.4\n0.5", "line 3, column 1: `gain`"),
        ("0.1,0.2\nh1,h2,h3\n0.3,0.4,0.5\n0.3,0.4,0.5", "line 2"),
        ("site,gain\nroof,0.1\nsite,gain\nhall,0.5", "line 3, column 2: `gain`"),
        ("0.1,0.2\n0.3,0.4,0.5\n0.6,0.7,0.8", "line 2, column 3"),
        ("h1,h2\n0.3,0.4,0.5\n0.6,0.7,0.8", "line 2, column 3"),
        ("   1.0e-03 *\n\n 0.3 0.4\n 0.6 0.7", "line 1, column 2: `*`"),
        ("-60 dB\n-70\n-80", "line 2"),
    ]);
}

#[test]
fn a_row_of_units_belongs_to_the_header() {
    let decibels = [
        ("id,gain\n,dB\n1,-20\n2,0", "`gain (dB)`"),
        ("Survey\ntime;loss\n[s];[dB]\n0,5;20\n1,5;0", "losses in dB"),
        ("time gain\ns dB\n0.5 -20\n1.5 0", "gains in dB"),
        ("gain\n(dB)\n-20\n0", "gains in dB"),
        ("h1 dB,h2 dB\n-20,0", "gains in dB"),
    ];
    assert_all_read(&decibels, &[&[0.1, 1.0]]);
}

#[test]
fn a_footer_is_skipped_and_named() {
    assert_all_read(
        &[
            ("id,gain\n1,0.5\n2,2\n3,0.25\nTotal,2.75", "line 5 (`Total,2.75`)"),
            ("site,gain\na,0.5\nb,2\nc,0.25\nMean,0.9\nMax,2\nStd. dev.,0.9", "lines 5 to 7"),
            ("gain,site\n0.5,a\n2,b\n0.25,c\n2.75,Grand total", "line 5"),
            ("site,gain\na,0.5\nMax,2\nc,0.25", "K = 3"),
            ("0.5\n2\n0.25\nmean: 0.9", "line 4"),
            ("id gain\n1 0.5\n2 2\n3 0.25\nAverage 0.9", "line 5"),
            ("0.5\n2\n0.25\n\nMeasured in hall B\nRows: 3", "lines 5 to 6"),
            ("0.5\n\n2\n0.25", "skipped empty rows at 1 place"),
        ],
        LIST,
    );
    assert_all_refused(&[
        ("site,gain\na,0.5\nTotal,0.5\nb,2", "line 3: `Total,0.5` sums up other rows"),
        ("0.5\n2\n\nabc", "line 4, column 1: `abc`"),
        ("0.5\n2\nnot measured at all", "line 3"),
    ]);
}

#[test]
fn labels_dates_and_times_beside_the_gains_are_skipped() {
    assert_all_read(
        &[
            ("roof,0.5\nhall,2\nlab,0.25", "skipped column 1"),
            ("31.01.2024;0,5\n01.02.2024;2\n02.02.2024;0,25", "skipped column 1"),
            ("2024-01-31 09:30:00 0.5\n2024-01-31 09:31:00 2\n2024-01-31 09:32:00 0.25", "1, 2"),
            ("id,when,gain\n10,31 Jan 2024 10:00,0.5\n11,1 Feb 2024 10:00,2\n12,,0.25", "`when`"),
            ("Time (s),gain\n0.1,0.5\n0.2,2\n0.3,0.25", "`Time (s)`"),
            ("site,gain\n\"roof,\n\n# east\",0.5\n5\" dish,2\n\"a \"\"b\"\"\",0.25", "K = 3"),
            ("site, gain\nroof;east, 0.5\nhall\tB, 2\nlab\0, 0.25", "K = 3"),
            ("gain,site\n0.5, \"a, b\"\n2, c\n0.25, d", "K = 3"),
            (",,id,gain\n,,1,0.5\n,,2,2\n,,3,0.25", "column 4"),
        ],
        LIST,
    );
}

#[test]
fn an_id_column_is_never_read_as_gains() {
    assert_all_refused(&[
        ("Var1,Var2\n1,0.5\n2,0.1", "--column 2,"),
        ("0,1\n1,0.5\n2,0.1", "--column 2,"),
        ("1,1,0.5\n1,2,0.1\n2,1,0.7\n2,2,0.3", "--column 3,"),
        ("101;7\n102;3\n103;9\n104;4", "--column 2,"),
        ("1,roof,0.5\n2,hall,0.1", "--column 3,"),
        ("Survey\n1,0.5\n2,0.1", "--column 2,"),
        ("mote,gain\n1,0.5\n2,0.1", "unlike names"),
    ]);
}

#[test]
fn a_reading_that_may_be_wrong_gets_a_warning() {
    for (text, words) in [
        ("Path loss in dB\n6.5,7.5\n8.5,9.5", "--as loss-db"),
        ("# power gains of hall B\n0.5,0.2", "--as power"),
        ("Points,3\nsite,gain\nroof,0.5\nhall,0.2", "line 1 is like a row of data"),
        ("gain\n-\n0.5\n0.2", "line 2 was taken for a row of units"),
        ("0.5,0.25\n0.75,1.5\n1.25,1.75", "line 3 is the sum"),
        ("gain\n1,234\n2,345", "thousands"),
        ("gain,site\n0.5,\"\n0.6,\"\n0.7,a", "takes in a later line"),
        ("time rx level\n0.5 0.1\n1.5 0.2", "taken for a title"),
    ] {
        let file = read(text).unwrap();
        assert!(file.warnings().iter().any(|it| it.contains(words)), "{text:?}: {file:?}");
    }
}

#[test]
fn columns_that_count_the_sensors_are_read_in_their_order() {
    assert_all_read(
        &[
            ("h3,h1,h2\n0.25,0.5,2", "columns 2 `h1`, 3 `h2`, 1 `h3`"),
            ("gain at 9 m,gain at 5 m,gain at 7 m\n0.5,2,0.25", "columns 1 to 3"),
        ],
        &[&[0.5, 2.0, 0.25]],
    );
}

#[test]
fn a_quoted_empty_line_is_a_missing_gain_unless_it_stands_above_the_header() {
    assert_all_read(
        &[("Survey report\n\"\"\ngain\n0.5\n2", "skipped lines 1 to 2")],
        &[&[0.5, 2.0]],
    );
    assert_all_refused(&[
        ("gain\n\"\"\n0.5\n2", "line 2, column 1: the cell is empty"),
        ("\"\"\n0.5\n2", "line 1, column 1: the cell is empty"),
    ]);
}

#[test]
fn a_label_after_the_numbers_marks_a_summary_too() {
    assert_all_refused(&[("gain site\n0.5 roof\n2 lab\n1.25 Mean", "line 4: `1.25 Mean` sums up")]);
}

#[test]
fn json_with_a_comment_is_refused_as_json_and_text_refuses_a_slice() {
    let refusal =
        |name, text: &str, options| read_bytes(name, text.as_bytes(), &options).unwrap_err();
    let error = refusal("h.json", "// Lab\n[0.5,\n2]", ReadOptions::default());
    assert!(error.to_string().starts_with("h.json, line 1, column 1: bad JSON"), "{error}");
    let mut sliced = ReadOptions::default();
    sliced.slice = Some("1,:".parse().unwrap());
    assert!(
        refusal("h.csv", "0.5,2\n1,3.5", sliced).to_string().contains("--slice does not apply")
    );
}
