//! Many searches on all threads, and how many to make.
//!
//! A batch is cut into the same chunks on any machine, and each chunk has a stream of its own. Each thread keeps a
//! tally of whole numbers, so their sum does not depend on who took which chunk. Work is counted in the nodes that
//! searches reach, and never in seconds.

use std::sync::atomic::{AtomicU64, Ordering};

use netrate_core::{Error, Monitor, NodeId, Result, random};
use rand::RngExt;
use rayon::prelude::*;

use crate::Estimate;
use crate::adjacency::Adjacency;
use crate::search::Search;

/// So few searches are quick on any network, and show what more would cost.
pub(crate) const FIRST_BATCH: u64 = 64;
/// So much work takes no time that a person notices, so small networks get it whatever their precision.
pub(crate) const MIN_WORK: u64 = 1 << 21;
/// An estimate stops at so much work, unless the number of runs is given.
const MAX_WORK: u64 = 1 << 27;
/// The relative standard error at which an estimate stops before that.
const PRECISION: f64 = 0.005;
/// A sample grows by at most this factor at once, since a small one may misjudge the cost.
pub(crate) const MAX_GROWTH: f64 = 16.0;
const CHUNKS: u64 = 256;
const WORK_BETWEEN_CHECKS: u64 = 1 << 18;

/// Where searches start.
#[derive(Clone, Copy)]
pub(crate) enum Start<'a> {
    /// At all of these distinct nodes.
    Seeds(&'a [NodeId]),
    /// At one node. A batch goes through all nodes as often as it can, and draws the rest at random.
    AnyNode,
}

/// A growing number of searches, and a tally `T` of them for each thread.
pub(crate) struct Sample<'a, T> {
    start: Start<'a>,
    nodes: u64,
    seed: u64,
    workers: Vec<(Search<'a>, T)>,
    pub(crate) searches: u64,
    /// The number of nodes that they reached.
    pub(crate) work: u64,
}

impl<'a, T: Send> Sample<'a, T> {
    pub(crate) fn new(adjacency: &'a Adjacency, start: Start<'a>, seed: u64, empty: impl Fn() -> T) -> Self {
        let threads = rayon::current_num_threads().min(CHUNKS as usize);
        let workers = (0..threads).map(|_| (Search::new(adjacency), empty())).collect();
        Self { start, nodes: adjacency.node_count() as u64, seed, workers, searches: 0, work: 0 }
    }

    pub(crate) fn tallies(&self) -> impl Iterator<Item = &T> {
        self.workers.iter().map(|(_, tally)| tally)
    }

    /// Searches until there are `total` searches. `record` adds the nodes that one reached to a tally.
    pub(crate) fn grow_to(
        &mut self,
        total: u64,
        stage: &str,
        monitor: &dyn Monitor,
        record: impl Fn(&mut T, &[NodeId]) + Sync,
    ) -> Result<()> {
        let Self { start, nodes, seed, searches: before, .. } = *self;
        let count = total - before;
        let (chunk, in_turn, taken) = (count.div_ceil(CHUNKS), count - count % nodes, AtomicU64::new(0));
        let take_chunks = |(search, tally): &mut (Search<'a>, T)| {
            let (mut work, mut checked) = (0, 0);
            while let first = taken.fetch_add(chunk, Ordering::Relaxed)
                && first < count
            {
                let (mut stream, end) =
                    (random::stream(seed, "searches", before + first), count.min(first + chunk));
                let mut turns = (first % nodes..nodes).chain((0..nodes).cycle());
                for index in first..end {
                    let sources = match start {
                        Start::Seeds(seeds) => seeds,
                        Start::AnyNode => {
                            let turn = turns.next().filter(|_| index < in_turn);
                            &[NodeId(turn.unwrap_or_else(|| stream.random_range(0..nodes)) as u32)]
                        }
                    };
                    let reached = search.run(sources, &mut stream);
                    record(tally, reached);
                    work += reached.len() as u64;
                    if work - checked > WORK_BETWEEN_CHECKS {
                        checked = work;
                        monitor.step(0)?;
                    }
                }
                monitor.step(end - first)?;
            }
            Ok(work)
        };
        monitor.begin(stage, count);
        self.work += self.workers.par_iter_mut().map(take_chunks).sum::<Result<u64>>()?;
        self.searches = total;
        Ok(())
    }

    /// The number of searches that `estimate` calls for next, or none if it is precise enough or too costly.
    pub(crate) fn next_size(&self, estimate: Estimate, min_searches: u64) -> Option<u64> {
        let (searches, work) = (self.searches as f64, self.work as f64);
        let for_precision = estimate.error / (PRECISION * estimate.mean);
        let needed = (for_precision * for_precision).max(MIN_WORK as f64 / work);
        let growth = needed.max(min_searches as f64 / searches).min(MAX_WORK as f64 / work);
        (growth > 1.0).then(|| (searches * (1.1 * growth).min(MAX_GROWTH)) as u64)
    }
}

/// The sum of the threads' counts, place by place.
pub(crate) fn add_up<'a>(tallies: impl Iterator<Item = &'a Vec<u64>>) -> Vec<u64> {
    let mut sums = Vec::new();
    for counts in tallies {
        sums.resize(counts.len(), 0);
        sums.iter_mut().zip(counts).for_each(|(sum, count)| *sum += count);
    }
    sums
}

/// Refuses a number of runs that is too small to have a standard error.
pub(crate) fn check_runs(runs: Option<u32>) -> Result<Option<u64>> {
    match runs {
        Some(..2) => Err(Error::setting("runs", "an estimate with an error needs at least 2")),
        _ => Ok(runs.map(u64::from)),
    }
}
