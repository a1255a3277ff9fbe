//! The global steps of `mle` and `refined`: before the targets are finished one by one, and after.

use netrate_core::{Cascades, Dynamics, Edge, Error, Model, Names, Network, NodeId, Result};
use netrate_refine::Trial;
use netrate_solver::NodeFit;
use serde::{Deserialize, Serialize};

use crate::data::DataSummary;
use crate::inference::CheckedSettings;
use crate::inference::{Outcomes, Round, Runner};
use crate::{Fit, Method, Settings, Summary};

/// All that the targets share. One machine, a cluster and shards make it alike, so they give the same bits.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) enum Estimator {
    Mle(Model, Choice),
    Refined { plan: netrate_refine::Plan, is_auto: bool },
}

/// The models that were compared, if the choice was left to the data.
type Choice = Option<Vec<Trial>>;

impl Estimator {
    pub(crate) fn new(cascades: &Cascades, settings: &Settings, run: &mut Runner<'_>) -> Result<Self> {
        let mut run = |job: &netrate_refine::Job, targets: &[NodeId]| {
            run(&Round::Refine(job.clone()), targets).map(|outcomes| outcomes.refined)
        };
        match settings.checked()? {
            CheckedSettings::Mle(Some(model)) => Ok(Self::Mle(model, None)),
            CheckedSettings::Mle(None) => {
                let plan = netrate_refine::plan(cascades, &netrate_refine::Settings::default(), &mut run)?;
                Ok(Self::Mle(plan.model().clone(), Some(plan.comparison().to_vec())))
            }
            CheckedSettings::Refined(refined) => {
                let plan = netrate_refine::plan(cascades, &refined, &mut run)?;
                Ok(Self::Refined { plan, is_auto: refined.model.is_none() })
            }
            CheckedSettings::NetInf(_) | CheckedSettings::Connie(..) => Err(Error::setting(
                "method",
                format!(
                    "{} runs on one machine only; refined and mle can be spread over many",
                    settings.method
                ),
            )),
        }
    }

    pub(crate) fn model(&self) -> &Model {
        match self {
            Self::Mle(model, _) => model,
            Self::Refined { plan, .. } => plan.model(),
        }
    }

    /// The last round, which runs on every node.
    pub(crate) fn last_round(&self) -> Round {
        match self {
            Self::Mle(model, _) => Round::Solve(model.clone()),
            Self::Refined { plan, .. } => Round::Refine(plan.job()),
        }
    }

    /// Makes the fit from the outcomes of the last round, in the order of `names`.
    pub(crate) fn assemble(&self, names: &Names, outcomes: Outcomes, data: &DataSummary) -> Result<Fit> {
        match self {
            Self::Mle(model, choice) => {
                let fits = outcomes.solved;
                let dynamics = solved_dynamics(names, model, &fits)?;
                let mut summary = Summary::new(Method::Mle, model, dynamics.network(), data);
                summary.note_choice(choice.as_deref());
                summary.neg_log_likelihood = Some(fits.iter().map(|fit| fit.neg_log_likelihood).sum());
                summary.duality_gap = Some(fits.iter().map(|fit| fit.duality_gap).sum());
                summary
                    .note_uncertified(names, fits.iter().filter(|fit| !fit.certified).map(|fit| fit.target));
                Ok(Fit::new(dynamics.network().clone(), summary, Some(dynamics), data))
            }
            Self::Refined { plan, is_auto } => {
                let refined = plan.assemble(names, outcomes.refined)?;
                let mut summary = Summary::new(Method::Refined, plan.model(), &refined.network, data);
                summary.note_choice(is_auto.then(|| plan.comparison()));
                summary.priors = plan.priors().to_vec();
                Ok(Fit::new(refined.network, summary, Some(refined.dynamics), data))
            }
        }
    }
}

/// The edges by source and then by target. In a mixture `rate` is the sum of the kernels' own columns.
fn solved_dynamics(names: &Names, model: &Model, fits: &[NodeFit]) -> Result<Dynamics> {
    let mut rows: Vec<_> = (fits.iter())
        .flat_map(|fit| {
            let by_source = fit.parents.chunk_by(|a, b| a.source == b.source);
            by_source.map(|parts| (Edge { source: parts[0].source, target: fit.target }, parts))
        })
        .collect();
    rows.sort_unstable_by_key(|&(edge, _)| edge);
    let rates = |only: Option<usize>| {
        let sums = rows.iter().map(|(_, parts)| {
            let chosen = parts.iter().filter(|part| only.is_none_or(|kernel| part.kernel == kernel));
            chosen.fold(0.0, |sum, part| sum + part.rate)
        });
        sums.collect()
    };
    let mut network = Network::new(names.clone(), rows.iter().map(|&(edge, _)| edge).collect())?
        .with_column("rate", rates(None))?;
    if let count @ 2.. = model.kernels().len() {
        for kernel in 0..count {
            network = network.with_column(&model.rate_column(kernel), rates(Some(kernel)))?;
        }
    }
    let background = fits.iter().filter(|_| model.has_background()).map(|fit| fit.background);
    Dynamics::new(network, model.clone(), background.collect())
}
