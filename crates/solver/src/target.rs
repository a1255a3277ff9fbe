//! The infections of the node that is being solved.

use netrate_core::internal::{AllowedSources, Buffer};
use netrate_core::{Cascade, NodeId};

use crate::Problem;
use crate::common::CommonColumns;
use crate::repeats::RowSteps;
use crate::simd::{Place, prefetch};

/// When a target is loaded, so many of its cascades are fetched, each up to so many events.
const FETCHED: (usize, usize) = (64, 128);
/// Any other cascade is fetched this many turns before its own.
const AHEAD: usize = 2;

/// The place to fetch while the one at `index` is visited.
#[inline(always)]
pub(crate) fn ahead(places: &[Place], index: usize) -> Option<&Place> {
    places.get(index + AHEAD).filter(|_| places.len() > FETCHED.0)
}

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

/// A [`Risk`] for each cascade, as plain numbers, which can lie on huge pages.
#[derive(Debug)]
pub(crate) struct Risks(Buffer<[u64; 2]>);

impl Risks {
    /// Those of a target that is never infected.
    fn new(ends: &[f64]) -> Self {
        let mut risks = Self(Buffer::zeroed(ends.len()));
        (0..).zip(ends).for_each(|(cascade, &until)| risks.set(cascade, Risk { until, row: Risk::NO_ROW }));
        risks
    }

    /// A function that gives the risk in a cascade.
    #[inline(always)]
    pub(crate) fn finder(&self) -> impl Fn(u32) -> Risk {
        let risks = &self.0[..];
        move |cascade| {
            let [until, row] = risks[cascade as usize];
            Risk { until: f64::from_bits(until), row: row as u32 }
        }
    }

    #[inline(always)]
    fn set(&mut self, cascade: u32, risk: Risk) {
        self.0[cascade as usize] = [risk.until.to_bits(), risk.row.into()];
    }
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
    pub(crate) risks: Risks,
    pub(crate) allowed: AllowedSources<'a>,
    pub(crate) common: CommonColumns,
    /// Empty unless all repeats count.
    pub(crate) row_steps: RowSteps,
    uncaused: Vec<Place>,
}

impl<'a> Target<'a> {
    pub(crate) fn new(problem: &'a Problem<'a>) -> Self {
        let risks = Risks::new(problem.ends);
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
            self.risks.set(place.cascade, Risk { until: ends[place.cascade as usize], row: Risk::NO_ROW });
        }
        let min_delay =
            columns.kernels().iter().map(|kernel| kernel.min_delay()).fold(f64::INFINITY, f64::min);
        let infections = occurrences.of(node);
        self.allowed = cascades.allowed().into_target(node);
        self.fetch(&infections.cascades[..infections.cascades.len().min(FETCHED.0)]);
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
            let mut risk = Risk { until: time, row: Risk::NO_ROW };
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
            self.risks.set(cascade, risk);
        }
        (self.node, self.rows) = (node, self.places.len());
        self.places.append(&mut self.uncaused);
    }

    /// Starts to fetch some cascades. It finds them all first, so that those waits for memory overlap too.
    fn fetch(&self, indices: &[u32]) {
        let (cascades, mut found) = (self.problem.cascades, [(&[][..], &[][..]); FETCHED.0]);
        for (events, index) in found.iter_mut().zip(indices.iter().map(|&index| index as usize)) {
            let Cascade { nodes, times, .. } = cascades.get(index);
            *events = (&nodes[..nodes.len().min(FETCHED.1)], &times[..nodes.len().min(FETCHED.1)]);
            prefetch(&self.risks.0[index..][..1]);
            prefetch(&self.problem.ends[index..][..1]);
        }
        for (nodes, times) in &found[..indices.len()] {
            prefetch(nodes);
            prefetch(times);
        }
    }

    /// The infections that have a log term.
    pub(crate) fn rows(&self) -> &[Place] {
        &self.places[..self.rows]
    }

    /// The rows before which a pricing pass visits every event. With repeats, one visit serves a whole cascade.
    pub(crate) fn priced_rows(&self) -> &[Place] {
        if self.problem.sequences.is_some() { &self.row_steps.last_rows } else { self.rows() }
    }
}
