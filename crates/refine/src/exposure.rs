//! Sums over whole cascades: how long each node could infect others, and could itself be infected.

use netrate_core::{Cascades, Kernel};

/// For each node, its exposure to a target that is never infected.
pub(crate) fn full_exposures(cascades: &Cascades, kernel: Kernel) -> Vec<f64> {
    let mut exposures = vec![0.0; cascades.names().len()];
    for cascade in cascades.iter() {
        for (node, time) in cascade.nodes.iter().zip(cascade.times) {
            exposures[node.index()] += kernel.exposure(cascade.end - time);
        }
    }
    exposures
}

/// The time at risk of a node that is never infected.
pub(crate) fn total_window(cascades: &Cascades) -> f64 {
    cascades.iter().map(|cascade| cascade.end - cascade.start()).sum()
}

/// For each node, the time from the cascades' starts to its infections, or else to their ends.
pub(crate) fn times_at_risk(cascades: &Cascades) -> Vec<f64> {
    // Both sums of windows run in the same order, so they cancel exactly for a node in every cascade.
    let mut sums = vec![(0.0, 0.0); cascades.names().len()];
    for cascade in cascades.iter() {
        for (node, time) in cascade.nodes.iter().zip(cascade.times) {
            let (windows, waits) = &mut sums[node.index()];
            *windows += cascade.end - cascade.start();
            *waits += time - cascade.start();
        }
    }
    let total = total_window(cascades);
    sums.into_iter().map(|(windows, waits)| (total - windows).max(0.0) + waits).collect()
}

/// The mean exposure that one event gives, or 1 if there is none: a unit that scales with the data's.
pub(crate) fn mean_exposure(full_exposures: &[f64], cascades: &Cascades) -> f64 {
    or_one(full_exposures.iter().sum::<f64>() / cascades.event_count() as f64)
}

/// The exposure to a common cause in which a node has one event on average, given that of a node without any.
pub(crate) fn mean_wait(full_exposure: f64, cascades: &Cascades) -> f64 {
    or_one(full_exposure * cascades.names().len() as f64 / cascades.event_count() as f64)
}

pub(crate) fn or_one(unit: f64) -> f64 {
    if unit.is_normal() { unit } else { 1.0 }
}
