//! Curves on two axes, one column of a paper wide, as SVG, PNG or PDF.
//!
//! [`layout`] turns a [`Figure`] into a list of paths, text included, which each format only copies.

mod drawing;
mod format;
mod layout;
mod legend;
mod scale;
mod style;
mod text;
mod ticks;

use std::path::Path;

use aircomp::crosscheck::write_atomically;

pub use format::Format;
pub use scale::Scale;
pub use style::Style;

use super::exit::Failure;

pub struct Figure {
    pub x: Axis,
    pub y: Axis,
    pub series: Vec<Series>,
    /// Small print under the legend.
    pub notes: Vec<String>,
}

pub struct Axis {
    pub label: String,
    pub scale: Scale,
}

pub struct Series {
    /// Its entry in the legend. Without one it is left out.
    pub label: String,
    pub style: Style,
    /// Joined in this order.
    pub points: Vec<Point>,
}

#[derive(Clone, Copy, Debug)]
pub struct Point {
    pub x: f64,
    /// Not finite for a gap.
    pub y: f64,
    /// The ends of the band around `y`.
    pub interval: Option<[f64; 2]>,
}

impl Point {
    pub fn new(x: f64, y: f64) -> Self {
        Self { x, y, interval: None }
    }

    /// Breaks the curve, and puts a cross on the axis at `x`. A note should say why.
    pub fn gap(x: f64) -> Self {
        Self::new(x, f64::NAN)
    }
}

impl Axis {
    pub fn new(label: impl Into<String>, scale: Scale) -> Self {
        Self { label: label.into(), scale }
    }
}

impl Series {
    pub fn new(
        label: impl Into<String>,
        style: Style,
        points: impl IntoIterator<Item = Point>,
    ) -> Self {
        Self { label: label.into(), style, points: points.into_iter().collect() }
    }
}

impl Figure {
    pub fn new(x: Axis, y: Axis, series: Vec<Series>) -> Self {
        Self { x, y, series, notes: Vec::new() }
    }

    /// Writes the format that the extension names. A failure leaves an older file as it was.
    pub fn save(&self, path: &Path) -> Result<(), Failure> {
        let refuse = |cause| Failure::Input(format!("cannot write {}: {cause}", path.display()));
        let bytes =
            Format::of(path).and_then(|it| it.encode(&layout::draw(self))).map_err(refuse)?;
        write_atomically(path, &bytes).map_err(|cause| refuse(cause.to_string()))
    }

    /// What the figure was given and cannot show.
    pub fn warnings(&self) -> Vec<String> {
        let labels = self.series.iter().map(|series| &series.label);
        let texts = labels.chain([&self.x.label, &self.y.label]).chain(&self.notes);
        let lacking = texts.flat_map(|text| text.chars()).find(|&it| !text::can_draw(it));
        let font = lacking.map(|it| format!("the font has no `{it}`, which is drawn as a box"));
        self.off_scale().into_iter().chain(font).collect()
    }

    /// The note on points that have no logarithm.
    fn off_scale(&self) -> Option<String> {
        let points = self.series.iter().flat_map(|series| &series.points);
        let is_off = |point: &&Point| {
            point.y.is_finite()
                && !(self.x.scale.apply(point.x) + self.y.scale.apply(point.y) * 0.0).is_finite()
        };
        let subject = match points.filter(is_off).count() {
            0 => return None,
            1 => "1 point is".to_owned(),
            count => format!("{count} points are"),
        };
        Some(format!("{subject} not shown: a log or dB scale has no place for zero or less"))
    }
}
