//! Delays in narrow bins, so that any kernel is a table, and trying one takes no pass over the cascades.

use netrate_core::{Cascades, Kernel};

/// A bin is a 32nd of an octave. They span 44 octaves up to the longest window, and the first is for no delay.
const BITS: u32 = 5;
pub(super) const BINS: usize = (44 << BITS) + 8;
/// The leading bits of a number are its bin, but for this offset.
const OFFSET: u64 = (1.0_f64.to_bits() >> (52 - BITS)) + 8 - BINS as u64;

/// The bins of one set of cascades.
#[derive(Debug, Clone, Copy)]
pub(super) struct Bins {
    /// One over the unit. That is a little above the longest window, so no round delay lies on a bin's edge.
    pace: f64,
}

impl Bins {
    pub(super) fn new(cascades: &Cascades) -> Self {
        Self { pace: 0.987_654_321 / cascades.longest_window() }
    }

    #[inline]
    pub(super) fn of(self, delay: f64) -> u16 {
        let bin =
            ((delay * self.pace).to_bits() >> (52 - BITS)).saturating_sub(OFFSET).clamp(1, BINS as u64 - 1);
        if delay > 0.0 { bin as u16 } else { 0 }
    }

    /// The mean hazard and the mean exposure of `kernel` in each bin.
    pub(super) fn tabulate(self, kernel: Kernel) -> KernelTable {
        let edge = |bin: usize| f64::from_bits((bin as u64 + OFFSET) << (52 - BITS)) / self.pace;
        let (mut hazards, mut exposures) = (vec![0.0], vec![0.0]);
        let mut low = (edge(1), kernel.exposure(edge(1)));
        for bin in 1..BINS {
            let high = (edge(bin + 1), kernel.exposure(edge(bin + 1)));
            hazards.push(((high.1 - low.1) / (high.0 - low.0)).max(0.0));
            exposures.push((high.1 + low.1) / 2.0);
            low = high;
        }
        KernelTable { hazards, exposures }
    }
}

/// One kernel, by bin.
pub(super) struct KernelTable {
    hazards: Vec<f64>,
    exposures: Vec<f64>,
}

impl KernelTable {
    #[inline]
    pub(super) fn hazard(&self, bin: u16) -> f64 {
        self.hazards[usize::from(bin)]
    }

    pub(super) fn total_hazard(&self, delays: &[(u16, i32)]) -> f64 {
        delays.iter().map(|&(bin, count)| f64::from(count) * self.hazard(bin)).sum()
    }

    pub(super) fn total_exposure(&self, delays: &[(u16, i32)]) -> f64 {
        delays.iter().map(|&(bin, count)| f64::from(count) * self.exposures[usize::from(bin)]).sum()
    }
}

/// Bins with the number of delays in each.
pub(super) type Histogram = Vec<(u16, i32)>;

/// Adds up counts by bin. Whole numbers cancel exactly, however long the windows are.
pub(super) struct Counter {
    counts: Vec<i32>,
    touched: Vec<u16>,
}

impl Counter {
    pub(super) fn new() -> Self {
        Self { counts: vec![0; BINS], touched: Vec::new() }
    }

    #[inline]
    pub(super) fn add(&mut self, bin: u16, count: i32) {
        let sum = &mut self.counts[usize::from(bin)];
        if *sum == 0 {
            self.touched.push(bin);
        }
        *sum += count;
    }

    /// The sums so far and those of `more`. The counter is then empty.
    pub(super) fn take(&mut self, more: impl IntoIterator<Item = (u16, i32)>) -> Histogram {
        more.into_iter().for_each(|(bin, count)| self.add(bin, count));
        let sums =
            self.touched.drain(..).map(|bin| (bin, std::mem::take(&mut self.counts[usize::from(bin)])));
        sums.filter(|&(_, count)| count != 0).collect()
    }
}
