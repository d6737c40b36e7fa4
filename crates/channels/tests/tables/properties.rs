//! What holds for any table in any dialect, and for any bytes.

use aircomp_channels::read_cells;
use proptest::{collection::vec, prelude::*, sample::select, test_runner::RngSeed};

use crate::{workbooks::workbook, *};

const DIALECTS: [(&str, &str); 8] = [
    (",", "."),
    (", ", "."),
    (";", ","),
    (";", "."),
    ("\t", ","),
    ("\t", "."),
    (" ", "."),
    ("  ", ","),
];
const PREAMBLES: [&str; 5] = [
    "",
    "Survey of hall B, day 2\n",
    "Carrier: 2.4 GHz\nPoints = 3\n\n",
    "Device,VNA\nPoints,3\n",
    "# note\n",
];

/// A table with a header, an optional column of ids or labels, and text around it.
#[derive(Clone, Debug)]
struct Written {
    gains: Vec<Vec<f64>>,
    dialect: (&'static str, &'static str),
    label: &'static str,
    preamble: &'static str,
    has_footer: bool,
    is_quoted: bool,
}

impl Written {
    /// The text, in which `slip` may replace the gain in a row and column.
    fn text(&self, slip: Option<(usize, usize, &str)>) -> String {
        let (separator, mark) = self.dialect;
        let line = |label: String, cells: Vec<String>| {
            let cells = (!self.label.is_empty()).then_some(label).into_iter().chain(cells);
            let cells = cells.map(|cell| if self.is_quoted { format!("\"{cell}\"") } else { cell });
            cells.collect::<Vec<_>>().join(separator) + "\n"
        };
        let width = self.gains[0].len();
        let mut text = self.preamble.to_owned()
            + &line(self.label.into(), (1..=width).map(|k| format!("h{k}")).collect());
        for (row, gains) in self.gains.iter().enumerate() {
            let cell = |(column, gain): (usize, &f64)| match slip {
                Some((r, c, slip)) if (r, c) == (row, column) => slip.to_owned(),
                _ => format!("{gain:e}").replace('.', mark),
            };
            let label = match self.label {
                "id" => row.to_string(),
                "date" => format!("2024-01-{:02}", row + 1),
                _ => format!("mast{row}"),
            };
            text += &line(label, gains.iter().enumerate().map(cell).collect());
        }
        if self.has_footer && !self.label.is_empty() {
            text += &line("Mean".into(), vec![format!("0{mark}5"); width]);
        }
        text
    }

    fn instances(&self) -> Vec<Vec<f64>> {
        if self.gains[0].len() == 1 { vec![self.gains.concat()] } else { self.gains.clone() }
    }
}

fn written() -> impl Strategy<Value = Written> {
    let gains = (1..5usize).prop_flat_map(|k| vec(vec(1e-9..1.0, k), 2..6));
    let labels = select(&["", "id", "date", "site"][..]);
    (gains, select(&DIALECTS[..]), labels, select(&PREAMBLES[..]), any::<[bool; 2]>()).prop_map(
        |(gains, dialect, label, preamble, [has_footer, is_quoted])| Written {
            gains,
            dialect,
            label,
            preamble,
            has_footer,
            is_quoted,
        },
    )
}

fn is_sound(bytes: &[u8]) -> bool {
    let is_named = |error: ReadError| error.to_string().starts_with('g');
    let is_gain = |h: &f64| h.is_finite() && *h >= 0.0;
    read_cells("g", bytes, None).map_or_else(is_named, |_| true)
        && read(bytes).map_or_else(is_named, |file| amplitudes(file).concat().iter().all(is_gain))
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 3000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_table_reads_back_to_the_bit_in_any_dialect(
        table in written(),
        end in select(&["\n", "\r\n", "\r"][..]),
        encoding in 0..4,
    ) {
        let text = table.text(None).replace('\n', end);
        let marked = format!("\u{feff}{text}");
        let bytes = match encoding {
            0 => text.clone().into_bytes(),
            1 => marked.into_bytes(),
            2 => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            _ => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        };
        let found = read(bytes).map(amplitudes).map_err(|error| error.to_string());
        prop_assert_eq!(found, Ok(table.instances()), "{:?}", text);
    }

    #[test]
    fn one_bad_cell_anywhere_is_a_fault_on_its_line(
        table in written(),
        (row, column) in (0..60usize, 0..60usize),
        slip in select(&["abc", "NaN", "#N/A", "0.5x", "?"][..]),
    ) {
        let (row, column) = (row % table.gains.len(), column % table.gains[0].len());
        let text = table.text(Some((row, column, slip)));
        let line = table.preamble.lines().count() + 2 + row;
        prop_assert_eq!(read(&text).map(amplitudes).map_err(|error| error.line()), Err(Some(line)), "{:?}", text);
    }

    #[test]
    fn any_bytes_give_gains_or_an_error(bytes in vec(any::<u8>(), 0..40)) {
        prop_assert!(is_sound(&bytes));
    }

    #[test]
    fn any_jumble_of_rows_gives_gains_or_an_error(
        text in "([0-9]{1,3}|0\\.5|[-.,;:=\t\n\n\n \"#()i−é\u{a0}\u{1f}]|\n|,|id|gain|dB|Total|end|sep=){0,24}",
    ) {
        prop_assert!(is_sound(text.as_bytes()));
    }

    #[test]
    fn a_damaged_workbook_gives_its_own_gains_or_an_error(at in 0..100_000usize, byte: u8) {
        static BOOK: std::sync::LazyLock<Vec<u8>> =
            std::sync::LazyLock::new(|| workbook(&[("S", "A1 'gain|A2 0.5|A3 0.25")]));
        let mut book = BOOK.clone();
        book[at % BOOK.len()] = byte;
        prop_assert!(read(book).map_or(true, |file| amplitudes(file) == [[0.5, 0.25]]));
    }
}
