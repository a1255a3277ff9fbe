//! The outer loop: which columns Newton's method gets, and the proof that it needs no others.

use foldhash::HashSet;
use netrate_core::internal::Origin;
use netrate_core::{Error, Monitor, NodeId, Result};

use crate::column::Column;
use crate::newton::Newton;
use crate::screen::{Cause, LEAST_LIMIT, Screen};
use crate::target::Target;
use crate::{NodeFit, Parent};

/// A node is certified at this duality gap per row.
const CERTIFIED_GAP: f64 = 1e-8;
/// How close to 1 the ratios of the working set are brought while it is still growing.
const LOOSE: f64 = 0.05;
/// The range of how many candidates a round may admit to a small working set.
const BATCH: (usize, usize) = (16, 64);
/// What a new column costs with its share of Newton's method, in visits to an event: at all, and for each entry.
const COLUMN_COST: (usize, usize) = (200, 8);
/// So many causes always fit in the set of those that were admitted.
const SPARE_CAPACITY: usize = 64;

/// When a target counts as solved.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Accuracy {
    /// How close to 1 the ratios of the working set are.
    tolerance: f64,
    /// No other candidate has a ratio above this.
    limit: f64,
}

impl Accuracy {
    /// The limit is below 1 by far more than the error of any exposure.
    pub(crate) const CERTIFIED: Self = Self { tolerance: 1e-9, limit: 1.0 - 1e-4 };
    pub(crate) const ROUGH: Self = Self { tolerance: 0.2, limit: 1.5 };
}

/// A column of the working set.
#[derive(Debug, Clone, Copy)]
struct Member {
    origin: Origin,
    exposure: f64,
}

#[derive(Debug)]
pub(crate) struct WorkingSet<'a> {
    pub(crate) target: Target<'a>,
    pub(crate) column: Column,
    pub(crate) newton: Newton,
    accuracy: Accuracy,
    members: Vec<Member>,
    /// The causes whose columns were built: the members, their twins, and any that turned out to have no row.
    admitted: HashSet<Cause>,
    /// The weights of the last pricing.
    priced: Vec<f64>,
    /// Candidates whose ratio may be above 1, each with its bound at the last pricing.
    suspects: Vec<(f64, Cause)>,
}

impl<'a> WorkingSet<'a> {
    pub(crate) fn new(target: Target<'a>) -> Self {
        let newton = Newton::new(target.problem.simd);
        let (column, members, admitted, priced, suspects) = Default::default();
        Self { target, column, newton, accuracy: Accuracy::CERTIFIED, members, admitted, priced, suspects }
    }

    /// Starts on the loaded target, with no column.
    pub(crate) fn reset(&mut self, accuracy: Accuracy) {
        self.accuracy = accuracy;
        self.newton.reset(self.target.rows);
        self.members.clear();
        self.admitted.clear();
        self.admitted.shrink_to(SPARE_CAPACITY);
    }

    /// Admits columns until `screen` rules out all others, and says whether it got there.
    ///
    /// It gives up once rounds of nothing but false alarms have cost more than `patience`, in visits to an event.
    pub(crate) fn solve(
        &mut self,
        screen: &mut impl Screen,
        patience: usize,
        monitor: &dyn Monitor,
    ) -> Result<bool> {
        if self.members.is_empty() {
            self.cover_rows(screen)?;
        }
        let mut tolerance = self.accuracy.tolerance.max(LOOSE);
        self.newton.minimise(tolerance, monitor)?;
        self.price(screen);
        let mut wasted = 0;
        loop {
            if self.suspects.is_empty() {
                if tolerance == self.accuracy.tolerance {
                    return Ok(true);
                }
                tolerance = self.accuracy.tolerance;
            }
            let old_members = self.members.len();
            let cost = self.admit_suspects()?;
            self.newton.minimise(tolerance, monitor)?;
            if self.newton.shares[old_members..].iter().all(|&share| share == 0.0) {
                wasted += cost;
            }
            if wasted > patience {
                return Ok(false);
            }
            if !self.find_suspects(screen, Some(screen.cost(&self.target))) {
                self.price(screen);
            }
        }
    }

    fn price(&mut self, screen: &mut impl Screen) {
        screen.price(&self.target, &self.newton.weights);
        self.priced.clone_from(&self.newton.weights);
        self.find_suspects(screen, None);
    }

    /// Admits columns until every row has a cause, so that the objective is finite.
    fn cover_rows(&mut self, screen: &impl Screen) -> Result<()> {
        for index in 0..self.target.common.hazards.len() {
            if self.target.common.hazards[index].iter().any(|&hazard| hazard > 0.0)
                && let Some(j) = self.admit(Origin::Common(index))?
            {
                self.newton.raise(j, 1.0);
            }
        }
        // Rows with few possible parents go first: they point at true ones.
        for reach in [1, 4, 16, u32::MAX] {
            for row in 0..self.target.rows {
                if self.newton.intensities[row] == 0.0 && self.target.places[row].reach <= reach {
                    let (source, kernel) =
                        screen.guess(&self.target, row).ok_or_else(|| self.out_of_range())?;
                    if let Some(j) = self.admit(Origin::Edge(source, kernel))? {
                        let is_uncovered = |row: &&u32| self.newton.intensities[**row as usize] == 0.0;
                        self.newton.raise(j, self.column.rows.iter().filter(is_uncovered).count() as f64);
                    }
                }
            }
        }
        if self.newton.intensities.contains(&0.0) {
            return Err(self.out_of_range());
        }
        (0..self.members.len()).for_each(|j| self.newton.catch_up(j));
        Ok(())
    }

    /// Lists the highest of the candidates that the last pricing does not rule out, as many as a round may admit.
    /// It fails if all of them would cost more than a `budget`, or if the pricing rules out too little.
    ///
    /// No score has grown by a larger factor than the weight that has grown the most.
    fn find_suspects(&mut self, screen: &impl Screen, budget: Option<usize>) -> bool {
        let Self { target, newton, admitted, priced, suspects, .. } = self;
        let growths = newton.weights.iter().zip(&*priced).take(target.rows).map(|(now, then)| now / then);
        let mut limit = self.accuracy.limit / growths.fold(1.0, f64::max);
        if limit < LEAST_LIMIT {
            return false;
        }
        // The working set may double. Where columns are cheap, a round spends a quarter of a pricing on them.
        let cheap = screen.cost(target) / (4 * (COLUMN_COST.0 + COLUMN_COST.1 * target.rows));
        let (room, mut cost) = (admitted.len().max(cheap.clamp(BATCH.0, BATCH.1)), 0);
        let highest_first = |a: &(f64, Cause), b: &(f64, Cause)| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1));
        suspects.clear();
        screen.suspects(target, limit, |cause, ratio| {
            if admitted.contains(&cause) {
                return limit;
            }
            suspects.push((ratio, cause));
            if let Some(budget) = budget {
                cost += column_cost(target, cause.0);
                limit = if cost > budget { f64::INFINITY } else { limit };
            } else if suspects.len() == 2 * room {
                limit = suspects.select_nth_unstable_by(room, highest_first).1.0;
                suspects.truncate(room);
            }
            limit
        });
        let is_affordable = budget.is_none_or(|budget| cost <= budget);
        if is_affordable {
            suspects.sort_unstable_by(highest_first);
            suspects.truncate(room);
        }
        is_affordable
    }

    /// Admits the listed suspects, and returns what that cost.
    fn admit_suspects(&mut self) -> Result<usize> {
        let mut cost = 0;
        for rank in 0..self.suspects.len() {
            let (source, kernel) = self.suspects[rank].1;
            cost += column_cost(&self.target, source);
            if let Some(j) = self.admit(Origin::Edge(source, kernel))? {
                self.newton.catch_up(j);
            }
        }
        Ok(cost)
    }

    /// Builds a column, and returns its index unless it is empty or a twin.
    fn admit(&mut self, origin: Origin) -> Result<Option<usize>> {
        match origin {
            Origin::Edge(source, kernel) => {
                self.column.build(&self.target, source, kernel);
                self.admitted.insert((source, kernel));
            }
            Origin::Common(index) => self.column.build_common(&self.target, index),
        }
        let exposure = self.column.exposure;
        if self.column.rows.is_empty() {
            return Ok(None);
        }
        if !exposure.is_normal() {
            return Err(self.out_of_range());
        }
        Ok(self.newton.push(&self.column).then(|| {
            self.members.push(Member { origin, exposure });
            self.members.len() - 1
        }))
    }

    /// The rates, and their certificate. The largest ratio of all candidates is that of a member, because
    /// that is at least 1 and all others are ruled out.
    pub(crate) fn fit(&self) -> NodeFit {
        if self.target.rows == 0 {
            return NodeFit { certified: true, ..self.empty_fit() };
        }
        let Newton { matrix, shares, intensities, ratios, .. } = &self.newton;
        let (rows, total) = (self.target.rows as f64, shares.iter().sum::<f64>());
        let largest = ratios.iter().copied().max_by(f64::total_cmp).unwrap_or(1.0);
        // ln m ≤ m − 1, with no loss where m is close to 1.
        let gap = total - rows + rows * (largest - 1.0);
        let neg_log_likelihood = total - matrix.simd.sum_of_logs(intensities);
        let mut fit = NodeFit {
            neg_log_likelihood,
            duality_gap: if gap < 0.0 { 0.0 } else { gap },
            rows: self.target.rows,
            certified: gap <= CERTIFIED_GAP * rows && ratios.iter().all(|ratio| ratio.is_finite()),
            ..self.empty_fit()
        };
        for (&Member { origin, exposure }, share) in
            self.members.iter().zip(shares).filter(|(_, x)| **x > 0.0)
        {
            let rate = share / exposure;
            match origin {
                Origin::Edge(source, kernel) => fit.parents.push(Parent { source, kernel, rate, exposure }),
                Origin::Common(index) => fit.common[index] = rate,
            }
        }
        fit.parents.sort_unstable_by_key(|parent| (parent.source, parent.kernel));
        fit.parents.shrink_to_fit();
        fit
    }

    fn empty_fit(&self) -> NodeFit {
        NodeFit {
            target: self.target.node,
            common: vec![0.0; self.target.common.exposures.len()],
            ..NodeFit::default()
        }
    }

    #[cold]
    fn out_of_range(&self) -> Error {
        let name = self.target.problem.cascades.names().name(self.target.node);
        Error::Data(format!(
            "the delays of `{name}` are too long or too short for this model's arithmetic; use another unit of time"
        ))
    }
}

fn column_cost(target: &Target<'_>, source: NodeId) -> usize {
    COLUMN_COST.0 + COLUMN_COST.1 * Column::cost(target, source)
}
