//! Reading the chosen cells of a row as numbers, by the same rules at any depth of a file.

use num_complex::Complex64;

use super::{
    select::{Selection, Source},
    split::Separator,
    table::{Frame, Row},
};
use crate::{GainFault, ReadError, ReadFault, Unit, error::excerpt, number};

#[derive(Clone)]
pub(super) struct RowReader {
    pub(super) frame: Frame,
    pub(super) sources: Vec<Source>,
    pub(super) unit: Unit,
    /// The columns that were skipped because their first rows hold no number.
    wordy: Vec<usize>,
    decimal_mark: Option<u8>,
    has_thousands_marks: bool,
    /// Whether some comma cannot stand between thousands.
    has_sure_comma: bool,
    rows: usize,
    /// The places between rows where empty rows stand.
    gaps: usize,
}

impl RowReader {
    pub(super) fn new(frame: Frame, selection: &Selection, unit: Unit) -> Self {
        Self {
            frame,
            sources: selection.sources.clone(),
            unit,
            wordy: selection.wordy.clone(),
            decimal_mark: None,
            has_thousands_marks: false,
            has_sure_comma: frame.separator == Separator::Mark(';'),
            rows: 0,
            gaps: 0,
        }
    }

    /// Adds the row's numbers to `values`.
    pub(super) fn read(&mut self, row: &Row, values: &mut Vec<Complex64>) -> Result<(), ReadError> {
        self.gaps += usize::from(row.after_gap && self.rows > 0);
        self.rows += 1;
        if let Some(&column) =
            self.wordy.iter().find(|&&column| number::is_number(row.cell(column)))
        {
            let cause = format!(
                "`{}` stands in a column that was skipped, since its first rows hold no number; \
                 pick the gains with --column",
                excerpt(row.cell(column))
            );
            return Err(ReadFault::Ambiguous(cause).in_cell(row.line, column));
        }
        for index in 0..self.sources.len() {
            let Source { re, im } = self.sources[index];
            values.push(match im {
                None => self.cell(row, re, number::complex)?,
                Some(im) => {
                    let real = |text: &str| number::real(text).map(Complex64::from);
                    Complex64::new(self.cell(row, re, real)?.re, self.cell(row, im, real)?.re)
                }
            });
        }
        Ok(())
    }

    /// Ends the rows from which the separator was decided.
    pub(super) fn settle(&mut self) {
        // In a column of whole numbers so far, `1,5` may be two.
        if self.frame.separator == Separator::None {
            self.decimal_mark.get_or_insert(b'.');
        }
    }

    /// The error for gain `index` of a row.
    pub(super) fn refuse(&self, row: &Row, index: usize, fault: GainFault) -> ReadError {
        let column = self.sources[index].re;
        ReadFault::Gain(excerpt(row.cell(column)), fault).in_cell(row.line, column)
    }

    fn cell(
        &mut self,
        row: &Row,
        column: usize,
        parse: impl Fn(&str) -> Option<Complex64>,
    ) -> Result<Complex64, ReadError> {
        let text = row.cell(column);
        let plain = parse(text).map(|value| (value, number::decimal_mark(text)));
        let read = plain.or_else(|| {
            let (digits, mark) = number::ungrouped(text)?;
            (self.has_thousands_marks, self.has_sure_comma) = (true, true);
            Some((parse(&digits)?, mark))
        });
        let fault = match read {
            None if text.is_empty() => ReadFault::MissingCell,
            None if text.starts_with('=') => ReadFault::Malformed(format!(
                "the formula `{}` has no saved value; open the file in a spreadsheet and save it",
                excerpt(text)
            )),
            None if row.line == self.frame.first_line
                && column == row.indent()
                && !number::is_meant_as_number(text) =>
            {
                let hint = "if it starts a title, put # before it";
                ReadFault::Malformed(format!("`{}` is not a number; {hint}", excerpt(text)))
            }
            None => ReadFault::NotANumber(excerpt(text)),
            Some((value, _)) if !value.is_finite() => {
                ReadFault::Gain(excerpt(text), GainFault::NotFinite)
            }
            // One of the two marks may group thousands.
            Some((_, Some(mark))) if *self.decimal_mark.get_or_insert(mark) != mark => {
                let text = excerpt(text);
                ReadFault::Ambiguous(format!(
                    "`{text}` has another decimal mark than earlier cells"
                ))
            }
            Some((value, mark)) => {
                if mark == Some(b',') && !self.has_sure_comma {
                    self.has_sure_comma = !number::may_be_thousands(text);
                }
                return Ok(value);
            }
        };
        Err(fault.in_cell(row.line, column))
    }

    /// How the numbers were written, for the description.
    pub(super) fn notation(&self) -> &'static str {
        match (self.decimal_mark == Some(b','), self.has_thousands_marks) {
            (true, true) => ", with decimal commas and thousands marks",
            (true, false) => ", with decimal commas",
            (false, true) => ", with thousands marks",
            (false, false) => "",
        }
    }

    pub(super) fn doubt(&self) -> Option<String> {
        (self.decimal_mark == Some(b',') && !self.has_sure_comma).then(|| {
            "each comma was read as a decimal mark, but may stand between thousands; \
             if it does, save the file without thousands marks"
                .to_owned()
        })
    }

    /// The empty rows among the data since the last call, each of which may be a missing value.
    pub(super) fn take_gaps(&mut self) -> Option<String> {
        match std::mem::take(&mut self.gaps) {
            0 => None,
            1 => Some("empty rows at 1 place among the data".to_owned()),
            gaps => Some(format!("empty rows at {gaps} places among the data")),
        }
    }
}

/// Refuses a cell such as `4,000` among numbers with decimal points, where it is hardly 4.
pub(super) fn refuse_mixed_marks(rows: &[Row]) -> Result<(), ReadError> {
    let find = |is_wanted: fn(&str) -> bool| {
        rows.iter().find_map(|row| {
            let at = row.cells.iter().position(|it| is_wanted(it) && number::real(it).is_some())?;
            Some((row, at))
        })
    };
    let comma = find(|cell| cell.contains(',') && number::may_be_thousands(cell));
    let Some((row, column)) = comma.filter(|_| find(|cell| cell.contains('.')).is_some()) else {
        return Ok(());
    };
    let cause =
        format!("`{}` has another decimal mark than other cells", excerpt(row.cell(column)));
    Err(ReadFault::Ambiguous(cause).in_cell(row.line, column))
}
