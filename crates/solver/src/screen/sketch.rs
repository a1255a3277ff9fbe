//! Bounds on the ratios in a large, sparse network, from sums that several nodes share.
//!
//! There nearly every pair is a candidate of its own, and a table of all nodes would be a wait for memory at each.
//! So the sums lie in a small table, by a hash of the node. No term is negative, so a shared sum is too high for each
//! of its nodes. That raises scores and lowers exposures, and at worst raises a false alarm.

use netrate_core::{Kernel, NodeId};

use super::{Cause, LEAST_LIMIT, Screen, closest_companion};
use crate::pairs::Scope;
use crate::simd::{add_overlaps, prefetch};
use crate::target::Target;

/// With fewer nodes, or with more events in the target's cascades, exact sums are as quick.
const LEAST_NODES: usize = 1 << 15;
const MOST_EVENTS: usize = 1 << 15;
/// The table has at least this many cells for each event.
const CELLS_PER_EVENT: usize = 2;

#[derive(Debug, Default)]
pub(crate) struct Sketch {
    /// By node, the upper half of its full exposure in single precision, so that four times as many fit the cache.
    full_exposures: Vec<u16>,
    /// By cell, the overlaps until the first pricing, and then the scores.
    sums: Vec<f64>,
    /// By pair, its node and a lower bound on that node's exposure.
    nodes: Vec<NodeId>,
    exposures: Vec<f64>,
    /// The nodes whose bound is above [`LEAST_LIMIT`], each once, with that bound.
    highest: Vec<(NodeId, f64)>,
}

impl Sketch {
    /// Bounds the exposures of `target`, if it suits a sketch. That takes a lone kernel that is a polynomial.
    pub(crate) fn load(&mut self, target: &Target<'_>) -> Option<()> {
        let (problem, cascades) = (target.problem, target.problem.cascades);
        let &[kernel @ (Kernel::Exponential | Kernel::Rayleigh)] = problem.kernels() else { return None };
        let events: usize =
            target.places.iter().map(|place| cascades.get(place.cascade as usize).nodes.len()).sum();
        if cascades.names().len() < LEAST_NODES || events > MOST_EVENTS || problem.sequences.is_some() {
            return None;
        }
        if self.full_exposures.is_empty() {
            let round_down =
                |&exposure: &f64| ((exposure as f32).next_down().max(0.0).to_bits() >> 16) as u16;
            self.full_exposures.extend(problem.full_exposures[0].iter().map(round_down));
        }
        self.sums.clear();
        self.sums.resize((CELLS_PER_EVENT * events).next_power_of_two(), 0.0);
        self.nodes.clear();
        let (cells, sums, full) = (self.sums.len(), &mut self.sums[..], &self.full_exposures[..]);
        for (index, place) in target.places.iter().enumerate() {
            if index < target.rows {
                let nodes = place.before(cascades).0;
                nodes.iter().for_each(|node| prefetch(&full[node.index()..][..1]));
                self.nodes.extend_from_slice(nodes);
            }
            add_overlaps(kernel, None, cascades, &[*place], Scope::All, |node| cell(node, cells), sums);
        }
        let kept = 1.0 - f64::EPSILON * (2 * events + 64) as f64;
        let full = |node: NodeId| f64::from(f32::from_bits(u32::from(full[node.index()]) << 16));
        self.exposures.clear();
        self.exposures.extend(self.nodes.iter().map(|&node| kept * full(node) - sums[cell(node, cells)]));
        Some(())
    }
}

/// The cell of `node` among so many `cells`, a power of two.
#[inline(always)]
fn cell(node: NodeId, cells: usize) -> usize {
    /// 2⁶⁴ over the golden ratio.
    const MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;
    (u64::from(node.0).wrapping_mul(MULTIPLIER) >> 32) as usize & (cells - 1)
}

impl Screen for Sketch {
    fn guess(&self, target: &Target<'_>, row: usize) -> Option<Cause> {
        closest_companion(target, row, |(source, _)| self.sums[cell(source, self.sums.len())])
    }

    fn price(&mut self, target: &Target<'_>, weights: &[f64]) {
        let (sums, problem) = (&mut self.sums[..], target.problem);
        sums.fill(0.0);
        for (place, &weight) in target.rows().iter().zip(weights) {
            let (nodes, times) = place.before(problem.cascades);
            let is_flat = problem.kernels()[0] == Kernel::Exponential;
            for (&node, time) in nodes.iter().zip(times) {
                sums[cell(node, sums.len())] += if is_flat { weight } else { weight * (place.time - time) };
            }
        }
        self.highest.clear();
        // A parent is in many pairs. This spares the sort most of them.
        let mut listed = [target.node; 64];
        for (&node, &exposure) in self.nodes.iter().zip(&self.exposures) {
            let (score, last) = (sums[cell(node, sums.len())], &mut listed[node.index() % 64]);
            if (score > LEAST_LIMIT * exposure) & (*last != node) {
                *last = node;
                self.highest.push((node, score / exposure.max(0.0)));
            }
        }
        self.highest.sort_unstable_by_key(|&(node, _)| node);
        self.highest.dedup_by_key(|&mut (node, _)| node);
    }

    fn cost(&self, target: &Target<'_>) -> usize {
        target.pairs
    }

    fn suspects(&self, target: &Target<'_>, mut limit: f64, mut report: impl FnMut(Cause, f64) -> f64) {
        for &(source, ratio) in &self.highest {
            if ratio > limit && target.allowed.contains(source) {
                limit = report((source, 0), ratio);
            }
        }
    }
}
