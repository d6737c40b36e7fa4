//! The legend. It lies under the axes, where it can hide no data.

use super::Series;
use super::drawing::Drawing;
use super::text::Text;

const SIZE: f32 = 7.5;
const LEADING: f32 = 10.0;
const SAMPLE: f32 = 20.0;
const INDENT: f32 = SAMPLE + 4.0;
const GUTTER: f32 = 10.0;

/// Adds the legend at the foot of the drawing, in one row, two columns or one, to fit in `width`.
pub fn append(drawing: &mut Drawing, series: &[Series], width: f32) {
    let entries: Vec<_> = series
        .iter()
        .map(|series| (series.style, Text::wrapped(&series.label, SIZE, width - INDENT)))
        .filter(|(_, lines)| !lines.is_empty())
        .collect();
    let widths = |rows: usize| {
        entries.chunks(rows).map(|column| {
            let lines = column.iter().flat_map(|(_, lines)| lines);
            INDENT + lines.map(Text::width).fold(0.0, f32::max) + GUTTER
        })
    };
    let total = |rows| widths(rows).sum::<f32>() - GUTTER;
    // More columns would scatter series that come in two kinds.
    let count = entries.len().max(1);
    let rows =
        [1, count.div_ceil(2)].into_iter().find(|&rows| total(rows) <= width).unwrap_or(count);

    let (mut x, top) = ((drawing.width - total(rows)) / 2.0, drawing.height);
    for (column, width) in entries.chunks(rows).zip(widths(rows)) {
        let mut y = top + LEADING / 2.0;
        for (style, lines) in column {
            style.join(drawing, [(x, y), (x + SAMPLE, y)]);
            style.mark(drawing, (x + SAMPLE / 2.0, y));
            for line in lines {
                line.draw(drawing, (x + INDENT, y), 0.0, 0.0);
                y += LEADING;
            }
        }
        drawing.height = drawing.height.max(y - LEADING / 2.0 + 2.0);
        x += width;
    }
}
