//! The loops over pairs of events, which read the cascades where they lie.

use netrate_core::{Cascade, Cascades, Kernel};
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

/// One sum for each target of a group, on one cache line.
#[derive(Debug, Clone, Copy, Default)]
#[repr(align(64))]
pub(crate) struct Sums(pub(crate) [f64; WIDTH]);

/// One source's sums over the infections that it may have caused.
#[derive(Debug, Clone, Copy, Default)]
#[repr(C, align(16))]
pub(crate) struct Tally {
    /// `Σ w_c h(t_i − t_j)`.
    pub(crate) score: f64,
    /// `Σ s(t_i − t_j)`.
    pub(crate) exposure: f64,
}

impl InstructionSet {
    /// Adds `s(end − t_j)` times `factors` to the sums of every node of `cascade`, which have room for new ones.
    pub(crate) fn overlap(
        self,
        kernel: Kernel,
        cascade: Cascade<'_>,
        factors: [f64; WIDTH],
        slots: &mut Slots,
        sums: &mut [Sums],
    ) {
        with_curve!(kernel, |curve| {
            vectorised!(self, |simd| overlap(Lanes::new(simd, factors), curve, cascade, slots, sums))
        });
    }

    /// Adds `places`, each with its weight, to the tallies of their possible parents, which are by node.
    /// Exposures are added only if `EXPOSE`.
    pub(crate) fn price<const EXPOSE: bool>(
        self,
        kernel: Kernel,
        cascades: &Cascades,
        places: &[Place],
        weights: &[f64],
        tallies: &mut [Tally],
    ) {
        with_curve!(kernel, |curve| {
            vectorised!(self, |simd| price::<_, EXPOSE>(simd, curve, cascades, places, weights, tallies))
        });
    }

    /// Replaces each of `delays` by its hazard, and returns the sum of their exposures. They fill whole lanes.
    pub(crate) fn hazards(self, kernel: Kernel, delays: &mut [f64]) -> f64 {
        with_curve!(kernel, |curve| vectorised!(self, |simd| hazards(simd, curve, delays)))
    }
}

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
    factors: Lanes<S>,
    curve: impl Curve,
    cascade: Cascade<'_>,
    slots: &mut Slots,
    sums: &mut [Sums],
) {
    let mut slot_of = slots.assigner();
    for_runs!(cascade.nodes, cascade.times, |nodes, times| {
        let window = factors.like(cascade.end) - factors.with(times);
        let exposures = window.gate(0.0, curve.exposure(window)).values;
        for (&node, &exposure) in nodes.iter().zip(&exposures) {
            let Sums(sums) = &mut sums[slot_of(node)];
            *sums = (factors.with(*sums) + factors * exposure).values;
        }
    });
}

#[inline(always)]
fn price<S: Simd, const EXPOSE: bool>(
    simd: S,
    curve: impl Curve,
    cascades: &Cascades,
    places: &[Place],
    weights: &[f64],
    tallies: &mut [Tally],
) {
    let prefix = |place: &Place| {
        let (cascade, reach) = (cascades.get(place.cascade as usize), place.reach as usize);
        (&cascade.nodes[..reach], &cascade.times[..reach])
    };
    for (index, (place, &weight)) in places.iter().zip(weights).enumerate() {
        if let Some((nodes, times)) = places.get(index + 1).map(prefix) {
            prefetch(nodes);
            prefetch(times);
        }
        let (all_nodes, all_times) = prefix(place);
        for_runs!(all_nodes, all_times, |nodes, times| {
            let delay = Lanes::splat(simd, place.time) - Lanes::new(simd, times);
            let (scores, exposures) = ((curve.hazard(delay) * weight).values, curve.exposure(delay).values);
            for (node, (score, exposure)) in nodes.iter().zip(scores.iter().zip(&exposures)) {
                let tally = &mut tallies[node.index()];
                tally.score += score;
                if EXPOSE {
                    tally.exposure += exposure;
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
