//! The edges by node, arranged so that those which stay silent cost nothing.
//!
//! A node's edges lie end to end on a line, each as long as its cumulative hazard. A jump of `Exp(1)` along the
//! line lands in the next edge that fires within the time limit, and the place in that edge gives its delay.

use netrate_core::random::Stream;
use netrate_core::{Edge, NodeId};
use rand::RngExt;
use rand_distr::Exp1;

use crate::Diffusion;
use crate::delays::Delays;

/// An edge that is all but sure to fire is cut to this length. It then stays silent with a chance of 4e-18.
const MAX_LENGTH: f64 = 40.0;
/// Up to so many edges, a scan is quicker than bisection.
const MAX_SCAN: usize = 16;

/// Whether a search follows the edges or goes against them.
#[derive(Clone, Copy)]
pub(crate) enum Direction {
    Forward,
    Reverse,
}

/// An edge, seen from the node that a search leaves.
struct Link {
    /// Where it ends on the node's line.
    end: f64,
    neighbour: NodeId,
}

/// A node's line. Its length stands here too, so that a jump past its end reads no link.
struct Line {
    length: f64,
    links: std::ops::Range<usize>,
}

/// An edge that fires within the time limit.
pub(crate) struct Firing {
    pub(crate) neighbour: NodeId,
    link: usize,
    /// How far into the edge the jump went.
    depth: f64,
}

pub(crate) struct Adjacency {
    lines: Vec<Line>,
    links: Vec<Link>,
    delays: Delays,
    /// None if no path can take that long, so that delays need not be drawn.
    pub(crate) time_limit: Option<f64>,
}

impl Adjacency {
    pub(crate) fn new(diffusion: &Diffusion<'_>, direction: Direction) -> Self {
        let (edges, nodes) = (diffusion.dynamics.network().edges(), diffusion.node_count());
        let (bounds, sorted) = sort_by_node(edges, nodes, direction);
        let delays = Delays::new(diffusion, sorted.iter().map(|&(_, index)| index));
        let mut links = Vec::with_capacity(edges.len());
        let line = |bounds: &[usize]| {
            let mut end = 0.0;
            for (link, &(neighbour, _)) in (bounds[0]..).zip(&sorted[bounds[0]..bounds[1]]) {
                end += delays.cumulative_hazard(link).min(MAX_LENGTH);
                links.push(Link { end, neighbour });
            }
            Line { length: end, links: bounds[0]..bounds[1] }
        };
        let lines = bounds.windows(2).map(line).collect();
        let is_limited = !delays.are_over_by(diffusion.within / nodes as f64);
        Self { lines, links, delays, time_limit: is_limited.then_some(diffusion.within) }
    }

    pub(crate) fn node_count(&self) -> usize {
        self.lines.len()
    }

    /// Draws which edges of `node` fire within the time limit, and hands each to `visit`.
    #[inline]
    pub(crate) fn fire(&self, node: NodeId, stream: &mut Stream, mut visit: impl FnMut(Firing, &mut Stream)) {
        let line = &self.lines[node.index()];
        let (mut next, mut place) = (line.links.start, stream.sample::<f64, _>(Exp1));
        while place < line.length {
            let (rest, is_passed) = (&self.links[next..line.links.end], |link: &Link| link.end <= place);
            let passed = if rest.len() <= MAX_SCAN {
                rest.iter().filter(|link| is_passed(link)).count()
            } else {
                rest.partition_point(is_passed)
            };
            let link = next + passed;
            let start = if link == line.links.start { 0.0 } else { self.links[link - 1].end };
            let Link { end, neighbour } = self.links[link];
            visit(Firing { neighbour, link, depth: place - start }, stream);
            (next, place) = (link + 1, end + stream.sample::<f64, _>(Exp1));
        }
    }

    #[inline]
    pub(crate) fn delay(&self, firing: &Firing, stream: &mut Stream) -> f64 {
        self.delays.delay(firing.link, firing.depth, stream)
    }
}

/// Each edge's far end and index, by its near end and then its far end, after the bounds of each node's edges.
fn sort_by_node(edges: &[Edge], nodes: usize, direction: Direction) -> (Vec<usize>, Vec<(NodeId, usize)>) {
    let ends = |edge: &Edge| match direction {
        Direction::Forward => (edge.source, edge.target),
        Direction::Reverse => (edge.target, edge.source),
    };
    let mut bounds = vec![0; nodes + 1];
    edges.iter().for_each(|edge| bounds[ends(edge).0.index()] += 1);
    (1..=nodes).for_each(|node| bounds[node] += bounds[node - 1]);
    let mut sorted = vec![(NodeId(0), 0); edges.len()];
    for (index, (near, far)) in edges.iter().map(ends).enumerate() {
        bounds[near.index()] -= 1;
        sorted[bounds[near.index()]] = (far, index);
    }
    bounds.windows(2).for_each(|bounds| sorted[bounds[0]..bounds[1]].sort_unstable());
    (bounds, sorted)
}
