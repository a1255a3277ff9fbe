//! Reliability plots: of the edges that were given a probability p, how many are true.

use anyhow::Result;
use netrate_plot::chart::{Axis, Mark, Panel, Point, Series};

use super::labels::{Look, title};
use crate::config::Figure;
use crate::results::{RELIABILITY, Results};
use crate::table::Table;

/// A bin with fewer edges says too little to be drawn.
const MIN_EDGES: f64 = 10.0;

/// A bin's edges from all repetitions.
pub(crate) struct PooledBin {
    pub(crate) edges: f64,
    pub(crate) probability: f64,
    pub(crate) true_share: f64,
}

pub(crate) fn pool(rows: &Table) -> Result<Vec<PooledBin>> {
    let pooled = |(_, bin): (String, Table)| {
        let edges = bin.sum("edges")?;
        Ok(PooledBin {
            edges,
            probability: bin.sum("expected_edges")? / edges,
            true_share: bin.sum("true_edges")? / edges,
        })
    };
    rows.groups("bin")?.into_iter().map(pooled).collect()
}

/// Error bars are the standard errors that calibrated probabilities would have.
pub(super) fn panels(figure: &Figure, results: &Results) -> Result<Vec<Panel>> {
    let Some(table) = results.table(RELIABILITY)? else { return Ok(Vec::new()) };
    let [.., refined] = &Look::ALL;
    let panel = |(value, rows): (String, Table)| {
        let bins = pool(&table.with("setting", rows.texts("setting")?[0])?)?;
        let points = bins.iter().filter(|bin| bin.edges >= MIN_EDGES).map(|bin| {
            let error = (bin.probability * (1.0 - bin.probability) / bin.edges).sqrt();
            Point::new(bin.probability, bin.true_share).with_spread(error)
        });
        let (x, y) = (Axis::linear("Edge probability"), Axis::linear("Share of edges that are true"));
        let mut panel = Panel::new(title(figure.panels, &value), x, y);
        panel.series.push(Series::guide("Ideal", vec![Point::new(0.0, 0.0), Point::new(1.0, 1.0)]));
        panel.series.push(refined.answers(Mark::Line, points.collect()));
        Ok(panel)
    };
    results.answers()?.groups(figure.panels.names().0)?.into_iter().map(panel).collect()
}
