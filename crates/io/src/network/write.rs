//! Writes a network in the format that is asked for.

use std::io::{self, Write};
use std::path::Path;

use netrate_core::{ChangingNetwork, Network};
use rayon::prelude::*;

use super::{graphml, infopath, snap};
use crate::error::no_parquet;
use crate::output::{extension, save};
use crate::{Delimiter, Error, Result, TableWriter, WriteOptions};

/// The rows of a table are printed on all threads, and then written in order.
const ROWS_PER_TASK: usize = 2048;
const TASKS_AT_ONCE: usize = 64;

/// A format in which a network is written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum NetworkFormat {
    /// The columns `source,target` and then the network's own. Nodes without edges do not appear.
    Csv,
    /// The same with tabs.
    Tsv,
    /// The text that SNAP's programs read: all nodes, and of the columns only `rate`.
    Snap,
    /// GraphML, as networkx, igraph and Gephi read it: all nodes, and all columns.
    GraphMl,
    /// The columns of the CSV, in Parquet. It needs the crate's `parquet` feature.
    Parquet,
}

impl NetworkFormat {
    /// The format that the extension of `path` asks for, before any `.gz`. With no extension it is CSV.
    pub fn of_path(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        match extension(path).as_str() {
            "csv" | "" => Ok(Self::Csv),
            "tsv" | "tab" => Ok(Self::Tsv),
            "txt" | "snap" => Ok(Self::Snap),
            "graphml" => Ok(Self::GraphMl),
            "parquet" if cfg!(feature = "parquet") => Ok(Self::Parquet),
            "parquet" => Err(Error::io(path, no_parquet())),
            other => {
                let known = ".csv, .tsv, .txt (SNAP), .graphml or .parquet";
                Err(Error::output(path, format!("edges are written as {known}, not .{other}")))
            }
        }
    }

    /// The columns of `network` that this format has no place for.
    pub fn left_out(self, network: &Network) -> Vec<&str> {
        network.columns().map(|(name, _)| name).filter(|&name| self == Self::Snap && name != "rate").collect()
    }
}

/// Writes `network` to the file at `path`, whole or not at all, in the format of its extension.
pub fn save_network(path: impl AsRef<Path>, network: &Network, options: &WriteOptions) -> Result<()> {
    let format = NetworkFormat::of_path(&path)?;
    save(path, |out| write_network(out, network, format, options))
}

/// Writes `network` to `out`, which needs no buffer. Edges keep their order, and numbers read back exactly.
pub fn write_network(
    out: &mut dyn Write,
    network: &Network,
    format: NetworkFormat,
    options: &WriteOptions,
) -> io::Result<()> {
    match format {
        NetworkFormat::Csv => write_table(out, network, Delimiter::Comma, options, &[]),
        NetworkFormat::Tsv => write_table(out, network, Delimiter::Tab, options, &[]),
        NetworkFormat::Snap => snap::write(out, network),
        NetworkFormat::GraphMl => graphml::write(out, network),
        NetworkFormat::Parquet => cfg_select! {
            feature = "parquet" => super::parquet::write(out, network),
            _ => Err(no_parquet()),
        },
    }
}

/// As [`save_network`], for a network that changes.
pub fn save_changing_network(
    path: impl AsRef<Path>,
    network: &ChangingNetwork,
    options: &WriteOptions,
) -> Result<()> {
    let format = NetworkFormat::of_path(&path)?;
    save(path, |out| write_changing_network(out, network, format, options))
}

/// As [`write_network`], with a row for each edge and period. [`NetworkFormat::Snap`] is InfoPath's format.
///
/// CSV and TSV have `from` and `to` as the clock of the `options` prints them. The others have plain numbers.
pub fn write_changing_network(
    out: &mut dyn Write,
    network: &ChangingNetwork,
    format: NetworkFormat,
    options: &WriteOptions,
) -> io::Result<()> {
    let (rows, times) = (network.rows(), &ChangingNetwork::SPAN_COLUMNS);
    match format {
        NetworkFormat::Csv => write_table(out, rows, Delimiter::Comma, options, times),
        NetworkFormat::Tsv => write_table(out, rows, Delimiter::Tab, options, times),
        NetworkFormat::Snap => infopath::write(out, network),
        NetworkFormat::GraphMl | NetworkFormat::Parquet => write_network(out, rows, format, options),
    }
}

/// The columns that are named in `times` are printed as times.
fn write_table(
    out: &mut dyn Write,
    network: &Network,
    delimiter: Delimiter,
    options: &WriteOptions,
    times: &[&str],
) -> io::Result<()> {
    let headings: Vec<&str> =
        ["source", "target"].into_iter().chain(network.columns().map(|(name, _)| name)).collect();
    TableWriter::new(&mut *out, delimiter, &headings, options)?.finish()?;
    let columns: Vec<_> = network.columns().map(|(name, values)| (times.contains(&name), values)).collect();
    let print = |first: usize| {
        let (names, mut text) = (network.names(), Vec::new());
        let mut table = TableWriter::continuing(&mut text, delimiter, options);
        for (index, edge) in network.edges().iter().enumerate().skip(first).take(ROWS_PER_TASK) {
            table.name(names.name(edge.source)).name(names.name(edge.target));
            for &(is_time, values) in &columns {
                _ = if is_time { table.time(values[index]) } else { table.number(values[index]) };
            }
            table.end_row()?;
        }
        table.finish().map(|()| text)
    };
    let firsts: Vec<usize> = (0..network.edges().len()).step_by(ROWS_PER_TASK).collect();
    for firsts in firsts.chunks(TASKS_AT_ONCE) {
        let texts: Vec<io::Result<Vec<u8>>> = firsts.par_iter().copied().map(print).collect();
        texts.into_iter().try_for_each(|text| out.write_all(&text?))?;
    }
    Ok(())
}
