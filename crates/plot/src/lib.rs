//! One look for all of netrate's pictures: plain data in, SVG or PNG bytes out.
//!
//! The font is built in, so a picture needs nothing of the machine that draws it.

mod canvas;
pub mod chart;
mod font;
mod format;
pub mod network;
mod palette;
mod render;
pub mod timelines;

pub use format::{Error, Format, Result};
