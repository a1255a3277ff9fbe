//! Stochastic Kronecker networks (Leskovec and others, JMLR 2010) with an exact edge count.

use foldhash::{HashSet, HashSetExt};
use netrate_core::random::{self, Stream};
use netrate_core::{Edge, Error, Names, Network, NodeId, Result};
use rand::distr::Distribution;
use rand::distr::weighted::WeightedIndex;

use crate::Initiator;
use crate::size::{check_edges, check_nodes};

/// Drawing stops once it has cost this many draws per distinct edge, beyond [`SPARE_DRAWS`].
const DRAWS_PER_EDGE: u64 = 50;
const SPARE_DRAWS: u64 = 2_000_000;

/// Draws exactly `edges` distinct edges without loops, sorted, on the nodes `0..nodes`.
///
/// `nodes` must be a power of the initiator's side. Each edge descends through the adjacency matrix, picking
/// a block by the initiator's weights at every level. An edge count that the initiator cannot give, or would
/// give only after an age of repeated draws, is an error.
pub fn kronecker(initiator: &Initiator, nodes: usize, edges: usize, seed: u64) -> Result<Network> {
    let node_count = check_nodes(nodes)?;
    let side = initiator.side;
    let levels = nodes.ilog(side);
    let below = side.pow(levels);
    if below != nodes {
        let reason = format!("{nodes} is not a power of {side}, as {below} and {} are", below * side);
        return Err(Error::setting("nodes", reason));
    }
    let generator = format!("`{initiator}` on {nodes} nodes");
    check_edges(edges, 0, possible_edges(initiator, levels), &generator)?;

    let blocks = WeightedIndex::new(&initiator.weights)
        .map_err(|error| Error::setting("initiator", error.to_string()))?;
    let descend = |stream: &mut Stream| {
        let (source, target) = (0..levels)
            .map(|_| blocks.sample(stream))
            .fold((0, 0), |(row, column), block| (row * side + block / side, column * side + block % side));
        Edge { source: NodeId(source as u32), target: NodeId(target as u32) }
    };
    let mut stream = random::stream(seed, "kronecker", 0);
    let mut drawn = HashSet::with_capacity(edges);
    let mut draws = 0;
    while drawn.len() < edges {
        draws += 1;
        if draws > SPARE_DRAWS + DRAWS_PER_EDGE * drawn.len() as u64 {
            let found = drawn.len();
            let reason =
                format!("{generator} gave only {found} distinct edges in {draws} draws; ask for fewer");
            return Err(Error::setting("edges", reason));
        }
        let edge = descend(&mut stream);
        if edge.source != edge.target {
            drawn.insert(edge);
        }
    }
    let mut edges: Vec<Edge> = drawn.into_iter().collect();
    edges.sort_unstable();
    Network::new(Names::numbered(node_count), edges)
}

/// The number of cells off the diagonal that have a positive weight at every level.
fn possible_edges(initiator: &Initiator, levels: u32) -> u64 {
    let positive =
        |step| initiator.weights.iter().step_by(step).filter(|&&weight| weight > 0.0).count() as u64;
    positive(1).pow(levels) - positive(initiator.side + 1).pow(levels)
}
