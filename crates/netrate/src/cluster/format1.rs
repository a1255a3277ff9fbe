//! Plans and shards as format 1 stored them. The layout is positional, so no field here may move.

use netrate_core::internal::Columns;
use netrate_core::{Error, Model, NodeId, Result};
use netrate_refine::Trial;
use netrate_refine::format1::{OutcomeV1, PlanV1 as RefinedPlanV1};
use netrate_solver::{NodeFit, Parent};
use serde::Deserialize;

use super::shard::Stored;
use super::{Plan, Shard};
use crate::data::DataSummary;
use crate::inference::{Estimator, Outcomes};
use crate::{LeftOut, WindowRule};

#[derive(Deserialize)]
pub(super) struct PlanV1 {
    data: u128,
    settings: String,
    estimator: EstimatorV1,
}

#[derive(Deserialize)]
enum EstimatorV1 {
    Mle(Model, Option<Vec<Trial>>),
    Refined { plan: RefinedPlanV1, is_auto: bool },
}

#[derive(Deserialize)]
pub(super) struct StoredV1 {
    shard: Shard,
    version: String,
    plan: PlanV1,
    data: DataSummaryV1,
    names: Vec<String>,
    solved: Vec<NodeFitV1>,
    refined: Vec<OutcomeV1>,
    seconds: f64,
}

#[derive(Deserialize)]
struct DataSummaryV1 {
    cascades: usize,
    events: usize,
    longest_delay: f64,
    window: (String, f64, String),
    left_out: [usize; 4],
    time_unit: Option<String>,
    warnings: Vec<String>,
}

#[derive(Deserialize)]
struct NodeFitV1 {
    target: NodeId,
    /// Each one's source, kernel, rate and exposure.
    parents: Vec<(NodeId, usize, f64, f64)>,
    background: f64,
    neg_log_likelihood: f64,
    duality_gap: f64,
    rows: usize,
    certified: bool,
}

impl TryFrom<PlanV1> for Plan {
    type Error = Error;

    fn try_from(PlanV1 { data, settings, estimator }: PlanV1) -> Result<Self> {
        let estimator = match estimator {
            EstimatorV1::Mle(model, choice) => Estimator::Mle(Columns::new(model)?, choice, None),
            EstimatorV1::Refined { plan, is_auto } => {
                Estimator::Refined { plan: Box::new(plan.try_into()?), is_auto }
            }
        };
        Ok(Self { data, settings, estimator })
    }
}

impl TryFrom<StoredV1> for Stored {
    type Error = Error;

    fn try_from(
        StoredV1 { shard, version, plan, data, names, solved, refined, seconds }: StoredV1,
    ) -> Result<Self> {
        let plan = Plan::try_from(plan)?;
        let outcomes = Outcomes {
            solved: solved.into_iter().map(|fit| fit.upgrade(plan.model())).collect(),
            refined: refined.into_iter().map(|outcome| outcome.upgrade(plan.model())).collect(),
        };
        Ok(Self { shard, version, plan, data: data.upgrade(), names, outcomes, seconds })
    }
}

impl DataSummaryV1 {
    fn upgrade(self) -> DataSummary {
        let Self {
            cascades,
            events,
            longest_delay,
            window: (rule, value, description),
            left_out,
            time_unit,
            warnings,
        } = self;
        let [repeats, outside_window, of_other_nodes, in_small_cascades] = left_out;
        DataSummary {
            cascades,
            events,
            longest_delay,
            window: WindowRule { rule, value, description },
            left_out: LeftOut { repeats, outside_window, of_other_nodes, in_small_cascades },
            time_unit,
            warnings,
            clock: None,
            repeats: Default::default(),
        }
    }
}

impl NodeFitV1 {
    fn upgrade(self, model: &Model) -> NodeFit {
        let parents = self.parents.into_iter().map(|(source, kernel, rate, exposure)| Parent {
            source,
            kernel,
            rate,
            exposure,
        });
        NodeFit {
            target: self.target,
            parents: parents.collect(),
            common: Vec::from_iter(model.has_background().then_some(self.background)),
            neg_log_likelihood: self.neg_log_likelihood,
            duality_gap: self.duality_gap,
            rows: self.rows,
            certified: self.certified,
        }
    }
}
