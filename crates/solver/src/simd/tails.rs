//! The exposure that events give until the end of their cascade, and how much of it a target's cascades hold.

use netrate_core::{Cascades, Kernel, NodeId};
use rayon::prelude::*;

use super::curves::with_curve;
use super::lanes::{Lanes, WIDTH};
use super::{AHEAD, InstructionSet, Place, prefetch, vectorised};
use crate::pairs::{SPARE_SLOTS, Scope};

/// `s(end − t_j)` for every event. It takes 8 bytes for each.
#[derive(Debug)]
pub(crate) struct Tails(Vec<f64>);

impl Tails {
    /// The tails under `kernel`, unless it is a polynomial, which is cheaper to evaluate than to look up.
    pub(crate) fn new(set: InstructionSet, kernel: Kernel, cascades: &Cascades) -> Option<Self> {
        const PER_TASK: usize = 4096;
        if matches!(kernel, Kernel::Exponential | Kernel::Rayleigh) {
            return None;
        }
        let mut values = Vec::with_capacity(cascades.event_count() + WIDTH);
        cascades
            .iter()
            .for_each(|cascade| values.extend(cascade.times.iter().map(|time| cascade.end - time)));
        values.resize(values.len().next_multiple_of(WIDTH), 0.0);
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

    fn of(&self, cascades: &Cascades, place: &Place) -> &[f64] {
        let index = place.cascade as usize;
        &self.0[cascades.first_event(index)..cascades.first_event(index + 1)]
    }
}

/// Adds `s(end − t_j)` to the sum of every node in the cascades of `places`. Without `tails`, which is to say
/// for a polynomial, it is net of `s(t_i − t_j)`. `slots` says where each node's sum is, as [`Pairs`] has it.
///
/// [`Pairs`]: crate::pairs::Pairs
pub(crate) fn add_overlaps(
    kernel: Kernel,
    tails: Option<&Tails>,
    cascades: &Cascades,
    places: &[Place],
    scope: Scope,
    slots: &[u32],
    sums: &mut [f64],
) {
    let cascade_of = |place: &Place| cascades.get(place.cascade as usize);
    let events_of = |place: &Place| {
        let values = tails.map_or(cascade_of(place).times, |tails| tails.of(cascades, place));
        let events = scope.events(cascades, place);
        (&cascade_of(place).nodes[events.clone()], &values[events])
    };
    let lesser = |a: f64, b: f64| if a < b { a } else { b };
    for (index, place) in places.iter().enumerate() {
        if let Some((nodes, values)) = places.get(index + AHEAD).map(events_of) {
            prefetch(nodes);
            prefetch(values);
        }
        let (nodes, values) = events_of(place);
        let (cascade, own) = (cascade_of(place), cascade_of(place).end - place.time);
        let slot = |(turn, node): (usize, &NodeId)| (slots[node.index()] as usize).max(turn % SPARE_SLOTS);
        let events = nodes.iter().enumerate().map(slot).zip(values);
        match kernel {
            Kernel::Exponential => {
                events.for_each(|(slot, time)| sums[slot] += lesser(cascade.end - time, own));
            }
            Kernel::Rayleigh => events.for_each(|(slot, time)| {
                let (window, spared) = (cascade.end - time, lesser(cascade.end - time, own));
                sums[slot] += spared * (window - 0.5 * spared);
            }),
            _ => events.for_each(|(slot, tail)| sums[slot] += tail),
        }
    }
}
