//! What is believed of a pair of nodes before its own events are seen.

use libm::{log, log1p};
use netrate_core::Model;
use serde::{Deserialize, Serialize};

use crate::activity::Activities;

/// Under one kernel, a pair is an edge with some probability, and an edge has a Gamma rate.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Prior {
    /// The probability π that an ordered pair of averagely busy nodes is an edge.
    pub edge_probability: f64,
    /// π is proportional to this power of the source's number of events.
    pub source_exponent: f64,
    /// And to this power of the target's.
    pub target_exponent: f64,
    /// The shape k of the rates: the larger, the more alike they are.
    pub shape: f64,
    /// The mean rate of an edge.
    pub mean_rate: f64,
}

impl Prior {
    /// A pair about which nothing is known must stay less likely an edge than not.
    pub(crate) const MAX_EDGE_PROBABILITY: f64 = 1.0 / 3.0;

    /// The priors of `model` before any learning, in the units of a [`Survey`](crate::survey::Survey): about two
    /// edges per node for each kernel, and a background that always exists.
    pub(crate) fn initial(model: &Model, nodes: usize) -> Vec<Self> {
        let kernels = model.kernels().iter().map(|_| 2.0 / (nodes + 6) as f64);
        let prior = |edge_probability| Self {
            edge_probability,
            source_exponent: 0.0,
            target_exponent: 0.0,
            shape: 1.5,
            mean_rate: 1.0,
        };
        kernels.chain(model.has_background().then_some(1.0)).map(prior).collect()
    }

    /// The prior of a pair whose nodes are this busy.
    pub(crate) fn at(self, [source, target]: Activities) -> Self {
        let cap = self.edge_probability.max(Self::MAX_EDGE_PROBABILITY);
        let doublings = self.source_exponent * f64::from(source) + self.target_exponent * f64::from(target);
        let edge_probability = self.edge_probability * libm::exp2(doublings);
        Self { edge_probability: edge_probability.min(cap), ..self }
    }

    /// The Gamma's inverse scale r: the prior is worth k transmissions in this much exposure.
    pub(crate) fn exposure(&self) -> f64 {
        self.shape / self.mean_rate
    }

    /// The log of the chance that an edge does not transmit in `exposure`: `k ln(r / (r + b))`.
    pub(crate) fn log_silence(&self, exposure: f64) -> f64 {
        -self.shape * log1p(exposure / self.exposure())
    }

    /// The log odds of an edge that did not transmit in `exposure`. They are infinite for a background.
    pub(crate) fn log_odds(&self, exposure: f64) -> f64 {
        log(self.edge_probability / (1.0 - self.edge_probability)) + self.log_silence(exposure)
    }
}
