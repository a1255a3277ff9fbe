//! Draws one panel: its title, axes, grid and series.

use super::axis::Ruler;
use super::marks::{Footing, Placed};
use super::{Mark, Panel, Point, Series};
use crate::canvas::{Anchor, Canvas, Position};
use crate::font::text_width;
use crate::palette::{FAINT, INK};

/// A panel's width and height, with its labels.
pub(super) const SIZE: (u32, u32) = (360, 290);
/// The sides of the area between the axes, from the panel's corner.
const LEFT: f64 = 72.0;
const RIGHT: f64 = 344.0;
const TOP: f64 = 32.0;
const BOTTOM: f64 = 240.0;

pub(super) const LABEL_SIZE: f64 = 13.0;
const TICK_SIZE: f64 = 11.0;
const TICK_LENGTH: f64 = 4.0;
/// The share of a category that its bars fill.
const BAR_SHARE: f64 = 0.78;

pub(super) fn draw(canvas: &mut Canvas, panel: &Panel, title: &str, corner: Position) {
    let (left, right, top, bottom) = (corner.0 + LEFT, corner.0 + RIGHT, corner.1 + TOP, corner.1 + BOTTOM);
    let points = || panel.series.iter().flat_map(|series| visible(panel, series));
    let has_bars = panel.series.iter().any(|series| series.mark == Mark::Bar);
    let heights = points().flat_map(|point| [point.y, point.y - point.spread, point.y + point.spread]);
    let x = panel.x.fit(points().map(|point| point.x), (left, right));
    let y = panel.y.fit(heights.chain(has_bars.then_some(0.0)), (bottom, top));

    for (value, text) in x.ticks() {
        let at = x.place(value);
        if x.has_grid() {
            canvas.line([(at, top), (at, bottom)], 0.7, FAINT);
        }
        canvas.line([(at, bottom), (at, bottom + TICK_LENGTH)], 0.9, INK);
        let last = corner.0 + f64::from(SIZE.0) - 1.0 - text_width(&text, TICK_SIZE) / 2.0;
        canvas.text(&text, (at.min(last), bottom + 14.0), TICK_SIZE, Anchor::Middle, INK);
    }
    let mut widest = 0.0_f64;
    for (value, text) in y.ticks() {
        widest = widest.max(text_width(&text, TICK_SIZE));
        let at = y.place(value);
        canvas.line([(left, at), (right, at)], 0.7, FAINT);
        canvas.line([(left - TICK_LENGTH, at), (left, at)], 0.9, INK);
        canvas.text(&text, (left - 7.0, at + 1.0), TICK_SIZE, Anchor::End, INK);
    }
    let middle = ((left + right) / 2.0, (top + bottom) / 2.0);
    for (text, at, anchor, room) in [
        (title, (middle.0, top - 14.0), Anchor::Middle, RIGHT - LEFT + 28.0),
        (&panel.x.label, (middle.0, bottom + 34.0), Anchor::Middle, RIGHT - LEFT),
        (
            &panel.y.label,
            ((left - widest - 22.0).max(corner.0 + 10.0), middle.1),
            Anchor::Upward,
            BOTTOM - TOP + 28.0,
        ),
    ] {
        canvas.text(text, at, LABEL_SIZE.min(room / text_width(text, 1.0)), anchor, INK);
    }
    canvas.line([(left, top), (left, bottom), (right, bottom)], 0.9, INK);
    draw_series(canvas, panel, &x, &y);
}

fn draw_series(canvas: &mut Canvas, panel: &Panel, x: &Ruler<'_>, y: &Ruler<'_>) {
    let bars = panel.series.iter().filter(|series| series.mark == Mark::Bar).count().max(1) as f64;
    let footing = Footing { width: BAR_SHARE * (x.place(0.5) - x.place(-0.5)) / bars, floor: y.place(0.0) };
    let mut bars_drawn = 0.0;
    let spots = panel.series.iter().filter(|series| series.mark == Mark::Spot);
    let mut taken: Vec<Position> = spots
        .flat_map(|series| visible(panel, series))
        .map(|spot| (x.place(spot.x), y.place(spot.y)))
        .collect();
    for series in &panel.series {
        let mut shift = 0.0;
        if series.mark == Mark::Bar {
            shift = (bars_drawn - (bars - 1.0) / 2.0) * footing.width;
            bars_drawn += 1.0;
        }
        let place = |point: Point| Placed {
            at: (x.place(point.x) + shift, y.place(point.y)),
            error_bar: (point.spread > 0.0)
                .then(|| (y.place(point.y - point.spread), y.place(point.y + point.spread))),
        };
        series.draw(canvas, &visible(panel, series).map(place).collect::<Vec<_>>(), footing, &mut taken);
    }
}

fn visible(panel: &Panel, series: &Series) -> impl Iterator<Item = Point> {
    series.points.iter().copied().filter(|point| panel.x.can_show(point.x) && panel.y.can_show(point.y))
}
