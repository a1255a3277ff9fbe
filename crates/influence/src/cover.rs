//! Greedy maximum coverage: the few nodes that lie in the most sets, and a bound on what any others could do.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use netrate_core::{Monitor, NodeId, Result};

use crate::sampling::add_up;

/// The index of sets by node is built for at least so many nodes at a time.
const MIN_INDEXED: usize = 256;

/// Sets of nodes.
pub(crate) struct Sets {
    /// How many sets each node is in.
    counts: Vec<u64>,
    /// The sets one after the other, each behind its length. A set of one node only adds to that node's count.
    packed: Vec<u32>,
}

impl Sets {
    pub(crate) fn new(nodes: usize) -> Self {
        Self { counts: vec![0; nodes], packed: Vec::new() }
    }

    #[inline]
    pub(crate) fn push(&mut self, set: &[NodeId]) {
        set.iter().for_each(|node| self.counts[node.index()] += 1);
        if set.len() > 1 {
            self.packed.push(set.len() as u32);
            self.packed.extend(set.iter().map(|node| node.0));
        }
    }

    fn iter(&self) -> impl Iterator<Item = &[u32]> {
        let mut rest = &self.packed[..];
        std::iter::from_fn(move || {
            let length = *rest.split_off_first()?;
            rest.split_off(..length as usize)
        })
    }
}

/// The greedy choice. It does not depend on the order of the sets.
pub(crate) struct Cover {
    /// In the order chosen.
    pub(crate) nodes: Vec<NodeId>,
    /// The number of sets that hold one of them.
    pub(crate) covered: u64,
    /// No choice of as many nodes covers more.
    pub(crate) bound: u64,
}

/// Takes `count` times the node that lies in the most sets that are not covered yet.
pub(crate) fn greedy(parts: &[&Sets], count: usize, monitor: &dyn Monitor) -> Result<Cover> {
    let mut gains = add_up(parts.iter().map(|sets| &sets.counts));
    // Gains only fall, so an entry that is out of date is put right when it comes to the top.
    let mut queue: BinaryHeap<_> = gains.iter().zip(0..).map(|(&gain, node)| (gain, Reverse(node))).collect();
    let mut cover = Cover { nodes: Vec::new(), covered: 0, bound: sum_of_largest(&gains, count) };
    let mut index = Index::new(gains.len());
    while cover.nodes.len() < count
        && let Some((gain, Reverse(node))) = queue.pop()
    {
        if gain > gains[node as usize] {
            queue.push((gains[node as usize], Reverse(node)));
            continue;
        }
        if index.slots[node as usize] == Index::ABSENT && gain > 0 {
            monitor.step(0)?;
            index.rebuild(parts, &cover.nodes, &gains, MIN_INDEXED.max(2 * count));
        }
        for set in index.take_sets_of(node) {
            set.iter().for_each(|&member| gains[member as usize] -= 1);
        }
        gains[node as usize] = 0;
        cover.nodes.push(NodeId(node));
        cover.covered += gain;
        // By submodularity, no nodes add more to a cover than the sum of their gains.
        if cover.nodes.len().is_power_of_two() || cover.nodes.len() == count {
            cover.bound = cover.bound.min(cover.covered + sum_of_largest(&gains, count));
        }
    }
    // Greedy is never worse than this share of the best (Nemhauser, Wolsey and Fisher, 1978).
    let worst_share = 1.0 - libm::pow(1.0 - 1.0 / count as f64, count as f64);
    cover.bound = cover.bound.min((cover.covered as f64 / worst_share).ceil() as u64);
    Ok(cover)
}

fn sum_of_largest(gains: &[u64], count: usize) -> u64 {
    largest(gains.iter().copied(), count).into_iter().sum()
}

/// The `count` largest items, in no order. `count` is at least 1.
fn largest<T: Ord + Copy>(mut items: impl Iterator<Item = T>, count: usize) -> Vec<T> {
    let mut kept: BinaryHeap<_> = items.by_ref().take(count).map(Reverse).collect();
    for item in items {
        if let Some(mut smallest) = kept.peek_mut()
            && item > smallest.0
        {
            *smallest = Reverse(item);
        }
    }
    kept.into_iter().map(|Reverse(item)| item).collect()
}

/// The uncovered sets of the nodes with the largest gains.
///
/// Few nodes ever come near being chosen. An index of all would double the memory, and take longer to fill than
/// the sets took to draw.
struct Index<'a> {
    /// Each node's place in `lists`.
    slots: Vec<u32>,
    /// Places in `sets`.
    lists: Vec<Vec<u32>>,
    /// A set is taken out when it is covered.
    sets: Vec<Option<&'a [u32]>>,
}

impl<'a> Index<'a> {
    const ABSENT: u32 = u32::MAX;
    const CHOSEN: u32 = u32::MAX - 1;

    fn new(nodes: usize) -> Self {
        Self { slots: vec![Self::ABSENT; nodes], lists: Vec::new(), sets: Vec::new() }
    }

    /// Indexes the `width` nodes of the largest gains. Ties go to the earlier node, as they do in the choice.
    fn rebuild(&mut self, parts: &[&'a Sets], chosen: &[NodeId], gains: &[u64], width: usize) {
        let best = largest(gains.iter().zip(0u32..).map(|(&gain, node)| (gain, Reverse(node))), width);
        self.slots.fill(Self::ABSENT);
        best.iter().zip(0..).for_each(|(&(_, Reverse(node)), slot)| self.slots[node as usize] = slot);
        chosen.iter().for_each(|node| self.slots[node.index()] = Self::CHOSEN);
        (self.lists, self.sets) = (vec![Vec::new(); best.len()], Vec::new());
        let mut slots = Vec::new();
        for set in parts.iter().flat_map(|sets| sets.iter()) {
            slots.clear();
            slots.extend(
                set.iter().map(|&node| self.slots[node as usize]).filter(|&slot| slot != Self::ABSENT),
            );
            if !slots.is_empty() && !slots.contains(&Self::CHOSEN) {
                slots.iter().for_each(|&slot| self.lists[slot as usize].push(self.sets.len() as u32));
                self.sets.push(Some(set));
            }
        }
    }

    /// Covers the sets of `node`, and gives those that were not covered before.
    fn take_sets_of(&mut self, node: u32) -> impl Iterator<Item = &'a [u32]> {
        let list = self.lists.get(self.slots[node as usize] as usize);
        list.into_iter().flatten().filter_map(|&set| self.sets[set as usize].take())
    }
}

#[cfg(test)]
mod tests {
    use netrate_core::{Silent, random};
    use rand::RngExt;

    use super::*;

    /// Sets that are runs of neighbours, so that choosing a node ruins the gains of all that were indexed with it.
    fn runs_of_nodes(nodes: u32, count: usize, longest: u32, seed: u64) -> (Vec<Vec<NodeId>>, Sets) {
        let (mut stream, mut sets) = (random::stream(seed, "sets", 0), Sets::new(nodes as usize));
        let run = |_| {
            let first = stream.random_range(0..nodes);
            (first..nodes.min(first + stream.random_range(1..=longest))).map(NodeId).collect::<Vec<_>>()
        };
        let plain: Vec<_> = (0..count).map(run).collect();
        plain.iter().for_each(|set| sets.push(set));
        (plain, sets)
    }

    #[test]
    fn it_chooses_as_a_greedy_without_an_index_does() {
        let (mut plain, sets) = runs_of_nodes(5000, 600, 400, 1);
        let cover = greedy(&[&sets], 80, &Silent).unwrap();
        for (step, &chosen) in cover.nodes.iter().enumerate() {
            let mut gains = vec![0; 5000];
            plain.iter().flatten().for_each(|node| gains[node.index()] += 1);
            let open = (0..5000).map(NodeId).filter(|node| !cover.nodes[..step].contains(node));
            assert_eq!(open.min_by_key(|node| Reverse(gains[node.index()])), Some(chosen));
            plain.retain(|set| !set.contains(&chosen));
        }
        assert_eq!((cover.nodes.len(), cover.covered), (80, 600 - plain.len() as u64));
    }

    #[test]
    fn no_pair_covers_more_than_the_bound() {
        for seed in 0..40 {
            let (plain, sets) = runs_of_nodes(12, 30, 6, seed);
            let covered = |pair: [u32; 2]| {
                plain.iter().filter(|set| set.iter().any(|node| pair.contains(&node.0))).count()
            };
            let best = (0..144).map(|pair| covered([pair / 12, pair % 12])).max().unwrap() as u64;
            let cover = greedy(&[&sets], 2, &Silent).unwrap();
            assert!((cover.covered..=cover.bound).contains(&best), "seed {seed}");
        }
    }
}
