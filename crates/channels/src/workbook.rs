//! Excel workbooks: one sheet's cells as text, for the rules of delimited text to read.

use std::io::{self, Cursor, Read};
use std::panic::{AssertUnwindSafe, catch_unwind};

use calamine::{Data, Reader, SheetType, Xls, XlsOptions, Xlsx};

use crate::error::{column_letters, excerpt, listing};
use crate::{ReadError, ReadFault, number, source::Source, text::CELL_END};

const MAX_BYTES: usize = 128 << 20;
const MAX_UNPACKED_BYTES: u64 = 512 << 20;
/// Counted from A1 to the last row and column in use.
const MAX_CELLS: usize = 10_000_000;

const ZIP: &[u8] = b"PK\x03\x04";
const COMPOUND_FILE: &[u8] = b"\xD0\xCF\x11\xE0";

/// Whether a file that starts with `head` is a workbook. An NPZ file is a ZIP archive too, but of
/// other parts.
pub(crate) fn is_workbook(head: &[u8]) -> bool {
    const PARTS: [&str; 7] = [
        "[Content_Types].xml",
        "_rels/",
        "xl/",
        "docProps/",
        "docMetadata/",
        "customXml/",
        "mimetypeapplication/",
    ];
    let first_part = head.get(30..).filter(|_| head.starts_with(ZIP)).unwrap_or_default();
    head.starts_with(COMPOUND_FILE)
        || PARTS.iter().any(|part| first_part.starts_with(part.as_bytes()))
}

pub(crate) struct Sheet {
    pub(crate) name: String,
    /// The rows in use, by number, each of as many cells joined by [`CELL_END`].
    pub(crate) rows: Vec<(usize, String)>,
    /// The sheets that were passed over without the user's asking.
    pub(crate) skipped: Option<String>,
    pub(crate) warning: Option<String>,
}

/// The sheet `asked` for, or else the only one with numbers.
pub(crate) fn read(source: Source, asked: Option<&str>) -> Result<Sheet, ReadError> {
    let bytes = source.into_bytes(MAX_BYTES)?;
    // The parser is not ours, and a damaged file must not end the caller's program.
    let sheet = catch_unwind(AssertUnwindSafe(|| Book::open(&bytes)?.choose(asked)));
    Ok(sheet.unwrap_or_else(|_| Err(damaged("its parts contradict each other")))?)
}

fn damaged(cause: impl std::fmt::Display) -> ReadFault {
    let cause = cause.to_string().replace(char::is_control, " ");
    ReadFault::Malformed(format!(
        "is a workbook that is cut short, damaged or locked ({cause}); save it again as XLSX or CSV"
    ))
}

enum Book<'a> {
    Xlsx(Box<Xlsx<Cursor<&'a [u8]>>>),
    Xls(Box<Xls<Cursor<&'a [u8]>>>),
}

/// A cell that is not empty. Rows and columns count from 0.
struct Cell {
    row: usize,
    column: usize,
    text: String,
    is_formula: bool,
}

impl<'a> Book<'a> {
    fn open(bytes: &'a [u8]) -> Result<Self, ReadFault> {
        if bytes.starts_with(COMPOUND_FILE) {
            let mut options = XlsOptions::default();
            options.max_cells = MAX_CELLS;
            let book = Xls::new_with_options(Cursor::new(bytes), options).map_err(damaged)?;
            return Ok(Self::Xls(Box::new(book)));
        }
        check_archive(bytes)?;
        Ok(Self::Xlsx(Box::new(Xlsx::new(Cursor::new(bytes)).map_err(damaged)?)))
    }

    fn choose(&mut self, asked: Option<&str>) -> Result<Sheet, ReadFault> {
        let sheets = match self {
            Self::Xlsx(book) => book.sheets_metadata(),
            Self::Xls(book) => book.sheets_metadata(),
        };
        let sheets = sheets.iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
        let names: Vec<_> = sheets.map(|sheet| sheet.name.clone()).collect();
        let list =
            |names: &[String]| listing(names.iter().map(|name| format!("`{}`", excerpt(name))));
        if let Some(asked) = asked {
            // A spreadsheet tells no two sheets apart by letter case.
            let is_asked =
                |name: &&String| name.trim().to_lowercase() == asked.trim().to_lowercase();
            let lacks =
                || ReadFault::Column(format!("has no sheet `{asked}`, only {}", list(&names)));
            let exact = names.iter().find(|name| *name == asked);
            return self.sheet(exact.or(names.iter().find(is_asked)).ok_or_else(lacks)?);
        }
        let (mut numeric, mut wordy) = (Vec::new(), Vec::new());
        for name in names {
            let (mut has_text, mut has_number) = (false, false);
            self.visit(&name, |cell| {
                (has_text, has_number) = (true, number::is_number(&cell.text) || cell.is_formula);
                Ok(!has_number)
            })?;
            match (has_number, has_text) {
                (true, _) => numeric.push(name),
                (false, true) => wordy.push(name),
                (false, false) => {}
            }
        }
        match (&numeric[..], &wordy[..]) {
            ([name], []) | ([], [name]) => self.sheet(name),
            ([name], _) => {
                let plural = if wordy.len() == 1 { "" } else { "s" };
                let skipped = Some(format!("sheet{plural} {}, with no numbers", list(&wordy)));
                Ok(Sheet { skipped, ..self.sheet(name)? })
            }
            ([], _) => Err(ReadFault::Empty),
            _ => Err(ReadFault::Ambiguous(format!(
                "has numbers in the sheets {}; pick one with --array",
                list(&numeric)
            ))),
        }
    }

    fn sheet(&mut self, name: &str) -> Result<Sheet, ReadFault> {
        let mut rows: Vec<(usize, String)> = Vec::new();
        let (mut width, mut at, mut bytes) = (0, 0, 0);
        let (mut formulas, mut zeros) = (0, 0);
        self.visit(name, |Cell { row, column, text, is_formula }| {
            let number = row + 1;
            let place = || format!("{}{number}", column_letters(column + 1));
            width = width.max(column + 1);
            // One long text may be shared by every cell.
            bytes += text.len() as u64;
            if number.saturating_mul(width) > MAX_CELLS || bytes > MAX_UNPACKED_BYTES {
                let limit =
                    format!("{MAX_CELLS} cells or {} MiB a sheet", MAX_UNPACKED_BYTES >> 20);
                return Err(ReadFault::TooLarge(format!("{limit} at cell {}", place())));
            }
            match rows.last() {
                Some((last, _)) if (*last, at) >= (number, column) => {
                    return Err(damaged(format_args!("cell {} is out of order", place())));
                }
                Some((last, _)) if *last == number => {}
                _ => {
                    rows.push((number, String::new()));
                    at = 0;
                }
            }
            if let Some((_, cells)) = rows.last_mut() {
                cells.extend(std::iter::repeat_n(CELL_END, column - at));
                cells.push_str(&text.replace(CELL_END, " "));
            }
            at = column;
            formulas += usize::from(is_formula);
            zeros += usize::from(is_formula && text == "0");
            Ok(true)
        })?;
        for (_, cells) in &mut rows {
            let missing = width - 1 - cells.matches(CELL_END).count();
            cells.extend(std::iter::repeat_n(CELL_END, missing));
        }
        let warning = (formulas > 0 && zeros == formulas).then(|| {
            "every formula has the saved value 0, as when a program wrote it and none worked it out; \
             recalculate the file in a spreadsheet and save it"
                .to_owned()
        });
        Ok(Sheet { name: name.to_owned(), rows, skipped: None, warning })
    }

    /// Hands each cell of a sheet to `take`, row by row, for as long as it answers true.
    fn visit(
        &mut self,
        name: &str,
        mut take: impl FnMut(Cell) -> Result<bool, ReadFault>,
    ) -> Result<(), ReadFault> {
        let mut offer = |(row, column): (usize, usize), text: String, is_formula| match text.trim()
        {
            "" => Ok(true),
            _ => take(Cell { row, column, text, is_formula }),
        };
        match self {
            // Cell by cell, since a range is as large as its farthest corners make it.
            Self::Xlsx(book) => {
                let mut cells = book.worksheet_cells_reader(name).map_err(damaged)?;
                while let Some(cell) = cells.next_cell_with_formula().map_err(damaged)? {
                    let text = match (Data::from(cell.value), &cell.formula) {
                        (Data::Empty, Some(formula)) => format!("={formula}"),
                        (value, _) => text(&value),
                    };
                    if !offer(
                        (cell.pos.0 as usize, cell.pos.1 as usize),
                        text,
                        cell.formula.is_some(),
                    )? {
                        break;
                    }
                }
            }
            Self::Xls(book) => {
                let range = book.worksheet_range(name).map_err(damaged)?;
                let (top, left) = range.start().unwrap_or_default();
                for (row, column, value) in range.used_cells() {
                    if !offer((top as usize + row, left as usize + column), text(value), false)? {
                        break;
                    }
                }
            }
        }
        Ok(())
    }
}

/// A cell as a CSV file would hold it, with all its digits.
fn text(value: &Data) -> String {
    match value {
        Data::Float(x) if x.fract() == 0.0 && x.abs() < 1e15 => x.to_string(),
        Data::Float(x) => format!("{x:?}"),
        // The last day that a spreadsheet knows is in the year 9999.
        Data::DateTime(stamp) if !(0.0..3e6).contains(&stamp.as_f64()) => "#VALUE!".to_owned(),
        Data::DateTime(stamp) => {
            let (year, month, day, hour, minute, second, _) = stamp.to_ymd_hms_milli();
            format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
        }
        other => other.to_string(),
    }
}

/// Refuses an archive that is no XLSX workbook, that is too large unpacked, or that lies about it.
fn check_archive(bytes: &[u8]) -> Result<(), ReadFault> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let has = |part| archive.index_for_name(part).is_some();
    if has("content.xml") {
        return Err(ReadFault::Format("an OpenDocument file"));
    } else if has("xl/workbook.bin") {
        return Err(ReadFault::Format("an XLSB workbook"));
    }
    let mut claimed = 0u64;
    for index in 0..archive.len() {
        claimed = claimed.saturating_add(archive.by_index_raw(index).map_err(damaged)?.size());
    }
    if claimed > MAX_UNPACKED_BYTES {
        return Err(ReadFault::TooLarge(format!("{} MiB unpacked", MAX_UNPACKED_BYTES >> 20)));
    }
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        let size = part.size();
        if io::copy(&mut part.take(size + 1), &mut io::sink()).map_err(damaged)? != size {
            return Err(damaged("a part has another size than it claims"));
        }
    }
    Ok(())
}
