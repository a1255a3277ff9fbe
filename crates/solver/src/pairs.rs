//! The pairs of one target: every event that is early enough to have caused one of its rows, in one list.
//!
//! Their few nodes get dense numbers, the *slots*, so that all sums over the pairs stay in the cache.

use netrate_core::NodeId;
use netrate_core::internal::Buffer;

use crate::simd::{AHEAD, WIDTH, prefetch};
use crate::target::Target;

/// The first slots belong to no source, and take what is added for any other node. With only one, each such
/// addition would wait for the last.
pub(crate) const SPARE_SLOTS: usize = 8;

#[derive(Debug)]
pub(crate) struct Pairs {
    /// By node, its slot or 0.
    slots: Buffer<u32>,
    /// By slot, in the order in which the rows first meet them.
    nodes: Vec<NodeId>,
    /// By row and then by event, the slot of its node. It is empty with repeats, which need no visit to a pair.
    sources: Vec<u32>,
    /// By kernel and then likewise.
    hazards: Vec<Vec<f64>>,
}

impl Pairs {
    pub(crate) fn new(nodes: usize, kernels: usize) -> Self {
        let (slots, hazards) = (Buffer::zeroed(nodes), vec![Vec::new(); kernels]);
        Self { slots, nodes: vec![NodeId(0); SPARE_SLOTS], sources: Vec::new(), hazards }
    }

    /// Lists the pairs of `target`, but not yet their hazards.
    pub(crate) fn load(&mut self, target: &Target<'_>) {
        let (problem, slots) = (target.problem, &mut *self.slots);
        self.nodes.drain(SPARE_SLOTS..).for_each(|node| slots[node.index()] = 0);
        let most = target.pairs.min(slots.len());
        self.nodes.resize(SPARE_SLOTS + most + 1, NodeId(0));
        let (nodes, mut count) = (&mut self.nodes[..], SPARE_SLOTS as u32);
        // Which nodes are new is unpredictable, so this does not branch on it.
        let mut assign = |&node: &NodeId| {
            let old = slots[node.index()];
            let slot = std::hint::select_unpredictable(old == 0, count, old);
            (slots[node.index()], nodes[count as usize]) = (slot, node);
            count += u32::from(old == 0);
            slot
        };
        self.sources.clear();
        if problem.sequences.is_none() {
            for (row, place) in target.rows().iter().enumerate() {
                if let Some(next) = target.rows().get(row + AHEAD) {
                    prefetch(next.before(problem.cascades).0);
                }
                self.sources.extend(place.before(problem.cascades).0.iter().map(&mut assign));
            }
        } else if target.pairs > most {
            problem.cascades.names().ids().for_each(|node| _ = assign(&node));
        } else {
            target.earlier_nodes().for_each(|node| _ = assign(&node));
        }
        self.nodes.truncate(count as usize);
    }

    /// By node, its slot, or 0 if it is no source.
    pub(crate) fn slots(&self) -> &[u32] {
        &self.slots
    }

    /// The number of slots, with the spare ones.
    pub(crate) fn slot_count(&self) -> usize {
        self.nodes.len()
    }

    /// The sources, in the order of their slots.
    pub(crate) fn nodes(&self) -> &[NodeId] {
        &self.nodes[SPARE_SLOTS..]
    }

    /// Computes the hazards under one kernel, and adds `s(t_i − t_j)` to any `exposures`, which are by slot.
    pub(crate) fn evaluate(&mut self, target: &Target<'_>, kernel: usize, exposures: Option<&mut [f64]>) {
        let (problem, hazards) = (target.problem, &mut self.hazards[kernel]);
        hazards.clear();
        for (row, place) in target.rows().iter().enumerate() {
            if let Some(next) = target.rows().get(row + AHEAD) {
                prefetch(next.before(problem.cascades).1);
            }
            hazards.extend(place.before(problem.cascades).1.iter().map(|time| place.time - time));
        }
        hazards.resize(self.sources.len().next_multiple_of(WIDTH), 0.0);
        match exposures {
            Some(sums) => {
                problem.simd.hazards_and_exposures(problem.kernels()[kernel], hazards, &self.sources, sums)
            }
            None => _ = problem.simd.hazards(problem.kernels()[kernel], hazards),
        }
    }

    /// For each row, the slots of its sources and their hazards under one kernel.
    pub(crate) fn by_row(
        &self,
        target: &Target<'_>,
        kernel: usize,
    ) -> impl Iterator<Item = (&[u32], &[f64])> {
        let mut end = 0;
        target.rows().iter().map(move |place| {
            let range = end..end + place.reach as usize;
            end = range.end;
            (&self.sources[range.clone()], &self.hazards[kernel][range])
        })
    }

    /// For each of the distinct `causes`, the rows with a hazard above zero, and those hazards.
    pub(crate) fn columns(&self, target: &Target<'_>, causes: &[(NodeId, usize)]) -> Vec<Vec<(u32, f64)>> {
        let mut columns = vec![Vec::new(); causes.len()];
        for kernel in 0..self.hazards.len() {
            let mut wanted = vec![None; self.slot_count()];
            for (&(source, _), index) in causes.iter().zip(0_u32..).filter(|(cause, _)| cause.1 == kernel) {
                wanted[self.slots[source.index()] as usize] = Some(index);
            }
            for (row, (slots, hazards)) in (0..).zip(self.by_row(target, kernel)) {
                for (&slot, &hazard) in slots.iter().zip(hazards) {
                    if let Some(index) = wanted[slot as usize].filter(|_| hazard > 0.0) {
                        columns[index as usize].push((row, hazard));
                    }
                }
            }
        }
        columns
    }
}
