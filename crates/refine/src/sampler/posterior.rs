//! The answer for one target: the averages of its chain, and how the chains of several draws of times are pooled.

use std::collections::BTreeMap;

use netrate_core::internal::CommonCause;

use super::Sampler;
use super::block_means::BlockMeans;
use super::chain::{Average, Chain, MAX_PERIOD};
use super::effort::{DOUBTFUL, Effort};
use super::estimate::Marginal;
use super::tally::Tally;
use crate::prior::threshold::least_rate;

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
    /// called after each sweep.
    pub(crate) fn sample(
        sampler: &Sampler,
        chain: &mut Chain,
        effort: Effort,
        min_probability: f64,
        mut follow: impl FnMut(&mut Chain),
    ) -> Self {
        let least_rate = least_rate(&sampler.priors[..sampler.columns.kernels().len()]);
        let commons = sampler.columns.common_count();
        let mut tallies = Tally::all(chain.measured_columns());
        let (mut counts, mut has_weak) = (vec![Average::default(); commons], false);
        chain.adapt();
        let size = chain.size() as f64;
        let tally_of: Vec<usize> = tallies
            .iter()
            .enumerate()
            .flat_map(|(index, tally)| tally.columns.clone().map(move |_| index))
            .collect();
        let mut states = 0.0;
        for block in (1..).map(f64::from) {
            let before = states;
            for _ in 0..MAX_PERIOD {
                chain.sweep(|columns, active| {
                    states += 1.0;
                    for index in active
                        .iter()
                        .map(|&index| index as usize)
                        .filter(|&index| columns[index].transmissions > 0)
                    {
                        tallies[tally_of[index - commons]].observe(columns, index, least_rate);
                    }
                });
                for (count, column) in counts.iter_mut().zip(chain.columns()) {
                    count.add(f64::from(column.transmissions), 1.0);
                }
                follow(chain);
            }
            let columns = chain.measured_columns();
            tallies
                .iter_mut()
                .for_each(|tally| tally.end_block(columns, (states - before, 1.0 / block), least_rate));
            has_weak |= chain.weak_edges() > 0;
            let mut variance = Average::default();
            for probability in tallies.iter().map(|tally| &tally.series) {
                variance.add(probability.variance(), f64::from(DOUBTFUL.contains(&probability.mean())));
            }
            if effort.is_spent(block, size, variance, has_weak) {
                break;
            }
            // Looking for new moves takes a pass over all entries, and finds less and less.
            if (block as u32).is_power_of_two() {
                chain.adapt();
                chain.find_pairs();
            } else {
                chain.set_periods();
            }
        }

        let mut posterior = Self { by_crowds: [0.0, chain.rows() as f64], ..Self::default() };
        for ((column, count), cause) in chain.columns().iter().zip(counts).zip(sampler.columns.common()) {
            let count = count.mean().unwrap_or(0.0);
            posterior.common.push((column.shape + count) / column.scale);
            posterior.by_crowds[0] += if cause == CommonCause::Background { 0.0 } else { count };
        }
        let kernels = sampler.columns.kernels().len();
        let marginal =
            |tally: Tally| tally.marginal(chain.columns(), (kernels, states), min_probability, least_rate);
        posterior.edges.reserve_exact(tallies.len());
        posterior.edges.extend(tallies.into_iter().filter_map(marginal));
        posterior
    }

    /// The average of several `draws`. Where they differ, that counts as Monte Carlo error.
    pub(crate) fn pool(draws: &[&Self]) -> Self {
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
