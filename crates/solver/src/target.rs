//! The infections of the node that is being solved.

use netrate_core::NodeId;
use netrate_core::internal::AllowedSources;

use crate::Problem;
use crate::common::CommonColumns;
use crate::repeats::RowSteps;
use crate::simd::{AHEAD, Place, prefetch};

/// So many events of so many of its cascades are fetched when a target is loaded.
const FETCHED: usize = 64;

/// How one cascade looks to the target.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Risk {
    /// When the target stops being at risk: at its infection, or else at the end of observation.
    pub(crate) until: f64,
    /// The row of its infection, or [`Risk::NO_ROW`].
    pub(crate) row: u32,
}

impl Risk {
    pub(crate) const NO_ROW: u32 = u32::MAX;
}

/// One target after another. Loading one costs time for its own infections only.
#[derive(Debug)]
pub(crate) struct Target<'a> {
    pub(crate) problem: &'a Problem<'a>,
    pub(crate) node: NodeId,
    /// All its infections: first the rows, in the order of the cascades, and then those without a cause.
    pub(crate) places: Vec<Place>,
    pub(crate) rows: usize,
    /// The number of pairs that a pricing pass visits for each kernel.
    pub(crate) pairs: usize,
    /// By cascade.
    pub(crate) risks: Vec<Risk>,
    pub(crate) allowed: AllowedSources<'a>,
    pub(crate) common: CommonColumns,
    /// Empty unless all repeats count.
    pub(crate) row_steps: RowSteps,
    uncaused: Vec<Place>,
}

impl<'a> Target<'a> {
    pub(crate) fn new(problem: &'a Problem<'a>) -> Self {
        let risks = problem.ends.iter().map(|&until| Risk { until, row: Risk::NO_ROW }).collect();
        let (node, places, rows, pairs, allowed, common, row_steps, uncaused) = Default::default();
        Self { problem, node, places, rows, pairs, risks, allowed, common, row_steps, uncaused }
    }

    pub(crate) fn load(&mut self, node: NodeId) {
        match &self.problem.sequences {
            Some(sequences) => self.load_repeats(sequences, node),
            None => self.load_infections(node),
        }
        self.pairs = self.priced_rows().iter().map(|row| row.reach as usize).sum();
    }

    fn load_infections(&mut self, node: NodeId) {
        let Problem { cascades, columns, occurrences, ends, .. } = self.problem;
        for place in self.places.drain(..) {
            self.risks[place.cascade as usize] =
                Risk { until: ends[place.cascade as usize], row: Risk::NO_ROW };
        }
        let min_delay =
            columns.kernels().iter().map(|kernel| kernel.min_delay()).fold(f64::INFINITY, f64::min);
        let infections = occurrences.of(node);
        self.allowed = cascades.allowed().into_target(node);
        // All at once, so that the waits for memory overlap.
        for cascade in infections.cascades.iter().take(FETCHED).map(|&index| cascades.get(index as usize)) {
            prefetch(&cascade.nodes[..cascade.nodes.len().min(FETCHED)]);
            prefetch(&cascade.times[..cascade.times.len().min(FETCHED)]);
        }
        self.common.reset(self.problem, infections.cascades);
        let has_common = columns.common_count() > 0;
        let before = |index: usize| {
            &cascades.get(infections.cascades[index] as usize).times[..infections.earlier[index] as usize]
        };
        for (index, (&cascade, &time)) in infections.cascades.iter().zip(infections.times).enumerate() {
            let earlier = infections.earlier[index] as usize;
            let mut reach = earlier;
            if min_delay > 0.0 {
                prefetch(before((index + AHEAD).min(infections.times.len() - 1)));
                reach = before(index).partition_point(|&other| time - other > min_delay);
            }
            let place = Place { cascade, reach: reach as u32, time };
            let risk = &mut self.risks[cascade as usize];
            risk.until = time;
            let has_parent = if self.allowed.is_all() {
                reach > 0
            } else {
                place.before(cascades).0.iter().any(|&source| self.allowed.contains(source))
            };
            if (has_common && self.common.add(self.problem, place)) || has_parent {
                self.common.keep();
                risk.row = self.places.len() as u32;
                self.places.push(place);
            } else {
                self.uncaused.push(place);
            }
        }
        (self.node, self.rows) = (node, self.places.len());
        self.places.append(&mut self.uncaused);
    }

    /// The infections that have a log term.
    pub(crate) fn rows(&self) -> &[Place] {
        &self.places[..self.rows]
    }

    /// The rows before which a pricing pass visits every event. With repeats, one visit serves a whole cascade.
    fn priced_rows(&self) -> &[Place] {
        if self.problem.sequences.is_some() { &self.row_steps.last_rows } else { self.rows() }
    }

    /// The node of every event that is early enough to have caused a row.
    pub(crate) fn earlier_nodes(&self) -> impl Iterator<Item = NodeId> {
        self.priced_rows().iter().flat_map(|row| row.before(self.problem.cascades).0).copied()
    }
}
