//! What is known of one edge: as the sampler has it, and as it is reported.

use netrate_core::NodeId;
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::gamma::Gamma;

/// The significant digits of a rate, an interval or a number of transmissions.
const DIGITS: i32 = 4;

/// A number for each kernel. A large network has millions of these.
pub(crate) type ByKernel<T = f64> = SmallVec<[T; 2]>;

/// The posterior of one edge into a target.
#[derive(Debug, Clone)]
pub(crate) struct Marginal {
    pub source: NodeId,
    pub probability: f64,
    /// The Monte Carlo variance of the probability.
    pub variance: f64,
    /// The sum of the kernels' rates, given that the edge exists.
    pub rate: Gamma,
    /// The mean rate under each kernel, given that the edge exists.
    pub means: ByKernel,
    /// The same, with an absent edge counted as 0.
    pub expected: ByKernel,
    pub transmissions: f64,
}

/// One row of the result, with no more digits than mean something.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Estimate {
    pub source: NodeId,
    pub probability: f64,
    /// The probability once crowds are allowed for.
    pub specific: f64,
    /// The most probable sum of the kernels' rates, given that the edge exists.
    pub rate: f64,
    /// Its parts, by kernel.
    pub parts: ByKernel,
    /// The central 95% of that sum.
    pub interval: [f64; 2],
    pub transmissions: f64,
}

impl Marginal {
    /// The average of the same edge's `marginals`, each of which has this `share`. The rest has no such edge.
    pub(crate) fn mixture(marginals: &[&Self], share: f64) -> Self {
        let sum = |value: &dyn Fn(&Self) -> f64| marginals.iter().map(|edge| value(edge)).sum::<f64>();
        let weight = |edge: &Self| edge.probability + 1e-30;
        let if_present =
            |value: &dyn Fn(&Self) -> f64| sum(&|edge| weight(edge) * value(edge)) / sum(&weight);
        let mean = if_present(&|edge| edge.rate.mean);
        let square = if_present(&|edge| (edge.rate.mean / mean).powi(2) * (1.0 + 1.0 / edge.rate.shape));
        let kernels = 0..marginals[0].means.len();
        Self {
            source: marginals[0].source,
            probability: share * sum(&|edge| edge.probability),
            variance: 0.0,
            rate: Gamma { shape: 1.0 / (square - 1.0), mean },
            means: kernels.clone().map(|kernel| if_present(&|edge| edge.means[kernel])).collect(),
            expected: kernels.map(|kernel| share * sum(&|edge| edge.expected[kernel])).collect(),
            transmissions: share * sum(&|edge| edge.transmissions),
        }
    }

    /// The chance of a rate from its distribution, as against none, that gives the expected rates.
    pub(crate) fn presence(&self) -> f64 {
        (self.expected.iter().sum::<f64>() / self.rate.mean).min(1.0)
    }

    /// Its row, if it is above `min_probability`. `specific` is a copy of the probability.
    pub(crate) fn estimate(&self, min_probability: f64) -> Option<Estimate> {
        // Rounding is slow, and never doubles a probability.
        let close = (2.0 * self.probability > min_probability).then(|| rounded_probability(self.probability));
        let probability = close.filter(|&probability| probability > min_probability)?;
        let [low, median, high] = self.rate.quantiles();
        // The mode of an edge that hardly ever transmitted is near zero, which would pass for no edge.
        let rate = significant(self.rate.mode().max(median / 2.0), DIGITS);
        // The parts are rounded at the sum's last digit, cumulatively, so that they still add up to it.
        let (places, mut share, mut before) = (places(rate, DIGITS), 0.0, 0.0);
        let part = |mean: &f64| {
            share += mean / self.rate.mean;
            let part = rounded(rate * share - before, places).max(0.0);
            before += part;
            part
        };
        Some(Estimate {
            source: self.source,
            probability,
            specific: probability,
            rate,
            parts: self.means.iter().map(part).collect(),
            interval: [low, high].map(|end| significant(end, DIGITS)),
            transmissions: significant(self.transmissions, DIGITS),
        })
    }
}

/// Keeps two digits of the distance from 0 or from 1, and at most four decimals: 0.53, 0.081, 0.9987.
pub(crate) fn rounded_probability(probability: f64) -> f64 {
    rounded(probability, places(probability.min(1.0 - probability).max(1e-3), 2))
}

pub(crate) fn significant(value: f64, digits: i32) -> f64 {
    if value.is_normal() { rounded(value, places(value, digits)) } else { value }
}

/// The decimal place of the last of so many significant `digits` of `value`.
fn places(value: f64, digits: i32) -> i32 {
    digits - 1 - libm::log10(value).floor().max(-400.0) as i32
}

/// The number whose text ends at this decimal place.
fn rounded(value: f64, places: i32) -> f64 {
    let whole = (value * libm::exp10(f64::from(places))).round();
    match places {
        // These powers of ten are exact, and so the quotient is the nearest number.
        0..=15 => whole / 10_i64.pow(places as u32) as f64,
        _ => format!("{whole}e{}", -places).parse().unwrap_or(value),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_cut_to_the_digits_that_mean_something() {
        let probabilities = [0.534_9, 0.081_26, 0.998_71, 0.999_97, 3e-5].map(rounded_probability);
        assert_eq!(probabilities, [0.53, 0.081, 0.9987, 1.0, 0.0]);
        let rates = [1.0 / 3.0, 123_456.7, 2.345_678e-40, 0.0].map(|rate| significant(rate, DIGITS));
        assert_eq!(rates, [0.3333, 123_500.0, 2.346e-40, 0.0]);
    }
}
