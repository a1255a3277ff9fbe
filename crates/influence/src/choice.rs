//! The best seeds, with a guarantee: the method OPIM-C of Tang, Tang, Xiao and Yuan (SIGMOD 2018).
//!
//! A search against the edges gives the set of nodes that would have reached its start. The spread of any seeds is
//! N times the share of such sets that they hit. One sample of sets chooses the seeds, and bounds the best spread
//! from above. A fresh one bounds the seeds' own spread from below. The samples grow until the ratio is high enough.

use std::f64::consts::SQRT_2;

use netrate_core::{Error, Monitor, NodeId, Result, random};

use crate::adjacency::{Adjacency, Direction};
use crate::confidence::interval;
use crate::cover::{Cover, Sets, greedy};
use crate::sampling::{FIRST_BATCH, MAX_GROWTH, MIN_WORK, Sample, Start, add_up};
use crate::{Diffusion, Estimate};

/// A [`Choice::guarantee`] holds with at least this probability.
pub const CONFIDENCE: f64 = 0.999;
/// A sample has one of so many sizes, each √2 times the one before.
const LEVELS: u32 = 64;
/// The two bounds at all sizes share the risk, so the run may stop wherever it likes.
const RISK: f64 = (1.0 - CONFIDENCE) / (2 * LEVELS) as f64;
/// By default the guarantee must reach this share of what an endless sample would prove.
const DEFAULT_SHARE: f64 = 0.85;
/// Beyond this share more sets are not worth drawing, whatever guarantee is asked for.
const MAX_SHARE: f64 = 0.99;
/// The sets hold at most about so many nodes in all, which take 4 bytes each.
const MAX_WORK: u64 = 1 << 28;

/// Seeds that spread far.
#[derive(Debug, Clone, PartialEq)]
pub struct Choice {
    /// The seeds in the order chosen, each with the spread of all up to it. Errors are upper bounds.
    pub seeds: Vec<(NodeId, Estimate)>,
    /// The seeds reach at least this share of the largest spread that as many seeds can have.
    pub guarantee: f64,
    /// Whether the guarantee is lower than was aimed for, because more sets would take too much memory.
    pub is_cut_short: bool,
    /// The number of sets that chose the seeds. As many others measured them.
    pub searches: u64,
}

impl Diffusion<'_> {
    /// Chooses `count` seeds. It stops as soon as it can prove the `guarantee`, or sees that it never will.
    pub fn choose(&self, count: usize, guarantee: Option<f64>, monitor: &dyn Monitor) -> Result<Choice> {
        let nodes = self.node_count();
        if !(1..=nodes).contains(&count) {
            let reason = format!("{count} is not between 1 and the number of nodes, which is {nodes}");
            return Err(Error::setting("choose", reason));
        }
        if let Some(share) = guarantee.filter(|share| !(*share > 0.0 && *share < 1.0)) {
            return Err(Error::setting("guarantee", format!("{share} is not a share above 0 and below 1")));
        }
        let adjacency = Adjacency::new(self, Direction::Reverse);
        let seed = random::derive_seed(self.seed, "choice of seeds");
        let mut sample = Sample::new(&adjacency, Start::AnyNode, seed, || Sets::new(nodes));
        let mut level = 0;
        loop {
            let searches = size_at(level);
            sample.grow_to(searches, "choosing seeds", monitor, Sets::push)?;
            let cover = greedy(&sample.tallies().collect::<Vec<_>>(), count, monitor)?;
            let best_possible = interval(cover.bound.min(searches), searches, RISK)[1];
            // Seeds reach themselves, whatever the sample says.
            let proven =
                |hits| interval(hits, searches, RISK)[0].max(count as f64 / nodes as f64) / best_possible;
            let provable = cover.covered as f64 / cover.bound.min(searches) as f64;
            let aim = guarantee.map_or(DEFAULT_SHARE * provable, |aim| aim.min(MAX_SHARE * provable));
            // What a sample loses falls with the root of its size.
            let shortfall = |hits| ((provable - proven(hits)).max(0.0) / (provable - aim)).powi(2);

            let room = MAX_WORK as f64 / sample.work as f64;
            let is_last = room < SQRT_2 || level + 1 == LEVELS;
            let for_small_networks =
                if guarantee.is_none() { MIN_WORK as f64 / sample.work as f64 } else { 0.0 };
            let mut growth = shortfall(cover.covered).max(for_small_networks);
            if growth <= 1.0 || is_last {
                let hits = self.measure(&adjacency, &cover, searches, monitor)?;
                let total = hits[count - 1];
                if proven(total) >= aim || is_last {
                    return Ok(Choice {
                        seeds: self.with_spreads(&cover.nodes, &hits, searches),
                        guarantee: proven(total).min(1.0),
                        is_cut_short: proven(total) < aim,
                        searches,
                    });
                }
                growth = shortfall(total);
            }
            let steps = |factor: f64| 2.0 * libm::log2(factor);
            let steps = steps(growth.min(MAX_GROWTH)).ceil().min(steps(room).floor());
            level = (level + (steps as u32).max(1)).min(LEVELS - 1);
        }
    }

    /// How many of so many fresh sets are hit by the first seed, by the first two, and so on.
    fn measure(
        &self,
        adjacency: &Adjacency,
        cover: &Cover,
        searches: u64,
        monitor: &dyn Monitor,
    ) -> Result<Vec<u64>> {
        let count = cover.nodes.len();
        let mut ranks = vec![count as u32; self.node_count()];
        cover.nodes.iter().zip(0..).for_each(|(node, rank)| ranks[node.index()] = rank);
        let seed = random::derive_seed(self.seed, &format!("check of seeds on {searches} sets"));
        let mut sample = Sample::new(adjacency, Start::AnyNode, seed, || vec![0; count + 1]);
        sample.grow_to(searches, "checking seeds", monitor, |hits, set| {
            hits[set.iter().fold(count as u32, |first, node| first.min(ranks[node.index()])) as usize] += 1;
        })?;
        let mut hits = add_up(sample.tallies());
        (1..count).for_each(|rank| hits[rank] += hits[rank - 1]);
        hits.truncate(count);
        Ok(hits)
    }

    fn with_spreads(&self, seeds: &[NodeId], hits: &[u64], searches: u64) -> Vec<(NodeId, Estimate)> {
        let nodes = self.node_count() as f64;
        let spread = |(&hits, seeds): (&u64, u32)| {
            let Estimate { mean, error } = Estimate::share(hits, searches);
            Estimate { mean: (nodes * mean).max(f64::from(seeds)), error: nodes * error }
        };
        seeds.iter().copied().zip(hits.iter().zip(1..).map(spread)).collect()
    }
}

fn size_at(level: u32) -> u64 {
    let size = FIRST_BATCH << (level / 2);
    if level.is_multiple_of(2) { size } else { (size as f64 * SQRT_2) as u64 }
}
