//! The answer for one target: how long its chain runs, and how the chains of several draws of times are pooled.

use std::collections::BTreeMap;
use std::ops::Range;

use netrate_core::internal::CommonCause;

use super::Sampler;
use super::chain::{Average, Chain, Column, MAX_PERIOD};
use super::estimate::Marginal;
use super::tally::{BlockMeans, Tally};
use crate::prior::threshold::least_rate;

/// Sweeps come in blocks, after which the chain adapts. At an effort of 1 a target gets at least this many, at
/// least the second number if it has weak or few doubtful edges, and at most the third.
const BLOCKS: [f64; 3] = [2.0, 4.0, 48.0];
/// A chain goes on until the standard error of its doubtful probabilities is this small, at an effort of 1.
const STANDARD_ERROR: f64 = 0.03;
/// Twice that variance will do once its blocks add up to this [size](Chain::size), and so on, so that no
/// precision is bought at any price.
const COSTLY: f64 = 60_000.0;
/// The probabilities of doubtful edges.
pub(crate) const DOUBTFUL: Range<f64> = 0.1..0.9;

/// What the chains say of one target.
#[derive(Debug, Clone, Default)]
pub(crate) struct Posterior {
    /// By source.
    pub edges: Vec<Marginal>,
    /// The mean rate of each common column.
    pub common: Vec<f64>,
    /// The expected number of infections by crowds, and the number of all that have a cause.
    pub by_crowds: [f64; 2],
}

impl Posterior {
    /// Runs `chain`, and keeps the edges that are present with at least `min_probability`. `follow` is
    /// called after each sweep. So many `draws` of the times share the effort.
    pub(crate) fn sample(
        sampler: &Sampler,
        mut chain: Chain,
        (effort, draws): (f64, usize),
        min_probability: f64,
        mut follow: impl FnMut(&mut Chain),
    ) -> Self {
        let (effort, is_pooled) = (effort / draws as f64, draws > 1);
        let least_rate = least_rate(&sampler.priors[..sampler.columns.kernels().len()]);
        let commons = sampler.columns.common_count();
        let mut tallies: Vec<Tally> = by_source(&mut chain, commons).map(Tally::new).collect();
        let (mut counts, mut has_weak) = (vec![Average::default(); commons], false);
        let [least, if_doubtful, most] = BLOCKS.map(|blocks| blocks * effort);
        let size = chain.size() as f64;
        for block in (1..).map(f64::from) {
            for _ in 0..MAX_PERIOD {
                chain.sweep();
                tallies
                    .iter_mut()
                    .zip(by_source(&mut chain, commons))
                    .for_each(|(tally, all)| tally.add_sweep(all, least_rate));
                for (count, column) in counts.iter_mut().zip(chain.columns()) {
                    count.add(f64::from(column.transmissions), 1.0);
                }
                follow(&mut chain);
            }
            tallies
                .iter_mut()
                .zip(by_source(&mut chain, commons))
                .for_each(|(tally, all)| tally.end_block(all));
            has_weak |= chain.weak_edges() > 0;
            let mut variance = Average::default();
            for Tally { probability, .. } in &tallies {
                variance.add(probability.variance(), f64::from(DOUBTFUL.contains(&probability.mean())));
            }
            let allowed = STANDARD_ERROR * STANDARD_ERROR * (1.0 + block * size / (COSTLY * effort)) / effort;
            let is_easy = variance.weight >= 8.0 || variance.weight == 0.0 && !has_weak;
            // It takes two blocks to know an error, unless the chain is one of several.
            let is_settled = (block > 1.0 || is_pooled)
                && block >= if is_easy { least } else { if_doubtful }
                && variance.mean().unwrap_or(0.0) <= allowed;
            if is_settled || block >= most {
                break;
            }
            chain.adapt();
            if block % 2.0 == 1.0 {
                chain.find_pairs();
            }
        }

        let mut posterior = Self { by_crowds: [0.0, chain.rows() as f64], ..Self::default() };
        for ((column, count), cause) in chain.columns().iter().zip(counts).zip(sampler.columns.common()) {
            let count = count.mean().unwrap_or(0.0);
            posterior.common.push((column.shape + count) / column.scale);
            posterior.by_crowds[0] += if cause == CommonCause::Background { 0.0 } else { count };
        }
        for (tally, columns) in tallies.iter().zip(by_source(&mut chain, commons)) {
            if let Some(source) = columns[0].source().filter(|_| Tally::presence(columns) >= min_probability)
            {
                posterior.edges.push(tally.marginal(source, columns, sampler.columns.kernels().len()));
            }
        }
        posterior
    }

    /// The average of one or more `draws`. Where they differ, that counts as Monte Carlo error.
    pub(crate) fn pool(mut draws: Vec<Self>) -> Self {
        if draws.len() == 1 {
            return draws.remove(0);
        }
        let share = 1.0 / draws.len() as f64;
        let mut pooled = Self { common: vec![0.0; draws[0].common.len()], ..Self::default() };
        let mut by_source = BTreeMap::new();
        for (index, draw) in draws.iter().enumerate() {
            let sums = pooled.common.iter_mut().chain(&mut pooled.by_crowds);
            sums.zip(draw.common.iter().chain(&draw.by_crowds))
                .for_each(|(sum, value)| *sum += share * value);
            for edge in &draw.edges {
                by_source.entry(edge.source).or_insert_with(|| vec![None; draws.len()])[index] = Some(edge);
            }
        }
        for edges in by_source.into_values() {
            let mut series = BlockMeans::default();
            edges.iter().for_each(|edge| series.add(edge.map_or(0.0, |edge| edge.probability)));
            let edges: Vec<&Marginal> = edges.into_iter().flatten().collect();
            pooled.edges.push(Marginal { variance: series.variance(), ..Marginal::mixture(&edges, share) });
        }
        pooled
    }
}

fn by_source(chain: &mut Chain, commons: usize) -> impl Iterator<Item = &mut [Column]> {
    chain.columns_mut()[commons..].chunk_by_mut(|a, b| a.source() == b.source())
}
