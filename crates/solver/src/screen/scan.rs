//! Bounds on the ratios of all nodes, from the [`Grid`].
//!
//! Every rounding raises a score or lowers an exposure, so no candidate with a ratio above 1 is missed.

use std::cmp::Reverse;

use netrate_core::NodeId;

use super::{Candidate, Cause, Grid, Screen, closest_companion};
use crate::simd::{Line, NO_EXPOSURE, Place, Quantity, RUN, Shape};
use crate::target::Target;

/// So many cells take the time of one visit of [`Pricing`](super::Pricing).
const CELLS_PER_VISIT: usize = 32;
/// What a pass costs besides its lines, in lines.
const OVERHEAD: usize = 6;
/// The nodes whose sums are in the fastest cache at once.
const TILE: usize = 2048;
/// So many runs with the highest peaks are reported first. The limit then rises above most others.
const LEADERS: usize = 64;
/// So many ratios are compared with the limit at once.
const FEW: usize = 8;
/// The clock is fine enough for a row that comes this many ticks after its cascade's start.
const FINE: u16 = 256;

#[derive(Debug)]
pub(crate) struct Scan<'a> {
    grid: &'a Grid,
    /// By kernel and then by node, lower bounds in the unit of the kernel's shape.
    exposures: Vec<Vec<f32>>,
    /// By kernel and then by node, upper bounds.
    ratios: Vec<Vec<f32>>,
    /// By kernel, the largest of each run of those.
    peaks: Vec<Vec<f32>>,
    cost: usize,
    infections: Infections<'a>,
}

impl<'a> Scan<'a> {
    pub(crate) fn new(grid: &'a Grid) -> Self {
        let (exposures, ratios) = (grid.full_exposures.clone(), grid.full_exposures.clone());
        let peaks = ratios.iter().map(|all| vec![0.0; all.len() / RUN]).collect();
        Self { grid, exposures, ratios, peaks, cost: 0, infections: Infections::default() }
    }

    /// What a pass over `target` would cost, in visits to an event.
    pub(crate) fn estimate(&self, target: &Target<'_>) -> usize {
        let line = target.problem.cascades.names().len().div_ceil(CELLS_PER_VISIT);
        let row = |place: &Place| self.grid.line(place.cascade).map_or(place.reach as usize, |_| line);
        self.grid.shapes.len() * (OVERHEAD * line + target.rows().iter().map(row).sum::<usize>())
    }

    /// Whether the clock is fine enough for most rows of `target`. It is not if windows are far longer than delays.
    pub(crate) fn resolves(&self, target: &Target<'_>) -> bool {
        let since_start =
            |place: &Place| place.time - target.problem.cascades.get(place.cascade as usize).start();
        let fine = target.rows().iter().filter(|place| self.grid.clock.ticks(since_start(place)) >= FINE);
        2 * fine.count() > target.rows
    }

    /// Bounds the exposures of `target`.
    pub(crate) fn load(&mut self, target: &Target<'_>) {
        self.cost = self.estimate(target);
        self.infections.load(self.grid, target, target.places.iter().map(|&place| (place, 1.0)));
        // Each addition in single precision may round the wrong way.
        let kept = 1.0 - f32::EPSILON * (target.places.len() + 4) as f32;
        for (kernel, exposures) in self.exposures.iter_mut().enumerate() {
            let (shape, full) = (self.grid.shapes[kernel], &self.grid.full_exposures[kernel]);
            for (first, sums) in (0..).step_by(TILE).zip(exposures.chunks_mut(TILE)) {
                sums.iter_mut().zip(&full[first..]).for_each(|(sum, full)| *sum = kept * full);
                target.problem.simd.add_lines(shape, Quantity::Exposure, &self.infections.lines, first, sums);
            }
            self.infections.add_others(self.grid, target, shape, Quantity::Exposure, exposures);
        }
    }

    /// Sets `candidates` to the bounds of the last pricing, for the sources that may have a score.
    pub(crate) fn list(&self, target: &Target<'_>, candidates: &mut Vec<Candidate>) {
        candidates.clear();
        for (kernel, (ratios, exposures)) in self.ratios.iter().zip(&self.exposures).enumerate() {
            for ((source, &ratio), exposure) in (0..).map(NodeId).zip(ratios).zip(exposures) {
                if ratio > 0.0 && source != target.node && target.allowed.contains(source) {
                    let exposure =
                        f64::from(exposure.max(NO_EXPOSURE)) * self.grid.shapes[kernel].exposure_unit;
                    candidates.push(Candidate {
                        source,
                        kernel,
                        exposure,
                        score: f64::from(ratio.min(f32::MAX)) * exposure,
                    });
                }
            }
        }
    }
}

/// Some of the target's infections, each with a weight.
#[derive(Debug, Default)]
struct Infections<'a> {
    /// Those in the cascades that have a line.
    lines: Vec<Line<'a>>,
    others: Vec<(Place, f64)>,
    /// Room for the terms of one of those.
    terms: Vec<u16>,
}

impl<'a> Infections<'a> {
    fn load(&mut self, grid: &'a Grid, target: &Target<'_>, places: impl Iterator<Item = (Place, f64)>) {
        self.lines.clear();
        self.others.clear();
        for (place, weight) in places {
            let own = grid.clock.ticks(target.problem.ends[place.cascade as usize] - place.time);
            match grid.line(place.cascade) {
                Some(cells) => self.lines.push(Line { cells, own, weight }),
                None => self.others.push((place, weight)),
            }
        }
    }

    /// Adds the cascades without a line to the `sums` of their nodes, event by event.
    fn add_others(
        &mut self,
        grid: &Grid,
        target: &Target<'_>,
        shape: Shape,
        quantity: Quantity,
        sums: &mut [f32],
    ) {
        for &(place, weight) in &self.others {
            let cascade = target.problem.cascades.get(place.cascade as usize);
            let count = if quantity == Quantity::Score { place.reach as usize } else { cascade.times.len() };
            let ticks = |time: &f64| grid.clock.ticks(cascade.end - time);
            self.terms.clear();
            self.terms.extend(cascade.times[..count].iter().map(ticks));
            let step = shape.terms(quantity, &mut self.terms, ticks(&place.time), weight);
            for (node, &term) in cascade.nodes.iter().zip(&self.terms) {
                sums[node.index()] += step * f32::from(term);
            }
        }
    }
}

impl Screen for Scan<'_> {
    fn guess(&self, target: &Target<'_>, row: usize) -> Option<Cause> {
        closest_companion(target, row, |(source, kernel)| {
            let units =
                self.grid.full_exposures[kernel][source.index()] - self.exposures[kernel][source.index()];
            f64::from(units) * self.grid.shapes[kernel].exposure_unit
        })
    }

    fn price(&mut self, target: &Target<'_>, weights: &[f64]) {
        let raised = 1.0 + f64::from(f32::EPSILON) * (target.rows + 4) as f64;
        let rows = target.rows().iter().zip(weights).map(|(&place, weight)| (place, raised * weight));
        self.infections.load(self.grid, target, rows);
        let simd = target.problem.simd;
        for (kernel, (ratios, peaks)) in self.ratios.iter_mut().zip(&mut self.peaks).enumerate() {
            let shape = self.grid.shapes[kernel];
            let has_others = !self.infections.others.is_empty();
            if has_others {
                ratios.fill(0.0);
                self.infections.add_others(self.grid, target, shape, Quantity::Score, ratios);
            }
            for (first, sums) in (0..).step_by(TILE).zip(ratios.chunks_mut(TILE)) {
                // Clearing a tile just before its turn spares a trip to the slower caches.
                if !has_others {
                    sums.fill(0.0);
                }
                simd.add_lines(shape, Quantity::Score, &self.infections.lines, first, sums);
                simd.divide(sums, &self.exposures[kernel][first..], &mut peaks[first / RUN..]);
            }
        }
    }

    fn cost(&self, _: &Target<'_>) -> usize {
        self.cost
    }

    fn suspects(&self, target: &Target<'_>, mut limit: f64, mut report: impl FnMut(Cause, f64) -> f64) {
        for (kernel, (ratios, peaks)) in self.ratios.iter().zip(&self.peaks).enumerate() {
            let runs = (0..).step_by(RUN).zip(peaks.iter().copied());
            let mut runs: Vec<_> = runs.filter(|&(_, peak)| f64::from(peak) > limit).collect();
            if runs.len() > LEADERS {
                runs.select_nth_unstable_by_key(LEADERS, |&(_, peak)| Reverse(peak.to_bits()));
            }
            for (first, peak) in runs {
                if f64::from(peak) <= limit {
                    continue;
                }
                let floor = (limit as f32).next_down();
                for (first, ratios) in
                    (first as u32..).step_by(FEW).zip(ratios[first..][..RUN].as_chunks::<FEW>().0)
                {
                    if !ratios.iter().fold(false, |any, &ratio| any | (ratio > floor)) {
                        continue;
                    }
                    for (source, ratio) in (first..).map(NodeId).zip(ratios.map(f64::from)) {
                        if ratio > limit && source != target.node && target.allowed.contains(source) {
                            limit = report((source, kernel), ratio);
                        }
                    }
                }
            }
        }
    }
}
