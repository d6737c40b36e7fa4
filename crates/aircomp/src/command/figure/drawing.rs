//! What every format can show: paths, filled or stroked. Lengths are in points, with y downward.

use tiny_skia::{Path, PathBuilder};

pub type Colour = [u8; 3];
pub type Place = (f32, f32);

pub const BLACK: Colour = [0; 3];
/// The opacity of [`Ink::Tint`].
pub const TINT: f32 = 0.22;

#[derive(Clone, Copy, Debug)]
pub enum Ink {
    Fill,
    /// A fill through which other bands show.
    Tint,
    /// A width, and the lengths of dashes and spaces in turn.
    Stroke(f32, &'static [f32]),
}

pub struct Shape {
    pub path: Path,
    pub colour: Colour,
    pub ink: Ink,
    /// The words that the path spells.
    pub text: Option<String>,
}

/// Shapes from back to front, on white.
pub struct Drawing {
    pub width: f32,
    pub height: f32,
    pub shapes: Vec<Shape>,
}

impl Drawing {
    pub fn add(&mut self, path: Option<Path>, colour: Colour, ink: Ink) {
        self.shapes.extend(path.map(|path| Shape { path, colour, ink, text: None }));
    }
}

pub fn line(places: impl IntoIterator<Item = Place>) -> Option<Path> {
    through(places).finish()
}

pub fn polygon(places: impl IntoIterator<Item = Place>) -> Option<Path> {
    let mut path = through(places);
    path.close();
    path.finish()
}

fn through(places: impl IntoIterator<Item = Place>) -> PathBuilder {
    let mut path = PathBuilder::new();
    for (x, y) in places {
        if path.is_empty() { path.move_to(x, y) } else { path.line_to(x, y) }
    }
    path
}
