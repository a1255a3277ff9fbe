//! One column of the chain: its prior, its entries, its state and its averages.

use netrate_core::NodeId;
use netrate_core::internal::Origin;
use netrate_core::random::Stream;
use rand::RngExt;

use super::FLOOR;
use crate::Prior;
use crate::sampler::flux::Flux;
use crate::sampler::gamma::Gamma;

/// An edge is weak if it has at most this many infections.
const WEAK: u32 = 4;
/// An edge is slow below this share of the prior's mean rate, unless a shape of 1 or less makes that usual.
const SLOW: f64 = 0.125;
/// A column dominates a row with more than this share of its intensity.
pub(super) const DOMINANT: f64 = 0.75;

/// A prior, with what all its columns would otherwise work out again.
#[derive(Debug, Clone, Copy)]
pub(crate) struct ColumnPrior {
    pub prior: Prior,
    log_odds: f64,
    idle_silence: f64,
    log_gamma: f64,
}

impl ColumnPrior {
    pub(crate) fn new(prior: Prior) -> Self {
        let log_odds = libm::log(prior.edge_probability / (1.0 - prior.edge_probability));
        Self { prior, log_odds, idle_silence: libm::exp2(-prior.shape), log_gamma: libm::lgamma(prior.shape) }
    }
}

/// A possible parent under one kernel, or a common cause.
#[derive(Debug)]
pub(crate) struct Column {
    pub origin: Origin,
    /// The exposure b.
    pub exposure: f64,
    /// `r + b`, which turns a rate into a strength.
    pub scale: f64,
    /// The prior's shape k.
    pub shape: f64,
    /// The strength, which is zero while the edge is absent.
    pub strength: f64,
    /// The infections that are assigned to it.
    pub transmissions: u32,
    /// The strength that it is expected to have when it transmits.
    pub guess: f64,
    /// The chance that it transmits.
    pub activity: Average,
    /// The flux of its toggles. A source's first column also has that of the collapsed steps.
    pub flux: Flux,
    /// The chance that it is present if it does not transmit, which is 1 for a common cause.
    pub(super) idle_chance: f64,
    /// `2^(−k)`, the mean of `e^(−y)` if it does not transmit.
    idle_silence: f64,
    log_odds: f64,
    /// `ln Γ(k)`.
    pub(super) log_gamma: f64,
    /// The intensity that an edge gives to each of its rows, per unit of strength.
    pub(super) entries: Vec<(u32, f32)>,
    pub(super) period: u32,
}

impl Column {
    /// A column that starts at `rate`. It gets its entries from the chain.
    pub(crate) fn new(origin: Origin, prior: &ColumnPrior, exposure: f64, rate: f64) -> Self {
        let ColumnPrior { prior, log_odds, idle_silence, log_gamma } = *prior;
        let scale = prior.exposure() + exposure;
        // These are the odds of an edge that never transmitted. They are infinite for a common cause.
        let log_odds = log_odds - prior.shape * (scale / prior.exposure()).ln();
        let is_present = rate > 0.0 || matches!(origin, Origin::Common(_));
        let strength = if is_present { prior.shape + rate * exposure } else { 0.0 };
        Self {
            origin,
            exposure,
            scale,
            shape: prior.shape,
            strength,
            transmissions: 0,
            guess: strength.max(prior.shape + 1.0),
            activity: Average::default(),
            flux: Flux::default(),
            idle_chance: 1.0 / (1.0 + (-log_odds).exp()),
            idle_silence,
            log_odds,
            log_gamma,
            entries: Vec::new(),
            period: 1,
        }
    }

    /// Changes the exposure, and keeps the rate. It leaves the entries stale.
    pub(super) fn set_exposure(&mut self, exposure: f64) {
        let scale = (self.scale - self.exposure).max(f64::EPSILON * self.scale) + exposure;
        self.log_odds -= self.shape * (scale / self.scale).ln();
        self.idle_chance = 1.0 / (1.0 + (-self.log_odds).exp());
        self.strength *= scale / self.scale;
        (self.scale, self.exposure) = (scale, exposure);
    }

    /// The parent, unless the column is a common one.
    pub(crate) fn source(&self) -> Option<NodeId> {
        if let Origin::Edge(source, _) = self.origin { Some(source) } else { None }
    }

    pub(crate) fn is_present(&self) -> bool {
        self.strength > 0.0
    }

    pub(super) fn is_weak(&self) -> bool {
        self.source().is_some() && (1..=WEAK).contains(&self.transmissions)
    }

    /// Whether it is an edge that transmits, at a rate that is too low to be usual under its prior.
    pub(super) fn is_slow(&self) -> bool {
        let (rate, mean) = (self.rate_shape() / self.scale, self.shape / (self.scale - self.exposure));
        self.source().is_some() && self.transmissions > 0 && self.shape > 1.0 && rate < SLOW * mean
    }

    /// The rows that have most of their intensity from it, with its entries. Toggles can hardly remove it from those.
    pub(super) fn dominated_rows(&self, intensities: &[f64]) -> impl Iterator<Item = (usize, f64)> {
        self.entries().filter(|&(row, entry)| self.strength * entry > DOMINANT * intensities[row])
    }

    /// Its rows, each with its entry.
    #[inline]
    pub(super) fn entries(&self) -> impl Iterator<Item = (usize, f64)> {
        self.entries.iter().map(|&(row, entry)| (row as usize, f64::from(entry)))
    }

    /// Given the assignments, its rate has a Gamma distribution of this shape and the inverse scale `r + b`.
    pub(crate) fn rate_shape(&self) -> f64 {
        if self.is_present() { self.shape + f64::from(self.transmissions) } else { 0.0 }
    }

    /// Its mean strength given the assignments, with absence counted as 0.
    pub(crate) fn mean_strength(&self) -> f64 {
        self.presence_with(self.transmissions) * (self.shape + f64::from(self.transmissions))
    }

    /// The chance that it is present if it has so many `transmissions`.
    #[inline]
    pub(crate) fn presence_with(&self, transmissions: u32) -> f64 {
        if transmissions > 0 { 1.0 } else { self.idle_chance }
    }

    /// How much it counts as an edge if it is present with so many `transmissions`.
    ///
    /// Under a shape k below 1, most of the prior's edges are too weak ever to matter. An edge of the strength y then
    /// counts in full with the chance `1 − e^(−y)` that it would transmit in data like these, and otherwise by k.
    #[inline]
    pub(crate) fn counts_with(&self, transmissions: u32) -> f64 {
        let halved = f64::from_bits(u64::from(1023 - transmissions.min(100)) << 52);
        1.0 - (1.0 - self.shape).max(0.0) * self.idle_silence * halved
    }

    /// The log of the column's own factor of the posterior, at `strength`.
    pub(super) fn log_factor(&self, strength: f64) -> f64 {
        if strength > 0.0 {
            self.log_odds - self.log_gamma + (self.shape - 1.0) * strength.ln() - strength
        } else {
            0.0
        }
    }

    /// Draws the presence and the strength given the transmissions. It leaves the intensities stale.
    #[inline]
    pub(super) fn draw_strength(&mut self, stream: &mut Stream) {
        let is_present = self.transmissions > 0 || stream.random::<f64>() < self.idle_chance;
        // Collapsed steps may know better than the last toggle.
        self.activity.add(f64::from(self.transmissions > 0), 0.5);
        let shape = self.shape + f64::from(self.transmissions);
        self.strength = if is_present { Gamma::standard(shape).draw(stream) } else { 0.0 };
    }

    pub(super) fn set_strength(&mut self, strength: f64, intensities: &mut [f64]) {
        let change = strength - std::mem::replace(&mut self.strength, strength);
        if change == 0.0 {
            return;
        }
        for (row, entry) in self.entries() {
            let intensity = &mut intensities[row];
            *intensity = (*intensity + change * entry).max(FLOOR);
        }
    }
}

/// A weighted mean.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Average {
    sum: f64,
    pub weight: f64,
}

impl Average {
    pub(crate) fn add(&mut self, value: f64, weight: f64) {
        self.sum += value * weight;
        self.weight += weight;
    }

    pub(crate) fn mean(&self) -> Option<f64> {
        (self.weight > 0.0).then(|| self.sum / self.weight)
    }
}
