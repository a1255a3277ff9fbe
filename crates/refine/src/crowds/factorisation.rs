//! Groups of nodes that turn up in the same cascades: a topic model, in which cascades are documents.
//!
//! Each cascade is a mixture of topics, and each topic a distribution over nodes. Both are fitted by EM. With
//! repeats a long sequence holds every node, so its stretches of time are the documents.

use netrate_core::{Cascades, NodeId, random};
use prefetch_index::prefetch_index;
use rand::RngExt;

use crate::lanes::{Lanes, WIDTH, vectorised};

const ITERATIONS: usize = 40;
/// Large data are fitted on every so-many-th cascade, to about this many events and ten for each node.
const EVENTS: usize = 100_000;
/// Each cascade and each node has this many events' worth of every topic, which keeps the rare ones general.
const SMOOTHING: (f32, f32) = (0.05, 0.2);
/// The number of events in a stretch of a sequence.
const STRETCH: usize = 16;
/// The counts of the node that is this many events ahead are fetched from memory.
const AHEAD: usize = 24;

/// The nodes of one document after another, and the number in each.
struct Documents {
    nodes: Vec<NodeId>,
    sizes: Vec<usize>,
}

/// One node's events in eight topics, by the last step and by the one under way. They share a line of the cache.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Counts {
    last: Lanes,
    next: Lanes,
}

/// For each node and then each of so many `groups`, the share of the node's events that belong to it.
pub(super) fn memberships(cascades: &Cascades, groups: usize) -> Vec<f64> {
    let nodes = cascades.names().len();
    if groups == 1 {
        return vec![1.0; nodes];
    }
    let stride = cascades.event_count().div_ceil(EVENTS + 10 * nodes);
    let size = if cascades.repeats().is_all() { STRETCH } else { usize::MAX };
    let documents = cascades.iter().flat_map(|cascade| cascade.nodes.chunks(size));
    let documents: Vec<_> = documents.filter(|nodes| nodes.len() > 1).step_by(stride.max(1)).collect();
    let documents =
        Documents { nodes: documents.concat(), sizes: documents.iter().map(|nodes| nodes.len()).collect() };

    // The topics fill so many blocks of lanes. The lanes beyond them stay at zero.
    let (blocks, mut stream) = (groups.div_ceil(WIDTH), random::stream(0, "groups", 0));
    let in_use = |block: usize| Lanes::from_fn(|lane| f32::from(block * WIDTH + lane < groups));
    let in_use: Vec<Lanes> = (0..blocks).map(in_use).collect();
    let mut counts = vec![Counts::default(); nodes * blocks];
    for (node, group) in (0..nodes).flat_map(|node| (0..groups).map(move |group| (node, group))) {
        counts[node * blocks + group / WIDTH].next.0[group % WIDTH] = 1.0 + stream.random::<f64>() as f32;
    }
    let mut mixtures = in_use.repeat(documents.sizes.len());
    vectorised(
        #[inline(always)]
        || {
            for _ in 0..ITERATIONS {
                // With the usual single block known to the compiler, the loops over blocks vanish.
                match in_use[..] {
                    [one] => step(&documents, &mut mixtures, &mut counts, [one]),
                    _ => step(&documents, &mut mixtures, &mut counts, in_use.clone()),
                }
            }
        },
    );
    let mut shares = Vec::with_capacity(nodes * groups);
    for counts in counts.chunks(blocks) {
        let counts = counts.iter().flat_map(|counts| counts.next.0).take(groups).map(f64::from);
        let total: f64 = counts.clone().sum();
        shares.extend(counts.map(|count| count / total));
    }
    shares
}

/// One step of EM. Each document has a mixture and each node has counts, in as many blocks as are `in_use`.
#[inline(always)]
fn step<B>(documents: &Documents, mixtures: &mut [Lanes], counts: &mut [Counts], in_use: B)
where
    B: Clone + AsRef<[Lanes]> + AsMut<[Lanes]>,
{
    let (mut scales, mut weights, mut sums) = (in_use.clone(), in_use.clone(), in_use.clone());
    let (in_use, scales, weights, sums) = (in_use.as_ref(), scales.as_mut(), weights.as_mut(), sums.as_mut());
    let blocks = in_use.len();
    for block in 0..blocks {
        let mut total = Lanes::all(0.0);
        for counts in counts[block..].iter_mut().step_by(blocks) {
            *counts = Counts { last: counts.next, next: in_use[block] * SMOOTHING.1 };
            total += counts.last.widened();
        }
        scales[block] = in_use[block] / total.narrowed().at_least(SMOOTHING.1);
    }
    let mut first = 0;
    for (&size, mixture) in documents.sizes.iter().zip(mixtures.chunks_exact_mut(blocks)) {
        for block in 0..blocks {
            (weights[block], sums[block]) = (mixture[block] * scales[block], in_use[block] * SMOOTHING.0);
        }
        for (event, node) in (first..).zip(&documents.nodes[first..first + size]) {
            if let Some(later) = documents.nodes.get(event + AHEAD) {
                prefetch_index(&*counts, later.index() * blocks);
            }
            let counts = &mut counts[node.index() * blocks..][..blocks];
            let mut likelihood = counts[0].last * weights[0];
            for block in 1..blocks {
                likelihood += counts[block].last * weights[block];
            }
            let scale = 1.0 / likelihood.sum();
            for block in 0..blocks {
                let part = counts[block].last * weights[block] * scale;
                counts[block].next += part;
                sums[block] += part;
            }
        }
        mixture.copy_from_slice(sums);
        first += size;
    }
}
