//! A drawing as the bytes of a file. The same drawing always gives the same bytes.

use std::path::Path;

use pdf_writer::types::LineJoinStyle;
use pdf_writer::{Content, Filter, Finish, Name, Pdf, Rect, Ref};
use tiny_skia::{
    Color, FillRule, LineJoin, Paint, PathSegment, Pixmap, Point, Stroke, StrokeDash, Transform,
};

use super::drawing::{Drawing, Ink, Shape, TINT};

/// What journals ask of line art.
const DOTS_PER_INCH: f32 = 600.0;

#[derive(Clone, Copy, Debug)]
pub enum Format {
    Svg,
    Png,
    Pdf,
}

impl Format {
    pub fn of(path: &Path) -> Result<Self, String> {
        match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("svg") => Ok(Self::Svg),
            Some("png") => Ok(Self::Png),
            Some("pdf") => Ok(Self::Pdf),
            _ => Err("the name must end in .svg, .png or .pdf".to_owned()),
        }
    }

    pub(super) fn encode(self, drawing: &Drawing) -> Result<Vec<u8>, String> {
        match self {
            Self::Svg => Ok(svg(drawing).into_bytes()),
            Self::Png => png(drawing),
            Self::Pdf => Ok(pdf(drawing)),
        }
    }
}

/// To a hundredth of a point.
fn rounded(point: Point) -> Point {
    // Adding zero turns −0 into 0.
    let round = |length: f32| (length * 100.0).round() / 100.0 + 0.0;
    Point::from_xy(round(point.x), round(point.y))
}

fn svg(Drawing { width, height, shapes }: &Drawing) -> String {
    let mut text = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}pt\" height=\"{height}pt\" \
         viewBox=\"0 0 {width} {height}\" stroke-linejoin=\"round\">\n\
         <rect width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>\n"
    );
    for Shape { path, colour: [red, green, blue], ink, text: words } in shapes {
        let colour = format!("#{red:02x}{green:02x}{blue:02x}");
        text += &match ink {
            Ink::Fill => format!("<path fill=\"{colour}\""),
            Ink::Tint => format!("<path fill=\"{colour}\" fill-opacity=\"{TINT}\""),
            Ink::Stroke(width, _) => {
                format!("<path fill=\"none\" stroke=\"{colour}\" stroke-width=\"{width}\"")
            }
        };
        if let Ink::Stroke(_, dashes @ [_, ..]) = ink {
            let lengths: Vec<String> = dashes.iter().map(f32::to_string).collect();
            text += &format!(" stroke-dasharray=\"{}\"", lengths.join(" "));
        }
        if let Some(words) = words {
            text += &format!(" aria-label=\"{}\"", escaped(words));
        }
        text += &format!(" d=\"{}\"/>\n", path.segments().map(svg_segment).collect::<String>());
    }
    text + "</svg>\n"
}

fn escaped(words: &str) -> String {
    // XML admits these two code points in no form.
    let words = words.replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    words.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

fn svg_segment(segment: PathSegment) -> String {
    let (letter, points) = match segment {
        PathSegment::MoveTo(to) => ('M', vec![to]),
        PathSegment::LineTo(to) => ('L', vec![to]),
        PathSegment::QuadTo(control, to) => ('Q', vec![control, to]),
        PathSegment::CubicTo(first, second, to) => ('C', vec![first, second, to]),
        PathSegment::Close => ('Z', Vec::new()),
    };
    let pairs = points.into_iter().map(rounded).map(|Point { x, y }| format!("{x} {y}"));
    format!("{letter}{}", pairs.collect::<Vec<_>>().join(" "))
}

fn png(drawing: &Drawing) -> Result<Vec<u8>, String> {
    const MOST_DOTS: u32 = 20_000;
    let zoom = DOTS_PER_INCH / 72.0;
    let [width, height] = [drawing.width, drawing.height].map(|it| (it * zoom).round() as u32);
    let pixmap = (height <= MOST_DOTS).then(|| Pixmap::new(width, height)).flatten();
    let mut pixmap = pixmap.ok_or("the labels are too long for a picture")?;
    pixmap.fill(Color::WHITE);
    let zoom = Transform::from_scale(zoom, zoom);
    for &Shape { ref path, colour: [red, green, blue], ink, .. } in &drawing.shapes {
        let mut paint = Paint::default();
        let opacity = if matches!(ink, Ink::Tint) { TINT } else { 1.0 };
        paint.set_color_rgba8(red, green, blue, (255.0 * opacity) as u8);
        if let Ink::Stroke(width, dashes) = ink {
            let dash = StrokeDash::new(dashes.to_vec(), 0.0);
            let stroke = Stroke { width, dash, line_join: LineJoin::Round, ..Stroke::default() };
            pixmap.stroke_path(path, &paint, &stroke, zoom, None);
        } else {
            pixmap.fill_path(path, &paint, FillRule::Winding, zoom, None);
        }
    }
    let opaque = pixmap.pixels().iter().flat_map(|dot| [dot.red(), dot.green(), dot.blue()]);
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    encoder.set_color(png::ColorType::Rgb);
    let density = (DOTS_PER_INCH / 0.0254).round() as u32;
    let dots = png::PixelDimensions { xppu: density, yppu: density, unit: png::Unit::Meter };
    encoder.set_pixel_dims(Some(dots));
    let written = encoder.write_header().and_then(|mut writer| {
        writer.write_image_data(&opaque.collect::<Vec<_>>())?;
        writer.finish()
    });
    written.map(|()| bytes).map_err(|cause| cause.to_string())
}

fn pdf(drawing: &Drawing) -> Vec<u8> {
    let [catalog, pages, page, stream, tint] = [1, 2, 3, 4, 5].map(Ref::new);
    let tint_name = Name(b"Tint");
    let mut content = Content::new();
    content.transform([1.0, 0.0, 0.0, -1.0, 0.0, drawing.height]);
    content.set_line_join(LineJoinStyle::RoundJoin);
    for shape in &drawing.shapes {
        let [red, green, blue] = shape.colour.map(|part| f32::from(part) / 255.0);
        content.save_state();
        match shape.ink {
            Ink::Fill => content.set_fill_rgb(red, green, blue),
            Ink::Tint => content.set_fill_rgb(red, green, blue).set_parameters(tint_name),
            Ink::Stroke(width, dashes) => content
                .set_stroke_rgb(red, green, blue)
                .set_line_width(width)
                .set_dash_pattern(dashes.iter().copied(), 0.0),
        };
        pdf_path(&mut content, shape);
        match shape.ink {
            Ink::Stroke(..) => content.stroke(),
            Ink::Fill | Ink::Tint => content.fill_nonzero(),
        };
        content.restore_state();
    }

    let mut pdf = Pdf::new();
    // pdfTeX warns of a figure whose version is above its own, which is 1.5.
    pdf.set_version(1, 4);
    pdf.catalog(catalog).pages(pages);
    pdf.pages(pages).kids([page]).count(1);
    let mut sheet = pdf.page(page);
    sheet.parent(pages).media_box(Rect::new(0.0, 0.0, drawing.width, drawing.height));
    sheet.contents(stream).resources().ext_g_states().pair(tint_name, tint);
    sheet.finish();
    pdf.ext_graphics(tint).non_stroking_alpha(TINT);
    let packed = miniz_oxide::deflate::compress_to_vec_zlib(&content.finish(), 6);
    pdf.stream(stream, &packed).filter(Filter::FlateDecode);
    pdf.finish()
}

fn pdf_path(content: &mut Content, shape: &Shape) {
    let mut pen = Point::zero();
    for segment in shape.path.segments() {
        let mut curve = |points: [Point; 3]| {
            let [first, second, to] = points.map(rounded);
            content.cubic_to(first.x, first.y, second.x, second.y, to.x, to.y);
            to
        };
        pen = match segment {
            PathSegment::CubicTo(first, second, to) => curve([first, second, to]),
            // PDF has cubic curves only.
            PathSegment::QuadTo(control, to) => {
                let towards = |end: Point| {
                    Point::from_xy((end.x + 2.0 * control.x) / 3.0, (end.y + 2.0 * control.y) / 3.0)
                };
                curve([towards(pen), towards(to), to])
            }
            PathSegment::MoveTo(to) => {
                content.move_to(rounded(to).x, rounded(to).y);
                to
            }
            PathSegment::LineTo(to) => {
                content.line_to(rounded(to).x, rounded(to).y);
                to
            }
            PathSegment::Close => {
                content.close_path();
                pen
            }
        };
    }
}
