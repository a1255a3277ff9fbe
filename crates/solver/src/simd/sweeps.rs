//! The loops over pairs of events, which read the cascades where they lie.

use netrate_core::{Cascade, Cascades, Kernel, NodeId};
use pulp::Simd;

use super::curves::{Curve, with_curve};
use super::lanes::{Lanes, WIDTH};
use super::{InstructionSet, Slots, Tails, vectorised};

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

impl Sums {
    #[inline(always)]
    fn add<S: Simd>(&mut self, terms: Lanes<S>) {
        self.0 = (terms.with(self.0) + terms).values;
    }
}

/// A cascade that holds some targets of a group.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Visit<'a> {
    pub(crate) index: usize,
    pub(crate) cascade: Cascade<'a>,
    /// By lane, the time of the target's infection, or [`ABSENT`](Self::ABSENT).
    pub(crate) times: [f64; WIDTH],
}

impl Visit<'_> {
    pub(crate) const ABSENT: f64 = f64::INFINITY;
}

/// Whether the exposure of `kernel` is cheap enough to evaluate for each target of a group and each event.
pub(crate) fn is_polynomial(kernel: Kernel) -> bool {
    with_curve!(kernel, |curve| curve.is_polynomial())
}

impl InstructionSet {
    /// Adds `s(end − t_j) − s(t_i − t_j)` to the sums of every node of `visits`, in the lanes of the targets that
    /// are there. The kernel [`is_polynomial`]. `sums` is by slot, and grows as needed.
    pub(crate) fn net_overlap(
        self,
        kernel: Kernel,
        visits: &[Visit<'_>],
        slots: &mut Slots,
        sums: &mut Vec<Sums>,
    ) {
        with_curve!(kernel, |curve| vectorised!(self, |simd| net_overlap(simd, curve, visits, slots, sums)));
    }

    /// As [`net_overlap`](Self::net_overlap) for any kernel, but adds only the stored `s(end − t_j)`.
    pub(crate) fn overlap(
        self,
        tails: &Tails,
        visits: &[Visit<'_>],
        slots: &mut Slots,
        sums: &mut Vec<Sums>,
    ) {
        vectorised!(self, |simd| overlap(simd, tails, visits, slots, sums));
    }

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
fn net_overlap<S: Simd>(
    simd: S,
    curve: impl Curve,
    visits: &[Visit<'_>],
    slots: &mut Slots,
    sums: &mut Vec<Sums>,
) {
    for (turn, &Visit { cascade, times, .. }) in visits.iter().enumerate() {
        if let Some(next) = visits.get(turn + AHEAD) {
            prefetch(next.cascade.nodes);
            prefetch(next.cascade.times);
        }
        let (sums, mut slot_of) = (with_room(sums, slots, cascade), slots.assigner());
        // A target that is absent is at risk until the end, and the two terms cancel exactly.
        let end = Lanes::splat(simd, cascade.end);
        let until = end.with(times).min(end);
        for (&node, &time) in cascade.nodes.iter().zip(cascade.times) {
            let window = end.like(cascade.end - time);
            sums[slot_of(node)].add(if curve.is_flat() {
                window.min(end - until)
            } else {
                curve.exposure(window) - curve.exposure((until - time).max(end.like(0.0)))
            });
        }
    }
}

#[inline(always)]
fn overlap<S: Simd>(simd: S, tails: &Tails, visits: &[Visit<'_>], slots: &mut Slots, sums: &mut Vec<Sums>) {
    for (turn, &Visit { index, cascade, times }) in visits.iter().enumerate() {
        if let Some(next) = visits.get(turn + AHEAD) {
            prefetch(next.cascade.nodes);
            prefetch(tails.of(next.index));
        }
        let (sums, mut slot_of) = (with_room(sums, slots, cascade), slots.assigner());
        let is_in = Lanes::new(simd, times.map(|time| f64::from(time != Visit::ABSENT)));
        for (&node, &tail) in cascade.nodes.iter().zip(tails.of(index)) {
            sums[slot_of(node)].add(is_in * tail);
        }
    }
}

/// `sums`, with room for a new slot for each node of `cascade`.
#[inline(always)]
fn with_room<'a>(sums: &'a mut Vec<Sums>, slots: &Slots, cascade: Cascade<'_>) -> &'a mut [Sums] {
    sums.resize(sums.len().max(slots.len() + cascade.nodes.len()), Sums::default());
    sums
}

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
