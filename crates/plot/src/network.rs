//! A network as a picture: names on plates, and arrows whose width shows their strength.
//!
//! The same network always gives the same picture.

mod arrow;
mod geometry;
mod label;
mod layout;
mod overview;
mod packing;
mod page;
mod scale;
mod selection;
mod stress;

use netrate_core::Network;

use self::label::Label;
pub use self::overview::overview;
use self::selection::Selection;
use crate::{Error, Format, Result};

/// What to draw of a network.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Diagram<'a> {
    /// The network.
    pub network: &'a Network,
    /// The column that holds each edge's strength.
    pub column: &'a str,
    /// What the legend calls the strength. The default is the name of the column.
    pub legend: String,
    /// How many of the strongest edges to draw, at most [`Diagram::MAX_EDGES`]. The default is as many as stay
    /// legible: up to 70, on up to 60 nodes.
    pub edges: Option<usize>,
    /// Each edge's probability once popularity is allowed for. Arrows at 0.5 or below are dashed.
    pub specific: Option<&'a [f64]>,
}

/// A drawn [`Diagram`].
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Picture {
    /// The content of the file.
    pub bytes: Vec<u8>,
    /// The sentence in the picture that says how much of the network it shows.
    pub caption: String,
    /// How many names a PNG shows in Latin letters, because the built-in font cannot draw their script.
    pub transliterated: usize,
}

impl<'a> Diagram<'a> {
    /// The most edges that a picture can show.
    pub const MAX_EDGES: usize = 300;

    /// A diagram of `network`, with the strengths in `column`.
    pub fn new(network: &'a Network, column: &'a str) -> Self {
        Self { network, column, legend: column.into(), edges: None, specific: None }
    }

    /// Lays the network out and draws it.
    pub fn render(&self, format: Format) -> Result<Picture> {
        let missing = || Error::new(format!("the edges have no `{}`", self.column));
        let strengths = self.network.column(self.column).ok_or_else(missing)?;
        if let Some(edges) = self.edges.filter(|edges| !(1..=Self::MAX_EDGES).contains(edges)) {
            return Err(Error::new(format!("it can show 1 to {} edges, not {edges}", Self::MAX_EDGES)));
        }
        let selection = Selection::new(self.network, strengths, self.edges);
        let is_general = |&row: &usize| self.specific.is_some_and(|specific| specific[row] <= 0.5);
        let dashed: Vec<bool> = selection.rows.iter().map(is_general).collect();
        let names = selection.nodes.iter().map(|&node| self.network.names().name(node));
        let labels: Vec<Label> = names.map(|name| Label::new(name, format)).collect();
        Ok(Picture {
            bytes: page::draw(&selection, &labels, &dashed, &self.legend).render(format)?,
            caption: selection.caption(),
            transliterated: labels.iter().filter(|label| label.is_transliterated).count(),
        })
    }
}
