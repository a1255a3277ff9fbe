//! Files of edges, in any of their formats.

mod builder;
mod graphml;
mod infopath;
mod matrix;
mod networkx;
#[cfg(feature = "parquet")]
mod parquet;
mod snap;
mod table;
mod write;

use netrate_core::{ChangingNetwork, Network};

use self::table::EdgeList;
pub use self::write::{
    NetworkFormat, save_changing_network, save_network, write_changing_network, write_network,
};
use crate::input::{Content, Head, Lines};
use crate::table::{Frame, Origin, Table, TableReader};
use crate::warnings::Warnings;
use crate::{Column, Format, Input, Layout, ReadOptions, Result};

/// The network of a file.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Edges {
    /// The edges in the order of the file, with every column of numbers. If the file lists an edge for several
    /// periods, it stands here once, with its mean rate.
    pub network: Network,
    /// The network over time, if the file has the columns `from` and `to`, or InfoPath's rates that change.
    pub changing: Option<ChangingNetwork>,
    /// All that was skipped or assumed, for the user to see.
    pub warnings: Vec<String>,
}

impl Edges {
    /// The edges of `network`, and the same over time if they are `changing`.
    pub fn new(network: Network, changing: Option<ChangingNetwork>) -> Self {
        Self { network, changing, warnings: Vec::new() }
    }

    /// The warnings for a program that uses [`changing`](Self::changing), and so takes no mean over time.
    pub fn warnings_over_time(&self) -> Vec<String> {
        let is_void = |warning: &str| self.changing.is_some() && warning.contains(infopath::MEAN_IS_TAKEN);
        self.warnings.iter().filter(|warning| !is_void(warning)).cloned().collect()
    }
}

/// Reads an edge list, an adjacency matrix, a SNAP network, NetInf's `.info` file or GraphML, whichever it is, gzipped or not.
///
/// Filters play no part. Of the options about times only the unit does: dates in `from` and `to` count in it, or
/// else in days.
pub fn read_network<'a>(input: impl Into<Input<'a>>, options: &ReadOptions) -> Result<Edges> {
    let input = input.into();
    let name = input.name().to_owned();
    gather(&name, "text", |layout, warnings| {
        let mut content = input.open(options, layout)?;
        let network = if let Content::Text(lines) = &mut content
            && let Some(read) = own_syntax(lines.head()?, options)
        {
            read(lines, warnings)
        } else {
            crate::table::read::<EdgeList>(&mut content, options, layout, warnings)
        }?;
        if let Content::Text(lines) = content {
            lines.describe(layout, warnings);
        }
        Ok(network)
    })
}

/// Reads an edge list that is in memory, by the same rules as [`read_network`].
pub fn read_network_frame(columns: &[Column], options: &ReadOptions) -> Result<Edges> {
    gather("the frame", "frame", |layout, warnings| {
        EdgeList::read(Table::new(Origin::Frame, &mut Frame::new(columns)?)?, options, layout, warnings)
    })
}

type Reader = fn(&mut Lines, &mut Warnings) -> Result<Edges>;

/// The reader of a text that is not a table.
fn own_syntax(head: Head, options: &ReadOptions) -> Option<Reader> {
    let first = head.lines().find(|line| !line.is_empty())?;
    if snap::is_info_header(first) {
        Some(snap::read_info)
    } else if first.starts_with('<') && head.text.contains("<graphml") {
        Some(graphml::read)
    } else if options.columns.is_none() && networkx::is_edge_list(head) {
        Some(networkx::read)
    } else {
        let is_table = options.columns.is_some() || options.delimiter.is_some();
        let is_snap = options
            .format
            .map_or_else(|| !is_table && snap::is_network(head), |format| format == Format::Snap);
        is_snap.then_some(snap::read)
    }
}

fn gather(
    name: &str,
    container: &'static str,
    read: impl FnOnce(&mut Layout, &mut Warnings) -> Result<Edges>,
) -> Result<Edges> {
    let (mut layout, mut warnings) = (Layout::new(container), Warnings::default());
    let edges = read(&mut layout, &mut warnings).map_err(|error| error.in_file(name, layout.place()))?;
    Ok(Edges { warnings: warnings.into_messages(name, layout.place()), ..edges })
}
