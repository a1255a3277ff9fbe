//! The edges by node, arranged so that those which stay silent cost nothing.
//!
//! A node's edges lie end to end on a line, each as long as its cumulative hazard. A jump of `Exp(1)` along the
//! line lands in the next edge that fires within the time limit, and the place in that edge gives its delay.
//!
//! On a large network a search mostly waits for memory, so the types here are small.

use netrate_core::random::Stream;
use netrate_core::{Edge, NodeId};
use prefetch_index::prefetch_index;
use rand::RngExt;
use rand_distr::Exp1;

use crate::Diffusion;
use crate::delays::Delays;

/// An edge that is all but sure to fire is cut to this length. It then stays silent with a chance of 4e-18.
const MAX_LENGTH: f64 = 40.0;
/// Up to so many edges, a scan is quicker than bisection.
const MAX_SCAN: usize = 16;
const LINKS_PER_CACHE_LINE: usize = 64 / size_of::<Link>();

/// Whether a search follows the edges or goes against them.
#[derive(Clone, Copy)]
pub(crate) enum Direction {
    Forward,
    Reverse,
}

/// An edge, seen from the node that a search leaves.
#[derive(Clone, Copy)]
struct Link {
    /// Where it ends on the node's line. Short links come first, so that rounding does not swallow them.
    end: f32,
    neighbour: NodeId,
}

/// A node's line. Its length stands here too, so that a jump past its end reads no link.
#[derive(Clone, Copy)]
struct Line {
    length: f32,
    first_link: u32,
}

/// An edge that fires within the time limit.
pub(crate) struct Firing {
    pub(crate) neighbour: NodeId,
    link: usize,
    /// How far into the edge the jump went.
    depth: f64,
}

pub(crate) struct Adjacency {
    /// By node, and one more that ends the last node's links.
    lines: Vec<Line>,
    links: Vec<Link>,
    /// By link. There are none if no path can take as long as the time limit.
    pub(crate) delays: Option<Delays>,
}

impl Adjacency {
    pub(crate) fn new(diffusion: &Diffusion<'_>, direction: Direction) -> Self {
        let (edges, nodes) = (diffusion.dynamics.network().edges(), diffusion.node_count());
        let by_edge = Delays::new(diffusion, 0..edges.len());
        let length_of = |edge| by_edge.cumulative_hazard(edge).min(MAX_LENGTH) as f32;
        let (bounds, mut entries) = group_by_node(edges, nodes, direction, length_of);
        let (mut lines, mut links) = (Vec::with_capacity(nodes + 1), Vec::with_capacity(edges.len()));
        for bounds in bounds.windows(2) {
            let (own, mut end) = (&mut entries[bounds[0] as usize..bounds[1] as usize], 0.0);
            own.sort_unstable_by_key(|entry| (entry.length.abs().to_bits(), entry.neighbour));
            for &mut Entry { length, neighbour, .. } in own {
                end += f64::from(length);
                links.push(Link { end: end as f32, neighbour });
            }
            lines.push(Line { length: end as f32, first_link: bounds[0] });
        }
        lines.push(Line { length: 0.0, first_link: bounds[nodes] });
        let is_limited = !by_edge.are_over_by(diffusion.within / nodes as f64);
        let by_link = || Delays::new(diffusion, entries.iter().map(|entry| entry.edge as usize));
        Self { lines, links, delays: is_limited.then(by_link) }
    }

    pub(crate) fn node_count(&self) -> usize {
        self.lines.len() - 1
    }

    /// Starts to fetch what [`fire`](Self::fire) will read for `node`.
    #[inline]
    pub(crate) fn prefetch(&self, node: NodeId) {
        let first = self.lines[node.index()].first_link as usize;
        for link in [first, first + LINKS_PER_CACHE_LINE - 1] {
            prefetch_index(&self.links, link);
            self.delays.iter().for_each(|delays| delays.prefetch(link));
        }
    }

    /// Draws which edges of `node` fire within the time limit, and hands each to `visit`.
    #[inline]
    pub(crate) fn fire(&self, node: NodeId, stream: &mut Stream, mut visit: impl FnMut(Firing, &mut Stream)) {
        let (line, next_line) = (self.lines[node.index()], self.lines[node.index() + 1]);
        let first = line.first_link as usize;
        let links = &self.links[first..next_line.first_link as usize];
        let mut place: f64 = stream.sample(Exp1);
        while place < f64::from(line.length) {
            let is_passed = |link: &Link| f64::from(link.end) <= place;
            let passed = if links.len() <= MAX_SCAN {
                links.iter().filter(|link| is_passed(link)).count()
            } else {
                links.partition_point(is_passed)
            };
            let start = links[..passed].last().map_or(0.0, |link| f64::from(link.end));
            let Link { end, neighbour } = links[passed];
            visit(Firing { neighbour, link: first + passed, depth: place - start }, stream);
            place = f64::from(end) + stream.sample::<f64, _>(Exp1);
        }
    }
}

impl Firing {
    #[inline]
    pub(crate) fn delay(&self, delays: &Delays, stream: &mut Stream) -> f64 {
        delays.delay(self.link, self.depth, stream)
    }
}

/// A link before it has its place on a line.
#[derive(Clone)]
struct Entry {
    length: f32,
    neighbour: NodeId,
    edge: u32,
}

/// The bounds of each node's entries, and the entries.
fn group_by_node(
    edges: &[Edge],
    nodes: usize,
    direction: Direction,
    length_of: impl Fn(usize) -> f32,
) -> (Vec<u32>, Vec<Entry>) {
    let ends = |edge: &Edge| match direction {
        Direction::Forward => (edge.source, edge.target),
        Direction::Reverse => (edge.target, edge.source),
    };
    let mut bounds = vec![0; nodes + 1];
    edges.iter().for_each(|edge| bounds[ends(edge).0.index()] += 1);
    (1..=nodes).for_each(|node| bounds[node] += bounds[node - 1]);
    let mut entries = vec![Entry { length: 0.0, neighbour: NodeId(0), edge: 0 }; edges.len()];
    for (edge, (node, neighbour)) in edges.iter().map(ends).enumerate() {
        bounds[node.index()] -= 1;
        entries[bounds[node.index()] as usize] =
            Entry { length: length_of(edge), neighbour, edge: edge as u32 };
    }
    (bounds, entries)
}
