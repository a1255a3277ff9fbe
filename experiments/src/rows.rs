//! The columns of the saved tables. [`Metrics`] and a [`Timing`] follow their setting's [`Labels`] and their [`Run`].

use netrate::generators::Rates;
use netrate::{Method, Model, Score};
use serde::Serialize;

/// The rows of all tables of one experiment.
#[derive(Default)]
pub(crate) struct Rows {
    pub(crate) metrics: Vec<(Labels, Run, Metrics)>,
    pub(crate) timings: Vec<(Labels, Run, Timing)>,
    pub(crate) reliability: Vec<(Place, Bin)>,
    pub(crate) rankings: Vec<(Place, Ranked)>,
    pub(crate) trees: Vec<(Place, Traced)>,
    pub(crate) seeds: Vec<(Labels, Seeded)>,
}

/// What tells one setting from another.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Labels {
    pub(crate) setting: String,
    pub(crate) network: String,
    pub(crate) model: Model,
    pub(crate) rates: Option<Rates>,
    pub(crate) nodes: Option<usize>,
    pub(crate) cascades: Option<usize>,
    pub(crate) horizon: Option<f64>,
}

/// One method on one sample of a setting.
#[derive(Debug, Clone, Copy, Serialize)]
pub(crate) struct Run {
    pub(crate) method: Method,
    /// Counted from 1.
    pub(crate) repetition: usize,
}

/// Which of a method's networks a row scores.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Solution {
    /// The one network that the method gives by itself.
    #[default]
    Answer,
    /// A point of its curve over k or ρ.
    Sweep,
    /// The most accurate point of the whole curve, which only the truth can pick out.
    Best,
    /// All the edges of a ranking.
    Last,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Status {
    #[default]
    Ok,
    /// There is a network, and some node's optimality was not proven.
    Uncertified,
    Failed,
}

/// A row of `metrics.csv`.
#[derive(Debug, Clone, Default, Serialize)]
pub(crate) struct Metrics {
    pub(crate) solution: Solution,
    /// k or ρ.
    pub(crate) parameter: Option<f64>,
    pub(crate) edges: Option<usize>,
    pub(crate) true_edges: Option<usize>,
    pub(crate) precision: Option<f64>,
    pub(crate) recall: Option<f64>,
    pub(crate) accuracy: Option<f64>,
    pub(crate) mae: Option<f64>,
    /// The share of the true edges found whose interval holds the true rate.
    pub(crate) coverage: Option<f64>,
    /// The log-likelihood per event of unseen cascades.
    pub(crate) heldout: Option<f64>,
    /// The model that the method chose, if it was asked to.
    pub(crate) chosen_model: Option<String>,
    pub(crate) status: Status,
    /// Why the status is not `ok`.
    pub(crate) note: String,
}

impl From<Score> for Metrics {
    fn from(score: Score) -> Self {
        Self {
            edges: Some(score.edges),
            true_edges: Some(score.true_edges),
            precision: Some(round(score.precision)),
            recall: Some(round(score.recall)),
            accuracy: Some(round(score.accuracy)),
            mae: score.mae.map(round),
            ..Self::default()
        }
    }
}

/// A row of `timings.csv`. A baseline's time is that of its whole sweep.
#[derive(Debug, Clone, Copy, Serialize)]
pub(crate) struct Timing {
    pub(crate) events: usize,
    pub(crate) pairs: u64,
    pub(crate) seconds: f64,
    pub(crate) seconds_per_node: f64,
}

/// The columns that come before a [`Bin`], a [`Ranked`] or a [`Traced`].
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Place {
    pub(crate) setting: String,
    pub(crate) repetition: usize,
}

/// A row of `reliability.csv`: the edges whose probability is in one tenth of the range.
#[derive(Debug, Clone, Copy, Default, Serialize)]
pub(crate) struct Bin {
    /// From 0 for the least probable edges to 9.
    pub(crate) bin: usize,
    pub(crate) edges: usize,
    /// The sum of their probabilities.
    pub(crate) expected_edges: f64,
    pub(crate) true_edges: usize,
}

/// A row of `rankings.csv`.
#[derive(Debug, Clone, Copy, Serialize)]
pub(crate) struct Ranked {
    /// A method's name, `counting` or `chance`.
    pub(crate) method: &'static str,
    pub(crate) average_precision: f64,
    /// That of the method's own answer, or else of the best place to cut its ranking.
    pub(crate) accuracy: f64,
}

/// A row of `trees.csv`, about the infections that have a known parent and two or more earlier events.
#[derive(Debug, Clone, Copy, Serialize)]
pub(crate) struct Traced {
    /// A method's name, or `previous`.
    pub(crate) method: &'static str,
    pub(crate) infections: usize,
    /// The share whose likeliest cause is the true parent.
    pub(crate) right: f64,
    /// The mean probability that the method gives that cause.
    pub(crate) claimed: Option<f64>,
}

/// A row of `seeds.csv`: how far the seeds that were chosen one way spread on the true network.
#[derive(Debug, Clone, Copy, Serialize)]
pub(crate) struct Seeded {
    /// A method's name, `activity` or `truth`.
    pub(crate) method: &'static str,
    pub(crate) repetition: usize,
    pub(crate) spread: f64,
    /// That spread as a share of the one of `truth`.
    pub(crate) spread_share: f64,
    /// The spread that the network they were chosen on promised.
    pub(crate) promised: Option<f64>,
}

/// Rounds to five decimals, which keeps the tables short and free of the last bits of a sum.
pub(crate) fn round(value: f64) -> f64 {
    (value * 1e5).round() / 1e5
}
