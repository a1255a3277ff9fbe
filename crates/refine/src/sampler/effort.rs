//! How long a chain runs.

use std::ops::Range;

use super::chain::Average;

/// Sweeps come in blocks, after which the chain adapts. At an effort of 1 a target gets at least this many, at
/// least the second number if it has weak or few doubtful edges, and at most the third.
const BLOCKS: [f64; 3] = [3.0, 6.0, 64.0];
/// A chain goes on until the standard error of its doubtful probabilities is this small, at an effort of 1.
const STANDARD_ERROR: f64 = 0.03;
/// Twice that variance will do once its blocks add up to this [size](super::chain::Chain::size) over the number of
/// doubtful edges, and so on. So no precision is bought at any price, and a chain that wavers between two explanations
/// gets more patience than one with dozens of weak edges.
const COSTLY: f64 = 120_000.0;
/// More nodes than this share the patience that so many would get. From ten times as many on, two blocks may do.
const MANY_NODES: f64 = 1_024.0;
/// The probabilities of doubtful edges.
pub(crate) const DOUBTFUL: Range<f64> = 0.1..0.9;

/// The rule that ends the chains of one run.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Effort {
    blocks: [f64; 3],
    variance: f64,
    costly: f64,
}

impl Effort {
    /// The rule for a user's `effort`, which so many `draws` of the times share, in a network of so many `nodes`.
    pub(crate) fn new(effort: f64, draws: usize, nodes: usize) -> Self {
        let (effort, thousands) = (effort / draws as f64, (nodes as f64 / MANY_NODES).max(1.0));
        let [least, if_doubtful, most] = if Self::is_minimal(nodes) { [2.0, 2.0, BLOCKS[2]] } else { BLOCKS };
        Self {
            // It takes two blocks to know an error.
            blocks: [least, if_doubtful, most].map(|blocks| (blocks * effort).max(2.0)),
            variance: STANDARD_ERROR * STANDARD_ERROR / effort,
            costly: COSTLY * effort / thousands,
        }
    }

    /// Whether most chains among so many `nodes` are as short as they can be, at an effort of 1.
    pub(crate) fn is_minimal(nodes: usize) -> bool {
        nodes as f64 >= 10.0 * MANY_NODES
    }

    /// Whether so many `blocks` of this `size` are enough, given the `variance` of each doubtful probability.
    pub(super) fn is_spent(&self, blocks: f64, size: f64, variance: Average, has_weak_edges: bool) -> bool {
        let [least, if_doubtful, most] = self.blocks;
        let is_easy = variance.weight >= 8.0 || variance.weight == 0.0 && !has_weak_edges;
        let is_precise = variance.mean().unwrap_or(0.0)
            <= self.variance * (1.0 + blocks * size * variance.weight / self.costly);
        blocks >= most || is_precise && blocks >= if is_easy { least } else { if_doubtful }
    }
}
