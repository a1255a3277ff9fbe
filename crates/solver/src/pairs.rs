//! The pairs of one target: every event that is early enough to have caused one of its rows, in one list.
//!
//! Their few nodes get dense numbers, the *slots*, so that all sums over the pairs stay in the cache.

use std::ops::Range;

use netrate_core::internal::Buffer;
use netrate_core::{Cascades, NodeId};

use crate::simd::{AHEAD, Place, WIDTH, prefetch};
use crate::target::Target;

/// The first slots belong to no source, and take what is added for any other node. With only one, each such
/// addition would wait for the last.
pub(crate) const SPARE_SLOTS: usize = 8;

/// How much of the target's cascades is visited.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Scope {
    /// Of a long cascade, only the events around the target's.
    Near,
    All,
}

impl Scope {
    /// The events of a cascade that is not yet long, and those on either side of the target in one that is.
    const SHORT: usize = 1024;
    const SIDE: usize = 192;

    /// [`Near`](Self::Near), unless that is all there is.
    pub(crate) fn near(target: &Target<'_>) -> Self {
        let is_long =
            |place: &Place| target.problem.cascades.get(place.cascade as usize).nodes.len() > Self::SHORT;
        if target.problem.sequences.is_none() && target.places.iter().any(is_long) {
            Self::Near
        } else {
            Self::All
        }
    }

    /// The positions of the visited events in the cascade of `place`.
    #[inline]
    pub(crate) fn events(self, cascades: &Cascades, place: &Place) -> Range<usize> {
        let (size, reach) = (cascades.get(place.cascade as usize).nodes.len(), place.reach as usize);
        if self == Self::All || size <= Self::SHORT {
            return 0..size;
        }
        reach.saturating_sub(Self::SIDE)..size.min(reach + Self::SIDE)
    }

    /// The visited events that are possible parents at `place`.
    #[inline]
    fn before<'a>(self, cascades: &'a Cascades, place: &Place) -> (&'a [NodeId], &'a [f64]) {
        let ((nodes, times), first) = (place.before(cascades), self.events(cascades, place).start);
        (&nodes[first..], &times[first..])
    }
}

#[derive(Debug)]
pub(crate) struct Pairs {
    scope: Scope,
    /// By row, the end of its pairs.
    ends: Vec<usize>,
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
        Self {
            scope: Scope::All,
            ends: Vec::new(),
            slots,
            nodes: vec![NodeId(0); SPARE_SLOTS],
            sources: Vec::new(),
            hazards,
        }
    }

    /// Lists the pairs of `target`, but not yet their hazards.
    pub(crate) fn load(&mut self, target: &Target<'_>, scope: Scope) {
        self.scope = scope;
        let (problem, slots) = (target.problem, &mut *self.slots);
        self.nodes.drain(SPARE_SLOTS..).for_each(|node| slots[node.index()] = 0);
        let most = target.pairs.min(slots.len()).min(if scope == Scope::Near {
            target.rows * Scope::SHORT
        } else {
            usize::MAX
        });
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
        self.ends.clear();
        if problem.sequences.is_none() {
            for (row, place) in target.rows().iter().enumerate() {
                if let Some(next) = target.rows().get(row + AHEAD) {
                    prefetch(scope.before(problem.cascades, next).0);
                }
                self.sources.extend(scope.before(problem.cascades, place).0.iter().map(&mut assign));
                self.ends.push(self.sources.len());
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
                prefetch(self.scope.before(problem.cascades, next).1);
            }
            hazards.extend(self.scope.before(problem.cascades, place).1.iter().map(|time| place.time - time));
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
    pub(crate) fn by_row(&self, kernel: usize) -> impl Iterator<Item = (&[u32], &[f64])> {
        let starts = [0].into_iter().chain(self.ends.iter().copied());
        starts
            .zip(&self.ends)
            .map(move |(start, &end)| (&self.sources[start..end], &self.hazards[kernel][start..end]))
    }

    /// For each of the distinct `causes`, the rows with a hazard above zero, and those hazards.
    pub(crate) fn columns(&self, causes: &[(NodeId, usize)]) -> Vec<Vec<(u32, f64)>> {
        let mut columns = vec![Vec::new(); causes.len()];
        for kernel in 0..self.hazards.len() {
            let mut wanted = vec![None; self.slot_count()];
            for (&(source, _), index) in causes.iter().zip(0_u32..).filter(|(cause, _)| cause.1 == kernel) {
                wanted[self.slots[source.index()] as usize] = Some(index);
            }
            for (row, (slots, hazards)) in (0..).zip(self.by_row(kernel)) {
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
