//! Turns saved tables into charts.

mod curves;
mod labels;
mod means;
mod reliability;

use anyhow::Result;
use netrate_plot::Format;
use netrate_plot::chart::Chart;

pub(crate) use self::curves::{Scored, curve};
pub(crate) use self::labels::Look;
pub(crate) use self::reliability::{PooledBin, pool};
use crate::config::{Figure, Kind};
use crate::results::{File, Results};

/// More panels than this make more than one row.
const WIDEST: usize = 4;

/// Every figure of the config, as SVG and as PNG.
pub(crate) fn draw(results: &Results) -> Result<Vec<File>> {
    let mut files = Vec::new();
    for figure in &results.record.config.figures {
        let chart = chart(figure, results)?;
        for format in [Format::Svg, Format::Png] {
            files.push((format!("{}.{}", figure.name, format.extension()), chart.render(format)?));
        }
    }
    Ok(files)
}

fn chart(figure: &Figure, results: &Results) -> Result<Chart> {
    let rows = match figure.kind {
        Kind::Curves => curves::rows(figure, results)?,
        Kind::Lines | Kind::Bars => means::rows(figure, results)?,
        Kind::Reliability => vec![reliability::panels(figure, results)?],
    };
    let columns = match rows.first().map_or(0, Vec::len) {
        1 => rows.len(),
        columns => columns,
    };
    Ok(Chart::new(rows.concat(), figure.columns.unwrap_or(columns.min(WIDEST))))
}
