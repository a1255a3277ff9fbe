//! The loops over pairs of events, which read the cascades where they lie.

use netrate_core::{Cascades, Kernel, NodeId};
use pulp::Simd;

use super::curves::{Curve, with_curve};
use super::lanes::{Lanes, WIDTH};
use super::{InstructionSet, vectorised};

/// One infection of the target.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Place {
    pub(crate) cascade: u32,
    /// The number of the cascade's events that are early enough to be the parent.
    pub(crate) reach: u32,
    pub(crate) time: f64,
}

impl Place {
    /// The possible parents, and their times.
    #[inline(always)]
    pub(crate) fn before(self, cascades: &Cascades) -> (&[NodeId], &[f64]) {
        let (cascade, reach) = (cascades.get(self.cascade as usize), self.reach as usize);
        (&cascade.nodes[..reach], &cascade.times[..reach])
    }
}

/// One number for each lane, on one cache line.
#[derive(Debug, Clone, Copy, Default)]
#[repr(align(64))]
pub(crate) struct Sums(pub(crate) [f64; WIDTH]);

impl InstructionSet {
    /// Adds `places` to the tallies of their possible parents, which are by node. The first number of a tally is
    /// the score `Σ w_c h(t_i − t_j)`. A second one is the exposure `Σ s(t_i − t_j)`.
    pub(crate) fn price<const SUMS: usize>(
        self,
        kernel: Kernel,
        cascades: &Cascades,
        places: &[Place],
        weights: &[f64],
        tallies: &mut [[f64; SUMS]],
    ) {
        with_curve!(kernel, |curve| {
            vectorised!(self, |simd| price(simd, curve, cascades, places, weights, tallies))
        });
    }

    /// The hazards and the exposures of up to [`WIDTH`] crowds at `place`. `memberships` are by node.
    pub(crate) fn crowds(
        self,
        kernel: Kernel,
        cascades: &Cascades,
        place: Place,
        memberships: &[Sums],
    ) -> [Sums; 2] {
        with_curve!(kernel, |curve| vectorised!(self, |simd| crowds(
            simd,
            curve,
            cascades,
            place,
            memberships
        )))
    }

    /// Replaces each of `delays` by its hazard, and returns the sum of their exposures. They fill whole lanes.
    pub(crate) fn hazards(self, kernel: Kernel, delays: &mut [f64]) -> f64 {
        with_curve!(kernel, |curve| vectorised!(self, |simd| hazards(simd, curve, delays)))
    }
}

/// How many cascades before its turn each one is fetched.
pub(crate) const AHEAD: usize = 2;

#[inline(always)]
fn price<S: Simd, const SUMS: usize>(
    simd: S,
    curve: impl Curve,
    cascades: &Cascades,
    places: &[Place],
    weights: &[f64],
    tallies: &mut [[f64; SUMS]],
) {
    for (index, (place, &weight)) in places.iter().zip(weights).enumerate() {
        if let Some((nodes, times)) = places.get(index + AHEAD).map(|next| next.before(cascades)) {
            prefetch(nodes);
            if SUMS > 1 || !curve.is_flat() {
                prefetch(times);
            }
        }
        let (all_nodes, all_times) = place.before(cascades);
        let ((runs, rest), (run_times, rest_times)) = (all_nodes.as_chunks::<WIDTH>(), all_times.as_chunks());
        let now = Lanes::splat(simd, place.time);
        for (nodes, &times) in runs.iter().zip(run_times) {
            tally(curve, nodes, now - now.with(times), weight, tallies);
        }
        if let Some(last) = rest_times.len().checked_sub(1) {
            let times = std::array::from_fn(|lane| rest_times[lane.min(last)]);
            tally(curve, rest, now - now.with(times), weight, tallies);
        }
    }
}

/// Adds up to [`WIDTH`] possible parents of one infection to their tallies.
#[inline(always)]
fn tally<S: Simd, const SUMS: usize>(
    curve: impl Curve,
    nodes: &[NodeId],
    delays: Lanes<S>,
    weight: f64,
    tallies: &mut [[f64; SUMS]],
) {
    let (scores, exposures) = ((curve.hazard(delays) * weight).values, curve.exposure(delays).values);
    for (node, (&score, &exposure)) in nodes.iter().zip(scores.iter().zip(&exposures)) {
        for (sum, term) in tallies[node.index()].iter_mut().zip([score, exposure]) {
            *sum += term;
        }
    }
}

#[inline(always)]
fn crowds<S: Simd>(
    simd: S,
    curve: impl Curve,
    cascades: &Cascades,
    place: Place,
    memberships: &[Sums],
) -> [Sums; 2] {
    let (nodes, times) = place.before(cascades);
    let now = Lanes::splat(simd, place.time);
    let (mut hazard, mut exposure) = (now.like(0.0), now.like(0.0));
    for (nodes, times) in nodes.chunks(WIDTH).zip(times.chunks(WIDTH)) {
        let delays = now - now.with(std::array::from_fn(|lane| times[lane.min(times.len() - 1)]));
        let (hazards, exposures) = (curve.hazard(delays).values, curve.exposure(delays).values);
        for (lane, node) in nodes.iter().enumerate() {
            let membership = now.with(memberships[node.index()].0);
            hazard = hazard + membership * hazards[lane];
            exposure = exposure + membership * exposures[lane];
        }
    }
    [Sums(hazard.values), Sums(exposure.values)]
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

/// Starts to fetch the beginning of `values`. Prefixes are too short and too scattered for the processor to
/// foresee, and waiting for them would take most of a pricing pass.
#[inline(always)]
pub(crate) fn prefetch<T>(values: &[T]) {
    const LINE: usize = 64;
    const LINES: usize = 96;
    for value in values.iter().step_by(LINE / size_of::<T>()).take(LINES) {
        #[cfg(target_arch = "x86_64")]
        #[allow(unsafe_code)]
        // SAFETY: every x86-64 processor has SSE, and a prefetch neither reads nor writes any value.
        unsafe {
            std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(
                std::ptr::from_ref(value).cast(),
            );
        }
    }
}
