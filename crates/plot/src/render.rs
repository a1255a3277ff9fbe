//! Turns a [`Canvas`] into the bytes of a file.

mod png;
mod svg;

use crate::canvas::Canvas;
use crate::{Format, Result};

impl Canvas {
    pub(crate) fn render(&self, format: Format) -> Result<Vec<u8>> {
        match format {
            Format::Svg => svg::write(self).map(String::into_bytes),
            Format::Png => png::paint(self),
        }
    }
}
