//! All candidates of a target, with their exact exposures and scores.
//!
//! A source `j` has the exposure `s(end − t_j)` in every cascade without the target. The sum of that is its
//! exposure in all its cascades less its *overlap* with the target's, so no other cascade is ever visited.

use netrate_core::NodeId;

use super::{Cause, Screen, closest_companion};
use crate::Problem;
use crate::column::Column;
use crate::pairs::{Pairs, Scope};
use crate::simd::add_overlaps;
use crate::slots::SPARE_SLOTS;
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
    pairs: Pairs,
    /// By kernel and then by slot. An exposure is 0 while it is too inexact to be of use.
    exposures: Vec<Vec<f64>>,
    scores: Vec<Vec<f64>>,
    has_inexact: bool,
    column: Column,
}

impl Pricing {
    pub(crate) fn new(problem: &Problem<'_>) -> Self {
        let by_kernel = vec![Vec::new(); problem.kernels().len()];
        let pairs = Pairs::new(problem.cascades.names().len(), by_kernel.len());
        Self {
            pairs,
            exposures: by_kernel.clone(),
            scores: by_kernel,
            has_inexact: false,
            column: Column::default(),
        }
    }

    /// Finds the sources of `target`, with their hazards and exposures.
    pub(crate) fn load(&mut self, target: &Target<'_>, scope: Scope) {
        let (pairs, problem) = (&mut self.pairs, target.problem);
        self.has_inexact = false;
        pairs.load(target, scope);
        let rounding = f64::EPSILON * (2 * target.places.len() + 64) as f64;
        for (index, (exposures, scores)) in self.exposures.iter_mut().zip(&mut self.scores).enumerate() {
            let (kernel, tails) = (problem.kernels()[index], problem.tails[index].as_ref());
            let (full, overlaps) = (&problem.full_exposures[index][..], scores);
            exposures.clear();
            exposures.extend([0.0; SPARE_SLOTS]);
            exposures.extend(pairs.slots.sources().iter().map(|source| full[source.index()]));
            if problem.sequences.is_some() {
                continue;
            }
            overlaps.clear();
            overlaps.resize(pairs.slots.count(), 0.0);
            add_overlaps(
                kernel,
                tails,
                problem.cascades,
                &target.places,
                scope,
                pairs.slots.finder(),
                overlaps,
            );
            pairs.evaluate(target, index, tails.map(|_| &mut exposures[..]));
            for (exposure, overlap) in exposures.iter_mut().zip(&*overlaps).skip(SPARE_SLOTS) {
                // The difference cancels where windows are far longer than delays.
                let is_inexact = (*exposure - overlap) * TRUSTED_ERROR < overlap * rounding;
                *exposure = if is_inexact { 0.0 } else { *exposure - overlap };
                self.has_inexact |= is_inexact;
            }
        }
    }

    /// Sums the inexact exposures of the candidates directly.
    fn mend_exposures(&mut self, target: &Target<'_>) {
        for (kernel, (exposures, scores)) in self.exposures.iter_mut().zip(&self.scores).enumerate() {
            let sums = exposures.iter_mut().zip(scores).skip(SPARE_SLOTS);
            for ((exposure, &score), &source) in sums.zip(self.pairs.slots.sources()) {
                if *exposure == 0.0 && score > 0.0 && target.allowed.contains(source) {
                    self.column.build(target, source, kernel);
                    *exposure = self.column.exposure;
                }
            }
        }
    }

    /// The exposure and the entries of each of the distinct `causes`, in one pass over the pairs.
    pub(crate) fn columns(&mut self, target: &Target<'_>, causes: &[Cause]) -> Vec<(f64, Vec<(u32, f64)>)> {
        let exposures = causes.iter().map(|&(source, kernel)| {
            let slot = self.pairs.slots.finder()(source);
            if slot >= SPARE_SLOTS && self.exposures[kernel][slot] > 0.0 {
                return self.exposures[kernel][slot];
            }
            self.column.build(target, source, kernel);
            self.column.exposure
        });
        exposures.zip(self.pairs.columns(causes)).collect()
    }

    /// Every source under every kernel, allowed or not, as of the last pricing.
    fn sources(&self) -> impl Iterator<Item = Candidate> {
        self.exposures.iter().zip(&self.scores).enumerate().flat_map(|(kernel, (exposures, scores))| {
            let sums = exposures[SPARE_SLOTS..].iter().zip(&scores[SPARE_SLOTS..]);
            let sources = self.pairs.slots.sources().iter().zip(sums);
            sources.map(move |(&source, (&exposure, &score))| Candidate { source, kernel, exposure, score })
        })
    }

    /// Sets `candidates` to those with a score, by kernel and then in an order that depends on the target alone.
    pub(crate) fn list(&self, target: &Target<'_>, candidates: &mut Vec<Candidate>) {
        let is_candidate = |next: &Candidate| next.score > 0.0 && target.allowed.contains(next.source);
        candidates.clear();
        self.sources().filter(is_candidate).for_each(|next| candidates.push(next));
    }
}

impl Screen for Pricing {
    fn guess(&self, target: &Target<'_>, row: usize) -> Option<Cause> {
        if target.problem.sequences.is_some() {
            let (nodes, _) = target.places[row].before(target.problem.cascades);
            return nodes.iter().rfind(|&&source| target.allowed.contains(source)).map(|&source| (source, 0));
        }
        let full = &target.problem.full_exposures;
        closest_companion(target, row, |(source, kernel)| {
            full[kernel][source.index()] - self.exposures[kernel][self.pairs.slots.finder()(source)]
        })
    }

    fn price(&mut self, target: &Target<'_>, weights: &[f64]) {
        for (kernel, scores) in self.scores.iter_mut().enumerate() {
            scores.clear();
            scores.resize(self.pairs.slots.count(), 0.0);
            if let Some(sequences) = &target.problem.sequences {
                sequences.price(target, kernel, weights, self.pairs.slots.finder(), scores);
                continue;
            }
            let scores = scores.as_mut_slice();
            for ((slots, hazards), weight) in self.pairs.by_row(kernel).zip(weights) {
                slots
                    .iter()
                    .zip(hazards)
                    .for_each(|(&slot, hazard)| scores[slot as usize] += weight * hazard);
            }
        }
        if self.has_inexact {
            self.mend_exposures(target);
        }
    }

    fn cost(&self, target: &Target<'_>) -> usize {
        target.problem.kernels().len() * target.pairs
    }

    fn suspects(&self, target: &Target<'_>, mut limit: f64, mut report: impl FnMut(Cause, f64) -> f64) {
        self.sources().for_each(|Candidate { source, kernel, exposure, score }| {
            if score > limit * exposure && target.allowed.contains(source) {
                limit = report((source, kernel), score / exposure);
            }
        });
    }
}
