//! Edges whose rates change from period to period.
//!
//! An edge exists or not for the whole record, and has a base rate `a`, both as in a static fit. Its *profile*
//! has a factor `m_p` for each period, and a source that is infected in period p acts with the rate `a·m_p`. Given
//! the profiles the likelihood is that of a static network with other hazards and exposures, so the chain's moves
//! apply as they are. [`profiles`] adds the one move that draws the profiles, under the prior of [`markov`].

pub(crate) mod drift;
pub(crate) mod markov;
pub(crate) mod profiles;

use netrate_core::internal::SplitSources;
use netrate_core::{Cascades, Model, Monitor, NodeId, Occurrences, Periods, Result};
use netrate_solver::Problem;
use serde::{Deserialize, Serialize};

use crate::job::{Finding, Runner, Task, run_job};
use crate::learning::Learnt;
use crate::model_choice::choose_model;
use crate::prior::activity::Activity;
use crate::sampler::Sampler;
use crate::sampler::shortlist::Shortlist;
use crate::target_sample::{sample_targets, targets_with};
use crate::{Job, Trial};
use markov::{ProfilePrior, Trace};
use profiles::{Profiles, Record};

/// The prior of profiles is learnt in this many rounds.
const ROUNDS: usize = 4;
/// A round samples targets with about this many events, and at least the second number of them.
const SAMPLE: (f64, usize) = (40_000.0, 64);
/// A round's steps of EM visit at most about this many pairs of an edge and a period.
const CELLS: usize = 20_000;

/// The periods, and how edges are believed to change between them.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Changes {
    pub periods: Periods,
    pub prior: ProfilePrior,
}

impl Changes {
    /// Learns how the edges of the `learnt` model change, by Monte Carlo EM.
    pub(crate) fn learn(
        cascades: &Cascades,
        periods: &Periods,
        learnt: &Learnt,
        run: &mut Runner<'_>,
    ) -> Result<Self> {
        let targets = sample_targets(cascades, targets_with(SAMPLE.0, cascades).max(SAMPLE.1));
        let mut changes = Self { periods: periods.clone(), prior: ProfilePrior::initial() };
        for _ in 0..ROUNDS {
            let task =
                Task::Trace(learnt.sampler.clone(), Box::new(changes.clone()), learnt.draws.last().cloned());
            let traces = run_job(run, task, &targets, |finding| match finding {
                Finding::Traces(found) if found.iter().all(|trace| trace.len() == periods.count()) => {
                    Some(found)
                }
                _ => None,
            })?
            .concat();
            let stride = (traces.len() * periods.count()).div_ceil(CELLS).max(1);
            changes.prior = changes.prior.fitted(traces.iter().step_by(stride));
        }
        Ok(changes)
    }

    /// For each of `targets`, the traces of the edges that a short chain ends with.
    pub(crate) fn traces(
        &self,
        sampler: &Sampler,
        cascades: &Cascades,
        targets: &[NodeId],
        monitor: &dyn Monitor,
    ) -> Result<Vec<Vec<Trace>>> {
        let (activity, occurrences) = (Activity::new(cascades), Occurrences::new(cascades));
        let record = Record { cascades, occurrences: &occurrences, changes: self };
        Problem::with_columns(cascades, &sampler.columns)?.open_with(targets, monitor, |subproblem| {
            let mut chain = Shortlist::new(sampler, &activity, subproblem).chain(cascades, None, monitor)?;
            Ok(Profiles::settled(record, sampler, subproblem, &mut chain).traces(&chain))
        })
    }
}

/// Chooses the model with a rate for each source and period. With one rate for all times, the periods in which an
/// edge is off would pass for a hazard that fades.
pub(crate) fn choose_model_by_period(
    cascades: &Cascades,
    periods: &Periods,
    run: &mut Runner<'_>,
) -> Result<(Model, Vec<Trial>)> {
    choose_model(&SplitSources::new(cascades, periods).cascades, None, &mut |job, targets| {
        run(&Job(Task::Split(periods.clone(), Box::new(job.clone()))), targets)
    })
}
