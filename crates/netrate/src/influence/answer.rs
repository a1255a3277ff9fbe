//! The rows, the summary and the sentences that answer each question about influence.

use netrate_core::{Names, NodeId};
use netrate_influence::{CONFIDENCE, Choice, Estimate, NodeSpreads, SeedSpread};
use serde::Serialize;

use crate::messages::counted;
use crate::{Field, Table};

/// A larger relative standard error is worth a warning.
const MAX_QUIET_ERROR: f64 = 0.02;
/// If seeds reach fewer other nodes than this, the time may be in the wrong unit.
const MIN_QUIET_REACH: f64 = 0.01;

/// The answer of [`Fit::influence`](crate::Fit::influence).
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Influence<'a> {
    /// The rows, a report in words, and the warnings.
    pub table: Table<InfluenceRow<'a>>,
    /// The numbers that belong to no single row.
    pub summary: InfluenceSummary,
}

/// One node in an answer about influence.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct InfluenceRow<'a> {
    /// The node.
    pub node: &'a str,
    /// What was asked:
    ///
    /// | settings | column | estimate | rows |
    /// |---|---|---|---|
    /// | neither | `spread` | the node's spread as the only seed | all nodes, the largest first |
    /// | `seeds` | `probability` | its chance of being reached | all nodes, the largest first |
    /// | `choose` | `spread` | the spread of the seeds up to this one | the seeds, in the order chosen |
    pub estimate: f64,
    /// The standard error that the random draws leave in it, or a bound on that.
    pub error: f64,
}

/// What `netrate influence --summary` writes.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct InfluenceSummary {
    /// The time that cascades had, in the unit of the rates. None if there was no limit.
    pub within: Option<f64>,
    /// That unit, if it is known.
    pub time_unit: Option<String>,
    /// The given or chosen seeds. Without either, the node that spreads furthest.
    pub seeds: Vec<String>,
    /// The expected number of nodes that the seeds reach, themselves included.
    pub spread: f64,
    /// The standard error that the random draws leave in it, or a bound on that.
    pub spread_error: f64,
    /// For given seeds: the central 95% interval of the number of nodes that one cascade reaches.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub size_interval: Option<[usize; 2]>,
    /// For chosen seeds: with a probability of 99.9%, they reach at least this share of the best possible spread.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub guarantee: Option<f64>,
    /// The number of cascades or searches behind the estimates.
    pub samples: u64,
    /// Whether edges and rates were drawn from their posterior, and were not fixed.
    pub posterior: bool,
    /// What the user should know, one sentence each.
    pub warnings: Vec<String>,
}

impl<'a> Influence<'a> {
    /// `when` is the time limit in words, here and below.
    pub(super) fn of_nodes(names: &'a Names, found: NodeSpreads, when: &str) -> Self {
        let rows = ranked(names, found.spreads);
        let (best, spread) = (rows[0].node, Estimate { mean: rows[0].estimate, error: rows[0].error });
        let report = format!(
            "Of {}, {best} spreads furthest {when}: to {}.",
            counted(rows.len(), "node"),
            amount(spread)
        );
        let mut answer = Self::new(rows, "spread", report, vec![best.into()], spread, found.searches);
        answer.warn_if_rough();
        answer
    }

    pub(super) fn of_seeds(names: &'a Names, seeds: &[NodeId], found: SeedSpread, when: &str) -> Self {
        let [low, high] = found.sizes;
        let report = format!(
            "From {}, a cascade spreads {when} to {}.\nOf {} cascades, 95% reached between {low} and {high}.",
            counted(seeds.len(), "seed"),
            amount(found.spread),
            found.runs,
        );
        let seeds = seeds.iter().map(|&seed| names.name(seed).into()).collect();
        let mut answer =
            Self::new(ranked(names, found.chances), "probability", report, seeds, found.spread, found.runs);
        answer.summary.size_interval = Some(found.sizes);
        answer.warn_if_rough();
        answer
    }

    pub(super) fn of_choice(names: &'a Names, found: Choice, aim: Option<f64>, when: &str) -> Self {
        let rows: Vec<_> = found.seeds.iter().map(|&seed| row(names, seed)).collect();
        let (spread, percent) = (found.seeds[rows.len() - 1].1, (100.0 * found.guarantee).floor());
        let report = format!(
            "From the {} chosen, a cascade spreads {when} to {}.\nThat is at least {percent}% of the best possible \
             spread, with a probability of {:.1}%.",
            counted(rows.len(), "seed"),
            amount(spread),
            100.0 * CONFIDENCE,
        );
        let seeds = rows.iter().map(|row| row.node.into()).collect();
        let mut answer = Self::new(rows, "spread", report, seeds, spread, found.searches);
        answer.summary.guarantee = Some(found.guarantee);
        if found.is_cut_short {
            answer.warn(format!(
                "the guarantee stays at {percent}%, since proving more would take too much memory"
            ));
        } else if aim.is_some_and(|aim| found.guarantee < aim) {
            answer.warn(format!(
                "the guarantee stays at {percent}%, since more searches would prove little more"
            ));
        }
        answer
    }

    fn new(
        rows: Vec<InfluenceRow<'a>>,
        heading: &'static str,
        report: String,
        seeds: Vec<String>,
        spread: Estimate,
        samples: u64,
    ) -> Self {
        let fields: Vec<(_, Field<InfluenceRow<'a>>)> =
            vec![("node", Field::Name(|row| row.node)), (heading, Field::Number(|row| row.estimate))];
        let (spread, spread_error) = (rounded(spread.mean), spread.error);
        let summary =
            InfluenceSummary { seeds, spread, spread_error, samples, ..InfluenceSummary::default() };
        Self { table: Table { rows, report, warnings: Vec::new(), fields }, summary }
    }

    pub(super) fn warn(&mut self, warning: String) {
        self.table.warnings.push(warning.clone());
        self.summary.warnings.push(warning);
    }

    /// Whether the seeds reach next to nobody, though there are others to reach.
    pub(super) fn is_stalled(&self, nodes: usize) -> bool {
        let seeds = self.summary.seeds.len();
        seeds < nodes && self.summary.spread < seeds as f64 + MIN_QUIET_REACH
    }

    fn warn_if_rough(&mut self) {
        let error = self.summary.spread_error / self.summary.spread;
        if error > MAX_QUIET_ERROR {
            self.warn(format!(
                "the spread has a standard error of {:.0}%; more --runs would lower it",
                100.0 * error
            ));
        }
    }
}

fn row(names: &Names, (node, estimate): (NodeId, Estimate)) -> InfluenceRow<'_> {
    InfluenceRow { node: names.name(node), estimate: rounded(estimate.mean), error: estimate.error }
}

/// A row for each node, the largest estimate first.
fn ranked(names: &Names, estimates: Vec<Estimate>) -> Vec<InfluenceRow<'_>> {
    let mut rows: Vec<_> = names.ids().zip(estimates).map(|estimate| row(names, estimate)).collect();
    rows.sort_by(|a, b| b.estimate.total_cmp(&a.estimate));
    rows
}

/// To six decimals, since further ones are noise.
fn rounded(value: f64) -> f64 {
    (value * 1e6).round() / 1e6
}

/// With enough decimals to show the error.
fn amount(Estimate { mean, error }: Estimate) -> String {
    let decimals =
        [0.95, 0.095, 0.0095, 0.00095].iter().filter(|&&limit| 0.0 < error && error < limit).count();
    format!("{mean:.decimals$} ± {error:.decimals$} nodes on average")
}
