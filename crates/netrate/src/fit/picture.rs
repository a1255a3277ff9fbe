//! A fit as a picture.

use std::path::Path;

use netrate_core::{ChangingNetwork, Error, Result};
use netrate_io as io;
pub use netrate_plot::Format as PictureFormat;
use netrate_plot::network::Diagram;
use netrate_plot::timelines::Timelines;

use crate::Fit;

/// A drawn network.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Picture {
    /// The content of the file.
    pub bytes: Vec<u8>,
    /// The sentence in the picture that says how much of the network it shows.
    pub caption: String,
    /// What the user should know, one sentence each.
    pub warnings: Vec<String>,
}

impl Picture {
    /// The most edges that a picture can show.
    pub const MAX_EDGES: usize = Diagram::MAX_EDGES;

    /// A picture in which so many names were `transliterated`.
    fn new(bytes: Vec<u8>, caption: String, transliterated: usize) -> Self {
        let warning = format!(
            "the picture has {transliterated} of its names in Latin letters; an .svg keeps every script"
        );
        Self { bytes, caption, warnings: Vec::from_iter((transliterated > 0).then_some(warning)) }
    }

    /// The format that the extension of `path` asks for.
    pub fn format_of(path: impl AsRef<Path>) -> Result<PictureFormat> {
        let path = path.as_ref();
        PictureFormat::of_path(path)
            .ok_or_else(|| Error::Data(format!("{}: a picture is drawn as .svg or .png", path.display())))
    }
}

impl Fit {
    /// Draws the strongest `edges`, by default as many as stay legible.
    ///
    /// An edge's strength is its `transmissions` for `refined`, and the method's own column otherwise. An arrow
    /// is dashed if its `specific` is at most 0.5. With periods, each of the strongest edges gets a panel with its
    /// rate over time.
    pub fn draw(&self, format: PictureFormat, edges: Option<usize>) -> Result<Picture> {
        if let Some(changing) = self.changing() {
            return self.draw_over_time(changing, format, edges);
        }
        let (column, legend) = self.strength();
        let mut diagram = Diagram::new(&self.network, column);
        (diagram.legend, diagram.edges) = (legend, edges);
        diagram.specific = self.network.column("specific");
        let drawn = diagram.render(format).map_err(|error| Error::Data(error.to_string()))?;
        Ok(Picture::new(drawn.bytes, drawn.caption, drawn.transliterated))
    }

    fn draw_over_time(
        &self,
        changing: &ChangingNetwork,
        format: PictureFormat,
        edges: Option<usize>,
    ) -> Result<Picture> {
        let (mut timelines, periods) = (Timelines::new(changing), changing.periods());
        (timelines.legend, timelines.edges) = (self.rate_legend(), edges);
        if self.clock.is_calendar() {
            let bounds = periods.iter().map(|period| period.from).chain([periods.whole().to]);
            timelines.dates = bounds
                .map(|time| {
                    self.clock.format(time).chars().take(16).collect::<String>().replace("T00:00", "")
                })
                .collect();
        }
        let drawn = timelines.render(format).map_err(|error| Error::Data(error.to_string()))?;
        Ok(Picture::new(drawn.bytes, drawn.caption, drawn.transliterated))
    }

    fn rate_legend(&self) -> String {
        match &self.summary.time_unit {
            Some(unit) if self.summary.model == "exp" => format!("Rate per {unit}"),
            _ => format!("Rate ({})", self.summary.model),
        }
    }

    /// As [`draw`](Self::draw), into a `.svg` or `.png` file, which appears whole or not at all.
    pub fn plot(&self, path: impl AsRef<Path>, edges: Option<usize>) -> io::Result<Picture> {
        let picture = self.draw(Picture::format_of(&path)?, edges)?;
        io::save(path, |out| out.write_all(&picture.bytes))?;
        Ok(picture)
    }

    /// The column that sets the width of arrows, and its name in the legend.
    pub(super) fn strength(&self) -> (&'static str, String) {
        let rate = self.rate_legend();
        let by_preference = [
            ("transmissions", "Expected transmissions"),
            ("rate", &rate),
            ("gain", "Gain in log-likelihood"),
            ("probability", "Probability of transmission"),
        ];
        let found = by_preference.into_iter().find(|(column, _)| self.network.column(column).is_some());
        let (column, legend) = found.unwrap_or(by_preference[1]);
        (column, legend.into())
    }
}
