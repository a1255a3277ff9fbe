//! A solved target, open to methods that build on the optimum.

use netrate_core::{Monitor, NodeId, Result};

use crate::overlap::Overlap;
use crate::target::Target;
use crate::working_set::WorkingSet;
use crate::{Candidate, NodeFit, Problem};

/// One target's problem at its optimum, as [`Problem::solve_with`] hands it out.
#[derive(Debug)]
pub struct Subproblem<'a> {
    set: WorkingSet<'a>,
    is_priced: bool,
}

impl<'a> Subproblem<'a> {
    pub(crate) fn new(problem: &'a Problem<'a>) -> Self {
        Self { set: WorkingSet::new(Target::new(problem)), is_priced: false }
    }

    pub(crate) fn solve(
        &mut self,
        target: NodeId,
        overlap: Overlap<'_>,
        monitor: &dyn Monitor,
    ) -> Result<NodeFit> {
        self.set.target.load(target);
        self.is_priced = false;
        self.set.solve(overlap, monitor)
    }

    /// The number of infections that have a log term.
    pub fn rows(&self) -> usize {
        self.set.target.rows
    }

    /// The total hazard `u_c` of each row at the optimum.
    pub fn intensities(&self) -> &[f64] {
        &self.set.newton.intensities[..self.rows()]
    }

    /// How long the target was at risk, from the start of each cascade: the exposure of a background.
    pub fn time_at_risk(&self) -> f64 {
        self.set.target.time_at_risk()
    }

    /// All candidates, in an order that depends on the target alone, scored by the last [`price`](Self::price). If there was
    /// none, this takes a pass to score them with the optimum's weights `1 / u_c`.
    pub fn candidates(&mut self) -> &[Candidate] {
        if !std::mem::replace(&mut self.is_priced, true) {
            self.set.pricing.price(&self.set.target, &self.set.newton.weights);
        }
        &self.set.pricing.candidates
    }

    /// Scores all candidates with one weight per row, in one pass over the target's pairs.
    pub fn price(&mut self, weights: &[f64]) -> &[Candidate] {
        self.set.pricing.price(&self.set.target, weights);
        self.is_priced = true;
        &self.set.pricing.candidates
    }

    /// The rows in which `source` is a possible parent under the kernel at index `kernel`, ascending, each with
    /// its hazard. It takes time for the source's infections or the target's, whichever are far fewer.
    pub fn column(&mut self, source: NodeId, kernel: usize) -> impl ExactSizeIterator<Item = (usize, f64)> {
        let WorkingSet { target, column, .. } = &mut self.set;
        column.build(target, source, kernel);
        column.rows.iter().zip(&column.hazards).map(|(&row, &hazard)| (row as usize, hazard))
    }
}
