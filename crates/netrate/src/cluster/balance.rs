//! Cuts targets into parts of about equal work.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use netrate_core::NodeId;

/// Deals `targets` into `count` parts, each ascending. `work` has the cost of every node.
///
/// The costliest target goes first, always to the lightest part. No part then exceeds the mean by more than its
/// own cheapest target, and each gets its share of hubs, so that an error in their estimates evens out.
pub(super) fn balance(targets: &[NodeId], work: &[u64], count: usize) -> Vec<Vec<NodeId>> {
    let mut targets = targets.to_vec();
    targets.sort_unstable_by_key(|&target| (Reverse(work[target.index()]), target));
    let mut parts = vec![Vec::new(); count];
    let mut loads: BinaryHeap<_> = (0..count).map(|part| Reverse((0_u64, part))).collect();
    for target in targets {
        if let Some(mut lightest) = loads.peek_mut() {
            let Reverse((load, part)) = &mut *lightest;
            parts[*part].push(target);
            *load += work[target.index()].max(1);
        }
    }
    parts.iter_mut().for_each(|part| part.sort_unstable());
    parts
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn skewed_work_is_spread_evenly_and_no_target_is_lost() {
        let work: Vec<u64> = (1..=1000).map(|rank| 1_000_000 / (rank + 20)).collect();
        let targets: Vec<NodeId> = (0..1000).map(NodeId).collect();
        let parts = balance(&targets, &work, 25);
        let load = |part: &Vec<NodeId>| part.iter().map(|target| work[target.index()]).sum::<u64>();
        assert!(parts.iter().all(|part| load(part) * 25 * 100 <= load(&targets) * 101));
        let mut dealt = parts.concat();
        dealt.sort_unstable();
        assert_eq!(dealt, targets);
    }
}
