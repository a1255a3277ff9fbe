//! One look for all of netrate's pictures: plain data in, SVG or PNG bytes out.
//!
//! The font is built in, so a picture needs nothing of the machine that draws it.

mod canvas;
pub mod chart;
mod font;
mod image;
pub mod network;
mod palette;

pub use image::{Error, Format, Result};
