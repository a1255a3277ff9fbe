//! Simulated networks whose rates change: a quarter each of steady edges, humps, single slabs and square waves.

use anyhow::Result;
use netrate::random::derive_seed;
use netrate::{ChangingNetwork, Network, Periods};

/// Rates are constant within each of this many steps.
const STEPS: u32 = 50;

/// `network` from the time 0 to `duration`. An edge's rates there are the highest that it reaches.
pub(crate) fn over_time(network: &Network, duration: f64, seed: u64) -> Result<ChangingNetwork> {
    let periods =
        Periods::new((0..=STEPS).map(|step| duration * f64::from(step) / f64::from(STEPS)).collect())?;
    let at = |time: f64| {
        let factors: Vec<f64> =
            (0..network.edges().len()).map(|edge| factor(edge, time / duration, seed)).collect();
        let scaled = network.columns().try_fold(network.clone(), |scaled, (name, rates)| {
            scaled.with_column(name, rates.iter().zip(&factors).map(|(rate, factor)| rate * factor).collect())
        })?;
        anyhow::Ok(scaled.select((0..factors.len()).filter(|&edge| factors[edge] > 0.0)))
    };
    let networks = periods.iter().map(|period| at(period.middle())).collect::<Result<Vec<_>>>()?;
    Ok(ChangingNetwork::from_periods(&periods, &networks)?)
}

/// The share of its rate that `edge` has when this `share` of the time has passed.
fn factor(edge: usize, share: f64, seed: u64) -> f64 {
    let uniform = |name: &str| derive_seed(seed, &format!("{name} {edge}")) as f64 / u64::MAX as f64;
    let position = (share - uniform("centre")) / (0.1 + 0.3 * uniform("width"));
    match (4.0 * uniform("pattern")) as u32 {
        0 => (1.0 - position * position).max(0.0),
        1 => f64::from(position.abs() < 1.0),
        2 => f64::from(position.rem_euclid(2.0) < 1.0),
        _ => 1.0,
    }
}
