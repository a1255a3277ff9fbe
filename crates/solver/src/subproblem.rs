//! A solved target, open to methods that build on the optimum.

use netrate_core::{Monitor, NodeId, Result};

use crate::column::Column;
use crate::screen::{Pricing, Recent, Scan, Screen};
use crate::target::Target;
use crate::working_set::WorkingSet;
use crate::{Candidate, NodeFit, Problem};

/// With repeats, [`Subproblem::columns`] leaves out entries that make up at most this much of a column's ratio.
const FADED: f64 = 1e-3;

/// What solving a target by exact pricing costs, in passes over its pairs.
const PASSES: usize = 4;

/// One target's problem at its optimum, as [`Problem::solve_with`] hands it out.
#[derive(Debug)]
pub struct Subproblem<'a> {
    set: WorkingSet<'a>,
    recent: Recent,
    scan: Option<Scan<'a>>,
    pricing: Pricing,
    candidates: Vec<Candidate>,
    /// Whether `pricing` holds this target, and whether it was asked for scores since the target was solved.
    is_loaded: bool,
    is_priced: bool,
}

impl<'a> Subproblem<'a> {
    pub(crate) fn new(problem: &'a Problem<'a>) -> Self {
        Self {
            set: WorkingSet::new(Target::new(problem)),
            recent: Recent::default(),
            scan: problem.grid.as_ref().map(Scan::new),
            pricing: Pricing::new(problem),
            candidates: Vec::new(),
            is_loaded: false,
            is_priced: false,
        }
    }

    /// Solves `node` with the cheapest screen that works for it. The choice depends on the target alone.
    pub(crate) fn solve(&mut self, node: NodeId, monitor: &dyn Monitor) -> Result<NodeFit> {
        let Self { set, recent, scan, pricing, .. } = self;
        (self.is_loaded, self.is_priced) = (false, false);
        set.load(node);
        if set.target.rows == 0 {
            return Ok(set.fit());
        }
        let exact_cost = pricing.cost(&set.target);
        let scan_cost = scan.as_ref().map_or(usize::MAX, |scan| scan.estimate(&set.target));
        if recent.load(&set.target, exact_cost.min(scan_cost)).is_some() {
            set.solve(recent, usize::MAX, monitor)?;
            return Ok(set.fit());
        }
        if let Some(scan) = scan.as_mut().filter(|_| scan_cost < exact_cost) {
            scan.load(&set.target);
            if set.solve(scan, PASSES * exact_cost, monitor)? {
                return Ok(set.fit());
            }
        }
        pricing.load(&set.target);
        self.is_loaded = true;
        set.solve(pricing, usize::MAX, monitor)?;
        Ok(set.fit())
    }

    /// The number of infections that have a log term.
    pub fn rows(&self) -> usize {
        self.set.target.rows
    }

    /// The index of each row's cascade.
    pub fn row_cascades(&self) -> impl ExactSizeIterator<Item = u32> {
        self.set.target.rows().iter().map(|place| place.cascade)
    }

    /// The total hazard `u_c` of each row at the optimum.
    pub fn intensities(&self) -> &[f64] {
        &self.set.newton.intensities[..self.rows()]
    }

    /// Each common column's exposure, and its hazard in every row.
    pub fn common(&self) -> impl ExactSizeIterator<Item = (f64, &[f64])> {
        let common = &self.set.target.common;
        common.exposures.iter().copied().zip(common.hazards.iter().map(Vec::as_slice))
    }

    /// All candidates, in an order that depends on the target alone, scored by the last [`price`](Self::price). If there was
    /// none, this takes a pass to score them with the optimum's weights `1 / u_c`.
    pub fn candidates(&mut self) -> &[Candidate] {
        if !self.is_priced {
            self.price(&self.set.newton.weights.clone());
        }
        &self.candidates
    }

    /// Scores all candidates with one weight per row, in one pass over the target's pairs.
    pub fn price(&mut self, weights: &[f64]) -> &[Candidate] {
        if !std::mem::replace(&mut self.is_loaded, true) {
            self.pricing.load(&self.set.target);
        }
        self.pricing.price(&self.set.target, weights);
        self.pricing.list(&self.set.target, &mut self.candidates);
        self.is_priced = true;
        &self.candidates
    }

    /// The column of each of the distinct `candidates`: the rows in which it is a possible parent, ascending, each
    /// with its hazard. After a pricing it takes at most the time of another.
    ///
    /// With repeats a source is a possible parent of nearly every row, so those in which it has faded are left out.
    pub fn columns(&mut self, candidates: &[(NodeId, usize)]) -> Vec<Vec<(u32, f64)>> {
        let WorkingSet { target, column, newton, .. } = &mut self.set;
        let has_repeats = target.problem.sequences.is_some();
        let cost: usize = candidates.iter().map(|&(source, _)| Column::cost(target, source)).sum();
        if cost > target.pairs && self.is_loaded && !has_repeats {
            return self.pricing.pairs.columns(target, candidates);
        }
        let build = |&(source, kernel): &(NodeId, usize)| {
            column.build(target, source, kernel);
            let entries = column.rows.iter().copied().zip(column.hazards.iter().copied());
            if !has_repeats {
                return entries.collect();
            }
            let least = FADED * column.exposure / target.rows as f64;
            entries.filter(|&(row, hazard)| hazard * newton.weights[row as usize] > least).collect()
        };
        candidates.iter().map(build).collect()
    }
}
