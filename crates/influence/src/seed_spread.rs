//! The spread of given seeds, from cascades that start at all of them.

use netrate_core::{Error, Monitor, NodeId, Result, random};

use crate::adjacency::{Adjacency, Direction};
use crate::sampling::{FIRST_BATCH, Sample, Start, add_up, check_runs};
use crate::{Diffusion, Estimate};

/// With so many runs, the standard error of a node's chance is at most 0.005.
const MIN_RUNS: u64 = 10_000;

/// How far some seeds spread.
#[derive(Debug, Clone, PartialEq)]
pub struct SeedSpread {
    /// The expected number of nodes that they reach, themselves included.
    pub spread: Estimate,
    /// The central 95% interval of that number in a single cascade.
    pub sizes: [usize; 2],
    /// Each node's chance of being reached.
    pub chances: Vec<Estimate>,
    /// The number of cascades that were drawn.
    pub runs: u64,
}

/// How many cascades reached each node, and how many had each size.
struct Tally {
    by_node: Vec<u64>,
    by_size: Vec<u64>,
}

impl Diffusion<'_> {
    /// Draws `runs` cascades from `seeds`. The default is at least 10,000, and enough for a standard error of
    /// 0.5%, unless they are very large.
    pub fn spread_of(
        &self,
        seeds: &[NodeId],
        runs: Option<u32>,
        monitor: &dyn Monitor,
    ) -> Result<SeedSpread> {
        let (runs, nodes) = (check_runs(runs)?, self.node_count());
        let mut seeds = seeds.to_vec();
        seeds.sort_unstable();
        seeds.dedup();
        if seeds.last().is_none_or(|last| last.index() >= nodes) {
            return Err(Error::setting("seeds", "they must be one or more nodes of the network"));
        }
        let adjacency = Adjacency::new(self, Direction::Forward);
        let empty = || Tally { by_node: vec![0; nodes], by_size: vec![0; nodes + 1] };
        let seed = random::derive_seed(self.seed, "spread of seeds");
        let mut sample = Sample::new(&adjacency, Start::Seeds(&seeds), seed, empty);
        let mut total = runs.unwrap_or(FIRST_BATCH);
        loop {
            sample.grow_to(total, "drawing cascades", monitor, |tally, reached| {
                reached.iter().for_each(|node| tally.by_node[node.index()] += 1);
                tally.by_size[reached.len()] += 1;
            })?;
            let by_size = add_up(sample.tallies().map(|tally| &tally.by_size));
            let spread = mean_size(&by_size, total);
            if let (None, Some(next)) = (runs, sample.next_size(spread, MIN_RUNS)) {
                total = next;
                continue;
            }
            let by_node = add_up(sample.tallies().map(|tally| &tally.by_node));
            return Ok(SeedSpread {
                spread,
                sizes: [0.025, 0.975].map(|level| quantile(&by_size, level * total as f64)),
                chances: by_node.into_iter().map(|hits| Estimate::share(hits, total)).collect(),
                runs: total,
            });
        }
    }
}

fn mean_size(by_size: &[u64], runs: u64) -> Estimate {
    let (runs, sizes) =
        (runs as f64, || by_size.iter().enumerate().map(|(size, &count)| (size as f64, count as f64)));
    let mean = sizes().map(|(size, count)| size * count).sum::<f64>() / runs;
    let squares: f64 = sizes().map(|(size, count)| (size - mean) * (size - mean) * count).sum();
    Estimate { mean, error: (squares / (runs - 1.0) / runs).sqrt() }
}

/// The smallest size that at least `rank` cascades do not exceed.
fn quantile(by_size: &[u64], rank: f64) -> usize {
    let mut seen = 0;
    let is_below = |count: &&u64| {
        seen += **count;
        (seen as f64) < rank
    };
    by_size.iter().take_while(is_below).count()
}
