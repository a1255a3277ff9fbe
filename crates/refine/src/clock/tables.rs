//! The kernels as tables over delays, both for exact ones and for those that are known to within ticks.

use netrate_core::Kernel;

use crate::bins::{BINS, Bins, Piece};

/// A kernel over all the delays that two events can have, given the gap between their recorded times.
#[derive(Clone, Copy, Default)]
pub(super) struct Blurred {
    /// The mean hazard, and how it changes with the delay.
    pub hazard: f64,
    pub slope: f64,
    /// The highest hazard less the lowest.
    pub spread: f64,
}

pub(super) struct Tables {
    bins: Bins,
    /// By kernel and then by bin.
    pieces: Vec<Piece>,
    blurred: Vec<Blurred>,
}

impl Tables {
    /// For cascades whose `longest` window was recorded on a clock with this `tick`.
    pub(super) fn new(kernels: &[Kernel], longest: f64, tick: f64) -> Self {
        let bins = Bins::up_to(longest + 2.0 * tick);
        let pieces: Vec<Piece> = kernels.iter().flat_map(|&kernel| bins.tabulate(kernel, 1)).collect();
        let blur = |pieces: &[Piece], gap: f64| {
            let bin = |ticks: f64| usize::from(bins.of(gap + ticks * tick));
            // These three delays have the mean and the variance of all.
            let [early, middle, late] = [-0.5, 0.0, 0.5].map(|ticks| pieces[bin(ticks)].hazard);
            let hazards = pieces[bin(-1.0).max(1)..=bin(1.0)].iter().map(|piece| piece.hazard);
            Blurred {
                hazard: (early + middle + late) / 3.0,
                slope: (late - early) / tick,
                spread: hazards.clone().fold(0.0, f64::max) - hazards.fold(f64::INFINITY, f64::min),
            }
        };
        let blurred = pieces.chunks(BINS).flat_map(|pieces| {
            let gaps = pieces.iter().map(|piece| piece.delay);
            gaps.map(move |gap| if gap < tick / 2.0 { Blurred::default() } else { blur(pieces, gap) })
        });
        Self { bins, blurred: blurred.collect(), pieces }
    }

    /// The hazard and the exposure of the kernel at an index.
    #[inline(always)]
    pub(super) fn at(&self, kernel: usize, delay: f64) -> (f64, f64) {
        let piece = &self.pieces[kernel * BINS + usize::from(self.bins.of(delay))];
        (piece.hazard, piece.exposure + piece.hazard * (delay - piece.delay))
    }

    /// The kernel at an index, between events that were recorded a `gap` of at least one tick apart.
    #[inline(always)]
    pub(super) fn across(&self, kernel: usize, gap: f64) -> Blurred {
        self.blurred[kernel * BINS + usize::from(self.bins.of(gap))]
    }
}
