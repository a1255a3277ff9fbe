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
    /// What holds them: `text`, `jsonl`, `xlsx`, `parquet` or `frame`.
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
    /// The number of rows that [`filters`](crate::ReadOptions::filters) left out.
    pub filtered_rows: u64,
}

/// The headings of the columns of a long table, or their positions where it has no header.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct EventColumns {
    /// What spreads. It is empty if the table is read as one cascade.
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
            filtered_rows: 0,
        }
    }

    /// What the line numbers of this file count.
    pub(crate) fn place(&self) -> fn(u64) -> Place {
        if matches!(self.container, "text" | "jsonl") { Place::Line } else { Place::Row }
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
            Format::Paths => "lines of paths",
        };
        write!(f, "{arrangement}, {}", self.container)?;
        let details = [
            self.gzip.then(|| "gzip".into()),
            self.encoding.map(String::from),
            self.delimiter.map(|delimiter| format!("{delimiter}-separated")),
            self.sheet.as_ref().map(|sheet| format!("sheet `{sheet}`")),
            (self.filtered_rows > 0).then(|| format!("rows filtered out: {}", self.filtered_rows)),
        ];
        let details: Vec<String> = details.into_iter().flatten().collect();
        if details.is_empty() { Ok(()) } else { write!(f, " ({})", details.join(", ")) }
    }
}

impl EventColumns {
    /// The value of `--columns` that names these.
    pub(crate) fn without_end(&self) -> String {
        [&*self.cascade, &self.node, &self.time][usize::from(self.cascade.is_empty())..].join(",")
    }
}

impl fmt::Display for EventColumns {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.cascade.is_empty() {
            write!(f, "cascade `{}`, ", self.cascade)?;
        }
        write!(f, "node `{}`, time `{}`", self.node, self.time)?;
        self.end.as_ref().map_or(Ok(()), |end| write!(f, ", end `{end}`"))
    }
}
