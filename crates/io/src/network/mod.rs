//! Files of edges, in any of their formats.

mod builder;
mod graphml;
mod matrix;
mod networkx;
#[cfg(feature = "parquet")]
mod parquet;
mod snap;
mod table;
mod write;

use netrate_core::Network;

use self::table::EdgeList;
pub use self::write::{NetworkFormat, save_network, write_network};
use crate::input::{Content, Head, Lines};
use crate::table::{Frame, Origin, Table, TableReader};
use crate::warnings::Warnings;
use crate::{Column, Format, Input, Layout, ReadOptions, Result};

/// The network of a file.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Edges {
    /// The edges in the order of the file, with every column of numbers.
    pub network: Network,
    /// All that was skipped or assumed, for the user to see.
    pub warnings: Vec<String>,
}

/// Reads an edge list, an adjacency matrix, a SNAP network, NetInf's `.info` file or GraphML, whichever it is, gzipped or not.
///
/// The options about times, and filters, play no part.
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

type Reader = fn(&mut Lines, &mut Warnings) -> Result<Network>;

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
    read: impl FnOnce(&mut Layout, &mut Warnings) -> Result<Network>,
) -> Result<Edges> {
    let (mut layout, mut warnings) = (Layout::new(container), Warnings::default());
    let network = read(&mut layout, &mut warnings).map_err(|error| error.in_file(name, layout.place()))?;
    Ok(Edges { network, warnings: warnings.into_messages(name, layout.place()) })
}
