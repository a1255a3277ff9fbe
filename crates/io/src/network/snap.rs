//! The networks of SNAP's programs: the text that they read and write, and NetInf's `.info` file.

use std::io::{self, BufWriter, Write};

use netrate_core::Network;

use super::Edges;
use super::builder::Builder;
use super::infopath::{self, MEAN_IS_TAKEN, Series};
use crate::error::shown;
use crate::input::{Head, Lines, trim};
use crate::snap::{self, NodeList};
use crate::warnings::Warnings;
use crate::{DecimalMark, Error, Result, number};

const INFO_COLUMNS: [&str; 4] = ["volume", "gain", "median_delay", "mean_delay"];

/// Whether a text is a list of nodes with edges after it, and not pairs of numbers that are edges themselves.
pub(super) fn is_network(head: Head) -> bool {
    snap::opening(head).is_some_and(|opening| opening.has_distinct_ids && opening.may_end)
}

/// Reads edges as `source,target`, as `source,target,rate`, or as InfoPath's `source,target,time,rate,time,rate`.
pub(super) fn read(lines: &mut Lines, warnings: &mut Warnings) -> Result<Edges> {
    let mut builder = Builder::new(Some(DecimalMark::Point), None);
    let nodes = NodeList::read(lines, |name| builder.names.insert(name))?;
    let (mut has_rates, mut all_series) = (None, Vec::new());
    while let Some(line) = lines.next()? {
        let (text, line) = (trim(line.text).trim_end_matches(','), line.number);
        if text.is_empty() || text.starts_with('#') {
            continue;
        }
        let fault = |cause: &str| Err(Error::at(line, format!("{} {cause}", shown(text))));
        let mut fields = text.splitn(3, ',').map(trim);
        let (Some(source), Some(target), rates) = (fields.next(), fields.next(), fields.next()) else {
            return fault("is not an edge, as `source,target,rate` is");
        };
        if has_rates.is_none() && rates.is_some() {
            builder.column(line, "rate")?;
        }
        if *has_rates.get_or_insert(rates.is_some()) != rates.is_some() {
            return fault("differs from the edges above: either all have a rate or none has");
        }
        builder.edge(line, nodes.find(line, source)?, nodes.find(line, target)?)?;
        let mut own_series = None;
        match rates {
            Some(series) if series.contains(',') => {
                let Some(series) = Series::parse(series) else {
                    return fault("has neither one rate nor pairs of a time and a rate after its nodes");
                };
                builder.value(line, 0, &series.mean().to_string())?;
                if series.changes() {
                    warnings.add("changing rate", line, || MEAN_IS_TAKEN.into());
                }
                own_series = Some(series);
            }
            Some(rate) => builder.value(line, 0, rate)?,
            None => {}
        }
        all_series.push(own_series);
    }
    if has_rates.is_none() {
        warnings.add("no edges", 0, || {
            "this is read as a list of nodes with no edges; if its lines are edges, give it a header".into()
        });
    }
    let mut edges = builder.finish(warnings)?;
    if all_series.iter().flatten().any(Series::changes) {
        if all_series.iter().flatten().all(Series::is_in_order) {
            edges.changing = Some(infopath::over_time(&edges.network, &all_series)?);
        } else {
            warnings.push(
                0,
                "an edge's times do not ascend, or a rate is negative, so only the means can be used".into(),
            );
        }
    }
    Ok(edges)
}

pub(super) fn is_info_header(line: &str) -> bool {
    line.split_whitespace().take(4).eq(["src", "dst", "vol", "marginal_gain"])
}

/// Reads the `source/target/volume/gain/median delay/mean delay` that NetInf writes under its header.
pub(super) fn read_info(lines: &mut Lines, warnings: &mut Warnings) -> Result<Edges> {
    let mut builder = Builder::new(Some(DecimalMark::Point), None);
    INFO_COLUMNS.iter().try_for_each(|name| builder.column(0, name).map(drop))?;
    while let Some(line) = lines.next()? {
        let text = trim(line.text);
        if text.is_empty() || is_info_header(text) {
            continue;
        }
        let fields: Vec<&str> = text.splitn(7, '/').map(trim).collect();
        if fields.len() != 6 {
            return Err(Error::at(
                line.number,
                format!("{} is not six fields with `/` between them", shown(text)),
            ));
        }
        builder.named_edge(line.number, fields[0], fields[1])?;
        fields[2..]
            .iter()
            .enumerate()
            .try_for_each(|(column, field)| builder.value(line.number, column, field))?;
    }
    builder.finish(warnings)
}

/// Writes the nodes and the edges, with their `rate` if they have one.
pub(super) fn write(out: &mut dyn Write, network: &Network) -> io::Result<()> {
    let mut out = BufWriter::new(out);
    snap::write_nodes(&mut out, network.names())?;
    let (rates, mut rate) = (network.rates(), String::new());
    for (index, edge) in network.edges().iter().enumerate() {
        if let Some(rates) = rates {
            rate.replace_range(.., ",");
            number::push(&mut rate, rates[index]);
        }
        writeln!(out, "{},{}{rate}", edge.source.0, edge.target.0)?;
    }
    out.flush()
}
