//! Delays in narrow bins, so that any kernel is a table.

use netrate_core::Kernel;

/// A bin is a 32nd of an octave. They span 44 octaves up to the longest delay, and the first is for no delay.
const BITS: u32 = 5;
pub(crate) const BINS: usize = (44 << BITS) + 8;
/// The leading bits of a number are its bin, but for this offset.
const OFFSET: i64 = (1.0_f64.to_bits() >> (52 - BITS)) as i64 + 8 - BINS as i64;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Bins {
    /// One over the unit. That is a little above the longest delay, so no round delay lies on a bin's edge.
    pace: f64,
}

/// A kernel within one bin, where its hazard is taken as constant.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Piece {
    /// The delay in the middle of the bin.
    pub delay: f64,
    pub hazard: f64,
    /// The exposure at that delay.
    pub exposure: f64,
}

impl Bins {
    pub(crate) fn up_to(longest: f64) -> Self {
        Self { pace: 0.987_654_321 / longest }
    }

    #[inline(always)]
    pub(crate) fn of(self, delay: f64) -> u16 {
        let bits = (delay * self.pace).to_bits() as i64;
        ((bits >> (52 - BITS)) - OFFSET).min(BINS as i64 - 1).max(i64::from(bits > 0)) as u16
    }

    /// `kernel` in each bin. Those below the `shortest` delay that matters are left at zero.
    pub(crate) fn tabulate(self, kernel: Kernel, shortest: u16) -> Vec<Piece> {
        let edge = |bin: usize| {
            let delay = f64::from_bits(((bin as i64 + OFFSET) as u64) << (52 - BITS)) / self.pace;
            (delay, kernel.exposure(delay))
        };
        let first = usize::from(shortest.max(1));
        let (mut pieces, mut low) = (vec![Piece::default(); BINS], edge(first));
        for (bin, piece) in pieces.iter_mut().enumerate().skip(first) {
            let high = edge(bin + 1);
            *piece = Piece {
                delay: (low.0 + high.0) / 2.0,
                hazard: ((high.1 - low.1) / (high.0 - low.0)).max(0.0),
                exposure: (low.1 + high.1) / 2.0,
            };
            low = high;
        }
        pieces
    }
}
