//! Puts the arrows, the names, the legend and the caption on a canvas.

use plotters::style::RGBColor;

use super::arrow::{self, Arrow};
use super::geometry::{Plate, Point, point};
use super::label::{self, Label};
use super::packing;
use super::scale::Scale;
use super::selection::Selection;
use crate::canvas::{Anchor, Canvas};
use crate::{font, palette};

const MARGIN: f64 = 24.0;
const LEAST_WIDTH: f64 = 640.0;
/// The height of a line of the legend or the caption, and the size of its text.
const NOTE_HEIGHT: f64 = 22.0;
const NOTE_SIZE: f64 = 11.5;

pub(super) fn draw(selection: &Selection, labels: &[Label], dashed: &[bool], legend: &str) -> Canvas {
    let edges = &selection.edges;
    let halves: Vec<Point> = labels.iter().map(Label::half).collect();
    let plates = packing::place(&halves, edges.iter().map(|edge| edge.0));
    let scale = Scale::new(edges.last().map_or(1.0, |edge| edge.1), edges.first().map_or(1.0, |edge| edge.1));
    let widths: Vec<_> = edges.iter().map(|&(ends, strength)| (ends, scale.width(strength))).collect();
    let arrows = arrow::route(&plates, &widths);

    let corners = plates.iter().flat_map(|plate| plate.corners());
    let frame = Plate::around(corners.chain(arrows.iter().flat_map(|arrow| arrow.shaft(0.0)))).grown(MARGIN);
    let has_dashes = dashed.contains(&true);
    let notes = if edges.is_empty() { 1.0 } else { 3.0 + f64::from(has_dashes) };
    let (width, bottom) = (LEAST_WIDTH.max(2.0 * frame.half.x), 2.0 * frame.half.y);
    let canvas = Canvas::new(width.ceil() as u32, (bottom + (notes + 1.0) * NOTE_HEIGHT).ceil() as u32);
    let mut page = Page { canvas, origin: point(width / 2.0, frame.half.y) - frame.centre };

    let styled = arrows.into_iter().zip(edges).zip(dashed);
    page.arrows(
        &styled
            .map(|((arrow, edge), &is_dashed)| (arrow, scale.share(edge.1), is_dashed))
            .collect::<Vec<_>>(),
    );
    for ((&plate, label), influence) in plates.iter().zip(labels).zip(selection.influence()) {
        page.plate(plate, influence);
        for (line, middle) in label.lines(plate.centre) {
            page.canvas.text(line, page.at(middle), label::SIZE, Anchor::Middle, palette::INK);
        }
    }

    page.origin = point(MARGIN, bottom);
    page.canvas.line([(MARGIN, bottom), (width - MARGIN, bottom)], 1.0, palette::FAINT);
    if !edges.is_empty() {
        page.legend(&scale, legend);
        let key =
            "An arrow points to the node that is influenced. Bluer nodes send more along the arrows shown.";
        page.note(key, point(0.0, 2.0 * NOTE_HEIGHT), palette::GREY);
    }
    if has_dashes {
        let key =
            "A solid arrow is specific. A dashed one may reflect only that popular things reach everyone.";
        page.note(key, point(0.0, 3.0 * NOTE_HEIGHT), palette::GREY);
    }
    page.note(&selection.caption(), point(0.0, notes * NOTE_HEIGHT), palette::GREY);
    page.canvas
}

struct Page {
    canvas: Canvas,
    /// Where on the canvas the point (0, 0) lies.
    origin: Point,
}

impl Page {
    fn at(&self, place: Point) -> (f64, f64) {
        (self.origin.x + place.x, self.origin.y + place.y)
    }

    fn fill(&mut self, outline: Vec<Point>, color: RGBColor) {
        let corners: Vec<_> = outline.into_iter().map(|corner| self.at(corner)).collect();
        self.canvas.polygon(corners, color);
    }

    /// Draws arrows, each with its place on the scale and whether it is dashed. A white rim sets a
    /// shaft off from those that it crosses, and no shaft hides a head.
    fn arrows(&mut self, arrows: &[(Arrow, f64, bool)]) {
        let color = |share, is_dashed| {
            blend(RGBColor(150, 161, 172), RGBColor(44, 62, 80), if is_dashed { 0.0 } else { share })
        };
        for &(ref arrow, share, is_dashed) in arrows.iter().rev() {
            self.fill(arrow.shaft(0.8), palette::PAPER);
            let pieces = if is_dashed { arrow.dashes() } else { vec![arrow.shaft(0.0)] };
            pieces.into_iter().for_each(|piece| self.fill(piece, color(share, is_dashed)));
        }
        for &(ref arrow, share, is_dashed) in arrows.iter().rev() {
            self.fill(arrow.head(), color(share, is_dashed));
        }
    }

    fn plate(&mut self, plate: Plate, influence: f64) {
        self.fill(plate.outline(0.5), blend(palette::PAPER, palette::BLUE, 0.55 + 0.45 * influence));
        self.fill(plate.outline(-0.5), blend(palette::PAPER, palette::SKY, 0.85 * influence));
    }

    /// Writes `text` from `start`, and returns where it ends.
    fn note(&mut self, text: &str, start: Point, color: RGBColor) -> Point {
        self.canvas.text(text, self.at(start), NOTE_SIZE, Anchor::Start, color);
        start + point(font::text_width(text, NOTE_SIZE), 0.0)
    }

    fn legend(&mut self, scale: &Scale, title: &str) {
        let mut end = self.note(title, point(0.0, NOTE_HEIGHT), palette::INK);
        for (strength, text) in scale.marks() {
            let arrow =
                Arrow::straight(end + point(20.0, 0.0), end + point(62.0, 0.0), scale.width(strength));
            self.arrows(&[(arrow, scale.share(strength), false)]);
            end = self.note(&text, end + point(68.0, 0.0), palette::INK);
        }
    }
}

fn blend(from: RGBColor, to: RGBColor, share: f64) -> RGBColor {
    let mix = |from: u8, to: u8| (f64::from(from) * (1.0 - share) + f64::from(to) * share).round() as u8;
    RGBColor(mix(from.0, to.0), mix(from.1, to.1), mix(from.2, to.2))
}
