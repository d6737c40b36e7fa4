//! The table that `--slice` and `--column` leave of an array, and its division into instances.

use std::ops::Range;

use super::slice::{Slice, Span};
use crate::{ReadFault, ReadOptions, error::listing, layout::Layout};

/// A row and a column of a view, counted from 0.
pub(super) type Cell = [usize; 2];

pub(super) struct View {
    spans: Vec<Span>,
    /// The dimensions along which the rows and the columns run. A list is a column.
    axes: [Option<usize>; 2],
    /// The choice of `--column` among the columns of the slice.
    columns: Option<Vec<usize>>,
    layout: Layout,
    is_sliced: bool,
}

impl View {
    /// For an array of `shape`, which is not empty, and which messages call `label`.
    pub(super) fn new(
        label: &str,
        shape: &[usize],
        options: &ReadOptions,
    ) -> Result<Self, ReadFault> {
        let slice = options.slice.clone().unwrap_or_else(|| Slice::all(shape.len()));
        let spans = slice.resolve(label, shape)?;
        let mut axes: Vec<_> = (0..shape.len()).filter(|&axis| spans[axis].stays).collect();
        while axes.len() > 2 {
            match axes.iter().rposition(|&axis| spans[axis].indices.len() == 1) {
                Some(singleton) => axes.remove(singleton),
                None => return Err(too_many_dimensions(label, shape, &axes)),
            };
        }
        let axes = [axes.first().copied(), axes.get(1).copied()];
        let is_sliced = options.slice.is_some();
        let mut view = Self { spans, axes, columns: None, layout: Layout::Single, is_sliced };
        let columns = options.columns.as_ref().map(|columns| columns.resolve(&[], view.width()));
        view.columns = columns.transpose()?;
        view.layout = Layout::of(view.height(), view.width(), options);
        Ok(view)
    }

    pub(super) fn height(&self) -> usize {
        self.length(0)
    }

    pub(super) fn width(&self) -> usize {
        self.columns.as_ref().map_or(self.length(1), Vec::len)
    }

    fn shape(&self) -> [usize; 2] {
        [self.height(), self.width()]
    }

    fn length(&self, side: usize) -> usize {
        self.axes[side].map_or(1, |axis| self.spans[axis].indices.len())
    }

    /// Whether the user has said which rows (side 0) or columns (side 1) to read.
    pub(super) fn is_chosen(&self, side: usize) -> bool {
        (side == 1 && self.columns.is_some())
            || self.axes[side].is_some_and(|axis| self.spans[axis].is_explicit)
    }

    /// The indices taken from the array's first dimension.
    pub(super) fn first_dimension(&self) -> Range<usize> {
        self.spans.first().map_or(0..1, |span| span.indices.clone())
    }

    /// Whether the rows run along the array's first dimension.
    pub(super) fn has_rows_first(&self) -> bool {
        self.axes[0] == Some(0)
    }

    /// Whether there is an instance for each index of the first dimension.
    pub(super) fn is_sequential(&self) -> bool {
        self.layout == Layout::ByRow && self.has_rows_first()
    }

    /// The indices of a cell in the array, counted from 0.
    pub(super) fn indices(&self, [row, column]: Cell) -> impl Iterator<Item = usize> {
        let column = self.columns.as_ref().map_or(column, |columns| columns[column]);
        self.spans.iter().enumerate().map(move |(axis, span)| match Some(axis) {
            axis if axis == self.axes[0] => span.indices.start + row,
            axis if axis == self.axes[1] => span.indices.start + column,
            _ => span.indices.start,
        })
    }

    pub(super) fn instances(&self) -> usize {
        self.layout.instances(self.shape())
    }

    /// The cells of instance `n`, in order.
    pub(super) fn cells(&self, n: usize) -> impl Iterator<Item = Cell> + Clone {
        let (height, width) = (self.height(), self.width());
        (0..self.sensors()).map(move |at| match self.layout {
            Layout::ByRow => [n, at],
            Layout::ByColumn => [at, n],
            Layout::Table { transposed: true } => [at % height, at / height],
            Layout::Table { .. } | Layout::Single => [at / width, at % width],
        })
    }

    fn sensors(&self) -> usize {
        self.height() * self.width() / self.instances()
    }

    pub(super) fn table(&self) -> Option<[usize; 2]> {
        self.layout.table(self.shape())
    }

    /// Where instance `n` of the file `name` stands, by its index in the whole array.
    pub(super) fn place(&self, name: &str, n: usize) -> String {
        let (line, side, cell) = match self.layout {
            Layout::ByRow => ("row", 0, [n, 0]),
            Layout::ByColumn => ("column", 1, [0, n]),
            _ => return name.to_owned(),
        };
        let index = self.axes[side].and_then(|axis| self.indices(cell).nth(axis));
        format!("{name}, {line} {}", index.unwrap_or(0) + 1)
    }

    pub(super) fn describe(&self) -> String {
        self.layout.describe(self.shape(), true)
    }

    /// The slice and the columns that the user chose, each after a comma.
    pub(super) fn describe_picks(&self) -> String {
        let slice = self.is_sliced.then(|| format!(", slice {}", self.slice(None)));
        let columns = self.columns.as_deref().map(|columns| match *columns {
            [only] => format!(", column {}", only + 1),
            [first, _, .., last] if columns.windows(2).all(|pair| pair[1] == pair[0] + 1) => {
                format!(", columns {} to {}", first + 1, last + 1)
            }
            _ => format!(", columns {}", listing(columns.iter().map(|c| (c + 1).to_string()))),
        });
        slice.into_iter().chain(columns).collect()
    }

    /// The view as `--slice` would have it, perhaps with other `rows`.
    pub(super) fn slice(&self, rows: Option<&str>) -> String {
        let pick = |(axis, span): (usize, &Span)| match rows {
            Some(rows) if self.axes[0] == Some(axis) => rows.to_owned(),
            _ if !span.is_explicit => ":".to_owned(),
            _ if span.stays => format!("{}:{}", span.indices.start + 1, span.indices.end),
            _ => span.indices.end.to_string(),
        };
        self.spans.iter().enumerate().map(pick).collect::<Vec<_>>().join(",")
    }
}

pub(super) fn sizes(shape: &[usize]) -> String {
    let sizes = shape.iter().map(usize::to_string).collect::<Vec<_>>();
    if sizes.is_empty() { "1".to_owned() } else { sizes.join(" × ") }
}

fn too_many_dimensions(label: &str, shape: &[usize], axes: &[usize]) -> ReadFault {
    let pick = |axis| if axes[..2].contains(&axis) { ":" } else { "1" };
    ReadFault::Ambiguous(format!(
        "{label} has the shape {}; pick at most two dimensions, as with --slice {}",
        sizes(shape),
        (0..shape.len()).map(pick).collect::<Vec<_>>().join(",")
    ))
}
