//! The work that is done for one target at a time, in a form that can be sent to another machine.

use std::borrow::Cow;
use std::sync::atomic::{AtomicU64, Ordering};

use netrate_core::internal::SplitSources;
use netrate_core::{Cascades, Error, Model, Monitor, NodeId, Periods, Result};
use serde::{Deserialize, Serialize};

use crate::HeldOut;
use crate::answer::Answer;
use crate::clock::DrawnTimes;
use crate::format2::AnswerV2;
use crate::learning::statistics::{Request, Statistics};
use crate::model_choice::cross_validation::{Comparison, Support, supports};
use crate::periods::Changes;
use crate::periods::markov::Trace;
use crate::sampler::Sampler;
use crate::sampling::Sampling;

/// One step of the method. It needs all the cascades, whatever targets it runs on.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Job(pub(crate) Task);

/// On a coarse clock a task runs at the times that come with it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) enum Task {
    /// Find the parents under a model, with each of so many folds held out.
    Shortlist(Model, usize, Option<DrawnTimes>),
    /// Fit models to most cascades, and score them on the others.
    Compare(Comparison, Option<DrawnTimes>),
    /// Gather evidence for a better prior.
    Learn(Request, Option<DrawnTimes>),
    /// Find the posterior.
    Sample(Sampling),
    /// Gather evidence for a better prior of profiles.
    Trace(Sampler, Box<Changes>, Option<DrawnTimes>),
    /// Run a job with the sources split by period.
    Split(Periods, Box<Job>),
}

/// What a [`Job`] found for one target.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Outcome {
    pub(crate) target: NodeId,
    pub(crate) finding: Finding,
}

/// Shards store the first two, so they keep their places.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) enum Finding {
    AnswerV2(AnswerV2),
    Answer(Answer),
    Supports(Vec<Support>),
    Scores(Vec<HeldOut>),
    Statistics(Statistics),
    Traces(Vec<Trace>),
}

/// Runs a job on some targets, here or elsewhere.
pub type Runner<'a> = dyn FnMut(&Job, &[NodeId]) -> Result<Vec<Outcome>> + 'a;

impl Job {
    /// What the job is for, as the name of a stage of a [`Monitor`].
    pub fn stage(&self) -> &'static str {
        match &self.0 {
            Task::Shortlist(..) | Task::Compare(..) => "comparing models",
            Task::Learn(..) => "learning the prior",
            Task::Sample(..) => "sampling edges",
            Task::Trace(..) => "learning how edges change",
            Task::Split(_, job) => job.stage(),
        }
    }

    /// Gives one outcome for each of `targets`, in parallel, and reports one step for each to `monitor`.
    ///
    /// A target's outcome does not depend on the other targets or on the number of threads.
    pub fn run(
        &self,
        cascades: &Cascades,
        targets: &[NodeId],
        monitor: &dyn Monitor,
    ) -> Result<Vec<Outcome>> {
        let nodes = cascades.names().len();
        if let Some(NodeId(target)) = targets.iter().find(|target| target.index() >= nodes) {
            return Err(Error::Data(format!("a job names node {target}, and there are only {nodes} nodes")));
        }
        let findings: Vec<Finding> = match &self.0 {
            Task::Shortlist(model, folds, times) => {
                let found = supports(&*at_times(cascades, times.as_ref())?, model, *folds, targets, monitor)?;
                found.into_iter().map(Finding::Supports).collect()
            }
            Task::Compare(comparison, times) => {
                let found = comparison.run(cascades, times.as_ref(), targets, monitor)?;
                found.into_iter().map(Finding::Scores).collect()
            }
            Task::Learn(request, times) => {
                let found = request.run(&*at_times(cascades, times.as_ref())?, targets, monitor)?;
                found.into_iter().map(Finding::Statistics).collect()
            }
            Task::Sample(sampling) => {
                sampling.run(cascades, targets, monitor)?.into_iter().map(Finding::Answer).collect()
            }
            Task::Trace(sampler, changes, times) => {
                let found =
                    changes.traces(sampler, &*at_times(cascades, times.as_ref())?, targets, monitor)?;
                found.into_iter().map(Finding::Traces).collect()
            }
            Task::Split(periods, job) => {
                return job.run(&SplitSources::new(cascades, periods).cascades, targets, monitor);
            }
        };
        Ok(targets.iter().zip(findings).map(|(&target, finding)| Outcome { target, finding }).collect())
    }
}

/// The recorded `cascades`, at the drawn `times` if there are any.
pub(crate) fn at_times<'a>(cascades: &'a Cascades, times: Option<&DrawnTimes>) -> Result<Cow<'a, Cascades>> {
    times.map_or(Ok(Cow::Borrowed(cascades)), |times| times.apply(cascades).map(Cow::Owned))
}

impl Outcome {
    /// The target that it is about.
    pub fn target(&self) -> NodeId {
        self.target
    }
}

/// Has `task` run on the ascending `targets`, and returns what `open` finds in the outcome of each.
pub(crate) fn run_job<T>(
    run: &mut Runner<'_>,
    task: Task,
    targets: &[NodeId],
    open: impl Fn(Finding) -> Option<T>,
) -> Result<Vec<T>> {
    if targets.is_empty() { Ok(Vec::new()) } else { unpack(run(&Job(task), targets)?, targets, open) }
}

/// What `open` finds in the outcome of each of the ascending `targets`. Each needs exactly one.
pub(crate) fn unpack<T>(
    mut outcomes: Vec<Outcome>,
    targets: &[NodeId],
    open: impl Fn(Finding) -> Option<T>,
) -> Result<Vec<T>> {
    outcomes.sort_by_key(Outcome::target);
    let found = |index: usize| outcomes.get(index).map(Outcome::target);
    let due = |index: usize| targets.get(index).copied();
    if let Some(index) = (0..targets.len().max(outcomes.len())).find(|&index| found(index) != due(index)) {
        return Err(Error::Data(match (due(index), found(index)) {
            (Some(due), found) if found.is_none_or(|found| due < found) => {
                format!("node {} has no outcome", due.0)
            }
            (_, found) => format!("node {} has an outcome too many", found.unwrap_or_default().0),
        }));
    }
    let foreign =
        |target: NodeId| Error::Data(format!("the outcome of node {} is from another job", target.0));
    outcomes.into_iter().map(|outcome| open(outcome.finding).ok_or_else(|| foreign(outcome.target))).collect()
}

/// The monitor of a job that makes several passes over its targets. A job has one step per target, so each pass
/// reports its share of that.
pub(crate) struct Passes<'a> {
    monitor: &'a dyn Monitor,
    count: u64,
    steps: AtomicU64,
}

impl<'a> Passes<'a> {
    pub(crate) fn new(monitor: &'a dyn Monitor, count: usize) -> Self {
        Self { monitor, count: count as u64, steps: AtomicU64::new(0) }
    }
}

impl Monitor for Passes<'_> {
    fn advance(&self, steps: u64) {
        let before = self.steps.fetch_add(steps, Ordering::Relaxed);
        self.monitor.advance((before + steps) / self.count - before / self.count);
    }

    fn is_cancelled(&self) -> bool {
        self.monitor.is_cancelled()
    }
}
