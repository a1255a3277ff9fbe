//! Whether the edges of a static fit change over time. It is a permutation test, and assumes no model.
//!
//! Each infection of an edge's source, before that of its target, is a *trial*: the target follows within a fixed
//! delay, or it does not. If the network is static, the outcomes are alike whenever their cascades start. So the
//! trials are put into groups by the start of their cascade, and outcomes within a group should agree no more than
//! in a random order.

use netrate_core::{Cascades, Edge, Network, Occurrences};

/// The test reads at most this many edges, spread evenly, and this many trials of each.
const EDGES: usize = 400;
const TRIALS: usize = 2000;
/// The number of groups of each edge's trials, and the fewest successes and failures that it needs.
const GROUPS: usize = 8;
const ENOUGH: f64 = 4.0;
/// Drift is clear at this many standard errors, if the chance of success also varies by the second share of itself.
const CLEAR: (f64, f64) = (6.0, 0.25);

/// One infection of a source while the target is at risk.
struct Trial {
    /// The start of the cascade.
    start: f64,
    /// The time to the target's infection, which may be infinite, and to the end of observation.
    delay: f64,
    window: f64,
}

/// How much the edges of `network` vary over the time of `cascades`, if it is clear that they do: the standard
/// deviation of the chance that a target follows its source, as a share of the mean. Both have the same nodes.
pub fn drift(network: &Network, cascades: &Cascades) -> Option<f64> {
    let first = cascades.iter().next()?.start();
    if network.edges().is_empty() || cascades.iter().all(|cascade| cascade.start() == first) {
        return None;
    }
    let occurrences = Occurrences::new(cascades);
    let edges = network.edges().iter().step_by(network.edges().len().div_ceil(EDGES));
    let trials: Vec<Vec<Trial>> = edges.map(|&edge| trials(edge, cascades, &occurrences)).collect();
    let mut delays: Vec<f64> =
        trials.iter().flatten().map(|trial| trial.delay).filter(|delay| delay.is_finite()).collect();
    delays.sort_unstable_by(f64::total_cmp);
    let limit = *delays.get(delays.len() / 2)?;

    let terms = trials.iter().filter_map(|trials| agreement(trials, limit));
    let [excess, variance, scale] =
        terms.fold([0.0; 3], |sums, terms| [0, 1, 2].map(|at| sums[at] + terms[at]));
    let size = (excess / scale).sqrt();
    (excess > CLEAR.0 * variance.sqrt() && size > CLEAR.1).then_some(size)
}

/// The trials of `edge`, by the start of their cascades.
fn trials(edge: Edge, cascades: &Cascades, occurrences: &Occurrences) -> Vec<Trial> {
    let (source, target) = (occurrences.of(edge.source), occurrences.of(edge.target));
    let infections =
        source.cascades.iter().zip(source.times).step_by(source.times.len().div_ceil(TRIALS).max(1));
    let trial = |(index, time): (&u32, &f64)| {
        let cascade = cascades.get(*index as usize);
        let delay = target.cascades.binary_search(index).map_or(f64::INFINITY, |at| target.times[at] - time);
        (delay > 0.0).then_some(Trial { start: cascade.start(), delay, window: cascade.end - time })
    };
    let mut trials: Vec<Trial> = infections.filter_map(trial).collect();
    trials.sort_by(|a, b| a.start.total_cmp(&b.start));
    trials
}

/// The sum of the products of centred outcomes within groups, less its mean in a random order. With it come its
/// variance there, and the mean that it would have if the chance of success varied by as much as itself.
fn agreement(trials: &[Trial], limit: f64) -> Option<[f64; 3]> {
    let seen: Vec<&Trial> = trials.iter().filter(|trial| trial.window >= limit).collect();
    let (count, successes) =
        (seen.len() as f64, seen.iter().filter(|trial| trial.delay <= limit).count() as f64);
    if successes.min(count - successes) < ENOUGH {
        return None;
    }
    // Cascades that start together stay together, since their order depends on their content.
    let mut groups = [[0.0; 2]; GROUPS];
    let mut before = 0;
    for tied in seen.chunk_by(|a, b| a.start == b.start) {
        let [size, hits] = &mut groups[before * GROUPS / seen.len()];
        *size += tied.len() as f64;
        *hits += tied.iter().filter(|trial| trial.delay <= limit).count() as f64;
        before += tied.len();
    }
    let chance = successes / count;
    let squares = successes * (1.0 - chance);
    let products = groups.iter().map(|[size, hits]| (hits - size * chance).powi(2)).sum::<f64>() - squares;
    let pairs: f64 = groups.iter().map(|[size, _]| size * (size - 1.0)).sum();
    let share = pairs / (count * (count - 1.0));
    Some([
        products + share * squares,
        2.0 * squares * squares * share * (1.0 - share),
        pairs * (1.0 - share) * chance * chance,
    ])
}
