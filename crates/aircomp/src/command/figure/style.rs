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

#[derive(Clone, Copy, Debug)]
pub struct Style {
    colour: usize,
    dash: Option<usize>,
    marker: Option<usize>,
    is_hollow: bool,
}

impl Style {
    /// The number of styles that differ in their markers alone.
    pub const DISTINCT: usize = 2 * MARKERS.len();

    /// Differs from its neighbours in colour, dash and marker.
    pub fn nth(n: usize) -> Self {
        Self { dash: Some(n), ..Self::paired(n, n / MARKERS.len()) }
    }

    /// For series that vary in two ways: colour and marker show the `group`, dash and fill the `kind`.
    pub fn paired(group: usize, kind: usize) -> Self {
        Self { colour: group, dash: Some(kind), marker: Some(group), is_hollow: kind % 2 == 1 }
    }

    pub(super) fn colour(self) -> Colour {
        COLOURS[self.colour % COLOURS.len()]
    }

    pub(super) fn has_line(self) -> bool {
        self.dash.is_some()
    }

    pub(super) fn join(self, drawing: &mut Drawing, places: impl IntoIterator<Item = Place>) {
        if let Some(dash) = self.dash {
            drawing.add(line(places), self.colour(), Ink::Stroke(0.9, DASHES[dash % DASHES.len()]));
        }
    }

    pub(super) fn mark(self, drawing: &mut Drawing, place: Place) {
        let Some(marker) = self.marker else { return };
        let ink = if self.is_hollow { Ink::Stroke(0.6, &[]) } else { Ink::Fill };
        let growth = if self.is_hollow { 1.15 } else { 1.0 };
        drawing.add(outline(marker, place, growth), self.colour(), ink);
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
