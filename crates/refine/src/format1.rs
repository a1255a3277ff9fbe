//! Plans and outcomes as format 1 stored them. The layout is positional, so no field here may move.

use netrate_core::internal::Columns;
use netrate_core::{Error, Model, NodeId, Result};
use serde::Deserialize;

use crate::format2::{AnswerV2, EstimateV2};
use crate::job::Finding;
use crate::learning::Learnt;
use crate::sampler::Sampler;
use crate::sampling::{Sampling, Specific};
use crate::{Outcome, Plan, Prior, Trial};

/// A plan of format 1. It knows nothing of crowds or ticks.
#[derive(Debug, Deserialize)]
pub struct PlanV1 {
    model: Model,
    priors: Vec<Prior>,
    seed: u64,
    min_probability: f64,
    comparison: Vec<Trial>,
}

/// The posterior of one target in a shard of format 1.
#[derive(Debug, Deserialize)]
pub struct OutcomeV1 {
    target: NodeId,
    /// The variant of a finding, of which only the posterior was ever stored.
    _kind: u32,
    edges: Vec<EstimateV1>,
    background: f64,
}

#[derive(Debug, Deserialize)]
struct EstimateV1 {
    source: NodeId,
    probability: f64,
    rate: f64,
    interval: [f64; 2],
    /// The mean rate under each kernel, given that the edge exists.
    means: Vec<f64>,
    transmissions: f64,
}

impl TryFrom<PlanV1> for Plan {
    type Error = Error;

    fn try_from(PlanV1 { model, priors, seed, min_probability, comparison }: PlanV1) -> Result<Self> {
        let sampler = Sampler { columns: Columns::new(model)?, priors, seed };
        let listed = Learnt { sampler, draws: Vec::new(), is_settled: true, crowd_share: 0.0 };
        let sampling =
            Sampling { listed, specific: Specific::Unknown, min_probability, effort: 1.0, changes: None };
        Ok(Self { sampling, comparison })
    }
}

impl OutcomeV1 {
    /// The outcome of a run with this `model`.
    pub fn upgrade(self, model: &Model) -> Outcome {
        let estimate = |EstimateV1 { source, probability, rate, interval, means, transmissions }| {
            let mean: f64 = means.iter().sum();
            // A Gamma's central 95% is about four standard deviations wide.
            let shape = (3.92 * mean / (interval[1] - interval[0])).powi(2);
            let parts = means.iter().map(|part| rate * (part / mean)).collect();
            let expected = means.iter().map(|part| probability * part).collect();
            EstimateV2 {
                source,
                probability,
                specific: probability,
                rate,
                parts,
                interval,
                shape,
                presence: probability,
                expected,
                transmissions,
            }
        };
        let edges = self.edges.into_iter().map(estimate).collect();
        let common = Vec::from_iter(model.has_background().then_some(self.background));
        Outcome {
            target: self.target,
            finding: Finding::AnswerV2(AnswerV2 { edges, common, ..AnswerV2::default() }),
        }
    }
}
