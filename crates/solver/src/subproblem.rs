//! One target's problem, to solve and to build on.

use netrate_core::{Monitor, NodeId, Result};

use crate::column::Column;
use crate::pairs::Scope;
use crate::screen::{Pricing, Recent, Scan, Screen, Sketch};
use crate::target::Target;
use crate::working_set::{Accuracy, WorkingSet};
use crate::{Candidate, NodeFit, Problem};

/// With repeats, [`Subproblem::columns`] leaves out entries that make up at most this much of a column's ratio.
const FADED: f64 = 1e-3;

/// What solving a target by exact pricing costs, in passes over its pairs.
const PASSES: usize = 4;

/// One target's problem, as [`Problem::open_with`] hands it out.
#[derive(Debug)]
pub struct Subproblem<'a> {
    set: WorkingSet<'a>,
    recent: Recent,
    scan: Option<Scan<'a>>,
    sketch: Sketch,
    pricing: Pricing,
    candidates: Vec<Candidate>,
    /// How much of this target `pricing` holds.
    loaded: Option<Scope>,
    /// Whether `scan` has solved this target.
    is_scanned: bool,
    is_solved: bool,
}

impl<'a> Subproblem<'a> {
    pub(crate) fn new(problem: &'a Problem<'a>) -> Self {
        Self {
            set: WorkingSet::new(Target::new(problem)),
            recent: Recent::default(),
            scan: problem.grid.as_ref().map(Scan::new),
            sketch: Sketch::default(),
            pricing: Pricing::new(problem),
            candidates: Vec::new(),
            loaded: None,
            is_scanned: false,
            is_solved: false,
        }
    }

    pub(crate) fn open(&mut self, node: NodeId) {
        (self.loaded, self.is_scanned, self.is_solved) = (None, false, false);
        self.set.target.load(node);
    }

    /// The node whose parents are sought.
    pub fn target(&self) -> NodeId {
        self.set.target.node
    }

    /// The optimum, with its certificate.
    pub fn solve(&mut self, monitor: &dyn Monitor) -> Result<NodeFit> {
        self.solve_to(Accuracy::CERTIFIED, monitor)?;
        Ok(self.set.fit())
    }

    /// Rates at which no ratio is far above 1, with no certificate. They are a start for other methods.
    pub fn solve_roughly(&mut self, monitor: &dyn Monitor) -> Result<NodeFit> {
        self.solve_to(Accuracy::ROUGH, monitor)?;
        Ok(NodeFit { duality_gap: f64::INFINITY, certified: false, ..self.set.fit() })
    }

    /// Uses the cheapest screen that works. The choice depends on the target alone.
    fn solve_to(&mut self, accuracy: Accuracy, monitor: &dyn Monitor) -> Result<()> {
        let Self { set, recent, scan, sketch, pricing, .. } = self;
        self.is_solved = true;
        set.reset(accuracy);
        if set.target.rows == 0 {
            return Ok(());
        }
        let exact_cost = pricing.cost(&set.target);
        let scan_cost = scan.as_ref().map_or(usize::MAX, |scan| scan.estimate(&set.target));
        if recent.load(&set.target, exact_cost.min(scan_cost)).is_some() {
            return set.solve(recent, usize::MAX, monitor).map(drop);
        }
        if let Some(scan) = scan.as_mut().filter(|_| scan_cost < exact_cost) {
            scan.load(&set.target);
            if set.solve(scan, PASSES * exact_cost, monitor)? {
                self.is_scanned = true;
                return Ok(());
            }
        } else if sketch.load(&set.target).is_some() && set.solve(sketch, PASSES * exact_cost, monitor)? {
            return Ok(());
        }
        self.load(Scope::All);
        self.set.solve(&mut self.pricing, usize::MAX, monitor).map(drop)
    }

    /// Makes `pricing` hold at least `scope`.
    fn load(&mut self, scope: Scope) {
        if self.loaded < Some(scope) {
            self.pricing.load(&self.set.target, scope);
            self.loaded = Some(scope);
        }
    }

    /// The number of infections that have a log term.
    pub fn rows(&self) -> usize {
        self.set.target.rows
    }

    /// The index of each row's cascade.
    pub fn row_cascades(&self) -> impl ExactSizeIterator<Item = u32> {
        self.set.target.rows().iter().map(|place| place.cascade)
    }

    /// Each common column's exposure, and its hazard in every row.
    pub fn common(&self) -> impl ExactSizeIterator<Item = (f64, &[f64])> {
        let common = &self.set.target.common;
        common.exposures.iter().copied().zip(common.hazards.iter().map(Vec::as_slice))
    }

    /// Scores all candidates with one weight per row, in one pass over the target's pairs. Their order depends on
    /// the target alone.
    pub fn price(&mut self, weights: &[f64]) -> &[Candidate] {
        self.price_within(Scope::All, weights)
    }

    /// As [`price`](Self::price), but only good enough to rank the candidates.
    ///
    /// If the scan has solved the target on a fine enough clock, it gives its bounds: scores a little too high, and
    /// exposures a little too low. Otherwise, in a cascade of more than 1,024 events it sees only the 192 on either side
    /// of the target's.
    pub fn price_roughly(&mut self, weights: &[f64]) -> &[Candidate] {
        let target = &self.set.target;
        let may_scan = self.is_scanned && self.loaded != Some(Scope::All);
        let Some(scan) = self.scan.as_mut().filter(|scan| may_scan && scan.resolves(target)) else {
            return self.price_within(Scope::near(target), weights);
        };
        scan.price(target, weights);
        scan.list(target, &mut self.candidates);
        &self.candidates
    }

    fn price_within(&mut self, scope: Scope, weights: &[f64]) -> &[Candidate] {
        self.load(scope);
        self.pricing.price(&self.set.target, weights);
        self.pricing.list(&self.set.target, &mut self.candidates);
        &self.candidates
    }

    /// For each of the distinct `causes`, which are a source and a kernel, its exposure and its entries: the rows in
    /// which it is a possible parent, ascending, each with its hazard. The exposure has six digits or more.
    ///
    /// With repeats a source is a possible parent of nearly every row, so those in which it has faded are left out.
    pub fn columns(&mut self, causes: &[(NodeId, usize)]) -> Vec<(f64, Vec<(u32, f64)>)> {
        let target = &self.set.target;
        if target.problem.sequences.is_some() {
            return causes.iter().map(|&cause| self.unfaded_column(cause)).collect();
        }
        let cost: usize = causes.iter().map(|&(source, _)| Column::cost(target, source)).sum();
        if cost > target.pairs && (self.loaded == Some(Scope::All) || Scope::near(target) == Scope::All) {
            self.load(Scope::All);
            return self.pricing.columns(&self.set.target, causes);
        }
        let WorkingSet { target, column, .. } = &mut self.set;
        let build = |&(source, kernel): &(NodeId, usize)| {
            column.build(target, source, kernel);
            (column.exposure, column.entries().collect())
        };
        causes.iter().map(build).collect()
    }

    fn unfaded_column(&mut self, (source, kernel): (NodeId, usize)) -> (f64, Vec<(u32, f64)>) {
        let WorkingSet { target, column, newton, .. } = &mut self.set;
        column.build(target, source, kernel);
        let least = FADED * column.exposure / target.rows as f64;
        let weight =
            |row: usize| if self.is_solved { newton.weights[row] } else { target.common.ceiling(row) };
        (
            column.exposure,
            column.entries().filter(|&(row, hazard)| hazard * weight(row as usize) > least).collect(),
        )
    }
}
