//! The targets that stand for all in the global steps.

use netrate_core::{Cascades, NodeId};

use crate::prior::activity::event_counts;

/// At most `size` nodes in ascending order, spread evenly from the busiest to the quietest.
pub(crate) fn sample_targets(cascades: &Cascades, size: usize) -> Vec<NodeId> {
    let mut nodes: Vec<NodeId> = cascades.names().ids().take(target_count(cascades)).collect();
    if size < nodes.len() {
        let events = event_counts(cascades);
        nodes.sort_by_key(|node| events[node.index()]);
        nodes = (0..size).map(|index| nodes[(2 * index + 1) * nodes.len() / (2 * size)]).collect();
        nodes.sort_unstable();
    }
    nodes
}

/// How many average targets have `events` events between them. It may be more than there are.
pub(crate) fn targets_with(events: f64, cascades: &Cascades) -> usize {
    let count = target_count(cascades);
    let all: u64 = event_counts(cascades).into_iter().take(count).map(u64::from).sum();
    (events / all.max(1) as f64 * count as f64) as usize
}

/// The number of nodes that are targets: all, unless sources are split by period.
pub(crate) fn target_count(cascades: &Cascades) -> usize {
    cascades.allowed().targets(cascades.names().len())
}
