//! The move that draws the profile of each edge into a target, and the averages of each period.
//!
//! Given the parent of each infection, a period tells of an edge only a count and an exposure, so a whole profile
//! can be drawn at once. An edge that is absent keeps its last profile.

use std::collections::BTreeMap;

use netrate_core::internal::Origin;
use netrate_core::random::{self, Stream};
use netrate_core::{Cascades, NodeId, Occurrences};
use netrate_solver::Subproblem;
use rand::RngExt;

use super::Changes;
use super::markov::{Cell, OFF, Paths, ProfilePrior, STEADY, Trace};
use crate::sampler::Sampler;
use crate::sampler::block_means::BlockMeans;
use crate::sampler::chain::{Chain, Column, Reweighed};
use crate::sampler::estimate::{ByKernel, Marginal};
use crate::sampler::gamma::{Gamma, open_unit};
use crate::sampler::posterior::Posterior;

/// The fewest and the most sweeps between two draws of the profiles. A draw costs time for each edge that is
/// present, so a target gets one more for every [`EDGES_PER_SWEEP`] of those.
const STRIDES: (u32, u32) = (2, 8);
const EDGES_PER_SWEEP: u32 = 4;
/// They are first drawn this many times, after one sweep each, to forget their steady start.
const SETTLING: usize = 8;

/// The longest step of a base rate, on the log scale.
const LONGEST_STEP: f64 = 1.2;

/// What all targets share.
#[derive(Clone, Copy)]
pub(crate) struct Record<'a> {
    pub cascades: &'a Cascades,
    pub occurrences: &'a Occurrences,
    pub changes: &'a Changes,
}

/// The profiles of the edges into one target.
pub(crate) struct Profiles<'a> {
    record: Record<'a>,
    sampler: &'a Sampler,
    target: NodeId,
    /// The cascade of each row.
    rows: Vec<u32>,
    /// The sources that have been present.
    edges: BTreeMap<NodeId, Edge>,
    sweeps: u32,
    stride: u32,
    stream: Stream,
}

/// One source, with the columns that it has while it is steady.
struct Edge {
    columns: Vec<SteadyColumn>,
    /// The number of draws that it was present at, and its sums over them for each period.
    visits: f64,
    sums: Vec<Sums>,
    /// Rates are multiplied by this, which keeps their squares in range whatever the unit of time.
    unit: f64,
}

struct SteadyColumn {
    /// Its index in the chain.
    index: usize,
    /// The exposure r that its prior is worth.
    prior_exposure: f64,
    /// Its exposure in each period.
    exposures: Vec<f64>,
    /// Each row with its hazard, and with the period of the source's infection.
    hazards: Vec<(u32, f64, usize)>,
}

/// Sums over draws: of the chance to be on, of the rate and its square, and of the transmissions.
#[derive(Clone, Copy, Default)]
struct Sums {
    on: f64,
    /// The same chances as a series, for their Monte Carlo error.
    series: BlockMeans,
    rate: f64,
    square: f64,
    transmissions: f64,
}

impl<'a> Profiles<'a> {
    /// Runs `chain` until it has forgotten that all edges started as steady.
    pub(crate) fn settled(
        record: Record<'a>,
        sampler: &'a Sampler,
        subproblem: &Subproblem<'_>,
        chain: &mut Chain,
    ) -> Self {
        let target = subproblem.target();
        let (rows, stream) =
            (subproblem.row_cascades().collect(), random::stream(sampler.seed, "profiles", target.0.into()));
        let mut profiles =
            Self { record, sampler, target, rows, edges: BTreeMap::new(), sweeps: 0, stride: 1, stream };
        for _ in 0..SETTLING {
            profiles.draw(chain, false);
            chain.sweep_briefly();
        }
        profiles.meet_sources(chain);
        profiles.stride = (profiles.traces(chain).len() as u32 / EDGES_PER_SWEEP).clamp(STRIDES.0, STRIDES.1);
        profiles
    }

    /// Follows one sweep of `chain`.
    pub(crate) fn follow(&mut self, chain: &mut Chain) {
        self.sweeps += 1;
        if self.sweeps.is_multiple_of(self.stride) {
            self.draw(chain, true);
        }
    }

    /// The trace of each edge that is present.
    pub(super) fn traces(&self, chain: &Chain) -> Vec<Trace> {
        self.edges.values().filter_map(|edge| edge.trace(chain)).collect()
    }

    /// The posterior in each period, given the one of the edges' existence and base rates.
    pub(crate) fn by_period(&self, whole: &Posterior, least: f64) -> Vec<Posterior> {
        let draws = f64::from(self.sweeps / self.stride).max(1.0);
        let in_period = |period: usize, base: &Marginal| {
            // An edge that no draw met is rare, and is taken as steady.
            let Some(edge) = self.edges.get(&base.source).filter(|edge| edge.visits > 0.0) else {
                let transmissions = base.transmissions / self.record.changes.periods.count() as f64;
                return Some(Marginal { transmissions, ..base.clone() });
            };
            let Sums { on, series, rate, square, transmissions } = edge.sums[period];
            let (share, presence) = (on / edge.visits, base.probability.max(edge.visits / draws));
            let rate =
                Gamma { shape: 1.0 / (square * on / (rate * rate) - 1.0), mean: rate / on / edge.unit };
            let means: ByKernel = base.means.iter().map(|part| rate.mean * (part / base.rate.mean)).collect();
            (presence * share >= least.max(1e-9)).then(|| Marginal {
                source: base.source,
                probability: base.probability * share.min(1.0),
                variance: base.variance * share * share + base.probability.powi(2) * series.variance(),
                rate,
                expected: means.iter().map(|mean| presence * share * mean).collect(),
                means,
                transmissions: presence * transmissions / edge.visits,
            })
        };
        let edges = |period| whole.edges.iter().filter_map(|base| in_period(period, base)).collect();
        let periods = 0..self.record.changes.periods.count();
        periods.map(|period| Posterior { edges: edges(period), ..Posterior::default() }).collect()
    }

    fn draw(&mut self, chain: &mut Chain, is_counted: bool) {
        self.meet_sources(chain);
        let mut reweighed = Vec::new();
        for edge in self.edges.values_mut() {
            let Some(trace) = edge.trace(chain) else { continue };
            let (change, trace, paths) =
                edge.rescaled(chain, trace, &self.record.changes.prior, &mut self.stream);
            if is_counted {
                edge.add_draw(chain, change, &trace, &paths);
            }
            let factors = paths.draw(&trace, &mut self.stream);
            reweighed.extend(edge.columns.iter().map(|column| {
                let exposure =
                    column.exposures.iter().zip(&factors).map(|(exposure, factor)| exposure * factor).sum();
                let on = column.hazards.iter().filter(|&&(.., period)| factors[period] > 0.0);
                let hazards = on.map(|&(row, hazard, period)| (row, hazard * factors[period])).collect();
                Reweighed { index: column.index, change, exposure, hazards }
            }));
        }
        chain.reweigh(reweighed);
    }

    /// Splits the columns of the sources that are present for the first time.
    fn meet_sources(&mut self, chain: &Chain) {
        let mut first = 0;
        for columns in chain.columns().chunk_by(|a, b| a.source() == b.source()) {
            let is_new =
                |source: &NodeId| columns.iter().any(Column::is_present) && !self.edges.contains_key(source);
            if let Some(source) = columns[0].source().filter(is_new) {
                let edge = Edge {
                    columns: (first..)
                        .zip(columns)
                        .filter_map(|(index, column)| self.split(index, column))
                        .collect(),
                    visits: 0.0,
                    sums: vec![Sums::default(); self.record.changes.periods.count()],
                    unit: columns[0].scale,
                };
                self.edges.insert(source, edge);
            }
            first += columns.len();
        }
    }

    fn split(&self, index: usize, column: &Column) -> Option<SteadyColumn> {
        let Origin::Edge(source, kernel) = column.origin else { return None };
        let Record { cascades, occurrences, changes: Changes { periods, .. } } = self.record;
        let (parent, child) = (occurrences.of(source), occurrences.of(self.target));
        let mut exposures = vec![0.0; periods.count()];
        for (cascade, &time) in parent.cascades.iter().zip(parent.times) {
            let infected = child.cascades.binary_search(cascade).map(|at| child.times[at]);
            let until = infected.unwrap_or_else(|_| cascades.get(*cascade as usize).end);
            exposures[periods.of(time)] += self.sampler.columns.kernels()[kernel].exposure(until - time);
        }
        let hazards = column.hazards().filter_map(|(row, hazard)| {
            let at = parent.cascades.binary_search(&self.rows[row as usize]).ok()?;
            Some((row, hazard, periods.of(parent.times[at])))
        });
        let prior_exposure = self.sampler.priors[kernel].exposure();
        Some(SteadyColumn { index, prior_exposure, exposures, hazards: hazards.collect() })
    }
}

impl Edge {
    /// Its columns that are present, each with its state in `chain`.
    fn present<'a>(&'a self, chain: &'a Chain) -> impl Iterator<Item = (&'a SteadyColumn, &'a Column)> {
        self.columns
            .iter()
            .map(|steady| (steady, &chain.columns()[steady.index]))
            .filter(|(_, column)| column.is_present())
    }

    /// What the state of `chain` says about each period, unless the edge is absent.
    fn trace(&self, chain: &Chain) -> Option<Trace> {
        self.present(chain).next()?;
        let mut trace = vec![Cell::default(); self.sums.len()];
        for (steady, column) in self.present(chain) {
            trace
                .iter_mut()
                .zip(&steady.exposures)
                .for_each(|(cell, exposure)| cell.expected += column.rate() * exposure);
            for &(row, _, period) in &steady.hazards {
                trace[period].transmissions += u32::from(chain.is_parent(steady.index, row));
            }
        }
        Some(trace)
    }

    /// A Metropolis step for the base rate, with all paths summed out. Without it the rate could hardly move, since
    /// the profile would have to move against it. It gives the factor by which the rate changes, and the new state.
    fn rescaled<'a>(
        &self,
        chain: &Chain,
        trace: Trace,
        prior: &'a ProfilePrior,
        stream: &mut Stream,
    ) -> (f64, Trace, Paths<'a>) {
        let log_change = stream.random_range(-LONGEST_STEP..LONGEST_STEP);
        let change = libm::exp(log_change);
        let proposed: Trace =
            trace.iter().map(|&cell| Cell { expected: change * cell.expected, ..cell }).collect();
        let [before, after] = [&trace, &proposed].map(|trace| Paths::new(prior, trace));
        let of_rates = self.present(chain).map(|(steady, column)| {
            column.rate_shape() * log_change - (change - 1.0) * column.rate() * steady.prior_exposure
        });
        let gain = after.log_likelihood() - before.log_likelihood() + of_rates.sum::<f64>();
        if gain > libm::log(open_unit(stream)) { (change, proposed, after) } else { (1.0, trace, before) }
    }

    /// Adds the expectations over all paths, once the base rate has had this `change`. A steady edge's rate is integrated out as well.
    fn add_draw(&mut self, chain: &Chain, change: f64, trace: &[Cell], paths: &Paths<'_>) {
        let (mut base, mut mean, mut variance) = (0.0, 0.0, 0.0);
        for (steady, column) in self.present(chain) {
            let step = self.unit / (steady.prior_exposure + steady.exposures.iter().sum::<f64>());
            base += change * column.rate() * self.unit;
            (mean, variance) =
                (mean + column.rate_shape() * step, variance + column.rate_shape() * step * step);
        }
        self.visits += 1.0;
        for ((sums, cell), chances) in self.sums.iter_mut().zip(trace).zip(paths.chances(|_, _| {})) {
            sums.series.add(1.0 - chances[OFF]);
            sums.transmissions += f64::from(cell.transmissions);
            for (state, chance) in chances.into_iter().enumerate() {
                let (rate, square) = match state {
                    STEADY => (mean, mean * mean + variance),
                    OFF => continue,
                    _ => {
                        let Gamma { shape, mean } = cell.factor(state);
                        (base * mean, (base * mean).powi(2) * (1.0 + 1.0 / shape))
                    }
                };
                (sums.on, sums.rate, sums.square) =
                    (sums.on + chance, sums.rate + chance * rate, sums.square + chance * square);
            }
        }
    }
}
