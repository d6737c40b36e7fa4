//! The chosen cells as gains, and their division into instances.

use num_complex::Complex64;

use super::{cells::RowReader, table::Row};
pub(super) use crate::layout::Layout;
use crate::{Channels, Instance, ReadError, ReadFault, gains};

/// The most gains that are held at once.
pub(super) const MAX_GAINS: usize = 10_000_000;

/// Valid gains, row after row.
pub(super) struct Grid {
    pub(super) values: Vec<Complex64>,
    lines: Vec<usize>,
    layout: Layout,
    width: usize,
}

impl Grid {
    pub(super) fn new(layout: Layout, reader: &RowReader) -> Self {
        Self { values: Vec::new(), lines: Vec::new(), layout, width: reader.sources.len() }
    }

    pub(super) fn push(&mut self, row: &Row, reader: &mut RowReader) -> Result<(), ReadError> {
        let start = self.values.len();
        if start + self.width > MAX_GAINS {
            return Err(ReadFault::TooLarge(format!("{MAX_GAINS} gains held at once")).into());
        }
        reader.read(row, &mut self.values)?;
        for (index, &value) in self.values[start..].iter().enumerate() {
            gains::amplitude(value, reader.unit)
                .map_err(|fault| reader.refuse(row, index, fault))?;
        }
        self.lines.push(row.line);
        Ok(())
    }

    /// The last line, if it holds the sum of the lines above in every column.
    pub(super) fn unlabelled_total(&self) -> Option<usize> {
        let (above, last) = self.values.split_at(self.values.len() - self.width);
        let is_sum = |(column, total): (usize, &Complex64)| {
            let sum: Complex64 = above.iter().skip(column).step_by(self.width).sum();
            (sum - total).norm() < 1e-9 * total.norm()
        };
        // Among a few round numbers, such as 1, 2 and 3, one is often the sum of the others.
        (self.lines.len() > 2 && above.len() > 3 && last.iter().enumerate().all(is_sum))
            .then(|| self.lines[self.lines.len() - 1])
    }

    fn shape(&self) -> [usize; 2] {
        [self.lines.len(), self.width]
    }

    pub(super) fn instances(&self) -> usize {
        self.layout.instances(self.shape())
    }

    /// The layout in words. Unless the grid `is_whole`, more rows follow.
    pub(super) fn describe(&self, is_whole: bool) -> String {
        self.layout.describe(self.shape(), is_whole)
    }

    pub(super) fn into_instances(
        mut self,
        name: String,
        reader: RowReader,
    ) -> impl Iterator<Item = Result<Instance, ReadError>> {
        let (width, table) = (self.width, self.layout.table(self.shape()));
        if let Layout::Table { transposed: true } = self.layout {
            let column = |at: usize| self.values[at..].iter().copied().step_by(width);
            self.values = (0..width).flat_map(column).collect();
        }
        (0..self.instances()).map(move |n| {
            let (values, step, place) = match self.layout {
                Layout::Single | Layout::Table { .. } => (&self.values[..], 1, name.clone()),
                Layout::ByRow => (
                    &self.values[n * width..][..width],
                    1,
                    format!("{name}, row {}", self.lines[n]),
                ),
                Layout::ByColumn => {
                    let column = reader.frame.column(reader.sources[n].re);
                    (&self.values[n..], width, format!("{name}, column {column}"))
                }
            };
            match Channels::convert(values.iter().copied().step_by(step), reader.unit) {
                Ok(channels) => Ok(Instance { channels, place, table }),
                Err(error) => Err(ReadFault::Malformed(error.to_string()).into()),
            }
        })
    }
}
