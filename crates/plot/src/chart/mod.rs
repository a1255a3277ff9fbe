//! Charts: a grid of panels under one legend.
//!
//! ```
//! use netrate_plot::Format;
//! use netrate_plot::chart::{Axis, Chart, Mark, Panel, Point, Series};
//!
//! let mut panel = Panel::new("Error", Axis::log("Cascades"), Axis::linear("MAE"));
//! panel.series.push(Series::new("NetRate", 0, Mark::Line, vec![Point::new(10.0, 0.9), Point::new(1e3, 0.2)]));
//! assert!(Chart::new(vec![panel], 1).render(Format::Svg)?.starts_with(b"<svg"));
//! # Ok::<(), netrate_plot::Error>(())
//! ```

mod axis;
mod marks;
mod page;
mod panel;

pub use axis::Axis;

use crate::{Format, Result};

/// Panels in rows. The legend lies above them and names each series' label once.
#[derive(Debug, Clone, PartialEq)]
pub struct Chart {
    panels: Vec<Panel>,
    columns: usize,
}

impl Chart {
    /// A chart that fills rows of `columns` panels.
    pub fn new(panels: Vec<Panel>, columns: usize) -> Self {
        Self { columns: columns.clamp(1, panels.len().max(1)), panels }
    }

    /// The bytes of the chart's file. Points that an axis cannot show are left out.
    pub fn render(&self, format: Format) -> Result<Vec<u8>> {
        page::draw(self).render(format)
    }
}

/// One pair of axes and what lies between them.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Panel {
    /// The heading. In a chart of several panels it gets a letter.
    pub title: String,
    /// The horizontal axis.
    pub x: Axis,
    /// The vertical axis.
    pub y: Axis,
    /// The data, later series on top.
    pub series: Vec<Series>,
}

impl Panel {
    /// A panel without data.
    pub fn new(title: impl Into<String>, x: Axis, y: Axis) -> Self {
        Self { title: title.into(), x, y, series: Vec::new() }
    }
}

/// Points that belong together.
#[derive(Debug, Clone, PartialEq)]
pub struct Series {
    label: String,
    style: usize,
    mark: Mark,
    points: Vec<Point>,
}

impl Series {
    /// A series in the colour and marker numbered `style`. There are six, and higher numbers repeat them.
    pub fn new(label: impl Into<String>, style: usize, mark: Mark, points: Vec<Point>) -> Self {
        Self { label: label.into(), style, mark, points }
    }

    /// A dashed grey line to compare the data with, such as a chance level.
    pub fn guide(label: impl Into<String>, points: Vec<Point>) -> Self {
        Self::new(label, 0, Mark::Guide, points)
    }
}

/// How a series is drawn.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mark {
    /// A line with a marker on every point.
    Line,
    /// A line through many points, with a marker now and then.
    Curve,
    /// Large hollow markers, which stand out from the lines and hide nothing.
    Spot,
    /// Bars from zero, side by side with those of other series, on an axis of categories.
    Bar,
    /// A dashed grey line.
    Guide,
    /// A line without markers.
    Path,
}

/// A measurement.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Point {
    x: f64,
    y: f64,
    spread: f64,
}

impl Point {
    /// A point without an error bar. On an axis of categories, `x` counts them from 0.
    pub fn new(x: f64, y: f64) -> Self {
        Self { x, y, spread: 0.0 }
    }

    /// Adds an error bar from `y − spread` to `y + spread`.
    pub fn with_spread(self, spread: f64) -> Self {
        Self { spread, ..self }
    }
}
