//! What learning has reached, and one round of it.

use netrate_core::internal::Columns;
use netrate_core::{Cascades, Model, NodeId, Result, random};

use super::Learnt;
use super::acceleration::Trajectory;
use super::statistics::{Request, Statistics};
use crate::clock::DrawnTimes;
use crate::crowds::Groups;
use crate::job::{Finding, Runner, Task, at_times, run_job};
use crate::prediction::links::Rates;
use crate::prior::evidence::Evidence;
use crate::prior::pair_counts::PairCounts;
use crate::prior::{Density, Prior};
use crate::sampler::start::Start;
use crate::target_sample::{sample_targets, targets_with};

/// The sample has about this many events, on at most the second number of nodes. A large network's has more nodes:
/// the third number times the root of all.
const SAMPLE: (f64, usize, f64) = (7_000.0, 1024, 4.0);
const MIN_SAMPLE: usize = 64;
/// The sweeps that a round takes from each target of a full sample, and the most that it takes of a smaller one.
const SWEEPS: (f64, f64) = (4.0, 16.0);

/// A prior has settled when no parameter has moved this far on the log scale.
const SETTLED: f64 = 0.1;

pub(super) struct State<'a> {
    cascades: &'a Cascades,
    /// The targets whose evidence is taken, and all that a round runs on.
    sample: Vec<NodeId>,
    targets: Vec<NodeId>,
    /// Where the chain of each target left off.
    starts: Vec<(NodeId, Start)>,
    /// For each kernel, the evidence of the sample if no edge transmitted. It does not depend on the prior.
    silent: Vec<Evidence>,
    pub columns: Columns,
    groups: Option<Groups>,
    trajectories: Vec<Trajectory>,
    pub times: Option<DrawnTimes>,
    seed: u64,
    pub round: usize,
    pub crowd_share: f64,
}

impl<'a> State<'a> {
    pub(super) fn new(cascades: &'a Cascades, model: &Model, tick: Option<f64>, seed: u64) -> Result<Self> {
        let nodes = cascades.names().len();
        let size = targets_with(SAMPLE.0, cascades)
            .min(SAMPLE.1)
            .max((SAMPLE.2 * (nodes as f64).sqrt()) as usize)
            .max(MIN_SAMPLE);
        let sample = sample_targets(cascades, size);
        let targets = if tick.is_some() { cascades.names().ids().collect() } else { sample.clone() };
        let groups = Groups::of(cascades, model);
        let columns =
            groups.as_ref().map_or_else(|| Columns::new(model.clone()), |groups| groups.columns(model))?;
        let priors = Prior::initial(&columns, cascades.allowed().mean_sources(nodes)).into_iter().enumerate();
        let trajectories = priors
            .map(|(index, prior)| {
                Trajectory::new(
                    prior,
                    if index < model.kernels().len() { Density::Sparse } else { Density::Certain },
                )
            })
            .collect();
        Ok(Self {
            cascades,
            sample,
            targets,
            starts: Vec::new(),
            silent: Vec::new(),
            columns,
            groups,
            trajectories,
            times: tick.map(|tick| DrawnTimes::uniform(cascades, tick, seed)),
            seed,
            round: 0,
            crowd_share: 0.0,
        })
    }

    /// Starts from the priors and the last times of an `earlier` result.
    pub(super) fn take_up(&mut self, earlier: &Learnt) {
        let priors = PairCounts::new(self.cascades, &self.columns).without_units(&earlier.sampler);
        self.trajectories.iter_mut().zip(priors).for_each(|(trajectory, prior)| trajectory.prior = prior);
        self.times = earlier.draws.last().cloned();
    }

    /// Lets the kernels' priors go beyond sparse ones.
    pub(super) fn allow_any_density(&mut self) {
        let kernels = self.columns.kernels().len();
        self.trajectories[..kernels].iter_mut().for_each(|trajectory| trajectory.density = Density::Any);
    }

    pub(super) fn priors(&self) -> Vec<Prior> {
        self.trajectories.iter().map(|trajectory| trajectory.prior).collect()
    }

    /// Runs one round, and says whether the prior has settled.
    pub(super) fn step(&mut self, run: &mut Runner<'_>) -> Result<bool> {
        self.round += 1;
        let (cascades, columns) = (at_times(self.cascades, self.times.as_ref())?, self.columns.clone());
        let pairs = PairCounts::new(&cascades, &columns);
        let request = Request {
            sampler: pairs
                .sampler(&self.priors(), random::derive_seed(self.seed, &format!("learning {}", self.round))),
            sweeps: (SWEEPS.0 * SAMPLE.0 / cascades.event_count() as f64).clamp(SWEEPS.0, SWEEPS.1) as u32,
            sample: self.sample.clone(),
            starts: std::mem::take(&mut self.starts),
        };
        let priors = self.trajectories.len();
        let found =
            run_job(run, Task::Learn(request, self.times.clone()), &self.targets, |finding| match finding {
                Finding::Statistics(found) if found.transmissions.iter().all(|seen| seen.prior < priors) => {
                    Some(found)
                }
                _ => None,
            })?;

        let is_settled = self.update_priors(&pairs, &found);
        if let Some(groups) = &mut self.groups {
            let sampled = self
                .targets
                .iter()
                .copied()
                .zip(&found)
                .filter(|(target, _)| self.sample.binary_search(target).is_ok());
            groups.update(&columns, &pairs.full_exposures, sampled);
            self.columns = groups.columns(columns.model())?;
        }
        let mut rates = self.times.is_some().then(|| Rates::empty(columns.clone(), cascades.names().len()));
        for (&target, found) in self.targets.iter().zip(found) {
            self.starts.push((target, found.next));
            if let Some(rates) = &mut rates {
                (rates.links[target.index()], rates.common[target.index()]) = (found.links, found.common);
            }
        }
        if let Some((times, rates)) = self.times.as_mut().zip(rates) {
            times.redraw(
                self.cascades,
                &rates,
                random::derive_seed(self.seed, &format!("times {}", self.round)),
            )?;
        }
        Ok(is_settled)
    }

    fn update_priors(&mut self, pairs: &PairCounts<'_>, found: &[Statistics]) -> bool {
        let sources = self.cascades.allowed().mean_sources(self.cascades.names().len()).max(1.0);
        let (kernels, mut is_settled) = (self.columns.kernels().len(), true);
        if self.silent.is_empty() {
            self.silent = pairs.unconnected(&self.sample);
            for found in found {
                self.silent
                    .iter_mut()
                    .zip(&found.silent)
                    .for_each(|(all, own)| all.merge_silent(own, 0, 1.0));
            }
        }
        let mut evidence = self.silent.clone();
        evidence.resize(self.trajectories.len(), Evidence::default());
        for seen in found.iter().flat_map(|found| &found.transmissions) {
            if seen.prior >= kernels {
                evidence[seen.prior].add_silent(seen.pair, 1.0);
            }
            evidence[seen.prior].add_transmissions(seen);
        }
        let mut transmissions = Vec::new();
        for (index, evidence) in evidence.iter().enumerate() {
            transmissions.push(evidence.totals().1);
            let trajectory = &mut self.trajectories[index];
            let moved = trajectory.step(evidence.best_prior(trajectory.prior, sources, trajectory.density));
            if index < kernels {
                // A prior that rests on a few edges cannot be known closely, nor does it have to be.
                is_settled &= moved < SETTLED + 2.0 / evidence.totals().0.sqrt();
            }
        }
        let by_crowds = transmissions.iter().rev().take(kernels * self.columns.groups());
        self.crowd_share = by_crowds.sum::<f64>() / transmissions.iter().sum::<f64>().max(1.0);
        is_settled
    }
}
