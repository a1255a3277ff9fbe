//! The work that is done for one target at a time, in a form that can be sent to another machine.

use netrate_core::{Cascades, Error, Model, Monitor, NodeId, Result};
use netrate_solver::Problem;
use serde::{Deserialize, Serialize};

use crate::HeldOut;
use crate::activity::Activity;
use crate::evidence::Evidence;
use crate::posterior::Posterior;
use crate::rehearsal::Rehearsal;
use crate::shortlist::Sampler;
use crate::survey::Survey;

/// One step of the method. It needs all the cascades, whatever targets it runs on.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Job(pub(crate) Task);

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) enum Task {
    /// Fit a model to most cascades, and score it on the others.
    Rehearse(Model, Rehearsal),
    /// Gather evidence for a better prior.
    Learn(Sampler),
    /// Find the posterior, down to this probability.
    Sample(Sampler, f64),
}

/// What a [`Job`] found for one target.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Outcome {
    target: NodeId,
    finding: Finding,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) enum Finding {
    Score(HeldOut),
    Evidence(Vec<Evidence>),
    Posterior(Posterior),
}

/// Runs a job on some targets, here or elsewhere.
pub type Runner<'a> = dyn FnMut(&Job, &[NodeId]) -> Result<Vec<Outcome>> + 'a;

impl Job {
    /// What the job is for, as the name of a stage of a [`Monitor`].
    pub fn stage(&self) -> &'static str {
        match self.0 {
            Task::Rehearse(..) => "comparing models",
            Task::Learn(_) => "learning the prior",
            Task::Sample(..) => "sampling edges",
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
        let findings = match &self.0 {
            Task::Rehearse(model, rehearsal) => {
                rehearsal.run(cascades, model, targets, monitor)?.into_iter().map(Finding::Score).collect()
            }
            Task::Learn(sampler) => {
                let survey = Survey::new(cascades, &sampler.model);
                Problem::new(cascades, &sampler.model)?.solve_with(targets, monitor, |fit, subproblem| {
                    let chain = sampler.chain(&fit, subproblem, &survey.activity);
                    Finding::Evidence(survey.evidence(fit.target, subproblem.candidates(), chain))
                })?
            }
            Task::Sample(sampler, least) => {
                let (kernels, activity) = (sampler.model.kernels().len(), Activity::new(cascades));
                Problem::new(cascades, &sampler.model)?.solve_with(targets, monitor, |fit, subproblem| {
                    let chain = sampler.chain(&fit, subproblem, &activity);
                    Finding::Posterior(Posterior::sample(chain, kernels, *least))
                })?
            }
        };
        Ok(targets.iter().zip(findings).map(|(&target, finding)| Outcome { target, finding }).collect())
    }
}

impl Outcome {
    /// The target that it is about.
    pub fn target(&self) -> NodeId {
        self.target
    }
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
