//! The paper's measures of an inferred network, for all methods alike.

use std::collections::HashMap;

use serde::Serialize;

use crate::{Edge, Error, Network, Periods, Result};

/// How close an inferred network is to the true one. A fraction of no edges is 0.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Score {
    /// The fraction of inferred edges that are true.
    pub precision: f64,
    /// The fraction of true edges that were inferred.
    pub recall: f64,
    /// `1 − (false + missed edges) / (inferred + true edges)`.
    pub accuracy: f64,
    /// The mean over the true edges of `|true rate − inferred rate| / true rate`, where both networks have
    /// rates. A missed edge has the rate 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mae: Option<f64>,
    /// The number of inferred edges.
    pub edges: usize,
    /// The number of true edges.
    pub true_edges: usize,
}

/// Scores `inferred` against `truth`. Nodes are matched by name. A row whose rate is 0 is no edge, and
/// edges from a node to itself are left out.
pub fn score(inferred: &Network, truth: &Network) -> Score {
    let mut last = None;
    let first = tally(inferred, truth, |score| last = Some(score));
    last.unwrap_or(first)
}

/// The [`score`] of the first edge of `inferred`, of its first two, and so on: the curve of a ranking.
pub fn score_prefixes(inferred: &Network, truth: &Network) -> Vec<Score> {
    let mut scores = Vec::with_capacity(inferred.edges().len());
    tally(inferred, truth, |score| scores.push(score));
    scores
}

/// The mean [`score`] over `periods`. `networks` gives the inferred and the true network at a period's middle.
///
/// A period in which neither has an edge is left out. The numbers of edges are sums over the periods.
pub fn score_periods(periods: &Periods, networks: impl Fn(f64) -> [Network; 2]) -> Result<Score> {
    let scores =
        periods.iter().map(|span| networks(span.middle())).map(|[inferred, truth]| score(&inferred, &truth));
    let scores: Vec<Score> = scores.filter(|score| score.edges + score.true_edges > 0).collect();
    let mean = |value: fn(&Score) -> Option<f64>| {
        let values: Vec<f64> = scores.iter().filter_map(value).collect();
        (!values.is_empty()).then(|| values.iter().sum::<f64>() / values.len() as f64)
    };
    let share =
        |value| mean(value).ok_or_else(|| Error::Data("neither network has an edge in any period".into()));
    Ok(Score {
        precision: share(|score| Some(score.precision))?,
        recall: share(|score| Some(score.recall))?,
        accuracy: share(|score| Some(score.accuracy))?,
        mae: mean(|score| score.mae),
        edges: scores.iter().map(|score| score.edges).sum(),
        true_edges: scores.iter().map(|score| score.true_edges).sum(),
    })
}

/// Visits the score after each row of `inferred`, and returns the score before the first.
fn tally(inferred: &Network, truth: &Network, mut visit: impl FnMut(Score)) -> Score {
    let true_rates: HashMap<Edge, f64> = with_rates(truth).filter(|&(_, rate)| rate != 0.0).collect();
    let true_edges = true_rates.len();
    let has_rates = inferred.rates().is_some() && truth.rates().is_some() && true_edges > 0;
    let fraction = |part: usize, whole: usize| part as f64 / whole.max(1) as f64;
    let summarise = |edges: usize, hits: usize, error: f64| Score {
        precision: fraction(hits, edges),
        recall: fraction(hits, true_edges),
        accuracy: fraction(2 * hits, edges + true_edges),
        mae: has_rates.then(|| (error + (true_edges - hits) as f64) / true_edges as f64),
        edges,
        true_edges,
    };
    let ids = inferred.names().translate(truth.names());
    let (mut edges, mut hits, mut error) = (0, 0, 0.0);
    for (edge, rate) in with_rates(inferred) {
        if rate != 0.0 {
            edges += 1;
            let ends = ids[edge.source.index()].zip(ids[edge.target.index()]);
            if let Some(true_rate) =
                ends.and_then(|(source, target)| true_rates.get(&Edge { source, target }))
            {
                hits += 1;
                error += (true_rate - rate).abs() / true_rate;
            }
        }
        visit(summarise(edges, hits, error));
    }
    summarise(0, 0, 0.0)
}

/// Each edge with its rate, which is 0 for one from a node to itself.
fn with_rates(network: &Network) -> impl Iterator<Item = (Edge, f64)> {
    let rates = network.rates();
    network.edges().iter().enumerate().map(move |(index, &edge)| {
        (edge, if edge.source == edge.target { 0.0 } else { rates.map_or(1.0, |rates| rates[index]) })
    })
}
