//! One cascade: the nodes within the time limit of some sources, on delays that are drawn as they are needed.

use std::collections::BinaryHeap;

use netrate_core::NodeId;
use netrate_core::random::Stream;

use crate::adjacency::Adjacency;

/// Time counts in so many parts of the limit. A time and a node then fit one word, which makes the queue quick.
const WHOLE_TIME: u32 = u32::MAX;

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
        match self.adjacency.time_limit {
            Some(limit) => self.dijkstra(sources, f64::from(WHOLE_TIME) / limit, stream),
            None => self.breadth_first(stream),
        }
        &self.reached
    }

    fn breadth_first(&mut self, stream: &mut Stream) {
        let mut done = 0;
        while let Some(&node) = self.reached.get(done) {
            done += 1;
            self.adjacency.fire(node, stream, |firing, _| {
                if std::mem::replace(&mut self.time_left[firing.neighbour.index()], WHOLE_TIME) == 0 {
                    self.reached.push(firing.neighbour);
                }
            });
        }
    }

    fn dijkstra(&mut self, sources: &[NodeId], parts_per_unit: f64, stream: &mut Stream) {
        sources.iter().for_each(|&source| self.relax(source, WHOLE_TIME, parts_per_unit, stream));
        while let Some(entry) = self.queue.pop() {
            let (left, node) = ((entry >> 32) as u32, NodeId(entry as u32));
            if left == self.time_left[node.index()] {
                self.relax(node, left, parts_per_unit, stream);
            }
        }
    }

    #[inline]
    fn relax(&mut self, node: NodeId, left: u32, parts_per_unit: f64, stream: &mut Stream) {
        self.adjacency.fire(node, stream, |firing, stream| {
            let left = left.saturating_sub((self.adjacency.delay(&firing, stream) * parts_per_unit) as u32);
            if left == 0 {
                return;
            }
            let known = &mut self.time_left[firing.neighbour.index()];
            if left > *known {
                if std::mem::replace(known, left) == 0 {
                    self.reached.push(firing.neighbour);
                }
                self.queue.push(u64::from(left) << 32 | u64::from(firing.neighbour.0));
            }
        });
    }
}
