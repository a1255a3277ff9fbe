//! Turns saved tables into charts.

mod curves;
mod labels;
mod means;
mod reliability;

use anyhow::Result;
use netrate_plot::chart::Chart;

pub(crate) use self::curves::{Scored, curve};
pub(crate) use self::labels::Look;
pub(crate) use self::reliability::{PooledBin, pool};
use crate::config::{Figure, Kind};
use crate::results::Results;

/// More panels than this make more than one row.
const WIDEST: usize = 4;

pub(crate) fn chart(figure: &Figure, results: &Results) -> Result<Chart> {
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
