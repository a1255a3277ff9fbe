//! What is reported where everybody moves everybody a little.
//!
//! A pair about which nothing is known must stay less likely an edge than not. The chains run under the prior that
//! was learnt, however dense. But if that gives a pair more than one chance in three, the pair's evidence is
//! reported as if it had started from one in three.

use super::Prior;
use super::activity::Activities;

/// The factor, at most 1, by which the odds of one pair are reported.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Discount(f64);

impl Discount {
    /// For a pair that is this busy, under the kernels' `priors`.
    pub(crate) fn new(priors: &[Prior], activity: Activities) -> Self {
        // An edge that was never exposed counts by the mean of `1 − (1 − k) e^(−y)`.
        let weight = |shape: f64| if shape < 1.0 { 1.0 - (1.0 - shape) * libm::exp2(-shape) } else { 1.0 };
        let none: f64 = priors
            .iter()
            .map(|prior| 1.0 - prior.at(activity).edge_probability * weight(prior.shape))
            .product();
        Self((Prior::SPARSE / (1.0 - Prior::SPARSE) * none / (1.0 - none)).min(1.0))
    }

    /// The reported probability and its variance, given those of the chain.
    pub(crate) fn apply(self, [probability, variance]: [f64; 2]) -> [f64; 2] {
        let total = 1.0 - probability + self.0 * probability;
        [self.0 * probability / total, variance * (self.0 / (total * total)).powi(2)]
    }
}
