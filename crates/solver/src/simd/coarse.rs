//! Upper bounds on overlaps and scores in 16-bit integers, of which a register holds four times as many.
//!
//! An event is known by the ticks that are left of its cascade's window, rounded up. An absent node has none.

use netrate_core::Kernel;

use super::{InstructionSet, prefetch, vectorised};

/// The ticks of the longest window. Twice as many still fit.
const TICKS: f64 = 32_000.0;
/// No term is above this, so the terms of [`BATCH`] lines can be summed in 16 bits.
const MAX_TERM: u16 = 4095;
const BATCH: usize = 16;
/// The range of a score's unit, and what stands for an exposure of zero. A bound that meets the upper end or that
/// exposure is far above any limit.
const UNITS: (f64, f64) = (1e-15, 1e30);
pub(crate) const NO_EXPOSURE: f32 = 1e-30;
/// The nodes whose totals are in registers at once.
pub(crate) const RUN: usize = 128;

/// Turns time into ticks.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Clock {
    ticks_per_time: f64,
}

impl Clock {
    pub(crate) fn new(longest_window: f64) -> Option<Self> {
        let ticks_per_time = TICKS / longest_window;
        ticks_per_time.is_normal().then_some(Self { ticks_per_time })
    }

    /// The least number of ticks that is more than `time`.
    #[inline(always)]
    pub(crate) fn ticks(self, time: f64) -> u16 {
        // Adding 2⁵² rounds to a whole number and leaves it in the low bits, which is much quicker than a cast.
        (time * self.ticks_per_time + 0.500_001 + (1_u64 << 52) as f64).to_bits() as u16
    }
}

/// A cascade that holds the target.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Line<'a> {
    /// The ticks of the sources.
    pub(crate) cells: &'a [u16],
    /// The ticks of the target.
    pub(crate) own: u16,
    pub(crate) weight: f64,
}

/// What is summed over the lines.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Quantity {
    /// `s(t_i − t_j) − s(end − t_j)`, rounded down: what the target's infection takes from the full exposure.
    Exposure,
    /// `w h(t_i − t_j)`, rounded up.
    Score,
}

/// A kernel in ticks.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Shape {
    form: Form,
    /// The unit of both quantities' sums.
    pub(crate) exposure_unit: f64,
    /// The hazard at which a score's term equals its weight.
    hazard_unit: f64,
}

#[derive(Debug, Clone, Copy)]
enum Form {
    Linear,
    Quadratic,
}

/// Evaluates `$body` with `$term` bound to the function of a cell, the target's ticks and a weight that gives the
/// size of `$quantity`.
macro_rules! with_term {
    ($shape:expr, $quantity:expr, |$term:ident| $body:expr) => {
        match ($shape.form, $quantity) {
            (Form::Linear, Quantity::Exposure) => with_term!($term = linear_overlap => $body),
            (Form::Linear, Quantity::Score) => with_term!($term = linear_score => $body),
            (Form::Quadratic, Quantity::Exposure) => with_term!($term = quadratic_overlap => $body),
            (Form::Quadratic, Quantity::Score) => with_term!($term = quadratic_score => $body),
        }
    };
    ($term:ident = $value:expr => $body:expr) => {{
        let $term = $value;
        $body
    }};
}

/// In units of 8 ticks.
#[inline(always)]
fn linear_overlap(cell: u16, own: u16, _: u16) -> u16 {
    (cell.min(own) + 7) >> 3
}

#[inline(always)]
fn linear_score(cell: u16, own: u16, weight: u16) -> u16 {
    if cell as i16 >= own as i16 { weight } else { 0 }
}

/// `(r² − d²) / 2 = (r − d)(r + d) / 2`, in units of 2¹⁷ square ticks.
#[inline(always)]
fn quadratic_overlap(cell: u16, own: u16, _: u16) -> u16 {
    (high_product(cell.min(own), cell + cell.saturating_sub(own)) >> 2) + cell.min(1)
}

/// For a hazard in units of 2¹⁵ ticks.
#[inline(always)]
fn quadratic_score(cell: u16, own: u16, weight: u16) -> u16 {
    let delay = cell.saturating_sub(own - 1);
    high_product(delay, 2 * weight) + delay.min(1)
}

#[inline(always)]
fn high_product(a: u16, b: u16) -> u16 {
    ((u32::from(a) * u32::from(b)) >> 16) as u16
}

impl Shape {
    /// The shape of `kernel`, if it has one whose units are within range.
    pub(crate) fn new(kernel: Kernel, clock: Clock) -> Option<Self> {
        let tick = 1.0 / clock.ticks_per_time;
        let (form, exposure_unit, hazard_unit) = match kernel {
            Kernel::Exponential => (Form::Linear, 8.0 * tick, 1.0),
            Kernel::Rayleigh => (Form::Quadratic, 131_072.0 * tick * tick, 32_768.0 * tick),
            _ => return None,
        };
        exposure_unit.is_normal().then_some(Self { form, exposure_unit, hazard_unit })
    }

    /// What a term of 1 adds to a sum, if the `heaviest` line has the weight [`MAX_TERM`].
    fn step(self, quantity: Quantity, heaviest: f64) -> f32 {
        let step = heaviest * self.hazard_unit / self.exposure_unit / f64::from(MAX_TERM - 1);
        if quantity == Quantity::Score { step.clamp(UNITS.0, UNITS.1) as f32 } else { -1.0 }
    }

    /// Turns the ticks in `cells` into the terms of a line that is alone in its batch, and returns what 1 stands for.
    pub(crate) fn terms(self, quantity: Quantity, cells: &mut [u16], own: u16, weight: f64) -> f32 {
        with_term!(self, quantity, |term| cells
            .iter_mut()
            .for_each(|cell| *cell = term(*cell, own, MAX_TERM)));
        self.step(quantity, weight)
    }
}

impl InstructionSet {
    /// Adds `quantity` to the `sums` of the nodes from `first` on. The cells of `lines` are by node, in whole [`RUN`]s.
    pub(crate) fn add_lines(
        self,
        shape: Shape,
        quantity: Quantity,
        lines: &[Line<'_>],
        first: usize,
        sums: &mut [f32],
    ) {
        let step = |heaviest: f64| shape.step(quantity, heaviest);
        with_term!(shape, quantity, |term| vectorised!(self, |_simd| add_lines(
            term, step, lines, first, sums
        )));
    }

    /// Divides the `scores` by the `exposures`, and sets each of `peaks` to the largest quotient of a [`RUN`].
    pub(crate) fn divide(self, scores: &mut [f32], exposures: &[f32], peaks: &mut [f32]) {
        vectorised!(self, |_simd| {
            let runs = scores.as_chunks_mut::<RUN>().0.iter_mut().zip(exposures.as_chunks::<RUN>().0);
            for ((scores, exposures), peak) in runs.zip(peaks) {
                // Numbers that are not negative are in the order of their bits.
                let mut highest = 0;
                for (score, &exposure) in scores.iter_mut().zip(exposures) {
                    *score /= if exposure > NO_EXPOSURE { exposure } else { NO_EXPOSURE };
                    highest = highest.max(score.to_bits());
                }
                *peak = f32::from_bits(highest);
            }
        });
    }
}

#[inline(always)]
fn add_lines(
    term: impl Fn(u16, u16, u16) -> u16,
    step: impl Fn(f64) -> f32,
    lines: &[Line<'_>],
    first: usize,
    sums: &mut [f32],
) {
    let count = sums.len();
    for (index, batch) in lines.chunks(BATCH).enumerate() {
        let heaviest = batch.iter().map(|line| line.weight).fold(0.0, f64::max);
        let (step, scale) = (step(heaviest), f64::from(MAX_TERM - 1) / heaviest);
        // The lines are too short for the processor to foresee, so the next batch is fetched along the way.
        let mut parts = [(&[][..], &[][..], 0, 0); BATCH];
        for (turn, (part, line)) in parts.iter_mut().zip(batch).enumerate() {
            let next = lines.get((index + 1) * BATCH + turn).unwrap_or(line);
            let [cells, next] = [line, next].map(|line| line.cells[first..][..count].as_chunks::<RUN>().0);
            *part = (cells, next, line.own, (line.weight * scale) as u16 + 1);
        }
        for (run, sums) in sums.as_chunks_mut::<RUN>().0.iter_mut().enumerate() {
            let mut totals = [0_u16; RUN];
            for &(cells, next, own, weight) in &parts[..batch.len()] {
                prefetch(&next[run]);
                for lane in 0..RUN {
                    totals[lane] += term(cells[run][lane], own, weight);
                }
            }
            for lane in 0..RUN {
                sums[lane] += step * f32::from(totals[lane]);
            }
        }
    }
}
