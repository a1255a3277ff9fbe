//! Orders cascades by their nodes, then their times.
//!
//! Sums over cascades then round the same way however the file was ordered, and cascades from one root, which tend to
//! share nodes, lie together in memory.

use std::cmp::Ordering;

use rayon::prelude::*;

use super::Event;
use crate::buffer::Buffer;
use crate::strings::Strings;
use crate::{Cascades, Names, NodeId, Repeats, Report};

/// One thread copies this many events at a time.
const EVENTS_PER_TASK: usize = 1 << 16;

/// What is observed of one cascade.
pub(super) struct Observed<'a> {
    /// The first two nodes, which settle most comparisons without a visit to the events.
    opening: u64,
    events: &'a [Event],
    end: f64,
}

impl<'a> Observed<'a> {
    pub(super) fn new(events: &'a [Event], end: f64) -> Self {
        let second = events.get(1).map_or(0, |event| event.node + 1);
        Self { opening: u64::from(events[0].node) << 32 | u64::from(second), events, end }
    }

    fn compare(&self, other: &Self) -> Ordering {
        let (a, b) = (self.events, other.events);
        let by_time = |(x, y): (&Event, &Event)| (x.time - a[0].time).total_cmp(&(y.time - b[0].time));
        (self.opening.cmp(&other.opening))
            .then_with(|| a.iter().map(|event| event.node).cmp(b.iter().map(|event| event.node)))
            .then_with(|| a.iter().zip(b).map(by_time).find(|order| order.is_ne()).unwrap_or(Ordering::Equal))
            .then_with(|| (self.end - a[0].time).total_cmp(&(other.end - b[0].time)))
            .then_with(|| a[0].time.total_cmp(&b[0].time))
    }
}

pub(super) fn assemble(
    mut observed: Vec<Observed>,
    names: Names,
    labels: &Strings,
    report: Report,
    repeats: Repeats,
) -> Cascades {
    let label = |cascade: &Observed| labels.get(cascade.events[0].cascade as usize);
    observed.par_sort_unstable_by(|a, b| a.compare(b).then_with(|| label(a).cmp(label(b))));
    let mut bounds = Buffer::zeroed(observed.len() + 1);
    for (index, cascade) in observed.iter().enumerate() {
        bounds[index + 1] = bounds[index] + cascade.events.len();
    }
    let (mut nodes, mut times) =
        (Buffer::zeroed(bounds[observed.len()]), Buffer::zeroed(bounds[observed.len()]));
    let (labels, ()) = rayon::join(
        || observed.iter().map(label).collect(),
        || copy(&observed, &bounds, &mut nodes, &mut times),
    );
    let mut ends = Buffer::zeroed(observed.len());
    ends.iter_mut().zip(&observed).for_each(|(end, cascade)| *end = cascade.end);
    let (bounds, nodes, times, ends) = (bounds.into(), nodes.into(), times.into(), ends.into());
    let (allowed, memo) = Default::default();
    Cascades { names, labels, bounds, nodes, times, ends, report, allowed, repeats, memo }
}

/// Fills `nodes` and `times` with the events of `observed`, which start at `bounds` in the whole arrays.
fn copy(observed: &[Observed], bounds: &[usize], nodes: &mut [NodeId], times: &mut [f64]) {
    if observed.len() == 1 || nodes.len() <= EVENTS_PER_TASK {
        for (cascade, start) in observed.iter().zip(bounds) {
            let places = nodes[start - bounds[0]..].iter_mut().zip(&mut times[start - bounds[0]..]);
            for (event, (node, time)) in cascade.events.iter().zip(places) {
                (*node, *time) = (NodeId(event.node), event.time);
            }
        }
        return;
    }
    let half = observed.len() / 2;
    let (first_nodes, last_nodes) = nodes.split_at_mut(bounds[half] - bounds[0]);
    let (first_times, last_times) = times.split_at_mut(bounds[half] - bounds[0]);
    rayon::join(
        || copy(&observed[..half], bounds, first_nodes, first_times),
        || copy(&observed[half..], &bounds[half..], last_nodes, last_times),
    );
}
