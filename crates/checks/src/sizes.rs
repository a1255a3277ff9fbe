//! The sizes of the real cascades, against simulated ones with the same roots and the same windows.

use netrate_core::{Cascades, Dynamics, Monitor, Result};
use netrate_simulator::Replay;

use crate::comparison::{Bin, Check, KOLMOGOROV_99};
use crate::sample::{MOST_EVENTS, shuffled};

/// Each cascade is simulated this often, unless the simulated events reach the second number before.
const REPLAYS: usize = 20;
const MOST_SIMULATED_EVENTS: usize = 300_000;

pub(crate) fn check(dynamics: &Dynamics, cascades: &Cascades, monitor: &dyn Monitor) -> Result<Check> {
    let largest = dynamics.network().names().len().min(MOST_EVENTS);
    let mut bins: Vec<Bin> = (1..=largest).map(|size| Bin::empty(size as f64, size as f64 + 1.0)).collect();
    let bin_of = |size: usize| size.min(largest) - 1;
    cascades.iter().for_each(|cascade| bins[bin_of(cascade.nodes.len())].observed += 1.0);

    let (order, replay) = (shuffled(cascades.len(), "order of replays"), Replay::new(dynamics));
    let starts = order.iter().cycle().take(REPLAYS * order.len()).map(|&index| cascades.get(index));
    let (mut runs, mut events) = (0.0, 0);
    for size in replay.sizes(starts, 0) {
        monitor.step(0)?;
        bins[bin_of(size)].expected += 1.0;
        (runs, events) = (runs + 1.0, events + size);
        if events >= MOST_SIMULATED_EVENTS {
            break;
        }
    }
    let weight = cascades.len() as f64 / runs;
    bins.iter_mut().for_each(|bin| bin.expected *= weight);
    // The simulated sizes are a sample too, and add their own noise.
    Ok(Check::new(&bins, KOLMOGOROV_99 * (1.0 + weight).sqrt(), shown(&bins)))
}

/// The sizes 1, 2, 3 to 4, 5 to 8 and so on, up to the largest that occurs.
fn shown(bins: &[Bin]) -> Vec<Bin> {
    let class = |bin: &Bin| (bin.from as usize).next_power_of_two();
    let mut shown: Vec<Bin> = bins.chunk_by(|a, b| class(a) == class(b)).map(Bin::join).collect();
    while shown.pop_if(|bin| bin.observed == 0.0 && bin.expected == 0.0).is_some() {}
    shown
}
