//! Places the axes, the curves and the small print.

use super::drawing::{BLACK, Colour, Drawing, Ink, Place, line, polygon};
use super::scale::Span;
use super::text::Text;
use super::ticks::Ticks;
use super::{Axis, Figure, Point, Scale, Series, legend};

/// 3.5 inches, a column of an IEEE journal.
const WIDTH: f32 = 252.0;
const FRAME_HEIGHT: f32 = 150.0;
const MARGIN: f32 = 3.0;
const LABEL_SIZE: f32 = 8.5;
const TICK_SIZE: f32 = 8.0;
const NOTE_SIZE: f32 = 6.5;
const LEADING: f32 = 1.3;
const GRID: Colour = [224; 3];
const THIN: Ink = Ink::Stroke(0.5, &[]);
const MOST_TICKS: usize = 8;
/// The least distance between markers on a line.
const MARKER_SPACING: f32 = 9.0;
/// The distance between them where not every point has room for one.
const SPARSE_SPACING: f32 = 26.0;

/// An axis with its place on the page.
struct Ruler {
    scale: Scale,
    span: Span,
    ticks: Ticks,
    label: Vec<Text>,
    /// Where the span starts and ends.
    ends: [f32; 2],
}

impl Ruler {
    fn new(axis: &Axis, values: impl Iterator<Item = f64> + Clone, ends: [f32; 2]) -> Self {
        let (scale, length) = (axis.scale, (ends[1] - ends[0]).abs());
        let span = Span::around(values.map(|value| scale.apply(value)));
        let is_level = ends[0] < ends[1];
        let has_room = |ticks: &Ticks| {
            !is_level || (widest(ticks) + TICK_SIZE) * ticks.major.len() as f32 <= length
        };
        let choose = |span| {
            let with = |most| Ticks::new(scale, span, most);
            (4..=MOST_TICKS).rev().map(with).find(has_room).unwrap_or_else(|| with(3))
        };
        let ticks = span.map(choose).unwrap_or_default();
        let units: Vec<&str> = ticks.factor.as_deref().into_iter().chain(scale.unit()).collect();
        let units =
            if units.is_empty() { String::new() } else { format!(" ({})", units.join(" ")) };
        let label = Text::wrapped(&format!("{}{units}", axis.label), LABEL_SIZE, length);
        let span = span.unwrap_or(Span { from: 0.0, to: 1.0, is_whole: false });
        Self { scale, span, ticks, label, ends }
    }

    fn at(&self, coordinate: f64) -> f32 {
        self.ends[0] + (self.ends[1] - self.ends[0]) * self.span.share(coordinate).clamp(0.0, 1.0)
    }

    fn place(&self, value: f64) -> Option<f32> {
        Some(self.scale.apply(value)).filter(|it| it.is_finite()).map(|it| self.at(it))
    }

    fn middle(&self) -> f32 {
        self.ends[0].midpoint(self.ends[1])
    }

    /// Grid lines, and ticks on both sides of the frame. `place` takes a position along this axis
    /// and one across it.
    fn rule(&self, drawing: &mut Drawing, [near, far]: [f32; 2], place: fn(f32, f32) -> Place) {
        let major = self.ticks.major.iter().map(|&(at, _)| (at, true));
        for (at, is_major) in major.chain(self.ticks.minor.iter().map(|&at| (at, false))) {
            let across = |from, to| line([place(self.at(at), from), place(self.at(at), to)]);
            if is_major {
                drawing.add(across(near, far), GRID, Ink::Stroke(0.4, &[]));
            }
            let length = if is_major { 3f32 } else { 1.5 }.copysign(far - near);
            drawing.add(across(near, near + length), BLACK, THIN);
            drawing.add(across(far, far - length), BLACK, THIN);
        }
    }
}

fn widest(ticks: &Ticks) -> f32 {
    ticks.major.iter().map(|(_, label)| Text::new(label, TICK_SIZE).width()).fold(0.0, f32::max)
}

pub fn draw(figure: &Figure) -> Drawing {
    let points = figure.series.iter().flat_map(|series| &series.points);
    let shown = points.clone().filter(|point| figure.x.scale.apply(point.x).is_finite());
    let heights = shown.flat_map(|it| [it.y].into_iter().chain(it.interval.into_iter().flatten()));
    let top = MARGIN + TICK_SIZE / 2.0;
    let y = Ruler::new(&figure.y, heights, [top + FRAME_HEIGHT, top]);
    let left = MARGIN + y.label.len() as f32 * LABEL_SIZE * LEADING + widest(&y.ticks) + 6.0;
    let x = Ruler::new(&figure.x, points.map(|it| it.x), [left.min(WIDTH / 2.0), WIDTH - 8.0]);

    let mut drawing = Drawing { width: WIDTH, height: y.ends[0], shapes: Vec::new() };
    axes(&mut drawing, &x, &y);
    figure.series.iter().for_each(|series| band(&mut drawing, series, &x, &y));
    for (rank, series) in figure.series.iter().enumerate() {
        curve(&mut drawing, series, &x, &y, rank as f32 / figure.series.len() as f32);
    }
    crosses(&mut drawing, figure, &x, &y);
    legend::append(&mut drawing, &figure.series, WIDTH - 2.0 * MARGIN);
    for note in figure.notes.iter().chain(&figure.off_scale()) {
        let lines = Text::wrapped(note, NOTE_SIZE, WIDTH - 2.0 * MARGIN);
        append(&mut drawing, &lines, NOTE_SIZE, WIDTH / 2.0);
    }
    drawing.height = (drawing.height + MARGIN).ceil();
    drawing
}

fn axes(drawing: &mut Drawing, x: &Ruler, y: &Ruler) {
    let ([left, right], [bottom, top]) = (x.ends, y.ends);
    x.rule(drawing, y.ends, |x, y| (x, y));
    y.rule(drawing, x.ends, |y, x| (x, y));
    drawing.add(polygon([(left, top), (right, top), (right, bottom), (left, bottom)]), BLACK, THIN);
    for (at, label) in &y.ticks.major {
        Text::new(label, TICK_SIZE).draw(drawing, (left - 3.0, y.at(*at)), 1.0, 0.0);
    }
    for (row, text) in y.label.iter().enumerate() {
        let across = MARGIN + (row as f32 + 0.4) * LABEL_SIZE * LEADING;
        text.draw(drawing, (across, y.middle()), 0.5, 90.0);
    }
    for (at, label) in &x.ticks.major {
        let text = Text::new(label, TICK_SIZE);
        let along = x.at(*at).min(WIDTH - 1.0 - text.width() / 2.0);
        text.draw(drawing, (along, bottom + TICK_SIZE), 0.5, 0.0);
    }
    drawing.height += 1.7 * TICK_SIZE;
    append(drawing, &x.label, LABEL_SIZE, x.middle());
    drawing.height += 3.0;
}

/// Adds centred lines at the foot of the drawing.
fn append(drawing: &mut Drawing, lines: &[Text], size: f32, middle: f32) {
    for text in lines {
        text.draw(drawing, (middle, drawing.height + size * LEADING / 2.0), 0.5, 0.0);
        drawing.height += size * LEADING;
    }
}

/// The stretches of a series over which `place` gives something.
fn runs<T>(series: &Series, place: impl Fn(&Point) -> Option<T>) -> Vec<Vec<T>> {
    let runs = series.points.split(|point| place(point).is_none()).filter(|run| !run.is_empty());
    runs.map(|run| run.iter().filter_map(&place).collect()).collect()
}

fn band(drawing: &mut Drawing, series: &Series, x: &Ruler, y: &Ruler) {
    let place = |point: &Point| {
        let ([low, high], x) = (point.interval?, x.place(point.x)?);
        // An interval that reaches zero runs off the foot of a logarithmic axis.
        y.place(point.y).and(Some([(x, y.place(low).unwrap_or(y.ends[0])), (x, y.place(high)?)]))
    };
    for run in runs(series, place) {
        if let [bar] = run[..] {
            drawing.add(line(bar), series.style.colour(), THIN);
        } else {
            let edge = run.iter().map(|ends| ends[0]).chain(run.iter().rev().map(|ends| ends[1]));
            drawing.add(polygon(edge), series.style.colour(), Ink::Tint);
        }
    }
}

/// `stagger`, from 0 to 1, shifts sparse markers, so that those of curves that coincide all show.
fn curve(drawing: &mut Drawing, series: &Series, x: &Ruler, y: &Ruler, stagger: f32) {
    let distance = |from: Place, to: Place| (to.0 - from.0).hypot(to.1 - from.1);
    for mut run in runs(series, |point| x.place(point.x).zip(y.place(point.y))) {
        // No printer tells such points apart, and a long sweep has a great many.
        run.dedup_by(|next, kept| distance(*kept, *next) < 0.1);
        series.style.join(drawing, run.iter().copied());
        let length: f32 = run.windows(2).map(|two| distance(two[0], two[1])).sum();
        let is_crowded =
            series.style.has_line() && length < MARKER_SPACING * (run.len() - 1) as f32;
        let mut to_go = (stagger * SPARSE_SPACING).min(length / 2.0);
        for (index, &place) in run.iter().enumerate() {
            to_go -= distance(run[index.saturating_sub(1)], place);
            if !is_crowded || to_go <= 0.0 {
                series.style.mark(drawing, place);
                to_go = SPARSE_SPACING;
            }
        }
    }
}

/// A cross on the axis under each gap.
fn crosses(drawing: &mut Drawing, figure: &Figure, x: &Ruler, y: &Ruler) {
    const ARM: f32 = 2.0;
    let points = figure.series.iter().flat_map(|series| &series.points);
    let gaps = points.filter(|point| y.place(point.y).is_none());
    let mut places: Vec<f32> = gaps.filter_map(|point| x.place(point.x)).collect();
    places.sort_by(f32::total_cmp);
    places.dedup_by(|next, kept| *next - *kept < ARM);
    for (x, rise) in places.into_iter().flat_map(|x| [(x, ARM), (x, -ARM)]) {
        let arm = line([(x - ARM, y.ends[0] - rise), (x + ARM, y.ends[0] + rise)]);
        drawing.add(arm, BLACK, Ink::Stroke(0.8, &[]));
    }
}
