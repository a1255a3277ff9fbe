//! The pairs of one target: every event that is early enough to have caused one of its rows, in one list.

use std::ops::Range;

use netrate_core::{Cascades, Kernel, NodeId};

use crate::simd::{Place, WIDTH, prefetch};
use crate::slots::{SPARE_SLOTS, Slots};
use crate::target::{Target, ahead};

/// How much of the target's cascades is visited.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Scope {
    /// Of a long cascade, only the events around the target's.
    Near,
    All,
}

impl Scope {
    /// The events of a cascade that is not yet long, and those on either side of the target in one that is.
    const SHORT: usize = 1024;
    const SIDE: usize = 192;

    /// [`Near`](Self::Near), unless that is all there is.
    pub(crate) fn near(target: &Target<'_>) -> Self {
        let is_long =
            |place: &Place| target.problem.cascades.get(place.cascade as usize).nodes.len() > Self::SHORT;
        if target.problem.sequences.is_none() && target.places.iter().any(is_long) {
            Self::Near
        } else {
            Self::All
        }
    }

    /// The positions of the visited events in the cascade of `place`.
    #[inline(always)]
    pub(crate) fn events(self, cascades: &Cascades, place: &Place) -> Range<usize> {
        let (size, reach) = (cascades.get(place.cascade as usize).nodes.len(), place.reach as usize);
        if self == Self::All || size <= Self::SHORT {
            return 0..size;
        }
        reach.saturating_sub(Self::SIDE)..size.min(reach + Self::SIDE)
    }

    /// The visited events that are possible parents at `place`.
    #[inline(always)]
    fn before<'a>(self, cascades: &'a Cascades, place: &Place) -> (&'a [NodeId], &'a [f64]) {
        let ((nodes, times), first) = (place.before(cascades), self.events(cascades, place).start);
        (&nodes[first..], &times[first..])
    }
}

#[derive(Debug)]
pub(crate) struct Pairs {
    scope: Scope,
    /// By row, the end of its pairs.
    ends: Vec<usize>,
    pub(crate) slots: Slots,
    /// By row and then by event, the slot of its node. With repeats it is of no use.
    sources: Vec<u32>,
    /// By kernel and then likewise.
    hazards: Vec<Vec<f64>>,
}

impl Pairs {
    pub(crate) fn new(nodes: usize, kernels: usize) -> Self {
        let (ends, slots, sources) = (Vec::new(), Slots::new(nodes), Vec::new());
        Self { scope: Scope::All, ends, slots, sources, hazards: vec![Vec::new(); kernels] }
    }

    /// Lists the pairs of `target`, but not yet their hazards.
    pub(crate) fn load(&mut self, target: &Target<'_>, scope: Scope) {
        let (problem, cascades) = (target.problem, target.problem.cascades);
        let (rows, nodes, mut count) = (target.priced_rows(), cascades.names().len(), 0);
        self.scope = scope;
        self.ends.clear();
        self.ends.extend(rows.iter().map(|place| {
            count += scope.before(cascades, place).0.len();
            count
        }));
        let runs = rows.iter().enumerate().map(|(row, place)| {
            if let Some(next) = ahead(rows, row) {
                prefetch(scope.before(cascades, next).0);
            }
            scope.before(cascades, place).0
        });
        self.sources.clear();
        if count < nodes {
            return self.slots.load(runs, count, &mut self.sources);
        }
        self.slots.load_all();
        if problem.sequences.is_none() {
            runs.for_each(|run| self.sources.extend(run.iter().map(|node| SPARE_SLOTS as u32 + node.0)));
        }
    }

    /// Computes the hazards under one kernel, and adds `s(t_i − t_j)` to any `exposures`, which are by slot.
    pub(crate) fn evaluate(&mut self, target: &Target<'_>, kernel: usize, exposures: Option<&mut [f64]>) {
        let (problem, hazards) = (target.problem, &mut self.hazards[kernel]);
        if problem.kernels()[kernel] == Kernel::Exponential {
            return hazards.resize(hazards.len().max(self.sources.len()), 1.0);
        }
        hazards.clear();
        for (row, place) in target.rows().iter().enumerate() {
            if let Some(next) = ahead(target.rows(), row) {
                prefetch(self.scope.before(problem.cascades, next).1);
            }
            hazards.extend(self.scope.before(problem.cascades, place).1.iter().map(|time| place.time - time));
        }
        hazards.resize(self.sources.len().next_multiple_of(WIDTH), 0.0);
        match exposures {
            Some(sums) => {
                problem.simd.hazards_and_exposures(problem.kernels()[kernel], hazards, &self.sources, sums)
            }
            None => _ = problem.simd.hazards(problem.kernels()[kernel], hazards),
        }
    }

    /// For each row, the slots of its sources and their hazards under one kernel.
    pub(crate) fn by_row(&self, kernel: usize) -> impl Iterator<Item = (&[u32], &[f64])> {
        let starts = [0].into_iter().chain(self.ends.iter().copied());
        starts
            .zip(&self.ends)
            .map(move |(start, &end)| (&self.sources[start..end], &self.hazards[kernel][start..end]))
    }

    /// For each of the distinct `causes`, the rows with a hazard above zero, and those hazards.
    pub(crate) fn columns(&self, causes: &[(NodeId, usize)]) -> Vec<Vec<(u32, f64)>> {
        // Most columns are short, and this spares them any growing.
        let mut columns: Vec<_> = causes.iter().map(|_| Vec::with_capacity(8)).collect();
        for kernel in 0..self.hazards.len() {
            let mut wanted = vec![None; self.slots.count()];
            for (&(source, _), index) in causes.iter().zip(0_u32..).filter(|(cause, _)| cause.1 == kernel) {
                wanted[self.slots.finder()(source)] = Some(index);
            }
            for (row, (slots, hazards)) in (0..).zip(self.by_row(kernel)) {
                for (&slot, &hazard) in slots.iter().zip(hazards) {
                    if let Some(index) = wanted[slot as usize].filter(|_| hazard > 0.0) {
                        columns[index as usize].push((row, hazard));
                    }
                }
            }
        }
        columns
    }
}
