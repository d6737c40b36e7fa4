//! Keeping the rows under a table, such as `Mean` or `Total`, from its readers.

use std::collections::VecDeque;

use super::{
    prose,
    records::{Record, Records},
};
use crate::ReadError;

const LONGEST_FOOTER: usize = 100;

/// The records of a file but for its footer. A row that may start one is held back until the
/// next row of data shows that it does not.
pub(super) struct Body {
    records: std::iter::Fuse<Records>,
    held: Vec<Record>,
    released: VecDeque<Record>,
    has_begun: bool,
}

impl Body {
    pub(super) fn new(records: Records) -> Self {
        Self {
            records: records.fuse(),
            held: Vec::new(),
            released: VecDeque::new(),
            has_begun: false,
        }
    }

    pub(super) fn next(&mut self) -> Result<Option<Record>, ReadError> {
        while self.released.is_empty() {
            let Some(record) = self.records.next().transpose()? else { break };
            let is_held =
                self.has_begun && self.held.len() < LONGEST_FOOTER && self.may_be_footer(&record);
            self.has_begun = self.has_begun || prose::holds_a_number(&record.text);
            self.held.push(record);
            if !is_held {
                self.released.extend(self.held.drain(..));
            }
        }
        Ok(self.released.pop_front())
    }

    pub(super) fn has_ended(&mut self) -> Result<bool, ReadError> {
        let Some(record) = self.next()? else { return Ok(true) };
        self.released.push_front(record);
        Ok(false)
    }

    /// The footer, once the last record has been given.
    pub(super) fn footer(&self) -> &[Record] {
        &self.held
    }

    /// The footer, if it is one row whose label, such as `Max`, may also name a sensor.
    pub(super) fn doubtful_footer(&self) -> &[Record] {
        match &self.held[..] {
            [only] if prose::summary(&only.text) == Some(prose::Summary::Perhaps) => &self.held,
            _ => &[],
        }
    }

    fn may_be_footer(&self, record: &Record) -> bool {
        let is_apart = record.after_gap || !self.held.is_empty();
        prose::summary(&record.text).is_some()
            || prose::is_end_mark(&record.text)
            || (is_apart && prose::is_note(&record.text))
    }
}
