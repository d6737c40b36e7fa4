//! Files that are read, and what they are read as.

use aircomp_channels::{ChannelFile, ReadOptions, Unit, read_bytes, read_path};
use proptest::{prelude::*, test_runner::RngSeed};

fn options(columns: &str, transpose: bool, unit: Option<Unit>) -> ReadOptions {
    let mut options = ReadOptions::default();
    options.columns = (!columns.is_empty()).then(|| columns.parse().unwrap());
    (options.transpose, options.unit) = (transpose, unit);
    options
}

fn open(text: impl AsRef<[u8]>) -> ChannelFile {
    read_bytes("g.csv", text.as_ref(), &ReadOptions::default()).unwrap()
}

fn amplitudes(file: ChannelFile) -> Vec<Vec<f64>> {
    file.map(|instance| instance.unwrap().channels().amplitudes().to_vec()).collect()
}

#[test]
fn one_row_or_one_column_is_one_instance_however_it_is_written() {
    for text in [
        "0.5,2,0.25",
        "0.5, 2, 0.25,\n",
        "0.5,\t2,\t0.25",
        "  0.5   2  2.5e-1  \n",
        "0.5\t2\t0.25\t\r\n",
        "0,5;2;0,25;",
        "0,5 2 0,25",
        "0,5\t2\t0,25",
        "\"0,5\",\"2\",\"0,25\"",
        "0.5\r2\r0.25\r",
        "\u{feff}0.5\n2\n0.25",
        "# a remark, with a comma\n% another\n0.5 # near\n\n2\n,,\n0.25\n",
        "# SNR 10 dB\n0.5\n2\n0.25",
        "# power=1\n0.5\n2\n0.25",
        "channel gain\n0.5\n2\n0.25",
        "gain\n0,5\n2\n0,25",
        "h1,h2,h3\n0.5,2,0.25",
        "id,gain\n1,0.5\n2,2\n3,0.25",
        "#,gain\n1,0.5\n2,2\n3,0.25",
        "SensorID;site;h\n7;roof;0,5\n9;\"hall; east\";2\n4;lab;0,25",
        ",0\n0,0.5\n1,2\n2,0.25",
        "# k gain\n1 0.5\n2 2\n3 0.25",
        "day,gain\n2024-01-01,0.5\n2024-01-02,2\n2024-01-03,0.25",
    ] {
        let file = open(text);
        assert!(file.warnings().is_empty(), "{text:?}: {file:?}");
        assert_eq!(amplitudes(file), [[0.5, 2.0, 0.25]], "{text:?}");
    }
}

#[test]
fn every_encoding_gives_the_same_header() {
    let text = "|h|²\r\n4\r\n9\r\n";
    let wide =
        |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    let marked = format!("\u{feff}{text}");
    let encoded: [Vec<u8>; 6] = [
        text.into(),
        marked.clone().into(),
        b"|h|\xB2\r\n4\r\n9\r\n".into(),
        wide(&marked, u16::to_le_bytes),
        wide(&marked, u16::to_be_bytes),
        wide(text, u16::to_le_bytes),
    ];
    for bytes in encoded {
        assert_eq!(amplitudes(open(bytes)), [[2.0, 3.0]]);
    }
}

#[test]
fn a_table_is_one_instance_a_row_and_each_knows_its_line() {
    let file = open("a1,a2\n0.1,0.2\n\n0.3,0.4\n");
    assert_eq!(
        file.description(),
        "g.csv: 2 instances of K = 2, one a row, from columns 1 `a1`, 2 `a2`, \
         as amplitudes (by default); skipped empty rows at 1 place among the data"
    );
    let places: Vec<_> = file.map(|instance| instance.unwrap().place().to_owned()).collect();
    assert_eq!(places, ["g.csv, row 2", "g.csv, row 4"]);
}

#[test]
fn columns_are_picked_before_the_table_is_transposed() {
    let read = |columns| {
        let text = b"d,near,Far,mid\n1,-20,-40,0\n5,-60,-80,-20\n";
        read_bytes("g.csv", text, &options(columns, true, Some(Unit::Db))).unwrap()
    };
    assert_eq!(amplitudes(read("2:3")), [[0.1, 1e-3], [0.01, 1e-4]]);
    assert_eq!(amplitudes(read("far,4")), [[0.01, 1e-4], [1.0, 0.1]]);
    assert_eq!(read("2:3").last().unwrap().unwrap().place(), "g.csv, column 3");
}

#[test]
fn the_header_sets_the_unit() {
    for (header, value) in [
        ("gain_db", "-20"),
        ("GAIN [DB]", "-20"),
        ("gaindB", "-20"),
        ("Path loss (dB)", "20"),
        ("# pathloss_db", "20"),
        ("|h|^2", "0.01"),
        ("Power gain", "0.01"),
        ("|h|", "0.1"),
    ] {
        let file = open(format!("{header}\n{value}\n"));
        assert!(file.warnings().is_empty(), "{file:?}");
        assert_eq!(amplitudes(file), [[0.1]], "{header}");
    }
    assert_eq!(amplitudes(open("id gain (dB)\n1 -20\n2 0")), [[0.1, 1.0]]);
}

#[test]
fn the_unit_asked_for_wins_over_the_header_with_a_warning() {
    let file = read_bytes("g", b"gain_db\n4", &options("", false, Some(Unit::Power))).unwrap();
    assert!(file.warnings()[0].contains("--as power overrides"));
    assert_eq!(amplitudes(file), [[2.0]]);
}

#[test]
fn complex_gains_keep_their_phases_in_every_notation() {
    for text in [
        "3-4i,0+2i",
        "3.0 - 4.0i   0.0 + 2.0i",
        "3.0 - 4.0i\n0.0 + 2.0i",
        " (3.0e+00-4.0e+00j)  (0.0e+00+2.0e+00j)",
        "(3+-4j)\n2j",
        "re,im\n3,-4\n0,2",
        "Im(h),Re(h)\n-4,3\n2,0",
        "h1_real,h1_imag,h2_real,h2_imag\n3,-4,0,2",
    ] {
        let channels = open(text).next().unwrap().unwrap().into_channels();
        assert_eq!(channels.amplitudes(), [5.0, 2.0], "{text}");
        assert_eq!(channels.phases().unwrap(), [4f64.atan2(3.0), -std::f64::consts::FRAC_PI_2]);
    }
}

#[test]
fn doubtful_readings_get_a_warning_that_names_the_way_out() {
    for (text, advice) in [
        ("-61.5\n-70\n-48", "--as db"),
        ("61.5\n70\n48", "--as loss-db"),
        ("loss_db\n-61.5\n-70", "--as db"),
        ("RSSI (dBm)\n-61.5\n-70", "received level"),
        ("0,1,2\n0.5,0.1,0.2", "taken for a header"),
    ] {
        let file = open(text);
        assert!(file.warnings()[0].contains(advice), "{file:?}");
    }
    assert!(open("-0.7,0.2,1.1,0").warnings().is_empty());
}

#[test]
fn skipped_columns_are_named_in_the_description() {
    assert!(open("node,gain\n1,0.5\n2,0.1").description().ends_with("skipped column 1 `node`"));
}

#[test]
fn a_path_is_read_like_its_bytes() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "0.5,0.25").unwrap();
    assert_eq!(amplitudes(read_path(&file, &ReadOptions::default()).unwrap()), [[0.5, 0.25]]);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_written_table_reads_back_to_the_bit(
        rows in (2..6usize).prop_flat_map(|k| prop::collection::vec(prop::collection::vec(1e-9..1.0, k), 1..5)),
        (separator, mark) in prop::sample::select(&[(",", "."), (";", ","), (";", "."), ("\t", ","), (" ", ".")][..]),
        end in prop::sample::select(&["\n", "\r\n", "\r"][..]),
        trailing: bool,
    ) {
        let line = |row: &Vec<f64>| {
            let cells: Vec<_> = row.iter().map(|x| format!("{x:e}").replace('.', mark)).collect();
            cells.join(separator) + if trailing { separator } else { "" } + end
        };
        prop_assert_eq!(amplitudes(open(rows.iter().map(line).collect::<String>())), rows);
    }

    #[test]
    fn any_text_gives_finite_gains_or_an_error_that_names_the_file(
        text in "([0-9]{1,2}|[-+.,;\t\n\n \"#()eij−]|re|im|id|dB|nan){0,14}",
    ) {
        match read_bytes("g.csv", text.as_bytes(), &ReadOptions::default()) {
            Ok(file) => {
                let gains = amplitudes(file).concat();
                prop_assert!(!gains.is_empty() && gains.iter().all(|h| h.is_finite() && *h >= 0.0));
            }
            Err(error) => prop_assert!(error.to_string().starts_with("g.csv")),
        }
    }
}
