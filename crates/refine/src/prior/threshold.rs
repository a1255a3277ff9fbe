//! What counts as an edge where everybody moves everybody a little.
//!
//! A pair about which nothing is known must stay less likely an edge than not. If the prior gives a rate to more
//! than a third of all pairs, an edge therefore counts only with a rate among the strongest third of all pairs.

use super::Prior;
use crate::sampler::gamma::Gamma;

/// The sum of rates that an edge must exceed under the kernels' `priors`, unless any rate will do.
pub(crate) fn least_rate(priors: &[Prior]) -> Option<f64> {
    // An edge that was never exposed counts by the mean of `1 − (1 − k) e^(−y)`.
    let count = |prior: &Prior| {
        prior.edge_probability * (1.0 - (1.0 - prior.shape).max(0.0) * libm::exp2(-prior.shape))
    };
    let any = 1.0 - priors.iter().map(|prior| 1.0 - count(prior)).product::<f64>();
    if any <= Prior::SPARSE {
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
    Some(Gamma { shape: 1.0 / (square - 1.0), mean: total / present }.quantile(1.0 - Prior::SPARSE / any))
}
