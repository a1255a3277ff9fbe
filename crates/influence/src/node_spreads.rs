//! The spread of every node at once.
//!
//! A search against the edges finds the nodes that would have reached its start. A node's spread is therefore 1
//! for itself, plus N times the share of the searches that find it. Each search serves all nodes, and its hits are
//! independent of the other searches', so this is far more precise than as many cascades from each node.

use netrate_core::{Monitor, Result, random};

use crate::adjacency::{Adjacency, Direction};
use crate::sampling::{FIRST_BATCH, Sample, Start, add_up, check_runs};
use crate::{Diffusion, Estimate};

/// How far each node spreads as the only seed.
#[derive(Debug, Clone, PartialEq)]
pub struct NodeSpreads {
    /// The spreads, by node. Their errors are upper bounds.
    pub spreads: Vec<Estimate>,
    /// The number of searches that were made.
    pub searches: u64,
}

impl Diffusion<'_> {
    /// Makes `runs` searches from every node. The default is enough for a standard error of 0.5% in the largest
    /// spread, unless the network is very large.
    pub fn node_spreads(&self, runs: Option<u32>, monitor: &dyn Monitor) -> Result<NodeSpreads> {
        let (runs, nodes) = (check_runs(runs)?, self.node_count());
        let adjacency = Adjacency::new(self, Direction::Reverse);
        let seed = random::derive_seed(self.seed, "spread of nodes");
        let mut sample = Sample::new(&adjacency, Start::AnyNode, seed, || vec![0; nodes]);
        let mut searches = runs.map_or(FIRST_BATCH, |runs| runs * nodes as u64);
        loop {
            sample.grow_to(searches, "searching", monitor, |hits, found| {
                found[1..].iter().for_each(|node| hits[node.index()] += 1);
            })?;
            let spread = |hits: u64| {
                let Estimate { mean, error } = Estimate::share(hits, searches);
                Estimate { mean: 1.0 + nodes as f64 * mean, error: nodes as f64 * error }
            };
            let hits = add_up(sample.tallies());
            let largest = spread(hits.iter().copied().max().unwrap_or(0));
            match (runs, sample.next_size(largest, nodes as u64)) {
                (None, Some(next)) => searches = searches + whole_turns(next - searches, nodes as u64),
                _ => return Ok(NodeSpreads { spreads: hits.into_iter().map(spread).collect(), searches }),
            }
        }
    }
}

/// Rounds a batch down so that all nodes start equally many searches, if each can have one.
fn whole_turns(count: u64, nodes: u64) -> u64 {
    if count < nodes { count } else { count - count % nodes }
}
