//! The most influential nodes.

use netrate_core::{Error, Monitor, NodeId, Result};

use super::columns;
use super::wording::round_span;
use crate::{Fit, InfluenceSettings};

const LENGTH: usize = 10;

pub(super) struct Ranking {
    /// The highest score first.
    pub(super) nodes: Vec<(NodeId, f64)>,
    /// What the scores mean.
    pub(super) meaning: String,
}

impl Ranking {
    pub(super) fn of(fit: &Fit, monitor: &dyn Monitor) -> Result<Self> {
        if fit.network.edges().is_empty() {
            return Ok(Self {
                nodes: Vec::new(),
                meaning: "Without edges, no node influences another.".into(),
            });
        }
        let horizon = (fit.summary.window.rule == "horizon").then_some(fit.summary.window.value);
        let duration =
            fit.checks().map(|checks| checks.duration).or(horizon).filter(|&duration| duration > 0.0);
        match duration.map(|duration| Self::by_spread(fit, duration, monitor)) {
            Some(Err(Error::Cancelled)) => Err(Error::Cancelled),
            Some(Ok(ranking)) => Ok(ranking),
            // There is no time to spread in, or the fit is of a kind that `influence` refuses.
            None | Some(Err(_)) => Ok(Self::by_strength(fit)),
        }
    }

    fn by_spread(fit: &Fit, duration: f64, monitor: &dyn Monitor) -> Result<Self> {
        let (duration, words) = round_span(duration, fit.clock.unit());
        let rows = fit.influence(&InfluenceSettings::within(duration), monitor)?.table.rows;
        let nodes = rows.iter().filter_map(|row| Some((fit.network.names().find(row.node)?, row.estimate)));
        let meaning = format!(
            "If something starts at this node, how many nodes will it reach within {words}? The score is the \
             model’s average. It counts the node itself, and those that are reached through others."
        );
        Ok(Self { nodes: nodes.filter(|&(_, spread)| spread > 1.0).take(LENGTH).collect(), meaning })
    }

    /// Ranks by direct influence alone.
    pub(super) fn by_strength(fit: &Fit) -> Self {
        let strength = columns::of(fit).into_iter().next();
        let values = strength.as_ref().and_then(|column| fit.network.column(column.key));
        let mut nodes: Vec<(NodeId, f64)> = fit.network.names().ids().map(|node| (node, 0.0)).collect();
        for (index, edge) in
            fit.network.edges().iter().enumerate().filter(|(_, edge)| edge.source != edge.target)
        {
            nodes[edge.source.index()].1 += values.map_or(1.0, |values| values[index]);
        }
        nodes.retain(|(_, total)| total.is_finite() && *total > 0.0);
        nodes.sort_by(|a, b| b.1.total_cmp(&a.1));
        nodes.truncate(LENGTH);
        let score =
            strength.map_or("the number of".into(), |column| format!("the sum of “{}” over", column.heading));
        Self { nodes, meaning: format!("A node’s score is {score} the edges that leave it.") }
    }
}
