//! A clock beside the gains, in text and in arrays, is never read as a sensor in silence.

use crate::*;

const LOSSES: [&str; 5] = ["61,48,72", "59,50,70", "63,47,75", "60,49,71", "62,46,73"];
const LEVELS: [&str; 5] = [
    "-61.5,-48.2,-72.9",
    "-59.1,-50.3,-70.4",
    "-63.7,-47.6,-75.2",
    "-60.3,-49.1,-71.8",
    "-62.2,-46.4,-73.5",
];
const AMPLITUDES: [&str; 5] =
    ["0.31,0.52,1.2", "0.12,0.93,0.4", "0.77,0.05,0.8", "0.25,0.61,1.6", "0.48,0.33,0.2"];

/// The warnings or the refusal, for the rows as text and as JSON.
fn messages(rows: &[String]) -> [String; 2] {
    [rows.join("\n"), format!("[[{}]]", rows.join("],["))].map(|text| match read(text) {
        Ok(file) => file.warnings().join("\n"),
        Err(error) => error.to_string(),
    })
}

#[test]
fn a_clock_at_either_edge_is_named_with_the_columns_to_read() {
    for clock in [
        "1700000000123",
        "1700000000123 1700000000228 1700000000319",
        "1700000000.123 1700000000.228",
        "1700000000.319 1700000000.123 1700000000.228",
        "1700000000 1700000000 1700000001",
        "45292.5104 45292.5111 45292.5125",
        "2.412e9 2.437e9 2.462e9",
        "12034 12139 12230",
    ] {
        for gains in [LOSSES, LEVELS, AMPLITUDES] {
            let rows = || clock.split(' ').zip(gains);
            let first: Vec<_> = rows().map(|(time, row)| format!("{time},{row}")).collect();
            let last: Vec<_> = rows().map(|(time, row)| format!("{row},{time}")).collect();
            for (rows, rest) in [(first, "--column 2:4"), (last, "--column 1:3")] {
                assert!(messages(&rows).iter().all(|it| it.contains(rest)), "{rows:?}");
            }
        }
    }
}

#[test]
fn seconds_since_the_start_are_told_from_gains() {
    for (clock, gains) in [
        ("0.013 0.118 0.209", LOSSES),
        ("0.013 0.118", LEVELS),
        ("0.209 0.118 0.013", LEVELS),
        ("0.013 0.118 0.209", ["61.5,48.2,72.9", "59.1,50.3,70.4", "63.7,47.6,75.2", "", ""]),
        ("0.013 0.118 0.209", ["61.5,48.2,72.9", "62.1,50.3,73.4", "63.7,51.6,75.2", "", ""]),
        ("0.013 0.118 0.209", ["6.5,-4.2,12.9", "-1.1,5.3,7.4", "3.7,4.6,15.2", "", ""]),
        ("13 118 209", LOSSES),
        ("100.013 100.118 100.209", AMPLITUDES),
        ("0.013 0.018 0.209 0.731 0.74", AMPLITUDES),
    ] {
        let rows = clock.split(' ').zip(gains).map(|(time, row)| format!("{time},{row}"));
        let rows: Vec<_> = rows.collect();
        assert!(messages(&rows).iter().all(|it| it.contains("--column 2:4")), "{rows:?}");
    }
}

#[test]
fn the_advice_on_an_id_leaves_out_the_clock_beside_it() {
    let row = |(at, row)| format!("{at},1700000000.{at}5,{row}");
    let rows: Vec<_> = LEVELS.into_iter().enumerate().map(row).collect();
    assert!(messages(&rows).iter().all(|it| it.contains("out with --column 3:5,")));
}

#[test]
fn a_row_of_times_is_named_where_each_row_is_a_sensor() {
    let mut options = ReadOptions::default();
    options.transpose = true;
    let rows = ["0.013,0.118,0.209", LEVELS[0], LEVELS[1]];
    let warned =
        |text: String| read_bytes("g", text.as_bytes(), &options).unwrap().warnings().join("\n");
    assert!(warned(rows.join("\n")).contains("line 1 may hold times"));
    assert!(warned(format!("[[{}]]", rows.join("],["))).contains("--slice 2:end,:"));
}

#[test]
fn gains_alone_are_not_taken_for_a_clock() {
    let typed = ["0.1,0.5,1.5", "0.2,0.6,1.7", "0.4,0.7,1.8", "0.5,0.9,2.1", "0.9,1.1,2.2"];
    for gains in [LOSSES, LEVELS, AMPLITUDES, typed] {
        for count in 1..=5 {
            let rows: Vec<_> = gains[..count].iter().map(ToString::to_string).collect();
            assert!(messages(&rows).iter().all(|it| !it.contains("--column")), "{rows:?}");
        }
    }
}
