//! Has plotters write a [`Canvas`] as SVG.
//!
//! plotters draws at whole coordinates, so the picture is drawn on a finer grid, which its view box scales back.

use plotters::prelude::{DrawingBackend, SVGBackend};
use plotters::style::text_anchor::{HPos, Pos, VPos};
use plotters::style::{Color, FontTransform, IntoFont};

use crate::canvas::{Anchor, Canvas, Position, Shape};
use crate::{Error, Result, font, palette};

/// Units of the view box per pixel of the canvas.
const GRID: u32 = 10;
/// plotters divides a font size by this on its way into an SVG.
const FONT_FACTOR: f64 = 1.24;

pub(super) fn write(canvas: &Canvas) -> Result<String> {
    let (width, height) = canvas.size;
    let (fine_width, fine_height) = (width * GRID, height * GRID);
    let mut document = String::new();
    let mut backend = SVGBackend::with_string(&mut document, (fine_width, fine_height));
    let corner = (fine_width as i32, fine_height as i32);
    backend.draw_rect((0, 0), corner, &palette::PAPER, true).map_err(Error::new)?;
    for (shape, color) in &canvas.shapes {
        match shape {
            Shape::Polygon(corners) => backend.fill_polygon(corners.iter().map(snap), color),
            Shape::Line { points, width } => {
                backend.draw_path(points.iter().map(snap), &color.stroke_width(length(*width)))
            }
            Shape::Disc { centre, radius } => backend.draw_circle(snap(centre), length(*radius), color, true),
            Shape::Text { text, at, size, anchor } => {
                let (side, turn) = match anchor {
                    Anchor::Start => (HPos::Left, FontTransform::None),
                    Anchor::Middle => (HPos::Center, FontTransform::None),
                    Anchor::End => (HPos::Right, FontTransform::None),
                    Anchor::Upward => (HPos::Center, FontTransform::Rotate270),
                };
                let face = (font::FAMILY, size * f64::from(GRID) * FONT_FACTOR).into_font().transform(turn);
                backend.draw_text(text, &face.color(color).pos(Pos::new(side, VPos::Center)), snap(at))
            }
        }
        .map_err(Error::new)?;
    }
    backend.present().map_err(Error::new)?;
    drop(backend);
    Ok(document.replacen(
        &format!(r#"width="{fine_width}" height="{fine_height}""#),
        &format!(r#"width="{width}" height="{height}" stroke-linejoin="round""#),
        1,
    ))
}

fn snap(&(x, y): &Position) -> (i32, i32) {
    let fine = |coordinate: f64| (coordinate * f64::from(GRID)).round() as i32;
    (fine(x), fine(y))
}

fn length(length: f64) -> u32 {
    (length * f64::from(GRID)).round() as u32
}
