//! How a series is told from the others, in colour and without it.

use std::f32::consts::TAU;

use tiny_skia::{Path, PathBuilder};

use super::drawing::{Colour, Drawing, Ink, Place, line, polygon};

/// Okabe and Ito's colours for colour-blind readers, without the two palest.
const COLOURS: [Colour; 6] =
    [[0, 114, 178], [213, 94, 0], [0, 158, 115], [0, 0, 0], [204, 121, 167], [230, 159, 0]];
const DASHES: [&[f32]; 5] =
    [&[], &[4.0, 2.0], &[1.0, 1.5], &[5.0, 1.5, 1.0, 1.5], &[8.0, 2.0, 3.0, 2.0]];
/// The corners of a regular polygon, its turn, and the radius at which all look equally large.
const MARKERS: [(u8, f32, f32); 6] =
    [(0, 0.0, 1.9), (4, 0.125, 2.4), (3, 0.0, 2.5), (4, 0.0, 2.4), (3, 0.5, 2.5), (3, 0.25, 2.5)];

const HOLLOW: Ink = Ink::Stroke(0.6, &[]);

#[derive(Clone, Copy, Debug)]
pub struct Style {
    colour: Colour,
    /// How the points are joined.
    line: Option<Ink>,
    /// A place in [`MARKERS`], the factor on its size, and whether it is filled.
    marker: Option<(usize, f32, Ink)>,
}

impl Style {
    /// The number of styles that differ in their markers alone.
    pub const DISTINCT: usize = 2 * MARKERS.len();

    /// Differs from its neighbours in colour, dash and marker.
    pub fn nth(n: usize) -> Self {
        Self { line: Self::line(n, n).line, ..Self::paired(n, n / MARKERS.len()) }
    }

    /// For series that vary in two ways: colour and marker show the `group`, dash and fill the `kind`.
    pub fn paired(group: usize, kind: usize) -> Self {
        let (size, ink) = if kind.is_multiple_of(2) { (1.0, Ink::Fill) } else { (1.1, HOLLOW) };
        Self { marker: Some((group, size, ink)), ..Self::line(group, kind) }
    }

    /// A line without markers.
    pub fn line(group: usize, kind: usize) -> Self {
        let line = Some(Ink::Stroke(0.9, DASHES[kind % DASHES.len()]));
        Self { colour: COLOURS[group % COLOURS.len()], line, marker: None }
    }

    /// A broad, pale line, which still shows under another on the same course.
    pub fn underlay(group: usize) -> Self {
        let colour = Self::line(group, 0).colour.map(|part| 170 + part / 3);
        Self { colour, line: Some(Ink::Stroke(2.6, &[])), marker: None }
    }

    /// Markers alone, wide enough to hold a [`dot`](Self::dot).
    pub fn ring(group: usize) -> Self {
        Self { line: None, marker: Some((group, 1.5, HOLLOW)), ..Self::line(group, 0) }
    }

    /// Small markers alone.
    pub fn dot(group: usize) -> Self {
        Self { marker: Some((group, 0.75, Ink::Fill)), ..Self::ring(group) }
    }

    pub(super) fn colour(self) -> Colour {
        self.colour
    }

    pub(super) fn has_line(self) -> bool {
        self.line.is_some()
    }

    pub(super) fn join(self, drawing: &mut Drawing, places: impl IntoIterator<Item = Place>) {
        if let Some(ink) = self.line {
            drawing.add(line(places), self.colour, ink);
        }
    }

    pub(super) fn mark(self, drawing: &mut Drawing, place: Place) {
        if let Some((marker, size, ink)) = self.marker {
            drawing.add(outline(marker, place, size), self.colour, ink);
        }
    }
}

fn outline(marker: usize, (x, y): Place, growth: f32) -> Option<Path> {
    let (corners, turn, radius) = MARKERS[marker % MARKERS.len()];
    let radius = radius * growth;
    if corners == 0 {
        return PathBuilder::from_circle(x, y, radius);
    }
    let angles = (0..corners).map(|corner| TAU * (turn + f32::from(corner) / f32::from(corners)));
    polygon(angles.map(|angle| (x + radius * angle.sin(), y - radius * angle.cos())))
}
