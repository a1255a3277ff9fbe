//! Empirical Bayes: all that the targets share, by Monte Carlo EM.
//!
//! Each round runs short chains on a sample of the targets, and moves the prior and the crowds' groups towards
//! those under which the cascades are most likely. Only the assignments of infections to parents are sampled.
//! Rates and idle edges are integrated out (see [`Evidence`](crate::prior::evidence::Evidence)). On a coarse
//! clock each round also fits all other targets, and draws the times within their ticks anew.

mod acceleration;
pub(crate) mod statistics;

use netrate_core::internal::Columns;
use netrate_core::{Cascades, Model, NodeId, Result, random};
use serde::{Deserialize, Serialize};

use crate::clock::DrawnTimes;
use crate::crowds::Groups;
use crate::job::{Finding, Runner, Task, run_job};
use crate::prediction::links::Rates;
use crate::prior::pair_counts::PairCounts;
use crate::prior::{Density, Prior};
use crate::sampler::Sampler;
use crate::target_sample::{sample_targets, targets_with};
use acceleration::Trajectory;
use statistics::{Request, Statistics};

/// The sample has about this many events, and an eighth of all nodes within the bounds below if that is more.
const SAMPLE_EVENTS: f64 = 10_000.0;
const SAMPLE_NODES: (usize, usize) = (64, 4096);
/// The sweeps that a round takes from each target of a full sample, and the most that it takes of a smaller one.
const SWEEPS: (f64, f64) = (8.0, 32.0);

/// Learning ends when no parameter has moved this far on the log scale, or after [`MAX_ROUNDS`].
const SETTLED: f64 = 0.1;
const MAX_ROUNDS: f64 = 12.0;
/// On a coarse clock this many rounds forget the first times, and the second number of draws are then kept.
const DRAWS: (usize, f64) = (4, 8.0);
/// Repeated events forget more slowly: an edge that skips a node holds on to the order that it has set up.
const FORGOTTEN_IN_STREAMS: usize = 12;

/// All that the targets share under one model.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Learnt {
    pub sampler: Sampler,
    /// On a coarse clock, the times that the posterior is averaged over.
    pub draws: Vec<DrawnTimes>,
    pub is_settled: bool,
    /// The share of the infections that crowds caused in the last round.
    pub crowd_share: f64,
}

impl Learnt {
    /// The same, with crowds too weak to cause anything.
    pub(crate) fn silenced(mut self) -> Self {
        let Sampler { columns, priors, .. } = &mut self.sampler;
        let crowds = priors.iter_mut().rev().take(columns.kernels().len() * columns.groups());
        crowds.for_each(|prior| *prior = prior.times(1e-4));
        self
    }
}

/// Learns the priors of `model`, whose edges may have this `density`. It also learns its groups if it has crowds, and with a `tick` the times.
pub(crate) fn learn(
    cascades: &Cascades,
    (model, density): (&Model, Density),
    tick: Option<f64>,
    (seed, effort): (u64, f64),
    run: &mut Runner<'_>,
) -> Result<Learnt> {
    let mut state = State::new(cascades, model, density, tick, seed)?;
    let kept = if tick.is_some() { (DRAWS.1 * effort).max(2.0) as usize } else { 0 };
    let forgotten = if cascades.repeats().is_all() { FORGOTTEN_IN_STREAMS } else { DRAWS.0 };
    let least = if tick.is_some() { forgotten + kept } else { 0 };
    let most = ((MAX_ROUNDS * effort.max(1.0)) as usize).max(least);
    let (mut draws, mut is_settled) = (Vec::new(), false);
    while state.round < least || state.round < most && !is_settled {
        is_settled = state.step(run)?;
        draws.extend(state.times.clone());
    }
    draws.drain(..draws.len() - kept);
    let drawn = state.times.as_ref().map(|times| times.apply(cascades)).transpose()?;
    let sampler =
        PairCounts::new(drawn.as_ref().unwrap_or(cascades), &state.columns).sampler(&state.priors(), seed);
    Ok(Learnt { sampler, draws, is_settled, crowd_share: state.crowd_share })
}

/// Times within ticks to compare models on. They are drawn under a hazard that favours no delay over another.
pub(crate) fn neutral_times(
    cascades: &Cascades,
    tick: f64,
    run: &mut Runner<'_>,
) -> Result<Option<DrawnTimes>> {
    let mut state = State::new(cascades, &"exp+background".parse()?, Density::Sparse, Some(tick), 0)?;
    (0..DRAWS.0).try_for_each(|_| state.step(run).map(drop))?;
    Ok(state.times)
}

struct State<'a> {
    cascades: &'a Cascades,
    /// The targets whose evidence is taken, and the others.
    targets: [Vec<NodeId>; 2],
    columns: Columns,
    groups: Option<Groups>,
    trajectories: Vec<Trajectory>,
    times: Option<DrawnTimes>,
    seed: u64,
    round: usize,
    crowd_share: f64,
}

impl<'a> State<'a> {
    fn new(
        cascades: &'a Cascades,
        model: &Model,
        density: Density,
        tick: Option<f64>,
        seed: u64,
    ) -> Result<Self> {
        let nodes = cascades.names().len();
        let size =
            targets_with(SAMPLE_EVENTS, cascades).max((nodes / 8).clamp(SAMPLE_NODES.0, SAMPLE_NODES.1));
        let sample = sample_targets(cascades, size);
        let others =
            cascades.names().ids().filter(|node| tick.is_some() && sample.binary_search(node).is_err());
        let others = others.collect();
        let groups = Groups::of(cascades, model);
        let columns =
            groups.as_ref().map_or_else(|| Columns::new(model.clone()), |groups| groups.columns(model))?;
        let priors = Prior::initial(&columns, cascades.allowed().mean_sources(nodes)).into_iter().enumerate();
        let trajectories = priors
            .map(|(index, prior)| {
                Trajectory::new(prior, if index < model.kernels().len() { density } else { Density::Certain })
            })
            .collect();
        Ok(Self {
            cascades,
            targets: [sample, others],
            columns,
            groups,
            trajectories,
            times: tick.map(|tick| DrawnTimes::uniform(cascades, tick, seed)),
            seed,
            round: 0,
            crowd_share: 0.0,
        })
    }

    fn priors(&self) -> Vec<Prior> {
        self.trajectories.iter().map(|trajectory| trajectory.prior).collect()
    }

    /// Runs one round, and says whether the prior has settled.
    fn step(&mut self, run: &mut Runner<'_>) -> Result<bool> {
        self.round += 1;
        let drawn = self.times.as_ref().map(|times| times.apply(self.cascades)).transpose()?;
        let (cascades, columns) = (drawn.as_ref().unwrap_or(self.cascades), self.columns.clone());
        let pairs = PairCounts::new(cascades, &columns);
        // Every round has the same random numbers, so its steps shrink with the distance left and not to a level of noise.
        let sampler = pairs.sampler(&self.priors(), random::derive_seed(self.seed, "learning"));
        let sweeps =
            (SWEEPS.0 * SAMPLE_EVENTS / cascades.event_count() as f64).clamp(SWEEPS.0, SWEEPS.1) as u32;
        let mut ask = |targets: &[NodeId], is_evidence: bool| {
            let task = Task::Learn(sampler.clone(), Request { sweeps, is_evidence }, self.times.clone());
            let priors = if is_evidence { sampler.priors.len() } else { 0 };
            run_job(run, task, targets, |finding| match finding {
                Finding::Statistics(found) if found.evidence.len() == priors => Some(found),
                _ => None,
            })
        };
        let found = [ask(&self.targets[0], true)?, ask(&self.targets[1], false)?];

        let is_settled = self.update_priors(&pairs, &found[0]);
        if let Some(groups) = &mut self.groups {
            groups.update(&columns, &pairs.full_exposures, self.targets[0].iter().copied().zip(&found[0]));
            self.columns = groups.columns(columns.model())?;
        }
        if let Some(times) = &mut self.times {
            let mut rates = Rates::empty(columns.clone(), cascades.names().len());
            for (target, found) in self.targets.iter().flatten().zip(found.into_iter().flatten()) {
                (rates.links[target.index()], rates.common[target.index()]) = (found.links, found.common);
            }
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
        let mut transmissions = Vec::new();
        for (index, mut evidence) in pairs.unconnected(&self.targets[0]).into_iter().enumerate() {
            found.iter().for_each(|found| evidence.merge(&found.evidence[index]));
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
