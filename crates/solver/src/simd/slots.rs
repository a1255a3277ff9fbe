//! Dense numbers for the few nodes that a sweep meets, so that its sums stay in the cache.

use netrate_core::NodeId;

const NO_SLOT: u32 = u32::MAX;

#[derive(Debug)]
pub(crate) struct Slots {
    /// By node.
    slots: Vec<u32>,
    /// The nodes that have a slot, in the order of their slots.
    nodes: Vec<NodeId>,
}

impl Slots {
    pub(crate) fn new(nodes: usize) -> Self {
        Self { slots: vec![NO_SLOT; nodes], nodes: Vec::new() }
    }

    pub(crate) fn clear(&mut self) {
        self.nodes.drain(..).for_each(|node| self.slots[node.index()] = NO_SLOT);
    }

    pub(super) fn len(&self) -> usize {
        self.nodes.len()
    }

    /// The slot of a node that has one.
    pub(crate) fn of(&self, node: NodeId) -> usize {
        self.slots[node.index()] as usize
    }

    /// A function that gives the slot of a node, or the next free one if it has none yet.
    #[inline(always)]
    pub(super) fn assigner(&mut self) -> impl FnMut(NodeId) -> usize {
        #[cold]
        fn assign(nodes: &mut Vec<NodeId>, node: NodeId) -> u32 {
            nodes.push(node);
            nodes.len() as u32 - 1
        }
        let (slots, nodes) = (self.slots.as_mut_slice(), &mut self.nodes);
        move |node| {
            let slot = &mut slots[node.index()];
            if *slot == NO_SLOT {
                *slot = assign(nodes, node);
            }
            *slot as usize
        }
    }
}
