//! All candidates of a target, with their exposures and their scores.

use std::mem;

use netrate_core::NodeId;

use crate::column::Column;
use crate::overlap::Overlap;
use crate::simd::Tally;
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

    /// The first pricing, which also finds the candidates and their exposures.
    pub(crate) fn survey(
        &mut self,
        target: &Target<'_>,
        overlap: Overlap<'_>,
        weights: &[f64],
        column: &mut Column,
    ) {
        let problem = target.problem;
        let rounding = f64::EPSILON * (2 * target.places.len() + 64) as f64;
        self.candidates.clear();
        for (kernel, full_exposures) in problem.full_exposures.iter().enumerate() {
            problem.simd.price::<true>(
                problem.kernels[kernel],
                problem.cascades,
                target.rows(),
                weights,
                &mut self.tallies,
            );
            for &source in overlap.nodes() {
                let Tally { score, exposure: before } = mem::take(&mut self.tallies[source.index()]);
                if score > 0.0 {
                    let full = full_exposures[source.index()];
                    let mut exposure = full - overlap.with(source, kernel) + before;
                    // The difference cancels where windows are far longer than delays.
                    if exposure * TRUSTED_ERROR < full * rounding {
                        column.build(target, source, kernel);
                        exposure = column.exposure;
                    }
                    self.candidates.push(Candidate { source, kernel, exposure, score });
                }
            }
        }
    }

    /// Scores every candidate with one weight per row.
    pub(crate) fn price(&mut self, target: &Target<'_>, weights: &[f64]) {
        let problem = target.problem;
        for candidates in self.candidates.chunk_by_mut(|a, b| a.kernel == b.kernel) {
            let kernel = problem.kernels[candidates[0].kernel];
            problem.simd.price::<false>(kernel, problem.cascades, target.rows(), weights, &mut self.tallies);
            for candidate in candidates {
                candidate.score = mem::take(&mut self.tallies[candidate.source.index()].score);
            }
        }
    }

    /// The index of a candidate.
    pub(crate) fn find(&self, source: NodeId, kernel: usize) -> Option<usize> {
        self.candidates.binary_search_by_key(&(kernel, source), |other| (other.kernel, other.source)).ok()
    }
}
