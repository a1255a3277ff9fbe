//! The method from end to end: choose the model, learn the prior, sample every target, and assemble.

use netrate_core::internal::Columns;
use netrate_core::{Cascades, Model, Monitor, Names, NodeId, Periods, Result, Term};
use serde::{Deserialize, Serialize};

use crate::assembly::assemble;
use crate::job::{Finding, Runner, Task, unpack};
use crate::learning::{Learnt, learn};
use crate::model_choice::choose_model;
use crate::periods::{Changes, choose_model_by_period};
use crate::prior::Density;
use crate::sampler::estimate::significant;
use crate::sampling::{Sampling, Specific};
use crate::{Job, Outcome, Prior, Refined, Settings, Trial};

/// Crowds that explain less than this share of the infections are taken to be absent. They would only take the
/// infections of edges that were seen once.
const NEGLIGIBLE_CROWDS: f64 = 0.01;
/// If they explain more than this share, the model without them may give most pairs a rate. Among fewer nodes than
/// the second number a crowd is too much like an edge to say so.
const DOMINANT_CROWDS: (f64, usize) = (0.5, 20);

/// The result of the global steps. With it, every target can be finished on its own.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Plan {
    pub(crate) sampling: Sampling,
    pub(crate) comparison: Vec<Trial>,
}

/// Chooses the model if there is none, and learns its prior, with and without crowds.
///
/// `run` must return what [`Job::run`] does for these cascades. It is called a few dozen times, on a sample of the
/// nodes if there are many and the times are exact.
pub fn plan(cascades: &Cascades, settings: &Settings, run: &mut Runner<'_>) -> Result<Plan> {
    settings.check()?;
    let Settings { seed, effort, min_probability, .. } = *settings;
    let tick = settings.tick.of(cascades)?;
    let periods = settings.periods.as_ref();
    let (model, comparison) = given_or_chosen(settings.model.as_ref(), cascades, tick, periods, run)?;
    let crowd = (!model.has_crowd()).then_some(Term::Crowd { groups: None });
    let mut learn = |model: &Model, density, earlier: Option<&Learnt>| {
        learn(cascades, (model, density), (tick, earlier), (seed, effort), run)
    };
    // Beside crowds, edges between all pairs would only be another crowd.
    let with_crowds = learn(&Model::from_terms(model.terms().chain(crowd))?, Density::Sparse, None)?;
    let lists_crowds = settings.specific || model.has_crowd();
    let (listed, specific) = match with_crowds.crowd_share {
        ..NEGLIGIBLE_CROWDS if lists_crowds => (with_crowds.silenced(), Specific::Same),
        _ if model.has_crowd() => (with_crowds, Specific::Same),
        share @ ..NEGLIGIBLE_CROWDS => {
            (learn(&model, Density::Sparse, Some(&with_crowds))?, Specific::Negligible(share))
        }
        share => {
            let is_diffuse = share > DOMINANT_CROWDS.0 && cascades.names().len() >= DOMINANT_CROWDS.1;
            let without =
                learn(&model, if is_diffuse { Density::Any } else { Density::Sparse }, Some(&with_crowds))?;
            if lists_crowds {
                (with_crowds, Specific::After(Box::new(without)))
            } else {
                (without, Specific::Under(Box::new(with_crowds)))
            }
        }
    };
    let changes =
        periods.map(|periods| Changes::learn(cascades, periods, &listed, run).map(Box::new)).transpose()?;
    Ok(Plan { sampling: Sampling { listed, specific, min_probability, effort, changes }, comparison })
}

/// The columns for an exact fit: those of `model` or of the one chosen, with the groups of any crowds learnt.
///
/// It also gives the models that were compared. Times are taken as exact.
pub fn plan_columns(
    cascades: &Cascades,
    model: Option<&Model>,
    periods: Option<&Periods>,
    run: &mut Runner<'_>,
) -> Result<(Columns, Vec<Trial>)> {
    let (model, comparison) = given_or_chosen(model, cascades, None, periods, run)?;
    let columns = if model.has_crowd() {
        learn(cascades, (&model, Density::Sparse), (None, None), (0, 1.0), run)?.sampler.columns
    } else {
        Columns::new(model)?
    };
    Ok((columns, comparison))
}

fn given_or_chosen(
    model: Option<&Model>,
    cascades: &Cascades,
    tick: Option<f64>,
    periods: Option<&Periods>,
    run: &mut Runner<'_>,
) -> Result<(Model, Vec<Trial>)> {
    match (model, periods) {
        (Some(model), _) => Ok((model.clone(), Vec::new())),
        // Times within ticks are drawn for events, and a split has each event twice.
        (None, Some(periods)) if tick.is_none() => choose_model_by_period(cascades, periods, run),
        (None, _) => choose_model(cascades, tick, run),
    }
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
    /// The model whose edges are listed. Giving it repeats the result.
    pub fn model(&self) -> &Model {
        self.sampling.listed.sampler.columns.model()
    }

    /// The models that were compared, the best score first. There are none if the model was given, or if the
    /// cascades are too few to hold any out, in which case the model is `exp`.
    pub fn comparison(&self) -> &[Trial] {
        &self.comparison
    }

    /// The prior that was learnt for each kernel.
    pub fn priors(&self) -> &[Prior] {
        &self.sampling.listed.sampler.priors[..self.model().kernels().len()]
    }

    /// The tick within which times are taken as unknown.
    pub fn tick(&self) -> Option<f64> {
        self.sampling.tick()
    }

    /// With periods, the share of the edges that were learnt to keep one rate throughout.
    pub fn steady_share(&self) -> Option<f64> {
        self.sampling.changes.as_ref().map(|changes| significant(changes.prior.steady_share(), 2))
    }

    /// Whether the priors had stopped moving when learning ended.
    pub fn is_settled(&self) -> bool {
        let Sampling { listed, specific, .. } = &self.sampling;
        listed.is_settled && !matches!(specific, Specific::Under(learnt) if !learnt.is_settled)
    }

    /// The last job, which is to be run on every node.
    pub fn job(&self) -> Job {
        Job(Task::Sample(self.sampling.clone()))
    }

    /// Joins the outcomes of the last job: exactly one for each of the cascades' `names`, in any order.
    pub fn assemble(&self, names: &Names, outcomes: Vec<Outcome>) -> Result<Refined> {
        let kernels = self.model().kernels().len();
        let periods = self.sampling.changes.as_ref().map_or(0, |changes| changes.periods.count());
        let answers = unpack(outcomes, &names.ids().collect::<Vec<_>>(), |finding| {
            let answer = match finding {
                Finding::Answer(answer) => answer,
                Finding::AnswerV2(old) => old.upgrade(self.sampling.min_probability),
                _ => return None,
            };
            answer.fits(kernels, periods).then_some(answer)
        })?;
        assemble(names, &self.sampling, &answers)
    }
}
