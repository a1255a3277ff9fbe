//! The loops that evaluate a kernel for many pairs of events.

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
    /// Adds events at `times` to the hazards and the exposures of up to [`WIDTH`] crowds `now`. `membership` gives
    /// an event's part in each, by its position.
    pub(crate) fn add_crowds<'a>(
        self,
        kernel: Kernel,
        now: f64,
        times: &[f64],
        membership: impl Fn(usize) -> &'a Sums,
        sums: &mut [Sums; 2],
    ) {
        with_curve!(kernel, |curve| vectorised!(self, |simd| add_crowds(
            simd, curve, now, times, membership, sums
        )));
    }

    /// As [`hazards`](Self::hazards), for delays above zero, but adds each one's exposure to the sum at its slot.
    pub(crate) fn hazards_and_exposures(
        self,
        kernel: Kernel,
        delays: &mut [f64],
        slots: &[u32],
        sums: &mut [f64],
    ) {
        with_curve!(kernel, |curve| vectorised!(self, |simd| hazards_and_exposures(
            simd, curve, delays, slots, sums
        )));
    }

    /// Replaces each of `delays` by its hazard, and returns the sum of their exposures. They fill whole lanes.
    pub(crate) fn hazards(self, kernel: Kernel, delays: &mut [f64]) -> f64 {
        with_curve!(kernel, |curve| vectorised!(self, |simd| hazards(simd, curve, delays)))
    }
}

#[inline(always)]
fn add_crowds<'a, S: Simd>(
    simd: S,
    curve: impl Curve,
    now: f64,
    times: &[f64],
    membership: impl Fn(usize) -> &'a Sums,
    sums: &mut [Sums; 2],
) {
    let now = Lanes::splat(simd, now);
    let (mut hazard, mut exposure) = (now.with(sums[0].0), now.with(sums[1].0));
    for (first, times) in (0..).step_by(WIDTH).zip(times.chunks(WIDTH)) {
        let padded = |_| std::array::from_fn(|lane| times[lane.min(times.len() - 1)]);
        let delays = now - now.with(times.try_into().unwrap_or_else(padded));
        let (hazards, exposures) = (curve.hazard(delays).values, curve.exposure(delays).values);
        for lane in 0..times.len() {
            let membership = now.with(membership(first + lane).0);
            hazard = hazard + membership * hazards[lane];
            exposure = exposure + membership * exposures[lane];
        }
    }
    *sums = [Sums(hazard.values), Sums(exposure.values)];
}

#[inline(always)]
fn hazards_and_exposures<S: Simd>(
    simd: S,
    curve: impl Curve,
    delays: &mut [f64],
    slots: &[u32],
    sums: &mut [f64],
) {
    /// The delays that are evaluated in one go. Between additions the processor would overlap too few of them.
    const RUN: usize = 16 * WIDTH;
    let mut exposures = [0.0; RUN];
    for (delays, slots) in delays.chunks_mut(RUN).zip(slots.chunks(RUN)) {
        for (chunk, exposure) in delays.as_chunks_mut().0.iter_mut().zip(exposures.as_chunks_mut().0) {
            let delay = Lanes::new(simd, *chunk);
            (*chunk, *exposure) = (curve.hazard(delay).values, curve.exposure(delay).values);
        }
        for (&slot, exposure) in slots.iter().zip(&exposures) {
            sums[slot as usize] += exposure;
        }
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
