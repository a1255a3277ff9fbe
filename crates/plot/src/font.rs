//! The built-in font, DejaVu Sans: how wide a text is, and what shape it has.

use std::sync::LazyLock;

use ab_glyph::{Font, FontRef, Glyph, OutlineCurve, Point, PxScaleFont, ScaleFont, point};
use tiny_skia::{Path, PathBuilder};

/// What an SVG asks its viewer for. Verdana has nearly the same widths.
pub(crate) const FAMILY: &str = "DejaVu Sans, Verdana, sans-serif";
/// How far the baseline lies below the middle of a lower-case letter, as a fraction of the size.
const BASELINE: f32 = 0.273;

static FONT: LazyLock<FontRef<'static>> =
    LazyLock::new(|| FontRef::try_from_slice(dejavu::sans::regular()).expect("the built-in font is valid"));

/// The width of `text` at a font size of `size`.
pub(crate) fn text_width(text: &str, size: f64) -> f64 {
    lay_out(text, size).1.into()
}

/// Whether the font has a shape for `character`.
pub(crate) fn has_glyph(character: char) -> bool {
    FONT.glyph_id(character).0 != 0
}

/// The outlines of the letters of `text`, if it has any. The origin is the middle of its left side.
pub(crate) fn outline(text: &str, size: f64) -> Option<Path> {
    let scale = scaled(size).h_scale_factor();
    let mut path = PathBuilder::new();
    for glyph in lay_out(text, size).0 {
        let place = |at: Point| (glyph.position.x + scale * at.x, glyph.position.y - scale * at.y);
        let mut pen = None;
        for curve in FONT.outline(glyph.id).into_iter().flat_map(|outline| outline.curves) {
            // A TrueType font has no cubic curves, and a line is a quadratic one.
            let [from, control, to] = match curve {
                OutlineCurve::Line(from, to) => [from, to, to],
                OutlineCurve::Quad(from, control, to) | OutlineCurve::Cubic(from, control, _, to) => {
                    [from, control, to]
                }
            }
            .map(place);
            if pen.replace(to) != Some(from) {
                path.move_to(from.0, from.1);
            }
            path.quad_to(control.0, control.1, to.0, to.1);
        }
    }
    path.finish()
}

/// The placed glyphs, and their total width.
fn lay_out(text: &str, size: f64) -> (Vec<Glyph>, f32) {
    let font = scaled(size);
    let mut glyphs: Vec<Glyph> = Vec::new();
    let mut caret = 0.0;
    for mut glyph in text.chars().map(|character| font.scaled_glyph(character)) {
        caret += glyphs.last().map_or(0.0, |previous| font.kern(previous.id, glyph.id));
        glyph.position = point(caret, BASELINE * size as f32);
        caret += font.h_advance(glyph.id);
        glyphs.push(glyph);
    }
    (glyphs, caret)
}

/// ab_glyph measures a font by its line, and SVG by its em.
fn scaled(size: f64) -> PxScaleFont<&'static FontRef<'static>> {
    let line = FONT.height_unscaled();
    FONT.as_scaled(size as f32 * line / FONT.units_per_em().unwrap_or(line))
}
