//! One cascade: the nodes within the time limit of some sources, on delays that are drawn as they are needed.

use std::collections::BinaryHeap;
use std::mem::replace;

use netrate_core::NodeId;
use netrate_core::random::Stream;

use crate::adjacency::{Adjacency, Firing};
use crate::delays::Delays;

/// Time counts in so many parts of the limit. A time and a node then fit one word, which makes the queue quick.
const WHOLE_TIME: u32 = u32::MAX;
/// The edges of so many waiting nodes are on their way from memory.
const LOOKAHEAD: usize = 8;

/// The scratch space of one thread. A search costs time for the nodes that it reaches, and none for the others.
pub(crate) struct Search<'a> {
    adjacency: &'a Adjacency,
    /// The time that is left when each node is reached, or 0 if it is not.
    time_left: Vec<u32>,
    reached: Vec<NodeId>,
    /// The time left in the upper half, and the node in the lower.
    queue: BinaryHeap<u64>,
}

impl<'a> Search<'a> {
    pub(crate) fn new(adjacency: &'a Adjacency) -> Self {
        let time_left = vec![0; adjacency.node_count()];
        Self { adjacency, time_left, reached: Vec::new(), queue: BinaryHeap::new() }
    }

    /// The nodes that the distinct `sources` reach, beginning with the sources.
    #[inline]
    pub(crate) fn run(&mut self, sources: &[NodeId], stream: &mut Stream) -> &[NodeId] {
        self.reached.drain(..).for_each(|node| self.time_left[node.index()] = 0);
        for &source in sources {
            self.time_left[source.index()] = WHOLE_TIME;
            self.reached.push(source);
        }
        match &self.adjacency.delays {
            Some(delays) => self.dijkstra(sources, delays, stream),
            None => self.breadth_first(stream),
        }
        &self.reached
    }

    fn breadth_first(&mut self, stream: &mut Stream) {
        let mut done = 0;
        while let Some(&node) = self.reached.get(done) {
            done += 1;
            self.reached.get(done + LOOKAHEAD).inspect(|&&later| self.adjacency.prefetch(later));
            self.adjacency.fire(node, stream, |Firing { neighbour, .. }, _| {
                if replace(&mut self.time_left[neighbour.index()], WHOLE_TIME) == 0 {
                    if self.reached.len() <= done + LOOKAHEAD {
                        self.adjacency.prefetch(neighbour);
                    }
                    self.reached.push(neighbour);
                }
            });
        }
    }

    fn dijkstra(&mut self, sources: &[NodeId], delays: &Delays, stream: &mut Stream) {
        sources.iter().for_each(|&source| self.relax(source, WHOLE_TIME, delays, stream));
        while let Some(entry) = self.queue.pop() {
            self.queue.peek().inspect(|&&next| self.adjacency.prefetch(NodeId(next as u32)));
            let (left, node) = ((entry >> 32) as u32, NodeId(entry as u32));
            if left == self.time_left[node.index()] {
                self.relax(node, left, delays, stream);
            }
        }
    }

    #[inline]
    fn relax(&mut self, node: NodeId, left: u32, delays: &Delays, stream: &mut Stream) {
        let parts_per_unit = f64::from(WHOLE_TIME) / delays.time_limit;
        self.adjacency.fire(node, stream, |firing, stream| {
            let neighbour = firing.neighbour;
            let known = &mut self.time_left[neighbour.index()];
            if left <= *known {
                return;
            }
            self.adjacency.prefetch(neighbour);
            let left = left.saturating_sub((firing.delay(delays, stream) * parts_per_unit) as u32);
            if left > *known {
                if replace(known, left) == 0 {
                    self.reached.push(neighbour);
                }
                self.queue.push(u64::from(left) << 32 | u64::from(neighbour.0));
            }
        });
    }
}
