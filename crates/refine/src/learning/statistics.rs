//! What a short chain of one target tells the global steps.

use netrate_core::internal::Origin;
use netrate_core::{Cascades, Monitor, NodeId, Result, Span};
use netrate_solver::Problem;
use serde::{Deserialize, Serialize};

use crate::prediction::links::Link;
use crate::prior::evidence::{Evidence, Transmissions};
use crate::prior::pair_counts::PairCounts;
use crate::sampler::Sampler;
use crate::sampler::chain::Chain;
use crate::sampler::shortlist::Shortlist;
use crate::sampler::start::Start;

/// One round of learning.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Request {
    pub sampler: Sampler,
    /// The number of sweeps to average.
    pub sweeps: u32,
    /// The ascending targets that speak for the prior and the groups. Of the others only the rates are wanted.
    pub sample: Vec<NodeId>,
    /// By ascending target, where the last round left off. The first round has none.
    pub starts: Vec<(NodeId, Start)>,
}

/// The averages of one target.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Statistics {
    /// The mean rates of the edges that transmitted in any state, by source.
    pub links: Vec<Link>,
    /// The mean rate of each common column.
    pub common: Vec<f64>,
    /// In the first round, for each kernel: how its pairs differ from those of an unconnected target while silent.
    pub silent: Vec<Evidence>,
    pub transmissions: Vec<Transmissions>,
    /// With crowds, for each candidate: its source, its kernel, its mean score `Σ_c h_cj / u_c`, and its exposure.
    pub scores: Vec<(NodeId, usize, f64, f64)>,
    pub next: Start,
}

impl Request {
    /// The statistics of each of `targets`.
    pub(crate) fn run(
        &self,
        cascades: &Cascades,
        targets: &[NodeId],
        monitor: &dyn Monitor,
    ) -> Result<Vec<Statistics>> {
        let Self { sampler, sample, starts, .. } = self;
        let pairs = PairCounts::new(cascades, &sampler.columns);
        Problem::with_columns(cascades, &sampler.columns)?.open_with(targets, monitor, |subproblem| {
            let target = subproblem.target();
            let start =
                starts.binary_search_by_key(&target, |(node, _)| *node).ok().map(|index| &starts[index].1);
            let mut shortlist = Shortlist::new(sampler, &pairs.activity, subproblem);
            let mut chain = shortlist.chain(cascades, start, monitor)?;
            let means = Means::of(&mut chain, self.sweeps, sampler.columns.common_count());
            let mut statistics =
                Statistics { next: shortlist.next_start(&chain, &means.weights), ..means.rates(&chain) };
            if sample.binary_search(&target).is_ok() {
                let counts = means.counts.chunk_by(|a, b| a.0 == b.0);
                let transmissions =
                    counts.map(|counts| pairs.transmissions(target, &chain.columns()[counts[0].0], counts));
                statistics.transmissions = transmissions.collect();
                let has_crowds = sampler.columns.groups() > 0;
                let candidates = if has_crowds || start.is_none() {
                    shortlist.subproblem.price(&means.weights)
                } else {
                    &[]
                };
                if start.is_none() {
                    statistics.silent = pairs.silent(target, candidates);
                }
                let scores =
                    candidates.iter().map(|next| (next.source, next.kernel, next.score, next.exposure));
                statistics.scores.extend(scores.filter(|_| has_crowds));
            }
            Ok(statistics)
        })
    }
}

/// Averages over a short run of a chain.
struct Means {
    /// A column's index, a number of its transmissions, and the share of the states with that. Silent edges are left out.
    counts: Vec<(usize, u32, f64)>,
    /// By row, `1 / u_c`.
    weights: Vec<f64>,
}

impl Means {
    /// Runs `chain`, which has so many `commons`.
    fn of(chain: &mut Chain, sweeps: u32, commons: usize) -> Self {
        let (mut seen, mut states, mut weights) = (Vec::<u64>::new(), 0.0, vec![0.0; chain.rows()]);
        let key = |index: usize, transmissions: u32| (index as u64) << 32 | u64::from(transmissions);
        for _ in 0..sweeps {
            chain.sweep(|columns, active| {
                states += 1.0;
                let active =
                    active.iter().map(|&index| (index as usize, columns[index as usize].transmissions));
                seen.extend(active.filter(|&(_, count)| count > 0).map(|(index, count)| key(index, count)));
            });
            seen.extend(
                chain.columns()[..commons]
                    .iter()
                    .enumerate()
                    .map(|(index, column)| key(index, column.transmissions)),
            );
            weights
                .iter_mut()
                .zip(chain.inverse_intensities())
                .for_each(|(mean, weight)| *mean += weight / f64::from(sweeps));
        }
        seen.sort_unstable();
        let counts = seen.chunk_by(|a, b| a == b).map(|same| {
            let index = (same[0] >> 32) as usize;
            (
                index,
                same[0] as u32,
                same.len() as f64 / if index < commons { f64::from(sweeps) } else { states },
            )
        });
        Self { counts: counts.collect(), weights }
    }

    /// Statistics with only the rates of `chain`.
    fn rates(&self, chain: &Chain) -> Statistics {
        let mut statistics = Statistics::default();
        for counts in self.counts.chunk_by(|a, b| a.0 == b.0) {
            let column = &chain.columns()[counts[0].0];
            let silent = column.presence_with(0) * column.shape;
            let excess =
                counts.iter().map(|&(_, count, share)| share * (column.shape + f64::from(count) - silent));
            let rate = (silent + excess.sum::<f64>()) / column.scale;
            match column.origin {
                Origin::Common(_) => statistics.common.push(rate),
                Origin::Edge(source, kernel) => {
                    statistics.links.push(Link { source, kernel, rate, span: Span::ALWAYS })
                }
            }
        }
        statistics
    }
}
