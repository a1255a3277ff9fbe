//! The built-in font, DejaVu Sans: how wide a text is, and which pixels it covers.

use std::sync::LazyLock;

use ab_glyph::{Font, FontRef, Glyph, PxScaleFont, ScaleFont, point};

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

/// Visits the pixels of `text` with their coverage from 0 to 1. The origin is the middle of its left side.
pub(crate) fn rasterise(text: &str, size: f64, mut visit: impl FnMut(i32, i32, f64)) {
    for outline in lay_out(text, size).0.into_iter().filter_map(|glyph| FONT.outline_glyph(glyph)) {
        let corner = outline.px_bounds().min;
        outline.draw(|x, y, coverage| {
            visit(corner.x as i32 + x as i32, corner.y as i32 + y as i32, coverage.min(1.0).into());
        });
    }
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
