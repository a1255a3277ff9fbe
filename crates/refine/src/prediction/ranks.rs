//! The events of one cascade by node and then by time. Each has a *rank* in that order.

use netrate_core::{Cascade, NodeId};

/// By rank, each event's node and its position in the cascade.
pub(crate) struct Ranks(Vec<(NodeId, usize)>);

impl Ranks {
    pub(crate) fn new(cascade: Cascade<'_>) -> Self {
        let mut events: Vec<_> = cascade.nodes.iter().copied().zip(0..).collect();
        events.sort_unstable();
        Self(events)
    }

    /// The positions in the cascade, by rank.
    pub(crate) fn positions(&self) -> impl Iterator<Item = usize> {
        self.0.iter().map(|&(_, position)| position)
    }

    pub(crate) fn position(&self, rank: usize) -> usize {
        self.0[rank].1
    }

    /// The position of a node that has one event at most.
    pub(crate) fn position_of(&self, node: NodeId) -> Option<usize> {
        self.0.binary_search_by_key(&node, |&(node, _)| node).ok().map(|rank| self.position(rank))
    }
}
