//! The colours. The hues are Okabe and Ito's, which stay apart under the common kinds of colour blindness.

use plotters::style::RGBColor;

pub(crate) const BLUE: RGBColor = RGBColor(0, 114, 178);
pub(crate) const ORANGE: RGBColor = RGBColor(230, 159, 0);
pub(crate) const GREEN: RGBColor = RGBColor(0, 158, 115);
pub(crate) const VERMILION: RGBColor = RGBColor(213, 94, 0);
pub(crate) const PURPLE: RGBColor = RGBColor(204, 121, 167);
pub(crate) const SKY: RGBColor = RGBColor(86, 180, 233);

/// Text and axes.
pub(crate) const INK: RGBColor = RGBColor(34, 34, 34);
/// Notes and guides.
pub(crate) const GREY: RGBColor = RGBColor(115, 115, 115);
/// Grid lines.
pub(crate) const FAINT: RGBColor = RGBColor(230, 230, 230);
/// The background.
pub(crate) const PAPER: RGBColor = RGBColor(255, 255, 255);
