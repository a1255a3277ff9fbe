//! The loops over pairs of events, which read the cascades where they lie.

use netrate_core::{Cascade, Cascades, Kernel, NodeId};
use pulp::Simd;

use super::curves::{Curve, with_curve};
use super::lanes::{Lanes, WIDTH};
use super::{InstructionSet, Slots, vectorised};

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

/// One sum for each target of a group, on one cache line.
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
    pub(crate) cascade: Cascade<'a>,
    /// By lane, the time of the target's infection, or −∞ if it is not in the cascade.
    pub(crate) times: [f64; WIDTH],
}

/// Whether the overlap already leaves out the exposure up to the target's infection, `s(t_i − t_j)`.
///
/// That takes a whole vector of evaluations for each event, which pays only for a polynomial. For other kernels
/// the first pricing sums it, eight events to a vector.
pub(crate) fn is_overlap_net(kernel: Kernel) -> bool {
    with_curve!(kernel, |curve| curve.is_polynomial())
}

impl InstructionSet {
    /// Adds `s(end − t_j)` to the sums of every node of `visits`, in the lanes of the targets that are there, and
    /// takes `s(t_i − t_j)` off if [`is_overlap_net`]. `sums` is by slot, and grows as needed.
    pub(crate) fn overlap(
        self,
        kernel: Kernel,
        visits: &[Visit<'_>],
        slots: &mut Slots,
        sums: &mut Vec<Sums>,
    ) {
        with_curve!(kernel, |curve| vectorised!(self, |simd| overlap(simd, curve, visits, slots, sums)));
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

    /// Replaces each of `delays` by its hazard, and returns the sum of their exposures. They fill whole lanes.
    pub(crate) fn hazards(self, kernel: Kernel, delays: &mut [f64]) -> f64 {
        with_curve!(kernel, |curve| vectorised!(self, |simd| hazards(simd, curve, delays)))
    }
}

/// How many cascades before its turn each one is fetched.
const AHEAD: usize = 2;

/// Evaluates `$body` on runs of up to [`WIDTH`] events. Its copy for full runs is unrolled.
macro_rules! for_runs {
    ($all_nodes:expr, $all_times:expr, |$nodes:ident, $times:ident| $body:block) => {
        let ((runs, rest), (run_times, rest_times)) = ($all_nodes.as_chunks::<WIDTH>(), $all_times.as_chunks());
        for ($nodes, &$times) in runs.iter().zip(run_times) $body
        if let Some(last) = rest_times.len().checked_sub(1) {
            let ($nodes, mut $times) = (rest, [0.0; WIDTH]);
            for lane in 0..WIDTH {
                $times[lane] = rest_times[lane.min(last)];
            }
            $body
        }
    };
}

#[inline(always)]
fn overlap<S: Simd>(
    simd: S,
    curve: impl Curve,
    visits: &[Visit<'_>],
    slots: &mut Slots,
    sums: &mut Vec<Sums>,
) {
    for (index, &Visit { cascade, times: infections }) in visits.iter().enumerate() {
        if let Some(next) = visits.get(index + AHEAD) {
            prefetch(next.cascade.nodes);
            prefetch(next.cascade.times);
        }
        sums.resize(sums.len().max(slots.len() + cascade.nodes.len()), Sums::default());
        let (sums, mut slot_of) = (sums.as_mut_slice(), slots.assigner());
        let infections = Lanes::new(simd, infections);
        let is_in = infections.gate(f64::NEG_INFINITY, infections.like(1.0));
        if curve.is_polynomial() {
            // A target that is absent is at risk until the end, and the two terms cancel exactly.
            let end = is_in.like(cascade.end);
            let until = is_in.if_above(is_in.like(0.0), infections, end);
            let rest = end - until;
            for (&node, &time) in cascade.nodes.iter().zip(cascade.times) {
                let window = is_in.like(cascade.end - time);
                sums[slot_of(node)].add(if curve.is_flat() {
                    window.min(rest)
                } else {
                    curve.exposure(window) - curve.exposure((until - time).max(is_in.like(0.0)))
                });
            }
        } else {
            for_runs!(cascade.nodes, cascade.times, |nodes, times| {
                let window = is_in.like(cascade.end) - is_in.with(times);
                let exposures = window.gate(0.0, curve.exposure(window)).values;
                for (&node, &exposure) in nodes.iter().zip(&exposures) {
                    sums[slot_of(node)].add(is_in * exposure);
                }
            });
        }
    }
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
        for_runs!(all_nodes, all_times, |nodes, times| {
            let delay = Lanes::splat(simd, place.time) - Lanes::new(simd, times);
            let (scores, exposures) = ((curve.hazard(delay) * weight).values, curve.exposure(delay).values);
            for (node, (&score, &exposure)) in nodes.iter().zip(scores.iter().zip(&exposures)) {
                for (sum, term) in tallies[node.index()].iter_mut().zip([score, exposure]) {
                    *sum += term;
                }
            }
        });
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

/// Starts to fetch the beginning of `values`. Prefixes are too short and too scattered for the processor to
/// foresee, and waiting for them would take most of a pricing pass.
#[inline(always)]
fn prefetch<T>(values: &[T]) {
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
