//! Runs one method on one sample, and scores the networks that it gives.

use std::collections::HashMap;
use std::time::Instant;

use anyhow::{Context, Result};
use netrate::io::Edges;
use netrate::{Fit, Method, Monitor, Network, Score, score, score_edges, score_prefixes};

use crate::config::Config;
use crate::ranking::Ranking;
use crate::rows::{Bin, Metrics, Ranked, Seeded, Solution, Status, Traced, round};
use crate::seeding::Seeder;
use crate::setting::{Sample, Setting};

/// `refined` answers with the edges that are more probable than this.
const LISTED: f64 = 0.5;
const BINS: usize = 10;
/// How many points are kept of the ranking by probability.
const RANKING_POINTS: usize = 100;

pub(crate) struct Measurement {
    pub(crate) metrics: Vec<Metrics>,
    pub(crate) bins: Vec<Bin>,
    pub(crate) ranked: Option<Ranked>,
    pub(crate) traced: Option<Traced>,
    pub(crate) seeded: Option<Seeded>,
    /// The method's own time, without simulation and scoring.
    pub(crate) seconds: f64,
}

/// One repetition of a setting, which all methods share.
pub(crate) struct Repetition<'a> {
    pub(crate) config: &'a Config,
    pub(crate) setting: &'a Setting,
    pub(crate) sample: &'a Sample,
    pub(crate) seeder: Option<&'a Seeder<'a>>,
    pub(crate) seed: u64,
    pub(crate) monitor: &'a dyn Monitor,
}

impl Repetition<'_> {
    pub(crate) fn measure(&self, method: Method) -> Result<Measurement> {
        let Self { config, setting, sample, seeder, seed, monitor } = *self;
        let settings = config.settings(method, setting, seed)?;
        let rhos = config.rhos(setting);
        let start = Instant::now();
        let mut fits = match method {
            Method::Connie => netrate::connie_sweep(&sample.cascades, &settings, rhos, monitor)?,
            _ => vec![netrate::infer(&sample.cascades, &settings, monitor)?],
        };
        let seconds = start.elapsed().as_secs_f64();

        // With repeats a node may excite itself, which no measure counts.
        for Fit { network, .. } in &mut fits {
            let edges = network.edges();
            *network =
                network.select((0..edges.len()).filter(|&index| edges[index].source != edges[index].target));
        }
        let truth = || sample.truth.as_ref().context("a curve needs the true network");
        let mut bins = Vec::new();
        let mut metrics = match method {
            Method::Connie => penalty_curve(&fits, rhos, truth()?),
            Method::NetInf => {
                let scores = prefix_scores(&fits[0].network, truth()?);
                let last = scores[scores.len() - 1];
                let mut rows = ranking_curve(&scores, config.netinf.points);
                rows.push(point(Solution::Best, scores[most_accurate(&scores)], None));
                rows.push(point(Solution::Last, last, None));
                rows
            }
            _ => {
                let mut answer = self.answer(&mut fits[0])?;
                let Fit { network, summary, .. } = &fits[0];
                answer.chosen_model =
                    (settings.model.as_deref() == Some("auto")).then(|| summary.full_model.clone());
                let mut rows = vec![answer];
                if method == Method::Refined && config.refined.ranking {
                    let scores = prefix_scores(network, truth()?);
                    rows.extend(ranking_curve(&scores, RANKING_POINTS));
                    rows.push(point(Solution::Last, scores[scores.len() - 1], None));
                }
                bins = sample
                    .truth
                    .as_ref()
                    .filter(|_| !self.is_over_time())
                    .map_or(bins, |truth| reliability(network, truth));
                rows
            }
        };
        if let Some(fit) = fits.iter().find(|fit| !fit.summary.uncertified.is_empty()) {
            let nodes = &fit.summary.uncertified;
            metrics[0].status = Status::Uncertified;
            metrics[0].note = format!("{} nodes are not certified, first `{}`", nodes.len(), nodes[0]);
        }
        let traced = match (&sample.parents, fits[0].dynamics()) {
            (Some(parents), Ok(dynamics)) => {
                Some(parents.score(method, &netrate::trees(dynamics, &sample.cascades, 1, monitor)?))
            }
            _ => None,
        };
        let best_edges = metrics.iter().find(|row| row.solution == Solution::Best).and_then(|row| row.edges);
        let seeded = seeder.map(|seeder| seeder.of_fit(&fits[0], best_edges)).transpose()?;
        Ok(Measurement {
            ranked: self.ranked(method, &fits, &metrics),
            metrics,
            bins,
            traced,
            seeded,
            seconds,
        })
    }

    /// Whether the truth or the fit changes.
    fn is_over_time(&self) -> bool {
        self.sample.changing.is_some() || self.setting.periods.is_some()
    }

    /// ConNIe has a ranking for each penalty, and counts with its best.
    fn ranked(&self, method: Method, fits: &[Fit], metrics: &[Metrics]) -> Option<Ranked> {
        let truth = self.sample.truth.as_ref().filter(|_| self.config.average_precision)?;
        let column = match method {
            Method::Mle => "rate",
            Method::NetInf => "gain",
            _ => "probability",
        };
        let of_fit = |fit: &Fit| {
            let scored = fit.network.edges().iter().copied().zip(fit.network.column(column)?.iter().copied());
            Some(Ranking::new(fit.network.names(), scored, truth).average_precision())
        };
        let answer = metrics.iter().find(|row| matches!(row.solution, Solution::Answer | Solution::Best))?;
        Some(Ranked {
            method: method.name(),
            average_precision: round(fits.iter().filter_map(of_fit).reduce(f64::max)?),
            accuracy: answer.accuracy?,
        })
    }

    /// The row of a method that needs no tuning.
    fn answer(&self, fit: &mut Fit) -> Result<Metrics> {
        let probabilities = fit.network.column("probability");
        let is_listed = |&index: &usize| probabilities.is_none_or(|column| column[index] > LISTED);
        let network = fit.network.select((0..fit.network.edges().len()).filter(is_listed));
        let mut row = match &self.sample.truth {
            Some(truth) if self.config.min_rate.is_some() || self.is_over_time() => {
                let inferred = Edges::new(network, fit.changing().cloned());
                let truth = Edges::new(truth.clone(), self.sample.changing.clone());
                score_edges(&inferred, &truth, self.config.min_rate.unwrap_or(0.0))?.into()
            }
            Some(truth) => Metrics { coverage: coverage(&network, truth), ..score(&network, truth).into() },
            None => Metrics { edges: Some(network.edges().len()), ..Metrics::default() },
        };
        if let Some(unseen) = &self.sample.unseen {
            fit.validate(&self.sample.cascades, unseen)?;
            row.heldout = fit.summary.heldout_log_likelihood_per_event.map(round);
        }
        Ok(row)
    }
}

/// A point of a curve. Its parameter is the penalty, or else its number of edges.
fn point(solution: Solution, score: Score, rho: Option<f64>) -> Metrics {
    Metrics { solution, parameter: rho.or(Some(score.edges as f64)), mae: None, ..score.into() }
}

fn penalty_curve(fits: &[Fit], rhos: &[f64], truth: &Network) -> Vec<Metrics> {
    let scores: Vec<Score> = fits.iter().map(|fit| score(&fit.network, truth)).collect();
    let sweep = (0..scores.len()).map(|index| (Solution::Sweep, index));
    let points = sweep.chain([(Solution::Best, most_accurate(&scores))]);
    points.map(|(solution, index)| point(solution, scores[index], Some(rhos[index]))).collect()
}

/// The score of the first k edges, at the index k.
fn prefix_scores(ranking: &Network, truth: &Network) -> Vec<Score> {
    [score(&ranking.select([]), truth)].into_iter().chain(score_prefixes(ranking, truth)).collect()
}

/// At most `points` values of k, spaced evenly in `k / (k + true edges)`. They lie thickest where a curve turns,
/// and do not depend on the ranking, so that two runs can be compared row by row.
fn ranking_curve(scores: &[Score], points: usize) -> Vec<Metrics> {
    let mut counts: Vec<usize> =
        (1..=points).map(|step| (scores[0].true_edges * step).div_ceil(points + 1 - step)).collect();
    counts.dedup();
    counts
        .into_iter()
        .filter_map(|k| scores.get(k))
        .map(|&score| point(Solution::Sweep, score, None))
        .collect()
}

/// The index of the first of the most accurate scores.
fn most_accurate(scores: &[Score]) -> usize {
    (0..scores.len()).min_by(|&a, &b| scores[b].accuracy.total_cmp(&scores[a].accuracy)).unwrap_or(0)
}

/// For each edge of `network`, its position in `truth`.
fn positions(network: &Network, truth: &Network) -> Vec<Option<usize>> {
    fn named(network: &Network) -> impl Iterator<Item = (&str, &str)> {
        network
            .edges()
            .iter()
            .map(|edge| (network.names().name(edge.source), network.names().name(edge.target)))
    }
    let is_edge = |&(_, index): &(_, usize)| truth.rates().is_none_or(|rates| rates[index] != 0.0);
    let known: HashMap<_, _> = named(truth).zip(0..).filter(is_edge).collect();
    named(network).map(|ends| known.get(&ends).copied()).collect()
}

fn coverage(network: &Network, truth: &Network) -> Option<f64> {
    let (low, high, rates) = (network.column("rate_low")?, network.column("rate_high")?, truth.rates()?);
    let found = positions(network, truth).into_iter().enumerate();
    let held: Vec<bool> =
        found.filter_map(|(edge, known)| Some((low[edge]..=high[edge]).contains(&rates[known?]))).collect();
    let count = held.iter().filter(|&&is_held| is_held).count();
    (!held.is_empty()).then(|| round(count as f64 / held.len() as f64))
}

fn reliability(network: &Network, truth: &Network) -> Vec<Bin> {
    let Some(probabilities) = network.column("probability") else { return Vec::new() };
    let mut bins: Vec<Bin> = (0..BINS).map(|bin| Bin { bin, ..Bin::default() }).collect();
    for (probability, known) in probabilities.iter().zip(positions(network, truth)) {
        let bin = &mut bins[((probability * BINS as f64) as usize).min(BINS - 1)];
        bin.edges += 1;
        bin.expected_edges += probability;
        bin.true_edges += usize::from(known.is_some());
    }
    bins.into_iter().map(|bin| Bin { expected_edges: round(bin.expected_edges), ..bin }).collect()
}

#[cfg(test)]
mod tests {
    use netrate::{Edge, Names, NodeId};

    use super::*;

    /// Edges from node 0 to `targets`.
    fn star(targets: &[u32], columns: &[(&str, &[f64])]) -> Network {
        let edges = targets.iter().map(|&target| Edge { source: NodeId(0), target: NodeId(target) });
        let network = Network::new(Names::numbered(9), edges.collect()).unwrap();
        columns
            .iter()
            .fold(network, |network, (name, values)| network.with_column(name, values.to_vec()).unwrap())
    }

    #[test]
    fn coverage_counts_true_edges_that_were_found() {
        let truth = star(&[1, 2, 3], &[("rate", &[0.5, 0.5, 0.5])]);
        let found = star(&[4, 2, 1], &[("rate_low", &[0.0, 0.4, 0.6]), ("rate_high", &[1.0, 0.6, 0.7])]);
        assert_eq!(coverage(&found, &truth), Some(0.5));
        assert_eq!(coverage(&found.select([0]), &truth), None);
    }

    #[test]
    fn a_certain_edge_falls_in_the_last_bin() {
        let found = star(&[1, 2, 3], &[("probability", &[1.0, 0.95, 0.25])]);
        let bins = reliability(&found, &star(&[1, 3], &[]));
        let counts = |bin: Bin| (bin.edges, bin.expected_edges, bin.true_edges);
        assert_eq!([0, 2, 9].map(|index| counts(bins[index])), [(0, 0.0, 0), (1, 0.25, 1), (2, 1.95, 1)]);
    }

    #[test]
    fn the_best_k_is_found_between_the_points_that_are_kept() {
        let scores = prefix_scores(&star(&[1, 5, 2, 6, 7, 8], &[]), &star(&[1, 2], &[]));
        let kept: Vec<_> = ranking_curve(&scores, 2).iter().map(|row| row.edges).collect();
        assert_eq!((kept, most_accurate(&scores)), (vec![Some(1), Some(4)], 3));
    }
}
