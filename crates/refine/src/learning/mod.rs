//! Empirical Bayes: all that the targets share, by Monte Carlo EM.
//!
//! Each round runs short chains on a sample of the targets, and moves the prior and the crowds' groups towards
//! those under which the cascades are most likely. Only the assignments of infections to parents are sampled.
//! Rates and idle edges are integrated out (see [`Evidence`](crate::prior::evidence::Evidence)). On a coarse
//! clock each round also fits all other targets, and draws the times within their ticks anew.

mod acceleration;
mod state;
pub(crate) mod statistics;

use netrate_core::{Cascades, Model, Result};
use serde::{Deserialize, Serialize};

use crate::clock::DrawnTimes;
use crate::job::{Runner, at_times};
use crate::prior::Density;
use crate::prior::pair_counts::PairCounts;
use crate::sampler::Sampler;
use state::State;

/// The fewest and the most rounds. The first starts at the optimum, which is not typical, so it is never the last.
const ROUNDS: (usize, f64) = (2, 12.0);
/// Edges that may be dense are held sparse for this many rounds. A high shape allows a high density and is kept high
/// by it, so a prior that started with both could stay there against the data.
const SPARSE_ROUNDS: usize = 3;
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

/// Learns the priors of `model`, whose edges may have this `density`. It also learns its groups if it has crowds,
/// and with a `tick` the times. It takes up from an `earlier` result under the same kernels, if there is one.
pub(crate) fn learn(
    cascades: &Cascades,
    (model, density): (&Model, Density),
    (tick, earlier): (Option<f64>, Option<&Learnt>),
    (seed, effort): (u64, f64),
    run: &mut Runner<'_>,
) -> Result<Learnt> {
    let mut state = State::new(cascades, model, tick, seed)?;
    let kept = if tick.is_some() { (DRAWS.1 * effort).max(2.0) as usize } else { 0 };
    let mut forgotten = if cascades.repeats().is_all() { FORGOTTEN_IN_STREAMS } else { DRAWS.0 };
    if let Some(earlier) = earlier {
        state.take_up(earlier);
        forgotten /= 2;
    }
    let least = if tick.is_some() { forgotten + kept } else { 0 };
    let most = ((ROUNDS.1 * effort.max(1.0)) as usize).max(least);
    let (mut draws, mut is_settled) = (Vec::new(), false);
    while state.round < least || state.round < most && !is_settled {
        if density == Density::Any && state.round == SPARSE_ROUNDS {
            state.allow_any_density();
        }
        let may_end = state.round + 1 >= if density == Density::Any { SPARSE_ROUNDS + 1 } else { ROUNDS.0 };
        // Once the steps are down to noise, a chance long one does not unsettle the prior.
        is_settled |= state.step(run)? && may_end;
        draws.extend(state.times.clone());
        draws.drain(..draws.len().saturating_sub(kept));
    }
    let drawn = at_times(cascades, state.times.as_ref())?;
    let sampler = PairCounts::new(&drawn, &state.columns).sampler(&state.priors(), seed);
    Ok(Learnt { sampler, draws, is_settled, crowd_share: state.crowd_share })
}

/// Times within ticks to compare models on. They are drawn under a hazard that favours no delay over another.
pub(crate) fn neutral_times(
    cascades: &Cascades,
    tick: f64,
    run: &mut Runner<'_>,
) -> Result<Option<DrawnTimes>> {
    let mut state = State::new(cascades, &"exp+background".parse()?, Some(tick), 0)?;
    (0..DRAWS.0).try_for_each(|_| state.step(run).map(drop))?;
    Ok(state.times)
}
