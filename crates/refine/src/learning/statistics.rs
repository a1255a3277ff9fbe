//! What a short chain of one target tells the global steps.

use netrate_core::internal::Origin;
use netrate_core::{NodeId, Span};
use netrate_solver::{NodeFit, Subproblem};
use serde::{Deserialize, Serialize};

use crate::prediction::links::Link;
use crate::prior::evidence::Evidence;
use crate::prior::pair_counts::PairCounts;
use crate::sampler::Sampler;

/// How much is asked of a target.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Request {
    /// The number of sweeps to average.
    pub sweeps: u32,
    /// Whether it speaks for the prior and the groups. Otherwise only its rates are wanted.
    pub is_evidence: bool,
}

/// The averages of one target.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Statistics {
    /// The mean rates of the edges that transmitted in any sweep, by source.
    pub links: Vec<Link>,
    /// The mean rate of each common column.
    pub common: Vec<f64>,
    /// For each prior.
    pub evidence: Vec<Evidence>,
    /// With crowds, for each candidate: its source, its kernel, its mean score `Σ_c h_cj / u_c`, and its exposure.
    pub scores: Vec<(NodeId, usize, f64, f64)>,
}

impl Request {
    pub(crate) fn answer(
        self,
        sampler: &Sampler,
        pairs: &PairCounts<'_>,
        fit: &NodeFit,
        subproblem: &mut Subproblem<'_>,
    ) -> Statistics {
        let mut chain = sampler.chain(fit, subproblem, &pairs.activity);
        let share = 1.0 / f64::from(self.sweeps);
        let (mut rates, mut weights) = (vec![0.0; chain.columns().len()], vec![0.0; chain.rows()]);
        let mut counts: Vec<(usize, u32)> = Vec::new();
        for _ in 0..self.sweeps {
            chain.sweep();
            for (index, column) in
                chain.columns().iter().enumerate().filter(|(_, column)| column.is_present())
            {
                rates[index] += share * column.rate_shape() / column.scale;
                counts.extend((column.transmissions > 0).then_some((index, column.transmissions)));
            }
            weights
                .iter_mut()
                .zip(chain.inverse_intensities())
                .for_each(|(mean, weight)| *mean += share * weight);
        }
        counts.sort_unstable();

        let common = rates[..sampler.columns.common_count()].to_vec();
        let mut statistics = Statistics { common, ..Statistics::default() };
        for index in counts.chunk_by(|a, b| a.0 == b.0).map(|counts| counts[0].0) {
            if let Origin::Edge(source, kernel) = chain.columns()[index].origin {
                statistics.links.push(Link { source, kernel, rate: rates[index], span: Span::ALWAYS });
            }
        }
        if self.is_evidence {
            let has_crowds = sampler.columns.groups() > 0;
            let candidates = if has_crowds { subproblem.price(&weights) } else { subproblem.candidates() };
            let counts =
                counts.chunk_by(|a, b| a == b).map(|all| (all[0].0, all[0].1, share * all.len() as f64));
            statistics.evidence = pairs.evidence(fit.target, candidates, chain.columns(), counts);
            let scores = candidates.iter().map(|next| (next.source, next.kernel, next.score, next.exposure));
            statistics.scores.extend(scores.filter(|_| has_crowds));
        }
        statistics
    }
}
