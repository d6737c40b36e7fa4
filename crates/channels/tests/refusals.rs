//! Files that are refused, and what the message says.

use std::io::Read;

use aircomp_channels::{Columns, ReadFault, ReadOptions, read_bytes, read_from, read_path};

#[track_caller]
fn assert_refused(text: impl AsRef<[u8]>, options: &ReadOptions, expected: &str) {
    let message = read_bytes("g.csv", text.as_ref(), options).unwrap_err().to_string();
    assert!(message.starts_with("g.csv") && message.contains(expected), "{message}");
}

#[test]
fn a_bad_cell_is_named_by_line_column_and_cause() {
    for (text, expected) in [
        ("0.1,0.2\n# note\n0.3,abc", "line 3, column 2: `abc` is not a number"),
        ("0.1,abc\n0.3,0.4", "line 1, column 2: `abc` is not a number"),
        ("abc 0.2\n0.3\n0.4", "line 2, column 2: the row has 1 cell"),
        ("0.1x\n0.3", "line 1, column 1: `0.1x` is not a number"),
        ("NaN\n0.3", "line 1, column 1: `NaN` is not a finite"),
        ("0.3\n-inf", "line 2, column 1: `-inf` is not a finite"),
        ("0.3\n1e999", "line 2, column 1: `1e999` is not a finite"),
        ("0.3\n#N/A\n0.4", "line 2, column 1: `#N/A` is not a number"),
        ("0.1,,0.3", "line 1, column 2: the cell is empty"),
        ("0.1,0.2,\n0.1,0.2,0.3", "line 1, column 3: the cell is empty"),
        ("id\th\n1\t0.5\n2\t", "line 3, column 2: the cell is empty"),
        ("site,gain_db\nA,(3.5)\nB,(7)", "line 2, column 2: `(3.5)` is not a number"),
        ("h1,h2\n0.1,abc", "line 2, column 2: `abc` is not a number"),
        ("0.1,0.2,0.3\n0.1,0.2", "line 2, column 3: the row has 2 cells, but line 1 has 3"),
        ("0.1,0.2,0.3\n0.4", "line 2, column 2: the row has 1 cell"),
        ("power\n0.1\n-0.2", "line 3, column 1: `-0.2` is negative"),
        ("gain_db\n1+2i", "line 2, column 1: `1+2i` is complex"),
        ("0.5;1,234", "line 1, column 2: `1,234` has another decimal mark"),
        ("h,site\n0.5,\"roof\n0.6,hall", "line 2: a quotation mark"),
    ] {
        assert_refused(text, &ReadOptions::default(), expected);
    }
}

#[test]
fn a_file_that_leaves_a_choice_says_how_to_make_it() {
    for (text, expected) in [
        ("h1,h2,\n0.5,0.1,1\n0.2,0.3,2\n0.7,0.4,2", "have unlike names"),
        (
            "distance,gain\n5,0.5\n7,0.1",
            "1 `distance`, 2 `gain` have unlike names; pick the gains with --column",
        ),
        ("distance,gain\n5,x\n7,y", "unlike names"),
        ("1,0.5\n2,0.1\n3,0.7", "--column 2,"),
        ("1.0e0 0.5\n2.0e0 0.1", "--column 2,"),
        ("0.5,1\n0.1,2", "--column 1,"),
        ("1\t-40\t-41\n5\t-50\t-52", "--column 2:3"),
        ("id\n1\n2", "only ids"),
        ("0,5\n1,25", "decimal comma"),
        ("path loss\n60\n70", "--as"),
        ("h at 10 dB\n0.5\n0.7", "--as"),
        ("id\th\n1\t\n2\t", "the cell is empty"),
        ("re1,im2\n1,2", "do not pair up"),
    ] {
        assert_refused(text, &ReadOptions::default(), expected);
    }
}

#[test]
fn a_column_that_is_not_there_is_an_error() {
    for (columns, expected) in [
        ("gian", "did you mean `gain`?"),
        ("2:9", "column 9, but the last is 3"),
        ("2,gain", "column 2 twice"),
        ("2:3", "differ in unit"),
    ] {
        let mut options = ReadOptions::default();
        options.columns = Some(columns.parse().unwrap());
        assert_refused("id,gain,gain_db\n1,0.1,-20", &options, expected);
    }
    for columns in ["0", "3:2", "", "1,,2"] {
        assert!(columns.parse::<Columns>().is_err(), "{columns}");
    }
}

#[test]
fn a_file_without_numbers_is_an_error() {
    for text in ["", "\u{feff}", " \n\n", "# only a remark", "gain\n", ",,\n"] {
        assert_refused(text, &ReadOptions::default(), "no numbers");
    }
}

#[test]
fn a_missing_file_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let error = read_path(folder.path().join("lost.csv"), &ReadOptions::default()).unwrap_err();
    assert!(error.to_string().contains("lost.csv: cannot be read"), "{error}");
}

#[test]
fn binary_files_are_recognised_by_their_content() {
    let mat = format!("{:124}\0\x01IM", "MATLAB 5.0 MAT-file");
    for (bytes, expected) in [
        (mat.as_bytes(), "MATLAB MAT file"),
        (b"\x93NUMPY\x01\0", "NPY"),
        (b"PK\x03\x04", "XLSX"),
        (b"\0\0\0\0\x01\0\0\0", "binary data"),
    ] {
        assert_refused(bytes, &ReadOptions::default(), expected);
    }
}

#[test]
fn a_stream_is_read_no_further_than_the_limit() {
    let stream = std::io::repeat(b'1').take(1 << 40);
    let error = read_from("-", stream, &ReadOptions::default()).unwrap_err();
    assert!(matches!(error.fault(), ReadFault::TooLarge(_)), "{error}");
}
