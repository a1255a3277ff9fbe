//! One column of the chain: its prior, its entries, its state and its averages.

use netrate_core::NodeId;
use netrate_core::internal::Origin;
use netrate_core::random::Stream;
use rand::RngExt;

use super::FLOOR;
use crate::Prior;
use crate::sampler::gamma::Gamma;

/// An edge is weak if it has at most this many infections.
const WEAK: u32 = 4;
/// A column dominates a row with more than this share of its intensity.
const DOMINANT: f64 = 0.75;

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
    /// The chance that it is present, given all other columns.
    pub presence: Average,
    /// The chance that it is the first of its source's columns to count as an edge.
    pub first: Average,
    /// The chance that none of its source's columns counts.
    pub none: Average,
    /// The chance that it transmits.
    pub(super) activity: Average,
    /// The chance that it is present if it does not transmit, which is 1 for a common cause.
    pub(super) idle_chance: f64,
    /// `2^(−k)`, the mean of `e^(−y)` if it does not transmit.
    pub(super) idle_silence: f64,
    log_odds: f64,
    /// `ln Γ(k)`.
    pub(super) log_gamma: f64,
    /// The intensity that it gives to each of its rows, per unit of strength.
    pub(super) entries: Vec<(u32, f64)>,
    pub(super) period: u32,
}

impl Column {
    /// A column with these `hazards` in its rows, which starts at `rate`.
    pub(crate) fn new(
        origin: Origin,
        prior: &Prior,
        exposure: f64,
        rate: f64,
        mut hazards: Vec<(u32, f64)>,
    ) -> Self {
        let (scale, log_odds) = (prior.exposure() + exposure, prior.log_odds(exposure));
        let is_present = rate > 0.0 || matches!(origin, Origin::Common(_));
        let strength = if is_present { prior.shape + rate * exposure } else { 0.0 };
        hazards.iter_mut().for_each(|(_, hazard)| *hazard /= scale);
        let [presence, first, none, activity] = Default::default();
        Self {
            origin,
            exposure,
            scale,
            shape: prior.shape,
            strength,
            transmissions: 0,
            guess: strength.max(prior.shape + 1.0),
            presence,
            first,
            none,
            activity,
            idle_chance: 1.0 / (1.0 + libm::exp(-log_odds)),
            idle_silence: libm::exp2(-prior.shape),
            log_odds,
            log_gamma: libm::lgamma(prior.shape),
            entries: hazards,
            period: 1,
        }
    }

    /// Changes the exposure, and keeps the rate. It leaves the entries stale.
    pub(super) fn set_exposure(&mut self, exposure: f64) {
        let scale = (self.scale - self.exposure).max(f64::EPSILON * self.scale) + exposure;
        self.log_odds -= self.shape * libm::log(scale / self.scale);
        self.idle_chance = 1.0 / (1.0 + libm::exp(-self.log_odds));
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

    /// The rows that have most of their intensity from it, with its entries. Toggles can hardly remove it from those.
    pub(super) fn dominated_rows(&self, intensities: &[f64]) -> impl Iterator<Item = (usize, f64)> {
        let entries = self.entries.iter().map(|&(row, entry)| (row as usize, entry));
        entries.filter(|&(row, entry)| self.strength * entry > DOMINANT * intensities[row])
    }

    /// Given the assignments, its rate has a Gamma distribution of this shape and the inverse scale `r + b`.
    pub(crate) fn rate_shape(&self) -> f64 {
        if self.is_present() { self.shape + f64::from(self.transmissions) } else { 0.0 }
    }

    /// How much it counts as an edge at `strength`.
    ///
    /// Under a shape k below 1, most of the prior's edges are too weak ever to matter. An edge then counts in
    /// full with the chance `1 − e^(−y)` that it would transmit in data like these, and otherwise by k.
    pub(crate) fn count_at(&self, strength: f64) -> f64 {
        match strength {
            0.0 => 0.0,
            _ if self.shape >= 1.0 || strength > 20.0 => 1.0,
            _ => 1.0 - (1.0 - self.shape) * libm::exp(-strength),
        }
    }

    /// The log of the column's own factor of the posterior, at `strength`.
    pub(super) fn log_factor(&self, strength: f64) -> f64 {
        if strength > 0.0 {
            self.log_odds - self.log_gamma + (self.shape - 1.0) * libm::log(strength) - strength
        } else {
            0.0
        }
    }

    /// Draws the presence and the strength given the transmissions. It leaves the intensities stale.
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
        for &(row, entry) in &self.entries {
            let intensity = &mut intensities[row as usize];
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
