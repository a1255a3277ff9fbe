//! The global steps of `mle` and `refined`: before the targets are finished one by one, and after.

use netrate_core::internal::Columns;
use netrate_core::{
    Cascades, ChangingNetwork, Dynamics, Edge, Error, Model, Names, Network, NodeId, Periods, Result,
};
use netrate_refine::Trial;
use netrate_solver::NodeFit;
use serde::{Deserialize, Serialize};

use crate::data::DataSummary;
use crate::inference::CheckedSettings;
use crate::inference::by_period::in_period;
use crate::inference::{Outcomes, Round, Runner};
use crate::{Fit, Method, Summary};

/// All that the targets share. One machine, a cluster and shards make it alike, so they give the same bits.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) enum Estimator {
    Mle(Columns, Choice, Option<Periods>),
    Refined { plan: Box<netrate_refine::Plan>, is_auto: bool },
}

/// The models that were compared, if the choice was left to the data.
type Choice = Option<Vec<Trial>>;

impl Estimator {
    pub(crate) fn new(
        cascades: &Cascades,
        checked: CheckedSettings,
        periods: Option<Periods>,
        run: &mut Runner<'_>,
    ) -> Result<Self> {
        let mut run = |job: &netrate_refine::Job, targets: &[NodeId]| {
            run(&Round::Refine(Box::new(job.clone())), targets).map(|outcomes| outcomes.refined)
        };
        let on_one_machine = |method: Method| {
            let reason =
                format!("{method} runs on one machine only; refined and mle can be spread over many");
            Err(Error::setting("method", reason))
        };
        match checked {
            CheckedSettings::Mle(model) => {
                let (columns, comparison) =
                    netrate_refine::plan_columns(cascades, model.as_ref(), periods.as_ref(), &mut run)?;
                Ok(Self::Mle(columns, model.is_none().then_some(comparison), periods))
            }
            CheckedSettings::Refined(mut refined) => {
                refined.periods = periods;
                let plan = Box::new(netrate_refine::plan(cascades, &refined, &mut run)?);
                Ok(Self::Refined { plan, is_auto: refined.model.is_none() })
            }
            CheckedSettings::NetInf(_) => on_one_machine(Method::NetInf),
            CheckedSettings::Connie(..) => on_one_machine(Method::Connie),
        }
    }

    pub(crate) fn model(&self) -> &Model {
        match self {
            Self::Mle(columns, ..) => columns.model(),
            Self::Refined { plan, .. } => plan.model(),
        }
    }

    /// The last round, which runs on every node.
    pub(crate) fn last_round(&self) -> Round {
        match self {
            Self::Mle(columns, _, None) => Round::Solve(columns.clone()),
            Self::Mle(columns, _, Some(periods)) => Round::SolveByPeriod(columns.clone(), periods.clone()),
            Self::Refined { plan, .. } => Round::Refine(Box::new(plan.job())),
        }
    }

    /// Makes the fit from the outcomes of the last round, in the order of `names`.
    pub(crate) fn assemble(&self, names: &Names, outcomes: Outcomes, data: &DataSummary) -> Result<Fit> {
        match self {
            Self::Mle(columns, choice, periods) => {
                let fits = outcomes.solved;
                let dynamics = match periods {
                    Some(periods) => solved_over_time(names, columns, periods, &fits)?,
                    None => solved_dynamics(names, columns, &fits)?,
                };
                let changing = dynamics.changing().cloned();
                let mut summary = Summary::new(Method::Mle, columns.model(), dynamics.network(), data);
                summary.note_choice(choice.as_deref());
                summary.neg_log_likelihood = Some(fits.iter().map(|fit| fit.neg_log_likelihood).sum());
                summary.duality_gap = Some(fits.iter().map(|fit| fit.duality_gap).sum());
                summary
                    .note_uncertified(names, fits.iter().filter(|fit| !fit.certified).map(|fit| fit.target));
                drop(fits);
                Ok(Fit::new(dynamics.network().clone(), summary, Some(dynamics), data).listing(changing))
            }
            Self::Refined { plan, is_auto } => {
                let refined = plan.assemble(names, outcomes.refined)?;
                let mut summary = Summary::new(Method::Refined, plan.model(), &refined.network, data);
                summary.note_choice(is_auto.then(|| plan.comparison()));
                summary.priors = plan.priors().to_vec();
                summary.note_trust(plan, &refined);
                Ok(Fit::new(refined.network, summary, Some(refined.dynamics), data).listing(refined.changing))
            }
        }
    }
}

/// The edges by period, and then as in [`solved_dynamics`].
fn solved_over_time(
    names: &Names,
    columns: &Columns,
    periods: &Periods,
    fits: &[NodeFit],
) -> Result<Dynamics> {
    let dynamics =
        |period| solved_dynamics(names, columns, &in_period(fits, period, columns.kernels().len()));
    let first = dynamics(0)?;
    let later = (1..periods.count()).map(|period| Ok(dynamics(period)?.network().clone()));
    let networks = [Ok(first.network().clone())].into_iter().chain(later).collect::<Result<Vec<_>>>()?;
    first.over_time(ChangingNetwork::from_periods(periods, &networks)?)
}

/// The edges by source and then by target. In a mixture `rate` is the sum of the kernels' own columns.
fn solved_dynamics(names: &Names, columns: &Columns, fits: &[NodeFit]) -> Result<Dynamics> {
    let model = columns.model();
    // A counting sort by source, which keeps the order of the targets.
    let edges = || {
        fits.iter().flat_map(|fit| {
            fit.parents.chunk_by(|a, b| a.source == b.source).map(|parts| (fit.target, parts))
        })
    };
    let mut starts = vec![0; names.len() + 1];
    edges().for_each(|(_, parts)| starts[parts[0].source.index() + 1] += 1);
    (1..starts.len()).for_each(|node| starts[node] += starts[node - 1]);
    let (count, kernels) = (starts[names.len()], model.kernels().len());
    let (mut listed, mut totals) =
        (vec![Edge { source: NodeId(0), target: NodeId(0) }; count], vec![0.0; count]);
    let mut by_kernel = vec![vec![0.0; count]; if kernels > 1 { kernels } else { 0 }];
    for (target, parts) in edges() {
        let source = parts[0].source;
        let row = starts[source.index()];
        starts[source.index()] += 1;
        listed[row] = Edge { source, target };
        for part in parts {
            totals[row] += part.rate;
            by_kernel.get_mut(part.kernel).into_iter().for_each(|rates| rates[row] += part.rate);
        }
    }
    let mut network = Network::new(names.clone(), listed)?.with_column("rate", totals)?;
    for (kernel, rates) in by_kernel.into_iter().enumerate() {
        network = network.with_column(&model.rate_column(kernel), rates)?;
    }
    Dynamics::with_columns(
        network,
        columns.clone(),
        fits.iter().flat_map(|fit| fit.common.iter().copied()).collect(),
    )
}
