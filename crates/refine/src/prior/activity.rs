//! How busy each node is, which tells how many edges to expect of it.

use netrate_core::internal::CommonCause;
use netrate_core::{Cascades, NodeId};

/// The number of events of each node.
pub(crate) fn event_counts(cascades: &Cascades) -> Vec<u32> {
    let mut events = vec![0; cascades.names().len()];
    cascades.iter().flat_map(|cascade| cascade.nodes).for_each(|node| events[node.index()] += 1);
    events
}

/// The [`Activity`] of a source and of a target.
pub(crate) type Activities = [i8; 2];

/// For each node, its number of events over the mean, and how often 1 must be doubled to come nearest to that.
pub(crate) struct Activity(Vec<(f32, i8)>);

impl Activity {
    /// No node has less than 2^-32 of the mean, or more than 2^32 times it.
    pub(crate) const RANKS: usize = 65;

    pub(crate) fn new(cascades: &Cascades) -> Self {
        let mean = cascades.event_count() as f64 / cascades.names().len() as f64;
        let ratios =
            event_counts(cascades).into_iter().map(|events| (1.0 + f64::from(events)) / (1.0 + mean));
        Self(ratios.map(|ratio| (ratio as f32, libm::log2(ratio).round() as i8)).collect())
    }

    pub(crate) fn of(&self, node: NodeId) -> i8 {
        self.0[node.index()].1
    }

    /// The same from 0 on, below [`RANKS`](Self::RANKS).
    pub(crate) fn rank(&self, node: NodeId) -> usize {
        (Self::RANKS / 2).wrapping_add_signed(self.of(node).into())
    }

    /// How much more than an average node `target` is expected to follow `cause`.
    pub(crate) fn susceptibility(&self, cause: CommonCause, target: NodeId) -> f64 {
        if cause == CommonCause::Background { 1.0 } else { self.ratio(target) }
    }

    /// The number of events of `node` over the mean.
    pub(crate) fn ratio(&self, node: NodeId) -> f64 {
        self.0[node.index()].0.into()
    }

    pub(crate) fn of_pair(&self, source: NodeId, target: NodeId) -> Activities {
        [self.of(source), self.of(target)]
    }
}
