//! The look of a series: its colour, its marker, and how each kind of [`Mark`] is drawn.

use std::f64::consts::TAU;

use plotters::style::RGBColor;

use super::{Mark, Series};
use crate::canvas::{Canvas, Position};
use crate::palette::{BLUE, GREEN, GREY, INK, ORANGE, PURPLE, SKY, VERMILION};

const LINE_WIDTH: f64 = 1.7;
const MARKER_RADIUS: f64 = 3.4;
const SPOT_RADIUS: f64 = 5.6;
const SPOT_WIDTH: f64 = 1.9;
/// The least distance between the markers of a [`Mark::Curve`].
const MARKER_SPACING: f64 = 34.0;
/// The least distance from a marker of a [`Mark::Curve`] to one of another series.
const CLEARANCE: f64 = 13.0;
const DASH: f64 = 5.0;

/// A regular polygon: its corners, the turn of the first from the top, and a size that evens out the areas.
#[derive(Clone, Copy)]
struct Marker(u32, f64, f64);

const STYLES: [(RGBColor, Marker); 6] = [
    (BLUE, Marker(20, 0.0, 1.0)),
    (ORANGE, Marker(4, 0.125, 1.2)),
    (GREEN, Marker(3, 0.0, 1.4)),
    (PURPLE, Marker(4, 0.0, 1.35)),
    (VERMILION, Marker(3, 0.5, 1.4)),
    (SKY, Marker(5, 0.0, 1.15)),
];

/// A point on the canvas, with the vertical ends of its error bar.
pub(super) struct Placed {
    pub(super) at: Position,
    pub(super) error_bar: Option<(f64, f64)>,
}

/// How wide a bar is, and the coordinate that it stands on.
#[derive(Clone, Copy)]
pub(super) struct Footing {
    pub(super) width: f64,
    pub(super) floor: f64,
}

impl Series {
    /// A curve keeps its markers away from the places that are `taken`, to which all markers are added.
    pub(super) fn draw(
        &self,
        canvas: &mut Canvas,
        points: &[Placed],
        footing: Footing,
        taken: &mut Vec<Position>,
    ) {
        let (color, _) = STYLES[self.style % STYLES.len()];
        let path = points.iter().map(|point| point.at);
        match self.mark {
            Mark::Line | Mark::Curve | Mark::Path => canvas.line(path, LINE_WIDTH, color),
            Mark::Guide => points.windows(2).for_each(|ends| dashes(canvas, ends[0].at, ends[1].at)),
            Mark::Bar => path.for_each(|(x, top)| {
                let (left, right) = (x - footing.width / 2.0, x + footing.width / 2.0);
                canvas.polygon(
                    [(left, footing.floor), (left, top), (right, top), (right, footing.floor)],
                    color,
                );
            }),
            Mark::Spot => {}
        }
        let mut marked: Option<Position> = None;
        for &Placed { at, error_bar } in points {
            let is_within = |other: Position, reach: f64| (at.0 - other.0).hypot(at.1 - other.1) < reach;
            let is_crowded = marked.is_some_and(|last| is_within(last, MARKER_SPACING))
                || taken.iter().any(|&other| is_within(other, CLEARANCE));
            if self.mark == Mark::Curve && is_crowded {
                continue;
            }
            marked = Some(at);
            taken.extend((self.mark != Mark::Guide).then_some(at));
            if let Some(ends) = error_bar {
                whiskers(canvas, at.0, ends, if self.mark == Mark::Bar { INK } else { color });
            }
            self.marker(canvas, at);
        }
    }

    /// Draws the series' sample in the legend, 24 pixels wide.
    pub(super) fn draw_key(&self, canvas: &mut Canvas, (x, y): Position) {
        let ends = [(x - 12.0, y), (x + 12.0, y)];
        let (color, _) = STYLES[self.style % STYLES.len()];
        match self.mark {
            Mark::Line | Mark::Curve | Mark::Path => canvas.line(ends, LINE_WIDTH, color),
            Mark::Bar => canvas.line(ends, 11.0, color),
            Mark::Guide => dashes(canvas, ends[0], ends[1]),
            Mark::Spot => {}
        }
        self.marker(canvas, (x, y));
    }

    fn marker(&self, canvas: &mut Canvas, (x, y): Position) {
        let (color, Marker(corners, turn, size)) = STYLES[self.style % STYLES.len()];
        let outline = |radius: f64| {
            (0..corners).map(move |corner| {
                let (sin, cos) = (TAU * (turn + f64::from(corner) / f64::from(corners))).sin_cos();
                (x + size * radius * sin, y - size * radius * cos)
            })
        };
        match self.mark {
            Mark::Line | Mark::Curve => canvas.polygon(outline(MARKER_RADIUS), color),
            Mark::Spot => {
                // Going on to the second corner again gives the first its joint.
                canvas.line(outline(SPOT_RADIUS).cycle().take(corners as usize + 2), SPOT_WIDTH, color);
                canvas.disc((x, y), 1.3, color);
            }
            Mark::Bar | Mark::Guide | Mark::Path => {}
        }
    }
}

fn whiskers(canvas: &mut Canvas, x: f64, (low, high): (f64, f64), color: RGBColor) {
    canvas.line([(x, low), (x, high)], 1.0, color);
    for y in [low, high] {
        canvas.line([(x - 3.0, y), (x + 3.0, y)], 1.0, color);
    }
}

fn dashes(canvas: &mut Canvas, from: Position, to: Position) {
    // An odd number of steps, so that both ends have a dash.
    let steps = ((to.0 - from.0).hypot(to.1 - from.1) / DASH) as u32 | 1;
    let along = |step: u32| {
        let share = f64::from(step) / f64::from(steps);
        (from.0 + share * (to.0 - from.0), from.1 + share * (to.1 - from.1))
    };
    (0..steps).step_by(2).for_each(|step| canvas.line([along(step), along(step + 1)], 1.1, GREY));
}
