//! How busy each node is, which tells how many edges to expect of it.

use netrate_core::{Cascades, NodeId};

/// The number of events of each node.
pub(crate) fn event_counts(cascades: &Cascades) -> Vec<u32> {
    let mut events = vec![0; cascades.names().len()];
    cascades.iter().flat_map(|cascade| cascade.nodes).for_each(|node| events[node.index()] += 1);
    events
}

/// The [`Activity`] of a source and of a target.
pub(crate) type Activities = [i8; 2];

/// For each node, how often the mean number of events must be doubled to give its own, to the nearest integer.
pub(crate) struct Activity(Vec<i8>);

impl Activity {
    pub(crate) fn new(cascades: &Cascades) -> Self {
        let mean = cascades.event_count() as f64 / cascades.names().len() as f64;
        let doublings = |events: u32| libm::log2((1.0 + f64::from(events)) / (1.0 + mean)).round() as i8;
        Self(event_counts(cascades).into_iter().map(doublings).collect())
    }

    pub(crate) fn of(&self, node: NodeId) -> i8 {
        self.0[node.index()]
    }

    pub(crate) fn of_pair(&self, source: NodeId, target: NodeId) -> Activities {
        [self.of(source), self.of(target)]
    }
}
