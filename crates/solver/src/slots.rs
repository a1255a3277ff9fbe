//! Dense numbers for the sources of one target, so that all sums over its pairs stay in the cache.

use std::hint::select_unpredictable;

use netrate_core::NodeId;
use netrate_core::internal::Buffer;

/// The first slots belong to no source, and take what is added for any other node. With only one, each such
/// addition would wait for the last.
pub(crate) const SPARE_SLOTS: usize = 64;

/// Either the sources have a slot, in the order in which they are met, or all nodes have, in theirs.
#[derive(Debug)]
pub(crate) struct Slots {
    /// By slot.
    nodes: Vec<NodeId>,
    /// By node, its slot or 0. All are 0 if every node has a slot.
    table: Buffer<u32>,
    has_all: bool,
}

impl Slots {
    pub(crate) fn new(nodes: usize) -> Self {
        Self { nodes: vec![NodeId(0); SPARE_SLOTS], table: Buffer::zeroed(nodes), has_all: false }
    }

    /// Gives every node a slot.
    pub(crate) fn load_all(&mut self) {
        if !self.has_all {
            self.clear();
            self.nodes.extend((0..self.table.len() as u32).map(NodeId));
            self.has_all = true;
        }
    }

    /// Gives a slot to the nodes of `runs`, which are so many `pairs` in all, and adds each pair's to `slots`.
    pub(crate) fn load<'a>(
        &mut self,
        runs: impl Iterator<Item = &'a [NodeId]>,
        pairs: usize,
        slots: &mut Vec<u32>,
    ) {
        self.clear();
        self.nodes.resize(SPARE_SLOTS + pairs, NodeId(0));
        let (table, nodes, mut count) = (&mut *self.table, &mut self.nodes[..], SPARE_SLOTS);
        for run in runs {
            // Which nodes are new is unpredictable, so this does not branch on it.
            slots.extend(run.iter().map(|&node| {
                let old = table[node.index()];
                let slot = select_unpredictable(old == 0, count as u32, old);
                (table[node.index()], nodes[count]) = (slot, node);
                count += usize::from(old == 0);
                slot
            }));
        }
        self.nodes.truncate(count);
    }

    fn clear(&mut self) {
        let (table, sources) = (&mut *self.table, self.nodes.drain(SPARE_SLOTS..));
        if !std::mem::take(&mut self.has_all) {
            sources.for_each(|node| table[node.index()] = 0);
        }
    }

    /// The number of slots, with the spare ones.
    pub(crate) fn count(&self) -> usize {
        self.nodes.len()
    }

    /// The node of each slot after the spare ones.
    pub(crate) fn sources(&self) -> &[NodeId] {
        &self.nodes[SPARE_SLOTS..]
    }

    /// A function that gives the slot of a node, which is a spare one if it is no source.
    #[inline(always)]
    pub(crate) fn finder(&self) -> impl Fn(NodeId) -> usize {
        let table = (!self.has_all).then_some(&self.table[..]);
        move |node| match table {
            Some(table) => (table[node.index()] as usize).max(node.index() % SPARE_SLOTS),
            None => SPARE_SLOTS + node.index(),
        }
    }
}
