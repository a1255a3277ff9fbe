//! Has tiny-skia, the rasteriser of resvg, paint a [`Canvas`] as PNG.
//!
//! resvg itself could paint the SVG, but its text shaping would add some forty crates to every build.

use plotters::style::RGBAColor;
use tiny_skia::{Color, FillRule, LineJoin, Paint, Path, PathBuilder, Pixmap, Stroke, Transform};

use crate::canvas::{Anchor, Canvas, Position, Shape};
use crate::{Error, Result, font};

/// Pixels of a PNG per pixel of the canvas, each way.
const ZOOM: u32 = 2;

pub(super) fn paint(canvas: &Canvas) -> Result<Vec<u8>> {
    let pixmap = Pixmap::new(canvas.size.0 * ZOOM, canvas.size.1 * ZOOM);
    let mut pixmap = pixmap.ok_or_else(|| Error::new("it is too large for a PNG"))?;
    pixmap.fill(Color::WHITE);
    let zoom = Transform::from_scale(ZOOM as f32, ZOOM as f32);
    for &(ref shape, RGBAColor(red, green, blue, opacity)) in &canvas.shapes {
        let mut paint = Paint::default();
        paint.set_color_rgba8(red, green, blue, (opacity * 255.0).round() as u8);
        if let Some(outline) = outline(shape) {
            pixmap.fill_path(&outline, &paint, FillRule::Winding, zoom, None);
        }
    }
    pixmap.encode_png().map_err(Error::new)
}

/// The edge of the area that `shape` covers, if it covers any.
fn outline(shape: &Shape) -> Option<Path> {
    match *shape {
        Shape::Polygon(ref corners) => path(corners),
        Shape::Disc { centre: (x, y), radius } => PathBuilder::from_circle(x as f32, y as f32, radius as f32),
        Shape::Line { ref points, width } => {
            let stroke = Stroke { width: width as f32, line_join: LineJoin::Round, ..Stroke::default() };
            path(points)?.stroke(&stroke, ZOOM as f32)
        }
        Shape::Text { ref text, at: (x, y), size, anchor } => {
            let (share_before, degrees) = match anchor {
                Anchor::Start => (0.0, 0.0),
                Anchor::Middle => (0.5, 0.0),
                Anchor::End => (1.0, 0.0),
                Anchor::Upward => (0.5, -90.0),
            };
            let shift = share_before * font::text_width(text, size) as f32;
            let place = Transform::from_translate(x as f32, y as f32).pre_rotate(degrees);
            font::outline(text, size)?.transform(place.pre_translate(-shift, 0.0))
        }
    }
}

fn path(points: &[Position]) -> Option<Path> {
    let (&(x, y), rest) = points.split_first()?;
    let mut path = PathBuilder::new();
    path.move_to(x as f32, y as f32);
    rest.iter().for_each(|&(x, y)| path.line_to(x as f32, y as f32));
    path.finish()
}
