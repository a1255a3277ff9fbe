//! Bounds on the ratios of all nodes, from the [`Grid`].
//!
//! Every rounding raises a score or lowers an exposure, so no candidate with a ratio above 1 is missed.

use netrate_core::NodeId;

use super::{Cause, Grid, Screen, closest_companion};
use crate::simd::{Line, Place, Quantity};
use crate::target::Target;

/// So many cells take the time of one visit of [`Pricing`](super::Pricing).
const CELLS_PER_VISIT: usize = 32;
/// What a pass costs besides its lines, in lines.
const OVERHEAD: usize = 6;
/// The nodes whose sums are in the fastest cache at once.
const TILE: usize = 4096;

#[derive(Debug)]
pub(crate) struct Scan<'a> {
    grid: &'a Grid,
    /// By kernel and then by node, lower bounds in the unit of the kernel's shape.
    exposures: Vec<Vec<f32>>,
    /// Upper bounds, likewise.
    scores: Vec<Vec<f32>>,
    cost: usize,
    /// The target's infections in the cascades that have a line.
    lines: Vec<Line<'a>>,
    /// Those in other cascades, with their weights.
    others: Vec<(Place, f64)>,
    ticks: Vec<u16>,
}

impl<'a> Scan<'a> {
    pub(crate) fn new(grid: &'a Grid) -> Self {
        let (exposures, scores) = (grid.full_exposures.clone(), grid.full_exposures.clone());
        Self { grid, exposures, scores, cost: 0, lines: Vec::new(), others: Vec::new(), ticks: Vec::new() }
    }

    /// What a pass over `target` would cost, in visits to an event.
    pub(crate) fn estimate(&self, target: &Target<'_>) -> usize {
        let line = target.problem.cascades.names().len().div_ceil(CELLS_PER_VISIT);
        let row = |place: &Place| self.grid.line(place.cascade).map_or(place.reach as usize, |_| line);
        self.grid.shapes.len() * (OVERHEAD * line + target.rows().iter().map(row).sum::<usize>())
    }

    /// Bounds the exposures of `target`.
    pub(crate) fn load(&mut self, target: &Target<'_>) {
        self.cost = self.estimate(target);
        self.split(target, target.places.iter().map(|&place| (place, 1.0)));
        // Each addition in single precision may round the wrong way.
        let kept = 1.0 - f32::EPSILON * (target.places.len() + 4) as f32;
        for kernel in 0..self.exposures.len() {
            let full = &self.grid.full_exposures[kernel];
            self.sum(target, kernel, Quantity::Exposure, |first, sums| {
                sums.iter_mut().zip(&full[first..]).for_each(|(sum, full)| *sum = kept * full);
            });
        }
    }

    /// Sorts weighted infections into `lines` and `others`.
    fn split(&mut self, target: &Target<'_>, places: impl Iterator<Item = (Place, f64)>) {
        self.lines.clear();
        self.others.clear();
        for (place, weight) in places {
            let own = self.grid.clock.ticks(target.problem.ends[place.cascade as usize] - place.time);
            match self.grid.line(place.cascade) {
                Some(cells) => self.lines.push(Line { cells, own, weight }),
                None => self.others.push((place, weight)),
            }
        }
    }

    /// Sums one quantity of every node. `start` sets the sums of a tile, given its first node.
    fn sum(
        &mut self,
        target: &Target<'_>,
        kernel: usize,
        quantity: Quantity,
        start: impl Fn(usize, &mut [f32]),
    ) {
        let (problem, clock, shape) = (target.problem, self.grid.clock, self.grid.shapes[kernel]);
        let sums = match quantity {
            Quantity::Exposure => &mut self.exposures[kernel],
            Quantity::Score => &mut self.scores[kernel],
        };
        for (index, sums) in sums.chunks_mut(TILE).enumerate() {
            start(index * TILE, sums);
            problem.simd.add_lines(shape, quantity, &self.lines, index * TILE, sums);
        }
        for &(place, weight) in &self.others {
            let cascade = problem.cascades.get(place.cascade as usize);
            let count = if quantity == Quantity::Score { place.reach as usize } else { cascade.times.len() };
            self.ticks.clear();
            self.ticks.extend(cascade.times[..count].iter().map(|time| clock.ticks(cascade.end - time)));
            let line = Line { cells: &self.ticks, own: clock.ticks(cascade.end - place.time), weight };
            shape.add_events(quantity, line, cascade.nodes, sums);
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
        self.split(
            target,
            target.rows().iter().zip(weights).map(|(&place, weight)| (place, raised * weight)),
        );
        for kernel in 0..self.scores.len() {
            self.sum(target, kernel, Quantity::Score, |_, sums| sums.fill(0.0));
        }
    }

    fn cost(&self, _: &Target<'_>) -> usize {
        self.cost
    }

    fn suspects(&self, target: &Target<'_>, mut limit: f64, mut report: impl FnMut(Cause, f64) -> f64) {
        for (kernel, (scores, exposures)) in self.scores.iter().zip(&self.exposures).enumerate() {
            let mut next = 0;
            while let Some(node) = target.problem.simd.find_above(scores, exposures, limit, next) {
                let source = NodeId(node as u32);
                if source != target.node && target.allowed.contains(source) {
                    limit = report((source, kernel), f64::from(scores[node] / exposures[node].max(0.0)));
                }
                next = node + 1;
            }
        }
    }
}
