//! All candidates of a target, with their exposures and their scores.

use std::mem;

use netrate_core::NodeId;

use crate::column::Column;
use crate::simd::{Place, Tally};
use crate::target::Target;

/// A node that could have caused at least one of the target's infections, under one kernel.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Candidate {
    /// The node.
    pub source: NodeId,
    /// The index of the model's kernel.
    pub kernel: usize,
    /// The exposure `b_j`, to about six digits or better.
    pub exposure: f64,
    /// `Σ_c w_c h_cj`, for the weights of the last pricing.
    pub score: f64,
}

/// The candidates, by kernel and then by source.
#[derive(Debug)]
pub(crate) struct Pricing {
    pub(crate) candidates: Vec<Candidate>,
    /// By node. All are zero between sweeps.
    tallies: Vec<Tally>,
}

impl Pricing {
    pub(crate) fn new(nodes: usize) -> Self {
        Self { candidates: Vec::new(), tallies: vec![Tally::default(); nodes] }
    }

    /// Finds the candidates and their exposures in one sweep, and scores them with weights of 1.
    pub(crate) fn survey(&mut self, target: &Target<'_>, column: &mut Column) {
        let Self { candidates, tallies } = self;
        let problem = target.problem;
        let events: usize = target.places.iter().map(|place| place.size as usize).sum();
        candidates.clear();
        for (kernel, full_exposures) in problem.full_exposures.iter().enumerate() {
            problem.simd.survey(problem.kernels[kernel], problem.cascades, &target.places, tallies);
            let (first, scan_all) = (candidates.len(), tallies.len() <= 2 * events);
            let nodes = tallies.len() as u32;
            let mut collect = |source: NodeId| {
                let Tally { score, relief } = mem::take(&mut tallies[source.index()]);
                if score > 0.0 {
                    let exposure = target.trusted_difference(full_exposures[source.index()], relief);
                    let exposure = exposure.unwrap_or_else(|| {
                        column.build(target, source, kernel);
                        column.exposure
                    });
                    candidates.push(Candidate { source, kernel, exposure, score });
                }
            };
            if scan_all {
                (0..nodes).map(NodeId).for_each(collect);
            } else {
                for place in &target.places {
                    problem.cascades.get(place.cascade as usize).nodes.iter().for_each(|&node| collect(node));
                }
                candidates[first..].sort_unstable_by_key(|candidate| candidate.source);
            }
        }
    }

    /// Scores every candidate with one weight per row.
    pub(crate) fn price(&mut self, target: &Target<'_>, weights: &[f64]) {
        let problem = target.problem;
        for candidates in self.candidates.chunk_by_mut(|a, b| a.kernel == b.kernel) {
            let kernel = problem.kernels[candidates[0].kernel];
            problem.simd.price(kernel, problem.cascades, target.rows(), weights, &mut self.tallies);
            for candidate in candidates {
                candidate.score = mem::take(&mut self.tallies[candidate.source.index()].score);
            }
        }
    }

    /// The index of a promising cause of the infection at `row`, by the scores of the survey.
    pub(crate) fn guess(&self, target: &Target<'_>, row: &Place) -> Option<usize> {
        /// Recent events are the likeliest parents.
        const RECENT: usize = 32;
        let cascade = target.problem.cascades.get(row.cascade as usize);
        let mut best = (0.0, None);
        for (index, kernel) in target.problem.kernels.iter().enumerate() {
            for position in (0..row.reach as usize).rev().take(RECENT) {
                let key = (index, cascade.nodes[position]);
                let hazard = kernel.hazard(row.time - cascade.times[position]);
                if let Ok(found) = self.candidates.binary_search_by_key(&key, |c| (c.kernel, c.source)) {
                    let Candidate { score, exposure, .. } = self.candidates[found];
                    let merit = score / exposure * score;
                    if hazard > 0.0 && (best.1.is_none() || merit > best.0) {
                        best = (merit, Some(found));
                    }
                }
            }
        }
        best.1
    }
}
