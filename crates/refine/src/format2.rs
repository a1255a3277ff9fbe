//! Answers as format 2 stored them. The layout is positional, so no field here may move.

use netrate_core::NodeId;
use serde::{Deserialize, Serialize};

use crate::answer::{Answer, Edges, NEGLIGIBLE};
use crate::sampler::estimate::Estimate;

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct AnswerV2 {
    pub edges: Vec<EstimateV2>,
    /// With periods, the edges of each. There are then no others.
    pub by_period: Vec<Vec<EstimateV2>>,
    pub common: Vec<f64>,
    pub by_crowds: [f64; 2],
    pub doubt: [f64; 2],
}

/// An edge that is listed, or serves to predict, or both.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct EstimateV2 {
    pub source: NodeId,
    pub probability: f64,
    pub specific: f64,
    pub rate: f64,
    pub parts: Vec<f64>,
    pub interval: [f64; 2],
    pub shape: f64,
    pub presence: f64,
    pub expected: Vec<f64>,
    pub transmissions: f64,
}

impl AnswerV2 {
    /// The answer of a run with this `min_probability`.
    pub(crate) fn upgrade(self, min_probability: f64) -> Answer {
        let Self { edges, by_period, common, by_crowds, doubt } = self;
        let by_period = if by_period.is_empty() { vec![edges] } else { by_period };
        let edges = by_period.into_iter().map(|estimates| upgrade(estimates, min_probability)).collect();
        Answer { edges, common, by_crowds, doubt }
    }
}

fn upgrade(estimates: Vec<EstimateV2>, min_probability: f64) -> Edges {
    let mut edges = Edges::default();
    for old in estimates {
        let EstimateV2 { source, probability, specific, rate, interval, transmissions, .. } = old;
        if old.presence > NEGLIGIBLE {
            edges.sources.push(source);
            edges.values.extend(old.expected.iter().chain(&[old.presence, old.shape]));
        }
        if probability > min_probability {
            let parts = old.parts.into();
            edges.listed.push(Estimate {
                source,
                probability,
                specific,
                rate,
                parts,
                interval,
                transmissions,
            });
        }
    }
    edges
}
