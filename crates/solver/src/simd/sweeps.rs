//! The loops over pairs of events, which read the cascades where they lie.

use netrate_core::{Cascades, Kernel, NodeId};
use pulp::Simd;

use super::curves::{Curve, with_curve};
use super::lanes::{Lanes, WIDTH};
use super::{InstructionSet, vectorised};

/// One infection of the target, and where its cascade lies among all events.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Place {
    pub(crate) cascade: u32,
    /// The cascade's first event.
    pub(crate) first: u32,
    /// The number of its events that are early enough to be the parent.
    pub(crate) reach: u32,
    /// The number of all its events.
    pub(crate) size: u32,
    /// The time of the infection.
    pub(crate) time: f64,
    /// The end of observation.
    pub(crate) end: f64,
}

/// The sums of a sweep for one source node.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[repr(C, align(16))]
pub(crate) struct Tally {
    /// The weighted sum of its hazards.
    pub(crate) score: f64,
    /// The exposure that the target was spared because it was infected before observation ended.
    pub(crate) relief: f64,
}

impl InstructionSet {
    /// Adds every source's hazards at `places` to its score, and `s(end − t_j) − s(t_i − t_j)` to its relief.
    pub(crate) fn survey(self, kernel: Kernel, cascades: &Cascades, places: &[Place], tallies: &mut [Tally]) {
        with_curve!(kernel, |curve| vectorised!(self, |simd| survey(simd, curve, cascades, places, tallies)));
    }

    /// Adds every source's hazards at `places`, each times the place's weight, to its score.
    pub(crate) fn price(
        self,
        kernel: Kernel,
        cascades: &Cascades,
        places: &[Place],
        weights: &[f64],
        tallies: &mut [Tally],
    ) {
        with_curve!(kernel, |curve| {
            vectorised!(self, |simd| price(simd, curve, cascades, places, weights, tallies))
        });
    }

    /// Replaces each of `delays` by its hazard, and returns the sum of their exposures. They fill whole lanes.
    pub(crate) fn hazards(self, kernel: Kernel, delays: &mut [f64]) -> f64 {
        with_curve!(kernel, |curve| vectorised!(self, |simd| hazards(simd, curve, delays)))
    }
}

#[inline(always)]
fn hazards<S: Simd>(simd: S, curve: impl Curve, delays: &mut [f64]) -> f64 {
    let mut exposure = Lanes::splat(simd, 0.0);
    for chunk in delays.as_chunks_mut().0 {
        let delay = Lanes::new(simd, *chunk);
        exposure = exposure + delay.gate(0.0, curve.exposure(delay));
        *chunk = delay.gate(0.0, curve.hazard(delay)).values;
    }
    exposure.sum()
}

#[inline(always)]
fn survey<S: Simd>(simd: S, curve: impl Curve, cascades: &Cascades, places: &[Place], tallies: &mut [Tally]) {
    let (nodes, times) = cascades.events();
    for place in places {
        let (time, end) = (Lanes::splat(simd, place.time), Lanes::splat(simd, place.end));
        let mut next = place.first as usize;
        let (reach, last) = (next + place.reach as usize, next + place.size as usize);
        while next < reach {
            let earlier = Lanes::new(simd, load(times, next));
            let (delay, window) = (time - earlier, end - earlier);
            let hazard = delay.gate(0.0, curve.hazard(delay)).first(last - next);
            let relief = window.gate(0.0, curve.exposure(window)) - delay.gate(0.0, curve.exposure(delay));
            let relief = relief.first(last - next);
            for (lane, node) in load::<NodeId>(nodes, next).into_iter().enumerate() {
                let tally = &mut tallies[node.index()];
                tally.score += hazard.values[lane];
                tally.relief += relief.values[lane];
            }
            next += WIDTH;
        }
        while next < last {
            let window = end - Lanes::new(simd, load(times, next));
            let relief = window.gate(0.0, curve.exposure(window)).first(last - next);
            for (lane, node) in load::<NodeId>(nodes, next).into_iter().enumerate() {
                tallies[node.index()].relief += relief.values[lane];
            }
            next += WIDTH;
        }
    }
}

#[inline(always)]
fn price<S: Simd>(
    simd: S,
    curve: impl Curve,
    cascades: &Cascades,
    places: &[Place],
    weights: &[f64],
    tallies: &mut [Tally],
) {
    let (nodes, times) = cascades.events();
    for (place, &weight) in places.iter().zip(weights) {
        let mut next = place.first as usize;
        let reach = next + place.reach as usize;
        while next < reach {
            let delay = Lanes::splat(simd, place.time) - Lanes::new(simd, load(times, next));
            let term = (curve.hazard(delay) * weight).first(reach - next);
            for (lane, node) in load::<NodeId>(nodes, next).into_iter().enumerate() {
                tallies[node.index()].score += term.values[lane];
            }
            next += WIDTH;
        }
    }
}

/// The lanes from `start` on. They may run into the next cascade, whose nodes then receive a zero: that is
/// quicker than a loop for the remainder.
#[inline(always)]
fn load<T: Copy + Default>(values: &[T], start: usize) -> [T; WIDTH] {
    #[cold]
    fn pad<T: Copy + Default>(rest: &[T]) -> [T; WIDTH] {
        std::array::from_fn(|lane| rest.get(lane).copied().unwrap_or_default())
    }
    let rest = values.get(start..).unwrap_or_default();
    match rest.first_chunk() {
        Some(&chunk) => chunk,
        None => pad(rest),
    }
}
