//! Cuts targets into parts of about equal work.
//!
//! Targets that share cascades are solved much faster one after another, while those are in cache. So a part gets whole
//! *runs* of such neighbours, and not single targets.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use bytemuck::cast_slice;
use netrate_core::internal::Shared;
use netrate_core::{Cascades, NodeId};
use rayon::prelude::*;

/// A part has about this many runs, so that errors in the estimates of work even out.
const RUNS_PER_PART: u64 = 32;
/// The names of the arrays in a plan.
const ORDER: &str = "order";
const WORK: &str = "work";

/// All nodes with neighbours side by side, and the work of each in that order.
pub(super) struct Workload {
    order: Shared<[NodeId]>,
    work: Shared<[u64]>,
}

impl Workload {
    pub(super) fn of(cascades: &Cascades) -> Self {
        if let Some((order, work)) = cascades.stored(ORDER).zip(cascades.stored(WORK)) {
            return Self { order, work };
        }
        let mut largest = vec![(Reverse(0), 0); cascades.names().len()];
        for (index, cascade) in cascades.iter().enumerate() {
            let key = (Reverse(cascade.nodes.len() as u32), index as u32);
            cascade.nodes.iter().for_each(|node| largest[node.index()] = key.min(largest[node.index()]));
        }
        let mut order: Vec<NodeId> = cascades.names().ids().collect();
        order.par_sort_by_cached_key(|node| largest[node.index()].1);
        let by_node = netrate_solver::work(cascades);
        let work: Vec<u64> = order.iter().map(|node| by_node[node.index()].max(1)).collect();
        Self { order: order.into(), work: work.into() }
    }

    /// What a plan stores, so that [`of`](Self::of) takes no time in a shard.
    pub(super) fn arrays(&self) -> [(String, Vec<u8>); 2] {
        [(ORDER.into(), cast_slice(&self.order).into()), (WORK.into(), cast_slice(&self.work).into())]
    }

    /// Deals the nodes that `are_targets` into `count` parts, in no order.
    ///
    /// The costliest run goes first, always to the lightest part. No part then exceeds the mean by more than its own
    /// cheapest run.
    pub(super) fn deal(&self, are_targets: impl Fn(NodeId) -> bool, count: usize) -> Vec<Vec<NodeId>> {
        let all = self.order.iter().copied().zip(self.work.iter().copied());
        let (targets, work): (Vec<NodeId>, Vec<u64>) = all.filter(|&(node, _)| are_targets(node)).unzip();
        let most = work.iter().sum::<u64>() / (RUNS_PER_PART * count as u64);
        let mut runs: Vec<(u64, Range<usize>)> = Vec::new();
        for (place, &work) in work.iter().enumerate() {
            match runs.last_mut() {
                Some((load, run)) if *load + work <= most => (*load, run.end) = (*load + work, place + 1),
                _ => runs.push((work, place..place + 1)),
            }
        }
        runs.sort_by_key(|&(load, _)| Reverse(load));
        let mut parts = vec![Vec::new(); count];
        let mut loads: BinaryHeap<_> = (0..count).map(|part| Reverse((0_u64, part))).collect();
        for (work, run) in runs {
            if let Some(mut lightest) = loads.peek_mut() {
                let Reverse((load, part)) = &mut *lightest;
                parts[*part].extend(&targets[run]);
                *load += work;
            }
        }
        parts
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn skewed_work_is_spread_evenly_in_runs_and_no_target_is_lost() {
        let work: Vec<u64> = (1..=10_000).map(|rank| 1_000_000 / (rank + 20)).collect();
        let targets: Vec<NodeId> = (0..10_000).map(NodeId).collect();
        let parts = Workload { order: targets.clone().into(), work: work.clone().into() }.deal(|_| true, 25);
        let load = |part: &Vec<NodeId>| part.iter().map(|target| work[target.index()]).sum::<u64>();
        assert!(parts.iter().all(|part| load(part) * 25 * 100 <= load(&targets) * 102));
        let mut dealt = parts.concat();
        assert!(dealt.windows(2).filter(|pair| pair[0].0 + 1 == pair[1].0).count() > 9000);
        dealt.sort_unstable();
        assert_eq!(dealt, targets);
    }
}
