//! All candidates of a target, with their exposures and their scores.

use std::mem;

use netrate_core::NodeId;

use crate::column::Column;
use crate::overlap::Overlap;
use crate::simd::is_polynomial;
use crate::target::Target;

/// An exposure from a difference of sums is kept while its rounding error is at most this share of it.
const TRUSTED_ERROR: f64 = 1e-6;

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

/// The candidates, by kernel and then in an order that depends on the target alone.
#[derive(Debug)]
pub(crate) struct Pricing {
    pub(crate) candidates: Vec<Candidate>,
    /// Room for two sums per node. All are zero between sweeps.
    tallies: Vec<f64>,
}

impl Pricing {
    pub(crate) fn new(nodes: usize) -> Self {
        Self { candidates: Vec::new(), tallies: vec![0.0; 2 * nodes] }
    }

    /// The first pricing, which also finds the candidates and their exposures.
    pub(crate) fn survey(
        &mut self,
        target: &Target<'_>,
        overlap: Overlap<'_>,
        weights: &[f64],
        column: &mut Column,
    ) {
        self.candidates.clear();
        for (index, &kernel) in target.problem.kernels().iter().enumerate() {
            if is_polynomial(kernel) {
                self.find::<1>(target, index, weights);
            } else {
                self.find::<2>(target, index, weights);
            }
        }
        if target.problem.sequences.is_some() {
            for Candidate { source, kernel, exposure, .. } in &mut self.candidates {
                *exposure = target.problem.full_exposures[*kernel][source.index()];
            }
            return;
        }
        let rounding = f64::EPSILON * (2 * target.places.len() + 64) as f64;
        for Candidate { source, kernel, exposure, .. } in &mut self.candidates {
            let full = target.problem.full_exposures[*kernel][source.index()];
            *exposure += full - overlap.with(*source, *kernel);
            // The difference cancels where windows are far longer than delays.
            if *exposure * TRUSTED_ERROR < full * rounding {
                column.build(target, *source, *kernel);
                *exposure = column.exposure;
            }
        }
    }

    /// Adds the candidates under one kernel, with the part of their exposure that a second sum holds.
    fn find<const SUMS: usize>(&mut self, target: &Target<'_>, kernel: usize, weights: &[f64]) {
        let (cascades, tallies) = (target.problem.cascades, self.tallies.as_chunks_mut::<SUMS>().0);
        target.price(kernel, weights, tallies);
        let take = |source: NodeId| {
            let tally = mem::replace(&mut tallies[source.index()], [0.0; SUMS]);
            if tally[0] > 0.0 && target.allowed.contains(source) {
                let exposure = tally[1..].iter().sum();
                self.candidates.push(Candidate { source, kernel, exposure, score: tally[0] });
            }
        };
        if target.pairs() > cascades.names().len() {
            cascades.names().ids().for_each(take);
        } else {
            target.earlier_nodes().for_each(take);
        }
    }

    /// Scores every candidate with one weight per row.
    pub(crate) fn price(&mut self, target: &Target<'_>, weights: &[f64]) {
        for candidates in self.candidates.chunk_by_mut(|a, b| a.kernel == b.kernel) {
            target.price::<1>(candidates[0].kernel, weights, self.tallies.as_chunks_mut().0);
            for candidate in candidates {
                candidate.score = mem::take(&mut self.tallies[candidate.source.index()]);
            }
            // Nodes that are no candidates may have scores too: forbidden ones, and with repeats long-faded ones.
            if !target.allowed.is_all() || target.problem.sequences.is_some() {
                if target.pairs() > self.tallies.len() {
                    self.tallies.fill(0.0);
                } else {
                    target.earlier_nodes().for_each(|source| self.tallies[source.index()] = 0.0);
                }
            }
        }
    }
}
