//! Groups of nodes that turn up in the same cascades: a topic model, in which cascades are documents.
//!
//! Each cascade is a mixture of topics, and each topic a distribution over nodes. Both are fitted by EM. With
//! repeats a long sequence holds every node, so its stretches of time are the documents.

use netrate_core::{Cascades, random};
use rand::RngExt;

const ITERATIONS: usize = 40;
/// Large data are fitted on every so-many-th cascade, to about this many events and ten for each node.
const EVENTS: usize = 100_000;
/// Each cascade and each node has this many events' worth of every topic, which keeps the rare ones general.
const SMOOTHING: (f64, f64) = (0.05, 0.2);
/// The number of events in a stretch of a sequence.
const STRETCH: usize = 16;

/// For each node and then each of so many `groups`, the share of the node's events that belong to it.
pub(super) fn memberships(cascades: &Cascades, groups: usize) -> Vec<f64> {
    let nodes = cascades.names().len();
    let stride = cascades.event_count().div_ceil(EVENTS + 10 * nodes);
    let size = if cascades.repeats().is_all() { STRETCH } else { usize::MAX };
    let documents = cascades.iter().flat_map(|cascade| cascade.nodes.chunks(size));
    let used: Vec<_> = documents.filter(|nodes| nodes.len() > 1).step_by(stride.max(1)).collect();
    let mut stream = random::stream(0, "groups", 0);
    let mut counts: Vec<f64> = (0..nodes * groups).map(|_| 1.0 + stream.random::<f64>()).collect();
    let (mut mixtures, mut topics) = (vec![1.0; used.len() * groups], counts.clone());
    let (mut totals, mut next) = (vec![0.0; groups], vec![0.0; groups]);
    for _ in 0..if groups > 1 { ITERATIONS } else { 0 } {
        totals.fill(0.0);
        counts
            .chunks(groups)
            .for_each(|row| totals.iter_mut().zip(row).for_each(|(sum, count)| *sum += count));
        for (topics, counts) in topics.chunks_mut(groups).zip(counts.chunks(groups)) {
            (0..groups).for_each(|group| topics[group] = counts[group] / totals[group]);
        }
        counts.fill(SMOOTHING.1);
        for (&document, mixture) in used.iter().zip(mixtures.chunks_mut(groups)) {
            next.fill(SMOOTHING.0);
            for node in document {
                let (topics, counts) = (
                    &topics[node.index() * groups..][..groups],
                    &mut counts[node.index() * groups..][..groups],
                );
                let scale =
                    1.0 / topics.iter().zip(&*mixture).map(|(topic, share)| topic * share).sum::<f64>();
                for (((count, next), topic), share) in
                    counts.iter_mut().zip(&mut next).zip(topics).zip(&*mixture)
                {
                    let part = topic * share * scale;
                    (*count, *next) = (*count + part, *next + part);
                }
            }
            mixture.copy_from_slice(&next);
        }
    }
    for row in counts.chunks_mut(groups) {
        let total: f64 = row.iter().sum();
        row.iter_mut().for_each(|count| *count /= total);
    }
    counts
}
