//! What is kept of one target's posterior. A large network has millions of these, so they hold nothing else.

use netrate_core::NodeId;
use serde::{Deserialize, Serialize};

use crate::sampler::effort::DOUBTFUL;
use crate::sampler::estimate::{Estimate, Marginal, rounded_probability};
use crate::sampler::posterior::Posterior;

/// Predictions leave out the edges below this probability.
pub(crate) const NEGLIGIBLE: f64 = 0.01;

/// What is stored of one target.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Answer {
    /// The edges of each period, or without periods those of the whole record.
    pub edges: Vec<Edges>,
    /// The mean rate of each common column.
    pub common: Vec<f64>,
    /// In the model with crowds, the infections that they cause, and all that have a cause.
    pub by_crowds: [f64; 2],
    /// The sum of the Monte Carlo variances of the doubtful probabilities, and their number.
    pub doubt: [f64; 2],
}

/// The edges into one target, by source.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Edges {
    /// Those above the minimum probability.
    pub listed: Vec<Estimate>,
    /// The sources of those to predict with, which may be many times as many.
    pub sources: Vec<NodeId>,
    /// For each of those sources in turn: its mean rate under each kernel, with an absent edge counted as 0, its
    /// [presence](Marginal::presence), and the shape of its rate's Gamma distribution.
    pub values: Vec<f64>,
}

/// What the model with crowds adds to an [`Answer`].
pub(crate) struct WithCrowds {
    /// The probability of each listed edge, in the answer's order.
    probabilities: Vec<f64>,
    by_crowds: [f64; 2],
}

impl Answer {
    /// From the `posteriors` over the whole record and then in each period. `specific` is a copy of the probability.
    pub(crate) fn new(posteriors: &[Posterior], min_probability: f64) -> Self {
        let mut doubt = [0.0; 2];
        let edges = by_period(posteriors).iter().flat_map(|posterior| &posterior.edges);
        for edge in edges.filter(|edge| DOUBTFUL.contains(&edge.probability)) {
            doubt = [doubt[0] + edge.variance, doubt[1] + 1.0];
        }
        let edges =
            by_period(posteriors).iter().map(|posterior| Edges::new(&posterior.edges, min_probability));
        let Posterior { common, by_crowds, .. } = &posteriors[0];
        Self { edges: edges.collect(), common: common.clone(), by_crowds: *by_crowds, doubt }
    }

    /// What the same target's `posteriors` under the model with crowds say of its edges.
    pub(crate) fn with_crowds(&self, posteriors: &[Posterior]) -> WithCrowds {
        let mut probabilities = Vec::new();
        for (edges, Posterior { edges: others, .. }) in self.edges.iter().zip(by_period(posteriors)) {
            probabilities.extend(edges.listed.iter().map(|edge| {
                let found = others.binary_search_by_key(&edge.source, |other| other.source);
                found.map_or(0.0, |at| rounded_probability(others[at].probability))
            }));
        }
        WithCrowds { probabilities, by_crowds: posteriors[0].by_crowds }
    }

    pub(crate) fn allow_for(&mut self, WithCrowds { probabilities, by_crowds }: WithCrowds) {
        let listed = self.edges.iter_mut().flat_map(|edges| &mut edges.listed);
        listed.zip(probabilities).for_each(|(edge, probability)| edge.specific = probability);
        self.by_crowds = by_crowds;
    }

    /// Whether it has the sizes of a run with so many `kernels` and `periods`.
    pub(crate) fn fits(&self, kernels: usize, periods: usize) -> bool {
        let fits = |edges: &Edges| {
            edges.values.len() == edges.sources.len() * (kernels + 2)
                && edges.listed.iter().all(|edge| edge.parts.len() == kernels)
        };
        self.edges.len() == periods.max(1) && self.edges.iter().all(fits)
    }
}

impl Edges {
    fn new(marginals: &[Marginal], min_probability: f64) -> Self {
        let possible: Vec<_> = marginals.iter().filter(|edge| edge.presence() > NEGLIGIBLE).collect();
        let mut values = Vec::with_capacity(possible.iter().map(|edge| edge.expected.len() + 2).sum());
        for edge in &possible {
            values.extend(edge.expected.iter().chain(&[edge.presence(), edge.rate.shape]));
        }
        let mut listed: Vec<_> = marginals.iter().filter_map(|edge| edge.estimate(min_probability)).collect();
        listed.shrink_to_fit();
        Self { listed, sources: possible.iter().map(|edge| edge.source).collect(), values }
    }
}

/// The posteriors in the periods, or the one over the whole record if there are none.
fn by_period(posteriors: &[Posterior]) -> &[Posterior] {
    &posteriors[usize::from(posteriors.len() > 1)..]
}
