//! Lays out a chart: the legend, and under it the rows of panels.

use super::panel::{self, LABEL_SIZE};
use super::{Chart, Mark, Series};
use crate::canvas::{Anchor, Canvas};
use crate::font::text_width;
use crate::palette::INK;

const LEGEND_LINE: u32 = 22;
const PADDING: u32 = 8;
/// The room before a label for its key, and after it for the gap to the next.
const KEY_WIDTH: f64 = 32.0;
const GAP: f64 = 22.0;

pub(super) fn draw(chart: &Chart) -> Canvas {
    let width = chart.columns as u32 * panel::SIZE.0;
    let legend = legend_lines(chart, width.into());
    let top = PADDING + legend.len() as u32 * LEGEND_LINE;
    let rows = chart.panels.len().div_ceil(chart.columns) as u32;
    let mut canvas = Canvas::new(width, top + rows * panel::SIZE.1);

    for (line, entries) in (0..).zip(&legend) {
        let y = f64::from(PADDING + line * LEGEND_LINE + LEGEND_LINE / 2);
        let mut x = (f64::from(width) - line_width(entries) + GAP) / 2.0;
        for series in entries {
            series.draw_key(&mut canvas, (x + 12.0, y));
            canvas.text(&series.label, (x + KEY_WIDTH, y + 1.0), LABEL_SIZE, Anchor::Start, INK);
            x += line_width(&[series]);
        }
    }
    let mut letters = ('a'..='z').filter(|_| (2..=26).contains(&chart.panels.len()));
    for (row, panels) in (0..).zip(chart.panels.chunks(chart.columns)) {
        for (column, panel) in (0..).zip(panels) {
            let letter = letters.next().map(|letter| format!("({letter}) ")).unwrap_or_default();
            let corner = (f64::from(column * panel::SIZE.0), f64::from(top + row * panel::SIZE.1));
            panel::draw(&mut canvas, panel, &(letter + &panel.title), corner);
        }
    }
    canvas
}

/// One series for each label, in the order of their styles and with guides last, broken into lines.
fn legend_lines(chart: &Chart, width: f64) -> Vec<Vec<&Series>> {
    let mut entries: Vec<&Series> = Vec::new();
    for series in chart.panels.iter().flat_map(|panel| &panel.series) {
        if !series.points.is_empty() && entries.iter().all(|entry| entry.label != series.label) {
            entries.push(series);
        }
    }
    entries.sort_by_key(|series| (series.mark == Mark::Guide, series.style));
    let mut lines: Vec<Vec<&Series>> = Vec::new();
    for series in entries {
        match lines.last_mut() {
            Some(line) if line_width(line) + line_width(&[series]) <= width => line.push(series),
            _ => lines.push(vec![series]),
        }
    }
    lines
}

fn line_width(entries: &[&Series]) -> f64 {
    entries.iter().map(|series| KEY_WIDTH + text_width(&series.label, LABEL_SIZE) + GAP).sum()
}
