//! The delays along edges, against the fitted kernels.
//!
//! Each infection is shared among its possible parents in proportion to their hazards, and counted at their
//! delays. An edge of rate `a` expects `a · (s(to) − s(from))` infections in a bin, for as long as its target is
//! at risk. So the two sides allow alike for the end of observation and for competing parents.

use netrate_core::{Cascade, Cascades, Monitor, Result};

use crate::comparison::{Bin, Check};
use crate::hazards::{Hazards, Link, Positions, dot};

/// The grid reaches this many powers of ten below the longest window. Its first bin takes all shorter delays.
const DECADES: usize = 10;
const BINS_PER_DECADE: usize = 40;
/// The chart leaves out this share at either end, and has at most so many bins.
const TAIL: f64 = 0.005;
const MOST_SHOWN: usize = 24;
/// The two totals need not be equal, so their gap is a Brownian motion. It stays within this 99 times in 100.
const BROWNIAN_99: f64 = 2.81;

pub(crate) fn check(hazards: &Hazards<'_>, cascades: &Cascades, monitor: &dyn Monitor) -> Result<Check> {
    let (mut tally, mut positions) =
        (Tally::new(hazards, cascades.longest_window()), Positions::new(hazards));
    for cascade in cascades.iter() {
        monitor.step(1)?;
        positions.within(cascade, |positions| {
            tally.observe(cascade, positions);
            tally.expect(cascade, positions);
        });
    }
    let bins = tally.finish();
    Ok(Check::new(&bins, BROWNIAN_99, shown(&bins)))
}

struct Tally<'a> {
    hazards: &'a Hazards<'a>,
    bins: Vec<Bin>,
    /// By bin and then by kernel, the sum of the rates whose time at risk ended in the bin.
    ended: Vec<Vec<f64>>,
}

impl<'a> Tally<'a> {
    fn new(hazards: &'a Hazards<'a>, longest: f64) -> Self {
        let bound =
            |index: usize| longest * libm::exp10(index as f64 / BINS_PER_DECADE as f64 - DECADES as f64);
        let bins: Vec<_> =
            (0..DECADES * BINS_PER_DECADE).map(|index| Bin::empty(bound(index), bound(index + 1))).collect();
        Self { hazards, ended: vec![vec![0.0; hazards.kernels.len()]; bins.len()], bins }
    }

    fn bin_of(&self, delay: f64) -> usize {
        self.bins[1..].partition_point(|bin| bin.from <= delay)
    }

    /// The exposure of a kernel up to the start of a bin.
    fn exposure_before(&self, kernel: usize, bin: usize) -> f64 {
        if bin == 0 { 0.0 } else { self.hazards.kernels[kernel].exposure(self.bins[bin].from) }
    }

    fn observe(&mut self, cascade: Cascade<'_>, positions: &[Option<usize>]) {
        let Hazards { dynamics, kernels, incoming, .. } = self.hazards;
        for (&node, &time) in cascade.nodes.iter().zip(cascade.times) {
            let parent = |link: &Link| {
                let earlier = Some(cascade.times[positions[link.node.index()]?])
                    .filter(|&at| link.span.contains(at))?;
                let delay = time - earlier;
                Some((delay, link.rate * kernels[link.kernel].hazard(delay))).filter(|parent| parent.1 > 0.0)
            };
            let parents: Vec<(f64, f64)> = incoming[node.index()].iter().filter_map(parent).collect();
            let common = dot(dynamics.common_rates(node), &dynamics.columns().common_hazards(cascade, time));
            let total = common + parents.iter().map(|(_, hazard)| hazard).sum::<f64>();
            for (delay, hazard) in parents {
                let bin = self.bin_of(delay);
                self.bins[bin].observed += hazard / total;
            }
        }
    }

    /// Adds each edge's exposure in the bin where its risk ends. [`finish`](Self::finish) adds the earlier bins.
    fn expect(&mut self, cascade: Cascade<'_>, positions: &[Option<usize>]) {
        let hazards = self.hazards;
        for (node, time) in cascade.nodes.iter().zip(cascade.times) {
            for &Link { node: target, kernel, rate, span } in &hazards.outgoing[node.index()] {
                let at_risk =
                    positions[target.index()].map_or(cascade.end, |event| cascade.times[event]) - time;
                if at_risk > 0.0 && span.contains(*time) {
                    let bin = self.bin_of(at_risk);
                    let exposure =
                        hazards.kernels[kernel].exposure(at_risk) - self.exposure_before(kernel, bin);
                    self.bins[bin].expected += rate * exposure;
                    self.ended[bin][kernel] += rate;
                }
            }
        }
    }

    fn finish(mut self) -> Vec<Bin> {
        for kernel in 0..self.hazards.kernels.len() {
            let mut outlasting = 0.0;
            for bin in (0..self.bins.len() - 1).rev() {
                outlasting += self.ended[bin + 1][kernel];
                let exposure = self.exposure_before(kernel, bin + 1) - self.exposure_before(kernel, bin);
                self.bins[bin].expected += outlasting * exposure;
            }
        }
        self.bins
    }
}

/// Bins of equal width, without the thin tails.
fn shown(bins: &[Bin]) -> Vec<Bin> {
    let mass = |bin: &Bin| bin.observed + bin.expected;
    let tail = TAIL * mass(&Bin::join(bins));
    let beyond_tail = || {
        let mut sum = 0.0;
        move |bin: &Bin| {
            sum += mass(bin);
            sum > tail
        }
    };
    let (Some(first), Some(last)) =
        (bins.iter().position(beyond_tail()), bins.iter().rposition(beyond_tail()))
    else {
        return Vec::new();
    };
    let width = (last + 1 - first).div_ceil(MOST_SHOWN);
    let kept = bins[..=last].rchunks_exact(width).take((last + 1 - first).div_ceil(width));
    kept.rev().map(Bin::join).collect()
}
