//! What all checks give: a histogram beside its expectation, and a verdict on the gap between them.

use serde::{Deserialize, Serialize};

/// Kolmogorov's distance exceeds this over `√n` in one sample of a hundred.
pub(crate) const KOLMOGOROV_99: f64 = 1.63;
/// With fewer observations there is no verdict.
const LEAST_COUNT: f64 = 30.0;
/// No model of real data is exact, so a distance up to the first is good even if chance cannot explain it.
const GOOD: f64 = 0.05;
const ROUGH: f64 = 0.15;

/// One comparison of the data with the model.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Check {
    /// How well they agree.
    pub verdict: Verdict,
    /// The largest gap between the observed and the expected running totals, as a share of the whole.
    pub distance: f64,
    /// The distance that chance alone exceeds at most once in a hundred times.
    pub noise: f64,
    /// The histogram, for a chart. The distance is measured more finely.
    pub bins: Vec<Bin>,
}

/// How well the data and the model agree.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Verdict {
    /// The distance is within the noise, or at most 0.05.
    Good,
    /// It is at most 0.15.
    Rough,
    /// It is larger.
    Poor,
    /// There are fewer than 30 observations.
    TooFew,
}

/// The values from `from` up to, and not including, `to`.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Bin {
    /// The least value.
    pub from: f64,
    /// The next bin's least value.
    pub to: f64,
    /// How many the data have.
    pub observed: f64,
    /// How many the model expects.
    pub expected: f64,
}

impl Bin {
    pub(crate) fn empty(from: f64, to: f64) -> Self {
        Self { from, to, observed: 0.0, expected: 0.0 }
    }

    /// One bin in place of neighbouring `bins`, of which there is at least one.
    pub(crate) fn join(bins: &[Self]) -> Self {
        Self {
            from: bins[0].from,
            to: bins[bins.len() - 1].to,
            observed: bins.iter().map(|bin| bin.observed).sum(),
            expected: bins.iter().map(|bin| bin.expected).sum(),
        }
    }
}

impl Check {
    /// Judges the `fine` bins, and keeps the `shown` ones. For n observations the noise is `critical / √n`.
    pub(crate) fn new(fine: &[Bin], critical: f64, shown: Vec<Bin>) -> Self {
        let whole = Bin::join(fine);
        let count = whole.observed.max(whole.expected).max(1.0);
        let (mut excess, mut widest) = (0.0, 0.0_f64);
        for bin in fine {
            excess += bin.observed - bin.expected;
            widest = widest.max(excess.abs());
        }
        let (distance, noise) = (widest / count, critical / count.sqrt());
        let verdict = match distance {
            _ if count.round() < LEAST_COUNT => Verdict::TooFew,
            _ if distance <= noise.max(GOOD) => Verdict::Good,
            ..=ROUGH => Verdict::Rough,
            _ => Verdict::Poor,
        };
        Self { verdict, distance, noise, bins: shown }
    }
}
