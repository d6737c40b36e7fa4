//! How a table of gains divides into instances.

use crate::ReadOptions;

/// The numbers of rows and of columns.
type Shape = [usize; 2];

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Layout {
    Single,
    ByRow,
    ByColumn,
    /// One instance, with a row or a column for each sensor.
    Table {
        transposed: bool,
    },
}

impl Layout {
    pub(crate) fn of(rows: usize, columns: usize, options: &ReadOptions) -> Self {
        match (rows, columns) {
            _ if options.table => Self::Table { transposed: options.transpose },
            (1, _) | (_, 1) => Self::Single,
            _ if options.transpose => Self::ByColumn,
            _ => Self::ByRow,
        }
    }

    pub(crate) fn instances(self, [rows, columns]: Shape) -> usize {
        match self {
            Self::Single | Self::Table { .. } => 1,
            Self::ByRow => rows,
            Self::ByColumn => columns,
        }
    }

    /// The numbers of sensors and of channels for each, if the whole table is one instance.
    pub(crate) fn table(self, [rows, columns]: Shape) -> Option<[usize; 2]> {
        let Self::Table { transposed } = self else { return None };
        Some(if transposed { [columns, rows] } else { [rows, columns] })
    }

    /// The layout in words. Unless the table `is_whole`, more rows follow.
    pub(crate) fn describe(self, shape @ [rows, columns]: Shape, is_whole: bool) -> String {
        match self {
            Self::Single => format!("1 instance of K = {}", rows * columns),
            Self::ByRow if !is_whole => {
                format!("a stream of instances of K = {columns}, one a row")
            }
            Self::ByRow => format!("{rows} instances of K = {columns}, one a row"),
            Self::ByColumn => format!("{columns} instances of K = {rows}, one a column"),
            Self::Table { transposed } => {
                let [sensors, each] = self.table(shape).unwrap_or_default();
                let line = if transposed { "column" } else { "row" };
                format!("1 instance of {sensors} × {each}, one sensor a {line}")
            }
        }
    }
}
