//! Whether a fitted model describes its cascades: three comparisons of what happened with what it expects.
//!
//! [`check`] looks at a random sample of large data, so its time is bounded. The same input gives the same bits.

mod comparison;
mod delays;
mod hazards;
mod residuals;
mod sample;
mod sizes;

use netrate_core::{Cascades, Dynamics, Error, Monitor, Result};
use serde::{Deserialize, Serialize};

pub use comparison::{Bin, Check, Verdict};

use crate::hazards::Hazards;

/// The checks of one model against some cascades.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Checks {
    /// The number of cascades that were given.
    pub cascades: usize,
    /// The number that were looked at.
    pub sampled: usize,
    /// Nine in ten of the later events came within this time of their cascade's start. It is 0 if there are none.
    pub duration: f64,
    /// The delays along edges, against the fitted kernels. The bins are delays, and count infections.
    pub delays: Check,
    /// The sizes of the cascades, against simulated ones. The bins are sizes, and count cascades.
    pub sizes: Check,
    /// The time-rescaled waits r between events, against `Exp(1)`. The bins are of `1 − exp(−r)`.
    pub residuals: Check,
    /// What the user should know about the cascades, one sentence each.
    pub warnings: Vec<String>,
}

/// Checks `dynamics` against `cascades`. Nodes are matched by name, and those that the model lacks are left out.
///
/// A model that counts all repeats is refused.
pub fn check(dynamics: &Dynamics, cascades: &Cascades, monitor: &dyn Monitor) -> Result<Checks> {
    dynamics.check_repeats(cascades)?;
    if dynamics.repeats().is_all() {
        return Err(Error::Data("a fit made with --repeats all cannot be checked against cascades".into()));
    }
    let hazards = Hazards::new(dynamics);
    let sample = sample::draw(&hazards, cascades)?;
    monitor.begin("checking the model", 2 * sample.len() as u64);
    Ok(Checks {
        cascades: cascades.len(),
        sampled: sample.len(),
        duration: duration(&sample),
        delays: delays::check(&hazards, &sample, monitor)?,
        residuals: residuals::check(&hazards, &sample, monitor)?,
        sizes: sizes::check(dynamics, &sample, monitor)?,
        warnings: Vec::new(),
    })
}

fn duration(cascades: &Cascades) -> f64 {
    let ages =
        cascades.iter().flat_map(|cascade| cascade.times.iter().map(move |time| time - cascade.start()));
    let mut ages: Vec<f64> = ages.filter(|&age| age > 0.0).collect();
    ages.sort_unstable_by(f64::total_cmp);
    ages.get(ages.len() * 9 / 10).copied().unwrap_or(0.0)
}
