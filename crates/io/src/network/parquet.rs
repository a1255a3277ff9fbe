//! Writes an edge list as Parquet, through polars.

use std::io::{self, Write};

use netrate_core::{Edge, Network, NodeId};
use polars::prelude::{self as pl, DataFrame, ParquetWriter};

use crate::output::check_name;

/// Writes names as they are, since no spreadsheet opens Parquet.
pub(super) fn write(out: &mut dyn Write, network: &Network) -> io::Result<()> {
    let names = |heading: &str, end: fn(&Edge) -> NodeId| -> io::Result<pl::Column> {
        let names: Vec<&str> = network.edges().iter().map(|edge| network.names().name(end(edge))).collect();
        names.iter().try_for_each(|name| check_name(name, "Parquet", true))?;
        Ok(pl::Column::new(heading.into(), names))
    };
    let mut columns = vec![names("source", |edge| edge.source)?, names("target", |edge| edge.target)?];
    columns.extend(network.columns().map(|(heading, values)| pl::Column::new(heading.into(), values)));
    let mut frame = DataFrame::new_infer_height(columns).map_err(io::Error::other)?;
    // Through memory, so that a failure to write keeps its own kind.
    let mut bytes = Vec::new();
    ParquetWriter::new(&mut bytes).finish(&mut frame).map_err(io::Error::other)?;
    out.write_all(&bytes)
}
