//! How a file was understood.

use std::fmt;

use serde::Serialize;

use crate::{Delimiter, Format, Place};

/// How a file was understood. It prints as a phrase: `long table, text (UTF-8, comma-separated)`.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Layout {
    /// How the events are arranged.
    pub format: Format,
    /// What holds them: `text`, `xlsx`, `parquet` or `frame`.
    pub container: &'static str,
    /// Whether the file is compressed with gzip.
    pub gzip: bool,
    /// The encoding of text.
    pub encoding: Option<&'static str>,
    /// The delimiter of a text table.
    pub delimiter: Option<Delimiter>,
    /// The sheet of a workbook.
    pub sheet: Option<String>,
    /// The columns that were read from a long table.
    pub columns: Option<EventColumns>,
    /// The columns that were not read.
    pub ignored_columns: Vec<String>,
}

/// The headings of the columns of a long table, or their positions where it has no header.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct EventColumns {
    /// What spreads.
    pub cascade: String,
    /// Who is infected.
    pub node: String,
    /// When.
    pub time: String,
    /// When the observation of the cascade ends.
    pub end: Option<String>,
}

impl Layout {
    pub(crate) fn new(container: &'static str) -> Self {
        Self {
            format: Format::Table,
            container,
            gzip: false,
            encoding: None,
            delimiter: None,
            sheet: None,
            columns: None,
            ignored_columns: Vec::new(),
        }
    }

    /// What the line numbers of this file count.
    pub(crate) fn place(&self) -> fn(u64) -> Place {
        if self.container == "text" { Place::Line } else { Place::Row }
    }
}

impl fmt::Display for Layout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let arrangement = match self.format {
            Format::Long => "long table",
            Format::Wide => "wide table with a row for each node",
            Format::WideTransposed => "wide table with a row for each cascade",
            Format::Table => "table",
            Format::Snap => "SNAP cascades",
            Format::Pairs => "lines of node,time pairs",
        };
        write!(f, "{arrangement}, {}", self.container)?;
        let details = [
            self.gzip.then(|| "gzip".into()),
            self.encoding.map(String::from),
            self.delimiter.map(|delimiter| format!("{delimiter}-separated")),
            self.sheet.as_ref().map(|sheet| format!("sheet `{sheet}`")),
        ];
        let details: Vec<String> = details.into_iter().flatten().collect();
        if details.is_empty() { Ok(()) } else { write!(f, " ({})", details.join(", ")) }
    }
}

impl fmt::Display for EventColumns {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "cascade `{}`, node `{}`, time `{}`", self.cascade, self.node, self.time)?;
        self.end.as_ref().map_or(Ok(()), |end| write!(f, ", end `{end}`"))
    }
}
