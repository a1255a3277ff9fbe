//! All candidates of a target, with their exact exposures and scores.
//!
//! A source `j` has the exposure `s(end − t_j)` in every cascade without the target. The sum of that is its
//! exposure in all its cascades less its *overlap* with the target's, so no other cascade is ever visited.

use std::mem;

use netrate_core::NodeId;

use super::{Cause, Screen, closest_companion};
use crate::Problem;
use crate::column::Column;
use crate::simd::add_overlaps;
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

#[derive(Debug)]
pub(crate) struct Pricing {
    /// By kernel and then in an order that depends on the target alone. The first pricing finds them.
    pub(crate) candidates: Vec<Candidate>,
    is_surveyed: bool,
    /// Every node that comes before a row, and perhaps others, once.
    sources: Vec<NodeId>,
    /// By node. All are false between targets.
    is_listed: Vec<bool>,
    /// By kernel and then by node. Only those of the `sources` mean anything.
    overlaps: Vec<Vec<f64>>,
    /// Room for two sums per node. All are zero between sweeps.
    tallies: Vec<f64>,
    column: Column,
}

impl Pricing {
    pub(crate) fn new(problem: &Problem<'_>) -> Self {
        let nodes = problem.cascades.names().len();
        Self {
            candidates: Vec::new(),
            is_surveyed: false,
            sources: Vec::new(),
            is_listed: vec![false; nodes],
            overlaps: problem.kernels().iter().map(|_| vec![0.0; nodes]).collect(),
            tallies: vec![0.0; 2 * nodes],
            column: Column::default(),
        }
    }

    /// Lists the sources of `target`, and sums their overlaps.
    pub(crate) fn load(&mut self, target: &Target<'_>) {
        let problem = target.problem;
        self.is_surveyed = false;
        self.list_sources(target);
        if problem.sequences.is_some() {
            return;
        }
        for ((&kernel, tails), sums) in problem.kernels().iter().zip(&problem.tails).zip(&mut self.overlaps) {
            self.sources.iter().for_each(|source| sums[source.index()] = 0.0);
            add_overlaps(kernel, tails.as_ref(), problem.cascades, &target.places, sums);
        }
    }

    fn list_sources(&mut self, target: &Target<'_>) {
        let (names, pairs) = (target.problem.cascades.names(), target.pairs);
        self.sources.clear();
        if pairs > names.len() {
            return self.sources.extend(names.ids());
        }
        self.sources.resize(pairs, NodeId(0));
        let (sources, is_listed, mut count) = (&mut self.sources[..], &mut self.is_listed[..], 0);
        // Which nodes are new is unpredictable, so this does not branch on it.
        target.earlier_nodes().for_each(|node| {
            sources[count] = node;
            count += usize::from(!mem::replace(&mut is_listed[node.index()], true));
        });
        self.sources.truncate(count);
        self.sources.iter().for_each(|source| is_listed[source.index()] = false);
    }

    /// Adds the candidates under one kernel. A second sum is the exposure in the rows, if the overlap is not net of it.
    fn survey<const SUMS: usize>(&mut self, target: &Target<'_>, kernel: usize, weights: &[f64]) {
        let tallies = self.tallies.as_chunks_mut::<SUMS>().0;
        target.price(kernel, weights, tallies);
        let (full, overlaps) = (&target.problem.full_exposures[kernel], &self.overlaps[kernel]);
        let rounding = f64::EPSILON * (2 * target.places.len() + 64) as f64;
        for &source in &self.sources {
            let tally = mem::replace(&mut tallies[source.index()], [0.0; SUMS]);
            if tally[0] > 0.0 && target.allowed.contains(source) {
                let full = full[source.index()];
                let mut exposure = full - overlaps[source.index()] + tally[1..].iter().sum::<f64>();
                // The difference cancels where windows are far longer than delays.
                if exposure * TRUSTED_ERROR < full * rounding {
                    self.column.build(target, source, kernel);
                    exposure = self.column.exposure;
                }
                self.candidates.push(Candidate { source, kernel, exposure, score: tally[0] });
            }
        }
    }

    fn rescore(&mut self, target: &Target<'_>, weights: &[f64]) {
        for candidates in self.candidates.chunk_by_mut(|a, b| a.kernel == b.kernel) {
            target.price::<1>(candidates[0].kernel, weights, self.tallies.as_chunks_mut().0);
            candidates.iter_mut().for_each(|next| next.score = self.tallies[next.source.index()]);
            self.sources.iter().for_each(|source| self.tallies[source.index()] = 0.0);
        }
    }
}

impl Screen for Pricing {
    fn guess(&self, target: &Target<'_>, row: usize) -> Option<Cause> {
        if target.problem.sequences.is_some() {
            let (nodes, _) = target.places[row].before(target.problem.cascades);
            return nodes.iter().rfind(|&&source| target.allowed.contains(source)).map(|&source| (source, 0));
        }
        closest_companion(target, row, |(source, kernel)| self.overlaps[kernel][source.index()])
    }

    fn price(&mut self, target: &Target<'_>, weights: &[f64]) {
        if mem::replace(&mut self.is_surveyed, true) {
            return self.rescore(target, weights);
        }
        self.candidates.clear();
        for (kernel, tails) in target.problem.tails.iter().enumerate() {
            match tails {
                None => self.survey::<1>(target, kernel, weights),
                Some(_) => self.survey::<2>(target, kernel, weights),
            }
        }
    }

    fn cost(&self, target: &Target<'_>) -> usize {
        target.problem.kernels().len() * target.pairs
    }

    fn suspects(&self, _: &Target<'_>, mut limit: f64, mut report: impl FnMut(Cause, f64) -> f64) {
        for &Candidate { source, kernel, exposure, score } in &self.candidates {
            if score > limit * exposure {
                limit = report((source, kernel), score / exposure);
            }
        }
    }
}
