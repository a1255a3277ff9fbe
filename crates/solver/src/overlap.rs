//! How much of each node's exposure falls in the cascades of a target, for several targets in one sweep.
//!
//! A source `j` has the exposure `s(end − t_j)` in every cascade without the target. The sum of that is its
//! exposure in all its cascades less this *overlap*, so no cascade without the target is ever visited. Each
//! target takes a vector lane, and targets that share a cascade share its cost.

use std::cmp::Reverse;

use netrate_core::{Cascade, NodeId};
use rayon::prelude::*;

use crate::Problem;
use crate::simd::{Slots, Sums, WIDTH};

/// The positions in `targets`, in an order in which neighbours tend to share cascades: by their largest one.
pub(crate) fn by_company(problem: &Problem<'_>, targets: &[NodeId]) -> Vec<u32> {
    let key = |(position, &target): (usize, &NodeId)| {
        let size = |cascade: &&u32| problem.cascades.get(**cascade as usize).nodes.len();
        let largest =
            problem.occurrences.of(target).cascades.iter().min_by_key(|cascade| Reverse(size(cascade)));
        (largest.copied(), position as u32)
    };
    let mut order: Vec<_> = targets.par_iter().enumerate().map(key).collect();
    order.sort_unstable();
    order.into_iter().map(|(_, position)| position).collect()
}

/// The overlaps of a group of targets with all nodes that share a cascade with any of them.
#[derive(Debug)]
pub(crate) struct Overlaps {
    slots: Slots,
    /// By kernel and then by slot.
    sums: Vec<Vec<Sums>>,
}

impl Overlaps {
    pub(crate) fn new(problem: &Problem<'_>) -> Self {
        Self {
            slots: Slots::new(problem.cascades.names().len()),
            sums: vec![Vec::new(); problem.kernels.len()],
        }
    }

    /// Sums the overlaps of up to [`WIDTH`] targets. A lane's sums do not depend on the other lanes.
    pub(crate) fn load(&mut self, problem: &Problem<'_>, targets: &[NodeId]) {
        self.slots.clear();
        self.sums.iter_mut().for_each(Vec::clear);
        let mut lists: [&[u32]; WIDTH] = std::array::from_fn(|lane| {
            targets.get(lane).map(|&target| problem.occurrences.of(target).cascades).unwrap_or_default()
        });
        let head = |list: &[u32]| list.first().copied().unwrap_or(u32::MAX);
        while let Some(index) = lists.map(head).into_iter().min().filter(|&index| index != u32::MAX) {
            let is_in = lists.map(|list| head(list) == index);
            lists.iter_mut().zip(is_in).for_each(|(list, is_in)| *list = &list[usize::from(is_in)..]);
            self.add(problem, problem.cascades.get(index as usize), is_in.map(f64::from));
        }
        self.slots.nodes.sort_unstable();
    }

    fn add(&mut self, problem: &Problem<'_>, cascade: Cascade<'_>, is_in: [f64; WIDTH]) {
        for (&kernel, sums) in problem.kernels.iter().zip(&mut self.sums) {
            sums.resize(sums.len().max(self.slots.nodes.len() + cascade.nodes.len()), Sums::default());
            problem.simd.overlap(kernel, cascade, is_in, &mut self.slots, sums);
        }
    }

    /// The overlaps of the target at position `lane` of the group.
    pub(crate) fn of(&self, lane: usize) -> Overlap<'_> {
        Overlap { all: self, lane }
    }
}

/// The overlaps of one target.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Overlap<'a> {
    all: &'a Overlaps,
    lane: usize,
}

impl Overlap<'_> {
    /// All nodes that share a cascade with the target, and some others, in order.
    pub(crate) fn nodes(&self) -> &[NodeId] {
        &self.all.slots.nodes
    }

    /// `Σ s(end − t_j)` over the cascades that hold the target and `source`, which is one of the nodes.
    pub(crate) fn with(&self, source: NodeId, kernel: usize) -> f64 {
        self.all.sums[kernel][self.all.slots.of(source)].0[self.lane]
    }
}
