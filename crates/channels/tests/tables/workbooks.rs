//! XLSX workbooks, written here part by part.

use std::io::{Cursor, Write};

use aircomp_channels::{ReadFault, read_cells};
use zip::{ZipWriter, write::SimpleFileOptions};

use crate::*;

/// A workbook whose sheets have these names and cells. Style 1 is a date.
pub fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    const RELATION: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    let mut part = |name: &str, xml: &str| {
        zip.start_file(name, SimpleFileOptions::default()).unwrap();
        zip.write_all(xml.as_bytes()).unwrap();
    };
    let relation = |id: usize, kind: &str, target: &str| {
        format!(r#"<Relationship Id="r{id}" Type="{RELATION}/{kind}" Target="{target}"/>"#)
    };
    let root = relation(0, "officeDocument", "xl/workbook.xml");
    part("_rels/.rels", &format!("<Relationships>{root}</Relationships>"));
    let (mut names, mut relations) = (String::new(), String::new());
    for (id, (name, cells)) in (1..).zip(sheets) {
        names += &format!(r#"<sheet name="{name}" sheetId="{id}" r:id="r{id}"/>"#);
        relations += &relation(id, "worksheet", &format!("worksheets/{id}.xml"));
        let xml =
            format!("<worksheet><sheetData><row>{}</row></sheetData></worksheet>", xml(cells));
        part(&format!("xl/worksheets/{id}.xml"), &xml);
    }
    part(
        "xl/workbook.xml",
        &format!(r#"<workbook xmlns:r="{RELATION}"><sheets>{names}</sheets></workbook>"#),
    );
    part("xl/_rels/workbook.xml.rels", &format!("<Relationships>{relations}</Relationships>"));
    part(
        "xl/styles.xml",
        r#"<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>"#,
    );
    zip.finish().unwrap().into_inner()
}

/// From cells such as `A1 'text|B1 0.5|C1 @45000|D1 #N/A|E1 =B1*2>1`: text, a number, a date,
/// an error, and a formula with its saved value.
fn xml(cells: &str) -> String {
    let cell = |(at, value): (&str, &str)| match value.split_at(1) {
        ("'", text) => format!(r#"<c r="{at}" t="inlineStr"><is><t>{text}</t></is></c>"#),
        ("@", day) => format!(r#"<c r="{at}" s="1"><v>{day}</v></c>"#),
        ("#", _) => format!(r#"<c r="{at}" t="e"><v>{value}</v></c>"#),
        ("=", formula) => {
            let (formula, saved) = formula.split_once('>').unwrap_or((formula, ""));
            format!(r#"<c r="{at}"><f>{formula}</f><v>{saved}</v></c>"#)
        }
        _ => format!(r#"<c r="{at}"><v>{value}</v></c>"#),
    };
    cells.split('|').filter_map(|it| it.split_once(' ')).map(cell).collect()
}

fn sheet(cells: &str) -> Vec<u8> {
    workbook(&[("S", cells)])
}

#[test]
fn a_sheet_is_read_by_the_rules_of_text() {
    for cells in [
        "A1 0.1|A2 1",
        "C4 0.1|D4 1",
        "C4 0.1|C5 1",
        "A1 '0,1|A2 ' 1 ",
        "A1 '0.1i|B1 '(0-1j)",
        "A1 0.1|A2 =A1*10>1",
        "A1 'Survey, \"B|B3 'day|C3 'Path loss (dB)|B4 @45000|C4 20|B5 @45001|C5 0|B6 'Mean|C6 10",
        "B1 0|A2 0|B2 0.1|A3 1|B3 1",
        "C2 'gain|B3 0|C3 0.1|B4 1|C4 1",
        "A1 '# a remark|A2 @45000.5|B2 0.1|A3 @45001.5|B3 1",
    ] {
        let file = read(sheet(cells)).unwrap_or_else(|error| panic!("{cells}: {error}"));
        assert!(file.warnings().is_empty(), "{cells}: {file:?}");
        assert_eq!(amplitudes(file), [[0.1, 1.0]], "{cells}");
    }
}

#[test]
fn places_are_named_as_a_spreadsheet_names_them() {
    let mut file = read(sheet("A1 'Survey|Z3 0.1|AA3 0.2|Z4 0.3|AA4 0.4")).unwrap();
    assert_eq!(
        file.description(),
        "g, sheet `S`: 2 instances of K = 2, one a row, from columns Z, AA, \
         as amplitudes (by default); skipped row 1 (`Survey`)"
    );
    assert_eq!(file.next().unwrap().unwrap().place(), "g, sheet `S`, row 3");
    for (cells, words) in [
        ("A1 0.1|B1 0.2|A2 0.3", "cell B2: the cell is empty"),
        ("A1 0.1|A2 #DIV/0!|A3 0.2", "cell A2: `#DIV/0!` is not a number"),
        ("A1 #SPILL!|A2 0.2", "cell A1: `#SPILL!`"),
        ("A1 0.1|A2 @45000|A3 0.2", "cell A2: `2023-03-15 00:00:00` is not a number"),
        ("A1 0.1|A2 =A1*2", "cell A2: the formula `=A1*2` has no saved value"),
    ] {
        let message = refusal(sheet(cells));
        assert!(message.starts_with(&format!("g, sheet `S`, {words}")), "{message}");
    }
}

#[test]
fn formulas_that_were_never_worked_out_get_a_warning() {
    assert!(read(sheet("A1 0.1|A2 =A1*2>0")).unwrap().warnings()[0].contains("recalculate"));
}

#[test]
fn of_several_sheets_with_numbers_one_must_be_named() {
    let book = workbook(&[("Notes", "A1 'By us"), ("Day", "A1 0.1"), ("Night", "A1 0.2")]);
    assert!(refusal(&book).contains("sheets `Day`, `Night`; pick one with --array"));
    let mut options = ReadOptions::default();
    options.array = Some("night".into());
    assert_eq!(amplitudes(read_bytes("g", &book, &options).unwrap()), [[0.2]]);
    let error = read_cells("g", &book, Some("Noon")).unwrap_err().to_string();
    assert!(error.contains("no sheet `Noon`, only `Notes`, `Day`, `Night`"), "{error}");

    let file = read(workbook(&[("Notes", "A1 'By us"), ("Day", "A1 0.1"), ("Blank", "")])).unwrap();
    assert!(file.description().ends_with("skipped sheet `Notes`, with no numbers"), "{file:?}");
}

#[test]
fn the_cells_of_a_sheet_start_at_its_first_column_in_use() {
    let cells = read_cells("g", &sheet("B2 'h|C2 0.2|D2 0.5|B4 'P|C4 10"), None).unwrap();
    assert_eq!(cells, [vec!["h", "0.2", "0.5"], vec!["P", "10"]]);
}

/// The workbook, with another unpacked size for its first part in the archive's directory.
fn claiming(size: u32) -> Vec<u8> {
    let mut book = sheet("A1 0.1");
    let entry = book.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap();
    book[entry + 24..][..4].copy_from_slice(&size.to_le_bytes());
    book
}

#[test]
fn a_workbook_past_the_limits_is_refused() {
    for book in [sheet("A1 0.1|XFD1048576 0.2"), claiming(1 << 30)] {
        assert!(matches!(read(book).unwrap_err().fault(), ReadFault::TooLarge(_)));
    }
    assert!(refusal(claiming(10)).contains("damaged"));
}

#[test]
fn a_workbook_cut_anywhere_is_refused() {
    let book = sheet("A1 0.1");
    for length in 50..book.len() {
        assert!(refusal(&book[..length]).contains("cut short"), "{length}");
    }
    assert!(refusal(b"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1").contains("cut short"));
}

#[test]
fn settings_beside_the_header_and_ids_with_a_hash_hide_nothing() {
    for cells in [
        "A1 'id|B1 'gain_db|D1 'P|E1 10|A2 1|B2 -20|A3 2|B3 0",
        "A1 'id|B1 'gain|A2 '#1|B2 0.1|A3 '#2|B3 1",
    ] {
        assert_eq!(amplitudes(read(sheet(cells)).unwrap()), [[0.1, 1.0]], "{cells}");
    }
}

#[test]
fn an_empty_cell_in_a_lone_column_gets_a_warning() {
    let file = read(sheet("A1 'h|A2 0.5|A4 0.7")).unwrap();
    assert!(file.warnings()[0].contains("the empty row above row 4"), "{file:?}");
}
