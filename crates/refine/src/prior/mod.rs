//! What is believed of a pair of nodes before its own events are seen.

pub(crate) mod activity;
pub(crate) mod evidence;
pub(crate) mod pair_counts;
pub(crate) mod threshold;

use libm::{exp, log, log1p};
use netrate_core::internal::{Columns, CommonCause};
use serde::{Deserialize, Serialize};

use activity::Activities;

/// How high the probability of a column may be learnt.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Density {
    /// It is 1, as for a common cause.
    Certain,
    /// Up to a third.
    Sparse,
    /// Nearly up to 1. It is for edges that have to stand in for crowds.
    Any,
}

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
    /// Activity raises no pair's probability beyond this, and no more of all pairs [count](threshold) as edges.
    const SPARSE: f64 = 1.0 / 3.0;
    /// The highest probability that is learnt.
    const DENSE: f64 = 0.99;
    /// The range of the shape. Towards 0, "many edges, nearly all idle" cannot be told from "few edges".
    const SHAPES: (f64, f64) = (0.1, 400.0);

    /// The priors before any learning, in the units of [`PairCounts`](pair_counts::PairCounts), for targets with
    /// so many possible `sources`: about two edges per node for each kernel, and common causes that always exist.
    pub(crate) fn initial(columns: &Columns, sources: f64) -> Vec<Self> {
        let prior = |edge_probability, shape, mean_rate| Self {
            edge_probability,
            source_exponent: 0.0,
            target_exponent: 0.0,
            shape,
            mean_rate,
        };
        let common = columns.common().map(|cause| match cause {
            CommonCause::Background => prior(1.0, 1.5, 1.0),
            CommonCause::Crowd { .. } => prior(1.0, 0.5, 1.0),
        });
        columns.kernels().iter().map(|_| prior(2.0 / (sources + 6.0), 1.5, 1.0)).chain(common).collect()
    }

    /// The parameters on the scales on which they are searched.
    pub(crate) fn coordinates(self) -> [f64; 5] {
        let Self { edge_probability, source_exponent, target_exponent, shape, mean_rate } = self;
        [log(edge_probability), source_exponent, target_exponent, log(shape), log(mean_rate)]
    }

    /// The nearest prior that is in range.
    pub(crate) fn from_coordinates(point: [f64; 5], density: Density) -> Self {
        let [probability, source_exponent, target_exponent, shape, mean] = point;
        let shape = exp(shape).clamp(Self::SHAPES.0, Self::SHAPES.1);
        let edge_probability = match density {
            Density::Certain => 1.0,
            Density::Sparse => exp(probability).min(Self::SPARSE),
            // Under a low shape, a prior in which all pairs have rates cannot be told from one in which a third have.
            Density::Any => {
                exp(probability).min((Self::SPARSE * shape * shape).clamp(Self::SPARSE, Self::DENSE))
            }
        };
        Self { edge_probability, source_exponent, target_exponent, shape, mean_rate: exp(mean) }
    }

    /// The prior of rates that are `factor` times as high.
    pub(crate) fn times(self, factor: f64) -> Self {
        Self { mean_rate: self.mean_rate * factor, ..self }
    }

    /// The prior of a pair whose nodes are this busy.
    pub(crate) fn at(self, [source, target]: Activities) -> Self {
        let cap = self.edge_probability.max(Self::SPARSE);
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
}
