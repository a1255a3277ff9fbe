//! The method from end to end: choose the model, learn the prior, sample every target, and assemble.

use netrate_core::{Cascades, Error, Model, Monitor, Names, NodeId, Result};
use serde::{Deserialize, Serialize};

use crate::assembly::{NEGLIGIBLE, assemble};
use crate::job::{Finding, Runner, Task, unpack};
use crate::learning::learn;
use crate::selection::choose_model;
use crate::shortlist::Sampler;
use crate::{Job, Outcome, Prior, Refined, Trial};

/// What the refined method is told. None of it tunes the fit.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Settings {
    /// The model. The default, none, has it chosen by held-out likelihood.
    pub model: Option<Model>,
    /// Edges above this probability are listed. It is at least 0 and below 1, and 0.5 by default.
    pub min_probability: f64,
    /// The seed of the sampler.
    pub seed: u64,
}

impl Default for Settings {
    fn default() -> Self {
        Self { model: None, min_probability: 0.5, seed: 0 }
    }
}

impl Settings {
    /// Fails if a setting is out of range.
    pub fn check(&self) -> Result<()> {
        match self.min_probability {
            0.0..1.0 => Ok(()),
            value => Err(Error::setting("min_probability", format!("{value} is not at least 0 and below 1"))),
        }
    }
}

/// The result of the global steps. With it, every target can be finished on its own.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Plan {
    sampler: Sampler,
    min_probability: f64,
    comparison: Vec<Trial>,
}

/// Chooses the model if there is none, and learns its prior.
///
/// `run` must return what [`Job::run`] does for these cascades. It is called a few times for a given model, and
/// a few dozen times otherwise, on a sample of the nodes if there are many.
pub fn plan(cascades: &Cascades, settings: &Settings, run: &mut Runner<'_>) -> Result<Plan> {
    settings.check()?;
    let (model, comparison) = match &settings.model {
        Some(model) => (model.clone(), Vec::new()),
        None => choose_model(cascades, run)?,
    };
    let sampler = learn(cascades, model, settings.seed, run)?;
    Ok(Plan { sampler, min_probability: settings.min_probability, comparison })
}

/// Runs the whole method on this machine.
pub fn refine(cascades: &Cascades, settings: &Settings, monitor: &dyn Monitor) -> Result<(Plan, Refined)> {
    let mut run = |job: &Job, targets: &[NodeId]| {
        monitor.begin(job.stage(), targets.len() as u64);
        job.run(cascades, targets, monitor)
    };
    let plan = plan(cascades, settings, &mut run)?;
    let outcomes = run(&plan.job(), &cascades.names().ids().collect::<Vec<_>>())?;
    let refined = plan.assemble(cascades.names(), outcomes)?;
    Ok((plan, refined))
}

impl Plan {
    /// The model, given or chosen. Giving the chosen one repeats the result.
    pub fn model(&self) -> &Model {
        &self.sampler.model
    }

    /// The models that were compared, the best score first. There are none if the model was given, or if the
    /// cascades are too few to hold any out, in which case the model is `exp`.
    pub fn comparison(&self) -> &[Trial] {
        &self.comparison
    }

    /// The prior that was learnt for each kernel.
    pub fn priors(&self) -> &[Prior] {
        &self.sampler.priors[..self.model().kernels().len()]
    }

    /// The last job, which is to be run on every node.
    pub fn job(&self) -> Job {
        Job(Task::Sample(self.sampler.clone(), self.min_probability.min(NEGLIGIBLE)))
    }

    /// Joins the outcomes of the last job: exactly one for each of the cascades' `names`, in any order.
    pub fn assemble(&self, names: &Names, outcomes: Vec<Outcome>) -> Result<Refined> {
        let kernels = self.model().kernels().len();
        let posteriors = unpack(outcomes, &names.ids().collect::<Vec<_>>(), |finding| match finding {
            Finding::Posterior(found) if found.edges.iter().all(|edge| edge.means.len() == kernels) => {
                Some(found)
            }
            _ => None,
        })?;
        assemble(names, self.model(), &posteriors, self.min_probability)
    }
}
