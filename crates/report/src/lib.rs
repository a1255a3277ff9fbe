//! A fitted network as one HTML page that needs no other file: sentences and numbers in, markup out.
//!
//! The page's script and styles are the files in `page/`, which are built in as they are.

mod data;
mod html;

use netrate_checks::Checks;
use netrate_core::{Edge, Names, NodeId};
use netrate_io::Clock;
use serde::Serialize;

/// A page shows at most this many edges: the strongest. With periods, each comes with all its rows.
pub const MAX_EDGES: usize = 5_000;

/// All that a page shows. Every string is plain text.
#[derive(Debug, Clone)]
pub struct Page<'a> {
    /// The words.
    pub text: Text,
    /// The edges.
    pub edges: EdgeTable<'a>,
    /// The most influential nodes with their scores, the highest first.
    pub ranking: Vec<(NodeId, f64)>,
    /// The checks of the model, if there are any.
    pub checks: Option<&'a Checks>,
}

/// What a page says in words.
#[derive(Debug, Clone, Default)]
pub struct Text {
    /// The title.
    pub title: String,
    /// The opening: headings, each with its paragraphs.
    pub findings: Vec<(&'static str, Vec<String>)>,
    /// The warnings.
    pub warnings: Vec<String>,
    /// What the scores of the ranking mean.
    pub ranking: String,
    /// What the model was checked against, or why it was not.
    pub checks: String,
    /// The details of the run: terms and their values.
    pub facts: Vec<(&'static str, String)>,
}

/// A row for each edge, or for each edge and period.
#[derive(Debug, Clone)]
pub struct EdgeTable<'a> {
    /// The nodes.
    pub names: &'a Names,
    /// The ends of each row.
    pub rows: &'a [Edge],
    /// The columns of numbers. `from` and `to` give periods, and `rate_low` and `rate_high` intervals.
    pub values: Vec<(&'a str, &'a [f64])>,
    /// Those that get a column on the page. The first is the strength.
    pub columns: Vec<Column>,
    /// What the times of `from` and `to` mean.
    pub clock: Clock,
}

/// How one column of numbers is shown.
#[derive(Debug, Clone, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Column {
    /// Its name among the values.
    pub key: &'static str,
    /// Its heading.
    pub heading: &'static str,
    /// A sentence that explains it.
    pub meaning: String,
    /// Whether it is shown in per cent, and gets a filter.
    pub is_chance: bool,
}

/// A whole number with its thousands apart, as the page's script writes it: `12,345`.
pub fn grouped(count: usize) -> String {
    match count / 1000 {
        0 => count.to_string(),
        thousands => format!("{},{:03}", grouped(thousands), count % 1000),
    }
}
