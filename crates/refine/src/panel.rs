//! The targets that stand for all in the global steps.

use netrate_core::{Cascades, NodeId};

/// At most `size` nodes in ascending order, spread evenly from the busiest to the quietest.
pub(crate) fn panel(cascades: &Cascades, size: usize) -> Vec<NodeId> {
    let mut nodes: Vec<NodeId> = cascades.names().ids().collect();
    if size < nodes.len() {
        let mut events = vec![0u32; nodes.len()];
        cascades.iter().flat_map(|cascade| cascade.nodes).for_each(|node| events[node.index()] += 1);
        nodes.sort_by_key(|node| events[node.index()]);
        nodes = (0..size).map(|index| nodes[(2 * index + 1) * nodes.len() / (2 * size)]).collect();
        nodes.sort_unstable();
    }
    nodes
}

/// How many average targets have `events` events between them. It may be more than there are.
pub(crate) fn targets_with(events: f64, cascades: &Cascades) -> usize {
    (events / cascades.event_count().max(1) as f64 * cascades.names().len() as f64) as usize
}
