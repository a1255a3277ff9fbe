//! Turns a [`Canvas`] into SVG or PNG.
//!
//! plotters draws at whole coordinates and without smoothing, so both formats are drawn on a finer grid: the
//! SVG's view box scales it back, and the PNG is averaged down.

use std::path::Path;

use plotters::prelude::{BitMapBackend, DrawingBackend, SVGBackend};
use plotters::style::text_anchor::{HPos, Pos, VPos};
use plotters::style::{Color, FontTransform, IntoFont, RGBAColor};

use crate::canvas::{Anchor, Canvas, Position, Shape};
use crate::{font, palette};

/// Units of an SVG's view box per pixel of the canvas.
const SVG_GRID: u32 = 10;
/// Pixels of a PNG per pixel of the canvas, each way.
const PNG_ZOOM: u32 = 2;
/// Samples per pixel of a PNG, each way.
const SAMPLES: u32 = 3;
/// plotters divides a font size by this on its way into an SVG.
const SVG_FONT_FACTOR: f64 = 1.24;

/// A result whose error is [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a picture could not be drawn.
#[derive(Debug, thiserror::Error)]
#[error("cannot draw the picture: {0}")]
pub struct Error(String);

impl Error {
    pub(crate) fn new(cause: impl ToString) -> Self {
        Self(cause.to_string())
    }
}

/// A kind of picture file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Vector graphics, whose text stays text.
    Svg,
    /// Pixels, at twice the SVG's size.
    Png,
}

impl Format {
    /// The format that the extension of `path` names, in any case.
    pub fn of_path(path: &Path) -> Option<Self> {
        let extension = path.extension()?;
        [Self::Svg, Self::Png].into_iter().find(|format| extension.eq_ignore_ascii_case(format.extension()))
    }

    /// `svg` or `png`.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Svg => "svg",
            Self::Png => "png",
        }
    }
}

impl Canvas {
    /// The bytes of the picture's file.
    pub(crate) fn render(&self, format: Format) -> Result<Vec<u8>> {
        match format {
            Format::Svg => svg(self).map(String::into_bytes),
            Format::Png => png(self),
        }
    }
}

/// The whole coordinates of a backend, with this many per pixel of the canvas.
#[derive(Clone, Copy)]
struct Grid(f64);

impl Grid {
    fn point(self, (x, y): Position) -> (i32, i32) {
        ((x * self.0).round() as i32, (y * self.0).round() as i32)
    }

    fn points(self, points: &[Position]) -> impl Iterator<Item = (i32, i32)> {
        points.iter().map(move |&point| self.point(point))
    }

    fn length(self, length: f64) -> u32 {
        (length * self.0).round() as u32
    }
}

fn svg(canvas: &Canvas) -> Result<String> {
    let (width, height) = canvas.size;
    let (fine_width, fine_height) = (width * SVG_GRID, height * SVG_GRID);
    let grid = Grid(SVG_GRID.into());
    let mut document = String::new();
    let mut backend = SVGBackend::with_string(&mut document, (fine_width, fine_height));
    let corner = (fine_width as i32, fine_height as i32);
    backend.draw_rect((0, 0), corner, &palette::PAPER, true).map_err(Error::new)?;
    for (shape, color) in &canvas.shapes {
        match shape {
            Shape::Polygon(corners) => backend.fill_polygon(grid.points(corners), color),
            Shape::Line { points, width } => {
                backend.draw_path(grid.points(points), &color.stroke_width(grid.length(*width)))
            }
            Shape::Disc { centre, radius } => {
                backend.draw_circle(grid.point(*centre), grid.length(*radius), color, true)
            }
            Shape::Text { text, at, size, anchor } => {
                let (side, turn) = match anchor {
                    Anchor::Start => (HPos::Left, FontTransform::None),
                    Anchor::Middle => (HPos::Center, FontTransform::None),
                    Anchor::End => (HPos::Right, FontTransform::None),
                    Anchor::Upward => (HPos::Center, FontTransform::Rotate270),
                };
                let face = (font::FAMILY, size * grid.0 * SVG_FONT_FACTOR).into_font().transform(turn);
                backend.draw_text(text, &face.color(color).pos(Pos::new(side, VPos::Center)), grid.point(*at))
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

fn png(canvas: &Canvas) -> Result<Vec<u8>> {
    let (width, height) = (canvas.size.0 * PNG_ZOOM, canvas.size.1 * PNG_ZOOM);
    let fine_size = (width * SAMPLES, height * SAMPLES);
    let mut samples = vec![u8::MAX; 3 * fine_size.0 as usize * fine_size.1 as usize];
    let mut backend = BitMapBackend::with_buffer(&mut samples, fine_size);
    for (shape, color) in &canvas.shapes {
        paint(&mut backend, shape, color)?;
    }
    drop(backend);

    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    encoder.set_color(png::ColorType::Rgb);
    let mut writer = encoder.write_header().map_err(Error::new)?;
    writer.write_image_data(&average(&samples, width as usize)).map_err(Error::new)?;
    writer.finish().map_err(Error::new)?;
    Ok(bytes)
}

/// Lines and text are put together here, because plotters mitres joints into spikes and spaces letters unevenly.
fn paint(backend: &mut BitMapBackend<'_>, shape: &Shape, color: &RGBAColor) -> Result<()> {
    let grid = Grid((PNG_ZOOM * SAMPLES).into());
    match shape {
        Shape::Polygon(corners) => backend.fill_polygon(grid.points(corners), color).map_err(Error::new),
        Shape::Disc { centre, radius } => {
            backend.draw_circle(grid.point(*centre), grid.length(*radius), color, true).map_err(Error::new)
        }
        Shape::Line { points, width } => points.windows(2).enumerate().try_for_each(|(index, ends)| {
            if index > 0 {
                paint(backend, &Shape::Disc { centre: ends[0], radius: width / 2.0 }, color)?;
            }
            paint(backend, &band(ends[0], ends[1], *width), color)
        }),
        Shape::Text { text, at, size, anchor } => {
            let length = grid.length(font::text_width(text, *size)) as i32;
            let (x, y) = grid.point(*at);
            let mut outcome = Ok(());
            font::rasterise(text, size * grid.0, |along, down, coverage| {
                let pixel = match anchor {
                    Anchor::Start => (x + along, y + down),
                    Anchor::Middle => (x + along - length / 2, y + down),
                    Anchor::End => (x + along - length, y + down),
                    Anchor::Upward => (x + down, y - along + length / 2),
                };
                if coverage > 0.0 && outcome.is_ok() {
                    outcome = backend.draw_pixel(pixel, color.mix(coverage).to_backend_color());
                }
            });
            outcome.map_err(Error::new)
        }
    }
}

/// The rectangle that a straight line covers.
fn band(from: Position, to: Position, width: f64) -> Shape {
    let reach = width / 2.0 / (to.0 - from.0).hypot(to.1 - from.1).max(1e-9);
    let (x, y) = ((from.1 - to.1) * reach, (to.0 - from.0) * reach);
    let corners = [(from, 1.0), (to, 1.0), (to, -1.0), (from, -1.0)];
    Shape::Polygon(corners.map(|(end, side)| (end.0 + side * x, end.1 + side * y)).into())
}

/// Averages squares of RGB samples into rows of `width` pixels.
fn average(samples: &[u8], width: usize) -> Vec<u8> {
    const SIDE: usize = SAMPLES as usize;
    let mut pixels = Vec::with_capacity(samples.len() / (SIDE * SIDE));
    for strip in samples.chunks_exact(3 * width * SIDE * SIDE) {
        let mut sums = vec![[0_u16; 3]; width];
        for row in strip.chunks_exact(3 * width * SIDE) {
            for (sum, run) in sums.iter_mut().zip(row.chunks_exact(3 * SIDE)) {
                run.iter().enumerate().for_each(|(index, &value)| sum[index % 3] += u16::from(value));
            }
        }
        pixels.extend(sums.as_flattened().iter().map(|sum| (sum / (SIDE * SIDE) as u16) as u8));
    }
    pixels
}
