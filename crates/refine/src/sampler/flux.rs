//! The chance that a source transmits, from its share of the chain's states and from what the moves expected.
//!
//! In the long run a source starts to transmit as often as it ceases to. Every move knows its chances of either. If
//! a run expected more births than deaths, it therefore saw the source too seldom, by that surplus over the number of
//! times that the source's state was drawn afresh. This correction (a control variate) has the mean zero. It removes
//! most of the noise, and gives a chance even to a source that never came or never went.

use std::ops::AddAssign;

/// Sums over the moves of some sweeps.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Flux {
    /// The chances of collapsed steps to give it a first transmission, and the steps that began without one.
    pub births: f64,
    pub silent_steps: f64,
    /// Their chances to take the last one, and the other steps.
    pub deaths: f64,
    pub active_steps: f64,
    /// Its toggles, and the births less the deaths that they expected.
    pub toggles: f64,
    pub surplus: f64,
}

impl Flux {
    /// What to add to the source's share of the states in a `part` of these sweeps, which is this `fraction` of them.
    pub(crate) fn correction(&self, part: &Self, fraction: f64) -> f64 {
        let (mut surplus, mut draws) = (part.surplus, self.toggles);
        // Both rates are known only once it has come and gone.
        if self.silent_steps > 0.0 && self.active_steps > 0.0 && self.births.min(self.deaths) > 0.5 {
            let pace = self.births / self.silent_steps + self.deaths / self.active_steps;
            surplus += part.births - part.deaths;
            draws += pace * (self.silent_steps + self.active_steps);
        }
        if draws > 0.0 { surplus / (draws * fraction) } else { 0.0 }
    }
}

impl AddAssign for Flux {
    fn add_assign(&mut self, other: Self) {
        self.births += other.births;
        self.silent_steps += other.silent_steps;
        self.deaths += other.deaths;
        self.active_steps += other.active_steps;
        self.toggles += other.toggles;
        self.surplus += other.surplus;
    }
}
