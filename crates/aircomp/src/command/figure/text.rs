//! Text as outlines. No format then needs a font, and no character has a special meaning.

use std::sync::LazyLock;

use tiny_skia::{PathBuilder, Transform};
use ttf_parser::{Face, GlyphId, OutlineBuilder};

use super::drawing::{BLACK, Drawing, Ink, Place, Shape};

static FONT: LazyLock<Face> = LazyLock::new(|| {
    Face::parse(dejavu::sans_condensed::regular(), 0).expect("the bundled font is valid")
});

/// One line of text.
pub struct Text {
    words: String,
    size: f32,
}

pub fn can_draw(character: char) -> bool {
    character.is_control() || FONT.glyph_index(character).is_some()
}

impl Text {
    pub fn new(words: &str, size: f32) -> Self {
        Self { words: words.replace(char::is_control, " "), size }
    }

    /// Lines no wider than `width`, broken at spaces where there are any.
    pub fn wrapped(words: &str, size: f32, width: f32) -> Vec<Self> {
        let whole = Self::new(words, size);
        let (mut rest, mut lines) = (whole.words.trim(), Vec::new());
        while !rest.is_empty() {
            let mut used = 0.0;
            let overflow = rest.char_indices().find(|&(at, character)| {
                used += advance(glyph(character)) * whole.unit();
                at > 0 && used > width && character != ' '
            });
            let end = overflow.map_or(rest.len(), |(at, _)| rest[..at].rfind(' ').unwrap_or(at));
            lines.push(Self::new(rest[..end].trim_end(), size));
            rest = rest[end..].trim_start();
        }
        lines
    }

    pub fn width(&self) -> f32 {
        self.words.chars().map(glyph).map(advance).sum::<f32>() * self.unit()
    }

    /// Puts the point that is a share `along` of the text's length, at half the height of a digit,
    /// at `place`, and turns the text anticlockwise about it.
    pub fn draw(&self, drawing: &mut Drawing, (x, y): Place, along: f32, degrees: f32) {
        let mut pen = Pen { path: PathBuilder::new(), x: 0.0 };
        for glyph in self.words.chars().map(glyph) {
            FONT.outline_glyph(glyph, &mut pen);
            pen.x += advance(glyph);
        }
        let placed = Transform::from_scale(self.unit(), -self.unit())
            .post_translate(-along * self.width(), 0.365 * self.size)
            .post_rotate(-degrees)
            .post_translate(x, y);
        if let Some(path) = pen.path.finish().and_then(|path| path.transform(placed)) {
            let text = Some(self.words.clone());
            drawing.shapes.push(Shape { path, colour: BLACK, ink: Ink::Fill, text });
        }
    }

    /// The font's unit, in points.
    fn unit(&self) -> f32 {
        self.size / f32::from(FONT.units_per_em())
    }
}

fn glyph(character: char) -> GlyphId {
    FONT.glyph_index(character).unwrap_or_default()
}

fn advance(glyph: GlyphId) -> f32 {
    FONT.glyph_hor_advance(glyph).unwrap_or_default().into()
}

struct Pen {
    path: PathBuilder,
    x: f32,
}

impl OutlineBuilder for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.path.move_to(self.x + x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.path.line_to(self.x + x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.path.quad_to(self.x + x1, y1, self.x + x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.path.cubic_to(self.x + x1, y1, self.x + x2, y2, self.x + x, y);
    }

    fn close(&mut self) {
        self.path.close();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wrapping_keeps_every_character_within_the_width() {
        let words = format!("a few short words\nand {}", "σ".repeat(40));
        let lines = Text::wrapped(&words, 8.0, 50.0);
        assert!(lines.iter().all(|line| line.width() <= 50.0));
        let kept: String = lines.iter().map(|line| line.words.replace(' ', "")).collect();
        assert_eq!(kept, words.replace([' ', '\n'], ""));
        assert_eq!(lines[0].words, "a few short");
    }
}
