//! How much of each node's exposure falls in the cascades of a target, for several targets in one sweep.
//!
//! A source `j` has the exposure `s(end − t_j)` in every cascade without the target. The sum of that is its
//! exposure in all its cascades less this *overlap*, so no cascade without the target is ever visited. Each
//! target takes a vector lane, and targets that share a cascade share its cost.

use std::cmp::Reverse;

use netrate_core::NodeId;
use rayon::prelude::*;

use crate::Problem;
use crate::simd::{Slots, Sums, Visit, WIDTH};

const NO_CASCADE: u32 = u32::MAX;
/// Cascades are looked up this many at a time, so that the waits for memory overlap.
const BATCH: usize = 128;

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
            sums: vec![Vec::new(); problem.kernels().len()],
        }
    }

    /// Sums the overlaps of up to [`WIDTH`] targets. A lane's sums do not depend on the other lanes.
    pub(crate) fn load(&mut self, problem: &Problem<'_>, targets: &[NodeId]) {
        self.slots.clear();
        self.sums.iter_mut().for_each(Vec::clear);
        let infections: Vec<_> = targets.iter().map(|&target| problem.occurrences.of(target)).collect();
        let (mut cursors, mut heads) = ([0; WIDTH], [NO_CASCADE; WIDTH]);
        let head =
            |lane: usize, cursor: usize| infections[lane].cascades.get(cursor).copied().unwrap_or(NO_CASCADE);
        (0..targets.len()).for_each(|lane| heads[lane] = head(lane, 0));
        // Merges the targets' lists of cascades.
        let mut visits = std::iter::from_fn(|| {
            let index = heads.into_iter().min().filter(|&index| index != NO_CASCADE)?;
            let mut times = [Visit::ABSENT; WIDTH];
            let mut lanes =
                (0..WIDTH).fold(0_u32, |lanes, lane| lanes | u32::from(heads[lane] == index) << lane);
            while lanes != 0 {
                let lane = lanes.trailing_zeros() as usize;
                times[lane] = infections[lane].times[cursors[lane]];
                cursors[lane] += 1;
                heads[lane] = head(lane, cursors[lane]);
                lanes &= lanes - 1;
            }
            Some(Visit { index: index as usize, cascade: problem.cascades.get(index as usize), times })
        })
        .peekable();
        let mut batch = Vec::with_capacity(BATCH);
        while visits.peek().is_some() {
            batch.clear();
            batch.extend(visits.by_ref().take(BATCH));
            for ((&kernel, tails), sums) in problem.kernels().iter().zip(&problem.tails).zip(&mut self.sums) {
                match tails {
                    Some(tails) => problem.simd.overlap(tails, &batch, &mut self.slots, sums),
                    None => problem.simd.net_overlap(kernel, &batch, &mut self.slots, sums),
                }
            }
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
    /// `Σ s(end − t_j)` over the cascades that hold the target and `source`, of which there is at least one.
    ///
    /// For a polynomial kernel it is net of `Σ s(t_i − t_j)`. For others the first pricing sums that.
    pub(crate) fn with(&self, source: NodeId, kernel: usize) -> f64 {
        self.all.sums[kernel][self.all.slots.of(source)].0[self.lane]
    }
}
