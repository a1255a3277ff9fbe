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
const DEFAULT_SHARE: f64 = 0.8;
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
    /// The number of sets that chose the seeds.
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
            sample.grow_to(size_at(level), "choosing seeds", monitor, Sets::push)?;
            let cover = greedy(&sample.tallies().collect::<Vec<_>>(), count, monitor)?;
            let proof = Proof::new(&cover, sample.searches, nodes, guarantee);
            let room = MAX_WORK as f64 / sample.work as f64;
            let is_last = room < SQRT_2 || level + 1 == LEVELS;

            let mut growth = proof.growth_needed(proof.guarantee(cover.covered, sample.searches));
            let spare = if guarantee.is_none() { MIN_WORK as f64 / sample.work as f64 } else { 0.0 };
            if growth.max(spare) <= 1.0 || is_last {
                // Spare sets serve the choice. A quarter of them is enough for the check.
                let searches = size_at(if growth <= 0.25 && level >= 8 { level - 4 } else { level });
                let hits = self.measure(&adjacency, &cover, searches, monitor)?;
                let guarantee = proof.guarantee(hits[count - 1], searches);
                growth = proof.growth_needed(guarantee);
                if growth <= 1.0 || is_last {
                    let seeds = self.with_spreads(&cover.nodes, &hits, searches);
                    return Ok(Choice {
                        seeds,
                        guarantee,
                        is_cut_short: growth > 1.0,
                        searches: sample.searches,
                    });
                }
            }
            let steps = |factor: f64| 2.0 * libm::log2(factor);
            let steps = steps(growth.max(spare).min(MAX_GROWTH)).ceil().min(steps(room).floor());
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

/// What a sample of sets says about the best spread, and how much is to be proven about its cover.
struct Proof {
    /// An upper bound on the largest share of all nodes that any seeds reach.
    best_possible: f64,
    /// The share of all nodes that are seeds, and so are reached whatever a sample says.
    seeded: f64,
    /// The guarantee that endless samples would give.
    ceiling: f64,
    aim: f64,
}

impl Proof {
    fn new(cover: &Cover, searches: u64, nodes: usize, aim: Option<f64>) -> Self {
        let bound = cover.bound.min(searches);
        let ceiling = cover.covered as f64 / bound as f64;
        Self {
            best_possible: interval(bound, searches, RISK)[1],
            seeded: cover.nodes.len() as f64 / nodes as f64,
            ceiling,
            aim: aim.map_or(DEFAULT_SHARE * ceiling, |aim| aim.min(MAX_SHARE * ceiling)),
        }
    }

    /// The guarantee of seeds that have so many `hits` in fresh `searches`.
    fn guarantee(&self, hits: u64, searches: u64) -> f64 {
        (interval(hits, searches, RISK)[0].max(self.seeded) / self.best_possible).min(1.0)
    }

    /// By what factor samples must grow to lift `guarantee` to the aim. Their loss falls with the root of their size.
    fn growth_needed(&self, guarantee: f64) -> f64 {
        let ratio = (self.ceiling - guarantee).max(0.0) / (self.ceiling - self.aim);
        ratio * ratio
    }
}

fn size_at(level: u32) -> u64 {
    let size = FIRST_BATCH << (level / 2);
    if level.is_multiple_of(2) { size } else { (size as f64 * SQRT_2) as u64 }
}
