//! Writes cascades as a long table or as SNAP text.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use netrate_core::Cascades;

use crate::output::{extension, save};
use crate::{Delimiter, Error, Result, TableWriter, WriteOptions, number, snap};

/// A format in which cascades are written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum CascadeFormat {
    /// The columns `cascade,node,time`. Nodes that are never infected do not appear.
    Csv,
    /// The same with tabs.
    Tsv,
    /// The text that SNAP's NetInf reads: all nodes, and times as numbers. Cascades lose their labels.
    Snap,
}

impl CascadeFormat {
    /// The format that the extension of `path` asks for, before any `.gz`. With no extension it is CSV.
    pub fn of_path(path: impl AsRef<Path>) -> Result<Self> {
        match extension(path.as_ref()).as_str() {
            "csv" | "" => Ok(Self::Csv),
            "tsv" | "tab" => Ok(Self::Tsv),
            "txt" | "snap" => Ok(Self::Snap),
            other => Err(Error::output(
                path.as_ref(),
                format!("cascades are written as .csv, .tsv or .txt (SNAP), not .{other}"),
            )),
        }
    }
}

/// Writes `cascades` to the file at `path`, whole or not at all, in the format of its extension.
pub fn save_cascades(path: impl AsRef<Path>, cascades: &Cascades, options: &WriteOptions) -> Result<()> {
    let format = CascadeFormat::of_path(&path)?;
    save(path, |out| write_cascades(out, cascades, format, options))
}

/// Writes `cascades` to `out`, which needs no buffer. Numbers read back exactly.
pub fn write_cascades(
    out: &mut dyn Write,
    cascades: &Cascades,
    format: CascadeFormat,
    options: &WriteOptions,
) -> io::Result<()> {
    match format {
        CascadeFormat::Csv => write_table(out, cascades, Delimiter::Comma, options),
        CascadeFormat::Tsv => write_table(out, cascades, Delimiter::Tab, options),
        CascadeFormat::Snap => write_snap(out, cascades),
    }
}

fn write_table(
    out: &mut dyn Write,
    cascades: &Cascades,
    delimiter: Delimiter,
    options: &WriteOptions,
) -> io::Result<()> {
    let headings = &["cascade", "node", "time", "end"][..if options.ends { 4 } else { 3 }];
    let mut table = TableWriter::new(out, delimiter, headings, options)?;
    for (index, cascade) in cascades.iter().enumerate() {
        for (&node, &time) in cascade.nodes.iter().zip(cascade.times) {
            table.name(cascades.label(index)).name(cascades.names().name(node)).time(time);
            if options.ends {
                table.time(cascade.end);
            }
            table.end_row()?;
        }
    }
    table.finish()
}

fn write_snap(out: &mut dyn Write, cascades: &Cascades) -> io::Result<()> {
    let mut out = BufWriter::new(out);
    snap::write_nodes(&mut out, cascades.names())?;
    let mut line = String::new();
    for cascade in cascades.iter() {
        line.clear();
        for value in
            cascade.nodes.iter().zip(cascade.times).flat_map(|(node, &time)| [f64::from(node.0), time])
        {
            number::push(&mut line, value);
            line.push(',');
        }
        line.pop();
        writeln!(out, "{line}")?;
    }
    out.flush()
}
