//! What is believed of a pair of nodes before its own events are seen.

use libm::{log, log1p};
use serde::{Deserialize, Serialize};

/// Under one kernel, a pair is an edge with some probability, and an edge has a Gamma rate.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Prior {
    /// The probability π that an ordered pair of averagely busy nodes is an edge.
    pub edge_probability: f64,
    /// The exponent γ: π is proportional to this power of the product of both nodes' numbers of events.
    pub activity_exponent: f64,
    /// The shape k of the rates: the larger, the more alike they are.
    pub shape: f64,
    /// The mean rate of an edge.
    pub mean_rate: f64,
}

impl Prior {
    /// A pair about which nothing is known must stay less likely an edge than not.
    pub(crate) const MAX_EDGE_PROBABILITY: f64 = 1.0 / 3.0;

    /// The prior of a pair of this [`Activity`](crate::activity::Activity).
    pub(crate) fn at(self, activity: i8) -> Self {
        let cap = self.edge_probability.max(Self::MAX_EDGE_PROBABILITY);
        let edge_probability =
            self.edge_probability * libm::exp2(self.activity_exponent * f64::from(activity));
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
