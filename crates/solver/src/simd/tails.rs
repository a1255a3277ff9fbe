//! The exposure that events give until the end of their cascade, and how much of it a target's cascades hold.

use netrate_core::internal::Buffer;
use netrate_core::{Cascades, Kernel, NodeId};
use rayon::prelude::*;

use super::curves::with_curve;
use super::lanes::{Lanes, WIDTH};
use super::{InstructionSet, Place, prefetch, vectorised};
use crate::pairs::Scope;
use crate::target::ahead;

/// `s(end − t_j)` for every event. It takes 8 bytes for each.
#[derive(Debug)]
pub(crate) struct Tails(Buffer<f64>);

impl Tails {
    /// The tails under `kernel`, unless it is a polynomial, which is cheaper to evaluate than to look up.
    pub(crate) fn new(set: InstructionSet, kernel: Kernel, cascades: &Cascades) -> Option<Self> {
        const PER_TASK: usize = 4096;
        if matches!(kernel, Kernel::Exponential | Kernel::Rayleigh) {
            return None;
        }
        let mut values = Buffer::zeroed(cascades.event_count().next_multiple_of(WIDTH));
        for (index, cascade) in cascades.iter().enumerate() {
            let windows = values[cascades.first_event(index)..].iter_mut();
            windows.zip(cascade.times).for_each(|(window, time)| *window = cascade.end - time);
        }
        values.par_chunks_mut(PER_TASK).for_each(|windows| {
            with_curve!(kernel, |curve| vectorised!(set, |simd| {
                for chunk in windows.as_chunks_mut().0 {
                    let window = Lanes::new(simd, *chunk);
                    *chunk = window.gate(0.0, Curve::exposure(curve, window)).values;
                }
            }));
        });
        Some(Self(values))
    }

    #[inline(always)]
    fn of(&self, cascades: &Cascades, place: &Place) -> &[f64] {
        let index = place.cascade as usize;
        &self.0[cascades.first_event(index)..cascades.first_event(index + 1)]
    }
}

/// Adds `s(end − t_j)` to the sum of every node in the cascades of `places`. Without `tails`, which is to say
/// for a polynomial, it is net of `s(t_i − t_j)`. The sums are by slot.
#[inline(always)]
pub(crate) fn add_overlaps(
    kernel: Kernel,
    tails: Option<&Tails>,
    cascades: &Cascades,
    places: &[Place],
    scope: Scope,
    slot_of: impl Fn(NodeId) -> usize,
    sums: &mut [f64],
) {
    let lesser = |a: f64, b: f64| if a < b { a } else { b };
    for (index, place) in places.iter().enumerate() {
        if let Some(next) = ahead(places, index) {
            let (nodes, values) = events_of(cascades, tails, scope, next);
            prefetch(nodes);
            prefetch(values);
        }
        let (nodes, values) = events_of(cascades, tails, scope, place);
        let end = cascades.get(place.cascade as usize).end;
        let events = nodes.iter().map(|&node| slot_of(node)).zip(values.iter().copied());
        let spared = |time: f64| lesser(end - time, end - place.time);
        match kernel {
            Kernel::Exponential => events.for_each(|(slot, time)| sums[slot] += spared(time)),
            Kernel::Rayleigh => {
                events.for_each(|(slot, time)| sums[slot] += spared(time) * (end - time - 0.5 * spared(time)))
            }
            _ => events.for_each(|(slot, tail)| sums[slot] += tail),
        }
    }
}

/// The nodes within `scope` of `place`, with their `tails` if there are any, or else with their times.
#[inline(always)]
fn events_of<'a>(
    cascades: &'a Cascades,
    tails: Option<&'a Tails>,
    scope: Scope,
    place: &Place,
) -> (&'a [NodeId], &'a [f64]) {
    let (cascade, events) = (cascades.get(place.cascade as usize), scope.events(cascades, place));
    let values = tails.map_or(cascade.times, |tails| tails.of(cascades, place));
    (&cascade.nodes[events.clone()], &values[events])
}
