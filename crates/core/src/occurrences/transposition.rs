//! Sorts the events by node, in parallel, and keeps the order of each node's own.
//!
//! It is a counting sort in two steps, each of which writes to few enough places to stay in cache. The first deals the
//! events into buckets of consecutive nodes, and the second sorts each bucket. With few nodes, a bucket is one node.

use std::ops::Range;

use rayon::prelude::*;

use super::Index;
use crate::Cascades;
use crate::buffer::Buffer;

/// Up to this many nodes are sorted in one step. More are dealt into about the second number of buckets.
const FEW_NODES: usize = 4096;
const BUCKETS: usize = 512;
/// Fewer events than this do not repay a thread.
const EVENTS_PER_THREAD: usize = 1 << 15;

/// A stretch of the arrays of the index.
#[derive(Default)]
struct Stretch<'a> {
    cascades: &'a mut [u32],
    earlier: &'a mut [u32],
    times: &'a mut [f64],
    /// Each event's node, counted from the first of its bucket. It is empty if a bucket is one node.
    nodes: &'a mut [u32],
    filled: usize,
}

pub(super) fn transpose(cascades: &Cascades) -> Index {
    let (node_count, count) = (cascades.names().len(), cascades.event_count());
    let shift = if node_count <= FEW_NODES { 0 } else { (node_count / BUCKETS).ilog2() };
    let buckets = node_count.div_ceil(1 << shift);
    let shares = shares(cascades);
    let count_share = |share: &Range<usize>| {
        let mut sizes = vec![0; buckets];
        let nodes = &cascades.nodes[cascades.bounds[share.start]..cascades.bounds[share.end]];
        nodes.iter().for_each(|node| sizes[node.index() >> shift] += 1);
        sizes
    };
    let sizes: Vec<Vec<usize>> = shares.par_iter().map(count_share).collect();

    let (mut numbers, mut earlier, mut times) =
        (Buffer::zeroed(count), Buffer::zeroed(count), Buffer::zeroed(count));
    let mut nodes = Buffer::zeroed(if shift == 0 { 0 } else { count });
    let mut all = Stretch {
        cascades: &mut numbers,
        earlier: &mut earlier,
        times: &mut times,
        nodes: &mut nodes,
        filled: 0,
    };
    let mut rest = all.reborrow();
    let mut places: Vec<Vec<Stretch>> = shares.iter().map(|_| Vec::with_capacity(buckets)).collect();
    for bucket in 0..buckets {
        places.iter_mut().zip(&sizes).for_each(|(places, sizes)| places.push(rest.split_off(sizes[bucket])));
    }
    shares.into_par_iter().zip(places).for_each(|(share, places)| deal(cascades, share, shift, places));

    let mut bounds = vec![0; node_count + 1];
    let bucket_sizes = (0..buckets).map(|bucket| sizes.iter().map(|sizes| sizes[bucket]).sum());
    if shift == 0 {
        bounds.splice(1.., bucket_sizes);
    } else {
        let buckets: Vec<Stretch> = bucket_sizes.map(|size| all.split_off(size)).collect();
        let buckets = buckets.into_par_iter().zip(bounds[1..].par_chunks_mut(1 << shift));
        buckets.for_each_init(Vec::new, |spare, (bucket, sizes)| bucket.sort(sizes, spare));
    }
    (1..bounds.len()).for_each(|node| bounds[node] += bounds[node - 1]);
    Index { bounds: bounds.into(), cascades: numbers.into(), earlier: earlier.into(), times: times.into() }
}

/// The cascades of each thread, with about equally many events.
fn shares(cascades: &Cascades) -> Vec<Range<usize>> {
    let count = rayon::current_num_threads().min(cascades.event_count() / EVENTS_PER_THREAD).max(1);
    let start =
        |share| cascades.bounds.partition_point(|&bound| bound < cascades.event_count() * share / count);
    (0..count).map(|share| start(share)..start(share + 1)).collect()
}

/// Appends each event of the cascades in `share` to its bucket among `places`.
fn deal(cascades: &Cascades, share: Range<usize>, shift: u32, mut places: Vec<Stretch>) {
    for number in share {
        let (cascade, mut earlier) = (cascades.get(number), 0);
        for (position, (node, &time)) in cascade.nodes.iter().zip(cascade.times).enumerate() {
            earlier = if cascade.times[earlier] < time { position } else { earlier };
            let place = &mut places[node.index() >> shift];
            let at = place.filled;
            (place.cascades[at], place.earlier[at], place.times[at]) = (number as u32, earlier as u32, time);
            if shift > 0 {
                place.nodes[at] = node.0 & ((1 << shift) - 1);
            }
            place.filled += 1;
        }
    }
}

impl<'a> Stretch<'a> {
    fn reborrow(&mut self) -> Stretch<'_> {
        Stretch {
            cascades: self.cascades,
            earlier: self.earlier,
            times: self.times,
            nodes: self.nodes,
            filled: 0,
        }
    }

    /// Takes the first `count` places.
    fn split_off(&mut self, count: usize) -> Self {
        Self {
            cascades: self.cascades.split_off_mut(..count).unwrap_or_default(),
            earlier: self.earlier.split_off_mut(..count).unwrap_or_default(),
            times: self.times.split_off_mut(..count).unwrap_or_default(),
            nodes: self.nodes.split_off_mut(..count).unwrap_or_default(),
            filled: 0,
        }
    }

    /// Sorts a bucket by node, and counts the events of each in `sizes`.
    fn sort(self, sizes: &mut [usize], spare: &mut Vec<(u32, u32, f64)>) {
        self.nodes.iter().for_each(|&node| sizes[node as usize] += 1);
        let starts = sizes.iter().scan(0, |start, size| Some(std::mem::replace(start, *start + size)));
        let mut next: Vec<usize> = starts.collect();
        spare.resize(spare.len().max(self.nodes.len()), (0, 0, 0.0));
        for (at, &node) in self.nodes.iter().enumerate() {
            spare[next[node as usize]] = (self.cascades[at], self.earlier[at], self.times[at]);
            next[node as usize] += 1;
        }
        for (at, &event) in spare[..self.nodes.len()].iter().enumerate() {
            (self.cascades[at], self.earlier[at], self.times[at]) = event;
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::{Cascades, NodeId, Occurrences, Window};

    #[test]
    fn it_agrees_with_a_plain_pass_for_few_and_many_nodes_on_any_threads() {
        for (nodes, threads) in [(50, 1), (1000, 3), (20_001, 1), (20_001, 3)] {
            let event = |n: u64| ((n / 37).to_string(), (n * n % 99_991 % nodes).to_string(), (n % 5) as f64);
            let cascades = Cascades::from_events((0..120_000).map(event), Window::Latest).unwrap();
            let mut expected = vec![Vec::new(); cascades.names().len()];
            for (number, cascade) in cascades.iter().enumerate() {
                for (node, &time) in cascade.nodes.iter().zip(cascade.times) {
                    let earlier = cascade.times.iter().filter(|&&other| other < time).count();
                    expected[node.index()].push((number as u32, earlier as u32, time));
                }
            }
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            let occurrences = pool.install(|| Occurrences::new(&cascades));
            for (node, expected) in expected.into_iter().enumerate() {
                let found = occurrences.of(NodeId(node as u32));
                let found =
                    (0..found.times.len()).map(|at| (found.cascades[at], found.earlier[at], found.times[at]));
                assert_eq!(Vec::from_iter(found), expected);
            }
        }
    }
}
