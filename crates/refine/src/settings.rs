//! What the refined method is told.

use netrate_core::{Cascades, Error, Model, Periods, Result};

use crate::clock::detect_tick;
use crate::sampler::effort::Effort;
use crate::sampler::estimate::significant;

const LEAST_EFFORT: f64 = 0.25;

/// What the refined method is told. None of it tunes the fit.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// The model. The default, none, has it chosen by held-out likelihood.
    pub model: Option<Model>,
    /// Edges above this probability are listed. It is at least 0 and below 1, and 0.5 by default.
    pub min_probability: f64,
    /// The seed of the sampler.
    pub seed: u64,
    /// Whether the edges that are listed are those of the model with crowds added.
    pub specific: bool,
    /// The tick of the clock.
    pub tick: Tick,
    /// How many times the default number of sweeps to run, from 0.25 to 1,000.
    pub effort: f64,
    /// The periods in each of which an edge has a rate of its own. By default the network is static.
    pub periods: Option<Periods>,
}

/// How exactly the times are known.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub enum Tick {
    /// To within the tick that the times show, if many are tied.
    #[default]
    Detect,
    /// Exactly.
    Exact,
    /// To within this length of time.
    Given(f64),
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            model: None,
            min_probability: 0.5,
            seed: 0,
            specific: false,
            tick: Tick::Detect,
            effort: 1.0,
            periods: None,
        }
    }
}

impl Settings {
    /// Fails if a setting is out of range.
    pub fn check(&self) -> Result<()> {
        let Self { min_probability, effort, .. } = *self;
        if !(0.0..1.0).contains(&min_probability) {
            return Err(Error::setting(
                "min_probability",
                format!("{min_probability} is not at least 0 and below 1"),
            ));
        }
        if !(LEAST_EFFORT..=1000.0).contains(&effort) {
            return Err(Error::setting("effort", format!("{effort} is not between {LEAST_EFFORT} and 1000")));
        }
        if let Tick::Given(tick) = self.tick {
            Error::check_positive("tick", tick)?;
        }
        Ok(())
    }

    /// Whether the least effort would shorten a run on `cascades`. On a coarse clock it also draws the times less often.
    pub fn can_sample_less(&self, cascades: &Cascades) -> bool {
        let has_longer_chains = self.effort > 1.0 || !Effort::is_minimal(cascades.names().len());
        self.effort > LEAST_EFFORT && (has_longer_chains || matches!(self.tick.of(cascades), Ok(Some(_))))
    }
}

impl Tick {
    /// The length of the tick of `cascades`, unless their times are taken as exact.
    pub fn of(self, cascades: &Cascades) -> Result<Option<f64>> {
        let tick = match self {
            Self::Detect => detect_tick(cascades),
            Self::Exact => None,
            Self::Given(tick) => Some(significant(tick, 6)),
        };
        let longest = cascades.longest_window();
        match tick {
            Some(tick) if tick > longest * (1.0 + 1e-5) => {
                let reason =
                    format!("{tick} is longer than any cascade was observed, which is {longest} at most");
                Err(Error::setting("tick", reason))
            }
            _ => Ok(tick),
        }
    }
}
