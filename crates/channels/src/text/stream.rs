//! The rows of a long table past its first, read one at a time.

use std::fmt::Write;
use std::sync::mpsc::Sender;

use num_complex::Complex64;

use super::{cells::RowReader, footer::Body, table::Row, units::Looks};
use crate::{Channels, GainError, Instance, ReadError, ReadFault};

/// The unit is doubted anew after this many rows, since files get joined.
const ROWS_A_LOOK: usize = 1000;

pub(super) struct Stream {
    pub(super) name: String,
    pub(super) body: Body,
    pub(super) reader: RowReader,
    /// Whether the user gave the unit; none once it has been doubted.
    pub(super) asked: Option<bool>,
    pub(super) warnings: Sender<String>,
}

impl Stream {
    /// The instances, which end at the first fault.
    pub(super) fn instances(self) -> impl Iterator<Item = Result<Instance, ReadError>> {
        let (mut open, mut values, mut looks) = (Some(self), Vec::new(), Looks::default());
        std::iter::from_fn(move || {
            let stream = open.as_mut()?;
            let next = stream.next(&mut values).transpose();
            looks.add(values.drain(..));
            if next.is_none() || looks.count() >= ROWS_A_LOOK * stream.reader.sources.len() {
                stream.doubt(&std::mem::take(&mut looks));
            }
            if !matches!(next, Some(Ok(_))) {
                open = None;
            }
            next
        })
    }

    fn next(&mut self, values: &mut Vec<Complex64>) -> Result<Option<Instance>, ReadError> {
        let frame = self.reader.frame;
        let Some(record) = self.body.next()? else {
            let skipped =
                self.reader.take_gaps().into_iter().chain(frame.lines(self.body.footer()));
            skipped.for_each(|rows| self.warn(format!("skipped {rows}")));
            return Ok(None);
        };
        let row = Row::new(&record, frame.separator);
        frame.check(&row, &record.text)?;
        if let Some(doubt) = frame.doubt(&record) {
            self.warn(doubt);
        }
        self.reader.read(&row, values)?;
        let channels = Channels::convert(values.iter().copied(), self.reader.unit);
        let channels = channels.map_err(|error| match error {
            GainError::Value { index, fault } => self.reader.refuse(&row, index, fault),
            GainError::Empty => ReadFault::Empty.into(),
        })?;
        let mut place = String::with_capacity(self.name.len() + 16);
        let _ = write!(place, "{}, row {}", self.name, row.line);
        Ok(Some(Instance { channels, place, table: None }))
    }

    fn warn(&self, warning: String) {
        // The file owns both ends, so there is always a receiver.
        let _ = self.warnings.send(format!("{}: {warning}", self.name));
    }

    fn doubt(&mut self, looks: &Looks) {
        // A handful of last rows may be all negative by chance.
        let asked = self.asked.filter(|_| looks.count() >= 30);
        if let Some(doubt) = asked.and_then(|asked| looks.doubt(self.reader.unit, asked)) {
            self.warn(format!("in later rows, {doubt}"));
            self.asked = None;
        }
    }
}
