//! Files longer than the rows from which their layout is decided.

use std::io::{self, Read};

use aircomp_channels::read_from;

use crate::*;

const ROWS: usize = 12_000;

fn long(header: &str, row: &str, last: &str) -> String {
    format!("{header}\n{}{last}\n", format!("{row}\n").repeat(ROWS - 2))
}

struct Endless(usize);

impl Read for Endless {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        for byte in buffer.iter_mut() {
            *byte = b"0.5,0.25\n"[self.0 % 9];
            self.0 += 1;
        }
        Ok(buffer.len())
    }
}

#[test]
fn an_endless_stream_gives_its_instances_as_they_come() {
    let mut file = read_from("-", Endless(0), &ReadOptions::default()).unwrap();
    assert_eq!(file.total(), None);
    let instance = file.nth(49_999).unwrap().unwrap();
    assert_eq!(
        (instance.place(), instance.channels().amplitudes()),
        ("-, row 50000", &[0.5, 0.25][..])
    );
}

#[test]
fn a_fault_past_the_first_rows_is_named_and_ends_the_file() {
    for (header, row, last, words) in [
        ("h1,h2", "0.5,0.25", "0.5,abc", "column 2: `abc` is not a number"),
        ("h1,h2", "0.5,0.25", "0.5,", "column 2: the cell is empty"),
        ("h1,h2", "0.5,0.25", "0.5", "column 2: the row has 1 cell"),
        ("h1,h2,", "0.5,0.25,", "0.5,0.25,0.1", "column 3: the row has 3 cells"),
        ("h1;h2", "0,5;0,25", "0,5;1.250", "column 2: `1.250` has another decimal mark"),
        ("power1,power2", "0.5,0.25", "0.5,-1", "column 2: `-1` is negative"),
        ("h1,h2,x", "0.5,0.25,off", "0.5,0.25,0.1", "column 3: `0.1` stands in a column that"),
        ("0.5,0.25,off", "0.5,0.25,off", "0.5,0.25,0.1", "column 3: `0.1` stands in"),
        ("gain", "0.5", "nan", "column 1: `nan` is not a finite"),
        ("3", "3", "1,5", "column 1: `1,5` has another decimal mark"),
    ] {
        let message = refusal(long(header, row, last) + row);
        assert!(message.starts_with(&format!("g, line {ROWS}, {words}")), "{message}");
    }
    let file = read(long("h1,h2", "0.5,0.25", "x,y\n0.5,0.25")).unwrap();
    assert!(file.last().unwrap().is_err());
}

#[test]
fn what_is_skipped_or_doubted_late_is_added_to_the_warnings() {
    let last = "-60,-70\n".repeat(2000) + "Mean,0.1";
    let mut file = read(long("h1,h2", "0.5,0.25", &last)).unwrap();
    assert!(file.warnings().is_empty());
    assert_eq!(file.by_ref().map(Result::unwrap).count(), ROWS - 2 + 2000);
    let [doubt, footer] = file.warnings() else { panic!("{file:?}") };
    assert!(
        doubt.contains("--as db") && footer == "g: skipped line 14000 (`Mean,0.1`)",
        "{file:?}"
    );
}

#[test]
fn a_long_column_or_a_transposed_table_is_read_to_its_end() {
    let [column] = &amplitudes(read(long("gain", "0.5", "0.25")).unwrap())[..] else { panic!() };
    assert_eq!((column.len(), column.last()), (ROWS - 1, Some(&0.25)));
    let mut options = ReadOptions::default();
    options.transpose = true;
    let file = read_bytes("g", long("h1,h2", "0.5,0.25", "0.1,0.2").as_bytes(), &options).unwrap();
    assert_eq!(file.total(), Some(2));
    assert_eq!(amplitudes(file)[1][ROWS - 3..], [0.25, 0.2]);
}

#[test]
fn a_byte_of_a_windows_code_page_may_come_at_any_depth() {
    let text = long("h1,h2,site", "0.5,0.25,hall", "0.1,0.2,caf");
    let file = read([text.trim_end().as_bytes(), b"\xE9"].concat()).unwrap();
    assert_eq!(amplitudes(file).last().unwrap(), &[0.1, 0.2]);
}
