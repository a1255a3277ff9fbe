//! What counts as an edge where everybody moves everybody a little.
//!
//! A pair about which nothing is known must stay less likely an edge than not. Where the prior gives a rate to more
//! than a third of all pairs, an edge therefore counts only with a rate among the highest third of all pairs.

use super::Prior;
use crate::sampler::gamma::Gamma;

/// The sum of rates that an edge must exceed under the kernels' `priors`, unless any rate will do.
pub(crate) fn least_rate(priors: &[Prior]) -> Option<f64> {
    if priors.iter().all(|prior| prior.edge_probability <= Prior::SPARSE) {
        return None;
    }
    // The sum of the rates of an edge is taken as a Gamma of the same mean and variance.
    let present = 1.0 - priors.iter().map(|prior| 1.0 - prior.edge_probability).product::<f64>();
    let total: f64 = priors.iter().map(|prior| prior.edge_probability * prior.mean_rate).sum();
    let variance = |prior: &Prior| {
        let (chance, mean) = (prior.edge_probability, prior.mean_rate / total);
        chance * mean * mean * (1.0 + 1.0 / prior.shape - chance)
    };
    let square = present * (1.0 + priors.iter().map(variance).sum::<f64>());
    Some(Gamma { shape: 1.0 / (square - 1.0), mean: total / present }.quantile(1.0 - Prior::SPARSE / present))
}
