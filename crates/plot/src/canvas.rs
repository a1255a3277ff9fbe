//! A drawing as a list of shapes, in fractional pixels from the top left corner.

use plotters::style::{Color, RGBAColor};

/// A position: rightward, then downward.
pub(crate) type Position = (f64, f64);

/// Where a text lies relative to its position. It is always centred across its line.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Anchor {
    Start,
    Middle,
    End,
    /// Centred, and read from bottom to top.
    Upward,
}

pub(crate) enum Shape {
    Polygon(Vec<Position>),
    Line { points: Vec<Position>, width: f64 },
    Disc { centre: Position, radius: f64 },
    Text { text: String, at: Position, size: f64, anchor: Anchor },
}

/// Shapes on white paper, later ones on top.
pub(crate) struct Canvas {
    pub(crate) size: (u32, u32),
    pub(crate) shapes: Vec<(Shape, RGBAColor)>,
}

impl Canvas {
    pub(crate) fn new(width: u32, height: u32) -> Self {
        Self { size: (width, height), shapes: Vec::new() }
    }

    /// Fills a polygon.
    pub(crate) fn polygon(&mut self, corners: impl IntoIterator<Item = Position>, color: impl Color) {
        self.shapes.push((Shape::Polygon(corners.into_iter().collect()), color.to_rgba()));
    }

    /// Strokes a path.
    pub(crate) fn line(&mut self, points: impl IntoIterator<Item = Position>, width: f64, color: impl Color) {
        self.shapes.push((Shape::Line { points: points.into_iter().collect(), width }, color.to_rgba()));
    }

    /// Fills a circle.
    pub(crate) fn disc(&mut self, centre: Position, radius: f64, color: impl Color) {
        self.shapes.push((Shape::Disc { centre, radius }, color.to_rgba()));
    }

    /// Writes one line of text. Characters that XML cannot hold become U+FFFD.
    pub(crate) fn text(&mut self, text: &str, at: Position, size: f64, anchor: Anchor, color: impl Color) {
        let text = text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), "\u{fffd}");
        self.shapes.push((Shape::Text { text, at, size, anchor }, color.to_rgba()));
    }
}
