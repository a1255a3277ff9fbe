//! Forest Fire networks (Leskovec, Kleinberg and Faloutsos, KDD 2005).

use netrate_core::random::{self, Stream};
use netrate_core::{Edge, Error, Names, Network, NodeId, Result};
use rand::RngExt;

use crate::size::{check_edges, check_nodes};

/// How many networks are grown in search of an edge count.
const ATTEMPTS: u64 = 500;
/// Without an edge count to aim at, a fire that gives more than this is taken for a mistake.
const RUNAWAY_EDGES: usize = 20_000_000;

/// A growing network: each new node starts a fire at a random older one, and links to all that burn.
///
/// From a burning node the fire spreads along a geometric number of its out-edges, with the mean
/// `forward / (1 − forward)`, and likewise along its in-edges with `backward`.
///
/// ```
/// let mut fire = netrate_generators::ForestFire::new(1024);
/// fire.edges = Some(2422);
/// assert!(fire.generate(1)?.edges().len().abs_diff(2422) <= 24);
/// # Ok::<(), netrate_core::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct ForestFire {
    /// The number of nodes.
    pub nodes: usize,
    /// The forward burning probability, in `[0, 1)`. The default is 0.30.
    pub forward: f64,
    /// The backward burning probability, in `[0, 1)`. The default is 0.32.
    pub backward: f64,
    /// An edge count to meet within 1%, by scaling the odds of both probabilities alike.
    pub edges: Option<usize>,
}

impl ForestFire {
    /// The default probabilities on `nodes` nodes.
    pub fn new(nodes: usize) -> Self {
        Self { nodes, forward: 0.30, backward: 0.32, edges: None }
    }

    /// Grows the network. Its edges are sorted.
    pub fn generate(&self, seed: u64) -> Result<Network> {
        let nodes = check_nodes(self.nodes)?;
        for (name, value) in [("forward", self.forward), ("backward", self.backward)] {
            if !(0.0..1.0).contains(&value) {
                return Err(Error::setting(name, format!("{value} is not at least 0 and below 1")));
            }
        }
        let mut edges = match self.edges {
            Some(count) => self.grow_near(count, seed)?,
            None => {
                self.grow(1.0, RUNAWAY_EDGES, random::stream(seed, "forest fire", 0)).ok_or_else(|| {
                    let reason =
                        format!("the fire passed {RUNAWAY_EDGES} edges; lower it, or give an edge count");
                    Error::setting("forward", reason)
                })?
            }
        };
        edges.sort_unstable();
        Network::new(Names::numbered(nodes), edges)
    }

    /// Robbins–Monro search for the heat at which half of the networks have more than `count` edges.
    fn grow_near(&self, count: usize, seed: u64) -> Result<Vec<Edge>> {
        let nodes = self.nodes as u64;
        check_edges(count, nodes - 1, nodes * (nodes - 1) / 2, &format!("a fire on {nodes} nodes"))?;
        let slack = count / 100;
        let (mut heat, mut turns, mut was_too_hot) = (1.0, 1.0, false);
        for attempt in 0..ATTEMPTS {
            let is_too_hot =
                match self.grow(heat, count + slack, random::stream(seed, "forest fire", attempt)) {
                    Some(edges) if edges.len() + slack >= count => return Ok(edges),
                    grown => grown.is_none(),
                };
            turns += f64::from(is_too_hot != was_too_hot);
            was_too_hot = is_too_hot;
            let step = 1.0 + 0.2 / turns;
            heat = if is_too_hot { heat / step } else { heat * step };
        }
        let reason = format!("none of {ATTEMPTS} fires came within 1% of {count}; try other probabilities");
        Err(Error::setting("edges", reason))
    }

    /// Grows one network with the odds of burning times `heat`, or gives up beyond `limit` edges.
    fn grow(&self, heat: f64, limit: usize, mut stream: Stream) -> Option<Vec<Edge>> {
        let heated = |probability: f64| heat * probability / (heat * probability + 1.0 - probability);
        let mut edges = Vec::new();
        let mut targets: Vec<Vec<u32>> = vec![Vec::new(); self.nodes];
        let mut sources = targets.clone();
        let mut burnt_by = vec![0; self.nodes];
        for newcomer in 1..self.nodes as u32 {
            let mut burning = vec![stream.random_range(0..newcomer)];
            burnt_by[burning[0] as usize] = newcomer;
            let mut next = 0;
            while let Some(&node) = burning.get(next) {
                next += 1;
                for (lists, probability) in [(&mut targets, self.forward), (&mut sources, self.backward)] {
                    // A shuffle that goes only as far as the fire does, so that a hub costs no more.
                    let mut rest = lists[node as usize].as_mut_slice();
                    let mut spreads = stream.random::<f64>() < heated(probability);
                    while spreads && !rest.is_empty() {
                        rest.swap(0, stream.random_range(0..rest.len() as u32) as usize);
                        if std::mem::replace(&mut burnt_by[rest[0] as usize], newcomer) != newcomer {
                            burning.push(rest[0]);
                            spreads = stream.random::<f64>() < heated(probability);
                        }
                        rest = &mut rest[1..];
                    }
                }
            }
            for &node in &burning {
                sources[node as usize].push(newcomer);
                edges.push(Edge { source: NodeId(newcomer), target: NodeId(node) });
            }
            if edges.len() > limit {
                return None;
            }
            targets[newcomer as usize] = burning;
        }
        Some(edges)
    }
}
