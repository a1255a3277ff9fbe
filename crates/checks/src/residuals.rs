//! Time-rescaled residuals.
//!
//! The hazards of all nodes at risk add up to the intensity of a cascade's next event. Under the true model its
//! integral from one event to the next is `Exp(1)`. What is left after a cascade's last event is carried into
//! another cascade, so the end of observation cuts no wait short.

use netrate_core::{Cascade, Cascades, Monitor, NodeId, Result};

use crate::comparison::{Bin, Check, KOLMOGOROV_99};
use crate::hazards::{Hazards, Positions, dot};
use crate::sample::shuffled;

const BINS: usize = 200;
const SHOWN: usize = 20;

pub(crate) fn check(hazards: &Hazards<'_>, cascades: &Cascades, monitor: &dyn Monitor) -> Result<Check> {
    let bound = |index: usize| index as f64 / BINS as f64;
    let mut bins: Vec<Bin> = (0..BINS).map(|index| Bin::empty(bound(index), bound(index + 1))).collect();
    let (common, mut positions, mut wait) = (total_common_rates(hazards), Positions::new(hazards), 0.0);
    for cascade in shuffled(cascades.len(), "order of residuals").into_iter().map(|index| cascades.get(index))
    {
        monitor.step(1)?;
        positions.within(cascade, |positions| {
            let mut intensity = Intensity::new(hazards, cascade, common.clone());
            for (event, &time) in cascade.times.iter().enumerate() {
                if time > cascade.start() {
                    let residual = std::mem::take(&mut wait) + intensity.integrate_until(time);
                    let share = -libm::expm1(-residual);
                    bins[((share * BINS as f64) as usize).min(BINS - 1)].observed += 1.0;
                }
                intensity.infect(event, positions);
            }
            wait += intensity.integrate_until(cascade.end);
        });
    }
    let level = Bin::join(&bins).observed / BINS as f64;
    bins.iter_mut().for_each(|bin| bin.expected = level);
    Ok(Check::new(&bins, KOLMOGOROV_99, bins.chunks(BINS / SHOWN).map(Bin::join).collect()))
}

/// For each common column, the sum of all nodes' rates.
fn total_common_rates(hazards: &Hazards<'_>) -> Vec<f64> {
    let mut totals = vec![0.0; hazards.dynamics.columns().common_count()];
    for node in hazards.dynamics.network().names().ids() {
        totals.iter_mut().zip(hazards.dynamics.common_rates(node)).for_each(|(total, rate)| *total += rate);
    }
    totals
}

/// The rates into the nodes that are still at risk in one cascade, and the exposures that are integrated so far.
struct Intensity<'a> {
    hazards: &'a Hazards<'a>,
    cascade: Cascade<'a>,
    common_rates: Vec<f64>,
    common_exposures: Vec<f64>,
    /// `(rate, exposure)` by event so far, and then by kernel.
    sources: Vec<(f64, f64)>,
}

impl<'a> Intensity<'a> {
    fn new(hazards: &'a Hazards<'a>, cascade: Cascade<'a>, common_rates: Vec<f64>) -> Self {
        let common_exposures = vec![0.0; common_rates.len()];
        Self { hazards, cascade, common_rates, common_exposures, sources: Vec::new() }
    }

    /// The integral from the last call until `time`.
    fn integrate_until(&mut self, time: f64) -> f64 {
        let Hazards { dynamics, kernels, .. } = self.hazards;
        let exposures = dynamics.columns().common_exposures(self.cascade, time);
        let mut sum = dot(&self.common_rates, &exposures) - dot(&self.common_rates, &self.common_exposures);
        self.common_exposures = exposures;
        for (source, earlier) in self.sources.chunks_mut(kernels.len()).zip(self.cascade.times) {
            for ((rate, before), kernel) in source.iter_mut().zip(*kernels) {
                let exposure = kernel.exposure(time - earlier);
                sum += *rate * (exposure - std::mem::replace(before, exposure));
            }
        }
        sum.max(0.0)
    }

    /// The node of `event` is no longer at risk, and becomes a source.
    fn infect(&mut self, event: usize, positions: &[Option<usize>]) {
        let Hazards { dynamics, kernels, outgoing, incoming } = self.hazards;
        let (node, times) = (self.cascade.nodes[event], self.cascade.times);
        let earlier = |other: NodeId| positions[other.index()].filter(|&position| position < event);
        self.common_rates
            .iter_mut()
            .zip(dynamics.common_rates(node))
            .for_each(|(total, rate)| *total -= rate);
        self.sources.resize((event + 1) * kernels.len(), (0.0, 0.0));
        for link in &incoming[node.index()] {
            if let Some(source) = earlier(link.node).filter(|&source| link.span.contains(times[source])) {
                self.sources[source * kernels.len() + link.kernel].0 -= link.rate;
            }
        }
        for link in outgoing[node.index()]
            .iter()
            .filter(|link| earlier(link.node).is_none() && link.span.contains(times[event]))
        {
            self.sources[event * kernels.len() + link.kernel].0 += link.rate;
        }
    }
}
